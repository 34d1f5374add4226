"""Routers, modems and earbuds: antennas, radios, bands, markets and identity."""

import pytest

from tests.intake.reading import (
    HEAD,
    PLAIN,
    codes,
    column,
    eirps,
    near,
    questions,
    saved,
    under_each_answer,
    warnings_of,
    workbook,
)
from tests.support import FIXTURES, density, evaluation_of, findings_of, problems_of, result_of


def groups(table, **settings):
    return [set(each["radios"]) for each in result_of(table, **settings)["assessments"][0]["simultaneous"]]


def test_the_tracker():
    result = result_of(FIXTURES / "tracker")
    fcc, _, eu = result["assessments"]
    assert fcc["worst_ratio"] == pytest.approx(density(25.3) / (824 / 1500) + density(7.1))  # band 5
    assert eu["worst_ratio"] == pytest.approx(density(25.6) / 0.44 + density(7.1))  # band 8, at 880 MHz
    assert [row["band"] for row in eu["rows"] if not row["applies"]][-2:] == ["n77", "Band 19"]
    assert result["questions"] == []


def test_the_earbuds():
    # Pth is 2.7172 mW at 2480 MHz and 5 mm.
    evaluation = evaluation_of(FIXTURES / "earbuds")
    assert evaluation.worst_ratio == near(10**0.35 / 2.7172)
    assert ([each.gain_dbi for each in evaluation.sources[:2]], evaluation.warnings) == ([-2.1, -1.4], ())


RADIOS = "Mode,Frequency (MHz),Power (dBm)\n802.11b,2437,18\nBLE,2440,4\n\n"


@pytest.mark.parametrize(
    "antennas",
    [
        "Antenna,Frequency (MHz),Gain (dBi)\nAnt 1,2450,2\nAnt 2 (BT),2450,4",
        "Antenna,Frequency (MHz),Gain (dBi)\nWLAN antenna,2450,2\nBluetooth antenna,2450,4",
        "Wi-Fi antenna\nFrequency (MHz),Gain (dBi)\n2450,2\n\nBT antenna\nFrequency (MHz),Gain (dBi)\n2450,4",
    ],
)
def test_an_antenna_named_for_a_radio_belongs_to_it(antennas):
    assert column("gain_dbi", RADIOS + antennas) == [2, 4]


def test_a_radio_with_no_antenna_of_its_own_shares_one():
    assert column("gain_dbi", RADIOS + "Antenna,Frequency (MHz),Gain (dBi)\nWLAN antenna,2450,2") == [2, 2]


@pytest.mark.parametrize(
    ("rows", "listed", "gains"),
    [
        ("802.11a,5180\n802.11a,5260", "5150-5250,3\n5250-5350,6", [3, 6]),
        ("802.11a,5700\n802.11a,5745", "5470-5725,7\n5725-5850,4", [7, 4]),
        ("LTE B4,\nLTE B66,\nLTE B13,", "B4,1\nB66,2\nB13,-1\nB14,3", [1, 2, -1]),
        ("LTE B2/12,", "B2,3\nB5,9\nB12,-1", [3, -1]),
    ],
)
def test_a_bands_gain_stays_in_its_band(rows, listed, gains):
    powers = "Mode,Frequency (MHz),Power (dBm)\n" + "".join(f"{row},10\n" for row in rows.splitlines())
    assert column("gain_dbi", f"{powers}\nBand,Peak gain (dBi)\n{listed}") == gains


def rows_with(*lines):
    return PLAIN + "".join(f"{line},10,0\n" for line in lines)


@pytest.mark.parametrize(
    "lines",
    [
        ("BR,2402", "EDR,2441", "BLE 1M,2480"),
        ("GFSK,2402", "8DPSK,2441", "LE 2M,2480"),
        (",699-716", ",777-787", ",1850-1910"),
        ("B2,", "Band 12,", "GSM850,"),
        ("LTE B5,824", "x,1710-1755"),
    ],
)
def test_one_radio(lines):
    assert (groups(rows_with(*lines)), questions(rows_with(*lines))) == ([], {})


