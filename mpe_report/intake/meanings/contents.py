"""One sheet as tune-up tables, antenna tables, and the values that its tables share."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from mpe_report.errors import Origin
from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.meanings.columns import Column, Meaning
from mpe_report.intake.meanings.entries import Entry
from mpe_report.intake.meanings.recognise import columns_of
from mpe_report.intake.shapes.blocks import blocks_of
from mpe_report.intake.shapes.layout import Line, Table
from mpe_report.intake.shapes.prose import as_labelled, stated_fields
from mpe_report.intake.shapes.tables import find_tables
from mpe_report.intake.words.amounts import DecimalMark, decimal_mark, is_figure
from mpe_report.intake.words.headings import GAINS, POWERS, PRINTED, heading
from mpe_report.model.inputs import ColumnReading, TableReading

# What one statement may supply to every row of a sheet. A note in prose may not supply a reduction or a frequency.
_SHARED_IN_PROSE = GAINS | {"distance", "tolerance", "field_distance"}
_SHARED = _SHARED_IN_PROSE | {"frequency", "duty", "cable_loss", "chains"}


@dataclass(frozen=True, eq=False)
class Read:
    table: Table
    columns: Sequence[Column]

    def has(self, roles: frozenset[str] | set[str]) -> bool:
        return any(column.role in roles and column.filled for column in self.columns)

    @cached_property
    def kind(self) -> str:
        if self.has(POWERS) or (self.has({"tolerance"}) and len(self.table.anchors) > 1):
            return "tune-up"
        # With every power missing, which is for the rows to report
        if any(column.role in POWERS and (column.units or not self.table.transposed) for column in self.columns):
            return "tune-up"
        return "antenna" if self.has(GAINS) and not self.has(PRINTED) else "other"

    @property
    def top(self) -> int:
        return self.table.anchors[0].row

    @property
    def origin(self) -> Origin:
        cells = [cell for column in self.columns for cell in (column.field.at, column.field.values[-1])]
        rows, columns = [cell.row for cell in cells], [cell.column for cell in cells]
        corners = Cell(min(rows), min(columns)), Cell(max(rows), max(columns))
        return replace(self.table.sheet.origin(), cell=":".join(corner.address for corner in corners))

    def reading(self, kind: str, rows: int) -> TableReading:
        columns = tuple(
            ColumnReading(
                column.field.place,
                column.name,
                column.role,
                "/".join(unit.name for unit in column.units),
                self.table.sheet.origin(column.field.at),
            )
            for column in self.columns
            if column.name or column.filled
        )
        return TableReading(self.origin, self.table.title, kind, rows, columns)


@dataclass(eq=False)
class Contents:
    sheet: Sheet
    mark: DecimalMark
    tables: list[Read] = field(default_factory=list)
    shared: list[Entry] = field(default_factory=list)
    sharing: list[Read] = field(default_factory=list)  # the blocks that `shared` came from
    mentioned: list[Column] = field(default_factory=list)  # powers in prose
    strays: list[Line] = field(default_factory=list)
    subtitles: list[Line] = field(default_factory=list)
    separations: list[tuple[float, Origin]] = field(default_factory=list)  # in cm, where notes speak of one

    @property
    def tune_ups(self) -> list[Read]:
        return [read for read in self.tables if read.kind == "tune-up"]


def contents_of(sheet: Sheet, pins: Mapping[str, Meaning]) -> Contents:
    found = find_tables(sheet, pins)
    tables = [Read(table, columns_of(table, pins)) for table in found.tables]
    loose = sorted({*found.notes, *found.strays}, key=lambda line: line.number)
    contents = Contents(sheet, decimal_mark(sheet.cells()), strays=found.strays, subtitles=found.subtitles)
    contents.separations = _separations(sheet, found.notes)
    if not any(read.kind == "tune-up" for read in tables) and (written := _written_out(sheet, loose, pins)):
        tables, loose, contents.strays = [*tables, *written], [], []
    has_powers = any(read.kind == "tune-up" for read in tables)
    for read in tables:
        (contents.sharing if _shares(read, has_powers) else contents.tables).append(read)
    in_prose = {cell for line in loose if line.is_title or not line.figures for cell in line.own}
    stated = [column for read in contents.sharing for column in read.columns if column.filled]
    stated += [column for column in _loose_columns(sheet, loose, pins) if any(map(is_figure, column.filled))]
    for column in stated:
        if column.role in (_SHARED_IN_PROSE if column.field.at in in_prose or column.heading.variant else _SHARED):
            contents.shared.append(Entry(column, column.filled[0], sheet, contents.mark))
    contents.mentioned = [column for column in stated if column.role in POWERS and column.field.at in in_prose]
    return contents


def _shares(read: Read, has_powers: bool) -> bool:
    """Whether a table is a block of values for the others. On a sheet without powers, a gain is antenna data."""
    is_block = read.table.transposed and len(read.table.anchors) == 1 and read.kind != "tune-up"
    return is_block and read.has(_SHARED) and (has_powers or read.kind == "other" or read.has({"distance"}))


def _written_out(sheet: Sheet, lines: Sequence[Line], pins: Mapping[str, Meaning]) -> list[Read]:
    """The blocks of a calculation in prose, if it is one."""
    tables = blocks_of(sheet, [], list(as_labelled(lines)))[0]
    blocks = [Read(table, columns_of(table, pins)) for table in tables]
    return blocks if any(read.has(POWERS) and read.has(GAINS | {"frequency"}) for read in blocks) else []


def _loose_columns(sheet: Sheet, lines: Sequence[Line], pins: Mapping[str, Meaning]) -> list[Column]:
    fields = list(stated_fields(lines))
    return columns_of(Table(sheet, (), fields, [fields[0].values[0]], [""], transposed=True), pins) if fields else []


def _separations(sheet: Sheet, notes: Sequence[Line]) -> list[tuple[float, Origin]]:
    """A long note is read a sentence at a time, as a heading is."""
    return [
        (named.at_cm, sheet.origin(line.own[0]))
        for line in notes
        for sentence in re.split(r"[.;] ", line.text)
        if (named := heading(sentence)).at_cm is not None and named.concepts & {"distance", "declared_distance", "worn"}
    ]
