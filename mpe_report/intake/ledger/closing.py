"""The last pass: what the tables left is found, accounted for, and announced."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.ledger import unread
from mpe_report.intake.ledger.account import Account
from mpe_report.intake.ledger.closeness import ask_about_closeness, settle_length
from mpe_report.intake.ledger.figures import Figure, figures_left
from mpe_report.intake.ledger.levels import settle_addition, settle_duty, settle_gain, settle_power
from mpe_report.intake.meanings.asking import Asking
from mpe_report.intake.meanings.columns import Column
from mpe_report.intake.meanings.contents import Contents
from mpe_report.intake.meanings.device_sheet import setting_cells
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.rows.tables import Gathered, TableRows
from mpe_report.intake.words.amounts import is_figure
from mpe_report.intake.words.headings import GAINS, LABELS
from mpe_report.model.findings import Finding, finding
from mpe_report.project.schema import Project
from mpe_report.units import linear

_Taken = dict[int, set[tuple[int, int]]]  # positions, by the sheet's id
_BY_KIND: dict[str, Callable[[Figure, Account], None]] = {
    "power": settle_power,
    "gain": settle_gain,
    "addition": settle_addition,
    "length": settle_length,
    "percent": settle_duty,
}


def close_account(
    drafts: Sequence[Draft],
    gathered: Gathered,
    sheets: Sequence[Sheet],
    settings: Sequence[Sheet],
    asking: Asking,
    project: Project,
) -> Account:
    """`settings` are the Device sheets."""
    taken: _Taken = {id(sheet): set() for sheet in sheets} | {id(sheet): setting_cells(sheet) for sheet in settings}
    for table in gathered.tables:
        _mark(table, taken)
    tables = {each.number: each.read.table for each in gathered.tables if not each.read.table.transposed}
    rows_on: dict[tuple[int, int], list[int]] = {}
    for index, draft in enumerate(drafts):
        if own := tables.get(draft.row.table_number):
            rows_on.setdefault((id(own.sheet), draft.record.line), []).append(index)
    account = Account([draft.row for draft in drafts], gathered.points, rows_on, asking, project.gain is not None)
    _settle((each for sheet in (*sheets, *settings) for each in figures_left(sheet, taken[id(sheet)])), account)
    if not project.device.fixed:
        ask_about_closeness(sheets, account)
    return account


def _settle(figures: Iterable[Figure], account: Account) -> None:
    seen = set()
    # A letter declares powers, and unlike a report calculates nothing.
    letters = {row.origin.file for row in account.rows} - {row.origin.file for row in account.rows if row.printed}
    for figure in figures:
        line = id(figure.sheet), figure.cell.row
        key = figure.mention, figure.context, id(figure.sheet), line in account.rows_on and line
        # A report's prose is full of the rule's figures, so there only words that claim one for the device count.
        is_in_report = figure.sheet.is_document and figure.sheet.file not in letters
        if key not in seen and (figure.about in ("device", "disputed") or not is_in_report):
            seen.add(key)
            _BY_KIND[figure.mention.kind](figure, account)


def _mark(table: TableRows, taken: _Taken) -> None:
    """Only cells of nothing but figures: one with words may hold more than was read of it."""
    sheet, is_antenna = table.read.table.sheet, table.read.kind == "antenna"
    cells = [cell for column in table.read.columns if _is_settled(column) for cell in column.filled]
    # A lone gain with no frequency is a statement about the device, like any other.
    has_frequencies = table.read.has({"frequency", "band"}) or any(each.variant for each in table.read.columns)
    for record in table.framed.records:
        for role, entries in record.entries.items():
            is_used = (
                role not in LABELS if not is_antenna else role != "distance" and (has_frequencies or role not in GAINS)
            )
            cells += [entry.cell for entry in entries if is_used and entry.sheet is sheet]
    for cell in cells:
        if _holds_only_figures(sheet, cell):
            taken[id(sheet)].add((cell.row, cell.column))


def _is_settled(column: Column) -> bool:
    """Its heading was known to be harmless, or has been asked about."""
    is_known = column.role == "ignore" and not column.has("remark")
    return (column.role in ("", "ignore") and column.pinned) or is_known or (not column.role and bool(column.units))


def _holds_only_figures(sheet: Sheet, cell: Cell) -> bool:
    written = sheet.rows.get(cell.row, {}).get(cell.column)
    return written is not None and is_figure(written)


def announcements(every: Sequence[Contents], gathered: Gathered) -> Iterator[Finding]:
    """Of the columns, lines, tables and sheets that were left aside."""
    highest: dict[int, float] = {}
    for row in (draft.row for draft in gathered.drafts):
        levels = [linear(dbm) for dbm in (row.power_dbm, row.radiated_dbm) if dbm is not None]
        highest[row.table_number] = max([highest.get(row.table_number, 0), *levels])
    for table in gathered.tables:
        read, framed = table.read, table.framed
        yield from unread.total_rows(framed.totals, framed.summaries)
        yield from unread.unread_columns(read.table, read.columns, highest.get(table.number, 0))
        for record in framed.records if read.kind == "antenna" else ():
            yield from (*record.findings, *unread.concealed(record, table.contents.sheet))
    for contents in every:
        yield from _of_sheet(contents)


def _of_sheet(contents: Contents) -> Iterator[Finding]:
    sheet = contents.sheet
    if sheet.note:
        yield finding("how-read", sheet.note, sheet.origin())
    if sheet.warning:
        yield finding("unread-rows", sheet.warning, sheet.origin())
    if all(read.kind == "other" for read in contents.tables):
        if sheet.rows and not contents.shared:
            yield unread.skipped(sheet.origin(), sheet.cells())
        return
    if not contents.is_written_out:
        yield from unread.unread_lines(sheet, contents.found.strays, [entry.cell for entry in contents.shared])
    yield from unread.subtitles(sheet, contents.found.subtitles)
    for read in contents.tables:
        if read.kind == "other":
            cells = (cell for each in read.table.fields for cell in (each.at, *each.filled[:20]))
            yield unread.skipped(read.origin, [Cell(0, 0, read.table.title), *cells])
    for read in (*contents.tables, *contents.sharing):
        of_transmitters = read.has({"density"}) or (read.has({"distance"}) and not read.table.transposed)
        if read.kind != "tune-up" and read.has(GAINS) and of_transmitters:
            yield finding("unread-rows", "This looks like a table of transmitters, but has no power.", read.origin)
