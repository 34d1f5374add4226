import numpy as np
import pytest
from pytest import approx

from mpe_report import units
from mpe_report.units import UnitError, magnitude, quantity


@pytest.mark.parametrize(
    ("unit", "to", "factor"),
    [
        ("W", "mW", 1000),
        ("kW", "uW", 1e9),
        ("GHz", "MHz", 1000),
        ("kHz", "Hz", 1000),
        ("inch", "mm", 25.4),
        ("ft", "cm", 30.48),
        ("mW/cm**2", "W/m**2", 10),
        ("mW/g", "W/kg", 1),
        ("percent", "", 0.01),
        ("V**2/ohm", "W", 1),
    ],
)
def test_units_convert(unit, to, factor):
    assert units.factor(unit, to) == approx(factor)


def test_decibels_convert_both_ways():
    assert magnitude(units.from_dbm([-30, 0, 30]), "mW") == approx([0.001, 1, 1000])
    assert magnitude(units.from_dbi([0, 20]), "isotropic") == approx([1, 100])
    assert magnitude(units.from_dbuv_m(120), "V/m") == approx(1)
    assert units.to_dbi(quantity(4, "isotropic")) == approx(6.0206)
    assert (units.decibels(100), units.linear(-10)) == approx((20, 0.1))


@pytest.mark.parametrize(
    ("value", "unit", "words"),
    [
        (3.0, "mW", "in mW, got the bare value 3.0"),
        (np.array([0.5]), "", "in percent, got the bare value"),
        (quantity(2, "isotropic"), "mW", "in mW, got one in isotropic"),
        (quantity(2, "isotropic"), "", "in percent, got one in isotropic"),
        (quantity(2, ""), "isotropic", "in isotropic"),
    ],
)
def test_a_bare_number_or_another_kind_is_refused(value, unit, words):
    with pytest.raises(UnitError, match=words):
        units.require(value, unit)


def test_residue_does_not_move_a_value_across_an_edge():
    assert units.exact(quantity(0.1 + 0.2, "GHz"), "MHz") == 300
    assert units.exact(quantity(300.000001, "MHz"), "MHz") > 300


@pytest.mark.parametrize(
    ("ratio", "complies"), [(1, True), ((0.1 + 0.2) / 0.3, True), (1 + 1e-8, False), (np.nan, False)]
)
def test_equality_complies(ratio, complies):
    assert units.complies(ratio) == units.each_complies(np.array([ratio]))[0] == complies


@pytest.mark.parametrize(
    ("value", "decimals", "rounded"), [(0.5, 0, 1), (2.5, 0, 3), (2.4999, 0, 2), (3.05, 1, 3.1), (1.005, 2, 1.01)]
)
def test_halves_round_up(value, decimals, rounded):
    assert units.round_half_up(np.asarray(value), decimals) == rounded
