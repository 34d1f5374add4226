"""OpenDocument spreadsheets, straight from their XML: the readers on PyPI drop errors, merges or hidden rows."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from mpe_report.errors import Origin
from mpe_report.intake.formats.draft import Budget, Draft
from mpe_report.intake.formats.package import Element, attributes, tag
from mpe_report.intake.formats.rich_text import Run, read_text
from mpe_report.intake.grid import MAX_CELLS, MAX_COLUMNS, Sheet, tidy, too_large

_Styles = Mapping[str, Mapping[str, str]]
_GAPS = {"s": " ", "tab": "\t", "line-break": "\n"}


@dataclass(frozen=True)
class _Book:
    styles: _Styles
    number_formats: Mapping[str, str]  # in Excel's notation
    margins: Mapping[str, Element]


def read_ods(parts: Sequence[Element], file: str) -> list[Sheet]:
    tables = parts[0].findall(".//{*}spreadsheet/{*}table")
    if not tables:
        raise ValueError("no spreadsheet")
    margins = {attributes(page)["name"]: page for part in parts for page in part.iter("{*}master-page")}
    book, budget = _Book(_styles(parts), _number_formats(parts), margins), Budget(file)
    return [_sheet(table, book, budget) for table in tables if not _is_cache(table)]


def _is_cache(table: Element) -> bool:
    """The copy that is kept of another workbook's cells, for formulas that refer to them. Nobody can see it."""
    return table.find("{*}table-source") is not None and bool(re.match("'.*'#", attributes(table).get("name", "")))


def _styles(parts: Sequence[Element]) -> _Styles:
    styles: dict[str, dict[str, str]] = {}
    for style in (style for part in reversed(parts) for style in part.iter("{*}style")):
        own = {key: value for each in (*style, style) for key, value in attributes(each).items()}
        styles[own.get("name", "")] = styles.get(own.get("parent-style-name", "-"), {}) | own
    return styles


def _number_formats(parts: Sequence[Element]) -> dict[str, str]:
    kinds = ("{*}number-style", "{*}percentage-style", "{*}currency-style", "{*}text-style")
    styles = {attributes(style)["name"]: style for part in reversed(parts) for style in part.iter(*kinds)}
    codes = {}
    for name, style in styles.items():
        rules = [attributes(rule) for rule in style.iterfind("{*}map")]
        conditions = [rule["condition"].removeprefix("value()").replace("!=", "<>") for rule in rules]
        by_sign = conditions in ([">=0"], [">0"], [">0", "<0"], [">0", "<0", "=0"])
        sections = [
            ("" if by_sign else f"[{condition}]") + _section(styles[rule["apply-style-name"]])
            for rule, condition in zip(rules, conditions, strict=True)
            if rule["apply-style-name"] in styles
        ]
        codes[name] = ";".join([*sections, _section(style)])
    return codes


def _section(style: Element) -> str:
    code = ""
    for part in style:
        own = attributes(part)
        if tag(part) == "number":
            decimals = int(own.get("min-decimal-places", own.get("decimal-places", 0)))
            code += "0" + "".join(f'"{inside.text}"0' for inside in part if (inside.text or "").strip())
            code += "." + "0" * min(decimals, 15) + "," * round(math.log(float(own.get("display-factor", 1)), 1000))
        elif tag(part) == "text":
            text = '"' + (part.text or "").replace('"', "") + '"'
            code += text.replace("%", '"%"', 1) if tag(style) == "percentage-style" else text
        else:
            coloured = "[Red]" if "color" in own else ""
            code += {"scientific-number": "0", "fraction": "0", "text-content": "@"}.get(tag(part), coloured)
    return code


def _placed(elements: Iterable[Element], repeat: str) -> Iterator[tuple[range, Element, dict[str, str]]]:
    start = 1
    for element in elements:
        own = attributes(element)  # LibreOffice's own value-type comes last, and is the one that tells of errors
        count = int(own.get(repeat, 1))
        yield range(start, start + count), element, own
        start += count


