"""Which gain and EIRP count for a row with one chain."""

import pytest
from pytest import approx

from tests.engine.tables import TWO_GAINS, antennas, found, row_of, table
from tests.support import evaluation_of, problems_of

CURVE = [(2350, 9), (2390, 1), (2420, 4), (2440, 2), (2460, 3), (2500, 0), (2550, 8)]


def gain_of(text, **settings):
    return evaluation_of(text, **settings).sources[0].gain


def curve(points):
    return antennas(*(("Whip", mhz, dbi) for mhz, dbi in points))


@pytest.mark.parametrize(
    ("policy", "mhz", "points", "dbi", "line"),
    [
        ("band-max", 2470, CURVE, 4, 2),
        ("band-max", 2440, [(2390, 5), (2440, 2), (2500, 1)], 5, 0),
        ("band-max", 2440, [(2390, 1), (2440, 2), (2500, 5)], 5, 2),
        ("band-max", 2440, [(2390, 9), (2400, 2), (2483.5, 3), (2500, 9)], 3, 2),
        ("band-max", 2440, [(2390, 1), (2390, 6), (2390, 2), (2440, 2)], 6, 1),
        ("band-max", 2440, [(2440, 2), (2500, 1), (2500, 6), (2500, 2)], 6, 2),
        ("band-max", 2440, [("2400-2500", 2), ("5150-5850", 6)], 2, 0),
        ("band-max", "5180-5825", [(5150, 6), (5180, 2), (5825, 3)], 6, 0),
        ("neighbours", 2445, CURVE, 3, 4),
        ("neighbours", 2440, CURVE, 2, 3),
        ("neighbours", 2470, CURVE, 3, 4),
        ("neighbours", "2400-2445", CURVE, 4, 2),
        ("interpolate", 2445, CURVE, 2.25, 3),
        ("interpolate", 2455, CURVE, 2.75, 4),
        ("interpolate", "2430-2450", CURVE, 3, 3),
        ("interpolate", "2400-2445", CURVE, 4, 2),
        ("interpolate", 2480, [(2400, 1), (2440, 3)], 3, 1),
        ("interpolate", 2402, [(2420, 3), (2440, 1)], 3, 0),
        ("interpolate", 2425, [("2400-2420", 1), ("2440-2480", 3)], 1.5, 0),
        ("neighbours", 2450, [("2400-2440", 1), ("2410-2420", 9), ("2470-2475", 9), ("2460-2480", 3)], 3, 3),
    ],
)
def test_gain_policies(policy, mhz, points, dbi, line):
    gain = gain_of(table(mhz=mhz, dbm=10) + curve(points), gain_policy=policy)
    assert (gain.dbi, gain.basis, gain.antenna) == (approx(dbi), "antenna-table", "Whip")
    assert gain.origin.cell == f"C{6 + line}"


@pytest.mark.parametrize("policy", ["band-max", "neighbours", "interpolate"])
@pytest.mark.parametrize(("inside", "outside"), [(2280, 2279.9), (2607.6, 2607.7)])
def test_only_points_within_5_percent_of_the_band_count(policy, inside, outside):
    assert gain_of(table(dbm=10) + curve([(inside, 3), (5200, 9)]), gain_policy=policy).dbi == 3
    (problem,) = problems_of(table(dbm=10) + curve([(outside, 3)]), gain_policy=policy)
    assert "the antenna table has no gain within 5 % of the band of 2450 MHz" in problem.message


@pytest.mark.parametrize(("named", "dbi"), [(None, 5), ("Antenna-1", 2), ("1", 2), ("ant 1+ANT3", 3)])
def test_the_highest_antenna_that_a_row_may_use_counts(named, dbi):
    listed = antennas(("ANT 1", 2450, 2), ("ANT 2", 2450, 5), ("ANT 3", 2450, 3))
    assert gain_of(table(dbm=10, antenna=named) + listed).dbi == dbi


def test_a_table_that_names_no_antenna_serves_any():
    assert gain_of(table(dbm=10, antenna="Chip") + "\n\nFrequency (MHz),Peak gain (dBi)\n2450,2\n").dbi == 2


def test_an_antenna_of_one_radio_does_not_serve_another():
    listed = "\n\nRadio,Antenna,Frequency (MHz),Peak gain (dBi)\na,Chip,2450,1\nB,Whip,2450,5\n"
    sources = evaluation_of(table({"radio": "A"}, {"radio": "B"}, dbm=10) + listed).sources
    assert [source.gain_dbi for source in sources] == [1, 5]


