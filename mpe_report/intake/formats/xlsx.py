""".xlsx and .xlsm, through openpyxl's streaming reader.

That reader tells nothing of merges, hidden rows or formulas, so one more pass over each sheet's XML collects them.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Any

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl import load_workbook

from mpe_report.errors import Origin
from mpe_report.files import MEGABYTE
from mpe_report.intake.formats import check_parsed_size
from mpe_report.intake.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    Area,
    Budget,
    Cell,
    Sheet,
    area,
    number_cell,
    position,
    rows_of,
    tidy,
    too_large,
    with_merges,
)

_MAX_ELEMENTS = 5 * MAX_CELLS
_MAX_STYLE_BYTES = 15 * MEGABYTE
_ROW_START = re.compile(rb"<(?:\w+:)?row[ >]")
_EMPTY_CELL = re.compile(rb'<c r="[^>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^>]*(?:/>|></row>)')
_NEEDED = re.compile(r"\[content_types\]\.xml|.*\.rels|xl/(worksheets/|chartsheets/)?[^/]+\.xml")


@dataclass
class _Structure:
    merges: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    formulas: dict[tuple[int, int], bool] = field(default_factory=dict)  # whether a result is stored


def read_xlsx(archive: zipfile.ZipFile, file: str) -> list[Sheet]:
    parts = _slimmed(archive, file)
    slim = io.BytesIO()
    with zipfile.ZipFile(slim, "w") as copy:
        for name, content in parts.items():
            copy.writestr(name, content)
    # Programs that cannot calculate store 0 as every result and ask Excel to recalculate on opening.
    uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', parts["xl/workbook.xml"]))
    budget, sheets, paths = Budget(file), [], _sheet_paths(parts)
    with warnings.catch_warnings(action="ignore"):
        workbook = load_workbook(slim, read_only=True, data_only=True, keep_links=False)
        for worksheet in workbook.worksheets:
            origin = Origin(file, tidy(worksheet.title))
            structure = _structure(parts[paths[worksheet.title]], origin)
            rows = rows_of(_cells(worksheet, structure, uncalculated), origin, budget)
            hidden = worksheet.sheet_state != "visible", frozenset(structure.hidden_rows)
            rows = with_merges(rows, structure.merges, budget)
            sheets.append(Sheet(file, origin.sheet, rows, *hidden, frozenset(structure.hidden_columns)))
    return sheets


def _slimmed(archive: zipfile.ZipFile, file: str) -> dict[str, bytes]:
    """The parts that hold values, without cells that are only formatted."""
    parts, size, elements = {}, 0, 0
    for part in archive.infolist():
        name = part.filename.lower()
        if not _NEEDED.fullmatch(name) or name.endswith("calcchain.xml"):
            continue
        if not name.startswith(("xl/worksheets/", "xl/sharedstrings")) and part.file_size > _MAX_STYLE_BYTES:
            raise too_large(Origin(file), f"{_MAX_STYLE_BYTES // MEGABYTE} MB of styles and names, unpacked")
        kept = []
        with archive.open(part) as stream:
            for chunk in _without_empty_cells(stream, file):
                size, elements = size + len(chunk), elements + chunk.count(b"<") - chunk.count(b"</")
                check_parsed_size(size, file)
                if elements > _MAX_ELEMENTS:
                    raise too_large(Origin(file), f"{MAX_CELLS:,} cells")
                kept.append(chunk)
        parts[part.filename] = b"".join(kept)
    return parts


def _without_empty_cells(stream: IO[bytes], file: str) -> Iterator[bytes]:
    rest = b""
    while block := stream.read(2 * MEGABYTE):
        chunk = rest + block
        check_parsed_size(len(chunk), file)
        cut = max(chunk.rfind(b"<row "), chunk.rfind(b"<x:row "), 0)
        whole_rows, rest = chunk[:cut], chunk[cut:]
        # Most of a sheet that is formatted to its last row goes here, at the speed of a search.
        if _ROW_START.match(whole_rows) and not re.search(rb"[</:](?:v|is|f)[ >/]", whole_rows):
            continue
        yield _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", whole_rows))
    yield rest


def _sheet_paths(parts: dict[str, bytes]) -> dict[str, str]:
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in fromstring(parts["xl/_rels/workbook.xml.rels"])}
    paths = {}
    for sheet in fromstring(parts["xl/workbook.xml"]).findall(".//{*}sheet"):
        target = targets[next(value for key, value in sheet.attrib.items() if key.endswith("}id"))]
        paths[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return paths


def _structure(xml: bytes, origin: Origin) -> _Structure:
    structure, row, column = _Structure(), 0, 0
    for event, element in iterparse(io.BytesIO(xml), events=("start", "end")):
        tag = element.tag.rpartition("}")[2]
        hidden = element.get("hidden") in ("1", "true")
        if event == "start":
            if tag == "row":
                row, column = int(element.get("r", row + 1)), 0
                if row > 2**20:
                    raise ValueError("row beyond the end of a sheet")
                if hidden:
                    structure.hidden_rows.add(row)
        elif tag == "c":
            column = position(element.get("r"))[1] if element.get("r") else column + 1
            if column > MAX_COLUMNS and len(element):
                raise too_large(origin, f"{MAX_COLUMNS:,} columns")
            if element.find("{*}f") is not None:
                # A formula that gives "" has a result: the cell is blank on purpose.
                structure.formulas[row, column] = bool(element.findtext("{*}v")) or element.get("t") == "str"
        elif tag == "row":
            element.clear()
        elif tag == "col" and hidden:
            structure.hidden_columns.update(
                range(int(element.get("min")), min(int(element.get("max")), MAX_COLUMNS) + 1)
            )
        elif tag == "mergeCell":
            structure.merges.append(area(element.get("ref")))
    return structure


def _cells(worksheet: Any, structure: _Structure, uncalculated: bool) -> Iterator[Cell]:
    worksheet.reset_dimensions()  # some programs declare a size that is too small
    for row in worksheet.iter_rows():
        for cell in row:
            if cell.value is not None:
                yield _cell(cell, uncalculated and (cell.row, cell.column) in structure.formulas)
    for (row, column), has_result in structure.formulas.items():
        if not has_result:
            yield Cell(row, column, "a formula", fault="no-result")


def _cell(cell: Any, uncalculated: bool) -> Cell:
    value, struck = cell.value, bool(cell.font and cell.font.strike)
    if cell.data_type == "e":
        return Cell(cell.row, cell.column, tidy(str(value)), fault="error")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Cell(cell.row, cell.column, str(value).removesuffix(" 00:00:00"), fault="date")
    if isinstance(value, bool | str):
        return Cell(cell.row, cell.column, tidy(str(value)), struck=struck)
    if uncalculated and value == 0:
        return Cell(cell.row, cell.column, "0", fault="stale-zero")
    return number_cell(cell.row, cell.column, value, cell.number_format or "", struck)
