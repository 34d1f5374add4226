"""An exhibit with a power, gain or distance changed in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from mpe_report.engine.results import Source
from mpe_report.engine.sources import settle
from mpe_report.model.inputs import Transmitter
from mpe_report.project.exhibit import Exhibit
from mpe_report.units import decibels


@dataclass(frozen=True)
class Change:
    """Power raised by `value` dB, gain set to it in dBi, or distance set to it in cm, in the rows of `name`."""

    what: Literal["power", "gain", "distance"]
    value: float
    name: str = ""  # a radio, technology, band or mode; empty for every row
    file: str = ""  # the name of the file that the rows come from; empty for any
    only: Literal["", "up", "down"] = ""  # a gain or a distance that would move the other way stays as it is

    def picks(self, row: Transmitter) -> bool:
        names = ("", row.radio, row.technology, row.band, row.mode, row.label)
        file = row.origin.file.replace("\\", "/").rpartition("/")[2]
        return self.file in ("", file) and self.name.casefold() in (name.casefold() for name in names)

    def moves(self, old: float | None) -> bool:
        return not self.only or (old is not None and (self.value > old if self.only == "up" else self.value < old))


def changed(exhibit: Exhibit, changes: Sequence[Change]) -> Exhibit:
    rows = tuple(changed_row(source, changes) for source in settle(exhibit)[0])
    # The table's own results belong to the old figures.
    return replace(exhibit, inputs=replace(exhibit.inputs, transmitters=rows, printed_totals=()))


def changed_row(source: Source, changes: Sequence[Change]) -> Transmitter:
    row = source.transmitter
    for change in changes:
        if not change.picks(row):
            continue
        if change.what == "power":
            row = raised(row, change.value)
        elif change.what == "gain" and change.moves(antenna_dbi(source)):
            row = with_gains(row, (change.value,), source.gain_dbi)
        elif change.what == "distance" and change.moves(row.distance_cm):
            row = replace(row, distance_cm=change.value, assumed=row.assumed - {"distance"}, printed=())
    return row


def antenna_dbi(source: Source) -> float | None:
    """Of the best of its antennas, before any gain from sending together."""
    gain = source.gain
    return max(gain.element_dbi or source.transmitter.gains_dbi or (gain.dbi,)) if gain else None


def raised(row: Transmitter, db: float) -> Transmitter:
    power, maximum, target, radiated = (
        None if dbm is None else dbm + db for dbm in (row.power_dbm, row.maximum_dbm, row.target_dbm, row.radiated_dbm)
    )
    row = replace(_unmeasured(row), chain_dbm=tuple(dbm + db for dbm in row.chain_dbm))
    return replace(row, power_dbm=power, maximum_dbm=maximum, target_dbm=target, radiated_dbm=radiated)


def with_gains(row: Transmitter, gains_dbi: tuple[float, ...], old_dbi: float | None) -> Transmitter:
    # An EIRP with no power behind it was measured through the old antenna, taken as 0 dBi if unknown.
    implied = (row.radiated_dbm or 0) - (old_dbi or 0) + row.cable_loss_db
    row = replace(row, power_dbm=implied if row.power_dbm is None else row.power_dbm, array_gain_db=_array_gain_db(row))
    row = replace(row, least_gains=(), gain_in_note=False, antennas_paired=False)
    return replace(_unmeasured(row), gains_dbi=gains_dbi, directional_dbi=None, radiated_dbm=None)


def _array_gain_db(row: Transmitter) -> float | None:
    """Where only a stated directional gain shows that several antennas send, other antennas gain as much by it."""
    if row.directional_dbi is None or not row.gains_dbi or row.chain_dbm or row.array_gain_db is not None:
        return row.array_gain_db
    added = max(row.directional_dbi - min(row.gains_dbi), 0)
    return min(added, decibels(len(row.gains_dbi))) if len(row.gains_dbi) > 1 else added


def _unmeasured(row: Transmitter) -> Transmitter:
    """Without what was measured or calculated with the old power and antenna."""
    return replace(row, printed=(), field_strength=None)
