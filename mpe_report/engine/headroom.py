"""How far each radio's power or gain may rise, with room left for the radios that transmit with it."""

from dataclasses import dataclass

from mpe_report.engine.results import Assessment, Group, Row, Source
from mpe_report.model.inputs import Transmitter
from mpe_report.units import decibels


@dataclass(frozen=True, slots=True)
class Headroom:
    """Of a radio's worst row. Every row of that radio may rise by `db`, in power or in gain."""

    row: Row
    db: float

    @property
    def source(self) -> Source:
        return self.row.source

    @property
    def transmitter(self) -> Transmitter:
        return self.row.transmitter

    @property
    def power_dbm(self) -> float | None:
        return None if self.source.power_dbm is None else self.source.power_dbm + self.db

    @property
    def gain_dbi(self) -> float | None:
        return None if self.source.gain_dbi is None else self.source.gain_dbi + self.db


def headroom(assessment: Assessment) -> list[Headroom]:
    """For a method whose ratios follow the EIRP. All radios may take theirs at once. A failing device has none."""
    if assessment.verdict != "pass":
        return []
    moving = {row.transmitter.radio for row in assessment.worst}
    found = []
    for row in assessment.worst:
        rooms = [_room_db(group, moving) for group in assessment.groups if row.transmitter.radio in group.radios]
        found.append(Headroom(row, min([row.margin_db or 0, *rooms])))
    return found


def _room_db(group: Group, moving: set[str]) -> float:
    """A radio that is known only by an existing evaluation keeps its share."""
    kept = sum(term.ratio or 0 for term in group.terms if term.radio not in moving)
    return decibels(max((1 - kept) / sum(term.ratio or 0 for term in group.terms if term.radio in moving), 1))
