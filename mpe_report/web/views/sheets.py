"""The customer's sheets as the reader saw them, and how each table was understood."""

from collections.abc import Iterator, Sequence
from typing import Any

from mpe_report.errors import InputError
from mpe_report.intake.formats import read_sheets
from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.meanings.columns import MEANINGS as ROLES
from mpe_report.intake.meanings.device_sheet import is_device_sheet
from mpe_report.intake.read import pins_for
from mpe_report.model.inputs import ColumnReading, TableReading
from mpe_report.model.questions import Question
from mpe_report.project.schema import Pin
from mpe_report.web.views.cards import place

# Meaning: the page's name for it, its family (which gives the colour), and the units on offer
_POWER, _GAIN, _LENGTH = ("dBm", "mW", "W"), ("dBi", "dBd", "numeric"), ("cm", "mm", "m")
_DENSITY = ("mW/cm²", "W/m²")
MEANINGS: dict[str, tuple[str, str, tuple[str, ...]]] = {
    "maximum": ("Max. power", "power", _POWER),
    "target": ("Target power", "power", _POWER),
    "tolerance": ("Tolerance", "power", ("dB", "%")),
    "measured": ("Measured power", "power", _POWER),
    "power": ("Conducted power", "power", _POWER),
    "averaged": ("Time-averaged power", "power", _POWER),
    "eirp": ("EIRP", "power", _POWER),
    "erp": ("ERP", "power", _POWER),
    "field_strength": ("Field strength", "power", ("dBµV/m",)),
    "added_db": ("Added to the power", "power", ("dB",)),
    "gain": ("Antenna gain", "gain", _GAIN),
    "directional_gain": ("Directional gain", "gain", _GAIN),
    "array_gain": ("Array gain", "gain", ("dB",)),
    "mimo_factor": ("MIMO factor", "gain", ("dB",)),
    "cable_loss": ("Cable loss", "gain", ("dB",)),
    "average_gain": ("Average gain", "gain", ()),
    "efficiency": ("Efficiency", "gain", ()),
    "diameter": ("Dish diameter", "gain", _LENGTH),
    "frequency": ("Frequency", "frequency", ("MHz", "GHz", "kHz")),
    "band": ("Band", "frequency", ()),
    "channel": ("Channel", "frequency", ()),
    "bandwidth": ("Bandwidth", "frequency", ()),
    "distance": ("Distance", "use", _LENGTH),
    "field_distance": ("Measuring distance", "use", _LENGTH),
    "duty": ("Duty cycle", "use", ("%",)),
    "slots": ("Time slots", "use", ()),
    "tdd": ("TDD configuration", "use", ()),
    "chains": ("Chains", "use", ()),
    "streams": ("Streams", "use", ()),
    "combining": ("Combining", "use", ()),
    "radio": ("Radio", "label", ()),
    "mode": ("Mode", "label", ()),
    "antenna": ("Antenna", "label", ()),
    "market": ("Market", "label", ()),
    "alternative": ("Alternative", "label", ()),
    "density": ("Power density", "result", _DENSITY),
    "limit": ("Limit", "result", _DENSITY),
    "ratio": ("Ratio", "result", ()),
    "result": ("Result", "result", ()),
    "threshold": ("Threshold", "result", ()),
    "min_distance": ("Minimum distance", "result", _LENGTH),
    "max_gain": ("Maximum gain", "result", ()),
    "margin": ("Margin", "result", ("dB",)),
    "electric_field": ("Electric field", "result", ()),
    "field_limit": ("Field limit", "result", ()),
    "other_result": ("Other result", "result", ()),
    "ignore": ("Not used", "ignore", ()),
}


def meanings() -> dict[str, tuple[str, str, tuple[str, ...]]]:
    """All that the reader knows, whether or not the page has a name of its own for it."""
    return MEANINGS | {role: (role.replace("_", " ").capitalize(), "use", ()) for role in ROLES if role not in MEANINGS}


def _cells(sheet: Sheet) -> Iterator[dict[str, Any]]:
    """A merged cell once, with the area that it covers."""
    ends: dict[Cell, tuple[int, int]] = {}
    for number, row in sheet.rows.items():
        for column, cell in row.items():
            ends[cell] = max(ends.get(cell, (0, 0)), (number, column))
    for cell, (bottom, right) in ends.items():
        view = {"top": cell.row, "left": cell.column, "bottom": bottom, "right": right, "text": cell.text}
        if cell.fault or cell.struck:
            view["flaw"] = "fault" if cell.fault else "struck"
        if at := sheet.places.get((cell.row, cell.column)):
            view |= {"place": at.name, "page": at.page, "table": at.table, "box": at.box}
        yield view


def sheets_of(content: bytes, file: str, pins: Sequence[Pin]) -> list[dict[str, Any]]:
    own = pins_for(file, pins)
    encoding, pages = next((pin.encoding for pin in own if pin.encoding), ""), ",".join(p.pages for p in own if p.pages)
    try:
        sheets = read_sheets(content, file, encoding, pages)
    except InputError:
        return []  # the file has a card that says why
    return [
        {
            "file": sheet.file,
            "name": sheet.name,
            "hidden": sheet.hidden,
            "is_device": is_device_sheet(sheet),
            "is_document": sheet.is_document,
            "hidden_rows": sorted(sheet.hidden_rows & sheet.rows.keys()),
            "hidden_columns": sorted(sheet.hidden_columns),
            "cells": list(_cells(sheet)),
            "remarks": [[cell.row, cell.column, cell.text] for cell in sheet.remarks],
        }
        for sheet in sheets
        if sheet.rows or sheet.remarks
    ]


def goes_by_heading(column: ColumnReading, table: TableReading) -> bool:
    """Where the heading is enough to name it, a correction follows the column when the sheet is rearranged."""
    return bool(column.heading) and [each.heading for each in table.columns].count(column.heading) == 1


def tables_view(readings: Sequence[TableReading], questions: Sequence[Question]) -> list[dict[str, Any]]:
    doubted = {origin for question in questions for origin in question.origins}
    return [
        {
            "origin": place(table.origin),
            "kind": table.kind,
            "rows": table.rows,
            "columns": [
                {
                    "place": column.place,
                    "heading": column.heading,
                    "cell": column.origin.cell,
                    "meaning": column.meaning,
                    "unit": column.unit,
                    "in_doubt": column.origin in doubted,
                    "by_heading": goes_by_heading(column, table),
                }
                for column in table.columns
            ],
        }
        for table in readings
    ]
