"""The bands and channels that frequencies are grouped by."""

import pytest

from mpe_report import bands


@pytest.mark.parametrize(
    ("span", "band"),
    [
        ((2437, 2437), (2400, 2483.5)),
        ((915, 915), (902, 928)),
        ((5150, 5250), (5150, 5250)),
        ((5250, 5250), (5150, 5350)),
        ((836, 836), (814, 849)),
        ((433, 435), (433, 435)),
        ((5180, 5825), (5150, 5850)),
        ((2412, 2484), (2400, 2484)),
        ((5250, 5725), (5250, 5725)),
    ],
)
def test_the_band_around_a_range(span, band):
    assert bands.band_around(span) == band


@pytest.mark.parametrize(
    ("plan", "channels"),
    [
        (bands.WIFI_CHANNELS[bands.ISM_2400], {0: None, 1: 2412, 13: 2472, 14: 2484, 15: None}),
        (bands.WIFI_CHANNELS[bands.WIFI_5], {36: 5180, 64: 5320, 100: 5500, 144: 5720, 149: 5745, 177: 5885}),
        (bands.WIFI_CHANNELS[bands.WIFI_6], {1: 5955, 2: 5935, 9: 5995, 233: 7115, 235: None}),
        (bands.BLUETOOTH_CHANNELS, {0: 2402, 78: 2480, 79: None}),
        (bands.BLE_RF_CHANNELS, {0: 2402, 39: 2480, 40: None}),
        (bands.BLE_LINK_CHANNELS, {0: 2404, 10: 2424, 11: 2428, 36: 2478, 37: 2402, 38: 2426, 39: 2480}),
        (bands.IEEE_802_15_4_CHANNELS, {10: None, 11: 2405, 26: 2480, 27: None}),
    ],
)
def test_channel_plans(plan, channels):
    assert {number: plan.get(number) for number in channels} == channels
