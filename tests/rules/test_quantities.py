"""Rule functions take quantities, in any unit and as arrays, and nothing else."""

from pkgutil import resolve_name

import numpy as np
import pytest
from pytest import approx

from mpe_report.units import UnitError, magnitude, quantity

# Each value twice: as the rules write it, and in another unit
POWER = (100, "mW"), (0.1, "W")
GAIN = (2, "isotropic"), (2, "isotropic")
DUTY = (0.25, ""), (25, "percent")
NEAR = (10, "mm"), (1, "cm")
FAR = (20, "cm"), (0.2, "m")
LOW = (1000, "MHz"), (1, "GHz")
HIGH = (4000, "MHz"), (4e9, "Hz")
DENSITY = (1, "mW/cm**2"), (10, "W/m**2")
FIELD = (3, "V/m"), (3000, "mV/m")

CASES = [
    ("oet_65:eirp", [POWER, GAIN], 200, "mW"),
    ("oet_65:erp", [POWER], 60.9537, "mW"),
    ("oet_65:time_averaged", [POWER, DUTY], 25, "mW"),
    ("oet_65:power_density", [POWER, FAR], 100 / 5026.55, "mW/cm**2"),
    ("oet_65:compliance_distance", [POWER, DENSITY], 2.82095, "cm"),
    ("oet_65:field_strength", [DENSITY], 61.3996, "V/m"),
    ("oet_65:radian_length", [LOW], 47.7135, "mm"),
    ("kdb_412172:eirp_from_field", [FIELD, FAR], 12, "mW"),
    ("fcc_1307:sar_based_exponent", [LOW], 1.531479, ""),  # log 34
    ("fcc_1307:sar_based_threshold", [LOW, NEAR], 2040 * 0.05**1.531479, "mW"),
    ("fcc_1307:lowest_sar_based_threshold", [LOW, HIGH, FAR], 2040, "mW"),
    ("fcc_1307:lowest_erp_threshold", [LOW, HIGH, FAR], 512, "mW"),
    ("fcc_1307:ERP_20CM.at", [HIGH], 3060, "mW"),
    ("rss_102:EXEMPTION_THRESHOLDS.lowest", [LOW, HIGH], 0.0131 * 1000**0.6834, "W"),
    ("kdb_447498:exclusion_value", [POWER, NEAR, HIGH], 20, ""),
    ("kdb_447498:rounded_exclusion_value", [POWER, NEAR, HIGH], 20, ""),
    ("kdb_447498:power_threshold", [HIGH, NEAR], 15, "mW"),
    ("kdb_447498:power_threshold", [((10, "MHz"), (1e4, "kHz")), NEAR], 237.171, "mW"),
    ("kdb_447498:estimated_sar", [POWER, NEAR, HIGH], 20 / 7.5, "W/kg"),
]
each_function = pytest.mark.parametrize(("name", "inputs", "expected", "unit"), CASES, ids=[case[0] for case in CASES])


def call(name, arguments):
    result = resolve_name(f"mpe_report.rules.{name}")(*arguments)
    return result[0] if isinstance(result, tuple) else result


@each_function
def test_any_unit_gives_the_same_result(name, inputs, expected, unit):
    for forms in zip(*inputs, strict=True):
        assert magnitude(call(name, [quantity(*form) for form in forms]), unit) == approx(expected, rel=1e-5)


@each_function
def test_an_array_is_taken_element_by_element(name, inputs, expected, unit):
    columns = [quantity([value, value * 0.9], own) for (value, own), _ in inputs]
    second = float(magnitude(call(name, [column[1] for column in columns]), unit))
    assert magnitude(call(name, columns), unit) == approx([expected, second], rel=1e-5)


@pytest.mark.parametrize(("name", "inputs"), [case[:2] for case in CASES], ids=[case[0] for case in CASES])
def test_a_bare_number_or_a_gain_for_a_power_is_refused(name, inputs):
    right = [quantity(*forms[0]) for forms in inputs]
    for at, forms in enumerate(inputs):
        for wrong in (1.0, np.ones(2), quantity(*(POWER if forms is GAIN else GAIN)[0])):
            with pytest.raises(UnitError):
                call(name, [*right[:at], wrong, *right[at + 1 :]])


def test_a_power_is_no_antenna_gain_and_a_gain_no_burst_power():
    with pytest.raises(UnitError):
        call("kdb_662911:directional_gain", [quantity([1, 2], "mW"), "correlated"])
    cap = call("fcc_power_caps:cap_for", [quantity(1900, "MHz")] * 2)
    with pytest.raises(UnitError):
        call("fcc_power_caps:gain_under_cap", [cap, quantity(2, "isotropic")])


def test_spatial_streams_take_the_highest_of_unequal_gains_and_one_stream_by_default():
    gain = call("kdb_662911:directional_gain", [quantity([1, 3], "isotropic"), "streams"])
    assert magnitude(gain, "isotropic") == approx(6)


def test_a_sixth_of_each_special_subframe_is_uplink():
    assert magnitude(call("frame_duty:lte_tdd_duty", [2]), "percent") == approx(20 + 20 / 6)
