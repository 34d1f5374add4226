"""Cellular power caps, and the bands and channels that frequencies are grouped by."""

import pytest

from mpe_report import bands
from mpe_report.rules import fcc_power_caps
from mpe_report.units import quantity


def cap_of(low, high):
    cap = fcc_power_caps.cap_for(quantity(low, "MHz"), quantity(high, "MHz"))
    return cap and f"{cap.text}, {cap.citation}"


@pytest.mark.parametrize(
    ("low", "high", "cap"),
    [
        (663, 698, "3 W ERP, 27.50(c)(10)"),
        (699, 716, "3 W ERP, 27.50(c)(10)"),
        (777, 787, "3 W ERP, 27.50(b)(10)"),
        (788, 798, "3 W ERP, 90.542(a)(7)"),
        (824, 849, "7 W ERP, 22.913(a)"),
        (1710, 1780, "1 W EIRP, 27.50(d)(4)"),
        (1850, 1915, "2 W EIRP, 24.232(c)"),
        (2305, 2315, "0.25 W EIRP, 27.50(a)(3)(i)"),
        (2496, 2690, "2 W EIRP, 27.50(h)(2)"),
        (3550, 3700, "0.2 W EIRP, 96.41(b)"),
    ],
)
def test_a_cap_holds_from_edge_to_edge_of_its_band(low, high, cap):
    assert [cap_of(low, low), cap_of(low, high), cap_of(high, high)] == [cap] * 3
    assert [cap_of(low - 0.1, low - 0.1), cap_of(high + 0.1, high + 0.1)] == [None, None]


@pytest.mark.parametrize(
    ("low", "high", "cap"),
    [
        (1710, 1910, "1 W EIRP, 27.50(d)(4)"),
        (788, 1910, "1 W EIRP, 27.50(d)(4)"),
        (814, 849, "7 W ERP, 22.913(a)"),
        (3700, 3980, None),
        (3450, 3550, None),
    ],
)
def test_a_range_takes_the_lowest_cap_that_it_reaches_into(low, high, cap):
    assert cap_of(low, high) == cap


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
