"""Every power, gain, length and duty cycle is used, compared, known to be harmless, or asked about."""

import os
import random

import pytest
from openpyxl.comments import Comment

from mpe_report.api import InputError
from tests.formats.pages import docx, word_table
from tests.intake.reading import (
    HEAD,
    PLAIN,
    column,
    eirps,
    near,
    project,
    questions,
    refusal,
    saved,
    under_each_answer,
    warnings_of,
    workbook,
)
from tests.support import density, evaluation_of, findings_of, result_of, write

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "80"))
ROW = ["802.11b", 2437, 27, 3]
TABLE = f"{PLAIN}802.11b,2437,27,3\n\n"
NO_GAIN = "Mode,Frequency (MHz),Max tune-up power (dBm)\nBLE,2402,4\n802.11b,2412,18\n802.11a,5180,15\n\n"


def with_cover(*lines, rows=(HEAD, ROW)):
    return saved(workbook(Cover=[["Company", "Example Inc."], ["Model", "X-1"], *lines], Power=rows))


@pytest.mark.parametrize(
    "line",
    [
        ["Separation distance", "5 mm"],
        ["Separation distance (mm)", 5],
        ["Min. distance to user:", 0.5, "cm"],
        ["Use", "Worn on the wrist, 5 mm from the skin"],
        ["The device is used 5mm from the body."],
        ["This device meets the exposure limits when it is kept 0.5 cm away from the user."],
        ["Test separation", "≤ 5 mm"],
    ],
    ids=str,
)
def test_a_separation_on_a_cover_is_used(line):
    result = result_of(with_cover(line))
    assert (column("distance_cm", with_cover(line)), result["verdict"]) == ([0.5], "evaluation-required")


def test_a_closer_separation_than_the_tables_is_asked_about():
    book = with_cover(["Separation distance", "5 mm"], rows=([*HEAD, "Distance (cm)"], [*ROW, 20]))
    assert under_each_answer(lambda *a, **k: column("distance_cm", *a, **k), book)[0] == {
        "counts": [0.5],
        "aside": [20],
    }
    assert result_of(book)["verdict"] == "evaluation-required"


def test_a_sentence_yields_to_the_projects_distance_unless_it_is_closer():
    assert column("distance_cm", TABLE + "Keep a separation of 30 cm from people") == [30]
    assert column("distance_cm", TABLE + "Keep a separation of 30 cm from people", distance="20 cm") == [20]
    assert evaluation_of(TABLE + "Used 5 mm from the body", distance="20 cm").awaiting


def test_a_note_cannot_quietly_move_the_device_away_or_lower_the_projects_gain():
    assert evaluation_of(TABLE.replace("27", "36") + "Keep a separation of 30 cm").awaiting
    book = with_cover(["Separation distance", "20 cm"])
    assert (column("distance_cm", book, distance="5 mm"), warnings_of(book, distance="5 mm")) == (
        [0.5],
        {"inputs-disagree"},
    )
    noted = NO_GAIN + "Antenna gain: 2 dBi"
    assert (column("gain_dbi", noted, gain="5 dBi"), warnings_of(noted, gain="5 dBi")) == ([5] * 3, {"inputs-disagree"})


def test_rows_without_a_distance_beside_a_close_one():
    table = f"{PLAIN.strip()},Distance (mm)\nBLE,2402,0,0,5\nZigbee,2405,0,0,"
    read = under_each_answer(lambda *a, **k: column("distance_cm", *a, **k), table)
    assert read == ({"nearest": [0.5, 0.5], "mobile": [0.5, 20]}, "nearest")


@pytest.mark.parametrize(
    ("note", "gains"),
    [
        ('"Antenna: FPC, peak gain 1.2 dBi, or 2.8 dBi with the cover"', [2.8] * 3),
        ("Antenna gain: 1.2/2.8 dBi", [2.8] * 3),
        ("Gain: BT 1 dBi; WLAN 2.4G 2 dBi; WLAN 5G 4 dBi", [1, 2, 4]),
        ("The antenna has 2 dBi at 2.4 GHz and 4 dBi at 5 GHz", [2, 2, 4]),
        ("Antenna gain 2 dBi (2400-2500 MHz) 4 dBi (5150-5850 MHz)", [2, 2, 4]),
        ("Antenna gain,Bluetooth: -1 dBi\n,Wi-Fi: 3 dBi", [-1, 3, 3]),
        ("BT antenna gain,1,dBi\nWLAN antenna gain,3,dBi\nDistance,20,cm", [1, 3, 3]),
        ("Peak gain 3 dBi; average gain -1 dBi", [3] * 3),
    ],
)
def test_each_gain_of_a_note_goes_to_the_rows_that_it_names(note, gains):
    assert (column("gain_dbi", NO_GAIN + note), questions(NO_GAIN + note)) == (near(gains), {})


