"""The tables of all sheets as rows and gain points."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from mpe_report.errors import Problem
from mpe_report.intake.meanings.contents import Contents, Read
from mpe_report.intake.meanings.entries import Entry, Record
from mpe_report.intake.meanings.stated_once import shared_by_table
from mpe_report.intake.rows.antennas import gain_points, with_details
from mpe_report.intake.rows.defaults import Defaults
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.rows.frame import Framed, records_of
from mpe_report.intake.rows.printed import printed_in
from mpe_report.intake.rows.transmitters import transmitters_of
from mpe_report.intake.words.names import technologies
from mpe_report.model.inputs import GainPoint, Printed, TableReading

_SUMMED = ("density", "ratio", "result")


@dataclass(frozen=True)
class TableRows:
    read: Read
    contents: Contents
    framed: Framed
    number: int  # its place among the readings


@dataclass
class Gathered:
    drafts: list[Draft] = field(default_factory=list)
    points: list[GainPoint] = field(default_factory=list)
    tables: list[TableRows] = field(default_factory=list)
    totals: list[tuple[Printed, int | None]] = field(default_factory=list)  # each with its table; None for them all
    readings: list[TableReading] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def gather(every: Sequence[Contents], defaults: Defaults) -> Gathered:
    gathered = Gathered()
    with_powers = {each.sheet.file for each in every if each.tune_ups}
    for contents in every:
        # A sheet without powers, such as a cover, speaks for its file; a file without any, for the project.
        others = [each for each in every if not each.tune_ups and each is not contents]
        of_file = [entry for each in others if each.sheet.file == contents.sheet.file for entry in each.shared]
        of_file += [entry for each in others if each.sheet.file not in with_powers for entry in each.shared]
        shared = shared_by_table(contents, of_file)
        gathered.readings += [read.reading("shared values", 1) for read in contents.sharing]
        start = len(gathered.drafts)
        for read in contents.tables:
            if read.kind == "tune-up":
                _add_tune_up(read, contents, shared[read], defaults, gathered)
            elif read.kind == "antenna":
                _add_antennas(with_details(read), contents, gathered)
            else:
                gathered.readings.append(read.reading("left aside", len(read.table.anchors)))
        _add_results_in_prose(contents, start, gathered)
    return gathered


def _add_antennas(read: Read, contents: Contents, gathered: Gathered) -> None:
    framed = records_of(read, contents, of_antennas=True)
    points = gain_points(framed.records, gathered.problems)
    gathered.points += points
    gathered.tables.append(TableRows(read, contents, framed, len(gathered.readings)))
    gathered.readings.append(read.reading("antenna", len(points)))


def _add_tune_up(
    read: Read, contents: Contents, shared: Sequence[Entry], defaults: Defaults, gathered: Gathered
) -> None:
    framed, number = records_of(read, contents), len(gathered.readings)
    for record in framed.records:
        record.shared = shared
    drafts = transmitters_of(framed.records, defaults, gathered.problems)
    gathered.drafts += [draft.changed(table_number=number) for draft in drafts]
    gathered.totals += [(printed, number) for printed in _printed_totals(framed.totals, framed.records)]
    gathered.tables.append(TableRows(read, contents, framed, number))
    gathered.readings.append(read.reading("tune-up", len(framed.records)))


def _printed_totals(totals: Sequence[Record], records: Sequence[Record]) -> list[Printed]:
    """From a Total row, or from a Sum column where that holds one figure."""
    in_column = {e.cell: (e, record) for record in records for e in record.of(*_SUMMED) if e.column.has("total")}
    entries = [(entry, total) for total in totals for entry in total.of(*_SUMMED)]
    entries += in_column.values() if len(in_column) == 1 else []
    return [
        replace(printed, terms=len(technologies(" ".join(record.labels.values()))))
        for entry, record in entries
        for printed in printed_in(entry, record)
    ]


def _add_results_in_prose(contents: Contents, start: int, gathered: Gathered) -> None:
    """A result in a sentence is that of the sheet's only row; beside several, it cannot be placed."""
    drafts = gathered.drafts[start:]
    if not drafts:
        return
    record = drafts[0].record
    printed = [each for entry in contents.results for each in printed_in(entry, record)]
    if printed and (len(drafts) == 1 or not contents.sheet.is_document):
        printed = printed if len(drafts) == 1 else [replace(each, kind="other_result") for each in printed]
        gathered.drafts[start] = drafts[0].changed(printed=(*drafts[0].row.printed, *printed))
    for entry, terms in contents.sums if len(gathered.drafts) > 1 else ():
        gathered.totals += [(replace(each, terms=terms), None) for each in printed_in(entry, record)]
