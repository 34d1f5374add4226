"""What programs export under the name .xls: a web page, a web archive, or Excel 2003's XML."""

import email
import re
from collections.abc import Iterator, Mapping

import lxml.html

from mpe_report.errors import Origin, refusal
from mpe_report.intake.formats import SAVE_AGAIN
from mpe_report.intake.formats.draft import Budget, Draft
from mpe_report.intake.formats.encoding import decode
from mpe_report.intake.formats.package import Element, attributes, parse_xml, tag
from mpe_report.intake.formats.rich_text import Run
from mpe_report.intake.formats.workbooks.ods import read_ods
from mpe_report.intake.formats.workbooks.remarks import page_text
from mpe_report.intake.grid import MAX_CELLS, MAX_COLUMNS, Sheet, tidy, too_large

_BLOCKS = frozenset("br p div li h1 h2 h3 h4 h5 h6 caption tr td th dt dd section".split())
_UNSEEN = frozenset(("script", "style", "head", "xml", "svg", "rt"))
_NAMED_FORMATS = {
    **dict.fromkeys(("General Number", "Scientific", "Yes/No", "True/False", "On/Off"), ""),
    **dict.fromkeys(("Fixed", "Standard", "Currency", "Euro Currency"), "0.00"),
    "Percent": "0.00%",
}


def read_markup(content: bytes, start: bytes, file: str, encoding: str) -> list[Sheet]:
    """`start` is the beginning of the file in lower case."""
    if b"opendocument:xmlns:office" in start and b"<html" not in start:
        return read_ods([parse_xml(content, file)], file)
    if re.search(rb"<(\w+:)?workbook\b", start) and b"<html" not in start:
        return _read_workbook(parse_xml(content.removeprefix(b"\xef\xbb\xbf"), file), Budget(file))
    pages = [content]
    if start.startswith(b"mime-version"):
        parts = (part for part in email.message_from_bytes(content).walk() if part.get_content_type() == "text/html")
        pages = [page for part in parts if isinstance(page := part.get_payload(decode=True), bytes)]
    budget, sheets = Budget(file), list[Sheet]()
    for page in pages:
        if b"<frameset" not in page.lower():
            sheets.append(_read_page(page, encoding, Draft(budget, str(len(sheets) + 1) if len(pages) > 1 else None)))
    if not any(len(row) > 1 for sheet in sheets for row in sheet.rows.values()):
        raise refusal(Origin(file), "This is HTML or XML that holds no table itself.", SAVE_AGAIN)
    return sheets


def _runs(element: Element, font: Run, classes: Mapping[str, str], wraps: bool = True) -> Iterator[Run]:
    """In a web page, which `wraps`, a line break in the source is only a space."""
    name, style = tag(element).lower(), _style(element, classes)
    if name in _UNSEEN:
        return
    if name in ("sup", "sub") or re.search(r"vertical-align: *(super|sub)", style):
        font = font._replace(level="raised" if name == "sup" or "super" in style else "lowered")
    if name in ("s", "strike", "del") or re.search(r"line-through(?!: *none)", style):
        font = font._replace(struck=True)
    edge = [Run("\n")] if name in _BLOCKS else []
    yield from edge
    for child, text in ((None, element.text), *((child, child.tail) for child in element)):
        yield from _runs(child, font, classes, wraps) if child is not None else ()
        yield font._replace(text=re.sub(r"[ \t\r\n]+", " ", text or "") if wraps else text or "")
    yield from edge


def _style(element: Element, classes: Mapping[str, str]) -> str:
    return " ".join((*(classes.get(name, "") for name in element.get("class", "").split()), element.get("style", "")))


def _read_page(page: bytes, encoding: str, draft: Draft) -> Sheet:
    file = draft.budget.file
    if page.count(b"<") > 10 * MAX_CELLS:
        raise too_large(Origin(file), f"{MAX_CELLS:,} cells")
    declared = re.search(rb"<meta[^>]+charset=[\"']?([\w-]+)", page[:4096], re.I)
    # Browsers read these two names as the larger code pages that Windows means by them.
    name = declared[1].decode().lower() if declared else ""
    text, guessed = decode(page, file, encoding or {"gb2312": "gb18030", "iso-8859-1": "cp1252"}.get(name, name))
    draft.notes += [f"The text is not UTF-8 and was read as {guessed}."] if guessed else []
    parser = lxml.html.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    root = lxml.html.document_fromstring(text.encode(), parser)
    rules = " ".join(style.text or "" for style in root.iter("style"))
    classes = dict(re.findall(r"\.([\w-]{1,80})\s*\{([^{}]*)\}", rules))
    _read_flow(root, classes, draft, 1)
    return draft.sheet()


def _read_flow(element: Element, classes: Mapping[str, str], draft: Draft, row: int) -> int:
    """Tables one under another, and the text between them as lines of one cell. Returns the next free row."""
    inner = element.find(".//table") is not None
    if element.tag == "table" and not inner:
        return _read_table(element, classes, draft, row) + 1
    if not inner:
        draft.text(row, 1, list(_runs(element, Run(""), classes)))
        return row + (row in draft.rows)
    for child, text in ((None, element.text), *((child, child.tail) for child in element)):
        row = row if child is None or child.tag in _UNSEEN else _read_flow(child, classes, draft, row)
        draft.text(row, 1, " ".join((text or "").split()))
        row += row in draft.rows
    return row


