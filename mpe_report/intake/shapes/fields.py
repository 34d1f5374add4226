"""The rows under a line of headings, cut into tables and columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from mpe_report.intake.grid import Cell, Sheet, check_area, column_letters
from mpe_report.intake.shapes.layout import CONNECTORS, Field, Line, Table, joined
from mpe_report.intake.words.amounts import is_tolerance
from mpe_report.intake.words.headings import LABELS, POWERS, heading, is_unit


@dataclass
class Rows:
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


def tables_of(rows: Rows, sheet: Sheet) -> Iterator[Table]:
    for columns in _side_by_side(rows):
        wanted = set(columns)
        kept = [index for index, line in enumerate(rows.lines) if not wanted.isdisjoint(line.cells)]
        lines = [rows.lines[index] for index in kept]
        check_area(sheet, len(lines) * len(columns))
        anchors = [Cell(line.number, next(column for column in line.cells if column in wanted)) for line in lines]
        fields = _rejoined([_field(rows, lines, column) for column in columns])
        if lines:
            yield Table(sheet, tuple(rows.titles), fields, anchors, [rows.sections[index] for index in kept])


def _side_by_side(rows: Rows) -> list[list[int]]:
    """The table's columns, split at an empty one or a repeated heading where each side is a table of its own."""
    groups: list[list[int]] = []
    for column in sorted({*rows.parts, *(column for line in rows.lines for column in line.cells)}):
        comes_round = bool(groups) and column > groups[-1][0] + 1 and _same_heading(rows, column, groups[-1][0])
        if not groups or column > groups[-1][-1] + 1 or comes_round:
            groups.append([])
        groups[-1].append(column)

    def is_whole(group: Sequence[int]) -> bool:
        roles = {rows.role(column) for column in group}
        return bool(roles & (POWERS | {"gain"})) and bool(roles & {"frequency", "mode", "band", "channel"})

    tables = groups[:1]
    for group in groups[1:]:
        if is_whole(group) and is_whole(tables[-1]):
            tables.append(group)
        else:
            tables[-1] += group
    return tables


def _same_heading(rows: Rows, one: int, other: int) -> bool:
    """Not one heading that is merged over both."""
    own = rows.parts.get(one, ())
    return bool(own) and own[-1:] == rows.parts.get(other, ())[-1:] and own != rows.parts.get(one - 1)


def _field(rows: Rows, lines: Sequence[Line], column: int) -> Field:
    at = next((line.cells[column] for line in rows.header if column in line.cells), None)
    values = [line.cells.get(column) or Cell(line.number, column) for line in lines]
    return Field(rows.parts.get(column, ()), at or Cell(rows.header[-1].number, column), column_letters(column), values)


def _rejoined(fields: Sequence[Field]) -> list[Field]:
    """With each value that is spread over several columns in the first of them."""
    result, rest = list(fields[:1]), list(fields[1:])
    while rest:
        left, count = result[-1], _continuing(result[-1], rest)
        if count:
            result[-1] = replace(left, values=list(map(joined, left.values, *(each.values for each in rest[:count]))))
        else:
            result.append(rest[0])
        del rest[: count or 1]
    return result


def _continuing(left: Field, rest: Sequence[Field]) -> int:
    """How many of the following columns only continue the one on the left."""
    cells = [cell for cell in rest[0].values if cell.text]
    unnamed = [each.parts in ((), left.parts) for each in rest[:2]]
    is_label = rest[0].parts != left.parts and heading(" ".join(rest[0].parts)).role in LABELS
    if cells and not is_label and all(is_unit(cell.text) for cell in cells):
        return 1
    if cells and unnamed[0] and all(map(is_tolerance, cells)):
        return 1
    return 2 if cells and unnamed == [True, True] and all(cell.text in CONNECTORS for cell in cells) else 0
