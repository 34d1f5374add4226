"""What the lines outside any table state, as in "Antenna gain: 2 dBi", "Distance (cm), 20" or a whole sentence."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.shapes.blocks import single_fields
from mpe_report.intake.shapes.labelled import labelled
from mpe_report.intake.shapes.layout import Field, Line, Table
from mpe_report.intake.words.headings import INPUTS, POWERS, heading, role_of
from mpe_report.intake.words.mentions import Mention, about, mentions
from mpe_report.intake.words.names import technologies
from mpe_report.intake.words.scope import scope_of
from mpe_report.intake.words.vocabulary import PROSE, plain

_RADIATED = re.compile(r"e\.?i?\.?r\.?p")
_SUM = re.compile(
    r"((?:(?=[^=+]*\d)[^=+]++\+)++(?=[^=+]*\d)[^=+≈]++)[=≈] ?(\d++(?:\.\d+)?+(?: ?%| ?m?w/c?m2)?+)(?! ?[+/×*])"
)
_IN_A_FORMULA = re.compile(r"\([\d.]+ ?mw\)? ?/ ?\(?[\d.]+ ?mm")  # "(2 mW / 5 mm)" only repeats the power
_LONGEST_LABEL = 60
_SITE = "Measuring distance"


def stated_fields(lines: Iterable[Line], is_document: bool) -> Iterator[tuple[Line, Field]]:
    """A line that leaves its label blank takes the one above."""
    label: Cell | None = None
    for line in lines:
        label = label if label and label.column < line.own[0].column and label.row + 8 > line.number else None
        if line.figures and not line.is_title:
            entry = labelled(line)
            if named := _named_power(line):
                yield from ((line, field) for each in mentions(named.text) if (field := _field(each, named, (), False)))
            elif len(entry.figures) == 1 and entry.heading.role in INPUTS:
                yield from ((line, field) for field in single_fields(entry, {}))
            continue
        for cell in line.own:
            for mention in () if printed_sum(cell) else mentions(cell.text):
                if field := _field(mention, cell, (label.text,) if label else (), is_document):
                    yield line, field
            if cell is line.own[0] and not line.is_title and len(cell.text) < _LONGEST_LABEL:
                label = None if mentions(cell.text) else cell


def _named_power(line: Line) -> Cell | None:
    """ "Wi-Fi 2400-2483.5 MHz" beside "20 dBm EIRP", as the sentence that a manual makes of them."""
    label, value = line.own[0], line.own[-1]
    if len(line.own) != 2 or heading(label.text).role in POWERS or not scope_of(label.text):
        return None
    is_power = [each.kind for each in mentions(value.text)] == ["power"] and _RADIATED.search(plain(value.text))
    return replace(value, text=f"{label.text.rstrip(':')}: {value.text}") if is_power else None


def _field(mention: Mention, cell: Cell, context: tuple[str, ...], is_document: bool) -> Field | None:
    whose = about(mention, context, is_document)
    is_limit = mention.kind == "density" and PROSE["limit"].search(mention.label)
    if whose in ("harmless", "disputed") and not is_limit and not _is_of_the_field(mention):
        return None
    if mention.kind == "power" and _IN_A_FORMULA.search(mention.sentence) and mention.before.endswith("("):
        return None
    label = _SITE if _is_of_the_field(mention) else _label(mention, context, whose == "device", is_document)
    radiated = _RADIATED.match(mention.after.lstrip("( ")) if mention.kind == "power" else None
    text = _as_typed(mention.text, cell)
    value = replace(cell, text=f"{text} {radiated[0]}" if radiated else text, stored=False)
    scope = " ".join(filter(None, (mention.words if mention.kind != "frequency" else mention.before, *context)))
    return Field((_as_typed(label, cell),), cell, cell.address, [value], scope, in_prose=True) if label else None


def _is_of_the_field(mention: Mention) -> bool:
    """The distance at which a field strength was measured."""
    in_metres = mention.amount.unit is not None and mention.amount.unit.name == "m"
    return in_metres and bool(re.search(r"measur\w+ (?:distance|at)|test distance", mention.label))


def _label(mention: Mention, context: Sequence[str], is_own: bool, is_document: bool) -> str:
    """The nearest words that make a heading for it."""
    kind = mention.amount.unit.kind if mention.amount.unit else "-"
    if mention.kind == "tolerance":
        said = heading(mention.label).concepts | heading(mention.after).concepts
        is_in = re.search(r"includ|incl\b|含", mention.sentence)
        return "Tolerance" if "tolerance" in said and not is_in and not said & {"frequency", "gain"} else ""
    if mention.kind == "length" and PROSE["calculated"].search(mention.words):
        return "Safe distance"
    if mention.kind == "length" and is_own and kind != "-" and not heading(mention.label).symbol:
        return (
            mention.label
            if "distance" in heading(mention.label).concepts and len(mention.label.split()) < 5
            else "Separation distance"
        )
    for words in (mention.label, *(() if kind == "-" else (*mention.earlier, *context))):
        named = heading(words.strip(":= "))
        role = role_of(named.concepts, kind)
        if role and _says_what(named.concepts, kind) and (kind != "length" or named.symbol):
            return words.strip(":= ")
    if kind == "frequency" and (re.search(r"wors[et].case|channel", mention.label) or _is_where_it_sends(mention)):
        return "Frequency"
    return {"gain": "" if is_document and not is_own else "Gain", "power": "Power" * is_own}.get(kind, "")


def _is_where_it_sends(mention: Mention) -> bool:
    """As in "the power is 2 dBm at 2480 MHz" and "the sensor operates at 2405 MHz"."""
    verb = re.search(r"\b(?:operat|work|transmit)\w* (?:at|on|in)(?: the)?$", mention.label)
    return bool(verb or re.search(rf"\d ?(?:dbm|mw)\)? (?:at|@|on) ?{re.escape(mention.text)}", mention.sentence))


def _says_what(concepts: frozenset[str], kind: str) -> bool:
    """A unit alone gives a role to any words at all."""
    needed = {"gain": {"gain", "directional"}, "frequency": {"frequency", "band"}, "field": {"field", "measured"}}
    needed["density"] = {"density", "mpe", "limit", "result"}
    return bool(concepts & needed[kind]) if kind in needed else bool(concepts)


def _as_typed(label: str, cell: Cell) -> str:
    found = re.search(re.escape(label), cell.text, re.IGNORECASE)
    return found[0] if found else label


def printed_sum(cell: Cell) -> tuple[Cell, int] | None:
    """The result of a line such as "0.112/0.466 + 0.033/0.602 = 0.295", and its number of terms."""
    text = plain(cell.text)
    may_be = "+" in text and "=" in text and len(text) < 400 and not re.search(r"db|log|\d ?mw(?!/)", text)
    found = _SUM.search(text) if may_be else None
    return (replace(cell, text=found[2]), found[1].count("+") + 1) if found else None


def as_lines(stated: Iterable[tuple[Line, Field]], loose: Sequence[Line]) -> list[Line]:
    """A calculation written as lines of "P = 12 dBm", with each label in a cell of its own."""
    by_line: dict[Line, list[Line]] = {}
    for line, field in stated:
        if field.in_prose:
            own = Line(line.number, {1: replace(field.at, text=field.parts[0]), 2: field.values[0]})
            by_line.setdefault(line, []).append(own)
    return [each for line in loose for each in by_line.get(line, [line])]


def named_transmitters(sheet: Sheet, fields: Sequence[Field]) -> list[Table]:
    """Where each power names its radio, as in "Bluetooth: 3 dBm EIRP", each is a transmitter of its own."""
    powers = [each for each in fields if each.in_prose and _is_power(each)]
    if not all(technologies(each.scope) or scope_of(each.scope).band for each in powers):
        return []
    by_name: dict[object, list[Field]] = {}
    for each in powers:
        by_name.setdefault((technologies(each.scope), scope_of(each.scope)), []).append(each)
    tables = []
    for first, *others in by_name.values():
        words = (word for word in re.split(r"[\s:=,]+", first.scope) if word and not heading(word).concepts)
        kept = [word for word in words if technologies(word) or re.search(r"\d|hz", word)]
        typed = re.search(r"[\s~–-]+".join(map(re.escape, kept)), first.at.text, re.IGNORECASE)
        name = typed[0] if typed else " ".join(kept)
        mode = Field(("Mode",), first.at, first.place, [replace(first.at, text=name or first.scope)])
        tables.append(Table(sheet, (), [mode, first, *others], [first.at], [""], transposed=True))
    return tables


def _is_power(field: Field) -> bool:
    found = mentions(field.values[0].text)
    return bool(found) and found[0].kind == "power" and role_of(heading(field.parts[0]).concepts, "power") in POWERS
