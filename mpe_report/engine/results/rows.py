"""One source under one method, and the sums of several."""

from collections.abc import Mapping
from dataclasses import dataclass

from mpe_report.bands import band_around
from mpe_report.engine.results.source import Source
from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import (
    VERDICTS,
    Exposure,
    Span,
    Verdict,
)
from mpe_report.units import decibels


def margin_db(ratio: float | None) -> float | None:
    return -decibels(ratio) if ratio else None


@dataclass(frozen=True, slots=True)
class Row:
    """One source judged by one method, at its worst frequency. Without a ratio, `reason` says why."""

    source: Source
    frequency_mhz: float
    ratio: float | None
    verdict: Verdict
    reason: str

    @property
    def transmitter(self) -> Transmitter:
        return self.source.transmitter

    @property
    def applies(self) -> bool:
        return not isinstance(self, OtherMarketRow)

    @property
    def margin_db(self) -> float | None:
        return margin_db(self.ratio)

    @property
    def band_mhz(self) -> Span:
        return band_around(self.transmitter.frequency_mhz)

    @property
    def severity(self) -> tuple[int, bool, float]:
        return VERDICTS.index(self.verdict), self.ratio is None, self.ratio or 0


@dataclass(frozen=True, slots=True)
class OtherMarketRow(Row):
    """Keeps the place of a source that is not sold in the method's market. Its verdict decides nothing."""


@dataclass(frozen=True, slots=True)
class Region:
    name: str  # surface, near, transition, far or ground
    power_density_mw_cm2: float  # the highest in it
    verdicts: Mapping[Exposure, Verdict]


@dataclass(frozen=True, slots=True)
class Dish:
    """The field of an aperture antenna, for both exposure classes."""

    efficiency: float
    power_mw: float  # time-averaged, into the antenna
    near_field_end_cm: float
    far_field_start_cm: float
    region: str  # in which the declared distance lies
    regions: tuple[Region, ...]
    limits_mw_cm2: Mapping[Exposure, float]
    min_distances_cm: Mapping[Exposure, float]


@dataclass(frozen=True, slots=True)
class DensityRow(Row):
    power_density_mw_cm2: float
    field_strength_v_m: float
    exposure: Exposure
    limit_mw_cm2: float | None = None
    min_distance_cm: float | None = None
    max_gain_dbi: float | None = None
    max_power_dbm: float | None = None
    field_limit_v_m: float | None = None
    field_limit_derived: bool = False  # from the power density limit, not the rule's own column
    dish: Dish | None = None


@dataclass(frozen=True, slots=True)
class Route:
    """One way to an exemption, inside its range."""

    name: str  # 1-mw, sar-based, mpe-based, eirp, table, implant, low-power or evaluated
    compared_mw: float | None
    threshold_mw: float | None
    frequency_mhz: float
    ratio: float
    cells: frozenset[tuple[int, int]] = frozenset()  # of RSS-102's table, by MHz and mm
    confirmed: bool = True


@dataclass(frozen=True, slots=True)
class ExemptionRow(Row):
    route: Route | None
    routes: tuple[Route, ...]
    threshold_distance_cm: float
    erp_20cm_mw: float | None = None
    exponent: float | None = None
    radian_length_cm: float | None = None

    @property
    def outcome(self) -> str:
        """The verdict, but a source that an existing evaluation clears is not exempt."""
        return "evaluated" if self.verdict == "pass" and self.route and self.route.name == "evaluated" else self.verdict


@dataclass(frozen=True, slots=True)
class ExclusionRow(Row):
    step: str | None
    exclusion_value: float | None
    exclusion_value_unrounded: float | None
    numeric_threshold: float | None
    threshold_mw: float | None
    distance_mm: float
    rounded_mw: float
    rounded_mm: float
    estimated_sar_w_kg: float | None


@dataclass(frozen=True, slots=True)
class Term:
    """One radio's part of a sum. Without a row, it was evaluated elsewhere."""

    radio: str
    ratio: float | None
    row: Row | None = None
    route: Route | None = None

    @property
    def source(self) -> Source | None:
        return self.row.source if self.row else None

    @property
    def transmitter(self) -> Transmitter | None:
        return self.row.transmitter if self.row else None

    @property
    def label(self) -> str:
        return self.row.transmitter.label if self.row else "Existing evaluation"


@dataclass(frozen=True, slots=True)
class Group:
    """Radios that send together."""

    terms: tuple[Term, ...]
    sum_of_ratios: float | None
    verdict: Verdict
    reason: str = ""
    basis: str = "sum"  # or, under 1.1307(b)(3)(ii)(A): total-under-1-mw, each-1-mw
    min_distance_cm: float | None = None

    @property
    def radios(self) -> tuple[str, ...]:
        return tuple(term.radio for term in self.terms)

    @property
    def margin_db(self) -> float | None:
        return margin_db(self.sum_of_ratios)
