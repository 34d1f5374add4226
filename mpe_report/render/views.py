"""Selections and groupings of an Evaluation that templates print. Nothing here calculates a figure."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import ceil

from markupsafe import Markup, escape

from mpe_report.bands import ISM_900, ISM_2400, WIFI_5, WIFI_6, band_around
from mpe_report.engine.results import Assessment, Evaluation, Gain, Row
from mpe_report.model.inputs import GainPoint
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Evaluated, Span
from mpe_report.rules.table import Law
from mpe_report.units import complies

_AROUND_BAND = 0.1
_POINTS_ACROSS, _RANGES_ACROSS = 10, 6


def law(formula: Law | None) -> Markup:
    """As the rule prints it."""
    if formula is None:
        return Markup("–")
    if formula.divides:
        return Markup("<i>f</i>/{}").format(formula.coefficient)
    power = abs(formula.exponent)
    term = Markup("<i>f</i><sub>GHz</sub>" if formula.in_ghz else "<i>f</i>") + (
        "" if power == 1 else "²" if power == 2 else Markup("<sup>{:g}</sup>").format(power)
    )
    return Markup("{}{}").format(
        formula.coefficient, "" if not power else ("/" if formula.exponent < 0 else " ") + term
    )


def math(text: str) -> Markup:
    """Single letters as variables; "_th" is a subscript and "^x" a superscript."""
    marked = re.sub(r"(?<![A-Za-z&_])([A-Za-z])(?![A-Za-z;])", r"<i>\1</i>", str(escape(text)))
    marked = re.sub(r"\^(<i>.</i>|[\d.]+)", r"<sup>\1</sup>", marked)
    return Markup(re.sub(r"_([a-z\d]+)", r"<sub>\1</sub>", marked))


def _grouped(rows: Iterable[Row], key: Callable[[Row], object]) -> list[list[Row]]:
    groups: dict[object, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return list(groups.values())


def by_radio(rows: Iterable[Row]) -> list[list[Row]]:
    return _grouped(rows, lambda row: row.transmitter.radio)


def in_radio_order(rows: Iterable[Row]) -> list[Row]:
    return [row for own in by_radio(rows) for row in own]


def by_mode(rows: Iterable[Row]) -> list[list[Row]]:
    return _grouped(
        in_radio_order(rows), lambda row: (row.transmitter.radio, row.transmitter.band, row.transmitter.mode)
    )


def worst_by_band(rows: Iterable[Row]) -> list[Row]:
    bands = _grouped(in_radio_order(rows), lambda row: (row.transmitter.radio, row.band_mhz))
    return [max(own, key=lambda row: row.severity) for own in bands]


@dataclass(frozen=True)
class Operating:
    radio: str
    frequency_mhz: Span


def operating_bands(assessment: Assessment) -> list[Operating]:
    """From the lowest to the highest frequency of each radio in each band."""
    found = []
    for own in by_radio(assessment.rows):
        spans = _merged(row.transmitter.frequency_mhz for row in own)
        found += [Operating(own[0].transmitter.radio, span) for span in spans]
    return found


def band_ticks(evaluation: Evaluation) -> list[tuple[Span | None, bool]]:
    """The licence-exempt bands, then None for any other, each with whether the device uses it."""
    used = {source.transmitter.frequency_mhz for source in evaluation.sources}
    listed = [band.span for band in (ISM_900, ISM_2400, WIFI_5, WIFI_6)]
    ticks = [(band, any(low <= band[1] and high >= band[0] for low, high in used)) for band in listed]
    return [*ticks, (None, any(not any(band[0] <= low and high <= band[1] for band in listed) for low, high in used))]


def _merged(spans: Iterable[Span], gap: float = 1.03) -> list[Span]:
    merged: list[Span] = []
    for low, high in sorted(spans):
        if merged and (low <= merged[-1][1] * gap or band_around((low, low)) == band_around((merged[-1][1],) * 2)):
            merged[-1] = merged[-1][0], max(merged[-1][1], high)
        else:
            merged.append((low, high))
    return merged


def distances(evaluation: Evaluation) -> Span:
    declared = [source.transmitter.distance_cm for source in evaluation.sources]
    return min(declared), max(declared)


def category(evaluation: Evaluation) -> str:
    if distances(evaluation)[0] < MOBILE_DISTANCE_CM:
        return "portable"
    return "fixed" if evaluation.exhibit.project.device.fixed else "mobile"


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


@dataclass(frozen=True)
class GainUsed:
    radio: str
    frequency_mhz: Span
    dbi: float
    gain: Gain


def gains_used(rows: Iterable[Row]) -> list[GainUsed]:
    """Each gain that a radio uses in each band; where chains combine, that of the best antenna."""
    found: dict[object, GainUsed] = {}
    for row in in_radio_order(rows):
        each, gain = row.transmitter, row.source.gain
        if gain and gain.basis != "permitted":
            used = GainUsed(each.radio, each.frequency_mhz, max(gain.element_dbi, default=gain.dbi), gain)
            known = found.setdefault(key := (each.radio, row.band_mhz, used.dbi, gain.antenna, gain.basis), used)
            edges = (*known.frequency_mhz, *each.frequency_mhz)
            found[key] = replace(known, frequency_mhz=(min(edges), max(edges)))
    return list(found.values())


def antenna_count(evaluation: Evaluation) -> int:
    rows = [source.transmitter for source in evaluation.sources]
    named = {name for row in rows for name in row.antennas} | {p.antenna for p in points_in_use(evaluation)}
    described = len(evaluation.exhibit.project.antennas)
    return max(len(named - {""}), described, *(max(len(row.chain_dbm), len(row.gains_dbi), 1) for row in rows))


def sums_all(assessment: Assessment) -> bool:
    """Whether its only sum is the total of the worst rows, so that it can close their table."""
    groups = assessment.groups
    if len(groups) != 1 or groups[0].sum_of_ratios is None:
        return False
    return {(term.radio, term.ratio) for term in groups[0].terms} == {
        (row.transmitter.radio, row.ratio) for row in assessment.worst
    }


def exceeding(evaluated: Iterable[Evaluated]) -> list[Evaluated]:
    return [each for each in evaluated if not complies(each.ratio)]


def reasons(assessment: Assessment) -> list[tuple[str, list[str]]]:
    """Why the assessment does not pass, each reason with the radios that it holds for."""
    found: dict[str, dict[str, None]] = {}
    for row in assessment.rows:
        if row.reason:
            found.setdefault(row.reason, {})[row.transmitter.radio] = None
    for group in assessment.groups:
        if group.reason and not set(group.radios) <= set(found.get(group.reason, ())):
            found.setdefault(group.reason, {})[" + ".join(group.radios)] = None
    return [(reason, list(radios)) for reason, radios in found.items()]


def bands_used(evaluation: Evaluation) -> list[Span]:
    return _merged((source.transmitter.frequency_mhz for source in evaluation.sources), gap=1.25)


FOR_TEMPLATES = (
    "antenna_count",
    "antenna_tables",
    "band_ticks",
    "by_mode",
    "by_radio",
    "category",
    "distances",
    "exceeding",
    "gains_used",
    "in_radio_order",
    "law",
    "operating_bands",
    "reasons",
    "sums_all",
    "worst_by_band",
)
