"""Exemption from routine evaluation: 47 CFR 1.1307(b)(3) and RSS-102 2.5.2."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mpe_report.engine import sums
from mpe_report.engine.columns import columns_of, floats, optional
from mpe_report.engine.radios import together
from mpe_report.engine.results import Assessment, ExemptionRow, Group, Route, Source, Term
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Verdict
from mpe_report.project.exhibit import Exhibit
from mpe_report.rules import fcc_1307, oet_65, rss_102
from mpe_report.units import RESIDUE, Quantity, complies, magnitude, quantity

_ONE_MW = float(magnitude(fcc_1307.ONE_MILLIWATT, "mW"))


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


def assess_fcc(sources: Sequence[Source], exhibit: Exhibit) -> Assessment:
    columns = columns_of(sources)
    erp = oet_65.erp(columns.eirp)
    distance = quantity(np.maximum(magnitude(columns.distance, "cm"), fcc_1307.SAR_BASED_SPAN_CM[0]), "cm")
    threshold, where = fcc_1307.lowest_sar_based_threshold(columns.low, columns.high, distance)
    if exhibit.project.extremity:
        threshold = threshold * fcc_1307.EXTREMITY_FACTOR
    # (i)(B) compares the greater of power and ERP.
    greater = quantity(np.maximum(magnitude(columns.power, "mW"), magnitude(erp, "mW")), "mW")
    rows = []
    for source, sar_based, mpe_based, cm, erp_20cm, exponent, radian_cm in zip(
        sources,
        _routes("sar-based", greater, threshold, where),
        _routes("mpe-based", erp, *fcc_1307.lowest_erp_threshold(columns.low, columns.high, columns.distance)),
        floats(distance, "cm"),
        optional(fcc_1307.ERP_20CM.at(where), "mW"),
        optional(fcc_1307.sar_based_exponent(where), ""),
        floats(oet_65.radian_length(columns.low), "cm"),
        strict=True,
    ):
        routes = tuple(filter(None, (_one_milliwatt(source), sar_based, mpe_based)))
        # The 1 mW route has no range of its own to speak of, so it is named only where it holds.
        route = _evaluated(source, exhibit) or _best(r for r in routes if r.name != "1-mw" or complies(r.ratio))
        verdict, reason = _verdict(route, "the frequency and distance lie outside every exemption but that for 1 mW")
        mhz = route.frequency_mhz if route else source.transmitter.frequency_mhz[0]
        ratio = route.ratio if route else None
        rows.append(ExemptionRow(source, mhz, ratio, verdict, reason, route, routes, cm, erp_20cm, exponent, radian_cm))
    by_radio = sums.by_radio(rows)
    groups = [_fcc_group(radios, by_radio, exhibit) for radios in together(exhibit)]
    return sums.assessment("fcc-exemption", rows, groups, exhibit)


def _one_milliwatt(source: Source) -> Route | None:
    low, high = source.transmitter.frequency_mhz
    if low < fcc_1307.ONE_MILLIWATT_SPAN_MHZ[0] or high > fcc_1307.ONE_MILLIWATT_SPAN_MHZ[1]:
        return None
    return Route("1-mw", source.available_mw, _ONE_MW, low, source.available_mw / _ONE_MW)


def _evaluated(source: Source, exhibit: Exhibit) -> Route | None:
    ratio = sums.evaluated_ratios(exhibit).get(source.transmitter.radio)
    return None if ratio is None else Route("evaluated", None, None, source.transmitter.frequency_mhz[0], ratio)


def _verdict(route: Route | None, without: str) -> tuple[Verdict, str]:
    if route is None:
        return "evaluation-required", without
    if complies(route.ratio):
        return "pass", ""
    if route.name == "evaluated":
        return "fail", "the existing evaluation is above its limit"
    return "evaluation-required", "the power is above the exemption threshold"


def _summable_term(row: ExemptionRow) -> Term:
    """(ii)(B) has no term for the 1 mW route."""
    route = row.route if row.route and row.route.name != "1-mw" else _best(r for r in row.routes if r.name != "1-mw")
    return Term(row.transmitter.radio, route.ratio if route else None, row, route)


def _milliwatt_term(row: ExemptionRow) -> Term:
    route = _one_milliwatt(row.source)
    return Term(row.transmitter.radio, route.ratio if route else None, row, route)


def _fcc_group(radios: Sequence[str], rows: Mapping[str, Sequence[ExemptionRow]], exhibit: Exhibit) -> Group:
    group = sums.summed(sums.terms_of(radios, rows, exhibit, _summable_term), over="evaluation-required")
    if group.verdict == "pass" or not all(radio in rows for radio in radios):
        return group
    # (ii)(A)
    terms = tuple(sums.worst_term(map(_milliwatt_term, rows[radio])) for radio in radios)
    powers = sums.summed(terms, over="evaluation-required")
    if powers.sum_of_ratios is None:
        return group
    if powers.sum_of_ratios < 1 - RESIDUE:  # "less than", unlike the other comparisons
        return replace(powers, basis="total-under-1-mw")
    apart = (exhibit.inputs.antenna_spacing_cm or 0) >= fcc_1307.ONE_MILLIWATT_SPACING_CM
    if apart and all(complies(term.ratio or 0) for term in powers.terms):
        return Group(powers.terms, None, "pass", basis="each-1-mw")
    if group.sum_of_ratios is None:
        why = "as the 1 mW exemption cannot be combined with another; it needs an evaluation, or must send alone"
        return replace(group, reason=f"{group.reason}, {why}")
    return group


def assess_ised(sources: Sequence[Source], exhibit: Exhibit) -> Assessment:
    columns = columns_of(sources)
    routes = _routes("eirp", columns.eirp, *rss_102.EXEMPTION_THRESHOLDS.lowest(columns.low, columns.high))
    rows = []
    for source, found in zip(sources, routes, strict=True):
        low, cm = source.transmitter.frequency_mhz[0], source.transmitter.distance_cm
        route, without = found, "the frequency lies outside the scope of RSS-102"
        if cm < MOBILE_DISTANCE_CM:
            route, without = None, "the e.i.r.p. exemption does not apply under 20 cm"
        verdict, reason = _verdict(route, without)
        if verdict == "pass" and low < rss_102.NERVE_STIMULATION_BELOW_MHZ:
            verdict, reason = "evaluation-required", "below 10 MHz nerve stimulation must still be assessed"
        mhz, ratio = (route.frequency_mhz, route.ratio) if route else (low, None)
        rows.append(ExemptionRow(source, mhz, ratio, verdict, reason, route, (route,) if route else (), cm))
    # RSS-102 gives no rule for adding exempt sources. Each threshold is at most the reference level at 20 cm,
    # so this sum is never below that of the power density ratios.
    by_radio = sums.by_radio(rows)
    groups = [
        sums.summed(sums.terms_of(radios, by_radio, exhibit, _summable_term), over="evaluation-required")
        for radios in together(exhibit)
    ]
    return sums.assessment("ised-exemption", rows, groups, exhibit)
