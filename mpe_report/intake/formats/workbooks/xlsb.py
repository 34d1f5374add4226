"""Excel's binary workbooks. Record numbers and layouts are those of [MS-XLSB]."""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from mpe_report.intake.formats.draft import Budget, Calculation, Draft
from mpe_report.intake.formats.number_format import BUILT_IN
from mpe_report.intake.formats.package import Package
from mpe_report.intake.formats.rich_text import Run
from mpe_report.intake.formats.workbooks.biff import ERRORS, font, runs_of
from mpe_report.intake.formats.workbooks.remarks import page_text, read_drawings
from mpe_report.intake.grid import Sheet, tidy

_ROW, _RK, _ERROR, _BOOLEAN, _REAL, _STRING, _SHARED, _RICH_STRING = 0, 2, 3, 4, 5, 6, 7, 62
_RESULTS = {8: _STRING, 9: _REAL, 10: _BOOLEAN, 11: _ERROR}  # of formulas
_SHORT = range(12, 19)  # as 1 to 7, for the next column
_SHARED_ITEM, _FONT, _FORMAT, _STYLE, _COLUMNS, _BOOK, _SHEET, _CALCULATION = 19, 43, 44, 47, 60, 153, 156, 157
_MERGE, _MARGINS, _CELL_STYLES, _COMMENT, _COMMENT_TEXT = 176, 479, 617, 635, 637


@dataclass
class _Book:
    strings: list[bytes] = field(default_factory=list)
    fonts: list[Run] = field(default_factory=list)
    styles: list[tuple[str, Run]] = field(default_factory=list)


def read_xlsb(package: Package, main: str) -> list[Sheet]:
    book, links, budget = _book(package, main), package.links(main), Budget(package.file)
    records = list(_records(package.read(main)))
    settings = dict(records)
    from_1904 = bool(settings.get(_BOOK, b"\0")[0] & 1)
    sheets = []
    for data in (data for kind, data in records if kind == _SHEET):
        link, name = _strings(data, 8, 2)
        kind, part = links.get(link, ("", ""))
        draft = Draft(budget, tidy(name), bool(data[0]), _calculation(settings.get(_CALCULATION, b"")), from_1904)
        if kind == "worksheet":
            for each in (part, *package.linked(part, "comments")):
                _read_part(package.read(each), book, draft)
        read_drawings(package, part, draft)
        if kind == "worksheet" or draft.remarks:
            sheets.append(draft.sheet())
    return sheets


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _packed(content, at)
        size, at = _packed(content, at)
        if at + size > len(content):
            raise ValueError("a record is cut short")
        yield kind, content[at : at + size]
        at += size


def _packed(content: bytes, at: int) -> tuple[int, int]:
    """A number of seven bits to the byte, and where it ends."""
    value = 0
    for index in range(4):
        value |= (content[at + index] & 0x7F) << 7 * index
        if content[at + index] < 0x80:
            break
    return value, at + index + 1


def _strings(data: bytes, at: int, count: int = 1) -> list[str]:
    texts = []
    for _ in range(count):
        size = 2 * max(struct.unpack_from("<i", data, at)[0], 0)
        texts.append(data[at + 4 : at + 4 + size].decode("utf-16-le", "replace"))
        at += 4 + size
    return texts


def _rich(data: bytes, own: Run, fonts: Sequence[Run]) -> list[Run]:
    at = 5 + 2 * struct.unpack_from("<I", data, 1)[0]
    count = struct.unpack_from("<I", data, at)[0] if data[0] & 1 else 0
    changes = struct.iter_unpack("<HH", data[at + 4 : at + 4 + 4 * count])
    return runs_of(_strings(data, 1)[0], own, changes, fonts)


def _calculation(data: bytes) -> Calculation:
    if len(data) < 26:
        return "done"
    automatic, on_opening, unfinished, on_saving = data[4], data[24] & 0x01, data[24] & 0x10, data[24] & 0x20
    return "manual" if unfinished or not (automatic or on_saving) else "on-opening" if on_opening else "done"


def _book(package: Package, main: str) -> _Book:
    book, codes, of_cells = _Book(), dict(BUILT_IN), False
    for name in package.linked(main, "sharedStrings", "styles"):
        for kind, data in _records(package.read(name)):
            if kind == _SHARED_ITEM:
                book.strings.append(data)
            elif kind == _FORMAT:
                codes[struct.unpack_from("<H", data)[0]] = _strings(data, 2)[0]
            elif kind == _FONT:
                book.fonts.append(font(data[6], bool(data[2] & 0x08)))
            elif kind == _STYLE and of_cells:
                code, index = struct.unpack_from("<HH", data, 2)
                book.styles.append((codes.get(code, ""), book.fonts[index] if index < len(book.fonts) else Run("")))
            of_cells |= kind == _CELL_STYLES
    return book


def _read_part(content: bytes, book: _Book, draft: Draft) -> None:
    row = column = 1
    for kind, data in _records(content):
        if kind == _ROW:
            row, column = struct.unpack_from("<I", data)[0] + 1, 0
            if data[11] & 0x10:
                draft.hidden_rows.add(row)
        elif kind in _SHORT:
            column += 1
            _read_cell(kind - 11, data, book, draft, row, column)
        elif kind < _SHORT.start or kind == _RICH_STRING:
            column = struct.unpack_from("<I", data)[0] + 1
            _read_cell(_RESULTS.get(kind, kind), data[4:], book, draft, row, column)
            if kind in _RESULTS:
                draft.formula(row, column)
        elif kind == _COLUMNS and data[16] & 1:
            draft.hide_columns(*(index + 1 for index in struct.unpack_from("<II", data)))
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", data)
            draft.merges.append((top + 1, left + 1, bottom + 1, right + 1))
        elif kind == _MARGINS:
            for text in _strings(data, 2, 6):
                draft.remark(1, 1, page_text(text))
        elif kind == _COMMENT:
            row, _, column = (index + 1 for index in struct.unpack_from("<3I", data, 4))
        elif kind == _COMMENT_TEXT:
            draft.remark(row, column, _rich(data, Run(""), book.fonts))


def _read_cell(kind: int, data: bytes, book: _Book, draft: Draft, row: int, column: int) -> None:
    style, value = int.from_bytes(data[:3], "little"), data[4:]
    code, own = book.styles[style] if style < len(book.styles) else ("", Run(""))
    if kind in (_RK, _REAL):
        draft.number(row, column, _rk(value) if kind == _RK else struct.unpack_from("<d", value)[0], code, own.struck)
    elif kind == _ERROR:
        draft.fault(row, column, "error", ERRORS.get(value[0], "#N/A"))
    elif kind == _BOOLEAN:
        draft.text(row, column, str(bool(value[0])))
    elif kind == _STRING:
        draft.text(row, column, [own._replace(text=_strings(value, 0)[0])])
    elif kind in (_SHARED, _RICH_STRING):
        string = book.strings[struct.unpack_from("<I", value)[0]] if kind == _SHARED else value
        draft.text(row, column, _rich(string, own, book.fonts))


def _rk(data: bytes) -> float:
    """An integer or the top of a double, in 30 bits, perhaps in hundredths."""
    (bits,) = struct.unpack_from("<i", data)
    value: float = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return value / 100 if bits & 1 else value
