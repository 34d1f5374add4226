"""Exemption by the greater of power and EIRP: RSS-102 for SAR, and EN 62479."""

from dataclasses import replace

from mpe_report.engine.methods import sums
from mpe_report.engine.methods.case import Case
from mpe_report.engine.methods.exemption import existing_route, route_sums, route_term, row_by
from mpe_report.engine.results import Assessment, ExemptionRow, Route, Source, Term
from mpe_report.project.schema import Project
from mpe_report.rules import en_62479, rss_102_sar
from mpe_report.units import Quantity, magnitude, quantity


def _route(name: str, source: Source, threshold: Quantity, mhz: float | None = None) -> Route:
    compared, mw = max(source.available_mw, source.average_eirp_mw or 0), float(magnitude(threshold, "mW"))
    return Route(name, compared, mw, source.transmitter.frequency_mhz[0] if mhz is None else mhz, compared / mw)


def assess_eu(case: Case) -> Assessment:
    level, rows = en_62479.exclusion_level(case.exposure, case.project.extremity), []
    for source in case.sources:
        unmet = case.unmet(en_62479.CONDITIONS, source)
        routes = () if unmet else (_route("low-power", source, level),)
        rows.append(row_by(case, source, existing_route(case, source) or next(iter(routes), None), routes, unmet))
    return sums.assessment(case, rows, route_sums(case, rows))


def sar_factor(project: Project) -> float:
    if project.exposure == "occupational":
        return rss_102_sar.CONTROLLED_FACTOR
    return rss_102_sar.LIMB_FACTOR if project.extremity else 1


def _ised_route(case: Case, source: Source) -> Route | None:
    if not case.unmet(rss_102_sar.IMPLANT_CONDITIONS, source):
        return replace(_route("implant", source, rss_102_sar.ONE_MILLIWATT), confirmed=False)
    if not case.unmet(rss_102_sar.TABLE_CONDITIONS, source):
        row, grid, factor = source.transmitter, rss_102_sar.GRIDS[case.project.rss_102_issue], sar_factor(case.project)
        low, high = (quantity(edge, "MHz") for edge in row.frequency_mhz)
        threshold, where, cells = grid.lowest(low, high, quantity(row.distance_cm, "cm"))
        route = _route("table", source, threshold * factor, float(magnitude(where, "MHz")))
        return replace(route, cells=cells, confirmed=factor == 1 and cells <= grid.confirmed)
    if not case.unmet(rss_102_sar.ABOVE_6_GHZ_CONDITIONS, source):
        return _route("1-mw", source, rss_102_sar.ONE_MILLIWATT)
    return None


def _ised_term(row: ExemptionRow) -> Term:
    """An exempt source still takes its share of the total exposure ratio. One that is not exempt has no estimate."""
    term, route = route_term(row), row.route
    if route is None or route.name == "evaluated":
        return term
    share = rss_102_sar.ONE_MILLIWATT_SHARE if route.name == "1-mw" else rss_102_sar.SAR_SHARE
    return replace(term, ratio=route.ratio * share if row.verdict == "pass" else None)


def assess_ised(case: Case) -> Assessment:
    rows = []
    for source in case.sources:
        own, unmet = _ised_route(case, source), case.unmet(rss_102_sar.TABLE_CONDITIONS, source)
        rows.append(row_by(case, source, existing_route(case, source) or own, (own,) if own else (), unmet))
    return sums.assessment(case, rows, route_sums(case, rows, _ised_term))