@pytest.mark.parametrize(
    ("named", "message"),
    [
        ("Whop", 'The antenna "Whop" is in no antenna table'),
        ("Whop+Whap+Whip", 'The antenna "Whop" is in no antenna table'),
        ("Dish", 'the antenna "Dish" has no gain within 5 %'),
        ("Whip+Dish", 'the antenna "Dish" has no gain within 5 %'),
    ],
)
def test_each_named_antenna_needs_a_gain_in_the_band(named, message):
    listed = antennas(("Whip", 2450, 2), ("Dish", 5800, 20))
    problems = problems_of(table({"mode": "x"}, {"mode": "y"}, dbm=10, antenna=named) + listed)
    assert [message in problem.message for problem in problems] == [True, True]


@pytest.mark.parametrize("named", [None, "Chip"])
def test_a_blank_gain_is_an_error_at_its_cell(named):
    (problem,) = problems_of(table({"dbi": 2}, {"mode": "b"}, dbm=10, antenna=named))
    assert (problem.message, problem.origin.cell[1]) == ("b has no antenna gain.", "3")


def test_the_gain_setting_comes_after_the_row_and_the_antenna_table():
    text = table({"dbi": 1}, {}, {"mhz": 915}, dbm=10) + curve([(2450, 2)])
    gains = [source.gain for source in evaluation_of(text, gain="7 dBi").sources]
    assert [(gain.dbi, gain.basis) for gain in gains] == [(1, "row"), (2, "antenna-table"), (7, "setting")]


@pytest.mark.parametrize(("typed", "warned"), [(2.99499, True), (2.995, False), (4, False)])
def test_a_typed_gain_is_used_with_a_finding_if_the_table_has_more(typed, warned):
    text = table(dbm=10, dbi=typed) + antennas(("Chip", 2450, 1), ("Whip", 2450, 3))
    assert gain_of(text).dbi == typed
    assert ["has 3 dBi" in each.message for each in found(text, "gain-below-antenna-peak")] == [True] * warned


def test_a_table_without_gains_borrows_the_highest_of_its_radio_and_band():
    typed = table({"dbi": 3, "mhz": 2412}, {"dbi": 1}, {"dbi": 6, "mhz": 5200}, {"dbi": 7, "radio": "B"}, dbm=10)
    text = typed + "\n\n" + table(mhz=2462, dbm=12)
    gain = evaluation_of(text).sources[4].gain
    assert (gain.dbi, gain.basis) == (3, "other-table")
    assert [each.row for each in found(text, "gain-borrowed")] == [4]


@pytest.mark.parametrize(
    ("stated", "counts", "warned"), [("20.0", 22, False), ("22.10", 22, False), ("22.2", 22.2, True), ("25", 25, True)]
)
def test_a_stated_eirp_counts_if_it_is_higher_beyond_rounding(stated, counts, warned):
    text = table(dbm="20.0", loss=1, dbi="3.0", eirp=stated)
    source = row_of(text).source
    assert (source.eirp_dbm, source.eirp_stated) == (approx(counts), warned)
    assert ["gain, 22.00 dBm" in each.message for each in found(text, "inputs-disagree")] == [True] * warned


@pytest.mark.parametrize(
    ("given", "power", "gain", "available"),
    [({"dbm": 20}, 20, 5, 20), ({"dbi": 3}, 22, 3, 22), ({}, None, None, 25)],
)
def test_what_an_eirp_implies(given, power, gain, available):
    text = table(**given, loss=2, eirp=23)
    source = row_of(text).source
    assert (source.power_dbm, source.gain_dbi, source.eirp_dbm) == approx((power, gain, 23))
    assert (source.available_mw, source.eirp_stated) == (approx(10 ** (available / 10)), "dbm" not in given)
    assert found(text, "inputs-disagree") == []


def test_a_gain_without_a_frequency_holds_everywhere():
    text = table({"mhz": "125 kHz"}, {"mhz": "60 GHz"}, dbm=10) + "\n\nAntenna,Peak gain (dBi)\nLoop,2\n"
    assert [source.gain_dbi for source in evaluation_of(text).sources] == [2, 2]


def test_of_several_gains_on_a_row_the_highest_is_borrowed_and_held_against_the_table():
    one = table(dbm=10, dbi=5)
    text = "\n\n".join([table(TWO_GAINS, dbm=10), one, table(dbm=12)])
    assert evaluation_of(text).sources[2].gain_dbi == 8
    assert found(table(TWO_GAINS, dbm=10) + curve([(2450, 5)]), "gain-below-antenna-peak") == []


def test_a_whole_band_borrows_from_its_parts():
    text = table({"dbi": 3, "mhz": 5200}, {"dbi": 4, "mhz": 5745}, {"dbi": 9, "mhz": 6115}, dbm=10)
    assert evaluation_of(text + "\n\n" + table(mhz="5150-5895", dbm=12)).sources[3].gain_dbi == 4


def test_a_coarser_restatement_does_not_excuse_a_higher_eirp():
    cells = {"dbm": "0.000", "dbi": "2.000", "eirp": "2.3", "EIRP (mW)": "2"}
    assert row_of(table(cells)).source.eirp_dbm == approx(2.3)
