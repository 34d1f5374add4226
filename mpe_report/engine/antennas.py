"""Gain by frequency: what the antenna tables say for a row."""

import re
from collections.abc import Sequence

from mpe_report.bands import CELLULAR, band_around
from mpe_report.engine.results import Gain
from mpe_report.model.inputs import GainPoint, family
from mpe_report.model.terms import GainPolicy, Span

NEAR_BAND = 0.05  # a point further from the band than this says nothing about it
_WITH_SEVERAL_ANTENNAS = ("Wi-Fi", "Cellular")  # so one that is named for them need not be their only one
_EVERYWHERE = (0.0, float("inf"))


def antenna_key(name: str) -> str:
    """The same for "ANT 1", "Antenna-1" and "1"."""
    plain = re.sub(r"[\W_]+", "", name.casefold())
    return re.sub(r"^ant(enna)?(?=.)", "", plain)


def is_port(name: str) -> bool:
    """Whether a name such as "ANT 1" or "Chain B" marks one chain's antenna, where "Dipole" marks one on offer."""
    return bool(re.search(r"(^|ant(enna)?|chain|port|tx)(\d\d?|[a-h])$", antenna_key(name)))


def look_up(
    points: Sequence[GainPoint],
    radio: str,
    names: Sequence[str],
    frequency: Span,
    policy: GainPolicy,
    technology: str = "",
) -> dict[str, Gain]:
    """The gain of each antenna that the row may use, by antenna key. One with no point near the band is left out."""
    wanted, band = {antenna_key(name) for name in names}, band_around(frequency)
    # A table that names no antenna describes the only one there is.
    named = [point for point in points if not wanted or antenna_key(point.antenna) in {"", *wanted}]
    near = [point for point in named if point.radio.casefold() in ("", radio.casefold()) and _speaks_of(point, band)]
    by_antenna: dict[str, list[GainPoint]] = {}
    for point in _of_technology(near, family(technology)):
        by_antenna.setdefault(antenna_key(point.antenna), []).append(point)
    span = band if policy == "band-max" else frequency
    return {
        key: _gain([point for point in own if _is_own_band(point, frequency)] or own, span, policy == "interpolate")
        for key, own in by_antenna.items()
    }


def _speaks_of(point: GainPoint, band: Span) -> bool:
    """A gain stated for a range holds in that range alone; a measured point says something of the band beside it."""
    low, high = _span(point)
    if low < high:
        return (low < band[1] and band[0] < high) or (band[0] == band[1] and low <= band[0] <= high)
    return band[0] * (1 - NEAR_BAND) <= low <= band[1] * (1 + NEAR_BAND)


def _is_own_band(point: GainPoint, frequency: Span) -> bool:
    """Cellular bands overlap, and each may have a gain of its own."""
    return point.frequency_mhz == frequency and any(band.span == frequency for band in CELLULAR.values())


def _of_technology(points: Sequence[GainPoint], own: str) -> Sequence[GainPoint]:
    """An antenna that is named for another radio serves only where nothing else does."""
    if not own:
        return points
    dedicated = [point for point in points if point.families == {own}]
    if dedicated and own not in _WITH_SEVERAL_ANTENNAS:
        return [point for point in points if own in point.families]
    return [point for point in points if own in point.families or not point.families] or points


def _span(point: GainPoint) -> Span:
    return point.frequency_mhz or _EVERYWHERE


def _touches(point: GainPoint, span: Span) -> bool:
    return _span(point)[0] <= span[1] and _span(point)[1] >= span[0]


def _gain(points: Sequence[GainPoint], span: Span, interpolate: bool) -> Gain:
    candidates = [(point.peak_dbi, point) for point in points if _touches(point, span)]
    for edge in span:
        if any(_touches(point, (edge, edge)) for point in points):
            continue
        below = max((p for p in points if _span(p)[1] < edge), key=lambda p: (_span(p)[1], p.peak_dbi), default=None)
        above = min((p for p in points if _span(p)[0] > edge), key=lambda p: (_span(p)[0], -p.peak_dbi), default=None)
        if interpolate and below and above:
            share = (edge - _span(below)[1]) / (_span(above)[0] - _span(below)[1])
            between = below.peak_dbi + share * (above.peak_dbi - below.peak_dbi)
            candidates.append((between, below if share < 0.5 else above))
        else:
            candidates += [(point.peak_dbi, point) for point in (below, above) if point]
    dbi, point = max(candidates, key=lambda candidate: candidate[0])
    return Gain(dbi, "antenna-table", point.origin, point.antenna)
