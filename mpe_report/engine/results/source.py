"""A transmitter with its gain settled."""

from dataclasses import dataclass

from mpe_report.errors import Origin
from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import (
    Combining,
)
from mpe_report.units import DIPOLE_DBI, decibels, linear


def _linear(db: float | None, scale: float = 1) -> float | None:
    return None if db is None else linear(db) * scale


@dataclass(frozen=True, slots=True)
class Gain:
    """The gain that counts for a row: directional gain where several chains send."""

    dbi: float
    basis: str  # row, antenna-table, setting, other-table, eirp or permitted
    origin: Origin | None = None
    antenna: str = ""
    element_dbi: tuple[float, ...] = ()  # of each chain's antenna, where the directional gain was derived
    combining: Combining | None = None
    streams: int = 1
    weighted: bool = False  # by the chains' unequal powers, which gave more than the KDB's formula


@dataclass(frozen=True, slots=True)
class Source:
    """A transmitter with its gain settled."""

    index: int
    transmitter: Transmitter
    power_dbm: float | None
    gain: Gain | None
    eirp_dbm: float | None
    eirp_stated: bool = False  # the row's own EIRP counts, not power − loss + gain

    @property
    def gain_dbi(self) -> float | None:
        return self.gain.dbi if self.gain else None

    @property
    def gain_numeric(self) -> float | None:
        return _linear(self.gain_dbi)

    @property
    def power_mw(self) -> float | None:
        return _linear(self.power_dbm)

    @property
    def chains(self) -> int:
        return len(self.transmitter.chain_dbm) or 1

    @property
    def is_derived(self) -> bool:
        """Whether the power that counts is other than one figure that was declared."""
        row = self.transmitter
        return bool(
            row.chain_dbm or row.tolerance_db or (row.maximum_dbm is not None and row.maximum_dbm != row.power_dbm)
        )

    @property
    def combines(self) -> bool:
        """Whether several antennas send together."""
        return bool(self.transmitter.chain_dbm or (self.gain and self.gain.element_dbi))

    @property
    def average_power_dbm(self) -> float | None:
        return None if self.power_dbm is None else self.power_dbm + decibels(self.transmitter.duty)

    @property
    def available_mw(self) -> float:
        """Time-averaged conducted power. With only an EIRP known, the antenna is taken as 0 dBi."""
        dbm = self.power_dbm
        if dbm is None:
            assert self.eirp_dbm is not None
            dbm = self.eirp_dbm + self.transmitter.cable_loss_db
        return linear(dbm) * self.transmitter.duty

    @property
    def eirp_mw(self) -> float | None:
        return _linear(self.eirp_dbm)

    @property
    def average_eirp_mw(self) -> float | None:
        return _linear(self.eirp_dbm, self.transmitter.duty)

    @property
    def average_erp_mw(self) -> float | None:
        return _linear(self.eirp_dbm, self.transmitter.duty / linear(DIPOLE_DBI))
