"""Chains that send together, however a table or its notes name them."""

import pytest

from tests.intake.reading import (
    HEAD,
    PLAIN,
    column,
    db,
    eirps,
    near,
    questions,
    saved,
    under_each_answer,
    warnings_of,
    workbook,
)
from tests.support import FIXTURES, density, evaluation_of, result_of

TWO = db(2)
ANTENNAS = "\n\nAntenna,Frequency (MHz),Peak gain (dBi)\nAnt 0,2400-2500,2\nAnt 1,2400-2500,5\nAnt 2,2400-2500,9"


def correlated(*chains):
    """The EIRP in dBm of chains in phase, each a power and a gain."""
    return 2 * db(sum(10 ** ((dbm + dbi) / 20) for dbm, dbi in chains))


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Ant 0,Ant 1,MIMO", "20,20,23", [correlated((23 - TWO, 2), (23 - TWO, 5))]),
        ("Ant 0,Ant 1,MIMO", "20,18,N/A", [22, 23]),
        ("Ant 0,Ant 1,Total", "20,18,-", [22, 23]),
        ("Ant 0,Ant 1,MIMO", "20,N/A,N/A", [22]),
        ("SISO Ant 0,SISO Ant 1,MIMO total", "20,20,21", [22, 25, correlated((21 - TWO, 2), (21 - TWO, 5))]),
        ("SISO Ant 0,SISO Ant 1,MIMO per chain", "20,20,17", [22, 25, correlated((17, 2), (17, 5))]),
        ("SISO Ant 0,MIMO Ant 0,MIMO Ant 1", "20,15,17", [22, correlated((15, 2), (17, 5))]),
    ],
)
def test_columns_for_each_antenna(headings, cells, expected):
    table = f"Mode,Frequency (MHz),Tune-up limit (dBm),,\n,,{headings}\n802.11n,2437,{cells}{ANTENNAS}"
    assert (eirps(table), questions(table), warnings_of(table)) == (near(expected), {}, set())


def test_a_mimo_column_below_the_sum_is_asked_about():
    table = f"Mode,Frequency (MHz),Ant 0 (dBm),Ant 1 (dBm),MIMO (dBm)\n802.11n,2437,20,20,21{ANTENNAS}"
    read = under_each_answer(lambda *a, **k: column("power_dbm", *a, **k), table)
    assert read == ({"alone": [20, 20, 21], "together": near([20 + TWO])}, "alone")


def chain_rows(*rows):
    return "Mode,Antenna,Frequency (MHz),Power (dBm),Gain (dBi)\n" + "".join(f"{row}\n" for row in rows)


@pytest.mark.parametrize("mode", ["802.11n MIMO", "802.11ax 2x2", "11n CDD"])
def test_chains_on_rows_of_their_own_add_up(mode):
    table = chain_rows(f"{mode},Ant 1,2437,20,6", f"{mode},Ant 2,2437,17,2")
    assert (eirps(table), questions(table)) == (near([correlated((20, 6), (17, 2))] * 2), {})


def test_rows_for_each_antenna_are_asked_about_where_nothing_says():
    read = under_each_answer(eirps, chain_rows("802.11n,Main,2437,20,3", "802.11n,Aux,2437,20,3"))
    assert read == ({"together": near([23 + 2 * TWO] * 2), "alone": near([23, 23])}, "alone")


def test_a_row_for_the_total_takes_the_chains_above_it():
    table = chain_rows("802.11n,Ant 1,2437,20,3", "802.11n,Ant 2,2437,20,3", "802.11n,Total,2437,23,")
    assert (eirps(table), questions(table)) == (near([23, 23, 26 + TWO]), {})


@pytest.mark.parametrize(
    ("mode", "heading", "dbm"),
    [
        ("802.11ac 2x2", "Power per chain (dBm)", 20 + 2 * TWO),
        ("LTE 4T4R", "Power per port (dBm)", 20 + 4 * TWO),
        ("802.11ax 4x4", "Total power (dBm)", 20 + 2 * TWO),
        ("LTE 4x4 DL MIMO", "Power (dBm)", 20),
        ("802.11n 1x1", "Power (dBm)", 20),
    ],
)
def test_a_count_in_the_mode(mode, heading, dbm):
    table = f"Mode,Frequency (MHz),{heading},Gain (dBi)\n{mode},2500,20,0"
    assert (eirps(table), questions(table)) == (near([dbm]), {})


def test_whose_power_it_is_is_asked_where_the_heading_does_not_say():
    read = under_each_answer(eirps, f"{PLAIN}802.11ac 2x2,5180,20,0")
    assert read == ({"each": near([20 + 2 * TWO]), "total": near([20 + TWO]), "as-typed": near([20])}, "each")


WIFI_AND_BLE = f"{PLAIN}802.11n,2437,20,3\nBLE,2402,4,3\n\n"


