"""The records of an antenna table as gain points."""

import re
from collections.abc import Iterator, Sequence

from mpe_report.errors import InputError, Problem, refusal
from mpe_report.intake.meanings.entries import Entry, Record, only_figure
from mpe_report.intake.rows.frequency import stated_span
from mpe_report.intake.rows.gain import gain_levels
from mpe_report.intake.rows.levels import highest
from mpe_report.intake.words.headings import heading
from mpe_report.intake.words.names import home_band, named_band, technologies
from mpe_report.model.inputs import GainPoint
from mpe_report.model.terms import Span

_NOT_A_NAME = re.compile(
    r"[(\[][^)\]]*[)\]]|\b(?:peak|max(?:imum)?|gain|dbi|dbd|typ(?:ical)?)\b\.?|[:=]|峰值|增益|利得|이득", re.I
)


def gain_points(records: Sequence[Record], problems: list[Problem]) -> list[GainPoint]:
    points: list[GainPoint] = []
    for record in records:
        try:
            points += _points(record)
        except InputError as error:
            problems += error.problems
    return points


def _points(record: Record) -> Iterator[GainPoint]:
    entries = record.of("gain", "directional_gain")
    if not entries:
        blank = record.blanks.get("gain", record.origin)
        raise refusal(blank, "This line of the antenna table has no peak gain.", "Type it, or remove the line.")
    by_name: dict[tuple[str, str], list[Entry]] = {}
    for entry in entries:
        by_name.setdefault((_name(entry, record), entry.column.variant), []).append(entry)
    for (name, variant), own in by_name.items():
        peak = highest(gain_levels(record, own))
        averages = [entry for entry in record.of("average_gain") if len(by_name) == 1 or _name(entry, record) == name]
        yield GainPoint(
            antenna=name,
            frequency_mhz=_frequency(record, variant),
            peak_dbi=peak.db,
            origin=peak.entry.origin,
            radio=record.labels.get("radio", ""),
            average_dbi=_shown_only(averages, ("gain", "level")),
            efficiency_percent=_shown_only(record.of("efficiency") if len(by_name) == 1 else [], ("percent",)),
        )


def _name(entry: Entry, record: Record) -> str:
    if stated := record.labels.get("antenna"):
        return stated
    words = " ".join(_NOT_A_NAME.sub(" ", entry.column.name).split())
    words = re.sub(r"\b(average|avg)\b\.?|^antenna(?= .{3})|(?<=... )antenna$", "", words, flags=re.I).strip()
    named = heading(words)
    if named.chain or (named.unknown_words and not named.variant):
        return words
    titles = (re.search(r"\bant(?:enna)?[ #_-]*\d+\b", title, re.I) for title in record.context)
    return next((match[0] for match in titles if match), "")


def _frequency(record: Record, variant: str) -> Span | None:
    if variant.isdecimal():
        return float(variant), float(variant)
    labels = [variant, *record.labels.values(), *(entry.cell.text for entry in record.of("frequency"))]
    technology = next((found[0] for label in labels if len(found := technologies(label)) == 1), "")
    if entries := record.of("frequency"):
        named = named_band(entries[0].cell.text, technology, is_band_column=True)
        if named and not named.exact and named.band.low < named.band.high and not entries[0].column.units:
            return named.band.span
        spans = [stated_span(entry, record) for entry in entries]
        return min(low for low, _ in spans), max(high for _, high in spans)
    if "frequency" in record.blanks and not variant:
        raise refusal(record.blanks["frequency"], "This line of the antenna table has no frequency.", "Type it.")
    bands = [named.band for label in labels if (named := named_band(label, technology, is_band_column=True))]
    band = next(iter(bands), None) or home_band(technology)
    return band.span if band else None


def _shown_only(entries: Sequence[Entry], kinds: tuple[str, ...]) -> float | None:
    """A figure that is printed but takes no part in the calculation."""
    try:
        return only_figure(entries[0], kinds).number().value if entries else None
    except InputError:
        return None
