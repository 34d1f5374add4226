"""EN 62479:2010, 4.2 and Annex A, as EN 50663:2017 applies it: the low-power exclusion. Read at second hand."""

from collections.abc import Mapping

from mpe_report.model.terms import Exposure
from mpe_report.rules.scope import NO_IMPLANT, POWER_OF_A_COIL, Condition
from mpe_report.units import Quantity, quantity

# By class, for head and trunk and for limbs: the SAR limit times its averaging mass of 10 g
LEVELS_MW: Mapping[Exposure, tuple[float, float]] = {"general": (20, 40), "occupational": (100, 200)}
CONDITIONS = (
    Condition("the frequency lies outside 10 MHz to 300 GHz, the range of EN 62479", within_mhz=(10, 300_000)),
    NO_IMPLANT,
    POWER_OF_A_COIL,
)


def exclusion_level(exposure: Exposure, limbs: bool) -> Quantity:
    return quantity(LEVELS_MW[exposure][limbs], "mW")
