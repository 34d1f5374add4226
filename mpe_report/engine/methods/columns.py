"""Sources as whole columns of quantities, so that each rule is applied once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mpe_report.engine.results import Source
from mpe_report.rules import oet_65
from mpe_report.units import Quantity, from_dbm, magnitude, quantity


@dataclass(frozen=True)
class Columns:
    low: Quantity
    high: Quantity
    distance: Quantity
    power: Quantity  # time-averaged
    eirp: Quantity  # time-averaged; NaN where the gain is unknown


def columns_of(sources: Sequence[Source]) -> Columns:
    rows = [source.transmitter for source in sources]
    burst_eirp = from_dbm([math.nan if source.eirp_dbm is None else source.eirp_dbm for source in sources])
    return Columns(
        low=quantity([row.frequency_mhz[0] for row in rows], "MHz"),
        high=quantity([row.frequency_mhz[1] for row in rows], "MHz"),
        distance=quantity([row.distance_cm for row in rows], "cm"),
        power=quantity([source.available_mw for source in sources], "mW"),
        eirp=oet_65.time_averaged(burst_eirp, quantity([row.duty for row in rows], "")),
    )


def floats(column: Quantity, unit: str) -> list[float]:
    values: list[float] = magnitude(column, unit).tolist()
    return values


def optional(column: Quantity, unit: str) -> list[float | None]:
    """With None where a rule gave no value."""
    return [None if np.isnan(value) else value for value in floats(column, unit)]
