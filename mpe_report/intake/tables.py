"""Finding the tables on a sheet, whichever way round they lie."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from mpe_report.intake.amounts import is_blank, is_figure
from mpe_report.intake.blocks import block_run, blocks_of
from mpe_report.intake.grid import Cell, Sheet, column_letters
from mpe_report.intake.header import header_in, header_parts, is_heading_line, is_number_header
from mpe_report.intake.headings import LABELS, POWERS, QUANTITIES, heading, is_unit
from mpe_report.intake.layout import Field, Line, Table, with_unit


@dataclass
class Found:
    tables: list[Table] = field(default_factory=list)
    notes: list[Line] = field(default_factory=list)  # text outside any table
    strays: list[Line] = field(default_factory=list)  # figures outside any table


@dataclass
class _Open:
    """A table with headings on top, while its rows are being gathered."""

    header: list[Line]
    titles: list[str]
    parts: dict[int, tuple[str, ...]]
    lines: list[Line] = field(default_factory=list)
    sections: list[str] = field(default_factory=list)
    section: str = ""

    def role(self, column: int) -> str:
        return heading(" ".join(self.parts.get(column, ()))).role

    def add(self, line: Line) -> None:
        self.lines.append(line)
        self.sections.append(self.section)


def find_tables(sheet: Sheet, pinned: Collection[str] = ()) -> Found:
    """Text lines wait until a line of figures shows whether they were titles, headings or rows."""
    lines = [Line(number, cells) for number, cells in sheet.rows.items()]
    found, waiting, index = Found(), list[Line](), 0
    current: _Open | None = None
    while index < len(lines):
        line = lines[index]
        index += 1
        if not _has_figures(line, current) or is_number_header(line, waiting, lines[index : index + 3]):
            waiting.append(line)
            continue
        header = header_in(waiting, pinned, lenient=current is None or _stands_apart(waiting, current))
        apart = current is None or bool(waiting) or line.number > current.lines[-1].number + 1
        run = block_run(lines, index - 1, header) if apart or len(line.own) <= 3 else []
        if run or header:
            before = waiting if run else waiting[: waiting.index(header[0])]
            above = _close(current, before, sheet, found)
            current = None
        if run:
            tables, notes = blocks_of(sheet, above, run)
            found.tables += tables
            found.notes += notes
            index += len(run) - 1
        elif header:
            found.notes += above
            current = _Open(header, [each.text for each in above if each.is_title], header_parts(header, line))
            _continue(current, waiting[waiting.index(header[-1]) + 1 :], line, found)
        elif current and not _is_remark(line, current):
            _continue(current, waiting, line, found)
        else:
            found.notes += _trailing(current, waiting)
            found.strays.append(line)
        waiting = []
    found.notes += _close(current, waiting, sheet, found)
    return found


def _has_figures(line: Line, current: _Open | None) -> bool:
    if len(line.own) > 1:
        return any(is_figure(cell) for cell in line.own)
    # Alone on its line, "2.4 GHz" is a title, unless it stands in a column of figures.
    cell = line.own[0]
    return bool(current and len(line.cells) == 1 and is_figure(cell) and current.role(cell.column) in QUANTITIES)


def _stands_apart(waiting: Sequence[Line], current: _Open) -> bool:
    several = [line for line in waiting if len(line.own) > 1]
    return bool(several) and several[0].number > current.lines[-1].number + 1 and not _is_row(several[-1], current)


def _is_remark(line: Line, current: _Open) -> bool:
    """A line under a table that has figures but is no row of it: "Date: 3", "Antenna gain (dBi), 2"."""
    first = line.own[0]
    named = heading(first.text)
    if is_figure(first):
        return False
    if len(line.own) <= 3 and named.role in QUANTITIES - POWERS and not named.unknown_words and not named.variant:
        return True
    has_power = any(current.role(column) in POWERS and is_figure(cell) for column, cell in line.cells.items())
    return not has_power and (first.text.endswith(":") or "remark" in named.concepts or len(first.text) > 60)


def _is_row(line: Line, current: _Open) -> bool:
    """Whether a line without figures is a row all the same, so that its missing power is reported."""
    first = line.own[0].text
    if len(line.own) < 2 or first.endswith(":") or "remark" in heading(first).concepts or is_heading_line(line):
        return False
    roles = [current.role(column) for column, cell in line.cells.items() if len(cell.text) <= 60]
    return roles[:1] != [] and all(roles) and (len(roles) > 2 or any(role in POWERS | LABELS for role in roles[1:]))


def _continue(current: _Open, waiting: Sequence[Line], line: Line, found: Found) -> None:
    for each in waiting:
        if _is_row(each, current):
            current.add(each)
        else:
            found.notes.append(each)
            if each.is_title and not all(map(is_blank, each.own)):
                current.section = each.text
    current.add(line)


def _trailing(current: _Open | None, waiting: Sequence[Line]) -> list[Line]:
    """Add the lines that hang on to the end of a table as its rows, and return the others."""
    rest = list(waiting)
    while current and rest and rest[0].number == current.lines[-1].number + 1 and _is_row(rest[0], current):
        current.add(rest.pop(0))
    return rest


def _close(current: _Open | None, waiting: Sequence[Line], sheet: Sheet, found: Found) -> list[Line]:
    rest = _trailing(current, waiting)
    if current:
        found.tables += [_table(current, columns, sheet) for columns in _side_by_side(current)]
    return rest


def _side_by_side(current: _Open) -> list[list[int]]:
    """The table's columns, split at an empty one where each side is a table of its own."""
    columns = sorted({*current.parts, *(column for line in current.lines for column in line.cells)})
    groups: list[list[int]] = []
    for column in columns:
        if not groups or column > groups[-1][-1] + 1:
            groups.append([])
        groups[-1].append(column)

    def is_whole(group: Sequence[int]) -> bool:
        roles = {current.role(column) for column in group}
        return bool(roles & (POWERS | {"gain"})) and bool(roles & {"frequency", "mode", "band", "channel"})

    tables = groups[:1]
    for group in groups[1:]:
        if is_whole(tables[-1]) and is_whole(group):
            tables.append(group)
        else:
            tables[-1] += group
    return tables


def _table(current: _Open, columns: Sequence[int], sheet: Sheet) -> Table:
    kept = [index for index, line in enumerate(current.lines) if not line.cells.keys().isdisjoint(columns)]
    lines = [current.lines[index] for index in kept]
    fields: list[Field] = []
    for column in columns:
        values = [line.cells.get(column) or Cell(line.number, column) for line in lines]
        filled = [cell.text for cell in values if cell.text]
        if fields and filled and all(map(is_unit, filled)):
            left = fields.pop()
            fields.append(Field(left.parts, left.at, left.place, list(map(with_unit, left.values, values))))
        elif not all(re.fullmatch(r"[~～–—-]|to|±", text) for text in filled) or (
            not filled and column in current.parts
        ):
            at = next((line.cells[column] for line in current.header if column in line.cells), None)
            at = at or Cell(current.header[-1].number, column)
            fields.append(Field(current.parts.get(column, ()), at, column_letters(column), values))
    anchors = [Cell(line.number, next(column for column in line.cells if column in columns)) for line in lines]
    return Table(sheet, tuple(current.titles), fields, anchors, [current.sections[index] for index in kept])
