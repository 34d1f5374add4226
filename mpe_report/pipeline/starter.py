"""The starter project: a formatted workbook, of a fictional device that builds as it is, or of the user's own."""

import io
import re
from collections.abc import Mapping, Sequence
from typing import Any, get_args

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from mpe_report.intake.meanings.device_sheet import SETTING_KEYS
from mpe_report.model.terms import Combining, Exposure, GainPolicy, Method
from mpe_report.project.schema import LAYOUTS

WORKBOOK = "tune-up.xlsx"
PROJECT = f"""\
format = 1
tables = ["{WORKBOOK}"]

# The workbook's Device sheet holds the settings. What is set here overrides it, for example:
# distance = "25 cm"

# The lab's name, logo and signatories go in a lab.toml, here or in a folder above. mpe-report serve can write one.
"""
_FORMATTED_ROWS = 300
_TEXT = "@"

# Setting, value, advice, choices
_DEVICE: Sequence[tuple[str, str, str, Sequence[str]]] = (
    ("Name", "Example gateway", "What the product is", ()),
    ("Model", "EX-100", "", ()),
    ("FCC ID", "2ZZZZ-EX100", "Grantee code, then product code", ()),
    ("Applicant", "Example Devices Inc.", "", ()),
    ("Report number", "RF-0001", "", ()),
    ("Report date", "2026-03-02", "Year-month-day", ()),
    ("Methods", "fcc-mpe", "One, or several with commas between", get_args(Method)),
    ("Exposure", "general", "", get_args(Exposure)),
    ("Distance", "20 cm", "With its unit; for rows that give none", ()),
    ("Simultaneous", "all", "all, never, or groups: Wi-Fi + Bluetooth; LTE + Bluetooth", ("all", "never")),
    ("Gain policy", "band-max", "How a gain is taken from the Antennas sheet", get_args(GainPolicy)),
    ("MIMO", "correlated", "How the antennas of rows with several chains combine", get_args(Combining)),
    ("Layout", "report", "", LAYOUTS),
    ("Paper", "A4", "", ("A4", "Letter")),
)
_FREE = ("Methods", "Simultaneous")  # the list only suggests

# Heading, width, number format. Excel would turn a range such as 1-6 into a date, so those columns are text.
_TUNE_UP_COLUMNS = (
    ("Radio", 14, _TEXT),
    ("Mode", 18, _TEXT),
    ("Frequency (MHz)", 15, _TEXT),
    ("Target power (dBm)", 13, "0.0#"),
    ("Tolerance (dB)", 11, _TEXT),
    ("Max tune-up power (dBm)", 14, "0.0#"),
    ("Measured power (dBm)", 13, "0.0#"),
    ("Antenna", 12, _TEXT),
    ("Antenna gain (dBi)", 13, "0.0#"),
    ("Cable loss (dB)", 11, "0.0#"),
    ("Duty cycle (%)", 11, _TEXT),
    ("Distance (cm)", 11, "General"),
    ("Chains", 9, "General"),
)
_TUNE_UP = (
    ("Wi-Fi", "802.11b", "2412-2462", 17, "±1", 18, 17.4, "Main", None, None, "100"),
    ("Wi-Fi", "802.11g", "2412-2462", 15, "±1", 16, 15.2, "Main", None, None, "100"),
    ("Wi-Fi", "802.11a", "5180-5240", 14, "±1.5", 15.5, 14.6, "Main", None, None, "100"),
    ("Bluetooth", "LE 1M", "2402-2480", 6, "±2", 8, 6.9, "Chip", 1.5, None, "100"),
)
# Columns that only a workbook has whose figures need them
_FURTHER_COLUMNS = {
    "Band": (12, _TEXT),
    "Channel": (10, _TEXT),
    "Market": (11, _TEXT),
    "Radio": (14, _TEXT),
    "Remarks": (70, _TEXT),
}
_ANTENNA_COLUMNS = (("Antenna", 14, _TEXT), ("Frequency (MHz)", 17, _TEXT), ("Peak gain (dBi)", 16, "0.0#"))
_ANTENNAS = tuple(
    ("Main", mhz, dbi) for mhz, dbi in (("2400", 2.1), ("2450", 2.6), ("2500", 2.3), ("5150", 3.4), ("5250", 3.8))
)


def starter_workbook() -> bytes:
    settings = {SETTING_KEYS[_name(name)]: value for name, value, _, _ in _DEVICE}
    rows, points = (
        [dict(zip((heading for heading, _, _ in columns), line, strict=False)) for line in lines]
        for columns, lines in ((_TUNE_UP_COLUMNS, _TUNE_UP), (_ANTENNA_COLUMNS, _ANTENNAS))
    )
    return filled_workbook(settings, rows, points)


