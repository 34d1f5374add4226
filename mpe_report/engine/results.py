"""What the engine hands on. Prose, tables, charts and JSON all print these records and calculate nothing."""

from collections.abc import Mapping
from dataclasses import dataclass

from mpe_report.bands import band_around
from mpe_report.errors import Origin
from mpe_report.model.findings import Finding
from mpe_report.model.inputs import Transmitter
from mpe_report.model.questions import Question
from mpe_report.model.terms import (
    VERDICTS,
    Combining,
    Evaluated,
    Exposure,
    Market,
    Method,
    Span,
    Verdict,
    market_of,
    worst_verdict,
)
from mpe_report.project.exhibit import Exhibit
from mpe_report.rules.fcc_power_caps import Cap
from mpe_report.units import DIPOLE_DBI, complies, decibels, linear


def _linear(db: float | None, scale: float = 1) -> float | None:
    return None if db is None else linear(db) * scale


def margin_db(ratio: float | None) -> float | None:
    return -decibels(ratio) if ratio else None


@dataclass(frozen=True, slots=True)
class Gain:
    """The gain that counts for a row: directional gain where several chains send."""

    dbi: float
    basis: str  # row, antenna-table, setting, other-table, eirp or permitted
    origin: Origin | None = None
    antenna: str = ""
    element_dbi: tuple[float, ...] = ()  # of each chain's antenna, where the directional gain was derived
    combining: Combining | None = None
    streams: int = 1
    weighted: bool = False  # by the chains' unequal powers, which gave more than the KDB's formula


@dataclass(frozen=True, slots=True)
class Source:
    """A transmitter with its gain settled."""

    index: int
    transmitter: Transmitter
    power_dbm: float | None
    gain: Gain | None
    eirp_dbm: float | None
    eirp_stated: bool = False  # the row's own EIRP counts, not power − loss + gain

    @property
    def gain_dbi(self) -> float | None:
        return self.gain.dbi if self.gain else None

    @property
    def gain_numeric(self) -> float | None:
        return _linear(self.gain_dbi)

    @property
    def power_mw(self) -> float | None:
        return _linear(self.power_dbm)

    @property
    def chains(self) -> int:
        return len(self.transmitter.chain_dbm) or 1

    @property
    def is_derived(self) -> bool:
        """Whether the power that counts is other than one figure that was declared."""
        row = self.transmitter
        return bool(
            row.chain_dbm or row.tolerance_db or (row.maximum_dbm is not None and row.maximum_dbm != row.power_dbm)
        )

    @property
    def combines(self) -> bool:
        """Whether several antennas send together."""
        return bool(self.transmitter.chain_dbm or (self.gain and self.gain.element_dbi))

    @property
    def average_power_dbm(self) -> float | None:
        return None if self.power_dbm is None else self.power_dbm + decibels(self.transmitter.duty)

    @property
    def available_mw(self) -> float:
        """Time-averaged conducted power. With only an EIRP known, the antenna is taken as 0 dBi."""
        dbm = self.power_dbm
        if dbm is None:
            assert self.eirp_dbm is not None
            dbm = self.eirp_dbm + self.transmitter.cable_loss_db
        return linear(dbm) * self.transmitter.duty

    @property
    def eirp_mw(self) -> float | None:
        return _linear(self.eirp_dbm)

    @property
    def average_eirp_mw(self) -> float | None:
        return _linear(self.eirp_dbm, self.transmitter.duty)

    @property
    def average_erp_mw(self) -> float | None:
        return _linear(self.eirp_dbm, self.transmitter.duty / linear(DIPOLE_DBI))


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


@dataclass(frozen=True, slots=True)
class Allowance:
    """The highest antenna gain for one band of one radio in one market."""

    market: Market
    radio: str
    band: str
    frequency_mhz: Span
    power_dbm: float
    average_power_dbm: float
    limit_mw_cm2: float | None
    room: float  # the share of the limit that the other radios leave
    mpe_gain_dbi: float | None
    cap: Cap | None
    cap_gain_dbi: float | None
    permitted_dbi: float | None
    rows: tuple[int, ...]
    each_dbi: float | None = None  # of each antenna: less than the permitted gain where chains combine


