"""Sheets in, transmitters and gain points out, or every problem at once."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mpe_report.errors import InputError, Origin, Problem, quoted
from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.ledger import unread
from mpe_report.intake.meanings.columns import pin_lines, pinned_meanings
from mpe_report.intake.meanings.contents import Contents, Read, contents_of
from mpe_report.intake.meanings.entries import Entry, Record
from mpe_report.intake.meanings.pins import pinned_parts, pins_for, unused_meanings
from mpe_report.intake.meanings.seams import doubtful_seams
from mpe_report.intake.meanings.stated_once import overruled_gains, shared_by_table, sharing_note, unmatched_powers
from mpe_report.intake.rows import look_alikes
from mpe_report.intake.rows.antennas import gain_points
from mpe_report.intake.rows.defaults import Defaults, defaults_of
from mpe_report.intake.rows.frame import records_of
from mpe_report.intake.rows.printed import printed_in
from mpe_report.intake.rows.radios import Clues, clues_of, with_radios
from mpe_report.intake.rows.transmitters import transmitters_of
from mpe_report.intake.words.headings import GAINS
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import GainPoint, Inputs, Printed, TableReading, Transmitter
from mpe_report.model.questions import Question
from mpe_report.model.terms import MOBILE_DISTANCE_CM
from mpe_report.project.schema import Project
from mpe_report.units import linear

__all__ = ["UnreadableTables", "pins_for", "read_inputs"]

# Said once, however many rows they hold for
_SAID_ONCE = ("frequency-from-name", "how-read", "measured-only", "no-tolerance", "reading-assumed", "unread-column")


@dataclass
class _Gathered:
    rows: list[Transmitter] = field(default_factory=list)
    clues: list[Clues] = field(default_factory=list)
    ports: list[str] = field(default_factory=list)
    points: list[GainPoint] = field(default_factory=list)
    totals: list[tuple[Printed, tuple[int, ...]]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    readings: list[TableReading] = field(default_factory=list)


class UnreadableTables(InputError):
    """Carries how far the tables were understood, so that a wrong reading can be shown and corrected."""

    def __init__(
        self, problems: Iterable[Problem], readings: Sequence[TableReading] = (), questions: Iterable[Question] = ()
    ) -> None:
        super().__init__(problems, questions)
        self.readings = tuple(readings)


def read_inputs(sheets: Sequence[Sheet], project: Project, origins: Mapping[str, Origin]) -> Inputs:
    gathered = _Gathered()
    try:
        defaults = defaults_of(project, origins)
    except InputError as error:
        gathered.problems += error.problems
        defaults = Defaults(distance_cm=MOBILE_DISTANCE_CM, frequency_mhz=(2400, 2400) if project.frequency else None)
    pins = pinned_meanings(project.columns, origins)
    parts, passed_over = pinned_parts(sheets, project.read, origins.get("read"))
    contents = [contents_of(sheet, pins) for sheet in parts]
    gathered.findings += (*passed_over, *unused_meanings(pins, contents))
    with_powers = [each for each in contents if each.tune_ups]
    of_file: dict[str, list[Entry]] = {each.sheet.file: [] for each in contents}
    for each in contents:  # a sheet without powers, such as a cover, speaks for the whole file
        of_file[each.sheet.file] += [] if each.tune_ups else each.shared
    for each in contents:
        _read_sheet(each, of_file[each.sheet.file], defaults, len(with_powers) > 1, gathered)
    if not gathered.rows and not gathered.problems:
        gathered.problems.append(_no_table(sheets, contents))
    gathered.problems += _unsafe_distances(gathered.rows, contents)
    if gathered.problems:
        raise UnreadableTables(gathered.problems, gathered.readings)
    rows = with_radios(gathered.rows, gathered.clues)
    radios = {row.radio.casefold(): row.radio for row in rows}
    return Inputs(
        transmitters=tuple(rows),
        # A radio that only the antenna table names must not hide that table's gains.
        gain_points=tuple(p if p.radio.casefold() in radios else replace(p, radio="") for p in gathered.points),
        default_gain_dbi=defaults.gain_dbi,
        antenna_spacing_cm=defaults.antenna_spacing_cm,
        evaluated=tuple(replace(e, radio=radios.get(e.radio.casefold(), e.radio)) for e in defaults.evaluated),
        printed_totals=tuple(gathered.totals),
        findings=(
            *_said_once(gathered.findings),
            *_unused_separations(rows, contents),
            *_grouping(gathered.rows, rows),
            *look_alikes.chains_on_own_rows(rows, gathered.ports),
            *look_alikes.radios_spelt_alike(rows),
        ),
        tables=tuple(gathered.readings),
    )


def _read_sheet(
    contents: Contents, of_file: Sequence[Entry], defaults: Defaults, several: bool, gathered: _Gathered
) -> None:
    sheet, start = contents.sheet, len(gathered.rows)
    if sheet.note:
        gathered.findings.append(finding("how-read", sheet.note, sheet.origin()))
    gathered.readings += [read.reading("shared values", 1) for read in contents.sharing]
    shared = shared_by_table(contents, of_file)
    for read in contents.tables:
        if read.kind == "tune-up":
            _read_tune_up(read, contents, shared[read], defaults, several, gathered)
        elif read.kind == "antenna":
            _read_antennas(read, contents, gathered)
        else:
            gathered.readings.append(read.reading("left aside", len(read.table.anchors)))
    for read in (*contents.tables, *contents.sharing):
        gathered.problems += unread.unknown_power(read.table, read.columns) if read.kind != "tune-up" else ()
    gathered.findings += overruled_gains([*contents.shared, *of_file], gathered.rows[start:])
    gathered.findings += unmatched_powers(contents, gathered.rows[start:])
    gathered.findings += doubtful_seams(contents)
    gathered.findings += _left_aside(contents)


def _left_aside(contents: Contents) -> Iterator[Finding]:
    sheet = contents.sheet
    if all(read.kind == "other" for read in contents.tables):
        if sheet.rows and not contents.shared:
            yield unread.skipped(sheet.origin(), sheet.cells())
        return
    yield from unread.unread_lines(sheet, contents.strays, [entry.cell for entry in contents.shared])
    yield from unread.subtitles(sheet, contents.subtitles)
    for read in contents.tables:
        if read.kind == "other":
            cells = (cell for each in read.table.fields for cell in (each.at, *each.filled[:20]))
            yield unread.skipped(read.origin, [Cell(0, 0, read.table.title), *cells])
    for read in (*contents.tables, *contents.sharing):
        of_transmitters = read.has({"density"}) or (read.has({"distance"}) and not read.table.transposed)
        if read.kind != "tune-up" and read.has(GAINS) and of_transmitters:
            yield finding("unread-rows", "This looks like a table of transmitters, but has no power.", read.origin)


def _read_antennas(read: Read, contents: Contents, gathered: _Gathered) -> None:
    records = records_of(read.table, read.columns, contents.mark, of_antennas=True).records
    points = gain_points(records, gathered.problems)
    gathered.points += points
    for record in records:
        gathered.findings += (*record.findings, *unread.concealed(record, contents.sheet))
    gathered.findings += unread.unread_columns(read.table, read.columns)
    gathered.readings.append(read.reading("antenna", len(points)))


def _read_tune_up(
    read: Read, contents: Contents, shared: Sequence[Entry], defaults: Defaults, several: bool, gathered: _Gathered
) -> None:
    start = len(gathered.rows)
    framed = records_of(read.table, read.columns, contents.mark)
    for entry in shared:
        gathered.findings.append(sharing_note(entry))
        for record in framed.records:
            record.entries.setdefault(entry.column.role, []).append(entry)
    for index, (row, record) in enumerate(transmitters_of(framed.records, defaults, gathered.problems), start):
        gathered.rows.append(row)
        gathered.ports.append(look_alikes.port_of(record))
        gathered.clues.append(clues_of(record, len(gathered.readings), several))
        gathered.findings += [
            replace(found, row=index) for found in (*record.findings, *unread.concealed(record, contents.sheet))
        ]
    indexes = tuple(range(start, len(gathered.rows)))
    gathered.totals += [(printed, indexes) for printed in _printed_totals(framed.totals, framed.records)]
    gathered.findings += unread.total_rows(framed.totals, framed.summaries)
    levels = (dbm for row in gathered.rows[start:] for dbm in (row.power_dbm, row.radiated_dbm) if dbm is not None)
    used_mw = max(map(linear, levels), default=0)
    gathered.problems += unread.doubtful_columns(read.table, read.columns, used_mw)
    gathered.findings += unread.unread_columns(read.table, read.columns, used_mw)
    gathered.readings.append(read.reading("tune-up", len(framed.records)))


def _printed_totals(totals: Sequence[Record], records: Sequence[Record]) -> list[Printed]:
    """From a Total row, or from a Sum column where that holds one figure."""
    summed = ("density", "ratio", "result")
    in_column = {e.cell: (e, record) for record in records for e in record.of(*summed) if e.column.has("total")}
    entries = [(entry, total) for total in totals for entry in total.of(*summed)]
    entries += in_column.values() if len(in_column) == 1 else []
    return [printed for entry, record in entries for printed in printed_in(entry, record)]


def _no_table(sheets: Sequence[Sheet], contents: Sequence[Contents]) -> Problem:
    tables = [read for each in contents for read in each.tables]
    if unknown := next(
        ((read, c) for read in tables for c in read.columns if not c.role and c.filled and c.name), None
    ):
        read, column = unknown
        names = ", ".join(quoted(each.name) for each in read.columns if not each.role and each.name)
        fix = (
            f"Rename the headings, or say what each is in exhibit.toml, like this:\n{pin_lines(column, 'maximum dBm')}"
        )
        return Problem(read.origin, f"No column of this table is a power. Headings that are not known: {names}.", fix)
    fix = 'Give a table with headings such as "Mode", "Frequency (MHz)" and "Max tune-up power (dBm)".'
    files = ", ".join(dict.fromkeys(sheet.file for sheet in sheets))
    return Problem(
        tables[0].origin if tables else Origin(files) if files else None,
        "No table with a transmit power was found.",
        fix,
    )


def _unsafe_distances(rows: Sequence[Transmitter], contents: Sequence[Contents]) -> list[Problem]:
    """20 cm is no safe assumption for a device that is used closer."""
    stated = [(row.distance_cm, row.origins.get("distance", row.origin)) for row in rows]
    stated += [separation for each in contents for separation in each.separations]
    cm, origin = min(stated, key=lambda pair: pair[0], default=(MOBILE_DISTANCE_CM, None))
    fix = f'Type its distance, or give one for all such rows, as with --distance "{cm:g} cm".'
    return [
        Problem(row.origin, f"{row.name or 'This row'} has no distance, and {origin} gives one under 20 cm.", fix)
        for row in rows
        if cm < MOBILE_DISTANCE_CM and "distance" in row.assumed
    ]


def _unused_separations(rows: Sequence[Transmitter], contents: Sequence[Contents]) -> list[Finding]:
    used = {row.distance_cm for row in rows}
    return [
        finding(
            "reading-assumed" if cm < min(used) else "left-aside",
            f"This speaks of {cm:g} cm, which no row uses.",
            origin,
        )
        for each in contents
        for cm, origin in each.separations
        if not any(math.isclose(cm, distance) for distance in used)
    ]


def _said_once(findings: Sequence[Finding]) -> list[Finding]:
    """A finding about a column or a sheet belongs to no one row."""

    def key(found: Finding) -> object:
        general = found.code in _SAID_ONCE or not (found.origin and found.origin.cell)
        return (
            (found.code, found.message, found.origin and (found.origin.file, found.origin.sheet)) if general else found
        )

    counts, first = Counter(map(key, findings)), dict[object, Finding]()
    for found in findings:
        first.setdefault(key(found), found)
    return [replace(found, row=None) if counts[each] > 1 and each != found else found for each, found in first.items()]


def _grouping(before: Sequence[Transmitter], after: Sequence[Transmitter]) -> list[Finding]:
    inferred = Counter(row.radio for row, stated in zip(after, before, strict=True) if not stated.radio)
    if inferred.total() < 2:
        return []
    radios = "; ".join(f"{radio} ({count} {'row' if count == 1 else 'rows'})" for radio, count in inferred.items())
    message = f"Rows were grouped into radios by what they name: {radios}. A Radio column overrides this."
    return [finding("radios-inferred", message)]
