"""47 CFR 1.1307(b)(3), and Canada's exemption by e.i.r.p."""

import math

import pytest
from pytest import approx

from tests.engine.tables import DIPOLE, assessed, existing, row_of, table
from tests.support import problems_of

FCC, ISED, REQUIRED = "fcc-exemption", "ised-exemption", "evaluation-required"


def pth(ghz, cm):
    at_20 = 2040 * ghz if ghz < 1.5 else 3060
    return at_20 * (cm / 20) ** -math.log10(60 / (at_20 * math.sqrt(ghz)))


@pytest.mark.parametrize(
    ("cells", "route", "compared", "threshold", "mhz"),
    [
        ({"mw": 0.5, "dbi": 20, "cm": 0.5, "mhz": "2402-2480"}, "1-mw", 0.5, 1, 2402),
        ({"mw": 2, "duty": 50, "cm": 0.5}, "1-mw", 1, 1, 2450),
        ({"mw": 0.5, "dbi": 0, "cm": 0.5}, "sar-based", 0.5, pth(2.45, 0.5), 2450),
        ({"mw": 2, "dbi": -3, "cm": 0.2, "mhz": "2402-2480"}, "sar-based", 2, pth(2.48, 0.5), 2480),
        ({"mw": 20, "dbi": 10, "duty": 25, "cm": 5}, "sar-based", 50 / DIPOLE, pth(2.45, 5), 2450),
        ({"mw": 2, "dbi": 0, "cm": 4, "mhz": "902-928"}, "sar-based", 2, pth(0.928, 4), 928),
        ({"mw": 2, "dbi": 0, "cm": 5, "mhz": "902-928"}, "sar-based", 2, pth(0.902, 5), 902),
        ({"mw": 2, "dbi": 0, "cm": 20, "mhz": "2402-2480"}, "sar-based", 2, 3060, 2402),
        ({"mw": 100, "dbi": -10, "cm": 20}, "mpe-based", 10 / DIPOLE, 768, 2450),
        ({"mw": 100, "dbi": 0, "cm": 50, "mhz": "902-928"}, "mpe-based", 100 / DIPOLE, 12.8 * 0.25 * 902, 902),
        ({"mw": 100, "dbi": 0, "cm": 10, "mhz": "5925-7125"}, "mpe-based", 100 / DIPOLE, 192, 5925),
    ],
)
def test_the_route_with_the_lowest_ratio_is_named(cells, route, compared, threshold, mhz):
    row = row_of(table(cells), FCC)
    assert (row.route.name, row.frequency_mhz, row.verdict) == (route, mhz, "pass")
    assert (row.route.compared_mw, row.route.threshold_mw) == approx((compared, threshold))
    assert row.ratio == approx(compared / threshold)


def test_the_figures_behind_the_thresholds_are_kept_for_the_exhibit():
    row = row_of(table(mhz="900-1000", mw=2, dbi=0, cm=0), FCC)
    assert (row.threshold_distance_cm, row.erp_20cm_mw, row.exponent) == approx((0.5, 2040, math.log10(34)))
    assert row.radian_length_cm == approx(4771.35 / 900, rel=1e-5)


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"mhz": "13-14", "mw": 1.1, "cm": 20}, "outside every exemption"),
        ({"mhz": "230-250", "mw": 2, "cm": 20}, "outside every exemption"),  # λ/2π at the low edge is 20.7 cm
        ({"mhz": "5925-7125", "mw": 2, "cm": 0.7}, "outside every exemption"),
        ({"mhz": "0.099-0.2", "mw": 0.1, "cm": 1}, "outside every exemption"),
        ({"mhz": "90000-100001", "mw": 0.1, "cm": 1}, "outside every exemption"),
        ({"mhz": "2450-2450", "mw": 3, "cm": 0.5}, "above the exemption threshold"),
    ],
)
def test_a_missed_exemption_calls_for_evaluation(cells, reason):
    row = row_of(table(cells, dbi=0), FCC)
    assert (row.verdict, row.frequency_mhz) == (REQUIRED, float(cells["mhz"].partition("-")[0]))
    assert reason in row.reason


@pytest.mark.parametrize("mhz", [0.1, 100_000])
def test_one_milliwatt_needs_no_gain_up_to_the_ends_of_its_range(mhz):
    assert row_of(table(mhz=mhz, mw=1, cm=1), FCC).verdict == "pass"
    assert "no antenna gain" in problems_of(table(mhz=mhz, mw=1.001, cm=1), methods=[FCC])[0].message


def test_another_method_still_needs_the_gain():
    assert "no antenna gain" in problems_of(table(mw=1), methods=[FCC, "fcc-mpe"])[0].message


def test_the_extremity_factor_raises_only_the_sar_based_threshold():
    routes = row_of(table(mw=2, dbi=0, cm=20), FCC, extremity=True).routes
    assert [route.threshold_mw for route in routes] == approx([1, 2.5 * 3060, 768])


