"""Tables with their headings on top."""

import pytest

from tests.intake.reading import PLAIN, column, db, eirps, near, refusal, warnings_of
from tests.support import evaluation_of, findings_of

RESULTS = (
    "Mode,Frequency (MHz),Power (dBm),Gain (dBi),Power density (mW/cm2)\nWLAN,2412,18,2,0.0199\nBT,2402,8,2,0.0020\n"
)
SHAPES = {
    "titles and notes": (f"Example Widgets\nTune-up, rev 2\n\n{PLAIN}b,2412,18,2\n\nNote: see the report\n", [20]),
    "empty rows and columns": (
        ",Mode,,Frequency (MHz),Power (dBm),,Gain (dBi)\n\n,b,,2412,18,,2\n,,\n,g,,2412,9,,2",
        [20, 11],
    ),
    "units row": ("Mode,Frequency,Power,Gain\n,GHz,mW,dBi\nb,2.412,100,2", [22]),
    "two-row header": ("Frequency (MHz),Gain,,Power,\n,(dBi),(numeric),(dBm),(mW)\n2412,2,1.58,18,63.10", [20]),
    "three-row header": (
        "Frequency,Max,,Antenna\n(MHz),tune-up power,,Gain\n,(dBm),(mW),(dBi)\n2412,14,25.12,1.5",
        [15.5],
    ),
    "repeated header": (f"{PLAIN}b,2412,18,2\n{PLAIN}g,2412,16,2", [20, 18]),
    "tables under titles": (
        f"Low band\n{PLAIN}b,2412,18,2\n\nHigh band\nGain (dBi),Frequency (MHz),Power (mW)\n4,5180,10",
        [20, 14],
    ),
    "side by side": ("Mode,Power (dBm),Gain (dBi),,Mode,Power (dBm),Gain (dBi)\n802.11b,18,2,,BLE,4,1", [20, 5]),
    "low, mid, high": (
        "Mode,Tune-up (dBm),,,Gain (dBi)\n,Low,Mid,High,\n11b,17,18,16,2\n11g,15,14,-,2",
        [19, 20, 18, 17, 16],
    ),
    "channels across": ("Mode,CH1,CH6,Tolerance,Gain (dBi)\n802.11b,17 dBm,18 dBm,±1.5 dB,2", [20.5, 21.5]),
    "frequencies across": ("Mode,Gain (dBi),Power (dBm),\n,,2412,2462\nb,2,17,18", [19, 20]),
    "data rates across": ("Conducted power (dBm)\nFrequency (MHz),Gain (dBi),1 Mbps,2 Mbps\n2412,2,17,16", [19, 18]),
    "bands across": (
        "Mode,2.4 GHz,,5 GHz,\n,Power (dBm),Gain (dBi),Power (dBm),Gain (dBi)\n802.11n,18,2,16,5",
        [20, 21],
    ),
    "unit in the next cell": ("Frequency (MHz),Power,,Gain (dBi)\n2412,100,mW,2\n2412,1,W,2", [22, 32]),
    "tolerance in the next cell": ("Frequency (MHz),Gain (dBi),Tune-up (dBm),\n2412,0,20,±1.5", [21.5]),
    "tolerance over three cells": ("Frequency (MHz),Gain (dBi),Tune-up (dBm),,\n2412,0,20,±,1.5", [21.5]),
    "range over three cells": ("Frequency (MHz),,,Tune-up (dBm),,,Gain (dBi)\n2402,~,2480,16,~,18,2", [20]),
    "total": (RESULTS + "Total,,,,0.0219", [20, 10]),
    "sum of named radios": (RESULTS + "WLAN + BT,,,,0.0219", [20, 10]),
    "worst case": (RESULTS + "Worst case,,,,0.0199", [20, 10]),
    "a mode named like a total": (f"{PLAIN}b,2412,18,2\nTotal Access,2462,26,2", [20, 28]),
    "prose that repeats a row": (f"{PLAIN}b,2412,18,2\nThe maximum power is 18 dBm; the EIRP is 100 mW.", [20]),
    "labels that look like units": ("Frequency (MHz),Channel,Power (dBm),Mode,Gain (dBi)\n915,M,18,W1,2", [20]),
    "units for headings": ("Mode,MHz,dBm,dBi\nb,2412,18,2", [20]),
    "gain in a note": ("Mode,Frequency (MHz),Power (dBm)\nb,2412,18\nNote: The antenna gain is 2.5dBi.", [20.5]),
    "gain in a sentence": ("The highest gain found was 2.5 dBi or 1.78\nFrequency (MHz),Power (dBm)\n2412,18", [20.5]),
    "tolerance in a note": (
        RESULTS.partition(",Power d")[0] + "\nb,2412,18,2\nNote: tune-up tolerance ±1.5 dB",
        [21.5],
    ),
    "a gain above each table": (
        "Gain: 2 dBi\nMode,Power (dBm)\n11b,18\n\nGain: 5 dBi\nMode,Power (dBm)\n11a,15",
        [20, 20],
    ),
    "a rule's limits above": (
        "Frequency (MHz),Electric field strength (V/m),Power density (mW/cm2),Averaging time (minutes)\n"
        f"30-300,27.5,0.2,30\n300-1500,-,f/1500,30\n\n{PLAIN}b,2412,18,2",
        [20],
    ),
}


