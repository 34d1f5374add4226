"""Antenna tables, and the grouping of rows into radios."""

import pytest

from tests.intake.reading import HEAD, PLAIN, codes, column, near, refusal, saved, warnings_of, workbook
from tests.support import evaluation_of

POWERS = "Mode,Frequency (MHz),Max tune-up power (dBm)\nb,2412,18\na,5180,15\n\n"
ACROSS = """\
Item,,Specification
Polarization,,Linear
Frequency [MHz],,2 400,2 450,5 200
Gain [dBi],Peak,2.0,3.0,4.5
,Average,-2.3,-1.4,-1.6
Efficiency [%],,58.7,72.4,69.6
"""
ANTENNAS = {
    "one point a line": "Antenna,Frequency (MHz),Peak gain (dBi)\nPCB,2400,2\n,2450,3\n,5200,4.5",
    "ranges": "Antenna,Type,Frequency range (MHz),Gain (dBi)\nPCB,IFA,2400-2500,3\n,,5150-5850,4.5",
    "frequencies across": ACROSS,
    "a column for each antenna": "Frequency (MHz),Ant 1 (dBi),Ant 2 (dBi)\n2450,3,2\n5200,1,4.5",
    "a column for each band": "Ant.,Type,Gain (dBi),\n,,2.4GHz,5GHz\n1,Dipole,2.5,4.5\n2,Dipole,3.0,4.0",
}


@pytest.mark.parametrize("antennas", ANTENNAS.values(), ids=ANTENNAS)
def test_antenna_table(antennas):
    assert column("gain_dbi", POWERS + antennas) == near([3, 4.5])


def test_average_gain_and_efficiency_are_kept_beside_the_peak():
    point = evaluation_of(POWERS + ACROSS).exhibit.inputs.gain_points[1]
    assert (point.peak_dbi, point.average_dbi, point.efficiency_percent, point.origin.cell) == (3, -1.4, 72.4, "D8")


@pytest.mark.parametrize(("line", "cell"), [("PCB,2450,", "C7"), ("PCB,,3", "B7"), ("PCB,2450,#REF!", "C7")])
def test_a_gap_in_an_antenna_table_is_refused(line, cell):
    assert refusal(f"{POWERS}Antenna,Frequency (MHz),Peak gain (dBi)\nPCB,2400,2\n{line}\nPCB,5200,4")[0] == cell


@pytest.mark.parametrize(
    ("rows", "radios"),
    [
        ("802.11b,2412\n802.11n HT20,2437\n802.11n HT20,5180", ["Wi-Fi 2.4 GHz", "Wi-Fi 2.4 GHz", "Wi-Fi 5 GHz"]),
        ("BT GFSK,2402\n8DPSK,2402\nBLE,2402", ["Bluetooth"] * 3),
        ("GSM850,824\nLTE B2,1850\nZigbee,2405", ["Cellular", "Cellular", "Zigbee"]),
        ("FSK,915\nOOK,920\nFSK,2440", ["Radio 1", "Radio 1", "Radio 2"]),
        ("Radio 1 WLAN,2412\nRadio 2 WLAN,2412", ["Radio 1", "Radio 2"]),
    ],
)
def test_radios_follow_from_what_the_rows_name(rows, radios):
    table = PLAIN + "".join(f"{row},10,0\n" for row in rows.splitlines())
    assert (column("radio", table), "radios-inferred" in codes(table)) == (radios, True)


def test_a_radio_column_overrides_and_ignores_case():
    table = f"Radio,{PLAIN}Combo,802.11b,2412,10,0\nCOMBO,BLE,2402,10,0"
    assert (column("radio", table), "radios-inferred" in codes(table)) == (["Combo", "Combo"], False)


def test_a_sheet_for_each_radio():
    rows = [HEAD, ["FSK", 915, 10, 0]]
    assert column("radio", saved(workbook(Uplink=rows, Beacon=rows))) == ["Uplink", "Beacon"]


def test_a_title_that_names_several_radios_claims_no_row():
    table = f"Co-location of Radio 1 and Radio 2\n{PLAIN}BLE,2402,10,0\nRadio 1 BLE,2402,10,0"
    assert column("radio", table) == ["Bluetooth LE", "Radio 1"]


@pytest.mark.parametrize(("second", "radios"), [("WI-FI", 1), ("WiFi", 1), ("Wi Fi", 1), ("Wi-Fi 2", 2)])
def test_spellings_of_one_radio(second, radios):
    table = f"Radio,{PLAIN}Wi-Fi,802.11b,2437,20,3\n{second},802.11g,2437,18,3\n"
    assert (len(set(column("radio", table))), warnings_of(table)) == (radios, set())


@pytest.mark.parametrize(
    ("above", "radio"),
    [
        ("\n802.11g,,checked", "Wi-Fi 2.4 GHz"),
        ("\n802.11g,,Bluetooth", "Radio 1"),
        ("\n802.11g,,not used\n", "Radio 1"),
    ],
)
def test_a_title_keeps_its_meaning_with_a_remark_beside_it(above, radio):
    table = "Frequency (MHz),Power (dBm),Gain (dBi)\n2412,18,2\n"
    assert column("radio", f"802.11b\n{table}{above}\n{table}") == ["Wi-Fi 2.4 GHz", radio]