def _read_table(table: Element, classes: Mapping[str, str], draft: Draft, row: int) -> int:
    for caption in table.iter("caption"):
        row = _read_flow(caption, classes, draft, row)
    taken_until: dict[int, int] = {}
    for line in table.iter("tr"):
        column = 1
        if re.search(r"display: *none", _style(line, classes)):
            draft.hidden_rows.add(row)
        for cell in line.iter("td", "th"):
            while taken_until.get(column, 0) >= row:
                column += 1
            down, across = (max(int(re.sub(r"\D", "", cell.get(way, "")) or 1), 1) for way in ("rowspan", "colspan"))
            across = min(across, MAX_COLUMNS)
            draft.text(row, column, list(_runs(cell, Run(""), classes)), exported=True)
            _restore_digits(cell, draft, row, column)
            if down > 1 or across > 1:
                draft.budget.spend(across)
                taken_until |= dict.fromkeys(range(column, column + across), row + down - 1)
                if "colspan" not in cell.get("style", ""):  # Excel's mark for text that only runs over empty cells
                    draft.merges.append((row, column, row + down - 1, column + across - 1))
            column += across
        row += 1
    return row


def _restore_digits(element: Element, draft: Draft, row: int, column: int) -> None:
    """Excel and LibreOffice keep the whole number beside the rounded one that the page shows."""
    cell, whole = draft.rows.get(row, {}).get(column), element.get("x:num") or element.get("sdval") or ""
    shown = re.fullmatch(r"(-?\d+(?:[.,](\d+))?)( ?[^\d.,\"]*)", cell.text) if cell else None
    if cell and shown and re.fullmatch(r"-?\d+\.\d+", whole):
        percent, decimals = shown[3].strip() == "%", len(shown[2] or "")
        if abs(float(whole) * (100 if percent else 1) - float(shown[1].replace(",", "."))) <= 0.51 * 10**-decimals:
            code = f"0.{'0' * decimals}" + ("%" if percent else f'"{shown[3]}"')
            draft.number(row, column, float(whole), code, cell.struck)


def _read_workbook(root: Element, budget: Budget) -> list[Sheet]:
    styles: dict[str, dict[str, str]] = {}
    for style in root.iter("{*}Style"):
        own = {key: value for part in (*style, style) for key, value in attributes(part).items()}
        styles[own.get("ID", "")] = styles.get(own.get("Parent", "Default"), {}) | own
    manual = root.find(".//{*}DoNotCalculateBeforeSave") is not None or root.find(".//{*}Uncalced") is not None
    sheets = []
    for sheet in root.iter("{*}Worksheet"):
        hidden = "Hidden" in (sheet.findtext("{*}WorksheetOptions/{*}Visible") or "")
        draft = Draft(budget, tidy(attributes(sheet).get("Name", "")), hidden, "manual" if manual else "done")
        column_styles: dict[int, str | None] = {}
        for column, _, own in _indexed(sheet, "{*}Table/{*}Column", "Span"):
            last = min(column + int(own.get("Span", 0)), MAX_COLUMNS)
            column_styles |= dict.fromkeys(range(column, last + 1), own.get("StyleID"))
            if own.get("Hidden") == "1":
                draft.hide_columns(column, last)
        for row, line, of_row in _indexed(sheet, "{*}Table/{*}Row", "Span"):
            if of_row.get("Hidden") == "1":
                draft.hidden_rows.add(row)
            for column, cell, own in _indexed(line, "{*}Cell", "MergeAcross"):
                name = own.get("StyleID") or of_row.get("StyleID") or column_styles.get(column) or "Default"
                _read_cell(cell, styles.get(name, {}), draft, row, column)
        for margin in (*sheet.iter("{*}Header"), *sheet.iter("{*}Footer")):
            draft.remark(1, 1, page_text(attributes(margin).get("Data", "")))
        sheets.append(draft.sheet())
    return sheets


def _indexed(parent: Element, path: str, span: str) -> Iterator[tuple[int, Element, dict[str, str]]]:
    index = 1
    for element in parent.iterfind(path):
        own = attributes(element)
        index = max(int(own.get("Index", index)), 1)
        yield index, element, own
        index += 1 + int(own.get(span, 0))


def _read_cell(cell: Element, style: Mapping[str, str], draft: Draft, row: int, column: int) -> None:
    own, data = attributes(cell), cell.find("{*}Data")
    kind, font = attributes(data).get("Type"), Run("", struck=style.get("StrikeThrough") == "1")
    text = "" if data is None else tidy("".join(data.itertext()))
    if not text and "Formula" in own and kind != "String":
        draft.fault(row, column, "no-result")
    elif kind in ("Error", "DateTime"):
        draft.fault(row, column, "error" if kind == "Error" else "date", re.sub("T00:00:00.*", "", text))
    elif kind == "Number" and re.fullmatch(r"[-+]?\d*\.?\d+(e[-+]?\d+)?", text, re.I):
        code = style.get("Format", "")
        code = "yyyy" if code.endswith(("Date", "Time")) else _NAMED_FORMATS.get(code, code)
        draft.number(row, column, float(text), code, font.struck)
    elif text:
        draft.text(row, column, list(_runs(data, font, {}, wraps=False)))
    if "Formula" in own:
        draft.formula(row, column)
    down, across = int(own.get("MergeDown", 0)), int(own.get("MergeAcross", 0))
    if down or across:
        draft.merges.append((row, column, row + down, column + across))
    for comment in cell.iterfind("{*}Comment"):
        draft.remark(row, column, list(_runs(comment, Run(""), {}, wraps=False)))
