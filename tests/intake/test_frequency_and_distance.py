"""Frequencies as typed or named, and which length is the separation."""

import pytest

from tests.intake.reading import codes, column, near, refusal, row_with


def with_power(headings, cells):
    return f"{headings},Power (dBm),Gain (dBi)\n{cells},10,0"


@pytest.mark.parametrize(
    ("headings", "cells", "mhz"),
    [
        ("Frequency (MHz)", "2402~2480", [2402, 2480]),
        ("Frequency (MHz)", "2 400 – 2 483.5", [2400, 2483.5]),
        ("Frequency (MHz)", "2412/2437/2462", [2412, 2462]),
        ("Frequency (MHz)", '"2,412"', [2412, 2412]),
        ("Frequency (GHz)", '"2,412"', [2412, 2412]),
        ("Frequency (㎒)", "2 412", [2412, 2412]),
        ("Frequency (mhz)", "915", [915, 915]),
        ("Frequency", "5.18GHz ~ 5.32GHz", [5180, 5320]),
        ("Frequency (MHz)", '"903,915,927"', [903, 927]),
        ("Frequency (GHz)", "2412", [2412, 2412]),
        ("Frequency", "2.44(GHz)", [2440, 2440]),
        ("Frequency", "2.44", [2440, 2440]),
        ("Frequency", "2437", [2437, 2437]),
        ("Channel/Frequency (MHz)", "6/2437", [2437, 2437]),
        ("Lowest frequency (MHz),Highest frequency (MHz)", "902.3,927.5", [902.3, 927.5]),
        ("Uplink (MHz),Downlink (MHz)", "777-787,746-756", [777, 787]),
        ("Frequency (MHz),Channel spacing (kHz),SCS (kHz),Bandwidth (MHz)", "450,12.5,30,5", [450, 450]),
        ("Band", "VHF (150-174MHz)", [150, 174]),
        ("Channel", "Lowest (2402MHz)", [2402, 2402]),
    ],
)
def test_typed_frequencies(headings, cells, mhz):
    assert column("frequency_mhz", with_power(headings, cells)) == [mhz]


@pytest.mark.parametrize(
    ("mode", "channel", "mhz"),
    [
        ("802.11b", "6", [2437, 2437]),
        ("802.11b", "14", [2484, 2484]),
        ("802.11a", "149", [5745, 5745]),
        ("Wi-Fi 6 GHz", "5", [5975, 5975]),
        ("Bluetooth EDR", "39", [2441, 2441]),
        ("BLE", "39", [2480, 2480]),
        ("802.15.4", "26", [2480, 2480]),
        ("WLAN 2.4G", "", [2400, 2483.5]),
        ("Wi-Fi 5 GHz", "", [5150, 5895]),
        ("U-NII-2C", "", [5470, 5725]),
        ("Bluetooth", "", [2402, 2480]),
        ("GSM850", "", [824, 849]),
        ("WCDMA Band II", "", [1850, 1910]),
        ("LTE B13", "", [777, 787]),
    ],
)
def test_names_give_the_frequency_with_a_note(mode, channel, mhz):
    table = with_power("Mode,Channel", f"{mode},{channel}")
    assert (column("frequency_mhz", table), "frequency-from-name" in codes(table)) == ([mhz], True)


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("Mode,Channel", "802.11b,40", "no channel 40"),
        ("Mode", "FSK", "no frequency"),
        ("Frequency", "2412 GHz", "beyond any"),
        ("Frequency (MHz)", "2480-2402", "high to low"),
        ("Frequency (MHz)", "0", "not a radio frequency"),
    ],
)
def test_a_frequency_that_is_none_is_refused(headings, cells, words):
    assert words in refusal(with_power(headings, cells))[1]


@pytest.mark.parametrize(("channels", "mhz"), [((0, 19, 39), [2402, 2440, 2480]), ((37, 38, 39), [2402, 2426, 2480])])
def test_the_channels_of_one_mode_settle_their_plan_together(channels, mhz):
    table = "Mode,Channel,Power (dBm),Gain (dBi)\n" + "".join(f"BLE,{channel},4,0\n" for channel in channels)
    assert [low for low, _ in column("frequency_mhz", table)] == mhz


def test_a_frequency_outside_its_named_band_is_used_with_a_warning():
    table = with_power("Mode,Frequency (MHz)", "LTE B13,1850")
    assert (column("frequency_mhz", table), "frequency-outside-band" in codes(table)) == ([[1850, 1850]], True)


def test_settings_fill_in_only_for_rows_that_give_none():
    table = "Mode,Frequency (MHz),Power (dBm),Gain (dBi),Distance (cm),Duty (%)\nA,915,10,1,30,20\nB,,10,,,"
    settings = {"frequency": "433 MHz", "gain": "3 dBi", "distance": "0.5 m", "duty": "1/2"}
    read = [column(key, table, **settings) for key in ("frequency_mhz", "gain_dbi", "distance_cm", "duty_percent")]
    assert read == [[[915, 915], [433, 433]], [1, 3], [30, 50], [20, 50]]


@pytest.mark.parametrize(
    ("headings", "cells", "cm"),
    [
        ("Distance (m)", "0.25", 25),
        ("Distance", "10 in", 25.4),
        ("Separation (mm)", "<5", 0.5),
        ("Distance (cm)", "≥ 30", 30),
        ("R (cm)", "25", 25),
        ("Power density at 30 cm (mW/cm2)", "0.0088", 30),
        ("Front distance (mm),Rear distance (mm)", "10,5", 0.5),
        ("Safe distance (cm)", "2.82", 20),
        ("Limit (mW/cm2),Distance (cm)", "1,2.82", 20),
        ("Controlled distance (cm),Uncontrolled distance (cm)", "1.26,2.82", 20),
        ("Distance (cm),Rc (cm)", "30,1.3", 30),
        ("Measurement distance (m)", "3", 20),
        ("Antenna spacing (cm)", "50", 20),
    ],
)
def test_which_length_is_the_separation(headings, cells, cm):
    assert column("distance_cm", row_with(f"Power (dBm),{headings}", f"20,{cells}")) == near([cm])


@pytest.mark.parametrize("cell", ["0", "-20", "NaN", "inf", "<20", "20±5"])
def test_a_distance_that_is_none_is_refused(cell):
    assert refusal(row_with("Power (dBm),Distance (cm)", f"0,{cell}"))[0] == "E2"


def test_contact_is_accepted_only_by_methods_that_take_it_as_five_millimetres():
    table = row_with("Power (mW),Distance (mm)", "2,0")
    assert column("exclusion_value_unrounded", table, methods=["fcc-sar-exclusion"]) == near([2 / 5 * 2.437**0.5])
    assert refusal(table, methods=["fcc-exemption", "ised-mpe"])[0] == "E2"
