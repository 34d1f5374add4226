"""Columns whose unit is missing or does not suit them. Only units that make sense of the values are offered."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mpe_report.intake.meanings.asking import Asking
from mpe_report.intake.meanings.columns import Column, ask_meaning, with_role
from mpe_report.intake.shapes.layout import Table
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import CONDUCTED, GAINS, heading
from mpe_report.intake.words.names import technologies
from mpe_report.units import decibels, linear

_POWERS = CONDUCTED | {"eirp", "erp"}
_HIGHEST_DBM = 70
_USUAL_DBM = 40
_HIGHEST_DBW = 30
_HIGHEST_DBI = 60
_MOST_WATTS_OF_A_NAMED_RADIO = 4  # Wi-Fi, Bluetooth, a cellular modem
_TUNE_UP_REACH_DB = 5
_CM = {"mm": 0.1, "cm": 1, "m": 100}
_SENSIBLE_CM = (0.1, 1000)
_IN_BRACKETS = re.compile(r"\( ?([\d.,]+) ?\)")


def with_units(table: Table, columns: Sequence[Column], asking: Asking) -> list[Column]:
    return [
        _signed(table, _settled(table, column, columns, asking), asking) if column.filled else column
        for column in columns
    ]


def _settled(table: Table, column: Column, columns: Sequence[Column], asking: Asking) -> Column:
    if column.units:
        return column if column.pinned else _suited(table, column, asking)
    if not column.bare:
        return column
    if column.role in _POWERS:
        return _of_power(table, column, columns, asking)
    if column.role in GAINS:
        return _of_gain(table, column, columns, asking)
    if column.role == "distance":
        return _of_distance(table, column, asking)
    if column.role == "duty" and not column.pinned:
        return _of_duty(table, column, asking)
    return column


def _taken_as(table: Table, column: Column, unit: str, why: str, asking: Asking) -> Column:
    asking.note(f"{column.called} {why}, and was taken as {unit}.", table.sheet.origin(column.field.at))
    return column.meaning(unit=unit)


def _suited(table: Table, column: Column, asking: Asking) -> Column:
    """Where the heading's word and its unit disagree, the word stands."""
    unit, why = column.units[-1], f"cannot be in {column.units[-1].name}"
    if column.role in _POWERS and unit.kind == "gain":
        return _taken_as(table, column, "dBm", why, asking)
    if column.role in GAINS and unit.name == "dBm":
        return _taken_as(table, column, "dBi", why, asking)
    if column.role in ("density", "limit") and unit.kind == "power":
        linear_unit = {"mW": "mW/cm²", "W": "W/m²"}.get(unit.name)  # in dBm it is a spectral density
        return _taken_as(table, column, linear_unit, why, asking) if linear_unit else replace(column, role="ignore")
    if column.role in _POWERS and unit.kind == "level" and column.bare:
        return _of_decibels(table, column, asking)
    if column.role == "duty" and column.bare:
        return _of_duty(table, column, asking)
    return column


def _names_a_radio(table: Table) -> bool:
    texts = (*table.titles, table.sheet.name or "", *(cell.text for each in table.fields for cell in each.filled[:5]))
    return any(map(technologies, texts))


def _ask_unit(
    table: Table, column: Column, units: Sequence[str], assumed: str, subject: str, asking: Asking, code: str = ""
) -> Column:
    if len(units) == 1:
        return _taken_as(table, column, units[0], "has no unit", asking)
    first = f"{column.bare[0]:g}"
    words = {unit: f"{first} is a numeric gain" if unit == "numeric" else f"{first} {unit}" for unit in units}
    readings = {unit.lower(): (words[unit], column.meaning(unit=unit)) for unit in units}
    text = f"In which unit are the figures under {column.called}?"
    policy = {"assumed": assumed.lower(), "subject": subject, "arithmetic": "settle", "code": code}
    return ask_meaning(table, column, asking, "unit", text, readings, **policy)


def _of_power(table: Table, column: Column, columns: Sequence[Column], asking: Asking) -> Column:
    low, high, first = min(column.bare), max(column.bare), column.bare[0]
    beside = [
        mw[0] for each in with_role(columns, *_POWERS) if each.unit and (mw := each.values("power", "mW")) and mw[0] > 0
    ]
    has_tolerance = any(amount.tolerance for amount in parse(column.filled[0].text).amounts)
    if first > 0 and any(abs(decibels(first / mw)) < 0.05 for mw in beside):
        units = ["mW"]
    elif low <= 0 or has_tolerance or any(abs(first - decibels(mw)) <= _TUNE_UP_REACH_DB for mw in beside):
        units = ["dBm"]
    else:
        units = ["dBm"] * (high <= _HIGHEST_DBM) + ["mW"]
        units += ["W"] * (high <= _MOST_WATTS_OF_A_NAMED_RADIO or not _names_a_radio(table))
    assumed = "W" if high < 1 else "dBm" if high <= _USUAL_DBM else "mW"
    return _ask_unit(table, column, units, assumed, "the unit of the transmit power", asking)


def _of_decibels(table: Table, column: Column, asking: Asking) -> Column:
    """A power in plain dB is in dBm, unless it may well be dBW or the table's results say so."""
    high = max(column.bare)
    may_be_watts = high <= _HIGHEST_DBW and not _names_a_radio(table)
    return ask_meaning(
        table,
        column,
        asking,
        "unit",
        f"Are the figures under {column.called} in dBm or in dBW?",
        {unit.lower(): (f"{column.bare[0]:g} {unit}", column.meaning(unit=unit)) for unit in ("dBm", "dBW")},
        assumed="dbm",
        subject="the unit of the transmit power",
        arithmetic="settle" if may_be_watts else "overturn",
        code="reading-assumed",
    )


