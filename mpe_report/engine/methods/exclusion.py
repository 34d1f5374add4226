"""SAR test exclusion: KDB 447498 D01 v06."""

from collections.abc import Mapping, Sequence

import numpy as np

from mpe_report.engine.methods import sums
from mpe_report.engine.methods.case import Case
from mpe_report.engine.methods.columns import Columns, columns_of, floats, optional
from mpe_report.engine.methods.exemption import existing_route
from mpe_report.engine.results import Assessment, ExclusionRow, Group, Term
from mpe_report.model.terms import Verdict
from mpe_report.project.schema import Project
from mpe_report.rules import fcc_1310
from mpe_report.rules import kdb_447498 as kdb
from mpe_report.units import Floats, Quantity, complies, each_complies, magnitude, quantity


def sar_limit(project: Project) -> float:
    return fcc_1310.SAR_LIMIT_10G if project.extremity else fcc_1310.SAR_LIMIT_1G


def _worst_frequency(columns: Columns, project: Project) -> Quantity:
    candidates = kdb.telling_frequencies(columns.low, columns.high, columns.distance, project.extremity)
    thresholds = np.array([magnitude(_threshold(each, columns, project), "mW") for each in candidates])
    # Only step a) rounds, so across 100 MHz the lowest threshold can be met while a higher one is missed.
    excluded = np.array([each_complies(_ratio(each, columns, project)) for each in candidates])
    thresholds[excluded & ~excluded.all(axis=0)] = np.inf
    # argmin picks a NaN first, and a frequency that no step covers is indeed the worst.
    return quantity(np.choose(np.argmin(thresholds, axis=0), [magnitude(each, "MHz") for each in candidates]), "MHz")


def _threshold(frequency: Quantity, columns: Columns, project: Project) -> Quantity:
    return kdb.power_threshold(frequency, columns.distance, project.extremity, project.low_frequency_factor)


def _ratio(frequency: Quantity, columns: Columns, project: Project) -> Floats:
    """Step a) is decided on the rounded value; where that overturns the unrounded one, it is the ratio too."""
    unrounded = magnitude(columns.power / _threshold(frequency, columns, project), "")
    value = magnitude(kdb.rounded_exclusion_value(columns.power, columns.distance, frequency), "")
    rounded = value / kdb.numeric_threshold(project.extremity)
    in_step_a = kdb.step(frequency, columns.distance) == kdb.STEPS.index("a)")
    return np.where(in_step_a & (each_complies(rounded) != each_complies(unrounded)), rounded, unrounded)


def assess(case: Case) -> Assessment:
    project, columns = case.project, columns_of(case.sources)
    frequency = _worst_frequency(columns, project)
    inputs = columns.power, columns.distance, frequency
    rounded_power, rounded_distance = kdb.rounded_inputs(columns.power, columns.distance)
    numeric = kdb.numeric_threshold(project.extremity)
    rows = []
    for source, mhz, ratio, step, threshold, rounded, unrounded, whole_mw, whole_mm, sar in zip(
        case.sources,
        floats(frequency, "MHz"),
        optional(quantity(_ratio(frequency, columns, project), ""), ""),
        [kdb.STEPS[int(index)] for index in kdb.step(frequency, columns.distance)],
        optional(_threshold(frequency, columns, project), "mW"),
        floats(kdb.rounded_exclusion_value(*inputs), ""),
        floats(kdb.exclusion_value(*inputs), ""),
        floats(rounded_power, "mW"),
        floats(rounded_distance, "mm"),
        floats(kdb.estimated_sar(*inputs, project.extremity), "W/kg"),
        strict=True,
    ):
        verdict, reason = _verdict(ratio, case.unmet(kdb.CONDITIONS, source))
        value, exact, against = (rounded, unrounded, numeric) if step == "a)" else (None, None, None)
        mm = max(source.transmitter.distance_cm * 10, kdb.LEAST_DISTANCE_MM)
        # SAR can be estimated only for a source that is excluded, and no SAR procedure exists below 100 MHz.
        has_procedure = source.transmitter.frequency_mhz[0] >= kdb.SPAN_MHZ[0]
        estimate = sar if project.estimated_sar and verdict == "pass" and has_procedure else None
        rows.append(
            ExclusionRow(
                source,
                mhz,
                ratio,
                verdict,
                reason,
                step,
                value,
                exact,
                against,
                threshold,
                mm,
                whole_mw,
                whole_mm,
                estimate,
            )
        )
    by_radio = sums.by_radio(rows)
    groups = [_group(case, radios, by_radio) for radios in case.groups]
    return sums.assessment(case, rows, groups)


def _verdict(ratio: float | None, unmet: str) -> tuple[Verdict, str]:
    if unmet:
        return "evaluation-required", unmet
    if ratio is None:
        return "evaluation-required", "no step of 4.3.1 covers this frequency and distance"
    return ("pass", "") if complies(ratio) else ("evaluation-required", "the power is above the exclusion threshold")


def _group(case: Case, radios: Sequence[str], rows: Mapping[str, Sequence[ExclusionRow]]) -> Group:
    def term(row: ExclusionRow) -> Term:
        sar = row.estimated_sar_w_kg
        return Term(row.transmitter.radio, None if sar is None else sar / sar_limit(case.project), row)

    unmeasured = {
        radio: [row for row in rows.get(radio, ()) if not existing_route(case, row.source)] for radio in radios
    }
    terms = sums.terms_of(case, radios, unmeasured, term)
    if not case.project.estimated_sar and any(unmeasured.values()):
        return Group(
            terms, None, "evaluation-required", "standalone exclusion does not cover radios that send together"
        )
    return sums.summed(terms, over="evaluation-required")
