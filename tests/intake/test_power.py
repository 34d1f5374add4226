"""The forms of a power, a gain and a loss, and which statement counts."""

import pytest

from tests.intake.reading import codes, db, eirps, near, refusal, row_with, transmitters, warnings_of
from tests.support import findings_of


@pytest.mark.parametrize(
    ("heading", "cell", "dbm"),
    [
        ("Tune-up (dBm)", "12±1", 13),
        ("Tune-up (dBm)", "12 +/- 1.5", 13.5),
        ("Tune-up (dBm)", "12 +1/-2", 13),
        ("Tune-up (dBm)", "12+2", 14),
        ("Tune-up (dBm)", "-4 ~ -2", -2),
        ("Tune-up (dBm)", "−3", -3),
        ("Tune-up (dBm)", "１２．５", 12.5),
        ("Tune-up (dBm)", "<5", 5),
        ("Tune-up (dBm)", "18.5* (Note 1)", 18.5),
        ("Tune-up (dBm)", "18²", 18),
        ("Tune-up (dBm) ±2 dB", "12", 14),
        ("Tune-up", "23 dBm ± 2 dB", 25),
        ("Power (W)", "0.2 (23dBm)", 23),
        ("Power (W)", "10 ± 20%", db(12_000)),
        ("Power (dBm / mW)", "20 / 100", 20),
        ("Power (dBW)", "-10", 20),
        ("Power (MW)", "100", 20),
        ("Power (µW)", "1.0E+03", 0),
        ("Power (mW)", "1 000", 30),
        ("Power (㎽)", "10", 10),
        ("Power (㏈m)", "10", 10),
        ("Power (dBm)", "100 mW", 20),
        ("Output power", "20 dBm ERP", 22.15),
        ("Target power W/tolerance (dBm)", "15 ± 0.5", 15.5),
        ("Max. condcuted pwr [dBm]", "9", 9),
        ("tx_power_dbm", "9", 9),
        ("TxPowerdBm", "9", 9),
        ("Tune-up without MPR (dBm)", "23", 23),
    ],
)
def test_forms_of_one_cell(heading, cell, dbm):
    table = row_with(heading, cell)
    assert (eirps(table), warnings_of(table)) == (near([dbm]), set())


@pytest.mark.parametrize(
    ("headings", "cells", "dbm"),
    [
        ("Target (dBm),Tolerance (dB)", "12,+1/-2", 13),
        ("Target (dBm),Tolerance (dB)", "12,-2~1", 13),
        ("Target (dBm),Tolerance + (dB),Tolerance - (dB)", "12,1,-2", 13),
        ("Target (dBm),Upper tolerance (dB),Lower tolerance (dB)", "12,1,2", 13),
        ("Target (dBm),Lower limit (dBm),Upper limit (dBm)", "12,10,14", 14),
        ("Power (W),Tolerance", "25,20 %", db(30_000)),
        ("Power (dBm),Error (dB)", "12,±2", 14),
        ("Power (dBm),Tolerance (dB),Max power (dBm)", "12,1,13", 13),
        ("Measured (dBm),Tolerance (dB),Tune-up (dBm)", "12,1,13", 13),
        ("Measured (dBm),Tune-up (dBm),Tolerance (dB)", "12,13,1", 14),
        ("Output power (dBm),Tune-up tolerance (dBm)", "11.5,12±1", 13),
        ("Output power (dBm),Tune-up tolerance (dBm)", "11.5,13", 13),
        ("Power (dBm),Tune-up (dB),Total (mW)", "12,1,19.95", 13),
        ("Peak power (dBm),Average power (dBm)", "23,15", 23),
        ("Power class,Power setting,Output power (dBm)", "3,72,17", 17),
        ("Power (dBm),Limit (dBm),Margin (dB)", "18,30,12", 18),
        ("Power (dBm),Sensitivity (dBm),MPR (dB)", "18,-90,1", 18),
        ("Power (dBm),Cable loss (dB)", "18,1.5", 16.5),
        ("Power (dBm),Cable loss (dB),Power at antenna (dBm)", "18,1,17", 17),
    ],
)
def test_statements_that_agree(headings, cells, dbm):
    table = row_with(headings, cells)
    assert (eirps(table), warnings_of(table)) == (near([dbm]), set())


@pytest.mark.parametrize(
    ("headings", "cells", "dbm", "code"),
    [
        ("Max tune-up (dBm),Measured (dBm)", "13,13.4", 13.4, "measured-above-tune-up"),
        ("Target (dBm),Tolerance (dB),Max tune-up (dBm)", "12,2,13", 14, "inputs-disagree"),
        ("Power (dBm),Power (mW)", "10,100", 20, "inputs-disagree"),
        ("Power (dBm),Power (mW)", "20,10", 20, "printed-differs"),
        ("Measured (dBm)", "12", 12, "measured-only"),
        ("Target (dBm)", "12", 12, "no-tolerance"),
        ("Power (dB)", "12", 12, "reading-assumed"),
        ("Power (dBm)", "15/16", 16, "reading-assumed"),
        ("Measured (dBm),Tune-up power", "17.3,17±1", 18, "how-read"),
        ("Power (dBm),Uncertainty (dB)", "18,1", 18, "unread-column"),
        ("Power (dBm),Path loss (dB)", "18,26", 18, "unread-column"),
        ("Power (dBm),Load (%)", "18,50", 18, "unread-column"),
        ("Power (dBm),Power limit (dBm)", "18,19", 18, "unread-column"),
        ("Power (dBm),Rx power (dBm)", "18,25", 18, "unread-column"),
        ("UL power (dBm),DL power (dBm)", "18,25", 25, "inputs-disagree"),
        ("Power (dBm),RSSI (dBm)", "18,-50", 18, "left-aside"),
        ("Reading (dBm),Cable loss (dB),Output power (dBm)", "17,1,18", 18, "reading-assumed"),
        ("Cable loss (dB),Power into antenna (dBm)", "2,18", 18, "reading-assumed"),
    ],
)
def test_the_statement_with_more_exposure_counts_with_a_finding(headings, cells, dbm, code):
    table = row_with(headings, cells)
    assert eirps(table) == near([dbm])
    assert code in codes(table)


