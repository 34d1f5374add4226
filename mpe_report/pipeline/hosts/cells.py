"""The figures in a cell of a host list: "3.2", "3 dBi (2.4 GHz), 5 dBi (5 GHz)", "≥ 200 mm", "not used"."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mpe_report.errors import InputError, Origin, quoted, refusal
from mpe_report.intake.grid import FAULTS, Cell
from mpe_report.intake.words.amounts import Amount, is_blank, parse
from mpe_report.intake.words.vocabulary import CONCEPTS, UNIT_PATTERN, WORDS, Unit, plain, unit_named
from mpe_report.pipeline.hosts.columns import Meaning
from mpe_report.pipeline.hosts.scopes import is_named, scope_of
from mpe_report.project.host import Figure, Kind, Scope
from mpe_report.units import DIPOLE_DBI, decibels, factor

USUAL_UNITS = {"gain": "dBi", "distance": "cm", "cable_loss": "dB", "power": "dBm"}
_UNIT_KINDS = {"gain": ("gain", "level"), "distance": ("length",), "cable_loss": ("level",), "power": ("power",)}
_REAL = {"gain": (-60, 80), "distance": (1e-4, 1e9), "cable_loss": (0, 100), "power": (-200, 200)}
_NOT_USED = re.compile(
    r"\(?((not|un)[ -]?(used|fitted|supported|populated|present|enabled|installed)|disabled|off)\)?( in .*| by .*)?"
    r"|不支持|未使用|不使用"
)
_STATED = re.compile(rf"(?<![\w.])[<>≤≥]? ?[-+]?\d+(?:[.,]\d+)?(?: ?± ?[\d.]+)? ?(?P<unit>{UNIT_PATTERN})")
_LABELLED = re.compile(r"[:=] ?([-+]?\d+(?:[.,]\d+)?)(?![\d.]| ?[a-z])")


def figures_in(cell: Cell | None, column: Meaning, origin: Origin) -> list[Figure]:
    """At least one, which has no value if the cell is blank."""
    assert column.kind
    text = cell.text if cell else ""
    blank = Figure(column.kind, column.scope, None, text, origin, column.chain, column.directional)
    if cell and cell.fault:
        raise _refusal(blank, column, *FAULTS[cell.fault])
    if _NOT_USED.fullmatch(plain(text)):
        return [replace(blank, kind="gain", not_used=True)] if column.kind in ("gain", "antenna") else [blank]
    if cell is None or is_blank(cell):
        return [replace(blank, text="" if column.kind == "antenna" else text)]
    if column.kind == "antenna":  # "Dipole, 5 dBi"
        has_gain = any(unit.kind == "gain" for unit, _ in _stated(plain(text)))
        return [blank, *(figures_in(cell, replace(column, kind="gain"), origin) if has_gain else ())]
    return [
        replace(blank, scope=scope, value=_value(amount, unit, blank, column, cell), unitless=unit is None)
        for scope, amount, unit in _amounts(blank, column)
    ]


def _refusal(figure: Figure, column: Meaning, why: str, fix: str) -> InputError:
    return refusal(figure.origin, f"{quoted(figure.text)} under {quoted(column.text)} {why}.", fix)


def _stated(words: str) -> list[tuple[Unit, re.Match[str]]]:
    return [(unit, match) for match in _STATED.finditer(words) if (unit := unit_named(match["unit"]))]


def _amounts(figure: Figure, column: Meaning) -> Iterator[tuple[Scope, Amount, Unit | None]]:
    amounts = parse(figure.text).amounts
    scopes = [column.scope] * len(amounts)
    if not amounts or any(amount.unit and amount.unit.kind == "frequency" for amount in amounts):
        scopes, amounts = _among_words(figure, column)
    elif len(amounts) == len(column.scope.spans) > 1:  # "3 / 5" under "2.4/5 GHz"
        scopes = [replace(column.scope, spans=(span,)) for span in column.scope.spans]
    last = next((amount.unit for amount in reversed(amounts) if amount.unit), None)
    for at, (scope, amount) in enumerate(zip(scopes, amounts, strict=True)):
        if len(column.units) > 1 and len(column.units) != len(amounts) and not (amount.unit or last):
            either = " or ".join(unit.name for unit in column.units)
            raise _refusal(figure, column, f"could be in {either}", "Write the unit in the cell.")
        of_column = column.units[at if len(column.units) == len(amounts) else 0] if column.units else None
        yield scope, amount, amount.unit or (of_column or last if "(" in figure.text else last or of_column)


def _among_words(figure: Figure, column: Meaning) -> tuple[list[Scope], tuple[Amount, ...]]:
    """Each figure with the band that is named before it, or else after it."""
    words = plain(figure.text)
    matches = [match for unit, match in _stated(words) if unit.kind in _UNIT_KINDS[figure.kind]]
    matches = sorted([*matches, *_LABELLED.finditer(words)], key=re.Match.start)
    edges = [0, *(edge for match in matches for edge in match.span()), len(words)]
    between = [words[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    amounts = tuple(amount for match in matches for amount in parse(match[0].lstrip(":=")).amounts)
    # A number that is neither a figure nor part of a name may be the one that counts.
    stray = any(re.search(r"(?<![\w.-])\d", text) and not is_named(scope_of(text)) for text in between)
    if not matches or len(amounts) != len(matches) or stray:
        fix = f"Type a number in {USUAL_UNITS[figure.kind]}."
        raise _refusal(figure, column, "is not a figure that can be read", fix)
    labels = between[:-1] if is_named(scope_of(between[0])) else between[1:]
    return [within(column.scope, label) for label in labels], amounts


def within(scope: Scope, label: str) -> Scope:
    """A heading's scope, narrowed by what a cell says."""
    own = scope_of(label)
    return Scope(f"{scope.text} {own.text}", own.technologies or scope.technologies, own.spans or scope.spans)