@pytest.mark.parametrize(
    "note",
    [
        "MIMO: 4x4 (power is per chain)",
        "Power values are per chain; 4 TX",
        "Listed levels apply to each of the four antenna ports.",
        "Wi-Fi has four transmit chains. The power is that of each chain.",
    ],
)
def test_a_note_that_the_powers_are_of_each_chain_counts(note):
    answers, assumed = under_each_answer(eirps, WIFI_AND_BLE + note)
    assert (answers, assumed) == ({"each": near([23 + 2 * db(4), 7]), "as-typed": near([23, 7])}, "each")


def test_chains_that_only_a_cover_names_are_asked_about():
    book = saved(workbook(Cover=[["Wi-Fi", "802.11ax 2x2 MIMO"]], Power=[HEAD, ["802.11ax", 2437, 31, 3]]))
    answers, assumed = under_each_answer(eirps, book)
    assert answers == {"each": near([34 + 2 * TWO]), "total": near([34 + TWO]), "as-typed": near([34])}
    assert (assumed, result_of(book)["verdict"]) == ("as-typed", "evaluation-required")


def test_identical_modules_add_their_powers_and_no_array_gain():
    table = f"{PLAIN}LoRa,915,20,3\n\nSix identical modules transmit at once."
    assert eirps(table) == near([23 + db(6)])


@pytest.mark.parametrize("note", ["Wi-Fi is 1x1 SISO", "2x2 pin header", "2 x 5 GHz Wi-Fi antennas, for diversity"])
def test_a_note_that_names_no_chains_asks_nothing(note):
    assert not questions(WIFI_AND_BLE + note)


def test_a_note_settles_that_antennas_on_rows_take_turns():
    table = "Mode,Antenna,Frequency (MHz),Power (dBm),Gain (dBi)\n11g,Ant 1,2437,29,6\n11g,Ant 2,2437,29,5\n\n"
    assert list(questions(table)) == ["antennas-on-rows-wi-fi-2-4-ghz"]
    switched = table + "Switched diversity: only one antenna transmits at a time."
    assert (eirps(switched), questions(switched)) == (near([35, 34]), {})


def test_not_supported_under_mimo_means_one_antenna_at_a_time():
    table = "Mode,Frequency (MHz),Gain (dBi),Ant 1 power (dBm),Ant 2 power (dBm),MIMO power (dBm)\n"
    assert eirps(table + "802.11b,2437,3,20,19,Not supported") == near([23, 22])


def test_numbered_gains_belong_to_their_chains():
    table = "Mode,Frequency (MHz),Ant0 dBm,Ant1 dBm,Gain0 dBi,Gain 1 (dBi)\n802.11n,2437,20,20,2,5"
    assert eirps(table) == near([correlated((20, 2), (20, 5))])


def test_in_a_siso_mode_each_antennas_power_has_its_own_gain():
    table = "Mode,Frequency (MHz),Ant 0 power (dBm),Ant 1 power (dBm)\n802.11b (SISO),2437,20,19"
    assert eirps(table + ANTENNAS) == near([22, 24])


def test_a_sum_of_the_antennas_results_is_no_row():
    table = "Antenna,Mode,Frequency (MHz),Power (dBm),Gain (dBi),S (mW/cm2)\n"
    table += "ANT1,11n,2437,18,2,0.0199\nANT2,11n,2437,18,3,0.0250\nANT1+ANT2,,,,,0.0449"
    assert (len(eirps(table)), len(questions(table))) == (2, 1)


def test_a_remark_on_a_row_counts_its_chains():
    table = PLAIN.strip() + ",Remarks\n802.11g,2437,20,3,legacy\n802.11n,2437,20,3,per chain; 2 chains"
    assert eirps(table) == near([23, 23 + 2 * TWO])


def test_a_note_that_gives_the_rows_directional_gain_asks_nothing():
    note = "2x2 MIMO. Directional gain = 3 dBi + 10log(2) = 6.01 dBi"
    assert not questions(f"{PLAIN}802.11n,2437,20,6.01\n\n{note}")
    assert questions(f"{PLAIN}802.11n,2437,20,3\n\n{note}")


def test_the_router():
    # The worst of each band, from its declared total: 25.5, 26 and 19.5 dBm, and Bluetooth's 10 dBm into 1.7 dBi.
    bands = [(25.5, 3.4, 2.8), (26, 4.4, 4.1), (19.5, 4.3, 4.0)]
    ratios = [density(correlated((total - TWO, one), (total - TWO, other))) for total, one, other in bands]
    evaluation = evaluation_of(FIXTURES / "router")
    assert evaluation.worst_ratio == pytest.approx(sum(ratios) + density(11.7))
    assert (evaluation.warnings, evaluation.questions, evaluation.exhibit.project.device.model) == ((), (), "MR-660")