def test_a_note_does_not_overrule_a_higher_gain_of_the_antenna_table():
    antennas = "Gain: 2 dBi\n\nAntenna,Frequency (MHz),Peak gain (dBi)\nPCB,2400-2500,1\nPCB,5150-5850,5"
    assert column("gain_dbi", NO_GAIN + antennas) == [2, 2, 5]


@pytest.mark.parametrize(
    ("note", "dbm"),
    [
        ("Note: with the booster the output power is 33 dBm", 36),
        ("Max. conducted power,2,W", 36.01),
        ("Max EIRP: 38 dBm", 38),
        ("Max ERP 36 dBm", 38.15),
        ("An optional 12 dBi panel is sold too", 39),
        ("Directional gain = 3 dBi + 10 log(2) = 6.01 dBi", 33.01),
        ("Antenna gain (dBi): 9", 36),
        ("The antenna gain must not exceed 9 dBi", 36),
        ("With PoE: 33 dBm", 36),
        ("GPS/WLAN combo antenna 9 dBi", 36),
        ("Tune-up power limit 33 dBm", 36),
    ],
)
def test_a_higher_figure_in_a_note_is_asked_about(note, dbm):
    readings, assumed = under_each_answer(eirps, TABLE + note)
    assert (assumed, readings["aside"], max(readings.values())) == ("aside", near([30]), near([dbm]))


def test_a_higher_duty_cycle_in_a_note_is_asked_about():
    table = f"{PLAIN.strip()},Duty cycle (%)\nFSK,915,20,0,10\n\nDuty cycle up to 50 % during updates"
    assert under_each_answer(lambda *a, **k: column("duty_percent", *a, **k), table)[0] == {
        "counts": [50],
        "aside": [10],
    }


def test_the_power_of_a_radio_that_has_no_row_can_become_one():
    table = f"{TABLE}Bluetooth output power: 20 dBm"
    (question,) = questions(table, gain="0 dBi").values()
    assert question.answers[0].worst_ratio == near(density(30) + density(20))


def test_a_remark_holds_for_its_own_row():
    table = f"{PLAIN.strip()},Remarks\nBLE,2402,4,0,10 dBm in test mode\n802.11b,2437,20,0,"
    assert under_each_answer(eirps, table)[0]["conducted"] == near([10, 20])


@pytest.mark.parametrize(
    "line",
    [
        ["Dimensions", "80 x 40 x 12 mm"],
        ["Size (mm)", "80×40×12"],
        ["Housing", "ABS, 2 mm wall"],
        ["Cable length", 10, "cm"],
        ["Antenna spacing", "6 cm"],
        ["Distance between antennas", "6 cm"],
        ["Power adapter", "12 V, 24 W"],
        ["Power supply", "PoE, 25.5 W"],
        ["Power consumption (W)", 9],
        ["Adapter output: 5 V DC, 10 W"],
        ["Receiver sensitivity", "-96 dBm"],
        ["FCC limit", "36 dBm EIRP"],
        ["GPS antenna gain", "16 dBi"],
        ["Per KDB 447498, the exclusion applies at test separation distances ≤ 50 mm."],
        ["Under 15.247(b)(4), antenna gain must not exceed 6 dBi."],
        ["Radiated emissions were measured at a distance of 3 m."],
        ["Test distance: 3 m"],
        ["Model", "TK-200W"],
        ["Highest antenna gain", "3.00 dBi (numeric 1.995)"],
        ["ERP is EIRP less 2.15 dB."],
        ["Max. output power", "27 dBm"],
        ["Max. EIRP", "1 W"],
        ["Operating range", "300 m"],
    ],
    ids=str,
)
def test_what_is_harmless_or_the_same_draws_no_question(line):
    book = with_cover(line)
    assert (column("ratio", book), questions(book), warnings_of(book)) == (near([density(30)]), {}, set())