def _of_gain(table: Table, column: Column, columns: Sequence[Column], asking: Asking) -> Column:
    first, beside = column.bare[0], [each for each in with_role(columns, *GAINS) if each.unit]
    stated = [
        (each.unit.name, amount.number.value)
        for each in beside
        for amount in parse(each.filled[0].text).amounts[:1]
        if each.unit and amount.number
    ]

    def restates(dbi: float, numeric: float) -> bool:
        return abs(dbi) <= _HIGHEST_DBI and abs(linear(dbi) - numeric) <= max(0.05, 0.02 * numeric)

    if any(unit != "numeric" and restates(value, first) for unit, value in stated):
        return column.meaning(unit="numeric")
    if any(unit == "numeric" and restates(first, value) for unit, value in stated):
        return column.meaning(unit="dBi")
    units = ["dBi"] * (max(column.bare) <= _HIGHEST_DBI) + ["numeric"] * (min(column.bare) > 0)
    # In S = PG/4πR², G is numeric.
    assumed, code = ("numeric", "reading-assumed") if column.heading.symbol else ("dBi", "")
    return _ask_unit(table, column, units or ["dBi"], assumed, "the unit of the antenna gain", asking, code)


def _of_distance(table: Table, column: Column, asking: Asking) -> Column:
    low, high = min(column.bare), max(column.bare)
    units = [unit for unit, cm in _CM.items() if _SENSIBLE_CM[0] <= low * cm and high * cm <= _SENSIBLE_CM[1]]
    # The usual separations are 5 to 15 mm, 20 cm and more, or 0.2 m.
    assumed = "m" if high < 0.5 else "mm" if high <= 15 else "cm"
    units = units or ["mm"]
    assumed = assumed if assumed in units else units[0]
    return _ask_unit(table, column, units, assumed, "the unit of the separation distance", asking)


def _of_duty(table: Table, column: Column, asking: Asking) -> Column:
    """A duty cycle lowers the result, so a figure that could mean two things is asked about."""
    unit, low, high, first = column.unit and column.unit.kind, min(column.bare), max(column.bare), column.bare[0]
    if any(re.search(r"[/:a-z]", cell.text, re.IGNORECASE) for cell in column.filled) or high <= 0:
        return column
    percent = f"{first:g} %", column.meaning("duty", "%")
    fraction = f"{first * 100:g} %", replace(column.meaning("duty"), units=())
    included = "the power has it in already", column.meaning("ignore")
    added = f"{first:g} dB is to be added to the power", column.meaning("added_db", "dB")
    policy: dict[str, object] = {"subject": "the duty cycle", "arithmetic": "settle"}
    if unit == "percent" and high <= 1 and not column.has("ratio"):
        readings = {"percent": percent, "fraction": fraction}
        policy |= {"assumed": "percent", "code": "implausible", "origin": table.sheet.origin(column.filled[0])}
    elif unit == "percent" and high <= 1:
        return fraction[1]
    elif unit == "level" and low >= 0 and not _has_average(table):
        lowers = f"it lowers the power by {first:g} dB", column.meaning("duty").rewritten(lambda text: f"-{text}")
        readings = {"included": included, "lowers": lowers, "adds": added}
        policy |= {"assumed": "included", "code": "unread-column"}
    elif not unit and column.has("corrected") and set(column.bare) != {1}:
        readings = {"included": included, "adds": added} | ({"fraction": fraction} if high <= 1 else {})
        policy |= {"assumed": "included"}
    elif not unit and column.has("contribution") and low >= 1 and 1 < high < 100:
        one_in = f"1/{first:g} of the time", column.meaning("duty").rewritten(lambda text: f"1/{text}")
        readings = {"one-in": one_in, "percent": percent}
        policy |= {"assumed": "one-in" if high <= 10 else "percent"}
    else:
        return column
    return ask_meaning(
        table, column, asking, "duty", f"What does {first:g} under {column.called} mean?", readings, **policy
    )


def _has_average(table: Table) -> bool:
    """Then the table's own averaging shows which way the figure works."""
    return any(heading(" ".join(each.parts)).concepts & {"time_averaged", "average"} for each in table.fields)


def _signed(table: Table, column: Column, asking: Asking) -> Column:
    """Excel's accounting format shows -2.5 as (2.50), and authors bracket a figure for other reasons."""
    in_decibels = column.role in _POWERS | GAINS and column.units and not column.units[0].pint
    bracketed = [cell for cell in column.filled if _IN_BRACKETS.fullmatch(cell.text)] if in_decibels else []
    if not bracketed:
        return column
    figure = f"{bracketed[0].text.strip('( )')} {column.units[0].name}"
    negative = column.rewritten(lambda text: f"-{found[1]}" if (found := _IN_BRACKETS.fullmatch(text)) else text)
    return ask_meaning(
        table,
        column,
        asking,
        "brackets",
        f"Do the brackets of {bracketed[0].text} under {column.called} stand for a minus sign?",
        {"positive": (figure, column), "negative": (f"-{figure}", negative)},
        origin=table.sheet.origin(bracketed[0]),
        assumed="positive",
        subject="the sign of a gain" if column.role in GAINS else "the sign of a power",
        arithmetic="settle",
    )
