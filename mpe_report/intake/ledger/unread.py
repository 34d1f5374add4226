"""Saying what was left aside or read although hidden, so that nothing drops out unannounced."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from mpe_report.errors import Origin, Problem, quoted
from mpe_report.intake.grid import Cell, Sheet, column_letters
from mpe_report.intake.meanings.columns import SAMPLE, Column, pin_lines
from mpe_report.intake.meanings.entries import Record
from mpe_report.intake.shapes.layout import Line, Table
from mpe_report.intake.words.amounts import is_figure, parse
from mpe_report.intake.words.headings import INPUTS, POWERS, PRINTED, heading
from mpe_report.intake.words.names import technologies
from mpe_report.model.findings import Finding, finding

_BEARING = {"power": "maximum", "level": "tolerance", "gain": "gain", "percent": "duty", "field": "field_strength"}
_TUNE_UP_REACH = 2  # a limit within this factor above the power may be the top of the tune-up range
_USUAL_LIMIT_MW = 1000


def _unknown(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if not column.role and any(map(is_figure, column.filled))]


def unknown_power(table: Table, columns: Sequence[Column]) -> Iterator[Problem]:
    """In a table without a known power, a column that may be it."""
    labelled = sum(column.role in ("frequency", "mode", "band", "channel", "radio", "gain") for column in columns)
    # No antenna table has a use for these.
    of_transmitters = any(column.role in ("mode", "distance", "duty", "tolerance") for column in columns)
    lists_modes = labelled > 1 and not table.transposed and of_transmitters
    for column in _unknown(columns):
        if column.unit.kind == "power" if column.unit else lists_modes:
            message = f"This table has no power column that is known. {quoted(column.name)} may be it."
            yield Problem(table.sheet.origin(column.field.at), message, _how_to_pin(column))


def _how_to_pin(column: Column) -> str:
    unit = column.unit
    meaning = f"{_BEARING.get(unit.kind, 'distance')} {unit.name}" if unit else "maximum dBm"
    return f'Rename it, or say what it is (or "ignore") in exhibit.toml:\n{pin_lines(column, meaning)}'


def doubtful_columns(table: Table, columns: Sequence[Column], used_mw: float) -> Iterator[Problem]:
    """Columns that are not read, yet could raise the result; `used_mw` is the table's highest power."""
    guessed_distance = any(column.role == "distance" and column.heading.symbol for column in columns)
    powers = [column for column in columns if column.role in POWERS and column.filled]
    for column in _unknown(columns):
        kind, origin = column.unit.kind if column.unit else "", table.sheet.origin(column.field.at)
        if kind == "length" and guessed_distance:
            message = f"The column {_name(column)} is a length too, so it is not clear which is the separation."
            yield Problem(origin, message, _how_to_pin(column))
        elif _exceeds(column, used_mw):
            message = f"The column {_name(column)} is not known, and holds a power above the one that would be used."
            yield Problem(origin, message, _how_to_pin(column))
        elif column.has("amplifier") and column.has("gain") and not _follows(powers, column):
            fix = f"Give the power after it, and leave it aside in exhibit.toml:\n{pin_lines(column, 'ignore')}"
            yield Problem(origin, f"{_name(column)} may add to the power, and is not counted.", fix)
        elif _is_spilt(table, column, columns):
            fix = (
                "If a decimal comma has split a figure, put that figure in quotes. Otherwise give the column a heading."
            )
            yield Problem(table.sheet.origin(column.filled[0]), "This row has more cells than there are headings.", fix)
    is_corrected = any(column.role == "cable_loss" or (not column.role and column.has("offset")) for column in columns)
    if is_corrected and powers and all(column.has("reading") and not column.pinned for column in powers):
        fix = f"Add a column with the corrected power, or confirm it:\n{pin_lines(powers[0], 'measured')}"
        message = f"{_name(powers[0])} may be a meter's reading, to which the loss beside it must be added."
        yield Problem(table.sheet.origin(powers[0].field.at), message, fix)
    for column in _near_limits(columns, used_mw):
        if column.has("maximum"):
            message = f"{_name(column)} could be a rule's limit or the tune-up maximum."
            yield Problem(table.sheet.origin(column.field.at), message, _how_to_pin(column))


def _name(column: Column) -> str:
    return quoted(column.name) if column.name else "without a heading"


def _exceeds(column: Column, used_mw: float) -> bool:
    return 0 < 1.05 * used_mw < max(column.values("power", "mW"), default=0)


