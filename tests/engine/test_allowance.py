"""The table of highest antenna gains."""

import math

import pytest
from pytest import approx

from tests.engine.tables import SPHERE, db, existing, found, table
from tests.support import evaluation_of, problems_of

ALONE = db(SPHERE) - 20  # the gain that brings 20 dBm to 1 mW/cm²


def allowed(*rows, **settings):
    return evaluation_of(table(*rows, dbm=20), max_gain_table=True, **settings)


def known(radio, ratio):
    return {"radio": radio, "dbi": ALONE + db(ratio)}


@pytest.mark.parametrize(
    ("rows", "settings", "rooms"),
    [
        ([{}], {}, [1]),
        ([{}, known("B", 0.25)], {}, [0.75, 0.25]),
        ([{}, {"radio": "B"}, known("C", 0.2)], {}, [0.4, 0.4, 0.2]),
        ([{}, {"radio": "B"}], {"simultaneous": []}, [1, 1]),
        ([{}, known("B", 0.2), known("C", 0.4)], {"simultaneous": [["A", "B"], ["A", "C"]]}, [0.6, 0.4, 0.4]),
        ([{}, known("B", 0.2), known("C", 0.4)], {"simultaneous": [["B", "C"]]}, [1, 1 / 3, 2 / 3]),
        ([known("A", 0.1), known("B", 0.3), known("B", 0.2)], {}, [0.25, 0.75]),
        ([{}, known("A", 0.2) | {"mhz": 5200}, known("B", 0.3)], {}, [0.7, 0.7, 0.3]),
        ([{}, known("A", 0.2), {"radio": "B"}], {}, [0.5, 0.4]),
        ([{}], {"evaluated": existing(B=0.5) + existing(B=0.1)}, [0.5]),
        ([{}, known("B", 0.1)], {"evaluated": existing(B=0.4)}, [0.6, 0.4]),
    ],
)
def test_radios_without_a_gain_share_what_the_others_leave(rows, settings, rooms):
    evaluation = allowed(*rows, **settings)
    # A gain rounded down to 0.01 dB leaves up to 0.23 % of its share to the others.
    assert [each.room for each in evaluation.allowances] == approx(rooms, abs=0.002)
    first = evaluation.allowances[0]
    assert first.mpe_gain_dbi == approx(ALONE + db(rooms[0]))
    assert first.permitted_dbi == math.floor((ALONE + db(rooms[0])) * 100) / 100
    assert evaluation.verdict == "pass"


def test_a_row_without_a_gain_is_evaluated_at_the_permitted_one():
    gains = [source.gain for source in allowed({}, {"radio": "B", "dbi": 0}).sources]
    assert [(gain.dbi, gain.basis) for gain in gains] == [(16.92, "permitted"), (0, "row")]  # 10 log(49.265) = 16.925


@pytest.mark.parametrize("taken", [1, 1.5])
def test_no_gain_is_permitted_where_no_room_is_left(taken):
    evaluation = allowed({}, evaluated=existing(B=taken))
    (allowance,) = evaluation.allowances
    assert (allowance.room, allowance.mpe_gain_dbi, allowance.permitted_dbi) == (0, None, None)
    assert (evaluation.sources[0].gain_dbi, evaluation.verdict) == (17.01, "fail")


def test_mpe_follows_the_highest_average_and_the_cap_the_highest_burst_into_the_antenna():
    rows = (
        {"mhz": 849, "dbm": 33, "duty": 12.5, "loss": 1},
        {"mhz": "825-830", "dbm": 30, "duty": 50, "loss": 1},
        {"mhz": 836, "dbm": 34, "duty": 12.5, "loss": 3},
    )
    (each,) = allowed(*({"band": "GSM 850", **row} for row in rows)).allowances
    assert (each.radio, each.band, each.frequency_mhz, each.rows) == ("A", "GSM 850", (825, 849), (0, 1, 2))
    assert (each.power_dbm, each.average_power_dbm, each.limit_mw_cm2) == approx((33, db(500), 0.55))
    assert (each.mpe_gain_dbi, each.cap_gain_dbi) == approx((db(0.55 * SPHERE / 500) + 1, db(7000) + 2.15 - 32))
    assert each.permitted_dbi == 8.42