@pytest.mark.parametrize(("table", "expected"), SHAPES.values(), ids=SHAPES)
def test_shape(table, expected):
    assert eirps(table) == near(expected)
    assert not warnings_of(table)


def test_labels_carry_down_until_the_one_to_their_left_changes():
    table = "Radio,Mode,Frequency (MHz),Power (dBm),Gain (dBi)\nA,x,2412,18,2\n,,2437,18,2\nB,,915,9,2\n〃,y,915,8,2"
    assert list(zip(column("radio", table), column("mode", table), strict=True)) == [
        *[("A", "x")] * 2,
        ("B", ""),
        ("B", "y"),
    ]


def test_subtitles_name_the_rows_below_and_are_announced():
    table = "Mode,Channel,Power (dBm),Gain (dBi)\n2.4 GHz WLAN\n11n,1,18,2\n6 GHz WLAN\n11ax,1,15,3"
    assert column("frequency_mhz", table) == [[2412, 2412], [5955, 5955]]
    assert [found["origin"]["cell"] for found in findings_of(table, "how-read")] == ["A2", "A4"]


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ("b,2412,18,2\n,2437,,2", "C3"),
        ("b,2412,18,2\ng,2437,N/A,2", "C3"),
        ("b,2412,18,2\ng,,,2", "B3"),
        ("b,2412,18,2\ng,2437,TBD,2\nn,2437,9,2", "C3"),
        ("b,2412,18,2\n\n802.11g,,TBD", "C4"),
    ],
)
def test_a_row_without_a_power_is_refused_not_filled_or_dropped(rows, cell):
    assert refusal(PLAIN + rows)[0] == cell


@pytest.mark.parametrize(
    "ending",
    [
        "802.11g,,,",
        "Note: directional gain = 2 dBi + 10 log(2) = 5.01 dBi",
        "Total,,21,",
        "LoRa output power: 27 dBm",
        "g,2437,16,2\nTotal,4849,34,4",
    ],
)
def test_a_line_that_is_not_counted_is_a_warning(ending):
    table = f"{PLAIN}802.11b,2412,18,2\n{ending}"
    assert (max(eirps(table)), warnings_of(table)) == (near(20), {"unread-rows"})


@pytest.mark.parametrize("gap", ["", "\n"])
def test_the_last_rows_are_not_swallowed_by_a_block_below(gap):
    table = f"Mode,Frequency (MHz),Power (dBm)\ng,2412,18\n{gap}a,5180,15\ng,2462,9\n\nGain,2,dBi\nDistance,25,cm"
    assert (eirps(table), column("distance_cm", table)) == (near([20, 17, 11]), [25] * 3)


def test_a_table_of_nothing_but_a_total_is_refused():
    assert "No table" in refusal(f"{PLAIN}Total,,18,")[1]


def test_a_blank_channel_is_announced():
    table = "Mode,Gain (dBi),CH1 (dBm),CH6 (dBm),CH11 (dBm)\n11b,0,17,18,\n11g,0,,16,"
    assert eirps(table) == near([17, 18, 16])
    assert [findings_of(table, code)[0]["origin"]["cell"] for code in ("how-read", "unread-column")] == ["C3", "E2"]


def test_a_table_whose_power_heading_is_unknown_does_not_pass_for_antenna_data():
    table = f"{PLAIN}b,2412,18,2\n\nFrequency (MHz),Distance (cm),Gain (dBi),Pegel\n2412,20,2,25"
    assert refusal(table)[0] == "D4"
    assert warnings_of(table.replace("Pegel", "Area (m2)")) == {"unread-rows"}


def test_a_manuals_list_of_bands_and_powers():
    table = "Wi-Fi 2400 MHz - 2483.5 MHz:,< 20 dBm (EIRP)\nSRD 868.0 MHz - 868.6 MHz:,25 mW (ERP)"
    assert column("frequency_mhz", table) == [[2400, 2483.5], [868, 868.6]]
    assert eirps(table) == near([20, db(25) + 2.15])


def test_dashes_in_a_line_of_units_head_nothing():
    table = "Mode,Frequency,Power,Gain\n-,MHz,dBm,dBi\nBLE,2402,4,1"
    (read,) = evaluation_of(table).exhibit.inputs.tables
    assert (read.columns[0].heading, eirps(table)) == ("Mode", [5])