def _follows(powers: Sequence[Column], column: Column) -> bool:
    """Whether the table gives a power after this column, which then includes it."""
    place = column.filled[0].row, column.filled[0].column
    return any((each.filled[0].row, each.filled[0].column) > place for each in powers)


def _is_spilt(table: Table, column: Column, columns: Sequence[Column]) -> bool:
    is_last = column is columns[-1] and not column.name and table.sheet.name is None and not table.transposed
    return is_last and all(cell.text.lstrip("-").isdecimal() for cell in column.filled)


def _near_limits(columns: Sequence[Column], used_mw: float) -> Iterator[Column]:
    """Limits on the power that lie just above it, in a table that gives no tune-up."""
    if any(column.role in ("maximum", "tolerance") for column in columns):
        return
    for column in columns:
        is_limit = column.role == "ignore" and not column.pinned and column.has("limit", "allowed")
        if is_limit and column.has("power", "maximum") and not column.has("eirp", "erp"):
            mw = max(column.values("power", "mW"), default=0)
            if used_mw < mw <= used_mw * _TUNE_UP_REACH and round(mw) != _USUAL_LIMIT_MW:
                yield column


def unread_columns(table: Table, columns: Sequence[Column], used_mw: float = 0) -> Iterator[Finding]:
    """A column whose unit could bear on the result is never passed over quietly; nor one that could be the power."""
    lacks_power = not any(column.role in POWERS for column in columns)
    has_distance = any(column.role == "distance" for column in columns)
    near_limits = list(_near_limits(columns, used_mw))
    for column in (*_unknown(columns), *near_limits):
        kind = column.unit.kind if column.unit else ""
        may_be_power = not kind and lacks_power and not table.transposed
        has_tolerance = any(amount.tolerance for amount in parse(column.filled[0].text).amounts)
        may_bear = may_be_power or has_tolerance or kind in _BEARING or (kind == "length" and not has_distance)
        message = f"The column {_name(column)} is not known and was left aside."
        origin = table.sheet.origin(column.field.at)
        if may_bear or not column.name:
            yield finding("unread-column", f"{message} {_how_to_pin(column)}", origin)
        elif not kind:
            yield finding("left-aside", message, origin)
    for column in columns:
        is_ignored = column.role == "ignore" and not column.pinned and column not in near_limits
        if is_ignored and column.unit and column.unit.kind in _BEARING and any(map(is_figure, column.filled)):
            message = f"The column {_name(column)} was taken to have no bearing on the result."
            is_higher = not column.has("limit", "threshold", "allowed", "either") and _exceeds(column, used_mw)
            yield finding("unread-column" if is_higher else "left-aside", message, table.sheet.origin(column.field.at))


def skipped(origin: Origin, cells: Iterable[Cell]) -> Finding:
    """A sheet or table that holds something else. Figures beside the name of a radio may be a lost table, though."""
    held = list(islice(cells, SAMPLE))
    message = "This holds no tune-up or antenna table."
    is_understood = any(heading(cell.text).role in PRINTED | {"ignore"} for cell in held)
    if not is_understood and sum(map(is_figure, held)) > 2 and any(technologies(cell.text) for cell in held):
        return finding("unread-rows", f"{message} It names a radio and has figures, so check its headings.", origin)
    return finding("left-aside", message, origin)


def subtitles(sheet: Sheet, lines: Sequence[Line]) -> Iterator[Finding]:
    """A mode whose figures are all missing looks just like a subtitle."""
    for line in lines:
        message = f"{quoted(line.text)} has no figures and was taken as a subtitle."
        yield finding("how-read", message, sheet.origin(line.own[0]))


def unread_lines(sheet: Sheet, lines: Sequence[Line], used: Sequence[Cell]) -> Iterator[Finding]:
    """Lines of figures that belong to no table."""
    taken = {cell.row for cell in used}
    for line in lines:
        if line.number not in taken:
            figures = line.figures
            has_power = any(a.unit and a.unit.kind == "power" for cell in figures for a in parse(cell.text).amounts)
            code = "unread-rows" if len(figures) > 1 or has_power or technologies(line.text) else "left-aside"
            yield finding(
                code, f"The line {quoted(line.text)} belongs to no table and was left aside.", sheet.origin(line.own[0])
            )


def total_rows(totals: Sequence[Record], summaries: Sequence[Record]) -> Iterator[Finding]:
    for summary in summaries:
        yield finding("left-aside", f"{summary.name} only holds results, so it is no transmitter.", summary.origin)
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
