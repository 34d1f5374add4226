"""Giving each column its meaning, from its heading, its cells, its neighbours and the project's pins."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from mpe_report.errors import Origin, quoted, refusal, suggestion
from mpe_report.intake.amounts import is_blank, is_figure, parse
from mpe_report.intake.grid import Cell
from mpe_report.intake.header import frequency_like
from mpe_report.intake.headings import (
    CONDUCTED,
    GAINS,
    INPUTS,
    LABELS,
    POWERS,
    PRINTED,
    Heading,
    heading,
    is_unit,
    role_of,
)
from mpe_report.intake.layout import Field, Table
from mpe_report.intake.names import technologies
from mpe_report.intake.vocabulary import UNITS, Unit, unit_named
from mpe_report.units import factor

MEANINGS = tuple(sorted((LABELS | INPUTS | PRINTED | {"ignore"}) - {"tune_up"}))
_SAMPLE = 200
_ROUND_LIMITS_MW_CM2 = (0.2, 1.0, 5.0)


@dataclass(frozen=True, eq=False)
class Column:
    field: Field
    heading: Heading
    role: str
    units: tuple[Unit, ...]  # two where a cell holds both, as in "dBm / mW"
    variant: str = ""
    pinned: bool = False

    @property
    def name(self) -> str:
        return " ".join(self.field.parts)

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.field.values if not is_blank(cell)]

    def has(self, *concepts: str) -> bool:
        return not self.heading.concepts.isdisjoint(concepts)


@dataclass(frozen=True)
class Meaning:
    role: str
    unit: Unit | None


def pinned_meanings(pins: Mapping[str, str], origins: Mapping[str, Origin]) -> dict[str, Meaning]:
    """The project's [columns], by heading or place in lower case."""
    meanings = {}
    for key, text in pins.items():
        role, _, spelling = text.strip().partition(" ")
        origin = origins.get(f"columns.{key}")
        if role not in MEANINGS:
            raise refusal(
                origin, f"{quoted(role)} is not a meaning that a column can have.", suggestion(role, MEANINGS)
            )
        if spelling and not unit_named(spelling):
            raise refusal(origin, f"{quoted(spelling)} is not a known unit.", suggestion(spelling, UNITS))
        meanings[" ".join(key.casefold().split())] = Meaning(role, unit_named(spelling))
    return meanings


def pin_lines(column: Column, meaning: str) -> str:
    """What to paste into exhibit.toml to say what a column means."""
    return f'[columns]\n{json.dumps(column.name or column.field.place, ensure_ascii=False)} = "{meaning}"'


def columns_of(table: Table, pins: Mapping[str, Meaning]) -> list[Column]:
    columns = [_pinned(field, table, pins) or _recognised(field) for field in table.fields]
    columns = _under_title(_with_neighbours(columns), table.title)
    settled = [column if column.pinned else replace(column, role=_among(column, columns)) for column in columns]
    return _distances(_limits(settled))


def _pinned(field: Field, table: Table, pins: Mapping[str, Meaning]) -> Column | None:
    name = " ".join(field.parts)
    sheet = table.sheet.name or table.sheet.file
    keys = (f"{sheet}!{field.at.address}", f"{sheet}!{field.place}", field.place, name)
    meaning = next((pins[key.casefold()] for key in keys if key.casefold() in pins), None)
    if meaning is None:
        return None
    named = replace(heading(name), symbol=False)
    return Column(field, named, meaning.role, (meaning.unit,) if meaning.unit else named.units, _variant(field), True)


def _variant(field: Field) -> str:
    """What sets a column apart from its like: a channel, a frequency, a mode."""
    own = [part for part in field.parts if not is_unit(part)]
    if (
        len(own) > 1
        and not heading(own[-1]).concepts - {"channel", "mode", "band", "slots"}
        and not heading(own[-1]).chain
    ):
        return " ".join(part for part in own[1:] if not heading(part).concepts - {"channel", "mode", "band", "slots"})
    variant = heading(" ".join(field.parts)).variant
    spelt = re.search(re.escape(variant), " ".join(field.parts), re.IGNORECASE)
    return spelt[0] if spelt else variant


