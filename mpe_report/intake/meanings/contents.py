"""One sheet as tune-up tables, antenna tables, and the values that its tables share."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from mpe_report.errors import Origin
from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.meanings.asking import Asking
from mpe_report.intake.meanings.columns import Column, Guidance, with_role
from mpe_report.intake.meanings.entries import Entry
from mpe_report.intake.meanings.of_documents import Sorted, sorted_tables
from mpe_report.intake.meanings.recognise import columns_of, first_meanings
from mpe_report.intake.meanings.seams import with_seams
from mpe_report.intake.meanings.units import with_units
from mpe_report.intake.shapes.blocks import blocks_of
from mpe_report.intake.shapes.layout import Field, Line, Table
from mpe_report.intake.shapes.prose import as_lines, named_transmitters, printed_sum, stated_fields
from mpe_report.intake.shapes.tables import Found, find_tables
from mpe_report.intake.words.amounts import DecimalMark, decimal_mark, is_blank, is_figure
from mpe_report.intake.words.headings import GAINS, LABELS, POWERS, PRINTED, heading
from mpe_report.intake.words.names import technologies
from mpe_report.intake.words.scope import scope_of
from mpe_report.model.inputs import ColumnReading, TableReading

# What one statement may supply to the rows that it speaks of. Prose may not supply a reduction.
_SHARED_IN_PROSE = GAINS | {"distance", "tolerance", "field_distance", "frequency"}
_SHARED = _SHARED_IN_PROSE | {"duty", "cable_loss", "chains", "diameter"}
_NAMING = LABELS - {"antenna", "market"}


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
        return self.table.sheet.span(*corners)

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
    asking: Asking
    found: Found
    tables: list[Read] = field(default_factory=list)
    sharing: list[Read] = field(default_factory=list)  # the tables that hold values for the others
    shared: list[Entry] = field(default_factory=list)
    results: list[Entry] = field(default_factory=list)  # in prose
    sums: list[tuple[Entry, int]] = field(default_factory=list)  # in prose, each with its number of terms
    beside_results: list[Read] = field(default_factory=list)  # a filed exhibit's other tables of powers
    is_written_out: bool = False  # its calculation is in prose

    @property
    def tune_ups(self) -> list[Read]:
        return [read for read in self.tables if read.kind == "tune-up"]

    @cached_property
    def loose(self) -> list[Line]:
        return sorted({*self.found.notes, *self.found.strays}, key=lambda line: line.number)

    def entry(self, column: Column, cell: Cell | None = None) -> Entry:
        return Entry(column, cell or column.filled[0], self.sheet, self.mark, self.asking)


def contents_of(sheets: Sequence[Sheet], guidance: Guidance) -> list[Contents]:
    """All at once, since a cover's figures are those of a transmitter only where no other sheet holds a table."""
    every = [_with_tables(sheet, guidance) for sheet in sheets]
    whole = [read for each in every for read in each.tune_ups if not _is_summary(read)]
    for contents in every:
        has_table = any(read.table.sheet.file == contents.sheet.file for read in whole)
        # In a report, prose repeats the tables; a workbook may have a sheet for each calculation.
        if not contents.tune_ups and not (has_table and contents.sheet.is_document):
            written = [read for read in _written_out(contents, guidance) if not (whole and _is_summary(read))]
            contents.tables += written
            contents.is_written_out = bool(written)
        others = [read for read in whole if read.table.sheet is not contents.sheet or not _is_block(read)]
        _sort_out(contents, guidance, has_other_tables=bool(others))
    return every


def _reads(tables: Sequence[Table], guidance: Guidance) -> list[Read]:
    return [Read(table, columns_of(table, guidance)) for table in with_seams(tables, guidance)]


def _with_tables(sheet: Sheet, guidance: Guidance) -> Contents:
    own = (
        sorted_tables(sheet, guidance)
        if sheet.is_document
        else Sorted(sheet, find_tables(sheet, guidance.pins), {}, guidance)
    )
    contents = Contents(
        own.sheet, decimal_mark(sheet.cells()), guidance.asking, own.found, _reads(own.found.tables, own.guidance)
    )
    contents.beside_results = [Read(table, columns) for table, columns in own.beside_results.items()]
    return contents


def _is_block(read: Read) -> bool:
    return read.table.transposed and len(read.table.anchors) == 1


