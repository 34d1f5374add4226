"""Selections and groupings of an Evaluation that templates print. Nothing here calculates a figure."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

from mpe_report.bands import band_around
from mpe_report.engine.results import Assessment, Evaluation, Row
from mpe_report.model import MOBILE_DISTANCE_CM, GainPoint, Span
from mpe_report.rules.table import Law

_POINTS_ACROSS = 8


def law(formula: Law | None) -> Markup:
    """As the rule prints it."""
    if formula is None:
        return Markup("–")
    if formula.divides:
        return Markup("<i>f</i>/{}").format(formula.coefficient)
    power = abs(formula.exponent)
    term = Markup("<i>f</i>") + ("" if power == 1 else "²" if power == 2 else Markup("<sup>{:g}</sup>").format(power))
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


def has_groups(rows: Sequence[Row]) -> bool:
    """Whether subheadings for the radios would do better than a column."""
    return len(by_radio(rows)) < len(rows) and all(row.transmitter.label for row in rows)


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


def antenna_tables(evaluation: Evaluation) -> list[list[GainPoint]]:
    """Each antenna's points in order of frequency, a page's width at a time."""
    by_antenna: dict[tuple[str, str], list[GainPoint]] = {}
    for point in sorted(evaluation.exhibit.inputs.gain_points, key=lambda point: point.frequency_mhz or (0, 0)):
        by_antenna.setdefault((point.antenna, point.radio), []).append(point)
    tables = []
    for _, points in sorted(by_antenna.items()):
        count = -(-len(points) // _POINTS_ACROSS)
        size = -(-len(points) // count)
        tables += [points[start : start + size] for start in range(0, len(points), size)]
    return tables


def gains_used(rows: Iterable[Row]) -> list[Row]:
    """A row for each gain that a radio uses in each band."""
    with_gain = (row for row in in_radio_order(rows) if row.source.gain)

    def key(row: Row) -> object:
        gain = row.source.gain
        return row.transmitter.radio, row.band_mhz, gain and (gain.dbi, gain.antenna, gain.basis)

    return [own[0] for own in _grouped(with_gain, key)]


def antenna_count(evaluation: Evaluation) -> int:
    rows = [source.transmitter for source in evaluation.sources]
    named = {name for row in rows for name in row.antennas} | {p.antenna for p in evaluation.exhibit.inputs.gain_points}
    described = len(evaluation.exhibit.project.antennas)
    return max(len(named - {""}), described, *(max(len(row.chain_dbm), len(row.gains_dbi), 1) for row in rows))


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
    "by_mode",
    "by_radio",
    "category",
    "distances",
    "gains_used",
    "has_groups",
    "in_radio_order",
    "law",
    "operating_bands",
    "reasons",
    "worst_by_band",
)
