"""Columns that are not known for sure, yet could raise the result. Each is one question."""

from collections.abc import Sequence
from dataclasses import replace

from mpe_report.intake.meanings.asking import Asking
from mpe_report.intake.meanings.columns import Column, ask_meaning, with_role
from mpe_report.intake.shapes.layout import Table
from mpe_report.intake.words.amounts import is_figure, parse
from mpe_report.intake.words.headings import CONDUCTED, GAINS, POWERS
from mpe_report.model.terms import MOBILE_DISTANCE_CM

_TUNE_UP_REACH = 2  # a limit within this factor above the power may be the top of the tune-up range
_USUAL_LIMIT_MW = 1000
_POWER = "the transmit power"


def with_doubts_put(table: Table, columns: Sequence[Column], asking: Asking) -> list[Column]:
    powers = with_role(columns, *POWERS)
    settle = _beside_powers if powers else _without_power
    return [
        settle(table, column, columns, asking) if not column.pinned and any(map(is_figure, column.filled)) else column
        for column in columns
    ]


def _kind(column: Column) -> str:
    return column.unit.kind if column.unit else ""


def _aside(column: Column) -> dict[str, tuple[str, Column]]:
    return {"aside": ("it has no bearing on exposure", column.meaning("ignore"))}


def _as_power(table: Table, column: Column, text: str, asking: Asking) -> Column:
    readings = {
        "conducted": ("it is the highest conducted power", column.meaning("maximum")),
        "eirp": ("it is the EIRP", column.meaning("eirp")),
        **_aside(column),
    }
    return ask_meaning(
        table, column, asking, "meaning", text, readings, assumed="conducted", subject=_POWER, arithmetic="settle"
    )


def _without_power(table: Table, column: Column, columns: Sequence[Column], asking: Asking) -> Column:
    labelled = with_role(columns, "frequency", "mode", "band", "channel", "radio", "gain")
    if column.role or not labelled or column.heading.is_prose or any(each.role in POWERS for each in columns):
        return column
    text = f"No column of this table is known as a power. What is {column.called}?"
    if _kind(column) == "power":
        return _as_power(table, column, text, asking)
    # No antenna table has a use for these.
    of_transmitters = with_role(columns, "mode", "distance", "duty", "tolerance")
    if _kind(column) or len(labelled) < 2 or table.transposed or not of_transmitters or not column.bare:
        return column
    units = ["dBm"] * (max(column.bare) <= 70) + ["mW"] * (min(column.bare) > 0)
    readings = {
        unit.lower(): (f"the highest conducted power, in {unit}", column.meaning("maximum", unit)) for unit in units
    }
    policy = {"assumed": None, "subject": _POWER, "arithmetic": "settle"}
    return ask_meaning(table, column, asking, "meaning", text, readings | _aside(column), **policy)


def _beside_powers(table: Table, column: Column, columns: Sequence[Column], asking: Asking) -> Column:
    powers, kind = with_role(columns, *POWERS), _kind(column)
    if column.role in ("eirp", "erp"):
        return _eirp_or_erp(table, column, columns, asking)
    if _is_limit(column):
        return _limit_or_maximum(table, column, columns, asking)
    is_unknown = not column.role
    is_loss = kind in ("level", "") and (column.role == "cable_loss" or (is_unknown and column.has("offset")))
    if is_loss and all(each.has("reading") and not each.pinned for each in powers):
        text = f"Is {powers[0].called} a meter's reading, to which {column.called} must be added?"
        return _added_or_not(table, column, text, asking, assumed="adds")
    if not is_unknown:
        return column
    if kind == "power" and _exceeds(column, powers):
        return _as_power(table, column, f"What is {column.called}? It is above the power that is known.", asking)
    if column.has("amplifier") and column.has("gain"):
        text = f"Does {column.called} add to the power?"
        return column if _follows(powers, column) else _added_or_not(table, column, text, asking, assumed="adds")
    if kind == "level" and min(column.bare, default=0) >= 0 and with_role(columns, *CONDUCTED):
        text = f"{column.called} is not known. Does it add to the power?"
        return _added_or_not(table, column, text, asking, assumed="aside", code="unread-column")
    return _length(table, column, columns, asking) if kind == "length" else column


