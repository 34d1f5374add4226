"""A row that has been read, with what the steps that look across rows still need of it."""

from dataclasses import dataclass, replace
from typing import Any

from mpe_report.bands import Band
from mpe_report.intake.meanings.entries import Record
from mpe_report.model.inputs import Transmitter


@dataclass(frozen=True, slots=True)
class Draft:
    row: Transmitter
    record: Record
    bands: tuple[Band, ...] = ()  # the cellular bands or regional plans that it names

    def changed(self, **fields: Any) -> "Draft":
        return replace(self, row=replace(self.row, **fields))