def _sheet(table: Element, book: _Book, budget: Budget) -> Sheet:
    own = attributes(table)
    style = book.styles.get(own.get("style-name", ""), {})
    draft = Draft(budget, tidy(own.get("name", "")), style.get("display") == "false")
    column_styles: dict[int, str] = {}
    for span, _, own in _placed(table.iter("{*}table-column"), "number-columns-repeated"):
        column_styles |= dict.fromkeys(
            range(span.start, min(span.stop, MAX_COLUMNS)), own.get("default-cell-style-name", "")
        )
        if _is_hidden(own):
            draft.hide_columns(span.start, span.stop - 1)
    for numbers, row, of_row in _placed(table.iter("{*}table-row"), "number-rows-repeated"):
        for span, element, own in _placed(row, "number-columns-repeated"):
            filled = {"value", "formula", "date-value", "string-value"} & own.keys() or any(
                "".join(line.itertext()).strip() for line in element.iterfind("{*}p")
            )
            if filled and len(numbers) * len(span) > MAX_CELLS:
                raise too_large(Origin(budget.file), f"{MAX_CELLS:,} cells")
            for at in ((number, column) for number in numbers for column in span) if filled else ():
                name = own.get("style-name") or of_row.get("default-cell-style-name") or column_styles.get(at[1], "")
                _read_cell(element, own, book.styles.get(name, {}), book, draft, *at)
                if _is_hidden(of_row):
                    draft.hidden_rows.add(at[0])
                if at[1] not in draft.rows.get(at[0], ()):
                    budget.spend(1)
            down, across = (int(own.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
            if down or across:
                draft.merges.append((numbers.start, span.start, numbers.start + down, span.start + across))
            _read_remarks(element, book.styles, draft, numbers.start, span.start)
    for holder in (*table.iterfind("{*}shapes"), book.margins.get(style.get("master-page-name", ""), ())):
        _read_remarks(holder, book.styles, draft, 1, 1)
    return draft.sheet()


def _is_hidden(own: Mapping[str, str]) -> bool:
    return own.get("visibility", "visible") != "visible"


def _font(style: Mapping[str, str], outer: Run) -> Run:
    if rise := style.get("text-position", "").partition(" ")[0]:
        level = not re.fullmatch(r"0+%", rise)
        outer = outer._replace(level="" if not level else "lowered" if rise.startswith(("sub", "-")) else "raised")
    lines = [style[key] for key in ("text-line-through-style", "text-line-through-type") if key in style]
    return outer._replace(struck="none" not in lines) if lines else outer


def _runs(element: Element, font: Run, styles: _Styles) -> Iterator[Run]:
    own = attributes(element)
    font = _font(styles.get(own.get("style-name", ""), {}), font)
    if tag(element) in ("page-number", "page-count", "sheet-name", "date", "time", "title", "file-name"):
        return
    yield font._replace(text=_GAPS.get(tag(element), "") * min(int(own.get("c", 1)), 9) + (element.text or ""))
    for child in element:
        yield from _runs(child, font, styles)
        yield font._replace(text=child.tail or "")


def _paragraphs(lines: Iterable[Element], font: Run, styles: _Styles) -> list[Run]:
    return [run for line in lines for run in (*_runs(line, font, styles), Run("\n"))]


def _read_remarks(holder: Element, styles: _Styles, draft: Draft, row: int, column: int) -> None:
    for part in holder:
        if tag(part) != "p" and attributes(part).get("display") != "false":
            draft.remark(row, column, _paragraphs(part.iter("{*}p"), Run(""), styles))


def _format_shown(value: float, text: str, kind: str) -> str:
    """For a file that does not keep its number formats."""
    shown = re.fullmatch(r"(-?\d+(?:[.,]\d+)?)\s*([A-Za-z%µμ][^\d]*2?)", text)
    figure, unit = (float(shown[1].replace(",", ".")), shown[2]) if shown else (value, "")
    if kind == "percentage" or (unit == "%" and abs(figure - 100 * value) < abs(figure - value)):
        return "0%"
    return f'0"{unit}"'


def _read_cell(
    element: Element, own: Mapping[str, str], style: Mapping[str, str], book: _Book, draft: Draft, row: int, column: int
) -> None:
    font, kind = _font(style, Run("")), own.get("value-type")
    runs = _paragraphs(element.iterfind("{*}p"), font, book.styles) or [Run(own.get("string-value", ""))]
    text = tidy("".join(run.text for run in runs))
    # Some programs store an error as the number 0, and only show it as an error.
    if kind == "error" or (text.strip("#") and text[0] in "#E" and read_text(runs).fault == "error"):
        draft.fault(row, column, "error", text or "#N/A")
    elif kind in ("date", "time"):
        draft.fault(row, column, "date", own.get("date-value", text).removesuffix("T00:00:00") or "a time")
    elif kind in ("float", "percentage", "currency") and "value" in own:
        value = float(own["value"])
        code = book.number_formats.get(style.get("data-style-name", "")) or _format_shown(value, text, kind)
        draft.number(row, column, value, code, font.struck)
        if "formula" in own and not text and not value:
            draft.fault(row, column, "stale-zero", "0")
    elif "formula" in own and not text and "string-value" not in own and element.find("{*}p") is None:
        draft.fault(row, column, "no-result")
    else:
        draft.text(row, column, runs)
