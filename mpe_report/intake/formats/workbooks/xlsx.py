""".xlsx and .xlsm, ordinary or Strict, straight from their XML (ECMA-376 Part 1, 18).

The libraries drop raised and struck runs, errors or formats, and give up over parts that hold no value.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mpe_report.intake.formats.draft import Budget, Calculation, Draft
from mpe_report.intake.formats.number_format import BUILT_IN, shown
from mpe_report.intake.formats.package import Element, Package, attributes, is_on, tag
from mpe_report.intake.formats.rich_text import Level, Run
from mpe_report.intake.formats.workbooks.remarks import page_text, read_drawings
from mpe_report.intake.grid import Area, Sheet, area, position, tidy

_ON = ("1", "true")
_LEVELS: dict[str, Level] = {"superscript": "raised", "subscript": "lowered"}


@dataclass(frozen=True)
class _Book:
    strings: Sequence[Element]
    styles: Sequence[tuple[str, Run]]  # the number format and the font
    conditional_formats: Sequence[str | None]


def read_xlsx(package: Package, main: str) -> list[Sheet]:
    workbook, links = package.xml(main), package.links(main)
    if tag(workbook) != "workbook":
        raise ValueError("no workbook")
    strings = [item for name in package.linked(main, "sharedStrings") for item in package.xml(name).iter("{*}si")]
    book = _Book(strings, *_styles([package.xml(name) for name in package.linked(main, "styles")]))
    calculation = _calculation(attributes(workbook.find("{*}calcPr")))
    from_1904 = attributes(workbook.find("{*}workbookPr")).get("date1904") in _ON
    budget, sheets = Budget(package.file), []
    for listed in map(attributes, workbook.iterfind("{*}sheets/{*}sheet")):
        kind, part = links[listed["id"]] if listed.get("id") else ("", "")
        draft = Draft(budget, tidy(listed["name"]), listed.get("state", "visible") != "visible", calculation, from_1904)
        if kind == "worksheet":
            _read_sheet(package.sheet_xml(part), book, draft)
            _read_comments(package, part, draft)
        read_drawings(package, part, draft)
        if kind == "worksheet" or draft.remarks:
            sheets.append(draft.sheet())
    return sheets


def _calculation(settings: dict[str, str]) -> Calculation:
    unsaved = settings.get("calcMode") == "manual" and settings.get("calcOnSave", "1") not in _ON
    if unsaved or settings.get("calcCompleted", "1") not in _ON:
        return "manual"
    return "on-opening" if settings.get("fullCalcOnLoad") in _ON else "done"


def _styles(parts: list[Element]) -> tuple[list[tuple[str, Run]], list[str | None]]:
    def every(path: str) -> list[Element]:
        return [element for part in parts for element in part.iterfind(path)]

    codes = BUILT_IN | {int(e.get("numFmtId")): e.get("formatCode", "") for e in every("{*}numFmts/{*}numFmt")}
    fonts = dict(enumerate(map(_font, every("{*}fonts//{*}font"))))
    styles = [
        (codes.get(int(style.get("numFmtId", 0)), ""), fonts.get(int(style.get("fontId", 0)), Run("")))
        for style in every("{*}cellXfs/{*}xf")
    ]
    return styles, [attributes(style.find("{*}numFmt")).get("formatCode") for style in every("{*}dxfs/{*}dxf")]


def _font(font: Element) -> Run:
    level = _LEVELS.get(attributes(font.find("{*}vertAlign")).get("val", ""), "")
    return Run("", level, is_on(font.find("{*}strike")))


def _runs(string: Element, font: Run) -> Iterator[Run]:
    """Without the phonetic guides of Japanese text."""
    for part in string:
        if tag(part) == "t":
            yield font._replace(text=_unescaped(part.text))
        elif tag(part) == "r":
            own = part.find("{*}rPr")
            yield (font if own is None else _font(own))._replace(text=_unescaped(part.findtext("{*}t")))


def _unescaped(text: str | None) -> str:
    return re.sub(r"_x((?!D[89A-F])[0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), text or "", flags=re.I)


def _read_sheet(sheet: Element, book: _Book, draft: Draft) -> None:
    conditional, arrays, row = list(_conditional_formats(sheet, book)), list[Area](), 0
    for line in sheet.iterfind("{*}sheetData/{*}row"):
        row, column = int(line.get("r") or row + 1), 0
        if line.get("hidden") in _ON:
            draft.hidden_rows.add(row)
        for cell in line.iterfind("{*}c"):
            row, column = position(cell.get("r")) if cell.get("r") else (row, column + 1)
            if not 0 < row <= 2**20 or column < 1:
                raise ValueError("a cell beyond the edge of a sheet")
            parts = {tag(part): part for part in reversed(cell)}
            style = int(cell.get("s") or 0)
            code, font = book.styles[style] if 0 <= style < len(book.styles) else ("", Run(""))
            others = [other for where, other in conditional if _holds(where, row, column)]
            _read_cell(cell.get("t", "n"), parts, (code, *others), font, book, draft, row, column)
            if "f" in parts and parts["f"].get("t") in ("array", "dataTable") and parts["f"].get("ref"):
                arrays.append(area(parts["f"].get("ref")))
    for top, left, bottom, right in arrays:  # only the first of its cells holds the formula
        draft.budget.spend((bottom - top + 1) * (right - left + 1))
        uncalculated = (first := draft.rows.get(top, {}).get(left)) and first.fault == "no-result"
        for at in ((row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)):
            draft.fault(*at, "no-result") if uncalculated else draft.formula(*at)
    for columns in sheet.iterfind("{*}cols/{*}col"):
        if columns.get("hidden") in _ON or columns.get("width") == "0":
            draft.hide_columns(int(columns.get("min")), int(columns.get("max")))
    draft.merges += [area(merge.get("ref")) for merge in sheet.iterfind("{*}mergeCells/{*}mergeCell")]
    for margin in sheet.iterfind("{*}headerFooter/*"):
        draft.remark(1, 1, page_text(_unescaped(margin.text)))


def _read_cell(
    kind: str, parts: dict[str, Element], codes: Sequence[str], font: Run, book: _Book, draft: Draft, *at: int
) -> None:
    row, column = at
    value = (parts["v"].text or "").strip() if "v" in parts else ""
    if "is" in parts:
        draft.text(row, column, list(_runs(parts["is"], font)))
    elif kind == "e":
        draft.fault(row, column, "error", tidy(value) or "#N/A")
    elif not value:
        # A formula that gives "" has a result: the cell is blank on purpose.
        if "f" in parts and not (kind == "str" and "v" in parts and draft.calculation == "done"):
            draft.fault(row, column, "no-result")
    elif kind == "s":
        draft.text(row, column, list(_runs(book.strings[int(value)], font)))
    elif kind == "d":
        draft.fault(row, column, "date", re.sub(r"T00:00:00.*", "", tidy(value)))
    elif kind == "b":
        draft.text(row, column, str(value in _ON))
    elif kind == "n" and re.fullmatch(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan|inf(?:inity)?)", value, re.I):
        if len({_without_zeros(shown(float(value), code)[0]) for code in codes}) > 1:
            draft.fault(row, column, "format", value)
        else:
            draft.number(row, column, float(value), codes[0], font.struck)
    else:
        draft.text(row, column, [font._replace(text=_unescaped(value))])
    if "f" in parts:
        draft.formula(row, column)


def _without_zeros(text: str) -> str:
    return re.sub(r"(\.\d*?)0+\b", r"\1", text).replace(". ", " ").rstrip(".")


def _conditional_formats(sheet: Element, book: _Book) -> Iterator[tuple[Area, str]]:
    """Rules that change the number format. They are formulas, so which of them holds is not known here."""
    for rule in sheet.iterfind("{*}conditionalFormatting/{*}cfRule"):
        index = int(rule.get("dxfId", -1))
        if 0 <= index < len(book.conditional_formats) and (code := book.conditional_formats[index]):
            places = re.findall(r"[A-Z]+\d+(?::[A-Z]+\d+)?", rule.getparent().get("sqref", "").replace("$", ""))
            yield from ((area(place), code) for place in places)


def _holds(where: Area, row: int, column: int) -> bool:
    return where[0] <= row <= where[2] and where[1] <= column <= where[3]


def _read_comments(package: Package, part: str, draft: Draft) -> None:
    threads = [
        each
        for name in package.linked(part, "threadedComment")
        for each in package.xml(name).iter("{*}threadedComment")
    ]
    for comment in threads:
        draft.remark(*position(comment.get("ref")), comment.findtext("{*}text") or "")
    threaded = {comment.get("ref") for comment in threads}  # each is repeated as a note, for older versions of Excel
    for name in package.linked(part, "comments"):
        for comment in package.xml(name).iter("{*}comment"):
            if comment.get("ref") not in threaded:
                runs = [run for text in comment.iterfind("{*}text") for run in _runs(text, Run(""))]
                draft.remark(*area(comment.get("ref"))[:2], runs)