def test_each_band_of_each_radio_has_a_line():
    rows = {"mode": "x"}, {"mode": "y", "mhz": 2412}, {"mode": "x", "mhz": 5200}, {"mode": "z", "radio": "B"}
    assert [(each.band, each.rows) for each in allowed(*rows).allowances] == [
        ("x, y", (0, 1)),
        ("x", (2,)),
        ("z", (3,)),
    ]


@pytest.mark.parametrize(("mode", "cap"), [("LTE", "2 W EIRP"), ("NR", "2 W EIRP"), ("x", "2 W EIRP"), ("DECT", None)])
def test_caps_hold_for_cellular_rows_and_those_that_name_no_technology(mode, cap):
    (allowance,) = allowed({"mode": mode, "mhz": 1900}).allowances
    assert (allowance.cap and allowance.cap.text, allowance.permitted_dbi) == (cap, 13.01 if cap else 17.01)


@pytest.mark.parametrize(
    ("settings", "factor"), [({"exposure": "occupational"}, 5), ({"ground_reflection": True}, 1 / 2.56)]
)
def test_the_table_follows_the_settings_of_fcc_mpe(settings, factor):
    assert allowed({}, **settings).allowances[0].mpe_gain_dbi == approx(ALONE + db(factor))


@pytest.mark.parametrize(("dbi", "rows"), [(6, []), (6.01, [0])])
def test_a_gain_above_the_cap_is_a_finding(dbi, rows):
    findings = found(table(mhz=1720, dbm=24, dbi=dbi), "above-band-cap", max_gain_table=True)
    assert [each.row for each in findings if "6.00 dBi that the 1 W EIRP cap" in each.message] == rows
    assert len(findings) == len(rows)


@pytest.mark.parametrize(
    ("cells", "method", "words"),
    [
        ({"dbm": 20}, "fcc-exemption", "rests on fcc-mpe"),
        ({"dbm": 20, "cm": 19}, "fcc-mpe", "under 20 cm"),
        ({"dbm": 20, "mhz": 0.1}, "fcc-mpe", "outside 0.3"),
        ({"eirp": 20}, "fcc-mpe", "conducted power is unknown"),
    ],
)
def test_no_gain_is_permitted_where_mpe_does_not_decide(cells, method, words):
    (problem,) = problems_of(table(cells), methods=[method], max_gain_table=True)
    assert words in problem.message


def test_0_dbm_is_a_power_like_any_other():
    rows = {"dbm": -0.5}, {"dbm": 0}, {"dbm": 0, "radio": "B"}, {"dbm": 0.5, "radio": "B"}
    allowances = allowed(*rows).allowances
    assert [(each.power_dbm, each.average_power_dbm) for each in allowances] == [(0, 0), (0.5, 0.5)]


def test_a_range_over_two_bands_takes_the_lower_cap():
    assert allowed({"mhz": "1710-1910"}).allowances[0].permitted_dbi == 10


@pytest.mark.parametrize(("mimo", "each"), [("correlated", 10.99), ("uncorrelated", 14.0)])
def test_antennas_at_the_gain_permitted_for_each_pass(mimo, each):
    # Two chains of 20 dBm leave 37.013 − 23.010 = 14.002 dBi of directional gain.
    text = "Mode,Frequency (MHz),Power (dBm),Chains\nMIMO,2450,20,2\n"
    (allowance,) = evaluation_of(text, max_gain_table=True, mimo=mimo).allowances
    assert (allowance.permitted_dbi, allowance.each_dbi) == (14.0, approx(each, abs=0.011))
    assert evaluation_of(text, gain=f"{allowance.each_dbi} dBi", mimo=mimo).verdict == "pass"
    assert evaluation_of(text, gain=f"{allowance.each_dbi + 0.02} dBi", mimo=mimo).verdict == "fail"