def _is_summary(read: Read) -> bool:
    """A block with a power that nothing ties to a frequency or a result, as a cover gives its headline figures."""
    is_placed = read.has(_NAMING | PRINTED | {"frequency"}) or technologies(read.table.title)
    return _is_block(read) and read.kind == "tune-up" and not is_placed and read.has(POWERS)


def _written_out(contents: Contents, guidance: Guidance) -> list[Read]:
    """The transmitters of a calculation in prose, if it is one."""
    sheet = contents.sheet
    stated = list(stated_fields(contents.loose, sheet.is_document))
    if named := named_transmitters(sheet, [each for _, each in stated]):
        return [read for read in _reads(named, guidance) if read.has(POWERS)]
    tables = blocks_of(sheet, [], as_lines(stated, contents.loose))[0] if stated else []
    trial = [Read(table, first_meanings(table, guidance.pins)) for table in tables]
    if not any(read.has(POWERS) and read.has(GAINS | PRINTED | {"frequency"}) for read in trial):
        return []
    return _reads(tables, guidance)


def _sort_out(contents: Contents, guidance: Guidance, has_other_tables: bool) -> None:
    """Into the tables of transmitters and antennas, and what is stated once for them."""
    tables, has_powers = contents.tables, any(not _is_summary(read) for read in contents.tune_ups)
    contents.sharing = [
        read for read in tables if (has_other_tables and _is_summary(read)) or _shares(read, has_powers)
    ]
    contents.tables = [read for read in tables if read not in contents.sharing]
    contents.shared = [entry for read in contents.sharing for entry in _stated_in(read, contents)]
    blocks = [read for read in tables if contents.is_written_out and _is_block(read)]
    taken = {(each.field.at.row, cell.text) for read in blocks for each in read.columns for cell in each.filled}
    for _, stated in stated_fields(contents.loose, contents.sheet.is_document):
        if (stated.at.row, stated.values[0].text) not in taken:
            _add_statement(contents, stated, guidance)
    for cell in (cell for line in contents.loose for cell in line.own):
        if found := printed_sum(cell):
            role = "density" if "w/" in found[0].text else "result"
            column = Column(Field(("Sum",), cell, cell.address, [found[0]]), heading("Sum"), role, ())
            contents.sums.append((contents.entry(column), found[1]))


def _shares(read: Read, has_powers: bool) -> bool:
    """Whether a table holds values for the others. On a sheet without powers, a gain is antenna data."""
    if read.kind == "tune-up" or not read.has(_SHARED):
        return False
    if not _is_block(read):
        return read.kind == "other" and not read.has(PRINTED) and (len(read.table.anchors) == 1 or read.has(_NAMING))
    return has_powers or read.kind == "other" or read.has({"distance"})


def _stated_in(read: Read, contents: Contents) -> Iterator[Entry]:
    """Each value, for the rows that its own line names."""
    labels = with_role(read.columns, *_NAMING)
    for column in with_role(read.columns, *_SHARED):
        for index, cell in enumerate(column.field.values):
            names = "" if _is_block(read) else " ".join(each.field.values[index].text for each in labels)
            scoped = replace(column, field=replace(column.field, scope=names or column.field.scope))
            is_tied = _is_block(read) or len(column.filled) == 1 or scope_of(names)
            if not is_blank(cell) and (is_tied or column.role == "frequency"):
                yield contents.entry(scoped, cell)


def _add_statement(contents: Contents, stated: Field, guidance: Guidance) -> None:
    table = Table(contents.sheet, (), [stated], stated.values, [""], transposed=True)
    (column,) = first_meanings(table, guidance.pins)
    if not any(map(is_figure, column.filled)):
        return
    if column.role in (_SHARED_IN_PROSE if stated.in_prose else _SHARED):
        # A sentence that gives a distance in passing yields to the project's own.
        is_in_passing = stated.in_prose and not re.search(r"[:=] ?[<>≤≥]? ?\d| is \d", stated.at.text)
        if not (column.role == "distance" and is_in_passing and guidance.distance_given):
            contents.shared.append(contents.entry(with_units(table, [column], guidance.asking)[0]))
    elif column.role in ("density", "safe_distance") or (column.role == "result" and stated.in_prose):
        role = "min_distance" if column.role == "safe_distance" else column.role
        contents.results.append(contents.entry(replace(column, role=role)))
