"""The starter project: a formatted workbook of a fictional device, which builds as it is."""

import io
from collections.abc import Sequence
from typing import Any, get_args

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from mpe_report.model.terms import Combining, Exposure, GainPolicy, Method
from mpe_report.project.schema import LAYOUTS

WORKBOOK = "tune-up.xlsx"
PROJECT = f"""\
format = 1
tables = ["{WORKBOOK}"]

# The workbook's Device sheet holds the settings. What is set here overrides it, for example:
# distance = "25 cm"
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
_ANTENNA_COLUMNS = (("Antenna", 14, _TEXT), ("Frequency (MHz)", 17, _TEXT), ("Peak gain (dBi)", 16, "0.0#"))
_ANTENNAS = tuple(
    ("Main", mhz, dbi) for mhz, dbi in (("2400", 2.1), ("2450", 2.6), ("2500", 2.3), ("5150", 3.4), ("5250", 3.8))
)


def starter_workbook() -> bytes:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "mpe-report"
    columns = (("Setting", 18, _TEXT), ("Value", 28, _TEXT), ("Advice", 58, _TEXT))
    device = _sheet(workbook, "Device", columns, [(name, value, advice or None) for name, value, advice, _ in _DEVICE])
    for row, (name, _, _, choices) in enumerate(_DEVICE, 2):
        device.cell(row, 1).font, device.cell(row, 3).font = Font(bold=True), Font(color="6B737C")
        if choices:
            _offer(device, f"B{row}", f'"{",".join(choices)}"', strict=name not in _FREE)
    tune_up = _sheet(workbook, "Tune-up", _TUNE_UP_COLUMNS, _TUNE_UP)
    _offer(tune_up, f"A2:A{_FORMATTED_ROWS}", '"Wi-Fi,Bluetooth,Zigbee,Cellular,LoRa"', strict=False)
    _offer(tune_up, f"H2:H{_FORMATTED_ROWS}", f"Antennas!$A$2:$A${_FORMATTED_ROWS}", strict=False)
    _sheet(workbook, "Antennas", _ANTENNA_COLUMNS, _ANTENNAS)
    saved = io.BytesIO()
    workbook.save(saved)
    return saved.getvalue()


def _sheet(
    workbook: Workbook, name: str, columns: Sequence[tuple[str, int, str]], rows: Sequence[Sequence[object]]
) -> Any:
    sheet = workbook.create_sheet(name)
    sheet.append([heading for heading, _, _ in columns])
    for row in rows:
        sheet.append(list(row))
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
