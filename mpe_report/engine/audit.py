"""The results that an input table carries: each is confirmed, differs, or is said to be unchecked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

from mpe_report.engine.audit_values import (
    Expected,
    expected_sums,
    expected_values,
    is_in_decibels,
    matches,
    open_by_rounding,
)
from mpe_report.engine.results import Assessment, DensityRow, Evaluation, ExemptionRow, Row, Source
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import Inputs, Printed
from mpe_report.units import DIPOLE_DBI, decibels, linear

_MOST_RADIOS = 10
_OTHER_CLASS = "the limit of the other exposure class was used"
_NAMES = {
    "eirp": "EIRP",
    "erp": "ERP",
    "density": "power density",
    "electric_field": "field strength",
    "field_limit": "field strength limit",
    "min_distance": "minimum distance",
    "max_gain": "maximum gain",
    "other_result": "result",
}


@dataclass(frozen=True)
class Check:
    """What came of one printed figure. `row` is None for a total."""

    printed: Printed
    row: int | None
    name: str
    outcome: Literal["confirmed", "differs", "unchecked"]
    computed: float | None = None  # in the table's own unit
    understated: bool = False
    causes: tuple[str, ...] = ()  # known slips that give this figure and the other wrong ones of its column

    @property
    def of_other_class(self) -> bool:
        return _OTHER_CLASS in self.causes


def checks_of(evaluation: Evaluation) -> list[Check]:
    return _checks(evaluation.exhibit.inputs, evaluation.assessments)


def audit(inputs: Inputs, assessments: Sequence[Assessment]) -> list[Finding]:
    checks = _checks(inputs, assessments)
    differing = [
        finding("printed-differs", _message(check, inputs), check.printed.origin, check.row)
        for check in checks
        if check.outcome == "differs"
    ]
    return [*differing, *_unchecked([check for check in checks if check.outcome == "unchecked"], inputs)]


def _checks(inputs: Inputs, assessments: Sequence[Assessment]) -> list[Check]:
    checks = [
        check
        for rows in zip(*(assessment.rows for assessment in assessments), strict=True)
        if rows[0].transmitter.printed
        for check in _of_row(rows, assessments)
    ]
    totals = [_total(total, rows, assessments) for total, rows in inputs.printed_totals]
    return [*_with_common_causes(checks, inputs), *totals]


def _is_open(source: Source) -> bool:
    """With a gain that we chose, nothing can be said of the author's figures."""
    return source.gain is not None and source.gain.basis == "permitted"


def _of_row(rows: Sequence[Row], assessments: Sequence[Assessment]) -> Iterator[Check]:
    source = rows[0].source
    open_by = open_by_rounding(source)
    expected = {
        printed: [
            each
            for assessment, row in zip(assessments, rows, strict=True)
            if not _is_open(source)
            for each in expected_values(printed, row, open_by, assessment)
        ]
        for printed in source.transmitter.printed
    }
    wrong = {each: own[0] for each, own in expected.items() if own and not any(matches(each, one) for one in own)}
    for printed, own in expected.items():
        check = _compared(printed, source.index, own)
        if printed in wrong:
            others = [each for each in wrong if each is not printed and each.unit == printed.unit]
            is_swapped = any(matches(printed, wrong[each]) and matches(each, wrong[printed]) for each in others)
            swapped = ["two headings are swapped"] if is_swapped else []
            check = replace(check, causes=(*swapped, *_causes(printed, own[0], source)))
        if not (source.gain and source.gain.origin == printed.origin):  # that is an input
            yield check


def _compared(printed: Printed, row: int | None, expected: Sequence[Expected]) -> Check:
    name = _NAMES.get(printed.kind, printed.kind) if row is not None else "total"
    if not expected:
        return Check(printed, row, name, "unchecked")
    matching = next((each for each in expected if matches(printed, each)), None)
    ours = matching or expected[0]
    value = decibels(ours.value) if is_in_decibels(printed) else ours.value
    name = "result" if printed.kind == "limit" and ours.exponent else name
    # A limit, a margin or a highest gain that is too high understates exposure.
    understated = not matching and (printed.value < value) == (ours.exponent > 0)
    return Check(printed, row, name, "confirmed" if matching else "differs", value / printed.scale, understated)


