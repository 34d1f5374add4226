"""The methods that a project can name."""

from collections.abc import Mapping

from mpe_report.model.terms import Method
from mpe_report.rules import eu_1999_519, fcc_1310, icnirp_2020, rss_102
from mpe_report.rules.table import DensityLimits

DENSITY_LIMITS: Mapping[Method, DensityLimits] = {
    "fcc-mpe": fcc_1310.LIMITS,
    "ised-mpe": rss_102.LIMITS,
    "eu-mpe": eu_1999_519.LIMITS,
    "icnirp-2020": icnirp_2020.LIMITS,
}

TITLES: Mapping[Method, str] = {
    "fcc-mpe": "FCC maximum permissible exposure",
    "fcc-exemption": "FCC exemption from routine evaluation",
    "fcc-sar-exclusion": "FCC SAR test exclusion",
    "ised-mpe": "ISED reference levels",
    "ised-exemption": "ISED exemption by e.i.r.p.",
    "eu-mpe": "EU reference levels",
    "icnirp-2020": "ICNIRP 2020 whole-body reference levels",
}

CITATIONS: Mapping[Method, str] = {
    **{method: limits.citation for method, limits in DENSITY_LIMITS.items()},
    "fcc-exemption": "47 CFR 1.1307(b)(3)",
    "fcc-sar-exclusion": "KDB 447498 D01 v06, 4.3.1",
    "ised-exemption": "RSS-102 Issue 5, section 2.5.2",
}

# These two take any shorter distance, even 0, as 5 mm.
WITH_LEAST_DISTANCE: frozenset[Method] = frozenset({"fcc-exemption", "fcc-sar-exclusion"})
