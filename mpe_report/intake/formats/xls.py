"""Excel 97–2003 workbooks, through xlrd."""

import io
from collections.abc import Sequence
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from mpe_report.errors import Origin
from mpe_report.intake.grid import Budget, Cell, Sheet, number_cell, rows_of, tidy, with_merges


def read_xls(content: bytes, file: str) -> list[Sheet]:
    _check_chains(CompDoc(content, logfile=io.StringIO()).SSAT)
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    budget, sheets = Budget(file), []
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        cells = (
            _cell(book, cell, row + 1, column + 1)
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.value != ""
        )
        merges = [(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
        rows = with_merges(rows_of(cells, Origin(file, tidy(sheet.name)), budget), merges, budget)
        hidden_rows = frozenset(row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden)
        hidden_columns = frozenset(column + 1 for column, info in sheet.colinfo_map.items() if info.hidden)
        sheets.append(Sheet(file, tidy(sheet.name), rows, bool(sheet.visibility), hidden_rows, hidden_columns))
        book.unload_sheet(index)
    return sheets


def _check_chains(following: Sequence[int]) -> None:
    """xlrd follows a damaged chain of short sectors round and round, until memory runs out."""
    reached_from: dict[int, int] = {}
    for start in range(len(following)):
        sector = start
        while 0 <= sector < len(following) and sector not in reached_from:
            reached_from[sector] = start
            sector = following[sector]
        if reached_from.get(sector) == start:
            raise ValueError("a chain of sectors runs in a circle")


def _cell(book: Any, cell: Any, row: int, column: int) -> Cell:
    style = book.xf_list[cell.xf_index]
    struck = bool(book.font_list[style.font_index].struck_out)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Cell(row, column, xlrd.error_text_from_code.get(cell.value, "#N/A"), fault="error")
    if cell.ctype == xlrd.XL_CELL_DATE:
        date = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return Cell(row, column, str(date).removesuffix(" 00:00:00"), fault="date")
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return number_cell(row, column, cell.value, book.format_map[style.format_key].format_str or "", struck)
    text = str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
    return Cell(row, column, tidy(text), struck=struck)
