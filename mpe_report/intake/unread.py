"""Saying what was left aside or read although hidden, so that nothing drops out unannounced."""

from collections.abc import Iterator, Sequence

from mpe_report.errors import Problem, quoted
from mpe_report.intake.amounts import is_figure, parse
from mpe_report.intake.columns import Column, pin_lines
from mpe_report.intake.entries import Record
from mpe_report.intake.grid import Cell, Sheet, column_letters
from mpe_report.intake.headings import INPUTS, POWERS
from mpe_report.intake.layout import Line, Table
from mpe_report.intake.names import technologies
from mpe_report.intake.vocabulary import Unit
from mpe_report.model import Finding, finding

_BEARING = {"power": "maximum", "level": "tolerance", "gain": "gain", "percent": "duty", "field": "field_strength"}


def _unit(column: Column) -> Unit | None:
    amounts = [amount for cell in column.filled[:20] for amount in parse(cell.text).amounts if parse(cell.text).whole]
    return next(iter(column.units), None) or next((amount.unit for amount in amounts if amount.unit), None)


def _unknown(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if not column.role and any(map(is_figure, column.filled))]


def unknown_power(table: Table, columns: Sequence[Column]) -> Iterator[Problem]:
    """In a table without a known power, a column that may be it."""
    labelled = sum(column.role in ("frequency", "mode", "band", "channel", "radio", "gain") for column in columns)
    has_mode = any(column.role == "mode" for column in columns)
    for column in _unknown(columns):
        unit = _unit(column)
        if (unit and unit.kind == "power") or (unit is None and has_mode and labelled > 1 and not table.transposed):
            message = f"This table has no power column that is known. {quoted(column.name)} may be it."
            yield Problem(table.sheet.origin(column.field.at), message, _how_to_pin(column, unit))


def _how_to_pin(column: Column, unit: Unit | None) -> str:
    meaning = f"{_BEARING.get(unit.kind, 'distance')} {unit.name}" if unit else "maximum dBm"
    return f'Rename it, or say what it is (or "ignore") in exhibit.toml:\n{pin_lines(column, meaning)}'


def unknown_columns(table: Table, columns: Sequence[Column], used_dbm: Sequence[float]) -> Iterator[Finding | Problem]:
    """An unknown column whose unit could bear on the result. One that could raise it stops the run."""
    guessed_distance = any(column.role == "distance" and column.heading.symbol for column in columns)
    has_distance = any(column.role == "distance" for column in columns)
    for column in _unknown(columns):
        unit, origin = _unit(column), table.sheet.origin(column.field.at)
        name = quoted(column.name) if column.name else "without a heading"
        if unit and unit.kind == "length" and guessed_distance:
            message = f"The column {name} is a length too, so it is not clear which is the separation distance."
            yield Problem(origin, message, _how_to_pin(column, unit))
        elif unit and unit.kind == "power" and _may_exceed(column, unit, used_dbm):
            message = f"The column {name} is not known, and holds a power above the one that would be used."
            yield Problem(origin, message, _how_to_pin(column, unit))
        elif not column.name or (unit and (unit.kind in _BEARING or (unit.kind == "length" and not has_distance))):
            message = f"The column {name} is not known and was left aside. {_how_to_pin(column, unit)}"
            yield finding("unread-column", message, origin)


def _may_exceed(column: Column, unit: Unit, used_dbm: Sequence[float]) -> bool:
    from_unit = {"dBm": 1.0, "dBW": 1000.0, "W": 1000.0, "kW": 1e6, "µW": 0.001, "mW": 1.0}
    values = [amount.number.value for cell in column.filled for amount in parse(cell.text).amounts[:1] if amount.number]
    if not values or not used_dbm:
        return False
    mw = (max(values) if unit.pint else 10 ** (min(max(values), 300) / 10)) * from_unit[unit.name]
    return bool(mw > 1.05 * 10 ** (max(used_dbm) / 10))


def unread_lines(sheet: Sheet, lines: Sequence[Line], used: Sequence[Cell]) -> Iterator[Finding]:
    """Lines of figures that belong to no table."""
    taken = {cell.row for cell in used}
    for line in lines:
        if line.number not in taken:
            figures = [cell for cell in line.own if is_figure(cell)]
            has_power = any(a.unit and a.unit.kind == "power" for cell in figures for a in parse(cell.text).amounts)
            code = "unread-rows" if len(figures) > 1 or has_power or technologies(line.text) else "left-aside"
            yield finding(
                code, f"The line {quoted(line.text)} belongs to no table and was left aside.", sheet.origin(line.own[0])
            )


def total_rows(totals: Sequence[Record]) -> Iterator[Finding]:
    for total in totals:
        if total.of(*sorted(POWERS)):
            message = "This total has a power but no frequency or gain, so it is not taken as a transmitter."
            yield finding(
                "unread-rows", f"{message} If it adds up a radio's chains, give it a frequency.", total.origin
            )
        else:
            yield finding("left-aside", "A total is not a transmitter; it was only checked.", total.origin)


def concealed(record: Record, sheet: Sheet) -> Iterator[Finding]:
    """A hidden row may be obsolete, or it may be the worst case."""
    cells = [entry.cell for entries in record.entries.values() for entry in entries]
    inputs = [entry.cell for entry in record.of(*sorted(INPUTS)) if entry.sheet is sheet]
    fix = "It counts all the same; delete it if it is obsolete."
    if sheet.hidden:
        yield finding("hidden-rows", f"The sheet is hidden. {fix}", sheet.origin())
    if hidden := next((cell for cell in inputs if cell.row in sheet.hidden_rows), None):
        yield finding("hidden-rows", f"Row {hidden.row} is hidden. {fix}", sheet.origin(hidden))
    for column in sorted({cell.column for cell in inputs} & sheet.hidden_columns):
        yield finding("hidden-rows", f"Column {column_letters(column)} is hidden. {fix}", sheet.origin())
    if struck := next((cell for cell in cells if cell.struck), None):
        yield finding("struck-through", f"{quoted(struck.text)} is struck through. {fix}", sheet.origin(struck))
