"""One source against a table of power density limits."""

import math

import pytest
from pytest import approx

from tests.engine.tables import DENSITY_METHODS, METHODS, SPHERE, assessed, db, row_of, table
from tests.support import density, evaluation_of


def test_every_figure_of_a_row():
    row = row_of(table(mhz="900-930", dbm=30, dbi=5, loss=2, duty=50, cm=40))
    source, average = row.source, 10**3.3 / 2
    mw_cm2 = average / (4 * math.pi * 40**2)
    margin = db(0.6 / mw_cm2)
    assert (source.power_mw, source.available_mw, source.average_power_dbm) == approx((1000, 500, db(500)))
    assert (source.gain_numeric, source.eirp_dbm, source.eirp_mw) == approx((10**0.5, 33, 10**3.3))
    assert (source.average_eirp_mw, source.average_erp_mw) == approx((average, average / 10**0.215))
    assert (row.frequency_mhz, row.limit_mw_cm2, row.power_density_mw_cm2) == approx((900, 0.6, mw_cm2))
    assert row.field_strength_v_m == approx(math.sqrt(30 * average / 1000) / 0.4)
    assert (row.ratio, row.margin_db, row.min_distance_cm) == approx((mw_cm2 / 0.6, margin, 40 / 10 ** (margin / 20)))
    assert (row.max_gain_dbi, row.max_power_dbm) == approx((5 + margin, 30 + margin))
    assert (row.verdict, row.reason) == ("pass", "")


def test_an_eirp_alone_gives_no_maximum_gain_or_power():
    row = row_of(table(eirp=30, mhz=2437))
    assert (row.max_gain_dbi, row.max_power_dbm) == (None, None)
    assert (row.source.power_mw, row.source.average_power_dbm, row.band_mhz) == (None, None, (2400, 2483.5))


@pytest.mark.parametrize("method", DENSITY_METHODS)
@pytest.mark.parametrize(("share", "verdict"), [(0.999999, "pass"), (1, "pass"), (1.000001, "fail")])
def test_equality_with_the_limit_complies(method, share, verdict):
    assert assessed(table(mhz=10_000, mw=SPHERE * share, dbi=0), method).verdict == verdict


@pytest.mark.parametrize("method", DENSITY_METHODS)
def test_ground_reflection_raises_the_density_by_2_56(method):
    row = row_of(table(mhz=10_000, dbm=30, dbi=0), method, ground_reflection=True)
    assert (row.ratio, row.min_distance_cm) == approx((2.56 * density(30), 1.6 * 20 * density(30) ** 0.5))


@pytest.mark.parametrize(
    ("method", "mhz", "cm", "dbm", "verdict", "reason"),
    [
        ("fcc-mpe", 2450, 19.9, 0, "evaluation-required", "1.1310(d)(2)"),
        ("fcc-mpe", 2450, 19.9, 40, "evaluation-required", "1.1310(d)(2)"),
        ("fcc-mpe", "5925-7125", 5, 0, "evaluation-required", "1.1310(d)(2)"),
        ("fcc-mpe", 6000.5, 5, 0, "pass", ""),
        ("fcc-mpe", 60_000, 5, 30, "fail", "above the limit"),
        ("fcc-mpe", "90000-110000", 20, 0, "evaluation-required", "outside 0.3–100000 MHz"),
        ("ised-mpe", 60_000, 19.9, 0, "evaluation-required", "under 20 cm"),
        ("eu-mpe", 60_000, 19.9, 0, "evaluation-required", "under 20 cm"),
        ("icnirp-2020", 60_000, 19.9, 0, "evaluation-required", "under 20 cm"),
    ],
)
def test_where_a_far_field_estimate_decides(method, mhz, cm, dbm, verdict, reason):
    row = row_of(table(mhz=mhz, cm=cm, dbm=dbm, dbi=0), method)
    assert row.verdict == verdict
    assert reason in row.reason


def test_a_row_without_a_limit_keeps_its_density_and_outranks_the_others():
    rows = {"mhz": 2450, "cm": 10, "dbm": 30}, {"mhz": 0.1, "cm": 20, "dbm": 10}
    assessment = assessed(table(*rows, dbi=0))
    row = assessment.worst_row
    assert (row.frequency_mhz, row.power_density_mw_cm2) == approx((0.1, density(10)))
    assert (row.ratio, row.margin_db, row.max_gain_dbi, assessment.min_distance_cm) == (None, None, None, None)
    assert assessment.worst_ratio == approx(density(30, 10))


def test_a_class_without_limits_is_named():
    row = row_of(table(dbm=0, dbi=0), "eu-mpe", exposure="occupational")
    assert "no limit for occupational exposure" in row.reason


@pytest.mark.parametrize("method", [method for method in METHODS if method != "ised-sar-exemption"])
def test_other_units_give_the_same_result(method):
    first, *others = (
        row_of(f"Mode,Frequency,Power,Gain,Duty cycle,Distance\nx,{cells}\n", method)
        for cells in (
            "915 MHz,20 dBm,10 dBi,25 %,30.48 cm",
            "0.915 GHz,0.1 W,7.85 dBd,1/4,1 ft",
            "915000 kHz,-10 dBW,10 dBi,0.25,304.8 mm",
            "915 MHz,100 mW,10 dBi,25 %,12 inch",
        )
    )
    assert [(row.ratio, row.verdict) for row in others] == [(approx(first.ratio, rel=1e-9), first.verdict)] * 3


def test_the_exhibit_takes_the_worst_of_its_methods():
    evaluation = evaluation_of(table(mhz=2402, dbm=36, dbi=0), methods=["fcc-mpe", "ised-mpe", "fcc-mpe"])
    assert [(each.method, each.verdict) for each in evaluation.assessments] == [
        ("fcc-mpe", "pass"),
        ("ised-mpe", "fail"),
    ]
    ratio = density(36) / 0.53508
    assert evaluation.verdict == "fail"
    assert (evaluation.worst_ratio, evaluation.margin_db) == approx((ratio, -db(ratio)), rel=1e-4)


@pytest.mark.parametrize(("cm", "method"), [(20, "fcc-mpe"), (19.9, "fcc-exemption")])
def test_the_closest_row_chooses_the_default_method(cm, method):
    (assessment,) = evaluation_of(table({"cm": 30}, {"cm": cm}, dbm=0, dbi=0)).assessments
    assert assessment.method == method
