"""Far-field power density against a table of limits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mpe_report.engine import sums
from mpe_report.engine.columns import columns_of, floats, optional
from mpe_report.engine.radios import together
from mpe_report.engine.results import Assessment, DensityRow, Group, Source, margin_db
from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Exposure, Method, Verdict, megahertz
from mpe_report.project.exhibit import Exhibit
from mpe_report.rules import oet_65
from mpe_report.rules.methods import DENSITY_LIMITS
from mpe_report.rules.table import DensityLimits
from mpe_report.units import complies, quantity


def assess(method: Method, sources: Sequence[Source], exhibit: Exhibit, exposure: Exposure) -> Assessment:
    rows = density_rows(DENSITY_LIMITS[method], sources, exposure, exhibit.project.ground_reflection)
    by_radio = sums.by_radio(rows)
    groups = [_group(radios, by_radio, exhibit) for radios in together(exhibit)]
    return sums.assessment(method, rows, groups, exhibit)


def density_rows(
    limits: DensityLimits, sources: Sequence[Source], exposure: Exposure, ground_reflection: bool
) -> list[DensityRow]:
    columns = columns_of(sources)
    radiated = columns.eirp * (oet_65.GROUND_REFLECTION if ground_reflection else 1)
    density = oet_65.power_density(radiated, columns.distance)
    if table := limits.tables.get(exposure):
        limit, where = table.lowest(columns.low, columns.high)
    else:
        limit, where = quantity([math.nan] * len(sources), "W/m**2"), columns.low
    rows = []
    for source, mhz, ratio, mw_cm2, v_m, limit_mw_cm2, min_cm in zip(
        sources,
        floats(where, "MHz"),
        optional(density / limit, ""),
        floats(density, "mW/cm**2"),
        floats(oet_65.field_strength(density), "V/m"),
        optional(limit, "mW/cm**2"),
        optional(oet_65.compliance_distance(radiated, limit), "cm"),
        strict=True,
    ):
        verdict, reason = _verdict(source.transmitter, ratio, limits, exposure)
        margin = margin_db(ratio)
        max_gain, max_power = (
            None if db is None or margin is None else db + margin for db in (source.gain_dbi, source.power_dbm)
        )
        rows.append(
            DensityRow(source, mhz, ratio, verdict, reason, mw_cm2, v_m, limit_mw_cm2, min_cm, max_gain, max_power)
        )
    return rows


def _verdict(row: Transmitter, ratio: float | None, limits: DensityLimits, exposure: Exposure) -> tuple[Verdict, str]:
    if exposure not in limits.tables:
        return "evaluation-required", f"{limits.citation} sets no limit for {exposure} exposure"
    if ratio is None:
        span = megahertz(limits.tables[exposure].span_mhz)
        return "evaluation-required", f"the frequency lies outside {span} MHz, where a power density limit is set"
    if row.distance_cm < MOBILE_DISTANCE_CM and row.frequency_mhz[0] <= limits.close_range_up_to_mhz:
        return "evaluation-required", limits.close_range_reason
    return ("pass", "") if complies(ratio) else ("fail", "the power density is above the limit")


def _group(radios: Sequence[str], rows: Mapping[str, Sequence[DensityRow]], exhibit: Exhibit) -> Group:
    group = sums.summed(sums.terms_of(radios, rows, exhibit), over="fail")
    if group.sum_of_ratios is None:
        return group
    members = [rows[radio] for radio in radios if radio in rows]
    # Each ratio is (its minimum distance / R)², so at one common distance the squares add.
    squares = sum(max(row.min_distance_cm or 0 for row in own) ** 2 for own in members)
    # An existing evaluation is not known to fall with distance, so it keeps its share.
    room = 1 - sum(ratio for radio, ratio in sums.evaluated_ratios(exhibit).items() if radio in radios)
    group = replace(group, min_distance_cm=math.sqrt(squares / room) if room > 0 and members else None)
    if undecided := next((row for own in members for row in own if row.verdict == "evaluation-required"), None):
        return replace(group, verdict="evaluation-required", reason=undecided.reason)
    return group
