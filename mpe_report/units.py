"""The Pint registry, and decibel conversion at its edge.

Pint's own logarithmic units are left out: it multiplies powers when dBm is added to dBm, and reads dBi as a current.
"""

import math
from functools import cache
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt
import pint

Quantity: TypeAlias = "pint.Quantity[Any]"
Floats: TypeAlias = npt.NDArray[np.float64]
Flags: TypeAlias = npt.NDArray[np.bool_]

DIPOLE_DBI = 2.15
RESIDUE = 1e-9  # relative: far above floating-point error, far below any printed digit

# A short list starts in milliseconds. Gain has a dimension of its own so that it passes for nothing else.
_DEFINITIONS = """
micro- = 1e-6 = u-
milli- = 1e-3 = m-
centi- = 1e-2 = c-
kilo- = 1e3 = k-
mega- = 1e6 = M-
giga- = 1e9 = G-
meter = [length] = m
hertz = [frequency] = Hz
watt = [power] = W
volt = [potential] = V
gram = [mass] = g
isotropic = [gain]
ohm = volt ** 2 / watt
inch = 0.0254 * meter
foot = 12 * inch = ft
percent = 0.01
"""
_REGISTRY: Any = pint.UnitRegistry(_DEFINITIONS.strip().splitlines())


class UnitError(TypeError):
    """A bare number, or a quantity of the wrong kind, was passed where a quantity is needed."""


def quantity(value: npt.ArrayLike, unit: str) -> Quantity:
    """A number or an array with its unit. The unit of numeric gain is `isotropic`."""
    made: Quantity = _REGISTRY.Quantity(np.asarray(value, dtype=float)[()], _unit(unit))
    return made


def require(value: Quantity, unit: str) -> Quantity:
    """The quantity in the given unit; anything else is refused."""
    if not isinstance(value, _REGISTRY.Quantity):
        raise UnitError(f"Expected a quantity in {unit or 'percent'}, got the bare value {value!r}.")
    try:
        converted: Quantity = value.to(_unit(unit))
    except pint.DimensionalityError:
        raise UnitError(f"Expected a quantity in {unit or 'percent'}, got one in {value.units}.") from None
    return converted


def magnitude(value: Quantity, unit: str) -> Floats:
    return np.asarray(require(value, unit).magnitude, dtype=float)


def exact(value: Quantity, unit: str) -> Floats:
    """The magnitude without conversion residue, which could move a value across the edge of a range."""
    return np.round(magnitude(value, unit), 9)


@cache
def factor(unit: str, to: str) -> float:
    return float(magnitude(quantity(1, unit), to))


@cache
def _unit(name: str) -> Any:
    return _REGISTRY.Unit(name)


def from_dbm(dbm: npt.ArrayLike) -> Quantity:
    """The power of a level in dBm."""
    return quantity(10 ** (np.asarray(dbm, dtype=float) / 10), "mW")


def from_dbi(dbi: npt.ArrayLike) -> Quantity:
    """The numeric gain of a gain in dBi."""
    return quantity(10 ** (np.asarray(dbi, dtype=float) / 10), "isotropic")


def from_dbuv_m(level: npt.ArrayLike) -> Quantity:
    return quantity(10 ** (np.asarray(level, dtype=float) / 20), "uV/m")


def to_dbi(gain: Quantity) -> Floats:
    return 10 * np.log10(magnitude(gain, "isotropic"))


def decibels(ratio: float) -> float:
    return 10 * math.log10(ratio)


def linear(db: float) -> float:
    return math.pow(10, db / 10)


def complies(ratio: float) -> bool:
    """Equality with a limit complies, whatever the floating-point residue."""
    return ratio <= 1 + RESIDUE


def each_complies(ratios: Floats) -> Flags:
    return ratios <= 1 + RESIDUE


def round_half_up(value: Floats, decimals: int = 0) -> Floats:
    scale = 10.0**decimals
    return np.floor(value * scale * (1 + RESIDUE) + 0.5) / scale