def _value(amount: Amount, unit: Unit | None, figure: Figure, column: Meaning, cell: Cell) -> float:
    """Of a range or a tolerance, the end with more exposure."""
    kind, usual = figure.kind, USUAL_UNITS[figure.kind]
    lowest = kind in ("distance", "cable_loss")
    if unit and unit.kind not in _UNIT_KINDS[kind]:
        raise _refusal(figure, column, f"is in {unit.name}, which does not suit it", f"Give it in {usual}.")
    if amount.number is None or amount.bound in (("<", "≤") if lowest else (">", "≥")):
        raise _refusal(figure, column, "is open-ended", f"Type the {'smallest' if lowest else 'highest'} figure.")
    if amount.number.thousands == "," and not cell.stored and kind != "gain":
        raise _refusal(figure, column, "could be read in two ways", "Write it without a mark between the thousands.")
    value = (min if lowest else max)(end.value for end in (amount.number, amount.to) if end)
    if tolerance := amount.tolerance:
        if tolerance.unit and tolerance.unit.kind == "percent":
            raise _refusal(figure, column, "has a tolerance in per cent", "Type the figure that counts.")
        value += -tolerance.down if lowest else tolerance.up
    value = in_usual_unit(value, unit)
    if not _REAL[kind][0] <= value <= _REAL[kind][1]:
        raise _refusal(figure, column, f"is no real {kind.replace('_', ' ')}", "Check the figure and its unit.")
    return value


def in_usual_unit(value: float, unit: Unit | None) -> float:
    if unit is None or not unit.pint:
        return value + {"dBd": DIPOLE_DBI, "dBW": 30}.get(unit.name if unit else "", 0)
    if unit.kind == "length":
        return float(f"{value * factor(unit.pint, 'cm'):.13g}")
    linear = value * factor(unit.pint, "mW") if unit.kind == "power" else value
    return decibels(linear) if linear > 0 else float("-inf")


def concepts_in(text: str) -> set[str]:
    return {CONCEPTS[word] for word in WORDS.findall(plain(text)) if word in CONCEPTS}


def mentioned(text: str, origin: Origin, is_column: bool = False) -> list[Figure]:
    """The gains, separations and powers in a title, a note or a column that is not known."""
    stated = _stated(plain(text))
    concepts = concepts_in(text) if stated else set()
    found = []
    for unit, match in stated:
        kind, amounts = _kind_mentioned(unit, concepts, plain(text), is_column), parse(match[0]).amounts
        if kind and amounts and amounts[0].number and not concepts & {"harmless", "limit"}:
            value = in_usual_unit(amounts[0].number.value, unit)
            value += DIPOLE_DBI if kind == "eirp" and "erp" in concepts else 0
            low, high = _REAL.get(kind, _REAL["power"])
            if low <= value <= high:
                scope = scope_of(text) if len(stated) == 1 or unit.kind == "gain" else Scope()
                found.append(Figure(kind, scope, value, text, origin))
    return found


def _kind_mentioned(unit: Unit, concepts: set[str], words: str, is_column: bool) -> Kind | None:
    """In prose a length is a separation only if it says so; a column of lengths is one unless it says otherwise."""
    if unit.kind == "length":
        is_size = "size" in concepts or re.search(
            r"width|depth|thick|dimension|cable|range|altitude|\d ?[x×] ?\d", words
        )
        return (
            "distance" if concepts & {"distance", "worn", "declared_distance"} or (is_column and not is_size) else None
        )
    if unit.name in ("dBm", "mW"):
        return "eirp" if concepts & {"eirp", "erp", "radiated"} else "power"
    if unit.kind == "level" and concepts & {"power", "amplifier", "tune_up"}:
        return None if re.search(r"reduc|back|lower|less|cut", words) else "power_rise"
    return "gain" if unit.kind == "gain" else None
