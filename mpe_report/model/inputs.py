"""What the reader found in the files."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from mpe_report.errors import Origin
from mpe_report.model.findings import Finding
from mpe_report.model.questions import Question
from mpe_report.model.terms import Combining, Evaluated, Market, Span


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
    heading: str = ""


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
    table_number: int = 0  # its place among the tables that were read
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
    markets: frozenset[Market] | None = None  # where the row is limited to some; empty for none of ours
    diameter_cm: float | None = None  # of a dish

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
    questions: tuple[Question, ...] = ()  # still open
    idle_settings: frozenset[str] = frozenset()  # of distance, frequency and duty, those that no row took
