"""Results that a document states away from their inputs: in a sentence, a summary, or a table of sums."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from mpe_report.audit.records import Figure
from mpe_report.engine.audit import Check
from mpe_report.engine.audit_values import Expected, expected_values, is_in_decibels, matches, open_by_rounding
from mpe_report.engine.results import DensityRow, ExclusionRow, ExemptionRow, Row
from mpe_report.errors import Origin
from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.words.amounts import is_figure, parse
from mpe_report.intake.words.headings import PRINTED, heading
from mpe_report.intake.words.vocabulary import Unit, plain
from mpe_report.model.inputs import Printed
from mpe_report.pipeline.filed import Trial
from mpe_report.units import decibels, factor

_BASE_UNITS = {"power": "mW", "length": "cm", "density": "mW/cm**2", "field": "V/m"}
_NAMES = {
    "compared": "power compared",
    "density": "power density",
    "electric_field": "field strength",
    "min_distance": "minimum distance",
    "max_gain": "maximum gain",
}
_FIGURE = (
    r"(?<![\w.§/(+*×-])(?P<figure>\d+\.\d{2,}(?: \d{3})*(?:[eE]-\d+)?(?: ?(?:m?W ?/ ?c?m[²2]|%))?)"
    r"(?![\w.]?\d| ?[-+*/×(] ?[\d(]| ?(?:dB|[cm]?m\b|m?W\b(?! ?/)|[MG]Hz))"  # no term, and of no other kind
)
_STATED = re.compile(
    rf"\b(?P<name>ratio|density|sum|total|result|MPE)s?\b(?P<between>[^.;<≤+]{{0,45}}?(?:\bis|\bof|[:：]) ?){_FIGURE}",
    re.I,
)
_OF_A_RULE = re.compile(r"limit|permi|allow|exceed|threshold|below|less", re.I)
_TOTAL = re.compile(r"\b(sum|total|simultaneous|combined)\b|[Σ∑]", re.I)
_STANDARD = re.compile(r"802\.11 ?([a-z]{1,2})\b(?!/)")
_FEW_ROWS = 12  # for these, a ratio of figures that were rounded first is looked for too, which is slow
_NO_MATCH = "No row of the tables that were read gives this figure."


@dataclass(frozen=True)
class Known:
    """What has been recomputed."""

    trials: Sequence[Trial]
    totals: Sequence[Figure]
    is_whole: bool  # the document is known to state nothing that its rows do not give

    def rows(self) -> Iterator[tuple[Row, Trial]]:
        return ((row, trial) for trial in self.trials for each in trial.evaluation.assessments for row in each.applying)

    def of_rows(self, printed: Printed, rows: Sequence[tuple[Row, Trial]]) -> Iterator[Expected]:
        for row, trial in rows:
            open_by = open_by_rounding(row.source)
            if printed.kind == "density" and isinstance(row, DensityRow):
                own = Expected(s := row.power_density_mw_cm2, s * open_by[0], s * open_by[1], 1)
                yield from (own.times(scale) for scale in ((1,) if printed.unit else (1, 10)))
            elif printed.kind != "ratio" or isinstance(row, ExclusionRow) or len(rows) <= _FEW_ROWS:
                (assessment,) = (each for each in trial.evaluation.assessments if each.rows[row.source.index] is row)
                yield from expected_values(printed, row, open_by, assessment)
            if printed.kind == "compared" and isinstance(row, ExemptionRow) and row.route and row.route.compared_mw:
                yield Expected(mw := row.route.compared_mw, mw * open_by[0], mw * open_by[1], 1)
            if printed.kind in ("ratio", "result") and row.ratio:
                yield Expected(row.ratio, row.ratio * open_by[0], row.ratio * open_by[1], 1).times(
                    100 if printed.unit == "%" else 1
                )

    def of_sums(self, printed: Printed) -> Iterator[Expected]:
        groups = (group for trial in self.trials for each in trial.evaluation.assessments for group in each.groups)
        sums = [group.sum_of_ratios for group in groups if group.sum_of_ratios]
        # Which radios send together is seldom known.
        for each in (each for trial in self.trials for each in trial.evaluation.assessments if len(each.worst) <= 6):
            ratios = [row.ratio for row in each.worst if row.ratio]
            sums += [sum(some) for size in range(2, len(ratios) + 1) for some in combinations(ratios, size)]
        sums += [each.computed / (100 if each.unit == "%" else 1) for each in self.totals if each.computed]
        yield from (
            Expected(each, each * 0.997, each * 1.003, 1).times(100 if printed.unit == "%" else 1) for each in sums
        )


def _printed(kind: str, text: str, unit: Unit | None, origin: Origin) -> Printed | None:
    amounts = parse(text).amounts
    if len(amounts) != 1 or not (number := amounts[0].number) or amounts[0].to or amounts[0].bound:
        return None
    unit = amounts[0].unit or unit
    base, shown = (_BASE_UNITS.get(unit.kind, "") if unit.pint else "", unit.name) if unit else ("", "")
    scale = factor(unit.pint, base) if unit and base else 1
    text = text if amounts[0].unit else f"{text} {shown}".strip()
    return Printed(kind, number.value * scale, number.step * scale, base or shown, text, origin, None, shown, scale)


def _figure(printed: Printed, subject: str, own: Sequence[Expected], is_tied: bool) -> Figure:
    """Only a figure that `is_tied` to what it was compared with can be said to differ from that."""
    name, value = _NAMES.get(printed.kind, printed.kind), printed.value / printed.scale
    match = next((each for each in own if matches(printed, each)), None)
    if not match and not (own and is_tied):
        return Figure(printed.origin, subject, name, printed.text, "unchecked", reason=_NO_MATCH, value=value)
    ours = match or own[0]
    computed = decibels(ours.value) if is_in_decibels(printed) else ours.value
    figure = Figure(
        printed.origin,
        subject,
        name,
        printed.text,
        "confirmed",
        computed / printed.scale,
        printed.shown_unit,
        value=value,
    )
    whole = 100 if printed.unit == "%" else 1
    changes = (printed.value <= whole) != (computed <= whole) if printed.kind == "ratio" else None
    return (
        figure
        if match
        else replace(
            figure,
            outcome="differs",
            understated=(printed.value < computed) == (ours.exponent > 0),
            verdict_changes=changes,
        )
    )


def of_calculation(figure: Figure, known: Known) -> Figure | None:
    """A calculation whose arithmetic holds, as the result of some row. Without one it may have any inputs."""
    printed = _printed("density" if "/" in figure.unit else "result", figure.printed, None, figure.origin)
    found = printed and _figure(printed, "", list(known.of_rows(printed, list(known.rows()))), is_tied=False)
    return found if found and found.outcome == "confirmed" and figure.outcome == "confirmed" else None


def in_sentences(text: str, origin: Origin, known: Known) -> Iterator[Figure]:
    for found in _STATED.finditer(text):
        sentence = re.split(r"[.;] ", text[: found.start()])[-1][-40:] + found[0]
        kind = (
            "density"
            if "/" in found["figure"] or found["name"].lower() == "density"
            else "ratio"
            if found["name"].lower() != "result"
            else "result"
        )
        printed = _printed(kind, found["figure"], None, origin)
        if printed is None or _OF_A_RULE.search(sentence.replace("to a limit or threshold", "")) or printed.value == 1:
            continue
        rows = sorted(known.rows(), key=lambda pair: -(pair[0].ratio or 0))
        sums = sorted(known.of_sums(printed), key=lambda each: -each.value) if kind != "density" else []
        is_sum, is_highest = _TOTAL.search(sentence), re.search(r"highest|max|worst", sentence, re.I)
        of_rows = list(known.of_rows(printed, rows))
        figure = _figure(
            printed, "", [*sums, *of_rows], is_tied=bool(known.is_whole or is_highest or (is_sum and known.totals))
        )
        yield replace(figure, name="sum" if is_sum else f"highest {figure.name}" if is_highest else figure.name)


def in_tables(sheet: Sheet, checks: Collection[Check], known: Known) -> Iterator[Figure]:
    """Those of a column that a heading names as a result, and which no transmitter's row holds."""
    done, tables = {check.printed.origin for check in checks}, dict[int, list[int]]()
    for number, row in sheet.rows.items():
        first = next(iter(row.values()))
        if (place := sheet.places.get((first.row, first.column))) and place.table is not None:
            tables.setdefault(place.table, []).append(number)
    for numbers in tables.values():
        texts = " ".join(cell.text for number in numbers for cell in sheet.rows[number].values())
        top, width = sheet.rows[numbers[0]], max(len(sheet.rows[number]) for number in numbers)
        if width == 2 and is_figure(top[max(top)]):
            continue  # labels and values, with no headings
        if not re.search(r"/ ?f\b|\bf ?[/^]|averag\w+ time", texts, re.I):  # a rule's own table
            yield from (figure for figure in _in_table(sheet, numbers, known) if figure.origin not in done)


