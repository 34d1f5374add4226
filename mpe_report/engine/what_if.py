"""An exhibit with a power, gain or distance changed in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from mpe_report.engine.sources import settle
from mpe_report.model.inputs import Transmitter
from mpe_report.project.exhibit import Exhibit


@dataclass(frozen=True)
class Change:
    """Power raised by `value` dB, gain set to it in dBi, or distance set to it in cm, in the rows of `name`."""

    what: Literal["power", "gain", "distance"]
    value: float
    name: str = ""  # a radio, technology, band or mode; empty for every row

    def picks(self, row: Transmitter) -> bool:
        names = ("", row.radio, row.technology, row.band, row.mode, row.label)
        return self.name.casefold() in (name.casefold() for name in names)


def changed(exhibit: Exhibit, changes: Sequence[Change]) -> Exhibit:
    rows = []
    for source in settle(exhibit)[0]:
        row = source.transmitter
        for change in changes:
            if change.picks(row):
                row = _changed(row, change, source.gain_dbi)
        rows.append(row)
    # The table's own results belong to the old figures.
    inputs = replace(exhibit.inputs, transmitters=tuple(rows), printed_totals=())
    return replace(exhibit, inputs=inputs)


def _changed(row: Transmitter, change: Change, gain_dbi: float | None) -> Transmitter:
    row = replace(row, printed=())
    if change.what == "distance":
        return replace(row, distance_cm=change.value, assumed=row.assumed - {"distance"})
    row = replace(row, field_strength=None)  # it was measured with the old power and antenna
    if change.what == "gain":
        # An EIRP with no power behind it was measured through the old antenna, taken as 0 dBi if unknown.
        implied = (row.radiated_dbm or 0) - (gain_dbi or 0) + row.cable_loss_db
        conducted = implied if row.power_dbm is None else row.power_dbm
        return replace(row, power_dbm=conducted, gains_dbi=(change.value,), directional_dbi=None, radiated_dbm=None)
    power, maximum, target, radiated = (
        None if dbm is None else dbm + change.value
        for dbm in (row.power_dbm, row.maximum_dbm, row.target_dbm, row.radiated_dbm)
    )
    chains = tuple(dbm + change.value for dbm in row.chain_dbm)
    return replace(
        row, power_dbm=power, maximum_dbm=maximum, target_dbm=target, radiated_dbm=radiated, chain_dbm=chains
    )