@pytest.mark.parametrize(
    ("headings", "cells", "cell", "words"),
    [
        ("Power (dBm)", ">18", "D2", "no upper bound"),
        ("Power (dBm)", "NaN", "D2", "not a figure"),
        ("Power (dBm)", "inf", "D2", "not a figure"),
        ("Power (dBm)", "1e999", "D2", "not a figure"),
        ("Power (dBm)", "#REF!", "D2", "spreadsheet error"),
        ("Power (dBm)", "=B1+1", "D2", "bare formula"),
        ("Power (dBm)", "1-Jun", "D2", "date"),
        ("Power (dBm)", "15+15", "D2", "tolerance"),
        ("Power (dBm)", "12-1", "D2", "not a range"),
        ("Power (mW)", "0", "D2", "zero"),
        ("Power (mW)", "-3", "D2", "negative"),
        ("Target (dBm),Tolerance (dB)", "12,", "E2", "neither a tolerance"),
        ("Target (dBm),Tolerance (dB)", "12,-2", "E2", "how far"),
        ("Power (dBm),Cable loss (dB)", "12,-1", "E2", "negative"),
    ],
)
def test_what_cannot_be_settled_is_refused_at_its_cell(headings, cells, cell, words):
    place, message = refusal(row_with(headings, cells))
    assert (place, words in message) == (cell, True)


@pytest.mark.parametrize(
    ("headings", "cells", "dbm"),
    [
        ("Gain (dBd)", "3", 25.15),
        ("Gain (dB)", "-1.5", 18.5),
        ("Numeric gain", "2", 20 + db(2)),
        ("Gain (dBi),Gain (mW)", "3,2.00", 23),
        ("Antenna gain,Numeric gain", "3,2.00", 23),
        ("Gain (dBi)", "2±0.5", 22.5),
        ("Gain (dBi)", "2.1/3.4", 23.4),
        ("Gain (numeric)", "50 (17 dBi)", 37),
        ("Dipole gain (dBi),Patch gain (dBi)", "2,6", 26),
        ("Peak gain (dBi),Average gain (dBi)", "3,-1", 23),
        ("Gain (dBi),Max gain to meet MPE (dBi)", "3,17.01", 23),
        ("Cable loss (dB),Gain including cable loss (dBi)", "2,4", 24),
        ("Gain (dBi),Total power (mW)", "2,158.5", 22),
        ("Gain (dBi),P×G (mW)", "3,199.5", 23),
        ("Gain (dBi),ERP/EIRP (dBm)", "2,22", 22),
        ("Gain (dBi),Power or ERP (dBm)", "1,20", 21),
        ("Horizontal polarization (dBi),Vertical polarization (dBi)", "2,4", 24),
        ("EIRPmax (dBm)", "23", 23),
    ],
)
def test_forms_of_gain(headings, cells, dbm):
    table = f"Frequency (MHz),Power (dBm),{headings}\n2437,20,{cells}"
    assert eirps(table) == near([dbm])
    assert "printed-differs" not in codes(table)


def test_a_wrong_numeric_gain_names_the_slip():
    table = "Frequency (MHz),Power (dBm),Gain (dBi),Numeric gain\n2437,20,6,2.00"
    assert eirps(table) == near([26])
    assert "divided by 20" in findings_of(table, "printed-differs")[0]["message"]


@pytest.mark.parametrize(
    ("headings", "cells", "dbm"),
    [
        ("EIRP (W)", "2", db(2000)),
        ("E.R.P. (dBm)", "20", 22.15),
        ("Target EIRP (dBm),Tolerance (dB)", "10,2", 12),
        ("Target EIRP (dBm),Tolerance (dB),Max EIRP (dBm)", "10,2,12", 12),
        ("Field strength at 3 m (dBµV/m)", "95.2", 95.2 + db(3**2) - 104.771),
        ("Field strength", "95.2 dBuV/m @3m", 95.2 + db(3**2) - 104.771),
        ("E (dBuV/m),Measurement distance (m)", "60,10", 60 + db(10**2) - 104.771),
        ("E at 3 m (mV/m),Tolerance (dB)", "50,1", db((0.05 * 3) ** 2 / 30 * 1000) + 1),
    ],
)
def test_radiated_levels(headings, cells, dbm):
    table = f"Frequency (MHz),{headings}\n915,{cells}"
    assert (eirps(table), warnings_of(table)) == (near([dbm]), set())


def test_a_field_strength_needs_its_distance():
    assert "no measuring distance" in refusal("Frequency (MHz),Field strength (dBuV/m)\n915,95")[1]


def test_an_uneven_tolerance_keeps_both_sides():
    table = row_with("Target (dBm),Tolerance + (dB),Tolerance - (dB)", "12,1,-2")
    assert transmitters(table)[0].tolerance_db == (2, 1)
