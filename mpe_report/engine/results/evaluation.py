"""All rows and sums under each method, in each market, and of the whole exhibit."""

from dataclasses import dataclass

from mpe_report.engine.results.rows import DensityRow, Group, Row, margin_db
from mpe_report.engine.results.source import Source
from mpe_report.model.findings import Finding
from mpe_report.model.questions import Question
from mpe_report.model.terms import (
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
from mpe_report.units import complies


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
