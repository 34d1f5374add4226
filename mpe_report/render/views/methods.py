"""Which parts of a rule an exhibit cites and prints."""

from collections.abc import Mapping, Sequence

from mpe_report.engine.results import Assessment, Evaluation, ExemptionRow, MarketResult
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Method
from mpe_report.render.views.rows import category, distances
from mpe_report.rules.fcc_1310 import LEAST_DISTANCE_CM
from mpe_report.rules.methods import DENSITY_LIMITS
from mpe_report.rules.rss_102_sar import Grid
from mpe_report.rules.table import Segment, Table


def fcc_sections(evaluation: Evaluation) -> str:
    """2.1091 is for mobile devices and 2.1093 for portable ones; a fixed one comes under neither."""
    own = {"fixed": " and 1.1310", "mobile": ", 1.1310 and 2.1091"}.get(category(evaluation), ", 1.1310 and 2.1093")
    return f"47 CFR 1.1307(b){own}"


def cited(market: MarketResult, citations: Mapping[Method, str]) -> list[str]:
    return list(dict.fromkeys(citations[each.method] for each in market.assessments))


def cited_rules(evaluation: Evaluation, citations: Mapping[Method, str]) -> list[str]:
    """For the cover."""
    methods = [each.method for each in evaluation.assessments]
    fcc, directive = fcc_sections(evaluation), "Directive 2014/53/EU, article 3.1(a)"
    lines: dict[Method, list[str]] = {
        "fcc-mpe": [fcc],
        "fcc-exemption": [fcc],
        "fcc-aperture": [fcc, "OET Bulletin 65"],
        "fcc-sar-exclusion": [fcc, citations["fcc-sar-exclusion"]],
        "eu-mpe": [directive, f"EN IEC 62311:2020; {citations['eu-mpe']}"],
        "eu-low-power": [directive, citations["eu-low-power"]],
    }
    return list(dict.fromkeys(line for method in methods for line in lines.get(method, [citations[method]])))


def is_far_field(assessment: Assessment) -> bool:
    return assessment.method in DENSITY_LIMITS and assessment.method != "fcc-aperture"


def _calculation(assessment: Assessment) -> str:
    if assessment.method in ("ised-sar-exemption", "eu-low-power"):
        return "greater of power and EIRP"
    return "far field" if is_far_field(assessment) else assessment.method


def explains(evaluation: Evaluation, assessment: Assessment) -> bool:
    """Of the methods that calculate alike, the first explains how."""
    first = next(each for each in evaluation.assessments if _calculation(each) == _calculation(assessment))
    return first.method == assessment.method


def least_separation(evaluation: Evaluation) -> float:
    """How close a power density may be relied on. Only above 6 GHz is a device assessed under 20 cm."""
    above_6_ghz = all(source.transmitter.frequency_mhz[0] > 6000 for source in evaluation.sources)
    return LEAST_DISTANCE_CM if above_6_ghz and distances(evaluation)[0] < MOBILE_DISTANCE_CM else MOBILE_DISTANCE_CM


def routes_used(assessment: Assessment) -> list[str]:
    routes = [row.route for row in assessment.rows if isinstance(row, ExemptionRow)]
    routes += [term.route for group in assessment.groups for term in group.terms]
    return sorted({route.name for route in routes if route})


def segments_shown(table: Table, evaluation: Evaluation) -> Sequence[Segment]:
    """A rule's whole table if it is the only rule; beside others, the rows that the device's frequencies fall in."""
    spans = {source.transmitter.frequency_mhz for source in evaluation.sources}
    used = [
        each for each in table.segments if any(low <= each.high_mhz and high >= each.low_mhz for low, high in spans)
    ]
    return used if used and len(evaluation.assessments) > 1 else table.segments


def grid_rows_used(assessment: Assessment, grid: Grid) -> list[tuple[int, tuple[int, ...]]]:
    routes = [row.route for row in assessment.rows if isinstance(row, ExemptionRow) and row.route]
    return [(mhz, grid.rows[mhz]) for mhz in sorted({mhz for route in routes for mhz, _ in route.cells})]