def _exceeds(column: Column, powers: Sequence[Column]) -> bool:
    """On some row; where blanks keep the rows from being paired, over the lowest."""
    own, known = column.values("power", "mW"), [values for each in powers if (values := each.values("power", "mW"))]
    if any(len(values) != len(own) for values in known) or not known:
        return max(own, default=0) > 1.05 * min(map(min, known), default=0)
    return any(mine > 1.05 * max(theirs) for mine, *theirs in zip(own, *known, strict=True))


def _follows(powers: Sequence[Column], column: Column) -> bool:
    """Whether the table gives a power after this column, which then includes it."""
    place = column.filled[0].row, column.filled[0].column
    return any((each.filled[0].row, each.filled[0].column) > place for each in powers)


def _added_or_not(table: Table, column: Column, text: str, asking: Asking, assumed: str, code: str = "") -> Column:
    readings = {"adds": ("it adds to the power", column.meaning("added_db", "dB"))}
    readings["aside"] = "the power has it in already, or it has no bearing", column.meaning("ignore")
    policy = {"assumed": assumed, "subject": _POWER, "arithmetic": "settle", "code": code}
    return ask_meaning(table, column, asking, "meaning", text, readings, **policy)


def _length(table: Table, column: Column, columns: Sequence[Column], asking: Asking) -> Column:
    known = [cm for each in with_role(columns, "distance") for cm in each.values("length", "cm")]
    if min(column.values("length", "cm"), default=1e9) >= max(known, default=MOBILE_DISTANCE_CM):
        return column
    readings = {
        "separation": ("it is the separation from people", column.meaning("distance")),
        "result": ("it is only where the limit is met", column.meaning("min_distance")),
        **_aside(column),
    }
    policy = {"assumed": "aside", "subject": "the separation distance", "arithmetic": "settle", "code": "unread-column"}
    return ask_meaning(table, column, asking, "meaning", f"What is the length {column.called}?", readings, **policy)


def _is_limit(column: Column) -> bool:
    is_open = column.role == "ignore" or (column.role == "maximum" and not column.has("tune_up", "tolerance"))
    return is_open and _kind(column) == "power" and column.has("limit", "allowed") and not column.has("harmless")


def _limit_or_maximum(table: Table, column: Column, columns: Sequence[Column], asking: Asking) -> Column:
    """Labs call both a rule's limit and the top of their own tune-up range a limit."""
    others = [each for each in with_role(columns, *POWERS) if each is not column]
    used = max((mw for each in others for mw in each.values("power", "mW")), default=0)
    own = max(column.values("power", "mW"), default=0)
    # A threshold is in watts, an emission limit more often in decibels.
    of_rule = replace(column, role="threshold" if column.unit and column.unit.pint else "ignore")
    if column.role == "maximum" and (
        not others
        or with_role(columns, "target")
        or any(each.has("minimum") for each in columns if _kind(each) == "power")
    ):
        return column
    is_tuned = any(each.role in ("maximum", "tolerance") for each in columns if each is not column)
    is_near = used < own <= used * _TUNE_UP_REACH and round(own) != _USUAL_LIMIT_MW and not is_tuned
    may_be_own = is_near and column.has("power", "maximum") and not column.has("eirp", "erp")
    if not may_be_own and column.role != "maximum":
        return of_rule
    return ask_meaning(
        table,
        column,
        asking,
        "meaning",
        f"Is {column.called} a rule's limit, or the top of the tune-up range?",
        {
            "maximum": ("it is the tune-up maximum", column.meaning("maximum")),
            "limit": ("it is a rule's limit", replace(of_rule, pinned=True)),
        },
        assumed="maximum" if is_near and column.has("maximum") else "limit",
        subject=_POWER,
        arithmetic="settle",
        code="" if column.has("maximum") else "unread-column",
    )


def _eirp_or_erp(table: Table, column: Column, columns: Sequence[Column], asking: Asking) -> Column:
    in_cells = all(parse(cell.text).radiated for cell in column.filled)
    is_result = with_role(columns, *CONDUCTED) and with_role(columns, *GAINS) and column.has("eirp")
    if in_cells or is_result or column.has("gain") or column.has("eirp") != column.has("erp"):
        return column
    return ask_meaning(
        table,
        column,
        asking,
        "meaning",
        f"Is {column.called} the EIRP or the ERP, which is 2.15 dB less for the same radiation?",
        {role: (f"it is the {role.upper()}", column.meaning(role)) for role in ("eirp", "erp")},
        assumed=column.role,
        subject="the radiated power",
        arithmetic="settle",
        code="reading-assumed",
    )