def _in_table(sheet: Sheet, numbers: Sequence[int], known: Known) -> Iterator[Figure]:
    headings: dict[int, list[Cell]] = {}
    body: list[dict[int, Cell]] = []
    for row in (sheet.rows[number] for number in numbers):
        if any(map(is_figure, row.values())):
            body.append(row)
        elif len(set(row.values())) > 1 and (len(row) > 2 or not body):
            yield from _in_rows(sheet, headings, body, known)
            headings = {} if body else headings
            body = []
            for column, cell in row.items():
                headings.setdefault(column, []).append(cell)
    yield from _in_rows(sheet, headings, body, known)


def _in_rows(
    sheet: Sheet, headings: dict[int, list[Cell]], body: Sequence[dict[int, Cell]], known: Known
) -> Iterator[Figure]:
    names = {column: " ".join(cell.text for cell in dict.fromkeys(cells)) for column, cells in headings.items()}
    results: dict[Cell, Printed] = {}
    for row in body:
        for column, cell in row.items():
            named = heading(names.get(column, ""))
            kind = (
                named.role
                if named.role in PRINTED
                else "ratio"
                if _TOTAL.search(named.text) and not named.role and named.kind == "-"
                else ""
            )
            kind = "compared" if named.text.startswith("Power compared") else kind
            if kind and (printed := _printed(kind, cell.text, next(reversed(named.units), None), sheet.origin(cell))):
                results[cell] = printed
    # The highest gain rests on shares of the limit and on caps, which the rows do not show.
    is_of_gains = any(printed.kind == "max_gain" for printed in results.values())
    results = {cell: each for cell, each in results.items() if each.kind == "max_gain" or not is_of_gains}
    for cell, printed in results.items():
        own = [row for row in body if cell in row.values()]
        label = " ".join(
            each.text for each in dict.fromkeys(own[0].values()) if not is_figure(each) and each.column < cell.column
        )
        is_total = _TOTAL.search(names[cell.column]) or _TOTAL.search(label)
        if (
            printed.kind in ("limit", "threshold")
            and printed.value in (1, 100)
            and (is_total or printed.unit in ("", "%"))
        ):
            continue  # that of a sum
        if is_total and printed.kind in ("ratio", "result", "density"):
            over = (
                own
                if _TOTAL.search(names[cell.column])
                else [row for row in body if row is not own[0] and min(c.row for c in row.values()) < cell.row]
            )
            sums = list(_sums(cell, over, results))
            yield replace(_figure(printed, label, [*sums, *known.of_sums(printed)], is_tied=bool(sums)), name="sum")
            continue
        named_rows = _rows_named(f"{label} {heading(names[cell.column]).variant}", known)
        figure = _figure(printed, label, list(known.of_rows(printed, named_rows)), is_tied=not is_of_gains)
        if figure.outcome != "confirmed":
            other = _figure(printed, label, list(known.of_rows(printed, list(known.rows()))), is_tied=False)
            if not named_rows:
                figure = other
            elif other.outcome == "confirmed" and len(named_rows) > len(known.trials):  # the label may mean that row
                figure = _figure(printed, label, [], is_tied=False)
        yield figure


