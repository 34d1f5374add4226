"""Settling the columns whose heading means different things in different company."""

from collections.abc import Sequence
from dataclasses import replace

from mpe_report.intake.meanings.columns import Column
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import CONDUCTED

_ROUND_LIMITS_MW_CM2 = (0.2, 1.0, 5.0)
_TEST_SITES_CM = frozenset({100, 300, 1000, 3000, 30_000})
_RESULTS = frozenset({"density", "ratio", "result"})


def in_company(columns: list[Column]) -> list[Column]:
    for step in (_powers, _frequencies, _results, _solved_for_distance, _distances):
        roles = step([column for column in columns if column.filled])
        columns = [
            replace(column, role=roles[column]) if column in roles and not column.pinned else column
            for column in columns
        ]
    return [replace(column, role="maximum") if column.role == "tune_up" else column for column in columns]


def _of(columns: Sequence[Column], *roles: str) -> list[Column]:
    return [column for column in columns if column.role in roles]


def _powers(columns: Sequence[Column]) -> dict[Column, str]:
    roles = {column.role for column in columns}
    tune_ups = _of(columns, "tune_up")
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
    has_top = bool(roles & {"tolerance", "maximum", "tune_up"}) or any(map(_has_tolerances, _of(columns, "target")))
    for column in _of(columns, "power") if "target" in roles else ():
        if column.has("maximum") and not column.has("peak") and not (has_top and column.has("power")):
            settled[column] = "maximum"
    if roles & CONDUCTED:  # "Power or ERP" repeats the greater of two other columns
        settled |= {column: "ignore" for column in _of(columns, "eirp", "erp") if column.has("either")}
    return settled


def _has_tolerances(column: Column) -> bool:
    return any(amount.tolerance for amount in parse(column.filled[0].text).amounts)


def _frequencies(columns: Sequence[Column]) -> dict[Column, str]:
    frequencies = _of(columns, "frequency")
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
    fields = [column for column in _of(columns, "field_strength") if column.unit and column.unit.name == "V/m"]
    if roles & (CONDUCTED | {"eirp", "erp"}):
        settled = dict.fromkeys(fields, "electric_field")
    else:  # a rule's table of limits
        settled = dict.fromkeys(fields if any(column.has("averaging_time") for column in columns) else (), "ignore")
    if any(column.has("limit") and column.unit and column.unit.kind in ("power", "field") for column in columns):
        settled |= dict.fromkeys(_of(columns, "margin"), "ignore")  # to an emission limit
    return settled


def _solved_for_distance(columns: Sequence[Column]) -> dict[Column, str]:
    """Where S is the limit, the table solves S = PG/4πd² for d, so d is a result."""
    densities = _of(columns, "density")
    if len(densities) != 1 or _of(columns, "limit"):
        return {}
    density, distances = densities[0], [column for column in _of(columns, "distance") if column.heading.symbol]
    values = density.values("density", "mW/cm**2")
    if not values or (density.has("density") and not density.heading.symbol):
        return {}
    # A density that was calculated would not stay the same while the distance changes.
    pairs = set(zip(values, distances[0].values("length", "cm"), strict=False)) if distances else set()
    repeats = density.heading.symbol and len(pairs) > len(set(values))
    if not repeats and not all(value in _ROUND_LIMITS_MW_CM2 for value in values):
        return {}
    solved = [column for column in distances if set(column.values("length", "cm")) != {20}]
    return {density: "limit", **dict.fromkeys(solved, "min_distance")}


def _distances(columns: Sequence[Column]) -> dict[Column, str]:
    """Tell the declared separation from a calculated one, and from that of a radiated measurement."""
    roles = {column.role for column in columns}
    unplaced = any(column.heading.at_cm is None for column in _of(columns, "field_strength"))
    has_worded = any(column.has("distance") for column in _of(columns, "distance"))
    settled, candidates = {}, []
    for column in _of(columns, "distance", "safe_distance"):
        cm = column.values("length", "cm")
        of_test = column.has("measured") or (column.has("test") and not roles & CONDUCTED)
        on_site = bool(cm) and of_test and _TEST_SITES_CM.issuperset(cm)
        of_field = "field_strength" in roles and (column.has("measured") or (unplaced and min(cm, default=0) >= 100))
        if on_site or of_field:
            settled[column] = "field_distance"
        elif has_worded and not column.heading.concepts:  # "Rc (cm)", known by its unit alone
            settled[column] = ""
        else:
            candidates.append(column)
    has_results = bool(roles & _RESULTS)
    # With a limit and nothing else to hold against it, a table can only have solved for the distance.
    solves = "limit" in roles and not has_results and "threshold" not in roles
    doubtful = [column for column in candidates if _may_be_calculated(column, solves)]
    is_stated = len(doubtful) < len(candidates) or any(column.heading.at_cm for column in _of(columns, "density"))
    for column in doubtful:
        if column.role == "distance":
            is_declared = _is_round(column) or _is_in_mm(column)
        else:
            is_declared = _is_round(column) and has_results
        settled[column] = "distance" if is_declared and not is_stated else "min_distance"
    return settled


def _may_be_calculated(column: Column, solves: bool) -> bool:
    if column.role == "safe_distance":
        return True
    if column.pinned or column.has("declared_distance", "test", "tune_up"):
        return False
    return column.has("minimum") or (solves and not _is_round(column))


def _is_round(column: Column) -> bool:
    return all((cm * 2).is_integer() for cm in column.values("length", "cm"))


def _is_in_mm(column: Column) -> bool:
    return column.unit is not None and column.unit.name == "mm"