@pytest.mark.parametrize(
    ("lines", "named"),
    [
        (("BR,2402", "BLE,2480", "802.11b,2412"), ["Bluetooth LE", "Wi-Fi 2.4 GHz"]),
        ((",699-716", ",1850-1910", "FSK,2440"), ["Radio 2", "Radio 3"]),
        (("GFSK,2402", "8DPSK,2441"), ["Radio 1", "Bluetooth"]),
    ],
)
def test_a_stored_name_keeps_the_rows_that_it_stood_for(lines, named):
    table = rows_with(*lines)
    assert (column("radio", table, simultaneous=[named])[-2:], groups(table, simultaneous=[named])) == (
        named,
        [set(named)],
    )


DUAL_BAND = f"{PLAIN}802.11b,2437,35,0\n802.11a,5180,35,0\nBLE,2402,0,0\n\n"
EACH_WITH_BLE = [{"Wi-Fi 2.4 GHz", "Bluetooth LE"}, {"Wi-Fi 5 GHz", "Bluetooth LE"}]


@pytest.mark.parametrize(
    "note",
    [
        "2.4 GHz and 5 GHz WLAN cannot transmit simultaneously.",
        "WLAN 2.4G can't transmit with WLAN 5G at the same time",
        "Only one Wi-Fi band is active at a time.",
        "BLE and WLAN can transmit simultaneously; 2.4 GHz and 5 GHz WLAN cannot.",
    ],
)
def test_a_note_keeps_two_bands_apart(note):
    assert (groups(DUAL_BAND + note), result_of(DUAL_BAND + note)["verdict"]) == (EACH_WITH_BLE, "pass")


@pytest.mark.parametrize(
    "note",
    [
        "2.4 GHz + 5 GHz + BLE can transmit simultaneously",
        "2.4 GHz and 5 GHz do not transmit at the same time unless in mesh mode",
        "BLE cannot transmit simultaneously with 2.4 GHz or 5 GHz WLAN",
        "2.4 GHz and 5 GHz and BLE cannot all transmit at the same time",
    ],
)
def test_no_other_note_does(note):
    assert result_of(DUAL_BAND + note)["verdict"] == "fail"


@pytest.mark.parametrize("table", [DUAL_BAND, f"{PLAIN}LTE B2,,35,0\nNR n41,,35,0"])
def test_without_a_note_they_are_summed_and_asked_about_where_it_decides(table):
    verdicts = under_each_answer(lambda *a, **k: result_of(*a, **k)["verdict"], table)
    assert verdicts == ({"together": "fail", "apart": "pass"}, "together")
    assert questions(table.replace(",35,", ",20,")) == {}


def test_a_technology_in_simultaneous_stands_for_its_radios():
    table = DUAL_BAND + "Only one Wi-Fi band is active at a time."
    assert groups(table, simultaneous=[["WiFi", "Bluetooth"]]) == EACH_WITH_BLE


@pytest.mark.parametrize(
    "table",
    [
        "Mode,Side,Frequency (MHz),Power (dBm),Gain (dBi)\nGFSK,L,2402,4,-1\nGFSK,R,2402,3,1",
        "Radio,Frequency (MHz),Power (dBm),Gain (dBi)\nLeft earbud,2402,4,-1\nRight earbud,2402,3,1",
        "Frequency (MHz),Internal antenna,,External antenna,\n"
        ",Power (dBm),Gain (dBi),Power (dBm),Gain (dBi)\n2402,4,-1,3,1",
        saved(workbook(Left=[HEAD, ["FSK", 2402, 4, -1]], Right=[HEAD, ["FSK", 2402, 3, 1]])),
    ],
    ids=range(4),
)
def test_alternatives_are_each_evaluated_and_neither_disagree_nor_add_up(table):
    assert (eirps(table), groups(table), warnings_of(table)) == (near([3, 4]), [], set())


def test_two_radios_on_either_side_of_one_device_add_up():
    table = "Mode,Position,Frequency (MHz),Power (dBm),Gain (dBi)\n802.11b,Left,2412,4,0\nBLE,Right,2402,3,0"
    assert groups(table) == [{"Wi-Fi 2.4 GHz", "Bluetooth LE"}]


