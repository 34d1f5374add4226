"""Powers that add up over chains, and are averaged over time."""

import pytest

from tests.intake.reading import PLAIN, codes, column, db, eirps, near, refusal, row_with, transmitters, warnings_of
from tests.support import density, result_of, rows_of

TWO = 15 + db(2)


@pytest.mark.parametrize(
    ("headings", "cells", "dbm", "chains"),
    [
        ("Chain 0 (dBm),Chain 1 (dBm)", "10,20", db(110), 2),
        ("Main power (dBm),Aux power (dBm)", "15,15", TWO, 2),
        ("Ant 1 (dBm),Ant 2 (dBm),Total (dBm)", "15,15,18.01", TWO, 2),
        ("Ant 1 (dBm),Ant 2 (dBm),Total (dBm)", "18,,18", 18, 0),
        ("Ant 1 (dBm),Ant 2 (dBm),Tune-up (dBm)", "15,15,19", 19, 2),
        ("Ant 1 (dBm),Ant 2 (dBm),Tune-up (dBm)", "14,14,15", TWO, 2),
        ("Ant 1 (dBm),Ant 2 (dBm),Tolerance (dB)", "14,14,1", TWO, 2),
        ("Power per chain (dBm),Chains", "15,2x2", TWO, 2),
        ("Power (dBm),Number of antennas", "15,4", 15 + db(4), 4),
        ("Total power (dBm),Chains", "18,2", 18, 2),
    ],
)
def test_chains_add_in_milliwatts_and_once(headings, cells, dbm, chains):
    row = transmitters(row_with(headings, cells))[0]
    assert (row.power_dbm, len(row.chain_dbm)) == (near(dbm), chains)


def test_power_and_gain_under_each_antenna():
    row = transmitters("Mode,Ant 0,,Ant 1,\n,Power (dBm),Gain (dBi),Power (dBm),Gain (dBi)\n802.11g,15,2,15,3")[0]
    assert (row.power_dbm, row.gains_dbi) == (near(TWO), (2, 3))


def test_a_stated_directional_gain_is_not_counted_twice():
    assert eirps(row_with("Power (dBm),Chains,Directional gain (dBi)", "15,2,3")) == near([TWO + 3])


def test_a_total_below_its_chains_is_a_misprint():
    table = row_with("Ant 1 (dBm),Ant 2 (dBm),Total (dBm)", "15,15,16")
    assert (column("power_dbm", table), "printed-differs" in codes(table)) == (near([TWO]), True)


def test_a_chain_without_a_power_is_refused():
    assert "3 chains" in refusal(row_with("Ant 1 (dBm),Ant 2 (dBm),Chains", "15,15,3"))[1]


@pytest.mark.parametrize(
    "table",
    [
        row_with("Power per port (dBm)", "15"),
        row_with("Power (dBm)", "15").replace("A,", "MIMO,"),
        row_with("Power (dBm),Antenna", "15,1+2"),
        row_with("Power (dBm),Antenna", "15,MIMO"),
        "\n".join(f"Ant {number}\n{PLAIN}802.11n,2437,20,3\n" for number in (1, 2)),
    ],
)
def test_chains_that_are_only_hinted_at_are_a_warning(table):
    assert warnings_of(table) == {"mimo-not-counted"}


@pytest.mark.parametrize(
    ("headings", "rows", "warned"),
    [
        ("Mode,Chain", ["802.11n,0", "802.11n,1"], True),
        ("Mode,Port", ["802.11n,A", "802.11n,B", "802.11n,C"], True),
        ("Mode,Antenna", ["802.11n,Ant 1", "802.11n,Ant 2"], True),
        ("Mode,Antenna", ["802.11n,Main", "802.11n,Aux"], True),
        ("Mode", ["802.11n Ant 1", "802.11n Ant 2"], True),
        ("Mode,Antenna", ["802.11g,Ant 1", "802.11n,Ant 1"], False),
        ("Mode,Antenna", ["802.11n,PCB", "802.11n,Dipole"], False),
        ("Mode,Antenna", ["802.11n SISO,Ant 1", "802.11n SISO,Ant 2"], False),
        ("Mode,Antenna", ["802.11n,Ant 1", "Bluetooth,Ant 2"], False),
        ("Mode,Antenna,Chains", ["802.11n,Ant 1,1", "802.11n,Ant 2,1"], False),
        ("Mode,Antenna,Chains", ["802.11g,Ant 1,", "802.11g,Ant 2,", "802.11n,Ant 1+Ant 2,2"], False),
    ],
)
def test_chains_on_rows_of_their_own_are_a_warning(headings, rows, warned):
    table = f"{headings},Frequency (MHz),Max power (dBm),Gain (dBi)\n" + "".join(f"{row},2437,20,3\n" for row in rows)
    assert [each["code"] for each in result_of(table)["findings"]].count("mimo-not-counted") == warned


