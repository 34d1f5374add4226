"""OET Bulletin 65, edition 97-01: far-field prediction."""

import math

from mpe_report.units import DIPOLE_DBI, Quantity, linear, magnitude, quantity, require

GROUND_REFLECTION = 2.56  # pp. 20–21: the field rises by 1.6
_FREE_SPACE = quantity(120 * math.pi, "ohm")


def eirp(power: Quantity, gain: Quantity) -> Quantity:
    """Power into the antenna times its numeric gain."""
    return require(require(power, "mW") * magnitude(gain, "isotropic"), "mW")


def erp(radiated: Quantity) -> Quantity:
    """ERP from EIRP."""
    return require(require(radiated, "mW") / linear(DIPOLE_DBI), "mW")


def time_averaged(power: Quantity, duty: Quantity) -> Quantity:
    return require(require(power, "mW") * require(duty, ""), "mW")


def power_density(radiated: Quantity, distance: Quantity) -> Quantity:
    """S = EIRP / 4πR², in the far field."""
    return require(require(radiated, "mW") / (4 * math.pi * require(distance, "cm") ** 2), "mW/cm**2")


def compliance_distance(radiated: Quantity, limit: Quantity) -> Quantity:
    """R = √(EIRP / 4πS): where the power density falls to the limit."""
    return require((require(radiated, "mW") / (4 * math.pi * require(limit, "mW/cm**2"))) ** 0.5, "cm")


def field_strength(density: Quantity) -> Quantity:
    """The electric field of a plane wave; the same as √(30·EIRP) / R."""
    return require((require(density, "W/m**2") * _FREE_SPACE) ** 0.5, "V/m")


def radian_length(frequency: Quantity) -> Quantity:
    """λ/2π, inside which the reactive near field prevails."""
    return quantity(299.792458 / magnitude(frequency, "MHz") / (2 * math.pi), "m")
