"""KDB 447498 D01 v06, 4.3: SAR test exclusion. Decided by its formulas; its appendices are approximate."""

import numpy as np

from mpe_report.rules.scope import NO_IMPLANT, POWER_OF_A_COIL, Condition
from mpe_report.units import Floats, Quantity, exact, magnitude, quantity, round_half_up

NUMERIC_THRESHOLD_1G = 3.0
NUMERIC_THRESHOLD_10G = 7.5
LEAST_DISTANCE_MM = 5.0
STEP_A_UP_TO_MM = 50.0
STEP_C_BELOW_MM = 200.0
SPAN_MHZ = (100.0, 6000.0)  # of steps a) and b); step c) lies below
STEP_B_BREAK_MHZ = 1500.0
# 4.3.2 b), for 1-g and for 10-g extremity SAR: the divisor up to 50 mm, and the W/kg beyond
ESTIMATED_SAR = {False: (7.5, 0.4), True: (18.75, 1.0)}
CONDITIONS = (
    NO_IMPLANT,
    Condition(
        "SAR test exclusion is for portable devices, used under 20 cm from the body", not_for=("mobile", "fixed")
    ),
    POWER_OF_A_COIL,
)


def numeric_threshold(extremity: bool) -> float:
    return NUMERIC_THRESHOLD_10G if extremity else NUMERIC_THRESHOLD_1G


def _millimetres(distance: Quantity) -> Floats:
    return np.maximum(exact(distance, "mm"), LEAST_DISTANCE_MM)


def exclusion_value(power: Quantity, distance: Quantity, frequency: Quantity) -> Quantity:
    """4.3.1 a), with nothing rounded."""
    return quantity(magnitude(power, "mW") / _millimetres(distance) * np.sqrt(magnitude(frequency, "GHz")), "")


def rounded_inputs(power: Quantity, distance: Quantity) -> tuple[Quantity, Quantity]:
    """4.3.1 a): to the nearest mW and mm."""
    return quantity(round_half_up(magnitude(power, "mW")), "mW"), quantity(round_half_up(_millimetres(distance)), "mm")


def rounded_exclusion_value(power: Quantity, distance: Quantity, frequency: Quantity) -> Quantity:
    """4.3.1 a): from the rounded inputs, to one decimal."""
    return quantity(round_half_up(magnitude(exclusion_value(*rounded_inputs(power, distance), frequency), ""), 1), "")


def step(frequency: Quantity, distance: Quantity) -> Floats:
    """Which step of 4.3.1 applies, as an index into STEPS."""
    mhz, mm = exact(frequency, "MHz"), _millimetres(distance)
    near, below = mm <= STEP_A_UP_TO_MM, mhz < SPAN_MHZ[0]
    outside = (mhz > SPAN_MHZ[1]) | (below & (mm >= STEP_C_BELOW_MM))
    return np.select([outside, below & near, below, near, mhz <= STEP_B_BREAK_MHZ], [0, 5, 4, 1, 2], 3)


STEPS = (None, "a)", "b) 1)", "b) 2)", "c) 1)", "c) 2)")


def power_threshold(
    frequency: Quantity, distance: Quantity, extremity: bool = False, low_frequency_factor: bool = False
) -> Quantity:
    """The highest power that 4.3.1 excludes; NaN where no step applies.

    Step c) 2) can be read with or without the frequency factor of c) 1). The lower reading is the default.
    """
    mhz, mm = exact(frequency, "MHz"), _millimetres(distance)
    from_100 = np.maximum(mhz, SPAN_MHZ[0])
    per_mm = numeric_threshold(extremity) / np.sqrt(from_100 / 1000)
    at_50, beyond = per_mm * STEP_A_UP_TO_MM, mm - STEP_A_UP_TO_MM
    step_b1 = at_50 + beyond * from_100 / 150
    factor = 1 + np.log10(100 / mhz)
    step_c2 = at_50 / 2 * (factor if low_frequency_factor else 1)
    by_step = [mm * np.nan, per_mm * mm, step_b1, at_50 + beyond * 10, step_b1 * factor, step_c2]
    return quantity(np.choose(step(frequency, distance).astype(int), by_step), "mW")


def telling_frequencies(low: Quantity, high: Quantity, distance: Quantity, extremity: bool) -> list[Quantity]:
    """Every frequency in a range at which the threshold can be lowest."""
    beyond = np.maximum(_millimetres(distance) - STEP_A_UP_TO_MM, 1e-9)
    # In b) 1) one term falls with frequency and the other rises, so the least can lie inside the range.
    falling = numeric_threshold(extremity) * STEP_A_UP_TO_MM * np.sqrt(1000)
    turning = (falling / (2 * beyond / 150)) ** (2 / 3)
    start, stop = exact(low, "MHz"), exact(high, "MHz")
    just_under_100 = SPAN_MHZ[0] - 1e-6
    return [quantity(np.clip(mhz, start, stop), "MHz") for mhz in (start, stop, just_under_100, turning)]


def estimated_sar(power: Quantity, distance: Quantity, frequency: Quantity, extremity: bool = False) -> Quantity:
    """4.3.2 b), which is not confirmed against the KDB: opt-in only."""
    divisor, distant = ESTIMATED_SAR[extremity]
    near = magnitude(exclusion_value(power, distance, frequency), "") / divisor
    return quantity(np.where(_millimetres(distance) <= STEP_A_UP_TO_MM, near, distant), "W/kg")
