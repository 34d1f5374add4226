"""One product of a host list, as read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from mpe_report.errors import Origin, Problem
from mpe_report.files import digest
from mpe_report.model.findings import Finding
from mpe_report.model.inputs import TableReading
from mpe_report.model.terms import Span
from mpe_report.project.schema import Revision

Kind = Literal["gain", "distance", "cable_loss", "power", "antenna", "eirp", "power_rise"]  # the last two in remarks


@dataclass(frozen=True)
class Scope:
    """Which of a module's rows a heading or a label speaks of. With nothing named, all of them."""

    text: str = ""
    technologies: tuple[str, ...] = ()
    spans: tuple[Span, ...] = ()


@dataclass(frozen=True)
class Figure:
    """What one cell says, in dBi, cm, dB or dBm. Without a value it is blank, or names an antenna."""

    kind: Kind
    scope: Scope
    value: float | None
    text: str
    origin: Origin = field(compare=False, repr=False)
    chain: str = ""
    directional: bool = False  # a gain of all the chains together
    unitless: bool = False  # then the value is the bare number
    not_used: bool = False  # the cell says that the product does not transmit there


@dataclass(frozen=True)
class Host:
    """Its repr holds what its exhibit depends on, and no cell address, so that a row may move without a rebuild."""

    key: str  # the name of its outputs
    origin: Origin = field(repr=False)
    settings: Mapping[str, Any] = field(default_factory=dict)
    cells: Mapping[str, Origin] = field(default_factory=dict, repr=False)  # of the settings, by dotted key
    figures: tuple[Figure, ...] = ()
    remarks: tuple[Figure, ...] = ()  # from titles, notes and unknown columns, which may or may not hold for it
    findings: tuple[Finding, ...] = ()
    problems: tuple[Problem, ...] = ()
    revisions: tuple[Revision, ...] = ()  # its own, beside those of the project
    reading: TableReading | None = field(default=None, repr=False)
    pinned: tuple[str, ...] = ()  # the keys under [columns] that are meant for the list
    sheets: tuple[str | None, ...] = ()  # that hold the list, in case the module's table is in the same workbook

    @property
    def digest(self) -> str:
        return digest(ascii(self).encode())
