"""Source-based duty cycles that follow from a cellular frame structure."""

from mpe_report.units import Quantity, quantity

GSM_SLOTS = 8
# LTE TDD configurations 0 to 6: uplink and special subframes in each ten
LTE_TDD_SUBFRAMES = ((6, 2), (4, 2), (2, 2), (3, 1), (2, 1), (1, 1), (5, 2))
_UPLINK_PILOT = 5120 / 30720  # the longest share of a special subframe that is uplink


def gsm_duty(slots: int) -> Quantity:
    return quantity(slots / GSM_SLOTS, "")


def lte_tdd_duty(configuration: int) -> Quantity:
    uplink, special = LTE_TDD_SUBFRAMES[configuration]
    return quantity((uplink + special * _UPLINK_PILOT) / 10, "")