@pytest.mark.parametrize(
    ("heading", "cell", "percent"),
    [
        ("Duty cycle (%)", "25", 25),
        ("Duty cycle (%)", "0.5 %", 0.5),
        ("Duty cycle (%)", ">98", 100),
        ("Duty cycle (%)", "10-30", 30),
        ("Duty cycle (%)", "", 100),
        ("Duty cycle", "0.25", 25),
        ("Duty cycle", "1/4", 25),
        ("Duty cycle", "1:8", 12.5),
        ("Duty factor in decimal % (1=100%)", "0.5", 50),
        ("Duty factor (dB)", "-10", 10),
        ("Slots", "2", 25),
        ("Duty cycle", "4 Tx slots", 50),
        ("TDD configuration", "0", (6 + 2 / 6) * 10),
    ],
)
def test_duty_forms(heading, cell, percent):
    assert column("duty_percent", row_with(f"Power (dBm),{heading}", f"20,{cell}")) == near([percent])


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Duty cycle (%)", "101"),
        ("Duty cycle (%)", "0"),
        ("Duty cycle (%)", "-5"),
        ("Duty cycle", "5/4"),
        ("Duty cycle", "4-Jan"),
        ("Slots", "9"),
    ],
)
def test_an_impossible_duty_is_refused(heading, cell):
    assert refusal(row_with(f"Power (dBm),{heading}", f"20,{cell}"))[0] in ("E1", "E2")


@pytest.mark.parametrize(
    ("headings", "cells", "mw"),
    [
        ("Peak power (mW),Time-averaged power (mW)", "100,50", 50),
        ("Power (dBm),Power (mW)", "20,50", 50),
        ("Time-averaged power (mW)", "50", 50),
        ("Power adjusted for duty cycle (mW)", "50", 50),
        ("Max time-averaged power incl. tolerance (mW)", "50", 50),
        ("Time-averaged power (dBm)", "17±3", 100),
        ("Time-averaged power (dBm),Tolerance (dB)", "17,3", 100),
        ("Time-averaged EIRP (mW)", "50", 50),
    ],
)
def test_a_duty_cycle_is_applied_once(headings, cells, mw):
    assert eirps(row_with(f"Duty cycle,{headings}", f"50 %,{cells}")) == near([db(mw)])


@pytest.mark.parametrize(
    ("headings", "cells", "code"),
    [
        ("Average power (dBm),Duty cycle", "20,50 %", "reading-assumed"),
        ("Power (dBm),Duty factor (dB)", "20,3", "unread-column"),
        ("Power (dBm),Duty cycle (%)", "20,0.5", "implausible"),
        ("Power (dBm),Antennas", "20,2", "mimo-not-counted"),
    ],
)
def test_a_duty_that_may_mean_something_else_is_a_warning(headings, cells, code):
    assert code in warnings_of(row_with(headings, cells))


@pytest.mark.parametrize(("more", "cell", "percent"), [("", "", 100), (",Frame-averaged power (dBm)", ",25.98", 25)])
def test_slots_in_a_mode_count_only_where_the_table_averages_by_them(more, cell, percent):
    table = f"Band,Mode,Gain (dBi),Burst power (dBm){more}\nGSM850,GPRS 2 Tx slots,0,32{cell}"
    assert column("duty_percent", table) == [percent]


def test_a_time_averaged_eirp_beside_a_power_is_not_averaged_again():
    (row,) = rows_of("Mode,Frequency (MHz),Power (dBm),Duty cycle (%),Time-averaged EIRP (dBm)\nx,2450,30,10,23")
    assert row["ratio"] == pytest.approx(density(23))