POWERS = ["{} dBm", "Max power {} dBm", "Output power: {}dBm", "TX {} dBm (boost)", "up to {} dBm", "EIRP = {} dBm"]
GAINS = ["{} dBi", "Gain {} dBi", "External antenna ({} dBi)", "peak gain: {}dBi", "Antenna: 1 dBi or {} dBi"]
LENGTHS = ["{} mm", "Separation {} mm", "distance: {}mm", "worn {} mm from the body", "closest approach {} mm"]
LABELS = [
    ("Power (dBm)", "Tx power", "dBm"),
    ("Gain (dBi)", "Antenna gain", "dBi"),
    ("Distance (mm)", "Separation", "mm"),
]


def passing_book(rng):
    power = [[*HEAD, "Remarks"], ["802.11b", 2437, 18, 2], ["802.11a", 5180, 15, 3], ["BLE", 2402, 4, 1]]
    if rng.random() < 0.5:
        power = [row[:3] for row in power]
    if rng.random() < 0.5:
        power = [[*row[:3], value, *row[3:]] for row, value in zip(power, ("Distance (cm)", 20, 20, 20), strict=True)]
    antennas = [["Antenna", "Frequency (MHz)", "Peak gain (dBi)"], ["PCB", "2400-2500", 1], ["PCB", "5150-5850", 3]]
    block = [["Zigbee"], ["Frequency", 2405, "MHz"], ["Output power", 8, "dBm"], ["Antenna gain", 1, "dBi"]]
    cover = [["Declaration"], [], ["Applicant", "Example Inc."], ["FCC ID", "2ZZZZ-X1"]]
    return workbook(Cover=cover, Power=[["Tune-up"], [], *power], Antennas=antennas, Zigbee=block)


def add_something(book, rng):
    """A higher power or gain, or a shorter separation, in a free cell, as a label with its value, or in a comment."""
    kind = rng.randrange(3)
    value = (rng.randint(25, 36), rng.randint(6, 15), rng.randint(5, 90))[kind]
    sheet = book.create_sheet("Notes") if rng.random() < 0.1 else rng.choice(book.worksheets)
    text, (heading, label, unit) = rng.choice((POWERS, GAINS, LENGTHS)[kind]).format(value), LABELS[kind]
    if rng.random() < 0.15:
        sheet.cell(rng.randint(1, 6), rng.randint(1, 4)).comment = Comment(text, "Example")
        return text
    cells = rng.choice(
        [[text], [text], ["Note", text], [heading, value], [label, value, unit], [label, f"{value} {unit}"]]
    )
    while True:
        row, left = rng.randint(1, 9), rng.randint(1, 7)
        if all(sheet.cell(row, left + at).value is None for at in range(len(cells))):
            for at, each in enumerate(cells):
                sheet.cell(row, left + at, each)
            return sheet.title, row, left, cells


def what_is_said(book):
    """The result, and all that speaks."""
    try:
        result = result_of(saved(book))
    except InputError:
        return None
    warnings = {each["message"] for each in result["findings"] if each["severity"] == "warning"}
    return result["worst_ratio"], result["verdict"], warnings, len(result["questions"])


def test_no_figure_that_could_raise_the_result_goes_unsaid():
    silent, known = [], {}
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        book = passing_book(rng)
        headings = tuple(cell.value for cell in book["Power"][3])
        before = known[headings] = known.get(headings) or what_is_said(book)
        assert before[1:] == ("pass", set(), 0)
        added = add_something(book, rng)
        if what_is_said(book) == before:
            silent.append((seed, added))
    assert silent == []


@pytest.mark.parametrize(
    ("settings", "warned"),
    [
        ({"gain": "9 dBi"}, True),
        ({"gain": "3 dBi"}, False),
        ({"distance": "5 mm"}, True),
        ({"distance": "25 cm"}, False),
        ({"frequency": "915 MHz"}, True),
        ({"duty": "10 %"}, True),
    ],
)
def test_an_option_that_changed_nothing_is_a_warning(settings, warned):
    table = f"{PLAIN.strip()},Distance (cm),Duty cycle (%)\n802.11b,2437,27,3,25,100"
    assert warnings_of(table, **settings) == ({"unused-option"} if warned else set())


def test_a_radio_that_simultaneous_does_not_mention_is_a_warning_with_its_sum():
    table = f"Radio,{PLAIN}A,x,2437,30,0\nB,x,2437,30,0\nC,x,2437,36,0"
    (found,) = findings_of(table, "radio-in-no-group", simultaneous=[["A", "B"]])
    assert f"{2 * density(30) + density(36):.3f}" in found["message"] and "(fail)" in found["message"]
    assert warnings_of(table, simultaneous=[["A", "B"], ["C"]]) == warnings_of(table, simultaneous=[]) == set()


