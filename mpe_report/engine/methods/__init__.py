"""Private. Each method, as a function from a Case to an Assessment."""

from collections.abc import Callable, Mapping

from mpe_report.engine.methods import aperture, density, exclusion, exemption, low_power
from mpe_report.engine.methods.case import Case
from mpe_report.engine.results import Assessment
from mpe_report.model.terms import Method

_ASSESS: Mapping[Method, Callable[[Case], Assessment]] = {
    "fcc-aperture": aperture.assess,
    "fcc-exemption": exemption.assess_fcc,
    "fcc-sar-exclusion": exclusion.assess,
    "ised-exemption": exemption.assess_ised,
    "ised-sar-exemption": low_power.assess_ised,
    "eu-low-power": low_power.assess_eu,
}


def assess(case: Case) -> Assessment:
    return _ASSESS.get(case.method, density.assess)(case)