@pytest.mark.parametrize(
    ("name", "mhz"),
    [
        ("GSM 900", [880, 915]),
        ("EGSM900 MHz", [880, 915]),
        ("DCS1800", [1710, 1785]),
        ("PCS", [1850, 1910]),
        ("WCDMA Band VIII", [880, 915]),
        ("UMTS 2100", [1920, 1980]),
        ("LTE 800", [832, 862]),
        ("LTE-FDD B28", [703, 748]),
        ("LTE Cat-M1 B85", [698, 716]),
        ("LTE Cat 4 Band 7", [2500, 2570]),
        ("LTE B1/3/20", [832, 1980]),
        ('"LTE B2,4,12"', [699, 1910]),
        ("NB-IoT B103", [787, 788]),
        ("n78", [3300, 3800]),
        ("5G NR n260", [37_000, 40_000]),
        ("DECT 6.0", [1920, 1930]),
        ("UWB ch 9", [7737.6, 8236.8]),
        ("LoRaWAN EU868", [863, 870]),
        ("US915", [902, 928]),
        ("AS923", [915, 928]),
    ],
)
def test_bands_by_name(name, mhz):
    assert column("frequency_mhz", f"Band,Power (dBm),Gain (dBi)\n{name},10,0") == [mhz]


@pytest.mark.parametrize(
    ("name", "method", "mhz"),
    [
        ("n77", "fcc-mpe", [3450, 3980]),
        ("n77", "ised-mpe", [3450, 3980]),
        ("n77", "eu-mpe", [3300, 4200]),
        ("DECT", "fcc-mpe", [1920, 1930]),
        ("DECT", "eu-mpe", [1880, 1900]),
    ],
)
def test_a_band_as_its_market_has_it(name, method, mhz):
    assert column("frequency_mhz", f"Band,Power (dBm),Gain (dBi)\n{name},10,0", methods=[method]) == [mhz]


def test_rows_that_differ_in_bandwidth_are_no_duplicates():
    table = "Mode,BW (MHz),Frequency (MHz),Power (dBm),Gain (dBi)\n802.11ax,20,2437,20,0\n802.11ax,40,2437,18,0"
    assert warnings_of(table) == set()


@pytest.mark.parametrize(
    ("market", "applies"),
    [
        ("USA", [True, False, False]),
        ("North America", [True, True, False]),
        ("FCC / CE", [True, False, True]),
        ("Worldwide", [True, True, True]),
        ("non-EU", [True, True, True]),
        ("Japan", [False, False, False]),
    ],
)
def test_a_market_limits_a_row_to_its_methods(market, applies):
    table = f"Region,{PLAIN}{market},802.11b,2437,10,0\nGlobal,BLE,2402,0,0"
    result = result_of(table, methods=["fcc-mpe", "ised-mpe", "eu-mpe"])
    assert [each["rows"][0]["applies"] for each in result["assessments"]] == applies


def test_a_blank_market_does_not_quietly_take_a_row_out():
    table = f"Market,{PLAIN}US,BLE,2402,0,0\nEU,LTE B8,,23,0\n,802.11b,2437,38,0"
    assert result_of(table)["verdict"] == "evaluation-required"


@pytest.mark.parametrize(
    ("row", "method", "warned"),
    [
        ("LTE B20,", "fcc-mpe", True),
        ("LTE B20,", "eu-mpe", False),
        ("LTE B13,", "eu-mpe", True),
        ("LoRa,868.1", "fcc-mpe", True),
        ("LoRa,902-928", "eu-mpe", True),
        ("LoRa,902-928", "fcc-mpe", False),
    ],
)
def test_a_band_that_the_market_does_not_have_is_pointed_out(row, method, warned):
    assert ("band-not-in-market" in codes(rows_with(row), methods=[method])) == warned


COVER = [["Applicant:", "Example Inc."], ["Product name", "Widget", "Model No.", "W-1"], ["FCC ID: 2ZZZZ-W1"]]


@pytest.mark.parametrize(
    ("device", "expected"),
    [
        ({}, {"applicant": "Example Inc.", "name": "Widget", "model": "W-1", "fcc_id": "2ZZZZ-W1"}),
        ({"name": "Own"}, {"applicant": "Example Inc.", "name": "Own", "model": "W-1", "fcc_id": "2ZZZZ-W1"}),
        ({"model": "Host-2"}, {"model": "Host-2"}),
    ],
)
def test_a_cover_fills_what_the_project_leaves_empty_unless_it_is_of_another_device(device, expected):
    book = saved(workbook(Cover=COVER, Power=[["Contains FCC ID: 2YYYY-MOD"], HEAD, ["b", 2412, 18, 2]]))
    assert result_of(book, device=device)["device"] == expected
    assert any("taken from here" in each["message"] for each in findings_of(book, "how-read", device=device)) == (
        len(expected) > 1
    )


