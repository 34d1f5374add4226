"""OpenDocument spreadsheets, straight from their XML: the readers on PyPI drop errors, merges or hidden rows."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from mpe_report.errors import Origin
from mpe_report.intake.formats import check_parsed_size
from mpe_report.intake.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    Area,
    Budget,
    Cell,
    Sheet,
    number_cell,
    rows_of,
    tidy,
    too_large,
    with_merges,
)


def read_ods(archive: zipfile.ZipFile, file: str) -> list[Sheet]:
    check_parsed_size(archive.getinfo("content.xml").file_size, file)
    xml = archive.read("content.xml")
    if xml.count(b"<") - xml.count(b"</") > 3 * MAX_CELLS or xml.count(b"</text:p>") > MAX_CELLS:
        raise too_large(Origin(file), f"{MAX_CELLS:,} cells")
    root = fromstring(xml)
    styles = {
        _attributes(style)["name"]: {key: value for part in style for key, value in _attributes(part).items()}
        for style in root.findall(".//{*}style")
    }
    budget = Budget(file)
    return [_sheet(table, styles, file, budget) for table in root.findall(".//{*}spreadsheet/{*}table")]


def _attributes(element: Element) -> dict[str, str]:
    # LibreOffice's own value-type comes last, and is the one that tells of errors.
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


def _placed(elements: list[Element], repeat: str) -> Iterator[tuple[range, Element, dict[str, str]]]:
    start = 1
    for element in elements:
        attributes = _attributes(element)
        count = int(attributes.get(repeat, 1))
        yield range(start, start + count), element, attributes
        start += count


def _sheet(table: Element, styles: Mapping[str, Mapping[str, str]], file: str, budget: Budget) -> Sheet:
    merges, hidden_rows = list[Area](), set[int]()
    columns = _placed(table.findall(".//{*}table-column"), "number-columns-repeated")
    hidden_columns = {at for span, _, own in columns if _is_hidden(own) for at in span[:MAX_COLUMNS]}

    def cells() -> Iterator[Cell]:
        for numbers, row, of_row in _placed(table.findall(".//{*}table-row"), "number-rows-repeated"):
            for span, element, own in _placed(list(row), "number-columns-repeated"):
                line = styles.get(own.get("style-name", ""), {}).get("text-line-through-style", "none")
                cell = _cell(element, own, struck=line != "none")
                for number in numbers if cell.text else ():
                    if _is_hidden(of_row):
                        hidden_rows.add(number)
                    yield from (
                        Cell(number, column, cell.text, cell.stored, cell.fault, cell.struck) for column in span
                    )
                down, across = (int(own.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
                if down or across:
                    merges.append((numbers.start, span.start, numbers.start + down, span.start + across))

    own = _attributes(table)
    name = tidy(own.get("name", ""))
    rows = with_merges(rows_of(cells(), Origin(file, name), budget), merges, budget)
    hidden = styles.get(own.get("style-name", ""), {}).get("display") == "false"
    return Sheet(file, name, rows, hidden, frozenset(hidden_rows), frozenset(hidden_columns))


def _is_hidden(attributes: Mapping[str, str]) -> bool:
    return attributes.get("visibility", "visible") != "visible"


def _text(element: Element) -> str:
    gap = " " if element.tag.endswith(("}s", "}tab", "}line-break")) else ""
    return gap + (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _cell(element: Element, own: Mapping[str, str], struck: bool) -> Cell:
    # Only the cell's own paragraphs: a comment's lie deeper.
    text, kind = tidy(" ".join(map(_text, element.findall("{*}p")))), own.get("value-type")
    if kind == "error":
        return Cell(0, 0, text or "#N/A", fault="error")
    if kind in ("date", "time"):
        return Cell(0, 0, own.get("date-value", text), fault="date")
    if kind in ("float", "percentage", "currency"):
        unit = re.search(r"\d\s*([A-Za-z%µμ][^\d]*2?)$", text)
        shown = "0%" if kind == "percentage" else f'0"{unit[1]}"' if unit else ""
        return number_cell(0, 0, float(own["value"]), shown, struck)
    if "formula" in own and kind is None and element.find("{*}p") is None:
        return Cell(0, 0, "a formula", fault="no-result")
    return Cell(0, 0, text, struck=struck)
