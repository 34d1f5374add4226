"""The keys of the result JSON, format 1. They are public; docs/schemas/result.json is generated from these types."""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict

from mpe_report.model.findings import Severity
from mpe_report.model.terms import Exposure, Market, Method, Verdict


class OriginData(TypedDict):
    file: str
    sheet: str | None
    cell: str | None


class RegionData(TypedDict):
    name: str
    power_density_mw_cm2: float
    verdicts: dict[Exposure, Verdict]


class DishData(TypedDict):
    efficiency: float
    near_field_end_cm: float
    far_field_start_cm: float
    region: str
    regions: list[RegionData]
    min_distances_cm: dict[Exposure, float]


class RowData(TypedDict):
    radio: str
    mode: str
    band: str
    channel: str
    antennas: list[str]
    origin: OriginData
    frequency_mhz: list[float]
    target_dbm: float | None
    tolerance_db: float | None
    max_tune_up_dbm: float | None
    measured_dbm: float | None
    chains: int
    power_dbm: float | None
    cable_loss_db: float
    gain_dbi: float | None
    gain_basis: str | None
    eirp_dbm: float | None
    duty_percent: float
    average_power_dbm: float | None
    distance_cm: float
    worst_frequency_mhz: float
    ratio: float | None
    margin_db: float | None
    verdict: Verdict | Literal["not-applicable"]
    reason: str | None
    applies: NotRequired[bool]
    exposure: NotRequired[Exposure]
    power_density_mw_cm2: NotRequired[float | None]
    field_strength_v_m: NotRequired[float | None]
    field_limit_v_m: NotRequired[float]
    dish: NotRequired[DishData]
    limit_mw_cm2: NotRequired[float | None]
    min_distance_cm: NotRequired[float | None]
    max_gain_dbi: NotRequired[float | None]
    max_power_dbm: NotRequired[float | None]
    route: NotRequired[str | None]
    compared_mw: NotRequired[float | None]
    threshold_mw: NotRequired[float | None]
    step: NotRequired[str | None]
    exclusion_value: NotRequired[float | None]
    exclusion_value_unrounded: NotRequired[float | None]
    estimated_sar_w_kg: NotRequired[float | None]


class SumData(TypedDict):
    radios: list[str]
    ratios: list[float | None]
    sum_of_ratios: float | None
    min_distance_cm: float | None
    verdict: Verdict
    reason: str | None


class AssessmentData(TypedDict):
    method: Method
    verdict: Verdict
    worst_ratio: float | None
    margin_db: float | None
    worst_rows: list[int]
    rows: list[RowData]
    simultaneous: list[SumData]


class MarketData(TypedDict):
    market: Market
    verdict: Verdict
    worst_ratio: float | None


class AllowanceData(TypedDict):
    market: NotRequired[Market]
    radio: str
    band: str
    frequency_mhz: list[float]
    mpe_gain_dbi: float | None
    cap_gain_dbi: float | None
    permitted_gain_dbi: float | None
    permitted_directional_gain_dbi: float | None


class FindingData(TypedDict):
    code: str
    severity: Severity
    message: str
    row: int | None
    origin: OriginData | None
    accepted: str | None


class ColumnData(TypedDict):
    place: str
    heading: str
    meaning: str | None
    unit: str | None


class TableData(TypedDict):
    origin: OriginData
    title: str
    kind: str
    rows: int
    columns: list[ColumnData]


class AnswerData(TypedDict):
    id: str
    text: str
    verdict: Verdict | None
    worst_ratio: float | None


class QuestionData(TypedDict):
    id: str
    text: str
    origins: list[OriginData]
    assumed: str | None
    answers: list[AnswerData]


class Result(TypedDict):
    """The result of mpe-report for one exhibit."""

    format: Literal[1]
    version: str
    fingerprint: str
    verdict: Verdict
    worst_ratio: float | None
    margin_db: float | None
    exposure: Exposure
    device: dict[str, Any]
    report: dict[str, Any]
    revision: NotRequired[str | None]
    assumptions: list[str]
    reservations: NotRequired[list[str]]
    markets: NotRequired[list[MarketData]]
    assessments: list[AssessmentData]
    max_gain: list[AllowanceData]
    findings: list[FindingData]
    tables: list[TableData]
    questions: NotRequired[list[QuestionData]]