def _sums(total: Cell, rows: Sequence[dict[int, Cell]], results: dict[Cell, Printed]) -> Iterator[Expected]:
    """Of the terms as printed: those of one kind, those of the total's own column, or each density over its limit."""
    terms = {cell: results[cell] for row in rows for cell in row.values() if cell in results and cell != total}
    bare = {
        cell: printed
        for row in rows
        for cell in row.values()
        if cell.column < total.column
        and re.fullmatch(r"0\.\d+", cell.text)
        and (printed := _printed("ratio", cell.text, None, results[total].origin))
    }
    groups = [[p for cell, p in terms.items() if cell.column == total.column]]
    groups += [
        [p for cell, p in terms.items() if p.kind in kinds and cell.column < total.column]
        for kinds in (("ratio", "result"), ("density",))
    ]
    groups.append(list(bare.values()))
    limits = [printed.value for printed in terms.values() if printed.kind == "limit" and printed.value]
    for group in groups:
        divisors = [limits[: len(group)]] if group and group[0].kind == "density" and len(limits) >= len(group) else []
        for by in (*divisors, [1.0] * len(group)) if len(group) > 1 else ():
            value, slack = (
                sum(each / limit for each, limit in zip(own, by, strict=True))
                for own in ([p.value for p in group], [p.step / 2 for p in group])
            )
            yield Expected(value, value * 0.997 - slack, value * 1.003 + slack, 1)


def _words(text: str) -> set[str]:
    same = {"wlan": "wifi", "bt": "bluetooth", "ble": "bluetooth", "ghz": "g"}
    return {same.get(word, word) for word in re.findall(r"[a-z]+|\d+(?:\.\d+)?", plain(text).replace("wi-fi", "wifi"))}


def _rows_named(label: str, known: Known) -> list[tuple[Row, Trial]]:
    """Those that share most words with the label, the worst first."""
    words = _words(label)
    standards = set(_STANDARD.findall(label))
    # However many words they share, 802.11b is not the row of 802.11n.
    scored = [
        (len(words & _words(f"{row.transmitter.full_name} {row.transmitter.technology}")), row, trial)
        for row, trial in known.rows()
        if not (standards and (own := _STANDARD.findall(row.transmitter.full_name)) and standards.isdisjoint(own))
    ]
    best = max((score for score, *_ in scored), default=0)
    is_enough = best > 0 and 2 * best >= len(words)
    return sorted(
        ((row, trial) for score, row, trial in scored if score == best and is_enough),
        key=lambda pair: -(pair[0].ratio or 0),
    )