@dataclass(frozen=True, slots=True)
class Assessment:
    """All rows and sums under one method."""

    method: Method
    verdict: Verdict
    rows: tuple[Row, ...]
    worst: tuple[Row, ...]  # of each radio
    groups: tuple[Group, ...]
    evaluated: tuple[Evaluated, ...] = ()  # each against the limit that this method takes
    evaluated_verdict: Verdict = "pass"
    allowances: tuple[Allowance, ...] = ()  # if this method sets its market's permitted gain

    @property
    def market(self) -> Market:
        return market_of(self.method)

    @property
    def applying(self) -> tuple[Row, ...]:
        """Without the rows of other markets."""
        return tuple(row for row in self.rows if row.applies)

    @property
    def evaluated_ratio(self) -> float | None:
        return max((each.ratio for each in self.evaluated), default=None)

    @property
    def worst_row(self) -> Row:
        return max(self.worst, key=lambda row: row.severity)

    @property
    def worst_ratio(self) -> float | None:
        ratios = [*(row.ratio for row in self.rows), *(group.sum_of_ratios for group in self.groups)]
        ratios.append(self.evaluated_ratio)
        return max((ratio for ratio in ratios if ratio is not None), default=None)

    @property
    def margin_db(self) -> float | None:
        return margin_db(self.worst_ratio)

    @property
    def min_distance_cm(self) -> float | None:
        """Where every row and sum reaches its limit, if that is known for all of them."""
        if self.evaluated_ratio is not None and not complies(self.evaluated_ratio):
            return None
        distances = [row.min_distance_cm if isinstance(row, DensityRow) else None for row in self.applying]
        distances += [group.min_distance_cm for group in self.groups]
        return None if None in distances else max(filter(None, distances), default=0)


@dataclass(frozen=True, slots=True)
class MarketResult:
    """What a market's methods give between them, under the assumed answers."""

    market: Market
    verdict: Verdict
    worst_ratio: float | None  # without that of a missed exemption which an evaluation has cleared
    assessments: tuple[Assessment, ...]


@dataclass(frozen=True, slots=True)
class Evaluation:
    """The result for one exhibit. `verdict`, `worst_ratio`, `margin_db` and `findings` are public."""

    exhibit: Exhibit
    exposure: Exposure
    sources: tuple[Source, ...]
    assessments: tuple[Assessment, ...]
    markets: tuple[MarketResult, ...]
    allowances: tuple[Allowance, ...]
    assumptions: tuple[str, ...]
    findings: tuple[Finding, ...]
    fingerprint: str
    reservations: tuple[str, ...] = ()  # those of the assumptions that must stand beside the verdict
    provisional: bool = False  # it rests on figures of a rule that nobody has checked
    questions: tuple[Question, ...] = ()  # open ones, each answer with its verdict

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """Those that the project has not accepted."""
        return tuple(found for found in self.findings if found.severity == "warning" and not found.accepted)

    @property
    def verdict_as_read(self) -> Verdict:
        """Under the assumed answers."""
        return worst_verdict(market.verdict for market in self.markets)

    @property
    def awaiting(self) -> tuple[Question, ...]:
        """The open questions that stand between this and a pass."""
        return tuple(question for question in self.questions if question.blocks_pass)

    @property
    def verdict(self) -> Verdict:
        return "evaluation-required" if self.awaiting else self.verdict_as_read

    def verdict_in(self, market: MarketResult) -> Verdict:
        """No market passes while an input awaits confirmation."""
        return "evaluation-required" if self.awaiting and market.verdict == "pass" else market.verdict

    @property
    def worst_ratio(self) -> float | None:
        return max((each.worst_ratio for each in self.markets if each.worst_ratio is not None), default=None)

    @property
    def margin_db(self) -> float | None:
        return margin_db(self.worst_ratio)
