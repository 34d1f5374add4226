"""The frozen records that the stages hand on. Units are in the field names; nothing here is rounded."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from mpe_report.errors import Origin

Verdict = Literal["pass", "evaluation-required", "fail"]
Severity = Literal["warning", "note"]
Exposure = Literal["general", "occupational"]
Method = Literal["fcc-mpe", "fcc-exemption", "fcc-sar-exclusion", "ised-mpe", "ised-exemption", "eu-mpe", "icnirp-2020"]
GainPolicy = Literal["band-max", "neighbours", "interpolate"]
Combining = Literal["correlated", "uncorrelated", "cdd", "streams"]
Span = tuple[float, float]

VERDICTS: tuple[Verdict, ...] = ("pass", "evaluation-required", "fail")
MOBILE_DISTANCE_CM = 20.0  # 47 CFR 2.1091(b); also the distance assumed where none is given

SEVERITIES: Mapping[str, Severity] = {
    "printed-differs": "warning",
    "inputs-disagree": "warning",
    "measured-above-tune-up": "warning",
    "gain-below-antenna-peak": "warning",
    "gain-borrowed": "warning",
    "hidden-rows": "warning",
    "struck-through": "warning",
    "unread-column": "warning",
    "unread-rows": "warning",
    "reading-assumed": "warning",
    "no-tolerance": "warning",
    "frequency-outside-band": "warning",
    "duplicate-rows": "warning",
    "implausible": "warning",
    "mimo-not-counted": "warning",
    "near-field": "warning",
    "above-band-cap": "warning",
    "malformed-fcc-id": "warning",
    "missing-detail": "warning",
    "measured-only": "note",
    "frequency-from-name": "note",
    "radios-inferred": "note",
    "how-read": "note",
    "left-aside": "note",
    "unconfirmed-rule": "note",
    "unused-acceptance": "note",
}


def worst_verdict(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=VERDICTS.index)


def megahertz(span: Span) -> str:
    """A frequency or a range as text, without its unit."""
    return "–".join(f"{edge:.10g}" for edge in dict.fromkeys(span))


@dataclass(frozen=True, slots=True)
class Finding:
    """Something that a person should see before signing. `row` indexes the result rows from 0."""

    code: str
    severity: Severity
    message: str
    origin: Origin | None = None
    row: int | None = None
    accepted: str | None = None  # the project's written reason

    def __str__(self) -> str:
        return f"{self.code}: {f'{self.origin}: ' if self.origin else ''}{self.message}"


def finding(code: str, message: str, origin: Origin | None = None, row: int | None = None) -> Finding:
    return Finding(code, SEVERITIES[code], message, origin, row)


@dataclass(frozen=True, slots=True)
class Printed:
    """A result that the input table carries, in mW, cm or mW/cm² unless it is in decibels or has no unit."""

    kind: str
    value: float
    step: float  # one unit of its last printed digit
    unit: str
    text: str
    origin: Origin
    at_cm: float | None = None
    shown_unit: str = ""  # the table's own unit
    scale: float = 1.0  # of that unit, in `unit`


@dataclass(frozen=True, slots=True)
class Transmitter:
    """One data row as the lab stated it. Powers are those of the burst, before the duty cycle."""

    radio: str
    mode: str
    origin: Origin
    frequency_mhz: Span
    distance_cm: float
    band: str = ""
    channel: str = ""
    table: str = ""
    technology: str = ""
    power_dbm: float | None = None  # conducted, all chains together
    power_basis: str = ""
    target_dbm: float | None = None
    tolerance_db: Span | None = None  # below and above the target, both positive
    maximum_dbm: float | None = None
    measured_dbm: float | None = None
    chain_dbm: tuple[float, ...] = ()  # empty for a single chain
    antennas: tuple[str, ...] = ()
    gains_dbi: tuple[float, ...] = ()  # as typed: one gain, or one for each antenna
    directional_dbi: float | None = None
    array_gain_db: float | None = None
    combining: Combining | None = None
    streams: int | None = None
    radiated_dbm: float | None = None  # an EIRP that the row states or implies
    field_strength: tuple[float, float] | None = None  # dBµV/m, and the metres at which it was measured
    cable_loss_db: float = 0.0
    duty: float = 1.0
    duty_basis: str = ""
    assumed: frozenset[str] = frozenset()  # of "distance", "duty" and "frequency", those that nobody stated
    has_gain_column: bool = True
    origins: Mapping[str, Origin] = field(default_factory=dict)
    # How far, in dB down and up, the table's rounding leaves "power", "gain" and "radiated" open.
    rounding_db: Mapping[str, Span] = field(default_factory=dict)
    printed: tuple[Printed, ...] = ()

    @property
    def label(self) -> str:
        """Band, mode and channel, without a band that only repeats the radio, the mode or the frequency range."""
        is_range = re.fullmatch(r"[\d.]+ ?[-–~] ?[\d.]+ ?([kMG]Hz)?", self.band)
        band = "" if is_range or self.band == self.radio or self.band in self.mode else self.band
        channel = f"ch. {self.channel}" if self.channel.isdigit() else self.channel
        return ", ".join(part for part in (band, self.mode, channel) if part)

    @property
    def counts_chains(self) -> bool:
        return bool(self.chain_dbm) or self.directional_dbi is not None or self.array_gain_db is not None

    @property
    def name(self) -> str:
        return self.label or self.radio

    @property
    def full_name(self) -> str:
        return self.name if self.radio in self.name else f"{self.radio}, {self.name}"


@dataclass(frozen=True, slots=True)
class GainPoint:
    """One line of an antenna table. Without a frequency it holds everywhere."""

    antenna: str
    frequency_mhz: Span | None
    peak_dbi: float
    origin: Origin
    radio: str = ""
    average_dbi: float | None = None
    efficiency_percent: float | None = None


@dataclass(frozen=True, slots=True)
class ColumnReading:
    place: str  # a column letter, or a row number in a transposed table
    heading: str
    meaning: str  # empty where the heading is not known
    unit: str
    origin: Origin  # of the heading


@dataclass(frozen=True, slots=True)
class TableReading:
    """How one table was understood."""

    origin: Origin
    title: str
    kind: str
    rows: int
    columns: tuple[ColumnReading, ...]


@dataclass(frozen=True, slots=True)
class Evaluated:
    """A SAR or power density found elsewhere, as a term of a sum."""

    radio: str
    value: float
    limit: float
    unit: str
    reference: str = ""

    @property
    def ratio(self) -> float:
        return self.value / self.limit


@dataclass(frozen=True, slots=True)
class Inputs:
    """All that intake found."""

    transmitters: tuple[Transmitter, ...]
    gain_points: tuple[GainPoint, ...] = ()
    default_gain_dbi: float | None = None
    antenna_spacing_cm: float | None = None
    evaluated: tuple[Evaluated, ...] = ()
    printed_totals: tuple[tuple[Printed, tuple[int, ...]], ...] = ()  # each with the rows of its table
    findings: tuple[Finding, ...] = ()
    tables: tuple[TableReading, ...] = ()
