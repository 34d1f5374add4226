"""Which of the values that are stated once hold for a row."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mpe_report.intake.meanings.entries import Entry, Record
from mpe_report.intake.meanings.stated_once import sharing_note
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import GAINS, chain_in
from mpe_report.intake.words.mentions import mentions
from mpe_report.intake.words.scope import Scope, alternative_in, scope_of
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.inputs import family
from mpe_report.model.terms import Span

_KINDS = {**dict.fromkeys(GAINS, "gain"), "distance": "length"}


def alternative_of(record: Record) -> str:
    """The unit or configuration that a row is of, as it is written."""
    if own := record.labels.get("alternative"):
        return {"L": "Left", "R": "Right"}.get(own, own)
    if alternative_in(variant := record.labels.get("variant", "")):
        return variant
    labels = [text for role, text in record.labels.items() if role != "antenna"]  # whose side is only its place
    names = (alternative_in(text) for text in (*labels, *record.context) if len(text) < 60)
    return next(filter(None, names), "").capitalize()


def port_of(record: Record) -> str:
    """Of the one antenna that a row or its title names, as "Ant 1", "Chain B" or "Aux" do. A type is no port."""
    titles = [each for each in record.context if re.search(r"ant|chain|port", plain(each))]
    names = (f"port {record.labels.get('antenna', '')}", *record.labels.values(), *titles)
    return next(filter(None, map(chain_in, names)), "")


def _in_scope(entries: Sequence[Entry], row: Scope) -> list[Entry]:
    """What names the row outranks what speaks of all."""
    fitting = [(each, scope) for each in entries if (scope := scope_of(each.column.field.scope)).covers(row)]
    naming = [
        each
        for each, scope in fitting
        if (scope.families and row.families) or scope.band or (scope.alternative and row.alternative)
    ]
    return naming or [each for each, _ in fitting]


def _scope(record: Record, technology: str, span: Span | None) -> Scope:
    families = frozenset([family(technology)] if technology else [])
    port = record.ports[0] if len(record.ports) == 1 else "" if record.ports else port_of(record)
    return Scope(families, span, alternative_in(alternative_of(record)), port)


def shared_frequencies(record: Record, technology: str) -> list[Entry]:
    own = [each for each in record.shared if each.column.role == "frequency"]
    row = _scope(record, technology, None) if own else Scope()
    return [each for each in own if replace(scope_of(each.column.field.scope), band=None).covers(row)]


def take_shared(record: Record, technology: str, span: Span | None) -> None:
    """Add them to the row's entries, and narrow a cell such as "2.4 GHz: 2 dBi, 5 GHz: 4 dBi" to the row."""
    by_role: dict[str, list[Entry]] = {}
    for entry in record.shared:
        if entry.column.role != "frequency":
            by_role.setdefault(entry.column.role, []).append(entry)
    worded = {role: record.of(role) for role in _KINDS if not all(parse(e.cell.text).whole for e in record.of(role))}
    if not by_role and not worded:
        return
    row = _scope(record, technology, span)
    for role, entries in worded.items():
        stated = [each for entry in entries for each in _statements(entry)]
        record.entries[role] = _in_scope(stated, row) or stated
    for role, entries in by_role.items():
        if taken := _in_scope([each for entry in entries for each in _statements(entry)], row):
            record.entries.setdefault(role, []).extend(taken)
            record.findings += map(sharing_note, taken)
            record.from_elsewhere.add(role)


def _statements(entry: Entry) -> list[Entry]:
    """The entry, or one for each gain or distance that its words hold."""
    column, kind = entry.column, _KINDS.get(entry.column.role)
    if entry.cell.fault or parse(entry.cell.text).whole:
        return [entry]
    own = [each for each in mentions(entry.cell.text) if each.kind == kind and each.amount.unit]
    return [
        replace(
            entry,
            cell=replace(entry.cell, text=each.text),
            column=replace(column, field=replace(column.field, scope=each.words)),
        )
        for each in own
        if not re.search(r"[<>+]|than|plus", entry.cell.text)
    ] or [entry]