@pytest.mark.parametrize(("mw", "verdict"), [(1529, "pass"), (1530, "pass"), (1531, REQUIRED)])
def test_routes_are_summed_by_ii_b(mw, verdict):
    rows = {"mw": mw, "cm": 30}, {"mw": 10, "cm": 30}, {"radio": "B", "mw": 4800, "cm": 100}
    assessment = assessed(table(*rows, dbi=2.15), FCC, evaluated=existing(C=0.25))
    (group,) = assessment.groups
    assert [term.route and term.route.name for term in group.terms] == ["sar-based", "mpe-based", None]
    assert (group.sum_of_ratios, group.basis) == (approx(mw / 3060 + 0.25 + 0.25), "sum")
    assert (group.verdict, assessment.verdict, assessment.min_distance_cm) == (verdict, verdict, None)


def test_the_one_milliwatt_route_is_no_term_of_ii_b():
    assessment = assessed(table({"mw": 0.2, "dbi": 12.15}, {"radio": "B", "mw": 1.5, "dbi": 0}, cm=0.5), FCC)
    assert [row.route.name for row in assessment.rows] == ["1-mw", "sar-based"]
    assert (assessment.groups[0].sum_of_ratios, assessment.verdict) == (approx(3.5 / pth(2.45, 0.5)), REQUIRED)


@pytest.mark.parametrize(
    ("powers", "spacing", "verdict", "basis", "total"),
    [
        ((0.3, 0.699), None, "pass", "total-under-1-mw", 0.999),
        ((0.3, 0.7), None, REQUIRED, "sum", None),
        ((1, 1), "19.9 mm", REQUIRED, "sum", None),
        ((1, 1), "20 mm", "pass", "each-1-mw", None),
        ((1, 1.001), "5 cm", REQUIRED, "sum", None),
    ],
)
def test_sources_within_one_milliwatt_by_ii_a(powers, spacing, verdict, basis, total):
    rows = {"mw": 0.01}, {"mw": powers[0]}, {"radio": "B", "mw": powers[1]}
    settings = {"antenna_spacing": spacing} if spacing else {}
    (group,) = assessed(table(*rows, mhz=13.56, dbi=0, cm=1), FCC, **settings).groups
    assert (group.verdict, group.basis, group.sum_of_ratios) == (verdict, basis, approx(total))


def test_ii_a_is_tried_only_where_ii_b_does_not_hold():
    (group,) = assessed(table({}, {"radio": "B"}, mw=0.1, dbi=0, cm=0.5), FCC).groups
    assert (group.basis, group.sum_of_ratios) == ("sum", approx(0.2 / pth(2.45, 0.5)))


@pytest.mark.parametrize(("rows", "evaluated"), [([{}], {"B": 0.1}), ([{}, {"radio": "B", "mhz": 0.05}], {})])
def test_ii_a_needs_every_source_to_have_the_one_milliwatt_route(rows, evaluated):
    text = table(*rows, mhz=13.56, mw=0.1, cm=1)
    assert assessed(text, FCC, evaluated=existing(**evaluated), antenna_spacing="5 cm").groups[0].verdict == REQUIRED


def test_ii_a_adds_milliwatts_not_evaluated_ratios():
    text = table({}, {"radio": "B"}, mhz=13.56, mw=0.3, cm=1)
    (group,) = assessed(text, FCC, evaluated=existing(A=0.9)).groups
    assert (group.basis, group.sum_of_ratios) == ("total-under-1-mw", approx(0.6))


@pytest.mark.parametrize(("ratio", "verdict"), [(0.5, "pass"), (1.5, "fail")])
def test_an_existing_evaluation_stands_for_the_rows_of_its_radio(ratio, verdict):
    text = table({"mw": 100, "mhz": "2402-2480"}, {"radio": "B", "mw": 1}, dbi=0, cm=0.5)
    assessment = assessed(text, FCC, evaluated=existing(a=ratio) + existing(A=0.1))
    row = assessment.rows[0]
    assert (row.route.name, row.frequency_mhz, row.ratio, row.verdict) == ("evaluated", 2402, approx(ratio), verdict)
    assert assessment.groups[0].sum_of_ratios == approx(ratio + 1 / pth(2.45, 0.5))


@pytest.mark.parametrize(("mw", "verdict"), [(2500, "pass"), (2501, REQUIRED)])
def test_canada_sums_averaged_eirp_over_each_threshold(mw, verdict):
    rows = {"mhz": "40-100", "mw": 60, "dbi": 10, "duty": 50}, {"radio": "B", "mhz": 7000, "mw": mw, "dbi": 0}
    assessment = assessed(table(*rows, cm=100), ISED)
    assert [row.frequency_mhz for row in assessment.rows] == [48, 7000]
    assert (assessment.groups[0].sum_of_ratios, assessment.verdict) == (approx(0.5 + mw / 5000), verdict)


@pytest.mark.parametrize(
    ("cells", "reason", "ratio"),
    [
        ({"mhz": "100-200", "cm": 19.9}, "under 20 cm", None),
        ({"mhz": "9.9-12"}, "nerve stimulation", 0.1),
        ({"mhz": "9.9-12", "mw": 2000}, "above the exemption threshold", 2),
        ({"mhz": "0.002-1"}, "outside the scope", None),
    ],
)
def test_where_canadas_exemption_does_not_hold(cells, reason, ratio):
    row = row_of(table(cells, mw=100, dbi=0), ISED)
    assert (row.verdict, row.ratio, row.frequency_mhz) == (REQUIRED, approx(ratio), float(cells["mhz"].split("-")[0]))
    assert reason in row.reason
