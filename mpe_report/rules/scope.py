"""The conditions under which a rule may clear a source. Each rule lists its own beside its limits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from mpe_report.model.terms import Category, Exposure, Span

ANY_MHZ = (0.0, math.inf)


@dataclass(frozen=True, slots=True)
class Use:
    """How one source is used: all that a condition may ask about."""

    frequency_mhz: Span
    distance_cm: float
    exposure: Exposure
    category: Category
    conducted_known: bool  # its power was stated, not inferred from what it radiates


@dataclass(frozen=True)
class Condition:
    """What must hold of every source that reaches into `binds_mhz`. `otherwise` is printed where it does not."""

    otherwise: str
    binds_mhz: Span = ANY_MHZ
    within_mhz: Span = ANY_MHZ
    within_cm: Span = (0.0, math.inf)
    exposure: Exposure | None = None
    not_for: tuple[Category, ...] = ()
    conducted_known: bool = False

    def holds(self, use: Use) -> bool:
        low, high = use.frequency_mhz
        if high < self.binds_mhz[0] or low > self.binds_mhz[1]:
            return True
        return (
            self.within_mhz[0] <= low
            and high <= self.within_mhz[1]
            and self.within_cm[0] <= use.distance_cm <= self.within_cm[1]
            and self.exposure in (None, use.exposure)
            and use.category not in self.not_for
            and (use.conducted_known or not self.conducted_known)
        )


def unmet(conditions: Iterable[Condition], use: Use) -> str:
    """Why the rule does not apply; empty where it does."""
    return next((each.otherwise for each in conditions if not each.holds(use)), "")


def from_cm(distance: float) -> Span:
    return distance, math.inf


# A coil or loop radiates a tiny share of its power, so its field at 3 m bounds neither that power nor the field nearby.
POWER_OF_A_COIL = Condition(
    "up to 30 MHz the radiated field does not show the power in the coil or antenna, which must be declared",
    binds_mhz=(0, 30),
    conducted_known=True,
)
NO_IMPLANT = Condition("the method does not cover a medical implant", not_for=("implant",))
