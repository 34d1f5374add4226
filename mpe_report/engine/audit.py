"""Recomputing the results that an input table carries, and saying why they differ."""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mpe_report.engine.results import Assessment, DensityRow, ExclusionRow, ExemptionRow, Row, Source
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import Inputs, Printed
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Exposure, Span
from mpe_report.rules.kdb_447498 import NUMERIC_THRESHOLD_1G, NUMERIC_THRESHOLD_10G
from mpe_report.rules.methods import DENSITY_LIMITS
from mpe_report.units import DIPOLE_DBI, decibels, linear, magnitude, quantity

_CONSTANTS = 0.001  # relative: π as 3.14, 377 Ω, 0.0796, 1.64 for 2.15 dB
_SLOT_ROUNDING_DB = 0.031  # labs take an eighth as −9 dB
_NAMES = {
    "eirp": "EIRP",
    "erp": "ERP",
    "density": "power density",
    "electric_field": "field strength",
    "min_distance": "minimum distance",
    "max_gain": "maximum gain",
}


@dataclass(frozen=True)
class _Expected:
    """A recomputed value, the span that rounding leaves open, and the power of exposure that it follows."""

    value: float
    low: float
    high: float
    exponent: float  # 1 for a density, 0.5 for a distance, 0 for a limit
    other_class: float | None = None

    def times(self, factor: float) -> "_Expected":
        return replace(self, value=self.value * factor, low=self.low * factor, high=self.high * factor)


def _around(value: float, open_by: Span, exponent: float = 1) -> _Expected:
    return _Expected(value, value * open_by[0] ** exponent, value * open_by[1] ** exponent, exponent)


def _fixed(value: float) -> _Expected:
    return _Expected(value, value, value, 0)


def audit(inputs: Inputs, assessments: Sequence[Assessment], exposure: Exposure) -> list[Finding]:
    findings = []
    for rows in zip(*(assessment.rows for assessment in assessments), strict=True):
        source = rows[0].source
        if not source.transmitter.printed or _is_open(source):
            continue
        open_by = _open_by(source)
        for printed in source.transmitter.printed:
            expected = [
                each
                for assessment, row in zip(assessments, rows, strict=True)
                for each in _expected(printed, row, open_by, assessment, exposure)
            ]
            if expected and not any(_matches(printed, each) for each in expected):
                message = _message(printed, expected[0], source)
                findings.append(finding("printed-differs", message, printed.origin, source.index))
    return findings + [found for total, rows in inputs.printed_totals for found in _total(total, rows, assessments)]


def _is_open(source: Source) -> bool:
    """With a gain that we chose, nothing can be said of the author's figures."""
    return source.gain is not None and source.gain.basis == "permitted"


def _is_in_decibels(printed: Printed) -> bool:
    return printed.unit.startswith("dB")


def _span(printed: Printed) -> Span:
    """The values that round to the printed one, as linear values."""
    half = printed.step / 2
    # Where the last digit is worth little, cutting it off or rounding it up counts as rounding too.
    loose = printed.step <= (0.1 if _is_in_decibels(printed) else 0.02 * abs(printed.value))
    below = printed.step if loose or printed.kind == "min_distance" else half
    above = printed.step if loose or printed.kind == "max_gain" else half
    low, high = printed.value - below, printed.value + above
    return (linear(low), linear(high)) if _is_in_decibels(printed) else (low, high)


def _matches(printed: Printed, expected: _Expected) -> bool:
    low, high = _span(printed)
    ends = sorted((expected.low, expected.high))
    return low <= ends[1] * (1 + _CONSTANTS) and high >= ends[0] * (1 - _CONSTANTS)


def _open_by(source: Source) -> Span:
    """The factors by which the EIRP that the table's author used may differ from ours through rounding alone."""
    row = source.transmitter
    names = (
        ["radiated"] if row.power_dbm is None or (source.gain and source.gain.basis == "eirp") else ["power", "gain"]
    )
    down, up = (sum(row.rounding_db.get(name, (0, 0))[side] for name in names) for side in (0, 1))
    up += _SLOT_ROUNDING_DB if "slots" in row.duty_basis else 0
    low, high = linear(-down), linear(up)
    if source.eirp_mw is None:
        return low, high
    for printed in row.printed:  # a rounded EIRP may itself have been carried forward
        if printed.kind == "eirp" and printed.value > 0 and not _is_in_decibels(printed):
            carried = printed.value / source.eirp_mw
            if _matches(printed, _around(source.eirp_mw, (low, high))):
                low, high = min(low, carried), max(high, carried)
    return low, high


