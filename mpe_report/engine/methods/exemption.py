"""Exemption from routine evaluation: 47 CFR 1.1307(b)(3), and RSS-102 by e.i.r.p."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mpe_report.engine.methods import sums
from mpe_report.engine.methods.case import Case
from mpe_report.engine.methods.columns import columns_of, floats, optional
from mpe_report.engine.results import Assessment, ExemptionRow, Group, Route, Source, Term
from mpe_report.model.terms import Verdict
from mpe_report.rules import fcc_1307, fcc_1310, oet_65, rss_102
from mpe_report.units import RESIDUE, Quantity, complies, magnitude, quantity

_ONE_MW = float(magnitude(fcc_1307.ONE_MILLIWATT, "mW"))
_OUT_OF_RANGE = "the frequency and distance lie outside every exemption but that for 1 mW"


def within_one_milliwatt(source: Source) -> bool:
    """Then no antenna gain is needed."""
    return complies(source.available_mw / _ONE_MW)


def _routes(name: str, compared: Quantity, threshold: Quantity, where: Quantity) -> list[Route | None]:
    return [
        None if mw is None or limit is None else Route(name, mw, limit, mhz, mw / limit)
        for mw, limit, mhz in zip(
            optional(compared, "mW"), optional(threshold, "mW"), floats(where, "MHz"), strict=True
        )
    ]


def _best(routes: Iterable[Route]) -> Route | None:
    return min(routes, key=lambda route: route.ratio, default=None)


def assess_fcc(case: Case) -> Assessment:
    columns = columns_of(case.sources)
    erp = oet_65.erp(columns.eirp)
    distance = quantity(np.maximum(magnitude(columns.distance, "cm"), fcc_1307.SAR_BASED_SPAN_CM[0]), "cm")
    threshold, where = fcc_1307.lowest_sar_based_threshold(columns.low, columns.high, distance)
    if case.project.extremity:
        threshold = threshold * fcc_1307.EXTREMITY_FACTOR
    # (i)(B) compares the greater of power and ERP.
    greater = quantity(np.maximum(magnitude(columns.power, "mW"), magnitude(erp, "mW")), "mW")
    rows = []
    for source, sar_based, mpe_based, cm, erp_20cm, exponent, radian_cm in zip(
        case.sources,
        _routes("sar-based", greater, threshold, where),
        _routes("mpe-based", erp, *fcc_1307.lowest_erp_threshold(columns.low, columns.high, columns.distance)),
        floats(distance, "cm"),
        optional(fcc_1307.ERP_20CM.at(where), "mW"),
        optional(fcc_1307.sar_based_exponent(where), ""),
        floats(oet_65.radian_length(columns.low), "cm"),
        strict=True,
    ):
        barred = case.unmet(fcc_1307.THRESHOLD_CONDITIONS, source)
        routes = tuple(filter(None, (_one_milliwatt(case, source), *(() if barred else (sar_based, mpe_based)))))
        # The 1 mW route has no range of its own to speak of, so it is named only where it holds.
        route = existing_route(case, source) or _best(r for r in routes if r.name != "1-mw" or complies(r.ratio))
        without = barred or case.unmet(fcc_1307.ONE_MILLIWATT_CONDITIONS, source) or _OUT_OF_RANGE
        row = row_by(case, source, route, routes, without)
        rows.append(
            replace(row, threshold_distance_cm=cm, erp_20cm_mw=erp_20cm, exponent=exponent, radian_length_cm=radian_cm)
        )
    by_radio = sums.by_radio(rows)
    return sums.assessment(case, rows, [_fcc_group(case, radios, by_radio) for radios in case.groups])


def _one_milliwatt(case: Case, source: Source) -> Route | None:
    if case.unmet(fcc_1307.ONE_MILLIWATT_CONDITIONS, source):
        return None
    return Route(
        "1-mw", source.available_mw, _ONE_MW, source.transmitter.frequency_mhz[0], source.available_mw / _ONE_MW
    )


def existing_route(case: Case, source: Source) -> Route | None:
    """The radio's existing evaluation, if it is of a kind that can stand for this source."""
    ratios = [
        each.ratio
        for each in case.evaluated
        if each.radio == source.transmitter.radio
        and not case.unmet(fcc_1310.SAR_CONDITIONS if each.unit == "W/kg" else fcc_1310.DENSITY_CONDITIONS, source)
    ]
    return Route("evaluated", None, None, source.transmitter.frequency_mhz[0], max(ratios)) if ratios else None


