"""The methods that a project can name."""

from collections.abc import Mapping

from mpe_report.model.terms import Method
from mpe_report.rules import eu_1999_519, fcc_1310, icnirp_2020, rss_102
from mpe_report.rules.table import DensityLimits

# These evaluate exposure. The others exempt from that.
DENSITY_LIMITS: Mapping[Method, DensityLimits] = {
    "fcc-mpe": fcc_1310.LIMITS,
    "fcc-aperture": fcc_1310.LIMITS,
    "ised-mpe": rss_102.LIMITS,
    "eu-mpe": eu_1999_519.LIMITS,
    "icnirp-2020": icnirp_2020.LIMITS,
}

TITLES: Mapping[Method, str] = {
    "fcc-mpe": "FCC maximum permissible exposure",
    "fcc-aperture": "FCC exposure near an aperture antenna",
    "fcc-exemption": "FCC exemption from routine evaluation",
    "fcc-sar-exclusion": "FCC SAR test exclusion",
    "ised-mpe": "ISED reference levels",
    "ised-exemption": "ISED exemption by e.i.r.p.",
    "ised-sar-exemption": "ISED exemption from SAR evaluation",
    "eu-mpe": "EU reference levels",
    "eu-low-power": "EU low-power exclusion",
    "icnirp-2020": "ICNIRP 2020 whole-body reference levels",
}

SHORT_TITLES: Mapping[Method, str] = {
    "fcc-mpe": "FCC MPE",
    "fcc-aperture": "FCC aperture",
    "fcc-exemption": "FCC exemption",
    "fcc-sar-exclusion": "FCC exclusion",
    "ised-mpe": "ISED",
    "ised-exemption": "ISED e.i.r.p.",
    "ised-sar-exemption": "ISED exemption",
    "eu-mpe": "EU",
    "eu-low-power": "EU low power",
    "icnirp-2020": "ICNIRP",
}

_CITATIONS: Mapping[Method, str] = {
    **{method: limits.citation for method, limits in DENSITY_LIMITS.items()},
    "fcc-exemption": "47 CFR 1.1307(b)(3)",
    "fcc-sar-exclusion": "KDB 447498 D01 v06, 4.3.1",
    "eu-low-power": "EN 62479:2010 and EN 50663:2017",
}

# These hold at any distance, even 0.
WITH_LEAST_DISTANCE: frozenset[Method] = frozenset(
    {"fcc-exemption", "fcc-sar-exclusion", "ised-sar-exemption", "eu-low-power"}
)


def citation(method: Method, rss_102_issue: int) -> str:
    return {**_CITATIONS, **rss_102.CITATIONS[rss_102_issue]}[method]
