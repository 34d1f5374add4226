"""KDB 447498 D01 v06, beyond the single values in the validation vectors."""

import math

import pytest
from pytest import approx

from tests.engine.tables import assessed, existing, row_of, table
from tests.support import problems_of

KDB, REQUIRED = "fcc-sar-exclusion", "evaluation-required"
P50_AT_100 = 150 / math.sqrt(0.1)


@pytest.mark.parametrize(
    ("mhz", "mm", "step", "threshold"),
    [
        (100, 50, "a)", P50_AT_100),
        (4000, 0, "a)", 7.5),
        (1500, 50.5, "b) 1)", 150 / 1.5**0.5 + 5),
        (1500.5, 60, "b) 2)", 150 / 1.5005**0.5 + 100),
        (10, 199.5, "c) 1)", (P50_AT_100 + 149.5 * 100 / 150) * 2),
        (99.5, 50, "c) 2)", P50_AT_100 / 2),
        (6000.5, 5, None, None),
    ],
)
def test_the_step_that_applies(mhz, mm, step, threshold):
    row = row_of(table(mhz=mhz, cm=mm / 10, mw=10, duty=50, dbi=20), KDB)
    assert (row.step, row.threshold_mw, row.ratio) == (step, approx(threshold), approx(threshold and 5 / threshold))
    assert row.distance_mm == approx(max(mm, 5))
    assert (row.numeric_threshold, row.exclusion_value is None) == ((3, False) if step == "a)" else (None, True))


@pytest.mark.parametrize(
    ("mw", "mm", "rounded", "ratio", "verdict"),
    [
        (12.5, 10.4, (13, 10, 1.3), 12.5 / 10.4 / 3, "pass"),
        (30.4, 10, (30, 10, 3.0), 1, "pass"),
        (31.6, 10.5, (32, 11, 2.9), 2.9 / 3, "pass"),
        (31, 10.4, (31, 10, 3.1), 3.1 / 3, REQUIRED),
        (40.4, 10, (40, 10, 4.0), 4.04 / 3, REQUIRED),
    ],
)
def test_the_ratio_of_step_a_is_unrounded_unless_rounding_overturns_it(mw, mm, rounded, ratio, verdict):
    row = row_of(table(mhz=1000, mw=mw, cm=mm / 10), KDB)
    assert (row.rounded_mw, row.rounded_mm, row.exclusion_value) == rounded
    assert (row.ratio, row.verdict) == (approx(ratio), verdict)


@pytest.mark.parametrize(
    ("mhz", "mm", "mw", "worst", "verdict"),
    [
        ("2402-2480", 5, 1, 2480, "pass"),
        ("2402-2480", 5, 50, 2480, REQUIRED),
        ("700-900", 190, 1, 700, "pass"),
        ("90-110", 50, 1, 90, "pass"),
        ("90-110", 5, 1, 110, "pass"),
        ("90-110", 26, 238, 90, REQUIRED),  # 3.04 at 110 MHz rounds to 3.0, but under 100 MHz 237 mW is the most
        ("5925-6425", 5, 100, 6425, REQUIRED),
        ("90-110", 200, 1, 90, REQUIRED),
    ],
)
def test_the_worst_frequency_of_a_range(mhz, mm, mw, worst, verdict):
    row = row_of(table(mhz=mhz, cm=mm / 10, mw=mw), KDB)
    assert (row.frequency_mhz, row.verdict) == (worst, verdict)


@pytest.mark.parametrize(("extremity", "numeric"), [(False, 3), (True, 7.5)])
@pytest.mark.parametrize("mm", [80, 120])
def test_step_b_can_be_worst_inside_a_range(extremity, numeric, mm):
    tenths = range(1000, 15_000)
    lowest, mhz = min((numeric * 50 / (f / 10_000) ** 0.5 + (mm - 50) * f / 1500, f / 10) for f in tenths)
    row = row_of(table(mhz="100-1500", cm=mm / 10, mw=1), KDB, extremity=extremity)
    assert (row.threshold_mw, row.frequency_mhz) == (approx(lowest), approx(mhz, abs=0.1))


def test_step_c_can_be_worst_just_under_100_mhz():
    row = row_of(table(mhz="50-110", cm=5, mw=1), KDB, low_frequency_factor=True)
    assert (row.step, row.threshold_mw, row.frequency_mhz) == ("c) 2)", approx(P50_AT_100 / 2), approx(100))


def together(*rows, **settings):
    text = table(*rows, {"radio": "B", "mw": 15}, mhz=1000, cm=1)
    (group,) = assessed(text, KDB, **settings).groups
    return group.sum_of_ratios, group.verdict


@pytest.mark.parametrize(
    ("rows", "settings", "total"),
    [
        ([{"mw": 30}, {"mw": 3}], {}, (0.4 + 0.2) / 1.6),
        ([{"mw": 30}], {"extremity": True}, (3 + 1.5) / 18.75 / 4),
        ([{"mw": 1, "cm": 6}], {}, (0.4 + 0.2) / 1.6),
        ([{"mw": 1, "mhz": 100}], {}, (0.1**1.5 / 7.5 + 0.2) / 1.6),
        ([{"mw": 30}], {"evaluated": existing(A=0.1)}, 0.1 + 0.2 / 1.6),
        ([{"mw": 31}, {"mw": 3}], {}, None),
        ([{"mw": 1, "mhz": "99-200"}], {}, None),
    ],
)
def test_estimated_sar_is_summed_for_excluded_sources(rows, settings, total):
    assert together(*rows, estimated_sar=True, **settings) == (approx(total), "pass" if total else REQUIRED)


@pytest.mark.parametrize(("ratio", "verdict"), [(0.875, "pass"), (0.876, REQUIRED)])
def test_a_sar_sum_at_the_limit_complies(ratio, verdict):
    assert together(estimated_sar=True, evaluated=existing(C=ratio))[1] == verdict


@pytest.mark.parametrize(
    ("evaluated", "result"),
    [({}, (None, REQUIRED)), ({"A": 0.2}, (None, REQUIRED)), ({"A": 0.2, "B": 0.3}, (0.5, "pass"))],
)
def test_without_the_estimate_every_radio_of_a_sum_needs_a_measured_sar(evaluated, result):
    assert together({"mw": 1}, evaluated=existing(**evaluated)) == (approx(result[0]), result[1])


def test_no_sar_is_estimated_unasked():
    assert row_of(table(mw=1, cm=1), KDB).estimated_sar_w_kg is None


def test_the_two_fcc_methods_for_portable_devices_do_not_mix():
    (problem,) = problems_of(table(mw=1, dbi=0, cm=1), methods=["fcc-exemption", KDB, "ised-exemption"])
    assert "cannot stand in one exhibit" in problem.message