def test_a_listed_file_that_yields_nothing_is_refused(tmp_path):
    write(tmp_path / "other.csv", "Colour,Count\nred,3\n")
    path = project(tmp_path, TABLE, "")
    write(path, 'tables = ["power.csv", "other.csv"]')
    assert "is listed, but holds no" in refusal(path)[1]


@pytest.mark.parametrize(
    ("note", "cm"),
    [
        ("The antenna is five centimetres from the user's head.", 5),
        ("Keep twelve (12) cm from the body.", 12),
        ("Separation from the user: ½ cm", 0.5),
        ('Distance to the operator 2"', 5.08),
        ("Use condition,Body-worn (0 mm gap)", 0.5),
    ],
)
def test_a_separation_in_words_or_marks_is_used(note, cm):
    assert column("distance_cm", TABLE + note) == near([cm])


@pytest.mark.parametrize(
    "line",
    [
        ["Device category", "Portable"],
        ["Use", "Body-worn"],
        ["It is worn on the wrist."],
        ["Clipped to the user's belt."],
    ],
)
def test_use_on_the_body_without_a_figure_is_asked_about(line):
    distances, assumed = under_each_answer(lambda *a, **k: column("distance_cm", *a, **k), with_cover(line))
    assert (distances, assumed) == ({"mobile": [20], "body": [0.5]}, "mobile")
    assert result_of(with_cover(line))["verdict"] == "evaluation-required"
    assert result_of(with_cover(line), distance="20 cm")["verdict"] == "pass"


@pytest.mark.parametrize(
    "note",
    [
        "Portable,No",
        "☐ Portable ☒ Mobile",
        "It is not worn on the body.",
        "Receiver sensitivity,-96 dBm @ 1 Mbps\nMax. input level,10 dBm",
        "PoE input,802.3at 25.5 W\nTypical consumption,9 W",
        "Relative humidity,55 %\nMeasurement uncertainty,±1.2 dB",
        "Mounting,35 mm DIN rail",
        "The tune-up power is 1.5 dB higher than the target.",
        "Rev,Date,Change\nA,2025-01-02,First issue",
        "Equipment,Model,Serial,Cal due\nPower meter,NRP2,101234,2027-01-01",
        "Isolation between the ports is above 25 dB",
        '"Per KDB 447498, when the distance is < 5 mm, 5 mm is applied."',
    ],
)
def test_what_has_no_bearing_under_a_table_is_neither_a_row_nor_a_question(note):
    assert (eirps(TABLE + note), questions(TABLE + note), warnings_of(TABLE + note)) == ([30], {}, set())


@pytest.mark.parametrize(
    "note",
    [
        "Beamforming adds a further 8 dB of array gain.",
        "Beamforming gain (dB),8",
        "External PA gain,8 dB",
        "With the range extender fitted the level goes up by 8 dB.",
        "In boost mode the power is 8 dB higher.",
    ],
)
def test_decibels_that_may_come_on_top_are_asked_about(note):
    assert under_each_answer(eirps, TABLE + note) == ({"counts": near([38]), "aside": near([30])}, "aside")
    assert result_of(TABLE + note)["verdict"] == "evaluation-required"


def test_the_only_gain_is_offered_though_it_is_worded_as_a_bound():
    table = "Mode,Frequency (MHz),Power (dBm)\nWCDMA,836,23\nThe antenna gain must not exceed 3 dBi."
    (asked,) = questions(table)
    assert eirps(table, answers={asked: "counts"}) == near([26])


def test_a_blank_gain_is_filled_from_above_only_on_request():
    table = f"{PLAIN}802.11b,2437,17,2\n802.11g,2437,15,"
    assert (refusal(table)[1], list(questions(table))) == ("802.11g has no antenna gain.", ["blank-gain"])
    assert eirps(table, answers={"blank-gain": "above"}) == near([19, 17])


def test_a_legend_is_no_duty_cycle():
    block = "Power (W),45\nDuty factor (1=100%),0.5\nAntenna gain (dBi),0\nFrequency (MHz),450\nDistance (cm),100"
    assert (column("duty_percent", block), questions(block)) == ([50], {})


@pytest.mark.parametrize("note", ["An optional 12 dBi panel is sold too.", "Turbo mode reaches 35 dBm."])
def test_a_letter_is_searched_as_closely_as_a_workbook(note):
    letter = docx(word_table([HEAD, list(map(str, ROW))]), note)
    assert (result_of(letter)["verdict"], len(questions(letter))) == ("evaluation-required", 1)