def row_by(case: Case, source: Source, route: Route | None, routes: tuple[Route, ...], without: str) -> ExemptionRow:
    """Judged by one of its routes; `without` says why it has none."""
    row = source.transmitter
    verdict: Verdict = "evaluation-required"
    if route is None:
        return ExemptionRow(source, row.frequency_mhz[0], None, verdict, without, None, routes, row.distance_cm)
    reason = "the power is above the exemption threshold"
    if complies(route.ratio):
        verdict, reason = "pass", ""
    elif route.name == "evaluated":
        verdict, reason = sums.existing_verdict(case, [row.radio]), "the existing evaluation is above the limit"
    return ExemptionRow(source, route.frequency_mhz, route.ratio, verdict, reason, route, routes, row.distance_cm)


def route_term(row: ExemptionRow) -> Term:
    return Term(row.transmitter.radio, row.ratio, row, row.route)


def _summable_term(row: ExemptionRow) -> Term:
    """(ii)(B) has no term for the 1 mW route."""
    route = row.route if row.route and row.route.name != "1-mw" else _best(r for r in row.routes if r.name != "1-mw")
    return Term(row.transmitter.radio, route.ratio if route else None, row, route)


def _milliwatt_term(row: ExemptionRow) -> Term:
    route = next((each for each in row.routes if each.name == "1-mw"), None)
    return Term(row.transmitter.radio, route.ratio if route else None, row, route)


def _fcc_group(case: Case, radios: Sequence[str], rows: Mapping[str, Sequence[ExemptionRow]]) -> Group:
    group = sums.summed(sums.terms_of(case, radios, rows, _summable_term), over="evaluation-required")
    if group.verdict == "pass" or not all(radio in rows for radio in radios):
        return group
    # (ii)(A)
    terms = tuple(sums.worst_term(map(_milliwatt_term, rows[radio])) for radio in radios)
    powers = sums.summed(terms, over="evaluation-required")
    if powers.sum_of_ratios is None:
        return group
    if powers.sum_of_ratios < 1 - RESIDUE:  # "less than", unlike the other comparisons
        return replace(powers, basis="total-under-1-mw")
    apart = (case.exhibit.inputs.antenna_spacing_cm or 0) >= fcc_1307.ONE_MILLIWATT_SPACING_CM
    if apart and all(complies(term.ratio or 0) for term in powers.terms):
        return Group(powers.terms, None, "pass", basis="each-1-mw")
    if any(term.ratio is None and term.row and term.row.verdict == "pass" for term in group.terms):
        why = "as the 1 mW exemption cannot be combined with another; it needs an evaluation, or must send alone"
        return replace(group, reason=f"{group.reason}, {why}")
    return group


def route_sums(
    case: Case, rows: Sequence[ExemptionRow], term: Callable[[ExemptionRow], Term] = route_term
) -> list[Group]:
    by_radio = sums.by_radio(rows)
    return [sums.summed(sums.terms_of(case, each, by_radio, term), over="evaluation-required") for each in case.groups]


def assess_ised(case: Case) -> Assessment:
    columns, rows = columns_of(case.sources), []
    routes = _routes("eirp", columns.eirp, *rss_102.EXEMPTION_THRESHOLDS.lowest(columns.low, columns.high))
    for source, found in zip(case.sources, routes, strict=True):
        unmet = case.unmet(rss_102.EXEMPTION_CONDITIONS, source)
        row = row_by(case, source, None if unmet else found, (found,) if found and not unmet else (), unmet)
        if row.verdict == "pass" and (remaining := case.unmet([rss_102.NERVE_STIMULATION], source)):
            row = replace(row, verdict="evaluation-required", reason=remaining)
        rows.append(row)
    # Each threshold is at most the reference level at 20 cm, so this sum is never below that of the density ratios.
    return sums.assessment(case, rows, route_sums(case, rows))