@pytest.mark.parametrize(
    ("name", "mhz"),
    [("E-UTRA 71", [663, 698]), ("LTE CA_5B", [824, 849]), ("SA n41 (PC2)", [2496, 2690]), ("E-GSM", [880, 915])],
)
def test_further_names_of_bands(name, mhz):
    assert column("frequency_mhz", f"Band,Power (dBm),Gain (dBi)\n{name},23,2") == [mhz]


def test_an_unknown_mode_among_a_radios_rows_is_asked_about_where_it_decides():
    table = PLAIN + "BLE,2402,{0},1\nSuperlink,2440,{0},1"
    worst, assumed = under_each_answer(lambda *a, **k: result_of(*a, **k)["worst_ratio"], table.format(34))
    assert (worst, assumed) == ({"own": near(2 * density(35)), "same": near(density(35))}, "own")
    assert not questions(table.format(10))


def test_a_plain_denial_needs_no_question_but_a_doubtful_one_does():
    table = f"{PLAIN}802.11b,2437,32,3\nBluetooth,2402,32,3\n\nBluetooth and Wi-Fi "
    assert result_of(table + "share an antenna and do not transmit simultaneously.")["verdict"] == "pass"
    assert list(questions(table + "are not normally used at the same time.")) == ["together-bluetooth-wi-fi"]


@pytest.mark.parametrize(
    "cover",
    [
        [["Item", "Value"], ["Equipment", "Hub"], ["Antenna gain", "3 dBi"], ["Separation distance", "20 cm"]],
        [["Item", "Value", "Remark"], ["Model", "X-1", "main"], ["Antenna gain (dBi)", 3, "see report 2"]],
        [["Product", "Hub", "网关"], ["Model", "X-1", "X-1"], ["FCC ID", *["2ZZZZ-X1"] * 2], ["Gain", *["3 dBi"] * 2]],
        [["Model", "FCC ID", "Antenna gain (dBi)"], ["X-1", "2ZZZZ-X1", 3], ["X-1A", "2ZZZZ-X1", 3]],
    ],
)
def test_a_cover_is_no_list_of_products(cover):
    assert eirps(saved(workbook(Info=cover, Power=[HEAD[:3], ["802.11b", 2437, 20]]))) == [23]


def test_variants_with_their_own_gains_make_one_exhibit_on_request():
    models = [["Model", "FCC ID", "Antenna gain (dBi)"], ["X-1", "2ZZZZ-X1", 3], ["X-1A", "2ZZZZ-X1", 5]]
    book = saved(workbook(Info=models, Power=[HEAD[:3], ["802.11b", 2437, 20]]))
    answers = {"hosts-in-tables": "one-device"}
    assert list(questions(book)) == list(answers)
    assert (eirps(book, answers=answers), "unused-answer" in codes(book, answers=answers)) == ([25], False)


def test_a_mode_of_wifi_without_its_standard():
    assert column("frequency_mhz", "Mode,Channel,Power (dBm),Gain (dBi)\nTX N-20M,CH06,20,3") == [[2437, 2437]]


def test_gains_that_a_module_may_have_are_results():
    table = "Band,Frequency (MHz),Power (dBm),Gain (dBi),Max gain by EIRP (dBi),Max gain by MPE (dBi),"
    table += "Max allowed gain (dBi)\nLTE B2,1850.7,25,3,8,12,"
    assert (eirps(table + "8"), warnings_of(table + "8")) == ([28], set())  # 2 W of EIRP is 33 dBm
    assert warnings_of(table + "15") == {"printed-differs"}


def test_a_radio_that_no_group_names_is_not_said_to_be_declared_alone():
    table = f"{PLAIN}802.11b,2437,20,3\nBLE,2402,4,3\nZigbee,2405,4,3"
    said = " ".join(result_of(table, simultaneous=[["Wi-Fi", "Zigbee"]])["assumptions"])
    assert "No other radio is assumed to transmit at the same time as Bluetooth LE" in said
    assert "As declared" not in said


def test_antenna_data_alone_points_to_joining_the_files():
    assert "init DIR --from" in problems_of("Antenna,Frequency (MHz),Peak gain (dBi)\nAnt 0,2400-2500,2")[0].fix


def test_gains_below_and_above_a_frequency():
    table = "Band,Power (dBm)\nLTE B2,24\nLTE B12,24\n\nAntenna gain: 1 dBi below 1 GHz; 4 dBi above 1 GHz"
    assert eirps(table) == near([28, 25])
