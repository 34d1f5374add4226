"""A workbook's Device sheet, which holds the settings of exhibit.toml as label and value."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from mpe_report.errors import InputError, Origin, Problem, quoted, suggestion
from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.words.headings import POWERS, heading, is_unit
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.findings import Finding, finding
from mpe_report.project.layers import Layer, check_format
from mpe_report.project.schema import Device, Project, Report

_ONLY_IN_TOML = {
    "tables",
    "device",
    "report",
    "revisions",
    "signatories",
    "antennas",
    "pictures",
    "evaluated",
    "accept",
    "read",
    "columns",
    "answers",
    "hosts",
}
SETTING_KEYS: Mapping[str, str] = {
    **{key: key for key in Project.model_fields if key not in _ONLY_IN_TOML},
    **{name: f"report.{key}" for key in Report.model_fields for name in (f"report_{key}", key)},
    **{name: f"device.{key}" for key in Device.model_fields for name in (f"device_{key}", key)},
    "method": "methods",
    "exposure_class": "exposure",
    "separation": "distance",
    "separation_distance": "distance",
    "duty_cycle": "duty",
    "antenna_gain": "gain",
    "product": "device.name",
    "product_name": "device.name",
    "model_variants": "device.variants",
    "report_no": "report.number",
}
_LISTS = ("methods", "device.variants")


def is_device_sheet(sheet: Sheet) -> bool:
    """By its name, unless it holds powers: then it is a table like any other."""
    named = (sheet.name or "").casefold() in ("device", "settings")
    return named and not any((found := heading(cell.text)).role in POWERS and found.units for cell in sheet.cells())


def setting_cells(sheet: Sheet) -> set[tuple[int, int]]:
    """The positions of the values that are settings."""
    labels = (next(iter(row.values())) for row in sheet.rows.values())
    return {(label.row, label.column + 1) for label in labels if _name(label) in SETTING_KEYS}


def _name(label: Cell) -> str:
    return re.sub(r"\W+", "_", plain(re.sub(r"\(.*\)", "", label.text))).strip("_")


def settings_in(sheet: Sheet) -> tuple[Layer, list[Finding]]:
    values: dict[str, Any] = {}
    cells: dict[str, Origin] = {}
    problems, findings, is_ours = list[Problem](), list[Finding](), False
    for row in sheet.rows.values():
        label = next(iter(row.values()))
        value = row.get(label.column + 1)
        unit = re.search(r"\((.*)\)", label.text)
        name = _name(label)
        is_ours |= name in ("setting", "key")
        if value is None or value is label or name in ("setting", "key", "item"):
            continue
        if name not in SETTING_KEYS:
            message = f"{quoted(label.text)} is not a setting."
            if is_ours or get_close_matches(name, SETTING_KEYS, cutoff=0.85):
                known = (key.replace("_", " ") for key in SETTING_KEYS)
                problems.append(Problem(sheet.origin(label), message, suggestion(label.text, known)))
            else:
                findings.append(finding("unread-rows", f"{message} The line was left aside.", sheet.origin(label)))
            continue
        key, origin = SETTING_KEYS[name], sheet.origin(value)
        if key in cells or (value.fault and not (value.fault == "date" and key.endswith(("date", "received")))):
            why = (
                f"sets what {cells[key].cell} has set already"
                if key in cells
                else "is a date, an error or uncalculated"
            )
            problems.append(Problem(origin, f"{quoted(value.text)} {why}.", "Type the value once, as text."))
        beside = row.get(label.column + 2, Cell(0, 0)).text
        units = [text for text in (unit[1] if unit else "", beside) if is_unit(text) and value.text[-1].isdigit()]
        table, _, inner = key.rpartition(".")
        (values.setdefault(table, {}) if table else values)[inner] = setting_value(
            key, " ".join([value.text, *units[:1]])
        )
        cells[key] = origin
    if problems:
        raise InputError(problems)
    check_format(values.get("format"), cells.get("format", sheet.origin()))
    return Layer(sheet.file, values, cells), findings


def setting_value(key: str, text: str) -> object:
    if key == "format":
        return int(text) if text.isdecimal() else text
    if key in _LISTS:
        return [part.strip() for part in re.split("[,;]", text) if part.strip()]
    if key == "simultaneous" and text.casefold() in ("all", "never", "none"):
        return None if text.casefold() == "all" else []
    if key == "simultaneous":
        return [[name.strip() for name in re.split("[+,]", group)] for group in text.split(";") if group.strip()]
    return text.casefold() if key in ("exposure", "layout", "gain_policy", "mimo") else text
