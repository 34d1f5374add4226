"""47 CFR 1.1307(b)(3): exemption from routine evaluation."""

import numpy as np

from mpe_report.rules.oet_65 import radian_length
from mpe_report.rules.scope import POWER_OF_A_COIL, Condition
from mpe_report.rules.table import Law, Segment, Table
from mpe_report.units import Quantity, exact, magnitude, quantity

# (i)(A). The rule names no frequency range, so the route is kept to that of the limits in 1.1310.
ONE_MILLIWATT = quantity(1, "mW")
ONE_MILLIWATT_CONDITIONS = (
    Condition("the frequency lies outside every exemption", within_mhz=(0.1, 100_000)),
    POWER_OF_A_COIL,
)
# (ii)(A)
ONE_MILLIWATT_SPACING_CM = 2.0

# (i)(B): ERP at 20 cm; the rule writes the first row as 2040·f with f in GHz.
ERP_20CM = Table("mW", (Segment(300, 1500, Law("2.04", 1)), Segment(1500, 6000, Law("3060"))))
SAR_BASED_SPAN_CM = (0.5, 40.0)
# Attributed to KDB 447498 D04 but not confirmed there, and not in the rule: opt-in only.
EXTREMITY_FACTOR = 2.5

# (i)(C), Table 1: the threshold ERP for each square metre of R²
ERP_THRESHOLDS = Table(
    "W/m**2",
    (
        Segment(0.3, 1.34, Law("1920")),
        Segment(1.34, 30, Law("3450", -2)),
        Segment(30, 300, Law("3.83")),
        Segment(300, 1500, Law("0.0128", 1)),
        Segment(1500, 100_000, Law("19.2")),
    ),
)
# Of (i)(B) and (i)(C), beside the frequencies and distances outside which their thresholds are NaN
THRESHOLD_CONDITIONS = (Condition("a medical implant is exempt only up to 1 mW", not_for=("implant",)),)


def sar_based_exponent(frequency: Quantity) -> Quantity:
    """The x of (i)(B)."""
    reference = magnitude(ERP_20CM.at(frequency), "mW")
    return quantity(-np.log10(60 / (reference * np.sqrt(magnitude(frequency, "GHz")))), "")


def sar_based_threshold(frequency: Quantity, distance: Quantity) -> Quantity:
    """Pth of (i)(B); NaN outside 0.3–6 GHz and 0.5–40 cm."""
    cm = exact(distance, "cm")
    scale = (np.minimum(cm, 20) / 20) ** magnitude(sar_based_exponent(frequency), "")
    inside = (cm >= SAR_BASED_SPAN_CM[0]) & (cm <= SAR_BASED_SPAN_CM[1])
    return quantity(np.where(inside, magnitude(ERP_20CM.at(frequency), "mW") * scale, np.nan), "mW")


def lowest_sar_based_threshold(low: Quantity, high: Quantity, distance: Quantity) -> tuple[Quantity, Quantity]:
    """The lowest Pth in a frequency range, and where it falls.

    Pth is a power of f on each side of 1.5 GHz and never rises above it, so one of the edges is the worst.
    """
    at_low = magnitude(sar_based_threshold(low, distance), "mW")
    at_high = magnitude(sar_based_threshold(high, distance), "mW")
    where = np.where(at_high < at_low, magnitude(high, "MHz"), magnitude(low, "MHz"))
    return quantity(np.minimum(at_low, at_high), "mW"), quantity(where, "MHz")


def lowest_erp_threshold(low: Quantity, high: Quantity, distance: Quantity) -> tuple[Quantity, Quantity]:
    """The lowest threshold of (i)(C) in a frequency range, and where it falls; NaN closer than λ/2π."""
    per_area, where = ERP_THRESHOLDS.lowest(low, high)
    far_enough = exact(distance, "m") >= exact(radian_length(low), "m")
    return quantity(np.where(far_enough, magnitude(per_area * distance**2, "mW"), np.nan), "mW"), where