def filled_workbook(
    settings: Mapping[str, str], rows: Sequence[Mapping[str, object]], points: Sequence[Mapping[str, object]]
) -> bytes:
    """`settings` by their dotted keys in exhibit.toml, and the others by heading."""
    workbook = _empty()
    usual = {SETTING_KEYS[_name(name)]: (name, advice, choices) for name, _, advice, choices in _DEVICE}
    further = {
        key: (re.sub("[._]", " ", key.removeprefix("device.")).capitalize(), "", ())
        for key in settings
        if key not in usual
    }
    lines = {**usual, **further}
    columns = (("Setting", 18, _TEXT), ("Value", 28, _TEXT), ("Advice", 58, _TEXT))
    device = _sheet(
        workbook, "Device", columns, [(name, settings.get(key), advice) for key, (name, advice, _) in lines.items()]
    )
    for row, (name, _, choices) in enumerate(lines.values(), 2):
        device.cell(row, 1).font, device.cell(row, 3).font = Font(bold=True), Font(color="6B737C")
        if choices:
            _offer(device, f"B{row}", f'"{",".join(choices)}"', strict=name not in _FREE)
    tune_up = _table(workbook, "Tune-up", _TUNE_UP_COLUMNS, rows)
    antenna = next(cell.column_letter for cell in tune_up[1] if cell.value == "Antenna")
    _offer(tune_up, f"A2:A{_FORMATTED_ROWS}", '"Wi-Fi,Bluetooth,Zigbee,Cellular,LoRa"', strict=False)
    _offer(tune_up, f"{antenna}2:{antenna}{_FORMATTED_ROWS}", f"Antennas!$A$2:$A${_FORMATTED_ROWS}", strict=False)
    _table(workbook, "Antennas", _ANTENNA_COLUMNS, points)
    return _saved(workbook)


def copied_workbook(sheets: Sequence[tuple[str, Sequence[Sequence[str]]]]) -> bytes:
    """Text as it stands, a sheet for each name."""
    workbook = _empty()
    for name, rows in sheets:
        sheet = workbook.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", name)[:28])
        _append(sheet, rows)
        for column in sheet.iter_cols():
            sheet.column_dimensions[column[0].column_letter].width = 22
            for cell in column:
                cell.number_format = _TEXT
    return _saved(workbook)


def _name(label: str) -> str:
    return re.sub(r"\W+", "_", label.casefold())


def _empty() -> Workbook:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "mpe-report"
    return workbook


def _saved(workbook: Workbook) -> bytes:
    saved = io.BytesIO()
    workbook.save(saved)
    return saved.getvalue()


def _append(sheet: Any, rows: Sequence[Sequence[object]]) -> None:
    for row in rows:
        sheet.append([None if value == "" else value for value in row])
    for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
        cell.data_type = "s"  # text from a document is never a formula


def _table(
    workbook: Workbook, name: str, usual: Sequence[tuple[str, int, str]], rows: Sequence[Mapping[str, object]]
) -> Any:
    columns = list(usual)
    for row in rows:
        at = 0
        for heading, value in row.items():
            headings = [each for each, _, _ in columns]
            if heading in headings:
                at = headings.index(heading) + 1
            elif value not in (None, ""):
                columns.insert(
                    len(columns) if heading == "Remarks" else at,
                    (heading, *_FURTHER_COLUMNS.get(heading, (13, "0.0#"))),
                )
                at += 1
    return _sheet(workbook, name, columns, [[row.get(heading) for heading, _, _ in columns] for row in rows])


def _sheet(
    workbook: Workbook, name: str, columns: Sequence[tuple[str, int, str]], rows: Sequence[Sequence[object]]
) -> Any:
    sheet = workbook.create_sheet(name)
    _append(sheet, [[heading for heading, _, _ in columns], *rows])
    for cell, (_, width, number_format) in zip(sheet[1], columns, strict=True):
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F3A5F")
        cell.alignment = Alignment(wrap_text=True, vertical="center")
        dimension = sheet.column_dimensions[cell.column_letter]
        dimension.width, dimension.number_format = width, number_format
        for number in range(2, len(rows) + 2):
            sheet.cell(number, cell.column).number_format = number_format
    sheet.row_dimensions[1].height = 32
    sheet.freeze_panes = "A2"
    return sheet


def _offer(sheet: Any, cells: str, choices: str, strict: bool) -> None:
    validation = DataValidation(type="list", formula1=choices, allow_blank=True, showErrorMessage=strict)
    validation.add(cells)
    sheet.add_data_validation(validation)
