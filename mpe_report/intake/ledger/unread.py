"""Saying what was left aside or read although hidden, so that nothing drops out unannounced."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from mpe_report.errors import Origin, Problem, quoted
from mpe_report.intake.grid import Cell, Sheet, column_letters
from mpe_report.intake.meanings.columns import SAMPLE, Column
from mpe_report.intake.meanings.entries import Record
from mpe_report.intake.shapes.layout import Line, Table
from mpe_report.intake.words.amounts import is_figure, parse
from mpe_report.intake.words.headings import INPUTS, POWERS, PRINTED, heading
from mpe_report.intake.words.names import technologies
from mpe_report.model.findings import Finding, finding

_BEARING = ("power", "level", "gain", "percent", "field")


def spilt_rows(table: Table, columns: Sequence[Column]) -> Iterator[Problem]:
    last = columns[-1]
    is_text = table.sheet.name is None and not table.sheet.is_document and not table.transposed
    if (
        is_text
        and not last.name
        and not last.role
        and last.filled
        and all(cell.text.lstrip("-").isdecimal() for cell in last.filled)
    ):
        fix = "If a decimal comma has split a figure, put that figure in quotes. Otherwise give the column a heading."
        yield Problem(table.sheet.origin(last.filled[0]), "This row has more cells than there are headings.", fix)


def unread_columns(table: Table, columns: Sequence[Column], used_mw: float = 0) -> Iterator[Finding]:
    """Those that could not raise the result, and so were not asked about."""
    for column in columns:
        if column.role not in ("", "ignore") or column.pinned or not any(map(is_figure, column.filled)):
            continue
        kind, origin = column.unit.kind if column.unit else "", table.sheet.origin(column.field.at)
        named = (
            f"The column {column.called}" if column.name else f"The column {column.field.place}, which has no heading,"
        )
        if not column.role:
            has_tolerance = any(amount.tolerance for amount in parse(column.filled[0].text).amounts)
            may_bear = bool(used_mw) and (has_tolerance or kind in _BEARING or not column.name)
            fix = " If it bears on the result, rename it, or give its meaning under [columns]." if may_bear else ""
            yield finding(
                "unread-column" if may_bear else "left-aside", f"{named} is not known and was left aside.{fix}", origin
            )
        elif kind in _BEARING:
            is_higher = 0 < 1.05 * used_mw < max(column.values("power", "mW"), default=0)
            is_doubtful = is_higher and not column.has("limit", "threshold", "allowed", "either", "supply")
            message = f"{named} was taken to have no bearing on the result."
            yield finding("unread-column" if is_doubtful else "left-aside", message, origin)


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
        message = f"{quoted(line.text)} is no row, and was taken as a subtitle."
        yield finding("how-read", message, sheet.origin(line.own[0]))


def unread_lines(sheet: Sheet, lines: Sequence[Line], used: Sequence[Cell]) -> Iterator[Finding]:
    """Lines of figures that belong to no table. What they hold is in the account, but they may be a lost row."""
    taken = {cell.row for cell in used}
    for line in lines:
        if line.number not in taken:
            code = (
                "unread-rows"
                if len(line.figures) > 1 or (technologies(line.text) and not line.figures)
                else "left-aside"
            )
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