def _kind_in_cells(cells: Sequence[Cell]) -> str:
    amounts = [parsed.amounts[0] for cell in cells if (parsed := parse(cell.text)).whole]
    kinds = Counter(amount.unit.kind for amount in amounts if amount.unit)
    return kinds.most_common(1)[0][0] if kinds and 2 * kinds.total() > len(cells) else "-"


def _recognised(field: Field) -> Column:
    named = heading(" ".join(field.parts))
    filled = [cell for cell in field.values[:_SAMPLE] if not is_blank(cell)]
    figures = any(map(is_figure, filled))
    # A band or mode may well be "2.4 GHz" or "20 MHz", and stays a label.
    keeps = named.units or named.role in ("band", "mode", "radio", "ignore")
    kind = (
        named.kind
        if keeps and not (named.role == "mode" and _kind_in_cells(filled) == "percent")
        else _kind_in_cells(filled)
    )
    role = role_of(named.concepts, kind)
    if not role and kind == "power" and not named.unknown_words:
        role = "power"
    elif not role and kind == "length" and not named.unknown_words and not named.concepts:
        role, named = "distance", replace(named, symbol=True)
    elif filled and not figures and not any(cell.fault for cell in filled):
        role = _role_of_text(role, named, filled)
    units = tuple(unit for unit in named.units if unit.kind == named.kind)
    return Column(field, named, role, units, _variant(field))


def _role_of_text(role: str, named: Heading, filled: Sequence[Cell]) -> str:
    """Of a column that holds no figure."""
    if role in PRINTED | {"safe_distance"}:
        return "ignore"  # "Result: Pass"
    if role in ("power", "distance") and not named.units and named.unknown_words:
        return "ignore"  # "Power supply: battery"
    if role in ("chains", "slots", "tdd") and not any(re.search(r"\d|siso|fdd", cell.text.lower()) for cell in filled):
        return "mode"
    if not role and not named.units and (not named.text or any(technologies(cell.text) for cell in filled)):
        return "mode"
    return role


def _with_neighbours(columns: Sequence[Column]) -> list[Column]:
    """A column without a heading of its own continues the one on its left: the top of a range, or mW beside dBm."""
    result: list[Column] = []
    for column in columns:
        left = result[-1] if result else None
        bare = not column.pinned and all(map(is_unit, column.field.parts)) and all(map(is_figure, column.filled))
        if left and bare and left.role == "frequency" and not column.name and all(map(frequency_like, column.filled)):
            column = replace(column, role=left.role, units=left.units)
        elif left and bare and column.units and left.units and column.units[0].kind == left.units[0].kind:
            column = replace(column, role=left.role, heading=left.heading, variant=left.variant)
        result.append(column)
    return result


def _under_title(columns: Sequence[Column], title: str) -> list[Column]:
    """Where a title such as "Conducted power (dBm)" is all that says what the figures are."""
    over = heading(title)
    if over.role not in POWERS | GAINS or not over.units:
        return list(columns)
    alone = not any(column.role in POWERS | GAINS and column.units for column in columns)
    result = []
    for column in columns:
        figures = column.filled and all(map(is_figure, column.filled[:_SAMPLE]))
        own = column.heading
        if not column.pinned and not column.units and figures and _kind_in_cells(column.filled[:_SAMPLE]) == "-":
            if column.role in POWERS | GAINS:
                column = replace(column, units=over.units) if (column.role in GAINS) == (over.role in GAINS) else column
            elif own.variant or own.chain or (alone and column.role in ("", "mode", "slots") and column.name):
                named = replace(
                    own, concepts=over.concepts | (own.concepts & {"total", "maximum", "target", "average"})
                )
                variant = "" if own.chain else column.name
                column = Column(column.field, named, role_of(named.concepts, over.kind), over.units, variant)
        result.append(column)
    return result


