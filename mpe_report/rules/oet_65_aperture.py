"""OET Bulletin 65, edition 97-01, equations 11 to 18: the field on the axis of a circular aperture."""

import math

import numpy as np

from mpe_report.rules import oet_65
from mpe_report.units import Quantity, magnitude, quantity, require

# Dishes reach 0.5 to 0.75. Far below that, the gain is not this dish's, and the formulas would understate.
LEAST_EFFICIENCY = 0.25


def wavelength(frequency: Quantity) -> Quantity:
    """300/f, as the studies that use the bulletin have it. It errs towards more exposure."""
    return quantity(300 / magnitude(frequency, "MHz"), "m")


def efficiency(gain: Quantity, diameter: Quantity, frequency: Quantity) -> Quantity:
    """Equation 14"""
    return require(magnitude(gain, "isotropic") * (wavelength(frequency) / (math.pi * require(diameter, "m"))) ** 2, "")


def near_field_end(diameter: Quantity, frequency: Quantity) -> Quantity:
    """Equation 12"""
    return require(require(diameter, "m") ** 2 / (4 * wavelength(frequency)), "cm")


def far_field_start(diameter: Quantity, frequency: Quantity) -> Quantity:
    """Equation 16"""
    return require(0.6 * require(diameter, "m") ** 2 / wavelength(frequency), "cm")


def mean_density(power: Quantity, diameter: Quantity) -> Quantity:
    """P/A, taken for the space between the reflector's edge and the ground."""
    return require(require(power, "mW") / (math.pi / 4 * require(diameter, "cm") ** 2), "mW/cm**2")


def surface_density(power: Quantity, diameter: Quantity) -> Quantity:
    """Equation 11"""
    return require(4 * mean_density(power, diameter), "mW/cm**2")


def near_field_density(radiated: Quantity, diameter: Quantity, frequency: Quantity) -> Quantity:
    """Equation 13, 16ηP/πD², in which ηP follows from the EIRP."""
    return surface_density(radiated * efficiency(quantity(1, "isotropic"), diameter, frequency), diameter)


def density_from(radiated: Quantity, diameter: Quantity, frequency: Quantity, distance: Quantity) -> Quantity:
    """The highest density on the axis at a distance or beyond it.

    Equation 17 ends 3 % below where equation 18 begins, so the last of the transition region takes the higher.
    """
    cm = magnitude(distance, "cm")
    end, start = (magnitude(edge(diameter, frequency), "cm") for edge in (near_field_end, far_field_start))
    near = magnitude(near_field_density(radiated, diameter, frequency), "mW/cm**2") * np.minimum(end / cm, 1)
    far = magnitude(oet_65.power_density(radiated, quantity(np.maximum(cm, start), "cm")), "mW/cm**2")
    return quantity(np.where(cm < start, np.maximum(near, far), far), "mW/cm**2")


def compliance_distance(radiated: Quantity, diameter: Quantity, frequency: Quantity, limit: Quantity) -> Quantity:
    """From where the axis stays within the limit; 0 if the near field does."""
    near = magnitude(near_field_density(radiated, diameter, frequency) / limit, "")
    far = magnitude(oet_65.compliance_distance(radiated, limit), "cm")
    end, start = (magnitude(edge(diameter, frequency), "cm") for edge in (near_field_end, far_field_start))
    return quantity(np.select([far >= start, near > 1], [far, near * end], 0), "cm")