def _expected(
    printed: Printed, row: Row, open_by: Span, assessment: Assessment, exposure: Exposure
) -> Iterator[_Expected]:
    """Every value that the printed one may rightly be, the most likely first."""
    source, each = row.source, row.transmitter
    if printed.kind in ("eirp", "erp"):
        if source.gain and source.power_dbm is not None:
            mw = linear(source.power_dbm - each.cable_loss_db + source.gain.dbi)
            radiated = _around(mw / (linear(DIPOLE_DBI) if printed.kind == "erp" else 1), open_by)
            stated = math.log(max(_span(printed)[1], sys.float_info.min))
            yield from sorted((radiated, radiated.times(each.duty)), key=lambda e: abs(math.log(e.value) - stated))
    elif isinstance(row, DensityRow):
        yield from _of_density(printed, row, open_by, assessment, exposure)
    elif isinstance(row, ExclusionRow):
        yield from _of_exclusion(printed, row)
    elif isinstance(row, ExemptionRow) and printed.kind == "threshold":
        routes = sorted(row.routes, key=lambda route: route != row.route)
        yield from (_fixed(route.threshold_mw) for route in routes if route.threshold_mw)


def _limit(row: DensityRow, limit: float, assessment: Assessment, exposure: Exposure) -> _Expected:
    tables, frequency = DENSITY_LIMITS[assessment.method].tables, quantity(row.frequency_mhz, "MHz")
    others = [float(magnitude(table.at(frequency), "mW/cm**2")) for name, table in tables.items() if name != exposure]
    high = limit
    if "frequency" in row.transmitter.assumed:  # the author may have meant any frequency of the named band
        high = float(magnitude(tables[exposure].at(quantity(row.transmitter.frequency_mhz, "MHz")), "mW/cm**2").max())
    return _Expected(limit, limit, high, 0, others[0] if others else None)


def _of_density(
    printed: Printed, row: DensityRow, open_by: Span, assessment: Assessment, exposure: Exposure
) -> Iterator[_Expected]:
    kind, each = printed.kind, row.transmitter
    density = _around(row.power_density_mw_cm2, open_by).times(
        (each.distance_cm / (printed.at_cm or each.distance_cm)) ** 2
    )
    scales = (1,) if printed.unit else (1, 10)  # without a unit it may be in W/m²
    if kind in ("density", "result"):
        yield from (density.times(scale) for scale in scales)
    if kind == "electric_field":
        yield _around(row.field_strength_v_m, open_by, 0.5)
    if row.limit_mw_cm2 is None or row.ratio is None or row.min_distance_cm is None:
        return
    if kind == "density" and printed.value < row.limit_mw_cm2 / 2:
        return
    limit = _limit(row, row.limit_mw_cm2, assessment, exposure)
    # Beside another density, one that equals the limit is the limit under a careless heading.
    if kind == "limit" or (kind == "density" and sum(other.kind == kind for other in each.printed) > 1):
        yield from (limit.times(scale) for scale in scales)
    # The author may have gone on with the limit and the density as rounded in the table.
    low, high = open_by[0] * limit.value / limit.high, open_by[1]
    for other in each.printed:
        if other.kind == "limit" and other.value > 0 and _matches(other, limit):
            low, high = low * min(limit.value / other.value, 1), high * max(limit.value / other.value, 1)
    other_class = limit.value / limit.other_class if limit.other_class else None
    if kind in ("ratio", "result"):
        carried = [p.value / density.value for p in each.printed if p.kind == "density" and _matches(p, density)]
        ratio = _around(row.ratio, (min([low, *carried]), max([high, *carried])))
        ratio = replace(ratio, other_class=other_class and row.ratio * other_class)
        yield from (ratio.times(scale) for scale in ((100,) if printed.unit == "%" else (1, 100)))
    elif kind == "min_distance":
        distance = _around(row.min_distance_cm, (low, high), 0.5)
        yield replace(distance, other_class=other_class and distance.value * math.sqrt(other_class))
        if row.min_distance_cm <= MOBILE_DISTANCE_CM:  # a mobile device is declared at 20 cm all the same
            yield _fixed(MOBILE_DISTANCE_CM)
    elif kind == "max_gain" and row.max_gain_dbi is not None:
        yield _around(linear(row.max_gain_dbi), (low, high), -1)
    elif kind == "margin":
        yield from (_around(1 / row.ratio, (low, high), -1), _around(row.ratio, (low, high)))


