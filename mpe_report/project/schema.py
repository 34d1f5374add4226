"""What exhibit.toml and lab.toml may hold. Quantities stay text here; intake reads them as it reads a cell."""

import datetime
import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from mpe_report.model.terms import Combining, Exposure, GainPolicy, Method

FORMAT = 1
LAYOUTS = ("report", "statement", "tune-up", "appendix", "per-mode", "chapter")


def _printable(text: str) -> str:
    if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text):
        raise ValueError("It holds a control character; type the text again")
    return text.strip()


def _written_date(value: object) -> object:
    # Pydantic would take a number as seconds since 1970.
    if isinstance(value, int | float) or (isinstance(value, str) and not re.match(r"\d{4}-", value)):
        raise ValueError("Write the date as year-month-day, such as 2026-03-02")
    return value


Text = Annotated[str, Field(max_length=2000), AfterValidator(_printable)]
Name = Annotated[str, Field(min_length=1, max_length=300), AfterValidator(_printable)]
Date = Annotated[datetime.date, BeforeValidator(_written_date)]


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True)


class Device(Settings):
    name: Text = ""
    model: Text = ""
    variants: tuple[Name, ...] = ()
    description: Text = ""
    applicant: Text = ""
    applicant_address: Text = ""
    manufacturer: Text = ""
    fcc_id: Text = ""
    ic_number: Text = ""
    contains: Text = ""
    hvin: Text = ""
    pmn: Text = ""
    fvin: Text = ""
    fixed: bool = False
    implant: bool = False
    licensed: bool = False
    antenna_type: Text = ""
    diversity: Literal["none", "tx", "rx", "tx-rx"] | None = None


class Report(Settings):
    title: Text = ""
    number: Text = ""
    date: Date | None = None
    received: Date | None = None
    chapter: Annotated[int, Field(ge=1, le=999)] | None = None
    appendix: Annotated[str, Field(pattern=r"^[A-Z]{1,5}$")] | None = None
    first_page: Annotated[int, Field(ge=1, le=99_999)] = 1
    total_pages: Annotated[int, Field(ge=1, le=99_999)] | None = None
    paper: Literal["A4", "Letter"] = "A4"
    tune_up_tables: Literal["body", "annex", "omit"] = "body"
    figures: bool = True
    headroom: bool = False
    draft: bool = False
    pdf_a: bool = False
    size_warning_mb: Annotated[float, Field(gt=0, allow_inf_nan=False)] = 6


class Revision(Settings):
    number: Name
    date: Date | None = None
    change: Text


class Signatory(Settings):
    role: Name
    name: Name
    title: Text = ""
    signature: Text = ""


class Antenna(Settings):
    name: Name
    model: Text = ""
    type: Text = ""
    frequency_range: Text = ""
    vswr: Text = ""
    polarization: Text = ""
    radiation: Text = ""
    impedance: Text = ""


class Picture(Settings):
    file: Name
    caption: Name


class EvaluatedSource(Settings):
    radio: Name
    value: Name
    limit: Name
    reference: Text = ""


class Acceptance(Settings):
    code: Name
    reason: Annotated[Name, Field(pattern=r"\S")]
    cell: Text = ""
    sheet: Text = ""


class Pin(Settings):
    """Which part of a file to read. Without `file`, it holds for every file."""

    file: Text = ""
    sheet: Text = ""
    range: Annotated[str, Field(pattern=r"^([A-Za-z]{1,3}[1-9]\d{0,6}:[A-Za-z]{1,3}[1-9]\d{0,6})?$")] = ""
    encoding: Text = ""
    pages: Annotated[str, Field(pattern=r"^([1-9]\d{0,4}(-[1-9]\d{0,4})?(, ?|$))*$")] = ""


class Project(Settings):
    """exhibit.toml"""

    format: Literal[1] = 1
    tables: Annotated[tuple[Name, ...], Field(min_length=1)]
    methods: tuple[Method, ...] = ()
    exposure: Exposure | None = None
    distance: Name | None = None
    frequency: Name | None = None
    gain: Name | None = None
    duty: Name | None = None
    layout: Annotated[str, Field(pattern=r"^[\w-]+$")] = "report"
    gain_policy: GainPolicy = "band-max"
    simultaneous: tuple[tuple[Name, ...], ...] | None = None
    mimo: Combining = "correlated"
    spatial_streams: Annotated[int, Field(ge=1, le=64)] = 1
    ground_reflection: bool = False
    max_gain_table: bool = False
    extremity: bool = False
    estimated_sar: bool = False
    low_frequency_factor: bool = False
    rss_102_issue: Annotated[int, Field(ge=5, le=6)] = 6
    antenna_spacing: Name | None = None
    diameter: Name | None = None
    hosts: Name | None = None
    engine: Literal["weasyprint", "browser"] | None = None
    device: Device = Field(default_factory=Device)
    report: Report = Field(default_factory=Report)
    revisions: tuple[Revision, ...] = ()
    signatories: tuple[Signatory, ...] = ()
    antennas: tuple[Antenna, ...] = ()
    pictures: tuple[Picture, ...] = ()
    evaluated: tuple[EvaluatedSource, ...] = ()
    accept: tuple[Acceptance, ...] = ()
    read: tuple[Pin, ...] = ()
    columns: dict[str, Name] = Field(default_factory=dict)
    answers: dict[str, Name] = Field(default_factory=dict)


class Numbers(Settings):
    grouped: bool = False
    digits: Annotated[int, Field(ge=2, le=8)] = 4


class Checked(Settings):
    """Who compared the tables that `validate` prints with the lab's own copy of a standard."""

    rule: Literal["RSS-102 Issue 5", "RSS-102 Issue 6"]
    by: Annotated[Name, Field(pattern=r"\S")]
    date: Date


class Lab(Settings):
    """lab.toml"""

    format: Literal[1] = 1
    name: Text = ""
    address: Text = ""
    accreditation: Text = ""
    logo: Text = ""
    accent: Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")] = "#1f3a5f"
    header: Annotated[Text, Field(max_length=200)] = ""
    footer: Annotated[Text, Field(max_length=300)] = ""
    disclaimer: Text = ""
    templates: Name = "templates"
    numbers: Numbers = Field(default_factory=Numbers)
    signatories: tuple[Signatory, ...] = ()
    checked: tuple[Checked, ...] = ()
    defaults: dict[str, Any] = Field(default_factory=dict)
