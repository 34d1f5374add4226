"""Rows that a document states again: in a summary, in a table of sums, for another market, or as a tune-up table."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from mpe_report.bands import band_around
from mpe_report.errors import quoted
from mpe_report.intake.grid import Cell
from mpe_report.intake.meanings.asking import question_id
from mpe_report.intake.meanings.columns import with_role
from mpe_report.intake.meanings.contents import Contents, Read
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.rows.in_scope import port_of
from mpe_report.intake.rows.tables import Gathered, TableRows
from mpe_report.intake.words.headings import CONDUCTED, LABELS
from mpe_report.intake.words.names import technologies
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.findings import finding
from mpe_report.model.inputs import Transmitter, family
from mpe_report.units import decibels

_EXTRACT = re.compile(r"worst|summary|simultaneous|co.?locat|\bsum\b", re.I)
_SAME_DB, _HIGHER_DB = 0.011, 0.1


def merge_repeats(gathered: Gathered, every: Sequence[Contents]) -> None:
    """The row of the fullest table stays, with the results of all."""
    tables = {each.number: each for each in gathered.tables if each.contents.sheet.is_document}
    if not tables:
        return
    extracts = {number for number, each in tables.items() if _EXTRACT.search(each.read.table.title)}
    drafts = _with_radios(gathered.drafts, tables)
    kept: dict[int, Draft] = {}
    joined: set[tuple[int, int]] = set()  # no row takes two of one table
    by_level: dict[int, list[int]] = {}
    for index, draft in sorted(enumerate(drafts), key=lambda pair: pair[1].row.table_number in extracts):
        number, level = draft.row.table_number, round(_level(draft.row))
        near = (at for step in (-1, 0, 1) for at in by_level.get(level + step, ()) if number in tables)
        originals = [at for at in near if (at, number) not in joined and _repeats(draft, drafts[at], tables, extracts)]
        if originals:
            at = max(originals, key=lambda at: len(_words_of(kept[at]) & _words_of(draft)))
            kept[at] = kept[at].changed(
                printed=(*kept[at].row.printed, *draft.row.printed), radio=kept[at].row.radio or draft.row.radio
            )
            kept[at].record.findings += [each for each in draft.record.findings if each.severity == "warning"]
            joined.add((at, number))
        else:
            kept[index] = draft
            by_level.setdefault(level, []).extend([index] if number in tables else [])
    gathered.drafts = [kept[index] for index in sorted(kept)]
    merged = {number for _, number in joined}
    gathered.totals = [(total, None if number in merged else number) for total, number in gathered.totals]
    for contents in every:
        for read in contents.beside_results:
            _hold_against_results(read, contents, gathered.drafts)


def _named(draft: Draft, radio: str, mode: str) -> Draft:
    draft.record.labels.update(radio=radio, mode=mode)
    return draft.changed(radio=radio, mode=mode)


def _is_listed(radio: str, text: str) -> bool:
    """In a list of radios with their bands, or as a term of a sum."""
    name = re.escape(radio)
    forms = (rf"(?:^|Hz ){name}: \d", rf"(?:^|[+:] ){name}(?: [\d.]+)? [+=]", rf"\+ {name}$")
    return any(re.search(form, text, re.M) for form in forms)


def _with_labels_split(drafts: Sequence[Draft], tables: Mapping[int, TableRows]) -> list[Draft]:
    """ "Wi-Fi, 802.11b" is a radio and its mode. "BLE" beside "Bluetooth, EDR" is no radio unless the text says so."""
    joint = [
        at
        for at, each in enumerate(drafts)
        if each.row.radio and (table := tables.get(each.row.table_number)) and not table.read.has({"mode"})
    ]
    split = list(drafts)
    for at in joint:
        radio, _, mode = drafts[at].row.radio.partition(", ")
        split[at] = _named(drafts[at], radio, mode) if mode or drafts[at].row.mode.startswith(radio) else drafts[at]
    text = "\n".join(
        cell.text
        for sheet in {id(each.contents.sheet): each.contents.sheet for each in tables.values()}.values()
        for cell in sheet.cells()
    )
    rows = [each.row for each in split if each.row.table_number in tables and each.row.radio]
    stated = {row.radio for row in rows if tables[row.table_number].read.has({"mode"})}
    stated |= {name for name in {row.radio for row in rows} if _is_listed(name, text)}
    for at in joint if any(", " in drafts[at].row.radio for at in joint) else ():
        row = split[at].row
        like = {
            each.radio for each in rows if each.radio in stated and family(each.technology) == family(row.technology)
        }
        if row.radio not in stated and row.technology and len(like) == 1:
            split[at] = _named(split[at], like.pop(), drafts[at].row.radio)
    return split


def _with_radios(drafts: Sequence[Draft], tables: Mapping[int, TableRows]) -> list[Draft]:
    """A radio that one table names holds for the tables under its name."""
    split = _with_labels_split(drafts, tables)
    radios = sorted(
        {draft.row.radio for draft in split if draft.row.table_number in tables} - {""}, key=len, reverse=True
    )
    radio = ""
    for index, draft in enumerate(split):
        if draft.row.table_number in tables and not draft.row.radio:
            titles = tables[draft.row.table_number].read.table.titles[:-4:-1]
            found = (each for title in titles for each in radios if re.match(rf"{re.escape(each)}(,| at |$)", title))
            # Under one heading, a block for each mode names only the mode.
            radio = next(
                found, radio if tables[draft.row.table_number].read.table.transposed and len(titles) < 3 else ""
            )
            mode = re.sub(r", highest power.*", "", draft.row.mode.removeprefix(radio)).lstrip(", ")
            split[index] = _named(draft, radio, mode) if radio else draft
    return split


def _level(row: Transmitter) -> float:
    return (row.radiated_dbm if row.power_dbm is None else row.power_dbm) or 0


def _gain(row: Transmitter) -> float | None:
    return row.directional_dbi if row.directional_dbi is not None else max(row.gains_dbi, default=None)


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+(?:\.\w+)*", plain(text)))


def _words_of(draft: Draft) -> set[str]:
    return _words(" ".join(draft.record.labels.values()) or next(iter(draft.record.context), ""))


def _repeats(draft: Draft, original: Draft, tables: Mapping[int, TableRows], extracts: set[int]) -> bool:
    row, other = draft.row, original.row
    own, theirs = tables[row.table_number], tables[other.table_number]
    is_extract, gains = own.number in extracts, (_gain(row), _gain(other))
    is_alike = (
        own.contents is theirs.contents
        and own is not theirs
        and abs(_level(row) - _level(other)) < _SAME_DB
        and (gains[0] is None or gains[1] is None or abs(gains[0] - gains[1]) < _SAME_DB)
        and ("distance" in row.assumed or math.isclose(row.distance_cm, other.distance_cm))
        and ((is_extract and "duty" in row.assumed) or math.isclose(row.duty, other.duty, rel_tol=0.001))
        and (row.frequency_mhz == other.frequency_mhz or (is_extract and {*row.frequency_mhz} < {*other.frequency_mhz}))
        and len({family(each.technology) for each in (row, other) if each.technology}) < 2
    )
    if not is_alike or (is_extract and theirs.number not in extracts):
        return is_alike
    # Two like tables with like limits are two transmitters, as for two antennas.
    shapes = [[column.name for column in each.read.columns] for each in (own, theirs)]
    limits = [[p.value for p in each.printed if p.kind in ("limit", "threshold")] for each in (row, other)]
    is_same = (row.alternative, port_of(draft.record)) == (other.alternative, port_of(original.record))
    is_named_alike = _words_of(draft) == _words_of(original) or (is_extract and row.radio == other.radio != "")
    return is_same and is_named_alike and (shapes[0] != shapes[1] or limits[0] != limits[1])


def _powers_in(read: Read) -> Iterator[tuple[Cell, float, str, float | None]]:
    """Each row's highest conducted power in dBm, with its labels and its frequency."""
    for index in range(len(read.table.anchors)):
        cells = [(column, column.field.values[index]) for column in with_role(read.columns, *CONDUCTED)]
        powers = [(mw, cell) for column, cell in cells for mw in column.values_in(cell, "power", "mW") if mw > 0]
        labels = [
            next((c.text for c in each.field.values[index::-1] if c.text), "")
            for each in with_role(read.columns, *LABELS)
        ]
        frequencies = (
            each.values_in(each.field.values[index], "frequency", "MHz")
            for each in with_role(read.columns, "frequency")
        )
        if powers:
            mw, cell = max(powers, key=lambda pair: pair[0])
            title = read.table.title if len(read.table.title) < 60 else ""
            yield (
                cell,
                decibels(mw),
                " ".join((*labels, read.table.sections[index], title)),
                next((mhz for own in frequencies for mhz in own), None),
            )


