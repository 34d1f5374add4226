"""The limit tables are printed as well as applied, so every cell counts, not only those that move a result."""

import numpy as np
import pytest
from pytest import approx

from mpe_report.rules import fcc_1307, methods, rss_102
from mpe_report.units import magnitude, quantity

EDGES = {
    "fcc-mpe general": [0.3, 1.34, 30, 300, 1500, 100_000],
    "fcc-mpe occupational": [0.3, 3, 30, 300, 1500, 100_000],
    "ised-mpe general": [10, 20, 48, 300, 6000, 15_000, 150_000, 300_000],
    "ised-mpe occupational": [10, 20, 48, 100, 6000, 15_000, 150_000, 300_000],
    "eu-mpe general": [10, 400, 2000, 10_000, 300_000],
    "icnirp-2020 general": [30, 400, 2000, 300_000],
    "icnirp-2020 occupational": [30, 400, 2000, 300_000],
    "erp-20cm": [300, 1500, 6000],
    "erp": [0.3, 1.34, 30, 300, 1500, 100_000],
    "eirp": [0.003, 20, 48, 300, 6000, 300_000],
}


def table_of(name):
    method, _, exposure = name.partition(" ")
    others = {"erp-20cm": fcc_1307.ERP_20CM, "erp": fcc_1307.ERP_THRESHOLDS, "eirp": rss_102.EXEMPTION_THRESHOLDS}
    return others.get(name) or methods.DENSITY_LIMITS[method].tables[exposure]


def mhz(value):
    return quantity(value, "MHz")


@pytest.mark.parametrize("name", EDGES)
def test_rows_meet_at_the_edges_that_the_rule_gives(name):
    segments = table_of(name).segments
    assert [each.low_mhz for each in segments] == EDGES[name][:-1]
    assert [each.high_mhz for each in segments] == EDGES[name][1:]


@pytest.mark.parametrize(
    ("name", "minutes"),
    [
        ("fcc-mpe general", lambda f: 30),
        ("fcc-mpe occupational", lambda f: 6),
        ("ised-mpe general", lambda f: 6 if f < 15_000 else 616_000 / f**1.2),
        ("ised-mpe occupational", lambda f: 6 if f < 15_000 else 616_000 / f**1.2),
        ("eu-mpe general", lambda f: 6 if f < 10_000 else 68 / (f / 1000) ** 1.05),
        ("icnirp-2020 general", lambda f: 30),
        ("icnirp-2020 occupational", lambda f: 30),
    ],
)
def test_averaging_times(name, minutes):
    for segment in table_of(name).segments:
        middle = (segment.low_mhz + segment.high_mhz) / 2
        assert segment.minutes.at(middle) == approx(minutes(middle), rel=1e-6)


@pytest.mark.parametrize("name", ["fcc-mpe general", "fcc-mpe occupational"])
def test_the_fcc_marks_its_rows_up_to_30_mhz_as_plane_wave_equivalents(name):
    assert [each.plane_wave_equivalent for each in table_of(name).segments] == [True, True, False, False, False]


@pytest.mark.parametrize(
    ("name", "low", "high", "lowest", "where"),
    [
        ("fcc-mpe general", 902, 928, 902 / 1500, 902),
        ("fcc-mpe general", 2, 10, 1.8, 10),
        ("fcc-mpe general", 10, 900, 0.2, 30),
        ("fcc-mpe general", 2402, 2480, 1, 2402),
        ("ised-mpe general", 25, 36, 8.944 / 6, 36),
        ("eirp", 40, 400, 0.6, 48),
        ("eirp", 40, 48, 0.6, 48),
        ("erp", 20, 400, 3.83, 30),
    ],
)
def test_a_range_is_judged_at_its_worst_frequency(name, low, high, lowest, where):
    value, at = table_of(name).lowest(mhz(low), mhz(high))
    assert (value.magnitude, magnitude(at, "MHz")) == approx((lowest, where))


@pytest.mark.parametrize("name", EDGES)
def test_no_frequency_of_a_range_has_a_lower_value(name):
    table, edges = table_of(name), EDGES[name]
    ranges = np.sort(np.exp(np.random.default_rng(1).uniform(np.log(edges[0]), np.log(edges[-1]), (2, 60))), axis=0)
    sampled = table.at(mhz(np.geomspace(*ranges, 400))).magnitude.min(axis=0)
    lowest = table.lowest(*map(mhz, ranges))[0].magnitude
    assert (lowest <= sampled * (1 + 1e-6)).all()
    assert lowest == approx(sampled, rel=0.01)


@pytest.mark.parametrize("name", EDGES)
def test_a_range_that_leaves_the_table_has_no_value(name):
    first, *_, last = EDGES[name]
    lowest, _ = table_of(name).lowest(mhz([first * 0.999, first * 2]), mhz([first * 2, last * 1.001]))
    assert np.isnan(lowest.magnitude).all()


def test_the_sar_based_threshold_itself_starts_at_5_mm():
    thresholds = magnitude(fcc_1307.sar_based_threshold(mhz(2400), quantity([4.999, 5], "mm")), "mW")
    assert thresholds == approx([np.nan, 2.7895], abs=5e-5, nan_ok=True)


def test_the_mpe_based_threshold_starts_at_the_radian_length():
    metres = 299.792458 / 100 / (2 * np.pi) * np.array([0.99999, 1])
    thresholds, _ = fcc_1307.lowest_erp_threshold(mhz(100), mhz(100), quantity(metres, "m"))
    assert magnitude(thresholds, "W") == approx([np.nan, 3.83 * metres[1] ** 2], nan_ok=True)