def _among(column: Column, columns: Sequence[Column]) -> str:
    """The role of a column whose heading means different things in different company."""
    others = [other for other in columns if other is not column and other.filled]
    roles = {other.role for other in others}
    units = column.units or tuple(a.unit for cell in column.filled[:1] for a in parse(cell.text).amounts if a.unit)
    if column.role == "tune_up":
        is_nominal = "tolerance" in roles and "target" not in roles and not column.has("including", "tolerance")
        twin = any(other.role == "tune_up" and other.units and not other.units[0].pint for other in others)
        if twin and units and units[0].pint:
            return "power"  # mW beside "12±1" may be of the target or of the maximum
        return "target" if is_nominal or ("maximum" in roles and "target" not in roles) else "maximum"
    if column.role == "power" and column.has("maximum") and not column.has("power", "peak") and "target" in roles:
        return "maximum"
    if column.role == "field_strength" and units and units[0].name == "V/m" and roles & (CONDUCTED | {"eirp", "erp"}):
        return "electric_field"
    if column.role == "target" and not units and "setting" in column.name.casefold():
        return "ignore"  # "Power setting" without a unit is an index of the driver
    if column.role == "frequency" and len(column.filled) == 1 and len(column.field.values) > 2:
        full = any(other.role == "frequency" and len(other.filled) == len(other.field.values) for other in others)
        return "ignore" if full else column.role  # a data sheet's overall range, above the measured points
    return column.role


def _values(column: Column, to: str) -> list[float]:
    values = []
    for cell in column.filled:
        for amount in parse(cell.text).amounts[:1]:
            unit = amount.unit or next(iter(column.units), None)
            if amount.number and unit and unit.kind == ("length" if to == "cm" else "density"):
                values.append(round(amount.number.value * factor(unit.pint, to), 9))
    return values


def _limits(columns: list[Column]) -> list[Column]:
    """Where S is the limit, the table solves S = PG/4πd² for d, so d is a result."""
    densities = [column for column in columns if column.role == "density"]
    distances = [column for column in columns if column.role == "distance" and column.heading.symbol]
    if len(densities) != 1 or any(column.role == "limit" for column in columns):
        return columns
    values = _values(densities[0], "mW/cm**2")
    pairs = set(zip(values, _values(distances[0], "cm"), strict=False)) if distances else set()
    repeats = densities[0].heading.symbol and len(pairs) > len(set(values))
    measured = densities[0].has("density") and not densities[0].heading.symbol
    if not values or measured or not (repeats or all(value in _ROUND_LIMITS_MW_CM2 for value in values)):
        return columns
    solved = {
        densities[0]: "limit",
        **{column: "min_distance" for column in distances if set(_values(column, "cm")) != {20}},
    }
    return [replace(column, role=solved.get(column, column.role)) for column in columns]


def _distances(columns: list[Column]) -> list[Column]:
    """Tell the declared separation from a calculated one, and from that of a field strength measurement."""
    roles = {column.role for column in columns if column.filled}
    unplaced = any(column.role == "field_strength" and column.heading.at_cm is None for column in columns)

    def is_calculated(column: Column) -> bool:
        return column.role == "safe_distance" or (column.has("minimum") and not column.has("declared_distance"))

    def role(column: Column) -> str:
        if column.pinned or column.role not in ("distance", "safe_distance"):
            return column.role
        cm = _values(column, "cm")
        if "field_strength" in roles and (column.has("measured") or (unplaced and cm and min(cm) >= 100)):
            return "field_distance"
        if not is_calculated(column):
            return "distance"
        stated = any(other.role == "distance" and other.filled and not is_calculated(other) for other in columns)
        if stated or any(other.heading.at_cm for other in columns if other.role == "density"):
            return "min_distance"
        in_mm = any(unit.name == "mm" for unit in column.units) or all(c.text.endswith("mm") for c in column.filled)
        whole = all((value * 2).is_integer() for value in cm)
        if column.role == "distance":
            return "distance" if whole or in_mm else "min_distance"
        return "distance" if whole and roles & {"density", "ratio", "result"} else "min_distance"

    return [replace(column, role=role(column)) for column in columns]