def _of_exclusion(printed: Printed, row: ExclusionRow) -> Iterator[_Expected]:
    each = row.transmitter
    down, up = each.rounding_db.get("power", each.rounding_db.get("radiated", (0, 0)))
    band = math.sqrt(each.frequency_mhz[0] / each.frequency_mhz[1]) if "frequency" in each.assumed else 1
    if printed.kind == "threshold" and row.threshold_mw:
        yield _Expected(row.threshold_mw, row.threshold_mw, row.threshold_mw / band, 0)
    if printed.unit or row.exclusion_value_unrounded is None or printed.kind not in ("result", "limit", "ratio"):
        return
    value = _around(row.exclusion_value_unrounded, (linear(-down) * band, linear(up)))
    # Headings such as "threshold" stand over the value as often as over the 3.0 that it is held against.
    known = [value, *(_fixed(fixed or 0) for fixed in (row.exclusion_value, row.numeric_threshold, row.threshold_mw))]
    known.append(value.times(row.rounded_mw / row.source.available_mw))
    if printed.kind == "ratio":
        known.insert(0, value.times(1 / (row.numeric_threshold or 1)))
    elif printed.value in (NUMERIC_THRESHOLD_1G, NUMERIC_THRESHOLD_10G) and printed.kind == "limit":
        known.insert(0, _fixed(row.numeric_threshold or 0))
    yield from known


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


def _cause(printed: Printed, expected: _Expected, source: Source) -> str | None:
    if expected.other_class and _matches(printed, expected.times(expected.other_class / expected.value)):
        return "the limit of the other exposure class was used"
    slips = [(cause, factor**expected.exponent) for cause, factor in _slips(source)]
    if printed.kind in ("density", "ratio"):
        slips.insert(0, ("the distance was not squared", printed.at_cm or source.transmitter.distance_cm))
    slips += [("a slip by a power of ten, as from mixed units", 10.0**n) for n in (1, -1, 2, -2, 3, -3, 4, -4, 6, -6)]
    return next((cause for cause, factor in slips if _matches(printed, expected.times(factor))), None)


def _message(printed: Printed, expected: _Expected, source: Source) -> str:
    value = decibels(expected.value) if _is_in_decibels(printed) else expected.value
    name = "result" if printed.kind == "limit" and expected.exponent else _NAMES.get(printed.kind, printed.kind)
    # A limit, a margin or a highest gain that is too high understates exposure.
    understated = (printed.value < value) == (expected.exponent > 0)
    cause = _cause(printed, expected, source) if printed.value or _is_in_decibels(printed) else None
    return (
        f"{source.transmitter.name}: the table gives {printed.text} as the {name}, "
        f"but its inputs give {value / printed.scale:.4g}{printed.shown_unit and ' '}{printed.shown_unit}. "
        f"Exposure was {'understated' if understated else 'overstated'}.{f' Likely cause: {cause}.' if cause else ''}"
    )


def _total(total: Printed, indexes: Sequence[int], assessments: Sequence[Assessment]) -> Iterator[Finding]:
    """A total may be over every row of its table, or over the worst row of each radio."""
    if any(_is_open(assessments[0].rows[index].source) for index in indexes):
        return
    sums: list[_Expected] = []
    for assessment in assessments:
        rows = [row for index in indexes if isinstance(row := assessment.rows[index], DensityRow) and row.ratio]
        worst = {row.transmitter.radio: row for row in sorted(rows, key=lambda row: row.ratio or 0)}
        chosen = [list(worst.values()), rows]
        chosen += [
            [rows_of for radio, rows_of in worst.items() if radio in group.radios] for group in assessment.groups
        ]
        sums += [each for members in chosen if members for each in _sums(total, members)]
    if sums and not any(_matches(total, each) for each in sums):
        message = (
            f"The table gives {total.text} as the total, but its rows give {sums[0].value / total.scale:.4g}. "
            f"Exposure was {'understated' if total.value < sums[0].value else 'overstated'}."
        )
        yield finding("printed-differs", message, total.origin)


def _sums(total: Printed, rows: Sequence[DensityRow]) -> Iterator[_Expected]:
    of_density = total.kind == "density"
    terms = [_around(row.power_density_mw_cm2 if of_density else row.ratio or 0, _open_by(row.source)) for row in rows]
    # Labs add up terms that they have already rounded.
    steps = [
        printed.step / 2 / (100 if printed.unit == "%" else 1)
        for row in rows
        for printed in row.transmitter.printed
        if printed.kind in ("density", "ratio", "result")
    ]
    low, high = sum(term.low for term in terms) - sum(steps), sum(term.high for term in terms) + sum(steps)
    summed = _Expected(sum(term.value for term in terms), max(low, 0), high, 1)
    scales = (100,) if total.unit == "%" else (1,) if total.unit else (1, 10 if of_density else 100)
    yield from (summed.times(scale) for scale in scales)
