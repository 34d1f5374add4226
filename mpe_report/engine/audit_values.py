"""Every value that a printed result may rightly have, within the rounding of the table's inputs."""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mpe_report.engine.allowance import gain_under
from mpe_report.engine.results import Assessment, DensityRow, ExclusionRow, ExemptionRow, Row, Source
from mpe_report.model.inputs import Printed
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Exposure, Span
from mpe_report.rules import fcc_power_caps, oet_65
from mpe_report.rules.kdb_447498 import NUMERIC_THRESHOLD_1G, NUMERIC_THRESHOLD_10G
from mpe_report.rules.methods import DENSITY_LIMITS
from mpe_report.units import DIPOLE_DBI, linear, magnitude, quantity

_CONSTANTS = 0.001  # relative: π as 3.14, 377 Ω, 0.0796, 1.64 for 2.15 dB
_FIELD_ROUNDING = 1.021  # 28 V/m beside 2 W/m², the widest such gap
_SLOT_ROUNDING_DB = 0.031  # labs take an eighth as −9 dB


@dataclass(frozen=True)
class Expected:
    """A recomputed value, the span that rounding leaves open, and the power of exposure that it follows."""

    value: float
    low: float
    high: float
    exponent: float  # 1 for a density, 0.5 for a distance, 0 for a limit
    other_class: float | None = None

    def times(self, factor: float) -> "Expected":
        return replace(self, value=self.value * factor, low=self.low * factor, high=self.high * factor)


def _around(value: float, open_by: Span, exponent: float = 1) -> Expected:
    return Expected(value, value * open_by[0] ** exponent, value * open_by[1] ** exponent, exponent)


def _fixed(value: float) -> Expected:
    return Expected(value, value, value, 0)


def is_in_decibels(printed: Printed) -> bool:
    return printed.unit.startswith("dB")


def _span(printed: Printed) -> Span:
    """The values that round to the printed one, as linear values."""
    half = printed.step / 2
    # Where the last digit is worth little, cutting it off or rounding it up counts as rounding too.
    loose = printed.step <= (0.1 if is_in_decibels(printed) else 0.02 * abs(printed.value))
    below = printed.step if loose or printed.kind == "min_distance" else half
    above = printed.step if loose or printed.kind == "max_gain" else half
    low, high = printed.value - below, printed.value + above
    return (linear(low), linear(high)) if is_in_decibels(printed) else (low, high)


def matches(printed: Printed, expected: Expected) -> bool:
    low, high = _span(printed)
    ends = sorted((expected.low, expected.high))
    return low <= ends[1] * (1 + _CONSTANTS) and high >= ends[0] * (1 - _CONSTANTS)


def open_by_rounding(source: Source) -> Span:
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
        if printed.kind == "eirp" and printed.value > 0 and not is_in_decibels(printed):
            carried = printed.value / source.eirp_mw
            if matches(printed, _around(source.eirp_mw, (low, high))):
                low, high = min(low, carried), max(high, carried)
    return low, high


def expected_values(printed: Printed, row: Row, open_by: Span, assessment: Assessment) -> Iterator[Expected]:
    """Every value that the printed one may rightly be, the most likely first."""
    source, each = row.source, row.transmitter
    if printed.kind in ("eirp", "erp"):
        # Where the gain was worked back from this very figure, nothing is left to compare.
        is_input = source.gain is not None and source.gain.origin == printed.origin
        if source.gain and source.power_dbm is not None and not is_input:
            mw = linear(source.power_dbm - each.cable_loss_db + source.gain.dbi)
            radiated = _around(mw / (linear(DIPOLE_DBI) if printed.kind == "erp" else 1), open_by)
            stated = math.log(max(_span(printed)[1], sys.float_info.min))
            yield from sorted((radiated, radiated.times(each.duty)), key=lambda e: abs(math.log(e.value) - stated))
    elif isinstance(row, DensityRow):
        yield from _of_density(printed, row, open_by, assessment)
    elif isinstance(row, ExclusionRow):
        yield from _of_exclusion(printed, row)
    elif isinstance(row, ExemptionRow):
        for route in sorted(row.routes, key=lambda route: route != row.route):
            if printed.kind == "threshold" and route.threshold_mw:
                yield _fixed(route.threshold_mw)
            elif printed.kind == "ratio" and any(other.kind == "threshold" for other in each.printed):
                yield from (_around(route.ratio, open_by).times(k) for k in ((100,) if printed.unit else (1, 100)))


