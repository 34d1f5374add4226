"""The records of an antenna table as gain points."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from mpe_report.errors import InputError, Problem, refusal
from mpe_report.intake.meanings.columns import Column, with_role
from mpe_report.intake.meanings.contents import Read
from mpe_report.intake.meanings.entries import Entry, Record, only_figure
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.rows.frequency import stated_span
from mpe_report.intake.rows.gain import gain_levels
from mpe_report.intake.rows.in_scope import port_of
from mpe_report.intake.rows.levels import highest
from mpe_report.intake.words.headings import heading
from mpe_report.intake.words.names import home_band, named_band, names_a_cellular_band, technologies
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.inputs import GainPoint, family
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
        peak = highest(gain_levels(own))
        averages = [entry for entry in record.of("average_gain") if len(by_name) == 1 or _name(entry, record) == name]
        yield GainPoint(
            antenna=name,
            frequency_mhz=_frequency(record, variant),
            peak_dbi=peak.db,
            origin=peak.entry.origin,
            radio=record.labels.get("radio", ""),
            average_dbi=_shown_only(averages, ("gain", "level")),
            efficiency_percent=_shown_only(record.of("efficiency") if len(by_name) == 1 else [], ("percent",)),
            families=_families(record, name, variant),
            type=next((entry.cell.text for entry in record.of("antenna_type")), ""),
            part_number=next((entry.cell.text for entry in record.of("part_number")), ""),
        )


def _families(record: Record, *own: str) -> frozenset[str]:
    """Of the radios that it is named for: on its line, or else by the nearest title."""
    texts = (
        " ".join(
            (
                *own,
                *record.labels.values(),
                *(entry.column.name for entry in record.of("gain") if len(record.of("gain")) == 1),
            )
        ),
        *record.context,
    )
    return frozenset(map(family, next(filter(None, map(technologies, texts)), ())))


def with_details(read: Read) -> Read:
    """With the columns that describe an antenna, for the exhibit to print."""

    def role(column: Column) -> str:
        name = plain(column.name)
        if column.pinned or (column.role == "antenna" and len(with_role(read.columns, "antenna")) == 1):
            return column.role
        if column.role in ("", "ignore", "antenna") and re.search(r"\btype\b", name):
            return "antenna_type"
        return (
            "part_number" if column.role in ("", "ignore") and re.search(r"\bpart\b|p/n|model", name) else column.role
        )

    return replace(read, columns=[replace(column, role=role(column)) for column in read.columns])


def with_antennas_paired(drafts: Sequence[Draft], points: Sequence[GainPoint]) -> list[Draft]:
    """Each chain with the antenna of its own number, where the antenna table has one for every chain of its table."""
    if not points:
        return list(drafts)
    used: dict[int, set[str]] = {}
    for draft in drafts:
        used.setdefault(draft.row.table_number, set()).update(_ports(draft))
    listed = {(point.antenna, point.families) for point in points}

    @cache
    def by_port(technology: str) -> dict[str, str]:
        names: dict[str, list[str]] = {}
        for name, families in sorted(listed, key=lambda each: each[0]):
            if not families or not technology or family(technology) in families:
                names.setdefault(heading(name).chain or heading(f"port {name}").chain, []).append(name)
        return {port: own[0] for port, own in names.items() if port and len(set(own)) == 1}

    def paired(draft: Draft) -> Draft:
        row, ports, known = draft.row, _ports(draft), by_port(draft.row.technology)
        names_one = any(name.casefold() == each.casefold() for name, _ in listed for each in row.antennas)
        if not ports or names_one or not used[row.table_number] <= known.keys():
            return draft
        is_paired = row.antennas_paired if row.gains_dbi else len(ports) == len(row.chain_dbm)
        if len(ports) < len(row.chain_dbm):
            return draft
        return draft.changed(antennas=tuple(known[port] for port in ports), antennas_paired=is_paired)

    return list(map(paired, drafts))


def _ports(draft: Draft) -> tuple[str, ...]:
    named = tuple(heading(name).chain or heading(f"port {name}").chain for name in draft.row.antennas)
    ports = draft.record.ports or named or (port_of(draft.record),)
    return ports if all(ports) else ()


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
    technology = technology or next(filter(None, map(names_a_cellular_band, labels)), "")
    if not technology and any(family(each) == "Cellular" for title in record.context for each in technologies(title)):
        technology = "Cellular" if any(named_band(label, "Cellular", is_band_column=True) for label in labels) else ""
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
