"""One sheet as tune-up tables, antenna tables, and the values that its tables share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from mpe_report.errors import Origin, quoted
from mpe_report.intake.amounts import decimal_mark, is_figure, parse
from mpe_report.intake.blocks import stated_in_text
from mpe_report.intake.columns import Column, Meaning, columns_of
from mpe_report.intake.entries import Entry
from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.headings import GAINS, POWERS, PRINTED, heading
from mpe_report.intake.layout import Field, Line, Table
from mpe_report.intake.tables import find_tables
from mpe_report.model import MOBILE_DISTANCE_CM, ColumnReading, TableReading

# What one statement may supply to every row of a sheet. A note in prose may supply only what cannot lower exposure.
_SHARED = frozenset({"gain", "distance", "frequency", "tolerance", "duty", "cable_loss", "chains", "field_distance"})
_SHARED_IN_PROSE = frozenset({"gain", "distance", "tolerance"})


@dataclass(frozen=True, eq=False)
class Read:
    table: Table
    columns: Sequence[Column]

    def has(self, roles: frozenset[str] | set[str]) -> bool:
        return any(column.role in roles and column.filled for column in self.columns)

    @property
    def kind(self) -> str:
        if self.has(POWERS) or (self.has({"tolerance"}) and len(self.table.anchors) > 1):
            return "tune-up"
        if not self.table.transposed and any(column.role in POWERS for column in self.columns):
            return "tune-up"  # with every power missing, which is for the rows to report
        return "antenna" if self.has(GAINS) and not self.has(PRINTED) else "other"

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
    tables: list[Read] = field(default_factory=list)
    shared: list[Entry] = field(default_factory=list)
    sharing: list[Read] = field(default_factory=list)  # the blocks that `shared` came from
    strays: list[Line] = field(default_factory=list)
    close_range: Origin | None = None  # a note that speaks of a separation under 20 cm


def contents_of(sheet: Sheet, pins: Mapping[str, Meaning]) -> Contents:
    found = find_tables(sheet, pins)
    tables = [Read(table, columns_of(table, pins)) for table in found.tables]
    loose = _as_block(sheet, stated_in_text([*found.notes, *found.strays]), pins)
    if (
        not any(each.kind == "tune-up" for each in tables)
        and loose
        and loose.kind == "tune-up"
        and loose.has(GAINS | {"frequency"})
    ):
        return Contents(sheet, [*tables, loose])  # a calculation written as lines of "P = 12 dBm"
    contents = Contents(sheet, strays=found.strays, close_range=_close_range(sheet, found.notes))
    has_powers = any(each.kind == "tune-up" for each in tables)
    mark = decimal_mark(sheet.cells())
    for each in tables:
        is_block = each.table.transposed and len(each.table.anchors) == 1 and each.kind != "tune-up"
        if is_block and each.has(_SHARED) and (has_powers or each.kind == "other" or each.has({"distance"})):
            contents.sharing.append(each)
        else:
            contents.tables.append(each)
    prose = {id(line.own[0]) for line in found.notes if line.is_title}
    for each in filter(None, [*contents.sharing, loose]):
        for column in each.columns:
            allowed = _SHARED_IN_PROSE if id(column.field.at) in prose or column.heading.variant else _SHARED
            if column.role in allowed and column.filled and (each is not loose or is_figure(column.filled[0])):
                contents.shared.append(Entry(column, column.filled[0], sheet, mark))
    return contents


def _as_block(sheet: Sheet, fields: Sequence[Field], pins: Mapping[str, Meaning]) -> Read | None:
    if not fields:
        return None
    table = Table(sheet, (), fields, [fields[0].values[0]], [""], transposed=True)
    return Read(table, columns_of(table, pins))


def _close_range(sheet: Sheet, notes: Sequence[Line]) -> Origin | None:
    for line in notes:
        named = heading(line.text)
        if "distance" in named.concepts and named.at_cm is not None and named.at_cm < MOBILE_DISTANCE_CM:
            return sheet.origin(line.own[0])
    return None


def shared_with(read: Read, entries: Sequence[Entry]) -> list[Entry]:
    """The shared values for which a table has no column."""
    own = {column.role for column in read.columns if column.filled}
    if "directional_gain" in own:
        own.add("gain")
    if own & {"slots", "tdd"}:
        own.add("duty")
    if own & {"band", "channel"}:
        own.add("frequency")
    has_tolerance = any(
        amount.tolerance
        for column in read.columns
        if column.role in POWERS
        for cell in column.filled[:1]
        for amount in parse(cell.text).amounts
    )
    if "maximum" in own or has_tolerance:
        own.add("tolerance")
    return [entry for entry in entries if entry.column.role not in own]


def sharing_note(entry: Entry) -> str:
    what = entry.column.role.replace("_", " ")
    return f"{quoted(entry.column.name)}, {quoted(entry.cell.text)}, supplies the {what} of a table that has none."
