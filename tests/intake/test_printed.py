"""Which of a table's own results are handed to the audit."""

import pytest

from tests.intake.reading import near, row_with, warnings_of
from tests.support import findings_of, result_of

# 100 mW at 20 cm and 2437 MHz
RESULTS = [
    ("EIRP (W)", "0.100", "0.200"),
    ("ERP (dBm)", "17.85", "16.00"),
    ("Power density (mW/cm²)", "1.99E-02", "1.99 x 10-3"),
    ("S (W/m2)", "0.199", "0.398"),
    ("Limit (mW/cm2)", "1.0", "5.0"),
    ("Power density / Limit", "0.020", "0.200"),
    ("% of limit", "1.99%", "3.99%"),
    ("Safe distance (cm)", "2.82", "1.82"),
    ("Maximum allowable antenna gain (dBi)", "17.01", "19.01"),
    ("Margin (dB)", "17.01", "19.01"),
]


def flagged(table, **settings):
    return {found["origin"]["cell"] for found in findings_of(table, "printed-differs", **settings)}


@pytest.mark.parametrize(("heading", "right", "wrong"), RESULTS)
def test_only_the_wrong_result_is_flagged(heading, right, wrong):
    assert flagged(row_with(f"Power (dBm),{heading}", f"20.00,{right}\nB,2437,0,20.00,{wrong}")) == {"E3"}


@pytest.mark.parametrize("heading", ["Result", "(P/d)*√f(GHz)", "[(power, mW)/(distance, mm)]·[√f(GHz)]"])
def test_exclusion_values_under_a_formula(heading):
    table = row_with(f'Power (mW),Distance (mm),√f(GHz),"{heading}"', "4,5,1.561,1.25\nB,2437,0,4,5,1.561,0.25")
    assert flagged(table, methods=["fcc-sar-exclusion"]) == {"G3"}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("ISED limit (W/m2),FCC limit (W/m2)", "5.4,{}"),
        ("Controlled limit (W/m2),Uncontrolled limit (W/m2)", "50,{}"),
    ],
)
def test_the_limit_of_another_market_or_class_is_not_held_against_this_one(headings, cells):
    table = row_with(f"Power (dBm),{headings}", f"20,{cells.format(10)}\nB,2437,0,20,{cells.format(20)}")
    assert flagged(table) == {"F3"}


def test_an_eirp_before_the_tolerance_is_not_a_misprint():
    headings = "Power (dBm),EIRP (dBm),Tolerance (dB),Tune-up EIRP (dBm)"
    assert flagged(row_with(headings, "20,20,1,21\nB,2437,0,20,20,1,20.5")) == {"G3"}


def test_a_total_row_is_checked():
    table = row_with("Power (dBm),Power density (mW/cm2)", "20,0.0199\nB,915,0,20,0.0199\nTotal,,,,{}")
    assert (flagged(table.format("0.0398")), flagged(table.format("0.0298"))) == (set(), {"E4"})


def test_a_faulty_result_does_not_stop_the_run():
    assert warnings_of(row_with("Power (dBm),Power density (mW/cm2)", "20,#DIV/0!")) == {"unread-column"}


def test_an_exclusion_level_is_a_threshold_and_no_power():
    table = "Mode,Frequency (MHz),EIRP (dBm),Low power exclusion level Pmax (mW)\nBLE,2402,5.4,20"
    assert result_of(table, methods=["eu-low-power"], distance="5 mm")["worst_ratio"] == near(10**0.54 / 20)
