import pytest
from pytest import approx

from mpe_report.engine import evaluate, what_if
from tests.engine.tables import antennas, db, table
from tests.support import evaluation_of


def after(text, *changes):
    changed = what_if.changed(evaluation_of(text).exhibit, [what_if.Change(*change) for change in changes])
    return evaluate.evaluate(changed)


@pytest.mark.parametrize(
    ("cells", "change", "power", "eirp"),
    [
        ({"dbm": 10, "dbi": 2}, ("power", 1.5), 11.5, 13.5),
        ({"dbm": 10, "dbi": 2, "eirp": 15}, ("power", -1), 9, 14),
        ({"eirp": 15}, ("power", 1), None, 16),
        ({"dbm": 10, "dbi": 2, "loss": 1}, ("gain", 5), 10, 14),
        ({"dbm": 10, "dbi": 2, "eirp": 25}, ("gain", 5), 10, 15),
        ({"eirp": 15, "dbi": 2, "loss": 1}, ("gain", 5), 14, 18),
        ({"eirp": 0}, ("gain", 5), 0, 5),
        ({"dbm": 10, "chains": 2, "directional": 9}, ("gain", 1), 10 + db(2), 11 + db(4)),
    ],
)
def test_power_is_raised_and_gain_is_set(cells, change, power, eirp):
    (source,) = after(table(cells), change).sources
    assert (source.power_dbm, source.eirp_dbm) == approx((power, eirp))


def test_the_figures_that_a_power_follows_from_move_with_it():
    row = after(table(target=10, tolerance=1, chains=2, dbi=0), ("power", 2)).sources[0].transmitter
    assert (row.target_dbm, row.maximum_dbm, *row.chain_dbm) == approx((12, 13, 13, 13))


def test_a_field_strength_is_not_shown_beside_an_eirp_that_it_no_longer_gives():
    text = table({"Field strength at 3 m (dBµV/m)": 100})
    fields = [after(text, change).sources[0].transmitter.field_strength for change in (("power", 1), ("distance", 30))]
    assert fields == [None, (100, 3)]


def test_a_new_distance_is_no_longer_assumed_and_chooses_the_method():
    evaluation = after(table(dbm=10) + antennas(("Whip", 2450, 2)), ("distance", 5), ("power", 1))
    (source,) = evaluation.sources
    assert (source.transmitter.distance_cm, source.eirp_dbm) == approx((5, 13))
    assert (source.transmitter.assumed, evaluation.assessments[0].method) == ({"duty"}, "fcc-exemption")


@pytest.mark.parametrize(
    ("name", "powers"),
    [
        ("", [11, 11]),
        ("b", [10, 11]),
        ("WI-FI", [11, 10]),
        ("2.4 GHz", [11, 10]),
        ("802.11b", [11, 10]),
        ("z", [10, 10]),
    ],
)
def test_a_change_picks_rows_by_name(name, powers):
    text = table({"band": "2.4 GHz", "mode": "802.11b"}, {"radio": "B", "band": "ISM", "mode": "x"}, dbm=10, dbi=0)
    assert [source.power_dbm for source in after(text, ("power", 1, name)).sources] == powers


def test_the_tables_own_results_are_not_held_against_changed_inputs():
    text = table({"Power density (mW/cm²)": 0.0199}, dbm=20, dbi=0) + "Total,,,,0.0199\n"
    assert after(text, ("power", 3)).warnings == ()