def _slips(source: Source) -> Iterator[tuple[str, float]]:
    """Known slips, each with the factor by which it changes the exposure."""
    row, gain = source.transmitter, source.gain_dbi
    if row.duty < 1:
        yield "the duty cycle was not applied", 1 / row.duty
    if gain:
        yield "the antenna gain was left out", linear(-gain)
        yield "the gain in dBi was divided by 20, not 10", linear(-gain / 2)
        yield "the gain in dBi was used as a numeric gain", abs(gain) / linear(gain)
    for name, dbm in (("target", row.target_dbm), ("measured", row.measured_dbm)):
        if dbm is not None and row.power_dbm is not None and dbm < row.power_dbm:
            yield f"the {name} power was used, not the tune-up maximum", linear(dbm - row.power_dbm)
    yield "ERP was taken as EIRP", linear(-DIPOLE_DBI)
    yield "EIRP was taken as ERP", linear(DIPOLE_DBI)
    if row.cable_loss_db:
        yield "the cable loss was left out", linear(row.cable_loss_db)


def _causes(printed: Printed, expected: Expected, source: Source) -> Iterator[str]:
    if not printed.value and not is_in_decibels(printed):
        return
    if expected.other_class and matches(printed, expected.times(expected.other_class / expected.value)):
        yield _OTHER_CLASS
    slips = [(cause, factor**expected.exponent) for cause, factor in _slips(source)]
    if printed.kind in ("density", "ratio"):
        slips.insert(0, ("the distance was not squared", printed.at_cm or source.transmitter.distance_cm))
    slips += [("a slip by a power of ten, as from mixed units", 10.0**n) for n in (1, -1, 2, -2, 3, -3, 4, -4, 6, -6)]
    yield from (cause for cause, factor in slips if matches(printed, expected.times(factor)))


def _column(check: Check, inputs: Inputs) -> object:
    table = None if check.row is None else inputs.transmitters[check.row].table_number
    return table, check.printed.kind, check.printed.shown_unit, check.printed.heading


def _with_common_causes(checks: Sequence[Check], inputs: Inputs) -> list[Check]:
    """With so many known slips, one is bound to fit some row by chance."""
    common: dict[object, set[str]] = {}
    for check in checks:
        if check.outcome == "differs":
            common.setdefault(_column(check, inputs), set(check.causes)).intersection_update(check.causes)
    return [
        replace(check, causes=tuple(each for each in check.causes if each in common[_column(check, inputs)]))
        if check.causes
        else check
        for check in checks
    ]


def _message(check: Check, inputs: Inputs) -> str:
    printed = check.printed
    ours = f"{check.computed:.4g}"
    if check.row is None:
        what = f"The table gives {printed.text} as the total, but its rows give {ours}."
    else:
        what = (
            f"{inputs.transmitters[check.row].name}: the table gives {printed.text} as the {check.name}, "
            f"but its inputs give {ours}{printed.shown_unit and ' '}{printed.shown_unit}."
        )
    cause = f" Likely cause: {check.causes[0]}." if check.causes else ""
    return f"{what} Exposure was {'understated' if check.understated else 'overstated'}.{cause}"


def _unchecked(checks: Sequence[Check], inputs: Inputs) -> Iterator[Finding]:
    columns: dict[object, list[Check]] = {}
    for check in checks:
        columns.setdefault(_column(check, inputs), []).append(check)
    for first, *others in columns.values():
        named = f'"{first.printed.heading}"' if first.printed.heading else f"The {first.name}"
        more = f" and {len(others)} more" if others else ""
        message = f"{named}, {first.printed.text}{more}, was not checked: this exhibit's methods give no such figure."
        yield finding("unchecked", message, first.printed.origin, None if others else first.row)


def _total(total: Printed, indexes: Sequence[int], assessments: Sequence[Assessment]) -> Check:
    """A total may be over every row of its table, or over the worst row of each radio, or of some."""
    sums: list[Expected] = []
    is_open = any(_is_open(assessments[0].rows[index].source) for index in indexes)
    for assessment in () if is_open else assessments:
        rows = [row for index in indexes if (row := assessment.rows[index]).ratio]
        rows = [row for row in rows if isinstance(row, DensityRow) or _is_sum_of_exemptions(total, row)]
        worst = {row.transmitter.radio: row for row in sorted(rows, key=lambda row: row.ratio or 0)}
        chosen = [list(worst.values()), rows]
        chosen += [[row for radio, row in worst.items() if radio in group.radios] for group in assessment.groups]
        if 1 < total.terms < len(worst) <= _MOST_RADIOS:
            chosen += map(list, combinations(worst.values(), total.terms))
        sums += [each for members in chosen if members for each in expected_sums(total, members)]
    return _compared(total, None, sums)


def _is_sum_of_exemptions(total: Printed, row: Row) -> bool:
    """Beside densities, a total is not one of the fractions of a threshold."""
    kinds = {printed.kind for printed in row.transmitter.printed}
    return isinstance(row, ExemptionRow) and total.kind != "density" and "threshold" in kinds
