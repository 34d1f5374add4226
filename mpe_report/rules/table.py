"""Limits that are a power of frequency in each range. The same record calculates and is printed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mpe_report.model.terms import Exposure, Span
from mpe_report.rules.scope import Condition
from mpe_report.units import Floats, Quantity, exact, quantity


@dataclass(frozen=True)
class Law:
    """`coefficient`·f^`exponent` with f in MHz, or f/`coefficient` when `divides`. Digits are as in the rule."""

    coefficient: str
    exponent: float = 0
    divides: bool = False
    in_ghz: bool = False  # the rule writes this one with f in GHz

    def at(self, mhz: Floats) -> Floats:
        f = mhz / 1000 if self.in_ghz else mhz
        return f / float(self.coefficient) if self.divides else float(self.coefficient) * f**self.exponent


@dataclass(frozen=True)
class Segment:
    low_mhz: float
    high_mhz: float
    law: Law
    electric: Law | None = None  # V/m
    magnetic: Law | None = None  # A/m
    minutes: Law | None = None  # averaging time
    plane_wave_equivalent: bool = False


@dataclass(frozen=True)
class Table:
    """`edge` says which row owns a shared frequency; where the rule is silent, the stricter one does."""

    unit: str
    segments: tuple[Segment, ...]
    edge: Literal["stricter", "row above", "row below"] = "stricter"

    def lowest(self, low: Quantity, high: Quantity) -> tuple[Quantity, Quantity]:
        """The lowest value in each frequency range, and where it falls. NaN for a range that leaves the table."""
        start, stop = np.broadcast_arrays(exact(low, "MHz"), exact(high, "MHz"))
        value, where = np.full(start.shape, np.inf), start.copy()
        for segment in self.segments:
            touched = (start <= segment.high_mhz) & (stop >= segment.low_mhz)
            if self.edge == "row above" and segment is not self.segments[-1]:
                touched &= start < segment.high_mhz
            # Each law is monotonic, so its least value is at an end of the part that the range covers.
            for end in (start, stop):
                mhz = np.clip(end, segment.low_mhz, segment.high_mhz)
                lower = touched & (segment.law.at(mhz) < value)
                value, where = np.where(lower, segment.law.at(mhz), value), np.where(lower, mhz, where)
        first, last = self.span_mhz
        covered = ((start > first) if self.edge == "row below" else (start >= first)) & (stop <= last)
        return quantity(np.where(covered, value, np.nan), self.unit), quantity(where, "MHz")

    def at(self, frequency: Quantity) -> Quantity:
        return self.lowest(frequency, frequency)[0]

    def electric_at(self, mhz: float) -> float:
        """The limit in V/m; on a shared edge, the lower."""
        laws = [each.electric for each in self.segments if each.low_mhz <= mhz <= each.high_mhz]
        return min(float(law.at(np.asarray(mhz))) for law in laws if law)

    @property
    def span_mhz(self) -> tuple[float, float]:
        return self.segments[0].low_mhz, self.segments[-1].high_mhz


@dataclass(frozen=True)
class DensityLimits:
    """A rule document's power density limits, and where a far-field estimate may be held against them."""

    citation: str
    unit: str  # as the document prints it
    tables: Mapping[Exposure, Table]
    conditions: tuple[Condition, ...]
    always_general_mhz: tuple[Span, ...] = ()  # where unlicensed devices never take the limits for workers
    as_field_strength: bool = False  # reports in this market print E against its own limit
