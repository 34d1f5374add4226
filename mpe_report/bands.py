"""Radio bands and channel plans, in MHz. Cellular bands are their uplink ranges."""

from collections.abc import Mapping
from dataclasses import dataclass

from mpe_report.model.terms import Span


@dataclass(frozen=True, slots=True)
class Band:
    name: str
    low: float
    high: float

    @property
    def span(self) -> Span:
        return self.low, self.high

    def holds(self, span: Span) -> bool:
        return self.low <= span[0] and span[1] <= self.high


ISM_900 = Band("902–928 MHz", 902, 928)
ISM_2400 = Band("2.4 GHz", 2400, 2483.5)
BLUETOOTH = Band("Bluetooth", 2402, 2480)
IEEE_802_15_4 = Band("802.15.4", 2405, 2480)
WIFI_5 = Band("5 GHz", 5150, 5895)
WIFI_6 = Band("6 GHz", 5925, 7125)

# 47 CFR 15.407
U_NII: Mapping[str, Band] = {
    key: Band(f"U-NII-{key}", low, high)
    for key, low, high in [
        ("1", 5150, 5250),
        ("2A", 5250, 5350),
        ("2C", 5470, 5725),
        ("3", 5725, 5850),
        ("4", 5850, 5895),
        ("5", 5925, 6425),
        ("6", 6425, 6525),
        ("7", 6525, 6875),
        ("8", 6875, 7125),
    ]
}

CELLULAR: Mapping[int, Band] = {
    number: Band(f"Band {number}", low, high)
    for number, low, high in [
        (2, 1850, 1910),
        (4, 1710, 1755),
        (5, 824, 849),
        (7, 2500, 2570),
        (12, 699, 716),
        (13, 777, 787),
        (14, 788, 798),
        (17, 704, 716),
        (25, 1850, 1915),
        (26, 814, 849),
        (30, 2305, 2315),
        (38, 2570, 2620),
        (41, 2496, 2690),
        (48, 3550, 3700),
        (66, 1710, 1780),
        (71, 663, 698),
    ]
}

# Channel number → centre frequency
WIFI_CHANNELS: Mapping[Band, Mapping[int, float]] = {
    ISM_2400: {**{n: 2407 + 5 * n for n in range(1, 14)}, 14: 2484},
    WIFI_5: {n: 5000 + 5 * n for n in (*range(32, 69, 2), *range(96, 145, 2), *range(149, 178, 2))},
    WIFI_6: {**{n: 5950 + 5 * n for n in range(1, 234, 2)}, 2: 5935},
}
BLUETOOTH_CHANNELS: Mapping[int, float] = {k: 2402 + k for k in range(79)}
BLE_RF_CHANNELS: Mapping[int, float] = {k: 2402 + 2 * k for k in range(40)}
BLE_LINK_CHANNELS: Mapping[int, float] = {
    **{i: 2404 + 2 * i for i in range(11)},
    **{i: 2428 + 2 * (i - 11) for i in range(11, 37)},
    37: 2402,
    38: 2426,
    39: 2480,
}
IEEE_802_15_4_CHANNELS: Mapping[int, float] = {k: 2405 + 5 * (k - 11) for k in range(11, 27)}


def band_around(span: Span) -> Span:
    """From edge to edge of the known bands that hold a frequency range; failing any, of those it reaches into."""
    bands = ISM_900, ISM_2400, *U_NII.values(), *CELLULAR.values()
    known = [band for band in bands if band.holds(span)]
    known = known or [band for band in bands if band.low < span[1] and span[0] < band.high]
    edges = [*span, *(edge for band in known for edge in band.span)]
    return min(edges), max(edges)
