"""Tables with their headings down the left, and calculations in prose."""

import pytest

from tests.intake.reading import column, eirps, near, refusal, warnings_of


def block(title, mhz, dbm, dbi):
    return f"{title}\nFrequency,{mhz},MHz\nOutput power,{dbm},dBm\nAntenna gain,{dbi},dBi\n"


BLOCKS = {
    "label, value, unit": (block("WLAN", 2437, 20, 2), [22]),
    "one after another": (block("WLAN", 2437, 20, 2) + block("BT", 2441, 10, 1), [22, 11]),
    "without titles": (block("", 2437, 20, 2) + block("", 2441, 10, 1).lstrip(), [22, 11]),
    "each in its own units": (block("WLAN", 2437, 20, 2) + "Other\nf,2.44,GHz\nP,10,mW\nG,1,numeric", [22, 10]),
    "one calculation in two steps": (block("Given", 2437, 20, 0) + "Converted\nP,100,mW\nG,1,numeric", [20]),
    "two alike, with nothing between": ("Frequency,915,MHz\nPower,20,dBm\nGain,2,dBi\nDuty cycle,10,%\n" * 2, [12, 12]),
    "each opened by its mode": (
        block("Mode,FSK", 915, 20, 2) + "Duty cycle,10,%\n" + block("Mode,OFDM", 2437, 10, 1),
        [12, 11],
    ),
    "frequency and power in two units": ("f,2440,MHz\nPower,20,dBm\nGain,2,dBi\nPower,100,mW\nf,2.44,GHz", [22]),
    "a range on two lines": (
        "Power,20,dBm\nGain,2,dBi\nLowest frequency,902,MHz\nHighest frequency,928,MHz\nEIRP,22,dBm",
        [22],
    ),
    "unit in the label": ("Frequency (MHz):,915\nPower in Watts,1\nAntenna gain (dBi),6", [36]),
    "unit in the cell": ("Frequency,915 MHz\nMax. power,27 dBm (conducted)\nGain,6 dBi (Numeric gain: 3.98)", [33]),
    "two units abreast": ("Frequency,915,MHz\nPower,0.1,W,20,dBm\nGain,6,dBi,3.98,numeric", [26]),
    "symbols": ("P,=,100,mW\nG,=,2,dBi\nR,=,20,cm\nf,=,2437,MHz\nS,=,0.0315,mW/cm2,(at 20 cm)", [22]),
    "numbered": ("No.,Item,Value,Unit\n1,Frequency,915,MHz\n2,Output power,27,dBm\n3,Antenna gain,6,dBi", [33]),
    "tolerance over three cells": ("Frequency,915,MHz\nTune-up,20,±,1.5,dBm\nGain,2,dBi", [23.5]),
    "a form with two labels a line": ("Frequency (MHz):,2437,Gain (dBi):,3\nPower (dBm):,20,Distance (cm):,25", [23]),
    "blocks side by side": (
        "Frequency,2437,MHz,,Frequency,915,MHz\nPower,20,dBm,,Power,10,dBm\nGain,2,dBi,,Gain,1,dBi",
        [22, 11],
    ),
    "data sheet": (
        "Parameter,Min,Typ,Max,Unit\nFrequency,2402,,2480,MHz\nOutput power,4,6,8,dBm\nGain,,1.5,2,dBi",
        [10],
    ),
    "shared first part": (
        "Gain,2,dBi\nDistance,20,cm\nWLAN\nFrequency,2412,MHz\nPower,20,dBm\nBT\nFrequency,2402,MHz\nPower,5,dBm",
        [22, 7],
    ),
    "transposed": (
        "Item,Unit,WLAN,BT\nFrequency,MHz,2437,2441\nPower,dBm,18,8\nTolerance,dB,1.5,1\nGain,dBi,2,1",
        [21.5, 10],
    ),
    "transposed by channel": (
        "802.11b\nChannel,1,6\nTarget (dBm),15,14\nTolerance ±(dB),1,1\nGain (dBi),2,2",
        [18, 17],
    ),
    "prose": ("BT\nFrequency: 2402 MHz\nPower: 7 dBm\nGain: 2 dBi\nWLAN\nf = 2437 MHz; P = 17 dBm; G = 3 dBi", [9, 20]),
}


@pytest.mark.parametrize(("table", "expected"), BLOCKS.values(), ids=BLOCKS)
def test_block(table, expected):
    assert eirps(table) == near(expected)
    assert not warnings_of(table)


def test_a_duty_cycle_shared_from_a_block_is_a_warning():
    table = "Duty cycle,10,%\nGain,2,dBi\n\nMode,Frequency (MHz),Power (dBm)\nb,2412,20"
    assert (eirps(table), warnings_of(table)) == (near([12]), {"reading-assumed"})


def test_tick_boxes_choose_the_band():
    table = "Frequency band,☐ WLAN: 5745~5825MHz ☒ Zigbee: 2405~2480MHz\nMax. output power,3 dBm\nAntenna gain,1 dBi"
    assert (column("frequency_mhz", table), column("radio", table)) == ([[2405, 2480]], ["Zigbee"])


@pytest.mark.parametrize(
    ("second", "cell"),
    [
        (block("BT", 2441, "", 1), "B7"),
        (block("BT", 2441, "TBD", 1), "B7"),
    ],
)
def test_a_block_without_a_readable_power_is_refused(second, cell):
    assert refusal(block("WLAN", 2437, 20, 2) + second)[0] == cell
