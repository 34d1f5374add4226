"""ISED RSS-102: exemption from SAR evaluation at 20 cm or less. Few of these figures were seen in the standard."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mpe_report.model.terms import MOBILE_DISTANCE_CM
from mpe_report.rules.rss_102 import NERVE_STIMULATION
from mpe_report.rules.scope import POWER_OF_A_COIL, Condition
from mpe_report.units import Quantity, exact, quantity

DISTANCES_MM = (5, 10, 15, 20, 25, 30, 35, 40, 45, 50)
HIGHEST_MHZ = 6000
LIMB_FACTOR, CONTROLLED_FACTOR = 2.5, 5.0  # not confirmed; never both
ONE_MILLIWATT = quantity(1, "mW")
# An exempt source's share of the total exposure ratio at its threshold: 0.4 of 1.6 W/kg by Notice 2016-DRS001,
# and for 1 mW above 6 GHz by Notice 2021-DRS0005
SAR_SHARE, ONE_MILLIWATT_SHARE = 0.25, 0.1

_CLOSE = Condition("the SAR exemption does not apply beyond 20 cm", within_cm=(0, MOBILE_DISTANCE_CM))
TABLE_CONDITIONS = (
    _CLOSE,
    Condition("the SAR exemption ends at 6 GHz", within_mhz=(0, HIGHEST_MHZ)),
    Condition("a medical implant is exempt only up to 1 mW", not_for=("implant",)),
    NERVE_STIMULATION,
    POWER_OF_A_COIL,
)
IMPLANT_CONDITIONS = (
    Condition("it is no implant", not_for=("portable", "mobile", "fixed")),
    NERVE_STIMULATION,
    POWER_OF_A_COIL,
)
ABOVE_6_GHZ_CONDITIONS = (_CLOSE, Condition("it lies outside 6–30 GHz", within_mhz=(HIGHEST_MHZ, 30_000)))

Cell = tuple[int, int]  # MHz and mm


@dataclass(frozen=True)
class Grid:
    """Thresholds in mW by frequency, at each of DISTANCES_MM."""

    name: str
    rows: Mapping[int, tuple[int, ...]]
    confirmed: frozenset[Cell]

    def lowest(self, low: Quantity, high: Quantity, distance: Quantity) -> tuple[Quantity, Quantity, frozenset[Cell]]:
        """The lowest threshold in one frequency range, where it falls, and the cells that it rests on.

        Between two distances the shorter counts. Between two frequencies it is interpolated, and past the last row it
        goes on falling, which is stricter than holding that row.
        """
        start, stop, listed = float(exact(low, "MHz")), float(exact(high, "MHz")), list(self.rows)
        column = max(int(np.searchsorted(DISTANCES_MM, exact(distance, "mm"), "right")) - 1, 0)
        found, cells = [], set[Cell]()
        for mhz in (start, stop, *(row for row in listed if start < row < stop)):
            at = min(max(int(np.searchsorted(listed, mhz)), 1), len(listed) - 1)
            share = max((mhz - listed[at - 1]) / (listed[at] - listed[at - 1]), 0)
            weights = {listed[at - 1]: 1 - share, listed[at]: share}
            found.append((sum(self.rows[row][column] * weight for row, weight in weights.items()), mhz))
            cells |= {(row, DISTANCES_MM[column]) for row, weight in weights.items() if weight}
        return quantity(min(found)[0], "mW"), quantity(min(found)[1], "MHz"), frozenset(cells)


GRIDS: Mapping[int, Grid] = {
    5: Grid(
        "Table 1",
        {
            300: (71, 101, 132, 162, 193, 223, 254, 284, 315, 345),
            450: (52, 70, 88, 106, 123, 141, 159, 177, 195, 213),
            835: (17, 30, 42, 55, 67, 80, 92, 105, 117, 130),
            1900: (7, 10, 18, 34, 60, 99, 153, 225, 316, 431),
            2450: (4, 7, 15, 30, 52, 83, 123, 173, 235, 309),
            3500: (2, 6, 16, 32, 55, 86, 124, 170, 225, 290),
            5800: (1, 6, 15, 27, 41, 56, 71, 85, 97, 106),
        },
        frozenset({(2450, 5), (2450, 10)}),
    ),
    6: Grid(
        "Table 11",
        {
            300: (45, 116, 139, 163, 189, 216, 246, 280, 319, 362),
            450: (32, 71, 87, 104, 124, 147, 175, 208, 248, 296),
            835: (21, 32, 41, 54, 72, 96, 129, 172, 228, 298),
            1900: (6, 10, 18, 33, 57, 92, 138, 194, 257, 323),
            2450: (3, 7, 16, 32, 56, 89, 128, 170, 209, 245),
            3500: (2, 6, 15, 29, 50, 72, 94, 114, 134, 158),
            5800: (1, 5, 13, 23, 32, 41, 54, 74, 102, 128),
        },
        frozenset((mhz, mm) for mhz in (2450, 5800) for mm in DISTANCES_MM[:5]),
    ),
}