def _hold_against_results(read: Read, contents: Contents, drafts: list[Draft]) -> None:
    """A results table often shows only the worst modes, so a power counts only against a row of its own mode."""
    sheet, asking = contents.sheet, contents.asking
    known = {family(draft.row.technology) for draft in drafts}
    for cell, dbm, label, mhz in _powers_in(read):
        families = set(map(family, technologies(label)))
        if families and families.isdisjoint(known) and "" not in known:
            message = f"{' and '.join(technologies(label))} has a power here, but no row among the results."
            asking.notes.append(finding("unread-rows", message, sheet.origin(cell)))
            known |= families
        radios = {draft.row.radio for draft in drafts if draft.row.radio and f" {draft.row.radio} " in f" {label} "}
        own = [
            at
            for at, each in enumerate(drafts)
            if each.row.radio in (radios or [each.row.radio]) and _is_of(each.row, label, families, mhz)
        ]
        at = max(own, key=lambda at: _level(drafts[at].row), default=None)
        if (
            at is not None
            and (row := drafts[at].row).power_dbm is not None
            and row.duty == 1
            and dbm > row.power_dbm + _HIGHER_DB
        ):
            answer = asking.ask(
                question_id("power", row.name),
                f"{quoted(cell.text)} is above the power that the results take for {row.name}. Does it count?",
                {"conducted": "it is the highest conducted power", "aside": "it does not hold for these rows"},
                origin=sheet.origin(cell),
                subject="the transmit power",
                assumed="aside",
                code="unread-rows",
                accepted_as="aside",
            )
            if answer == "conducted":
                drafts[at] = replace(drafts[at], row=row.with_maximum(dbm, sheet.origin(cell)))


def _is_of(row: Transmitter, label: str, families: set[str], mhz: float | None) -> bool:
    low, high = band_around(row.frequency_mhz)
    # A mode such as "WLAN 2.4 GHz" stands for all that its radio sends in the band.
    words = {
        word
        for word in _words(row.label)
        if re.match(r"802|[hv]|[gq8]|\d+qam", word) and word not in ("g", "ghz", "high")
    }
    is_same_radio = not families or not row.technology or family(row.technology) in families
    return (
        is_same_radio
        and (low <= mhz <= high if mhz else bool(words))
        and (words <= _words(label) if "," not in row.label else _words(row.label) - {"ch"} <= _words(label))
    )
