"""Settling the columns whose heading means different things in different company."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mpe_report.intake.meanings.columns import Column, with_role
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import CONDUCTED, GAINS, POWERS, PRINTED

_RATED = re.compile(r"input|rating|rated|capacity|容量", re.IGNORECASE)
_OF_AN_ANTENNA = re.compile(r"vswr|impedance|return loss|polari[sz]|阻抗|驻波", re.IGNORECASE)


def in_company(columns: list[Column]) -> list[Column]:
    for step in (_of_antenna_data, _powers, _frequencies, _results):
        roles = step([column for column in columns if column.filled])
        columns = [
            replace(column, role=roles[column]) if column in roles and not column.pinned else column
            for column in columns
        ]
    return [replace(column, role="maximum") if column.role == "tune_up" else column for column in columns]


def _of_antenna_data(columns: Sequence[Column]) -> dict[Column, str]:
    """A chamber's input power and an antenna's power rating are no transmitters."""
    powers, roles = with_role(columns, *POWERS), {column.role for column in columns}
    if not roles & GAINS or roles & (PRINTED | {"target", "duty", "mode"}):
        return {}
    fed = [mw for column in with_role(columns, *CONDUCTED) for mw in column.values("power", "mW")]
    is_chamber = any(column.has("directivity") for column in columns) or set(fed) == {1}
    if is_chamber and {"efficiency", "frequency"} <= roles and len(columns[0].field.values) > 1:
        return {each: "ignore" for each in columns if each.unit and each.unit.kind == "power"}
    is_data_sheet = any(_OF_AN_ANTENNA.search(column.name) for column in columns)
    rated = [each for each in powers if each.unit and each.unit.name == "W" and not each.has("fed", "transmit")]
    return {each: "ignore" for each in rated if is_data_sheet and (_RATED.search(each.name) or each.has("maximum"))}


def _powers(columns: Sequence[Column]) -> dict[Column, str]:
    roles = {column.role for column in columns}
    tune_ups = with_role(columns, "tune_up")
    in_decibels = any(column.units and not column.units[0].pint for column in tune_ups)
    settled = {}
    for column in tune_ups:
        lacks_tolerance = "tolerance" in roles and not column.has("including", "tolerance")
        if in_decibels and column.unit and column.unit.pint:
            settled[column] = "power"  # mW beside "12±1" may be of the target or of the maximum
        elif "target" not in roles and (lacks_tolerance or "maximum" in roles):
            settled[column] = "target"
        else:
            settled[column] = "maximum"
    # Beside a target, "Max" is the top of the tune-up range, unless something else gives that.
    has_top = bool(roles & {"tolerance", "maximum", "tune_up"}) or any(
        map(_has_tolerances, with_role(columns, "target"))
    )
    for column in with_role(columns, "power") if "target" in roles else ():
        if column.has("maximum") and not column.has("peak") and not (has_top and column.has("power")):
            settled[column] = "maximum"
    if roles & CONDUCTED:  # "Power or ERP" repeats the greater of two other columns
        settled |= {column: "ignore" for column in with_role(columns, "eirp", "erp") if column.has("either")}
    return settled


def _has_tolerances(column: Column) -> bool:
    return any(amount.tolerance for amount in parse(column.filled[0].text).amounts)


def _frequencies(columns: Sequence[Column]) -> dict[Column, str]:
    frequencies = with_role(columns, "frequency")
    has_full = any(len(column.filled) == len(column.field.values) for column in frequencies)
    has_worded = any(column.has("frequency") for column in frequencies)
    has_uplink = not all(column.has("downlink") for column in frequencies)

    def is_aside(column: Column) -> bool:
        # A data sheet's overall range, above the measured points
        overall = has_full and len(column.filled) == 1 and len(column.field.values) > 2
        if overall or (has_uplink and column.has("downlink") and not column.has("transmit")):
            return True
        # "SCS (kHz)", known by its unit alone
        return has_worded and column.heading.unknown_words and not column.heading.concepts

    return {column: "ignore" for column in frequencies if is_aside(column)}


def _results(columns: Sequence[Column]) -> dict[Column, str]:
    """Field strengths and margins that are not what their headings suggest."""
    roles = {column.role for column in columns}
    fields = [column for column in with_role(columns, "field_strength") if column.unit and column.unit.name == "V/m"]
    if roles & (CONDUCTED | {"eirp", "erp"}):
        settled = dict.fromkeys(fields, "electric_field")
    else:  # a rule's table of limits
        settled = dict.fromkeys(fields if any(column.has("averaging_time") for column in columns) else (), "ignore")
    if any(column.has("limit") and column.unit and column.unit.kind in ("power", "field") for column in columns):
        settled |= dict.fromkeys(with_role(columns, "margin"), "ignore")  # to an emission limit
    if not roles & {"electric_field", "density", "result", "ratio"} and not fields:
        settled |= dict.fromkeys(with_role(columns, "field_limit") if "field_strength" in roles else (), "ignore")
    return settled
