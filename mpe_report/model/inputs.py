"""What the reader found in the files."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from mpe_report.errors import Origin
from mpe_report.model.findings import Finding
from mpe_report.model.questions import Question
from mpe_report.model.terms import Combining, Evaluated, Market, Span

_FAMILIES = {"Bluetooth LE": "Bluetooth", "5G NR": "Cellular", "Zigbee": "802.15.4", "Thread": "802.15.4"}
_SAYS_RADIO = {
    "Bluetooth LE": r"\b(BLE|BT[ _-]?LE|Bluetooth)\b",
    "Bluetooth": r"\b(BT|BLE)\b",
    "Wi-Fi": r"\b(Wi-?Fi|WLAN)",
}


def family(technology: str) -> str:
    """The technologies of one family share a radio, or at least an antenna."""
    return _FAMILIES.get(technology, technology)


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
    terms: int = 0  # of a sum that shows them


@dataclass(frozen=True, slots=True)
class LeastGain:
    """A gain from outside the tables, which counts where it is above the row's."""

    dbi: float
    origin: Origin
    is_directional: bool = False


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
    bandwidth: str = ""
    alternative: str = ""  # the unit or configuration that it is of, such as "Left"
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
    antennas_paired: bool = False  # one for each chain, in their order
    gains_dbi: tuple[float, ...] = ()  # as typed: one gain, or one for each antenna
    gain_in_note: bool = False  # stated once for many rows, so it does not overrule an antenna table
    least_gains: tuple[LeastGain, ...] = ()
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
        band = "" if is_range or self.radio.endswith(self.band) or self.band in self.mode else self.band
        channel = f"ch. {self.channel}" if self.channel.isdigit() else self.channel
        alternative = "" if self.alternative.casefold() in f"{self.radio} {self.mode}".casefold() else self.alternative
        return ", ".join(part for part in (alternative, band, self.mode, self.bandwidth, channel) if part)

    def with_maximum(self, dbm: float, origin: Origin) -> "Transmitter":
        """At a higher conducted power that is stated elsewhere. Its chains keep their proportions."""
        assert self.power_dbm is not None
        chains = tuple(each + dbm - self.power_dbm for each in self.chain_dbm)
        origins = {**self.origins, "power": origin, "maximum": origin}
        return replace(self, power_dbm=dbm, maximum_dbm=dbm, power_basis="maximum", chain_dbm=chains, origins=origins)

    @property
    def counts_chains(self) -> bool:
        return bool(self.chain_dbm) or self.directional_dbi is not None or self.array_gain_db is not None

    @property
    def name(self) -> str:
        return self.label or self.radio

    @property
    def full_name(self) -> str:
        is_said = self.radio.casefold() in self.name.casefold()
        is_said |= bool(re.search(_SAYS_RADIO.get(self.radio, "$^"), self.name, re.IGNORECASE))
        return self.name if is_said else f"{self.radio}, {self.name}"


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
    families: frozenset[str] = frozenset()  # of the technologies that its name or its title gives it to
    type: str = ""
    part_number: str = ""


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
    apart: frozenset[frozenset[str]] = frozenset()  # pairs of radios that never send together
    identity: Mapping[str, tuple[str, Origin]] = field(default_factory=dict)  # what the files say, by key of [device]
