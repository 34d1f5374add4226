"""The antennas that an exhibit describes, and the gains that its results take."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import ceil

from mpe_report.engine.antennas import antenna_key
from mpe_report.engine.results import Evaluation, Gain, Row
from mpe_report.model.inputs import GainPoint
from mpe_report.model.terms import Span
from mpe_report.project.schema import Antenna
from mpe_report.render.views.rows import bands_used, in_radio_order

_AROUND_BAND = 0.1
_NEXT_BAND = 1.06
_POINTS_ACROSS, _RANGES_ACROSS = 10, 6


def near_band(point: GainPoint, band: Span) -> bool:
    low, high = point.frequency_mhz or band
    return high >= band[0] * (1 - _AROUND_BAND) and low <= band[1] * (1 + _AROUND_BAND)


def points_in_use(evaluation: Evaluation) -> list[GainPoint]:
    """Without antennas that have nothing to do with the device's bands, such as those of an example."""
    points, bands = evaluation.exhibit.inputs.gain_points, bands_used(evaluation)
    used = {source.gain.origin for source in evaluation.sources if source.gain}
    antennas = {p.antenna for p in points if p.origin in used or any(near_band(p, band) for band in bands)}
    return [point for point in points if point.antenna in antennas]


def antenna_tables(evaluation: Evaluation) -> list[list[list[GainPoint]]]:
    """Tables of a page's width, each with the points of the antennas that were measured at the same frequencies."""
    by_antenna: dict[tuple[str, str], list[GainPoint]] = {}
    for point in sorted(points_in_use(evaluation), key=lambda point: point.frequency_mhz or (0, 0)):
        by_antenna.setdefault((point.antenna, point.radio), []).append(point)
    tables: dict[tuple[object, ...], list[list[GainPoint]]] = {}
    for _, points in sorted(by_antenna.items()):
        across = (
            _POINTS_ACROSS if all(len(set(point.frequency_mhz or (0,))) == 1 for point in points) else _RANGES_ACROSS
        )
        size = ceil(len(points) / ceil(len(points) / across))
        for start in range(0, len(points), size):
            own = points[start : start + size]
            tables.setdefault(tuple(point.frequency_mhz for point in own), []).append(own)
    return list(tables.values())


def antenna_count(evaluation: Evaluation) -> int:
    rows = [source.transmitter for source in evaluation.sources]
    named = {name for row in rows for name in row.antennas} | {p.antenna for p in points_in_use(evaluation)}
    described = len(evaluation.exhibit.project.antennas)
    return max(len(named - {""}), described, *(max(len(row.chain_dbm), len(row.gains_dbi), 1) for row in rows))


@dataclass(frozen=True)
class GainUsed:
    radio: str
    frequency_mhz: Span
    gain: Gain
    element_dbi: tuple[float, ...]  # of each antenna that sends; none if only their directional gain was declared
    chains: int
    directional_dbi: float | None
    antenna: str
    type: str
    part_number: str

    @property
    def dbi(self) -> float:
        return max(self.element_dbi, default=self.gain.dbi)


def gains_used(rows: Iterable[Row], described: Sequence[Antenna] = ()) -> list[GainUsed]:
    """The highest gain that a radio's results take in each band, for each antenna and number of chains."""
    found: dict[object, GainUsed] = {}
    for row in in_radio_order(rows):
        gain = row.source.gain
        if gain and gain.basis != "permitted":
            used = _gain_used(row, gain, described)
            key = (used.radio, row.band_mhz, used.antenna, used.chains, gain.combining)
            found[key] = _spanning(found.get(key, used), used)
    joined: list[GainUsed] = []
    for used in found.values():
        if joined and _continues(joined[-1], used):
            joined[-1] = _spanning(joined[-1], used)
        else:
            joined.append(used)
    return joined


def _spanning(one: GainUsed, other: GainUsed) -> GainUsed:
    """The higher of two gains, over the frequencies of both."""
    edges = (*one.frequency_mhz, *other.frequency_mhz)
    return replace(max(one, other, key=lambda each: each.gain.dbi), frequency_mhz=(min(edges), max(edges)))


def _continues(one: GainUsed, other: GainUsed) -> bool:
    """Whether the next band up has the same antennas and gains."""
    is_next = one.frequency_mhz[1] < other.frequency_mhz[0] <= one.frequency_mhz[1] * _NEXT_BAND
    return is_next and replace(other, frequency_mhz=one.frequency_mhz, gain=one.gain) == one


def _gain_used(row: Row, gain: Gain, described: Sequence[Antenna]) -> GainUsed:
    each = row.transmitter
    is_directional = bool(gain.element_dbi) or each.directional_dbi is not None
    elements = (gain.element_dbi or each.gains_dbi) if is_directional else (gain.dbi,)
    names = (each.antennas if is_directional else ()) or tuple(filter(None, gain.antenna.split(", ")))
    if not names and len(described) == 1:
        names = (described[0].name,)
    own = [antenna for name in names for antenna in described if antenna_key(antenna.name) == antenna_key(name)]
    return GainUsed(
        radio=each.radio if each.alternative in each.radio else f"{each.radio}, {each.alternative}",
        frequency_mhz=each.frequency_mhz,
        gain=gain,
        element_dbi=elements,
        chains=row.source.chains,
        directional_dbi=gain.dbi if is_directional else None,
        antenna=", ".join(names),
        type=", ".join(dict.fromkeys(antenna.type for antenna in own if antenna.type)),
        part_number=", ".join(dict.fromkeys(antenna.model for antenna in own if antenna.model)),
    )


def is_listed(antenna: Antenna, in_use: Sequence[GainUsed]) -> bool:
    """Whether the table of gains used says all that is known of it."""
    named = {antenna_key(name) for used in in_use for name in used.antenna.split(", ")}
    further = antenna.vswr or antenna.polarization or antenna.radiation or antenna.impedance
    return antenna_key(antenna.name) in named and not further


def repeats(table: Sequence[Sequence[GainPoint]], in_use: Sequence[GainUsed]) -> bool:
    """Whether a table of antenna data holds nothing but gains that are used."""
    points = [point for own in table for point in own]
    plain = all(point.average_dbi is None and point.efficiency_percent is None for point in points)
    return plain and all(
        any(point.peak_dbi in used.element_dbi and near_band(point, used.frequency_mhz) for used in in_use)
        for point in points
    )
