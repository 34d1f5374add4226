"""KDB 412172 D01 v01r01: EIRP from a measured field strength."""

from mpe_report.units import Quantity, quantity, require


def eirp_from_field(field: Quantity, distance: Quantity) -> Quantity:
    """EIRP = (E·d)² / 30, in the far field."""
    return require((require(field, "V/m") * require(distance, "m")) ** 2 / quantity(30, "ohm"), "mW")
