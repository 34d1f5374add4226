"""Which length is the separation, which is a result, and which belongs to the test site."""

from collections.abc import Sequence
from dataclasses import replace

from mpe_report.intake.meanings.asking import question_id
from mpe_report.intake.meanings.columns import Column, Guidance, ask_meaning, with_role
from mpe_report.intake.shapes.layout import Table
from mpe_report.intake.words.headings import CONDUCTED
from mpe_report.model.questions import Arithmetic
from mpe_report.model.terms import MOBILE_DISTANCE_CM

_TEST_SITES_CM = frozenset({100, 300, 1000, 3000, 30_000})
_LOWEST_LIMIT_MW_CM2 = 0.12  # RSS-102, between 48 and 300 MHz
_RESULTS = ("density", "ratio", "result")


def with_separation(table: Table, columns: Sequence[Column], guidance: Guidance) -> list[Column]:
    columns = _among_regions(table, columns, guidance)
    may_be_limit = [each for each in with_role(columns, "density") if _may_be_limit(each, columns)]
    # With a limit and nothing else to hold against it, a table can have solved S = PG/4πd² for d.
    may_solve = bool(may_be_limit) or (bool(with_role(columns, "limit")) and not with_role(columns, *_RESULTS))
    lengths = with_role(columns, "distance", "safe_distance")
    doubtful = [each for each in lengths if _may_be_calculated(each, may_solve)]
    is_stated = len(doubtful) < len(lengths) or any(each.heading.at_cm for each in with_role(columns, *_RESULTS))
    settled = {each: _limit_or_result(table, each, guidance) for each in may_be_limit}
    settled |= {each: _separation_or_result(table, each, columns, is_stated, guidance) for each in doubtful}
    columns = [settled.get(column, column) for column in columns]
    return [replace(each, role="min_distance") if each.role == "safe_distance" else each for each in columns]


def placed(column: Column, columns: Sequence[Column]) -> Column:
    """As a length of the test site, if it is one."""
    if column.role not in ("distance", "safe_distance") or column.pinned or not column.filled:
        return column
    cm, fields = column.values("length", "cm"), with_role(columns, "field_strength")
    of_test = column.has("measured") or (column.has("test") and not with_role(columns, *CONDUCTED))
    on_site = bool(cm) and of_test and _TEST_SITES_CM.issuperset(cm)
    unplaced = any(each.heading.at_cm is None for each in fields)
    if on_site or (fields and (column.has("measured") or (unplaced and min(cm, default=0) >= 100))):
        return replace(column, role="field_distance")
    has_worded = any(each.has("distance") for each in with_role(columns, "distance"))
    return replace(column, role="") if has_worded and not column.heading.concepts else column  # "Rc (cm)"


def _among_regions(table: Table, columns: Sequence[Column], guidance: Guidance) -> list[Column]:
    """In a dish's study, D is the diameter, and each region has a length of its own."""
    regions = [each for each in with_role(columns, "other_result") if each.unit and each.unit.kind == "length"]
    symbols = [each for each in with_role(columns, "distance") if each.heading.symbol and each.name.startswith("D")]
    if not regions or not symbols or symbols[0].pinned:
        return list(columns)
    settled = {symbols[0]: symbols[0].meaning("diameter")}
    if not guidance.distance_given and len(with_role(columns, "distance")) == 1:
        offered = {question_id("at", each.name): each for each in (*reversed(regions), symbols[0])}
        answer = guidance.asking.ask(
            question_id("distance", *(each.name for each in offered.values())),
            "This table has several lengths, and none is called the separation. At which is exposure to be judged?",
            {name: f"at {each.called}" for name, each in offered.items()},
            origin=table.sheet.origin(symbols[0].field.at),
            subject="the separation distance",
            assumed=None,
            of_heading=True,
            arithmetic="settle",
        )
        settled[offered[answer]] = offered[answer].meaning("distance")
    return [settled.get(column, column) for column in columns]


def _may_be_limit(density: Column, columns: Sequence[Column]) -> bool:
    is_worded = density.has("density") and not density.heading.symbol
    values = density.values("density", "mW/cm**2")
    is_open = not (density.pinned or is_worded or with_role(columns, "limit"))
    return is_open and bool(values) and min(values) >= _LOWEST_LIMIT_MW_CM2


def _limit_or_result(table: Table, density: Column, guidance: Guidance) -> Column:
    return ask_meaning(
        table,
        density,
        guidance.asking,
        "meaning",
        f"Is {density.called} a result or the limit?",
        {"result": ("it is a result", density), "limit": ("it is the limit", replace(density, role="limit"))},
        assumed="result",
        subject="a printed power density",
        arithmetic="overturn",
    )


def _may_be_calculated(column: Column, may_solve: bool) -> bool:
    if column.role == "safe_distance":
        return True
    is_declared = column.pinned or column.has("declared_distance", "worn", "test", "tune_up")
    is_usual = set(column.values("length", "cm")) <= {MOBILE_DISTANCE_CM}
    return not is_declared and not is_usual and (column.has("minimum") or may_solve)


def _separation_or_result(
    table: Table, column: Column, columns: Sequence[Column], is_stated: bool, guidance: Guidance
) -> Column:
    cm, has_results = column.values("length", "cm"), bool(with_role(columns, *_RESULTS))
    separation, result = replace(column, role="distance"), replace(column, role="min_distance")
    arithmetic: Arithmetic = "overturn"
    if column.role == "distance":
        assumed = "separation"
        # That it was calculated does not show that the device is used closer, if nothing else gives a distance.
        if not is_stated and not guidance.distance_given and max(cm) > MOBILE_DISTANCE_CM:
            arithmetic = "raise"
    elif is_stated or not cm:
        return result
    elif set(cm) == {MOBILE_DISTANCE_CM}:
        return separation if has_results else result
    else:
        assumed = "result"
        if min(cm) < MOBILE_DISTANCE_CM and not guidance.distance_given:
            arithmetic = "settle"
        elif not has_results:
            return result
    return ask_meaning(
        table,
        column,
        guidance.asking,
        "meaning",
        f"Is {column.called} the separation at which the device is used, or the distance at which it meets the limit?",
        {
            "separation": ("it is the separation from people", separation),
            "result": ("it is only where the limit is met", result),
        },
        assumed=assumed,
        subject="the separation distance",
        arithmetic=arithmetic,
    )
