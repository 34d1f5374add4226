"""Radio bands and channel plans, in MHz. Cellular bands are their uplink ranges."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from mpe_report.model.terms import Market, Span


@dataclass(frozen=True, slots=True)
class Band:
    name: str
    low: float
    high: float
    markets: frozenset[Market] | None = None  # where it is in use, if that is known and limited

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

# 3GPP TS 36.101 and 38.101, without the bands that have no uplink. A number in both has one range.
_UPLINKS = """
1 1920 1980, 2 1850 1910, 3 1710 1785, 4 1710 1755, 5 824 849, 6 830 840, 7 2500 2570, 8 880 915, 9 1749.9 1784.9,
10 1710 1770, 11 1427.9 1447.9, 12 699 716, 13 777 787, 14 788 798, 17 704 716, 18 815 830, 19 830 845, 20 832 862,
21 1447.9 1462.9, 22 3410 3490, 23 2000 2020, 24 1626.5 1660.5, 25 1850 1915, 26 814 849, 27 807 824, 28 703 748,
30 2305 2315, 31 452.5 457.5, 33 1900 1920, 34 2010 2025, 35 1850 1910, 36 1930 1990, 37 1910 1930, 38 2570 2620,
39 1880 1920, 40 2300 2400, 41 2496 2690, 42 3400 3600, 43 3600 3800, 44 703 803, 45 1447 1467, 46 5150 5925,
47 5855 5925, 48 3550 3700, 49 3550 3700, 50 1432 1517, 51 1427 1432, 52 3300 3400, 53 2483.5 2495, 54 1670 1675,
65 1920 2010, 66 1710 1780, 68 698 728, 70 1695 1710, 71 663 698, 72 451 456, 73 450 455, 74 1427 1470, 77 3300 4200,
78 3300 3800, 79 4400 5000, 80 1710 1785, 81 880 915, 82 832 862, 83 703 748, 84 1920 1980, 85 698 716, 86 1710 1780,
87 410 415, 88 412 417, 89 824 849, 90 2496 2690, 91 832 862, 92 832 862, 93 880 915, 94 880 915, 95 2010 2025,
96 5925 7125, 97 2300 2400, 98 1880 1920, 99 1626.5 1660.5, 100 874.4 880, 101 1900 1910, 102 5925 6425, 103 787 788,
104 6425 7125, 105 663 703, 106 896 901, 109 703 733, 110 1390 1395, 111 1800 1810, 257 26500 29500, 258 24250 27500,
259 39500 43500, 260 37000 40000, 261 27500 28350, 262 47200 48200, 263 57000 71000
"""
# Only ever the ground for a warning, so a band that is partly in use counts as in use.
_NORTH_AMERICAN = "2 4 5 7 10 12 13 14 17 23 24 25 26 27 30 35 36 38 40 41 42 43 46 47 48 49 53 66 71 77 78 85 86 89 90"
_IN_USE: Mapping[Market, str] = {
    "fcc": f"{_NORTH_AMERICAN} 37 54 70 96 99 102 103 104 106 110 257 258 260 261 262 263",
    "ised": f"{_NORTH_AMERICAN} 96 102 104 257 258 260 261 263",
    "eu": "1 3 7 8 20 22 28 31 33 34 38 40 41 42 43 46 47 65 68 72 77 78 80 81 82 83 84 87 88 91 92 93 94 100 101 102 "
    "109 257 258 263",
}
CELLULAR: Mapping[int, Band] = {
    int(number): Band(
        f"Band {number}",
        float(low),
        float(high),
        frozenset(market for market, numbers in _IN_USE.items() if number in numbers.split()),
    )
    for number, low, high in map(str.split, _UPLINKS.split(","))
}
# TS 38.101-1, Table 5.2-1, note 12
N77_IN: Mapping[Market, tuple[Span, ...]] = {"fcc": ((3450, 3550), (3700, 3980)), "ised": ((3450, 3980),)}

_AMERICA, _EUROPE, _ELSEWHERE = frozenset[Market](("fcc", "ised")), frozenset[Market](("eu",)), frozenset[Market]()
DECT = Band("DECT", 1880, 1900, _EUROPE)
DECT_6 = Band("DECT 6.0", 1920, 1930, _AMERICA)
UWB = Band("UWB", 3100, 10_600)
NFC = Band("NFC", 13.553, 13.567)
# The regional plans of LoRaWAN and its like
SUB_GHZ: Mapping[str, Band] = {
    name: Band(name, low, high, markets)
    for name, low, high, markets in [
        ("EU433", 433.05, 434.79, None),
        ("CN470", 470, 510, _ELSEWHERE),
        ("CN779", 779, 787, _ELSEWHERE),
        ("EU868", 863, 870, _EUROPE),
        ("RU864", 864, 870, _EUROPE),
        ("IN865", 865, 867, _EUROPE),
        ("US915", 902, 928, _AMERICA),
        ("AU915", 915, 928, _AMERICA),
        ("AS923", 915, 928, None),
        ("KR920", 920.9, 923.3, _AMERICA),
    ]
}
# IEEE 802.15.4 HRP: channel → centre frequency and width
UWB_CHANNELS: Mapping[int, Span] = {
    **{n: (mhz, 499.2) for n, mhz in [(1, 3494.4), (2, 3993.6), (3, 4492.8), (5, 6489.6), (6, 6988.8), (8, 7488)]},
    **{n: (mhz, 499.2) for n, mhz in [(9, 7987.2), (10, 8486.4), (12, 8985.6), (13, 9484.8), (14, 9984)]},
    **{4: (3993.6, 1331.2), 7: (6489.6, 1081.6), 11: (7987.2, 1331.2), 15: (9484.8, 1354.97)},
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


_FIRST_CHOICE = (
    ISM_900,
    ISM_2400,
    *U_NII.values(),
    *(CELLULAR[number] for number in (2, 4, 5, 7, 12, 13, 14, 17, 25, 26, 30, 38, 41, 48, 66, 71)),
)
# These overlap the first and each other so widely that only the narrowest that holds a range can be its band.
_SECOND_CHOICE = (
    SUB_GHZ["EU868"],
    *(CELLULAR[number] for number in (1, 3, 8, 20, 28, 40, 70, 77, 78, 79, 257, 258, 260, 261)),
)
MOBILE_UPLINKS = tuple(band for band in (*_FIRST_CHOICE, *_SECOND_CHOICE) if band in CELLULAR.values())


@lru_cache(maxsize=4096)
def band_around(span: Span) -> Span:
    """From edge to edge of the known bands that hold a frequency range; failing any, of those it reaches into."""
    known = [band for band in _FIRST_CHOICE if band.holds(span)]
    known = known or sorted((band for band in _SECOND_CHOICE if band.holds(span)), key=lambda b: b.high - b.low)[:1]
    known = known or [band for band in _FIRST_CHOICE if band.low < span[1] and span[0] < band.high]
    edges = [*span, *(edge for band in known for edge in band.span)]
    return min(edges), max(edges)


def uplink_like(span: Span) -> Band | None:
    """The cellular band that a range fills, but for its outermost channels."""
    filled = [band for band in CELLULAR.values() if band.holds(span) and not WIFI_5.low <= band.low < WIFI_6.high]
    narrowest = min(filled, key=lambda band: band.high - band.low, default=None)
    return narrowest if narrowest and span[1] - span[0] >= 0.5 * (narrowest.high - narrowest.low) else None
