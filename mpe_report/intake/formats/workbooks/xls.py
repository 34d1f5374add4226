"""Excel 97–2003 workbooks, through xlrd. What it passes over is read from the records of [MS-XLS]."""

import io
import re
import struct
from collections.abc import Iterator, Sequence
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from mpe_report.errors import Origin, refusal
from mpe_report.intake.formats.draft import Budget, Draft
from mpe_report.intake.formats.number_format import BUILT_IN
from mpe_report.intake.formats.rich_text import Run
from mpe_report.intake.formats.workbooks.biff import ERRORS, font, runs_of
from mpe_report.intake.formats.workbooks.remarks import page_text
from mpe_report.intake.grid import Sheet, tidy

_FORMULA, _END, _CALC_MODE, _HEADER, _FOOTER, _CONTINUE, _UNCALCED, _SAVE_RECALC = 6, 10, 13, 20, 21, 60, 94, 95
_SHEET, _DRAWING, _TEXT_OBJECT, _START = 133, 236, 438, 2057
_ANCHOR = re.compile(rb"\x10\xf0\x12\0\0\0..(..)..(..)", re.S)  # OfficeArtClientAnchorSheet: column, row
_ARITHMETIC = range(3, 8)  # + - * / ^, as the last token of a formula


def read_xls(content: bytes, file: str) -> list[Sheet]:
    container = CompDoc(content, logfile=io.StringIO())
    _check_chains(container.SSAT)
    _refuse_others({entry.name for entry in container.dirlist}, file)
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,  # some libraries write overlapping sectors, which Excel accepts
    )
    stream = book.mem[book.base : book.base + book.stream_len] if book.biff_version >= 80 else b""
    starts = [struct.unpack_from("<I", data)[0] for kind, data in _records(stream, 0) if kind == _SHEET and not data[5]]
    fonts = [font(each.escapement, bool(each.struck_out)) for each in book.font_list]
    budget, sheets = Budget(file), []
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        draft = Draft(budget, tidy(sheet.name), bool(sheet.visibility), from_1904=bool(book.datemode))
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.value != "":
                    _read_cell(sheet, cell, fonts, draft, row + 1, column + 1)
        draft.merges += [(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
        draft.hidden_rows |= {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
        draft.hidden_columns |= {column + 1 for column, info in sheet.colinfo_map.items() if info.hidden}
        records = list(_records(stream, starts[index])) if starts else []
        _read_formulas(records, draft)
        _read_remarks(records, sheet, draft)
        sheets.append(draft.sheet())
        book.unload_sheet(index)
    return sheets


def _refuse_others(streams: set[str], file: str) -> None:
    if "EncryptedPackage" in streams:
        raise refusal(Origin(file), "The file is locked with a password.", "Open it, and save a copy without one.")
    if "WordDocument" in streams and streams.isdisjoint(("Workbook", "Book")):
        raise refusal(Origin(file), "This is an old Word file (.doc).", "Open it in Word and save it as .docx.")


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


def _read_cell(sheet: Any, cell: Any, fonts: Sequence[Run], draft: Draft, row: int, column: int) -> None:
    styles = sheet.book.xf_list
    index, key = (
        (styles[cell.xf_index].font_index, styles[cell.xf_index].format_key) if cell.xf_index < len(styles) else (0, 0)
    )
    own = fonts[index] if index < len(fonts) else Run("")
    if cell.ctype == xlrd.XL_CELL_ERROR:
        draft.fault(row, column, "error", ERRORS.get(cell.value, "#N/A"))
    elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        code = getattr(sheet.book.format_map.get(key), "format_str", None)
        draft.number(row, column, cell.value, code or BUILT_IN.get(key, ""), own.struck)
    else:
        text = str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        draft.text(row, column, runs_of(text, own, sheet.rich_text_runlist_map.get((row - 1, column - 1), ()), fonts))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of one sheet, with the charts inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _START) - (kind == _END)
        if not depth:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _read_formulas(records: Sequence[tuple[int, bytes]], draft: Draft) -> None:
    settings = dict(records)
    manual = _UNCALCED in settings or settings.get(_CALC_MODE) == settings.get(_SAVE_RECALC) == b"\0\0"
    for data in (data for kind, data in records if kind == _FORMULA):
        row, column = (index + 1 for index in struct.unpack_from("<HH", data))
        # A sum cannot give empty text; that is what programs store which cannot calculate.
        tokens = data[22 : 22 + struct.unpack_from("<H", data, 20)[0]]
        if data[6] == 3 and data[12:14] == b"\xff\xff" and tokens and tokens[-1] in _ARITHMETIC:
            draft.fault(row, column, "no-result")
        draft.calculation = "manual" if manual else "done"
        draft.formula(row, column)


def _read_remarks(records: Sequence[tuple[int, bytes]], sheet: Any, draft: Draft) -> None:
    notes = {note.text: (row + 1, column + 1) for (row, column), note in sheet.cell_note_map.items()}
    anchor, text, wanted = (1, 1), "", 0
    for kind, data in records:
        if kind in (_HEADER, _FOOTER) and data:
            draft.remark(1, 1, page_text(_string(data[2:])))
        elif kind == _TEXT_OBJECT:
            text, wanted = "", struct.unpack_from("<H", data, 10)[0]
        elif kind == _CONTINUE and len(text) < wanted:
            text += _string(data)
            if len(text) >= wanted:
                draft.remark(*notes.get(text, anchor), text)
        elif kind in (_DRAWING, _CONTINUE) and (found := _ANCHOR.findall(data)):
            anchor = int.from_bytes(found[-1][1], "little") + 1, int.from_bytes(found[-1][0], "little") + 1


def _string(data: bytes) -> str:
    return data[1:].decode("utf-16-le" if data[0] & 1 else "latin-1", "replace")
