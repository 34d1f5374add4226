"""Far-field power density against a table of limits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mpe_report.engine.methods import sums
from mpe_report.engine.methods.case import Case
from mpe_report.engine.methods.columns import Columns, columns_of, floats
from mpe_report.engine.results import Assessment, DensityRow, Group, Source, margin_db
from mpe_report.model.terms import Exposure, megahertz
from mpe_report.rules import oet_65
from mpe_report.rules.methods import DENSITY_LIMITS
from mpe_report.units import Quantity, complies, magnitude, quantity, require


def assess(case: Case) -> Assessment:
    rows = far_field_rows(case)
    return sums.assessment(case, rows, groups(case, rows))


def radiated(case: Case, columns: Columns) -> Quantity:
    return require(columns.eirp * (oet_65.GROUND_REFLECTION if case.project.ground_reflection else 1), "mW")


def far_field_rows(case: Case) -> list[DensityRow]:
    columns = columns_of(case.sources)
    exposures = [case.exposure_of(source.transmitter) for source in case.sources]
    limit, where = _limits(case, exposures, columns)
    density = oet_65.power_density(radiated(case, columns), columns.distance)
    return [
        judged(case, source, *figures)
        for source, *figures in zip(
            case.sources,
            floats(where, "MHz"),
            floats(density, "mW/cm**2"),
            floats(oet_65.field_strength(density), "V/m"),
            floats(limit, "mW/cm**2"),
            floats(oet_65.compliance_distance(radiated(case, columns), limit), "cm"),
            strict=True,
        )
    ]


def _limits(case: Case, exposures: Sequence[Exposure], columns: Columns) -> tuple[Quantity, Quantity]:
    """The lowest limit of each row in its own class, and where it falls; NaN where none is set."""
    limit, where = np.full(len(exposures), math.nan), magnitude(columns.low, "MHz")
    for exposure, table in DENSITY_LIMITS[case.method].tables.items():
        if (own := np.array(exposures) == exposure).any():
            lowest, at = table.lowest(columns.low, columns.high)
            limit, where = (
                np.where(own, magnitude(lowest, "mW/cm**2"), limit),
                np.where(own, magnitude(at, "MHz"), where),
            )
    return quantity(limit, "mW/cm**2"), quantity(where, "MHz")


def judged(case: Case, source: Source, mhz: float, mw_cm2: float, v_m: float, limit: float, cm: float) -> DensityRow:
    """`limit` is NaN where none is set, and `cm` is the minimum distance."""
    limits, exposure = DENSITY_LIMITS[case.method], case.exposure_of(source.transmitter)
    reason = case.unmet(limits.conditions, source)
    row = DensityRow(source, mhz, None, "evaluation-required", reason, mw_cm2, v_m, exposure)
    if math.isnan(limit):
        if table := limits.tables.get(exposure):
            reason = f"the frequency lies outside {megahertz(table.span_mhz)} MHz, where a power density limit is set"
        return replace(row, reason=reason)
    ratio = mw_cm2 / limit
    margin = margin_db(ratio)
    gain, power = (None if db is None or margin is None else db + margin for db in (source.gain_dbi, source.power_dbm))
    row = replace(row, ratio=ratio, limit_mw_cm2=limit, min_distance_cm=cm, max_gain_dbi=gain, max_power_dbm=power)
    if limits.as_field_strength:
        tabulated = limits.tables[exposure].electric_at(mhz)
        # The columns are rounded separately, so within 2 % of the limit the tabulated field can belie the verdict.
        belies = complies(v_m / tabulated) != complies(ratio)
        row = replace(row, field_limit_v_m=v_m / math.sqrt(ratio) if belies else tabulated, field_limit_derived=belies)
    if reason:
        return row
    if complies(ratio):
        return replace(row, verdict="pass")
    return replace(row, verdict="fail", reason="the power density is above the limit")


def groups(case: Case, rows: Sequence[DensityRow]) -> list[Group]:
    by_radio = sums.by_radio(rows)
    return [_group(case, radios, by_radio) for radios in case.groups]


def _group(case: Case, radios: Sequence[str], rows: Mapping[str, Sequence[DensityRow]]) -> Group:
    group = sums.summed(sums.terms_of(case, radios, rows), over="fail")
    if group.sum_of_ratios is None:
        return group
    members = [rows[radio] for radio in radios if radio in rows]
    # Each ratio is (its minimum distance / R)², so at one common distance the squares add.
    squares = sum(max(row.min_distance_cm or 0 for row in own) ** 2 for own in members)
    # An existing evaluation is not known to fall with distance, so it keeps its share.
    room = 1 - sum(ratio for radio, ratio in sums.evaluated_ratios(case.evaluated).items() if radio in radios)
    group = replace(group, min_distance_cm=math.sqrt(squares / room) if room > 0 and members else None)
    if undecided := next((row for own in members for row in own if row.verdict == "evaluation-required"), None):
        return replace(group, verdict="evaluation-required", reason=undecided.reason)
    return group
