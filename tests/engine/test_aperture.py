"""OET Bulletin 65's regions, for a dish of 1 m at 15 GHz: λ = 2 cm, near field to 12.5 m, far field from 30 m."""

import math

import pytest
from pytest import approx

from tests.engine.tables import assessed, db, found, row_of, table
from tests.support import density, problems_of

AREA = math.pi * 50**2
GAIN = db(0.6 * (math.pi * 100 / 2) ** 2)  # an efficiency of 0.6
DISH = {"method": "fcc-aperture", "diameter": "1 m"}


def dish(*rows, **cells):
    return table(*rows, **{"mhz": 15_000, "mw": 5000, "dbi": GAIN} | cells)


def test_each_region_is_judged_for_both_classes():
    found = row_of(dish(mw=20_000, duty=50, loss=db(2)), **DISH).dish
    near = 0.6 * 4 * 5000 / AREA
    assert (found.efficiency, found.near_field_end_cm, found.far_field_start_cm) == approx((0.6, 1250, 3000))
    assert [each.power_density_mw_cm2 for each in found.regions] == approx(
        [4 * 5000 / AREA, near, near, density(db(5000) + GAIN, 3000), 5000 / AREA]
    )
    assert [each.verdicts["general"] for each in found.regions] == ["fail", "fail", "fail", "pass", "pass"]
    assert {each.verdicts["occupational"] for each in found.regions} == {"pass"}
    assert found.min_distances_cm == approx({"general": 1250 * near, "occupational": 0})


def test_the_density_never_rises_with_distance_nor_exceeds_the_far_field_formula():
    text = dish(*({"cm": cm} for cm in range(50, 4000, 25)))
    own, far = ([row.ratio for row in assessed(text, **each).rows] for each in (DISH, {}))
    assert own == sorted(own, reverse=True)
    assert all(one <= other * (1 + 1e-9) for one, other in zip(own, far, strict=True))


@pytest.mark.parametrize("mw", [5000, 7700, 7800, 50_000])  # the limit is met in the transition, at its end, and beyond
def test_the_minimum_distance_is_the_least_that_passes(mw):
    cm = row_of(dish(mw=mw), **DISH).min_distance_cm
    rows = assessed(dish({"cm": f"{cm:.9f}"}, {"cm": cm - 1}, mw=mw), **DISH).rows
    assert [row.verdict for row in rows] == ["pass", "fail"]


def test_a_gain_that_is_not_the_dishs_takes_the_far_field_formula():
    text = dish({}, {"radio": "B", "mhz": 2450, "mw": 10_000, "dbi": 2})
    small = assessed(text, **DISH).rows[1]
    assert (small.dish, small.ratio) == (None, approx(density(42)))
    assert [each.row for each in found(text, "implausible", methods=["fcc-aperture"], diameter="1 m")] == [1]


def test_it_needs_a_diameter():
    assert "diameter" in problems_of(dish(), methods=["fcc-aperture"])[0].message