def _limit(row: DensityRow, limit: float, assessment: Assessment, exposure: Exposure) -> Expected:
    tables, frequency = DENSITY_LIMITS[assessment.method].tables, quantity(row.frequency_mhz, "MHz")
    others = [float(magnitude(table.at(frequency), "mW/cm**2")) for name, table in tables.items() if name != exposure]
    high = limit
    if "frequency" in row.transmitter.assumed:  # the author may have meant any frequency of the named band
        high = float(magnitude(tables[exposure].at(quantity(row.transmitter.frequency_mhz, "MHz")), "mW/cm**2").max())
    return Expected(limit, limit, high, 0, others[0] if others else None)


def _of_density(printed: Printed, row: DensityRow, open_by: Span, assessment: Assessment) -> Iterator[Expected]:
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
    if kind == "field_limit":
        yield from _of_field_limit(row.limit_mw_cm2)
    if kind == "density" and printed.value < row.limit_mw_cm2 / 2:
        return
    limit = _limit(row, row.limit_mw_cm2, assessment, row.exposure)
    # Beside another density, one that equals the limit is the limit under a careless heading.
    if kind == "limit" or (kind == "density" and sum(other.kind == kind for other in each.printed) > 1):
        yield from (limit.times(scale) for scale in scales)
    # The author may have gone on with the limit and the density as rounded in the table.
    low, high = open_by[0] * limit.value / limit.high, open_by[1]
    for other in each.printed:
        if other.kind == "limit" and other.value > 0 and matches(other, limit):
            low, high = low * min(limit.value / other.value, 1), high * max(limit.value / other.value, 1)
    other_class = limit.value / limit.other_class if limit.other_class else None
    if kind in ("ratio", "result"):
        carried = [p.value / density.value for p in each.printed if p.kind == "density" and matches(p, density)]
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
        # A module's exhibit gives the lower of that and what its band's cap allows.
        edges = [quantity(mhz, "MHz") for mhz in each.frequency_mhz]
        cap = fcc_power_caps.cap_for(edges[0], edges[1], False, False)
        if cap and row.source.power_dbm is not None and (dbi := gain_under(cap, row.source)) < row.max_gain_dbi:
            yield _around(linear(dbi), (low, high), -1)
    elif kind == "margin":
        yield from (_around(1 / row.ratio, (low, high), -1), _around(row.ratio, (low, high)))


def _of_field_limit(limit_mw_cm2: float) -> Iterator[Expected]:
    """The rules round their field limits apart from the density's: 61 V/m stands beside 10 W/m², which is 61.4 V/m."""
    v_m = float(magnitude(oet_65.field_strength(quantity(limit_mw_cm2, "mW/cm**2")), "V/m"))
    yield Expected(v_m, v_m / _FIELD_ROUNDING, v_m * _FIELD_ROUNDING, 0)


def _of_exclusion(printed: Printed, row: ExclusionRow) -> Iterator[Expected]:
    each = row.transmitter
    down, up = each.rounding_db.get("power", each.rounding_db.get("radiated", (0, 0)))
    band = math.sqrt(each.frequency_mhz[0] / each.frequency_mhz[1]) if "frequency" in each.assumed else 1
    if printed.kind == "threshold" and row.threshold_mw:
        yield Expected(row.threshold_mw, row.threshold_mw, row.threshold_mw / band, 0)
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


def expected_sums(total: Printed, rows: Sequence[Row]) -> Iterator[Expected]:
    of_density = total.kind == "density"
    values = [
        row.power_density_mw_cm2 if of_density and isinstance(row, DensityRow) else row.ratio or 0 for row in rows
    ]
    terms = [_around(value, open_by_rounding(row.source)) for value, row in zip(values, rows, strict=True)]
    # Labs add up terms that they have already rounded.
    steps = [
        printed.step / 2 / (100 if printed.unit == "%" else 1) * _share_of_sum(printed, row, of_density)
        for row in rows
        for printed in row.transmitter.printed
        if printed.kind in ("density", "ratio", "result")
    ]
    low, high = sum(term.low for term in terms) - sum(steps), sum(term.high for term in terms) + sum(steps)
    summed = Expected(sum(term.value for term in terms), max(low, 0), high, 1)
    scales = (100,) if total.unit == "%" else (1,) if total.unit else (1, 10 if of_density else 100)
    yield from (summed.times(scale) for scale in scales)


def _share_of_sum(printed: Printed, row: Row, of_density: bool) -> float:
    """A rounded density enters a sum of ratios divided by its limit."""
    limit = row.limit_mw_cm2 if isinstance(row, DensityRow) else None
    return 1 / limit if limit and printed.kind == "density" and not of_density else 1
