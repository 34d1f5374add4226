"""A column with its meaning, and the project's pins, which can set that meaning."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from mpe_report.errors import Origin, quoted, refusal, suggestion
from mpe_report.intake.grid import Cell
from mpe_report.intake.meanings.asking import Asking, question_id
from mpe_report.intake.shapes.layout import Field, Table
from mpe_report.intake.words.amounts import is_blank, parse, unit_in
from mpe_report.intake.words.headings import INPUTS, LABELS, PRINTED, Heading
from mpe_report.intake.words.vocabulary import UNITS, Unit, unit_named
from mpe_report.units import factor, linear

MEANINGS = tuple(sorted((LABELS | INPUTS | PRINTED | {"ignore"}) - {"tune_up"}))
SAMPLE = 200  # cells enough to tell what a column holds
_DECIBEL_BASES_MW = {"dBm": 1.0, "dBW": 1000.0}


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
        return self.field.filled

    @cached_property
    def unit(self) -> Unit | None:
        """That of the heading, or else the first that is typed in a cell."""
        return next(iter(self.units), None) or next(filter(None, map(unit_in, self.filled[:SAMPLE])), None)

    def values(self, kind: str, to: str) -> list[float]:
        """A rough reading of the cells with one kind of unit, good enough to tell what the column is."""
        return [value for cell in self.filled for value in self.values_in(cell, kind, to)]

    def values_in(self, cell: Cell, kind: str, to: str) -> Iterator[float]:
        for amount in parse(cell.text).amounts[:1]:
            unit = amount.unit or next(iter(self.units), None)
            if amount.number and unit and unit.kind == kind:
                if unit.pint:
                    yield round(amount.number.value * factor(unit.pint, to), 9)
                else:
                    yield linear(min(amount.number.value, 300)) * _DECIBEL_BASES_MW[unit.name]

    @property
    def called(self) -> str:
        return quoted(self.name) if self.name else f"the column {self.field.place}, which has no heading"

    @cached_property
    def bare(self) -> list[float]:
        """The figures that carry no unit of their own."""
        amounts = (each for cell in self.filled if not cell.fault for each in parse(cell.text).amounts[:1])
        return [each.number.value for each in amounts if each.number and not each.unit]

    def meaning(self, role: str = "", unit: str = "") -> "Column":
        """With a role or a unit that is settled, as by a pin."""
        units = (UNITS[unit],) if unit else self.units
        return replace(self, role=role or self.role, units=units, pinned=self.pinned or bool(role))

    def rewritten(self, text: Callable[[str], str]) -> "Column":
        """With the cells spelt so that they leave no doubt."""
        cells = [
            cell if is_blank(cell) or cell.fault else replace(cell, text=text(cell.text)) for cell in self.field.values
        ]
        return replace(self, field=replace(self.field, values=cells))

    def has(self, *concepts: str) -> bool:
        return not self.heading.concepts.isdisjoint(concepts)


@dataclass(frozen=True)
class Meaning:
    role: str
    unit: Unit | None
    origin: Origin | None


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
        meanings[" ".join(key.casefold().split())] = Meaning(role, unit_named(spelling), origin)
    return meanings


def pin_lines(column: Column, meaning: str) -> str:
    """What to paste into exhibit.toml to say what a column means."""
    return f'[columns]\n{json.dumps(column.name or column.field.place, ensure_ascii=False)} = "{meaning}"'


@dataclass(frozen=True)
class Guidance:
    """What the project says about reading its tables."""

    pins: Mapping[str, Meaning]
    asking: Asking
    distance_given: bool = False
    frequency_given: bool = False


def with_role(columns: Sequence[Column], *roles: str) -> list[Column]:
    return [column for column in columns if column.role in roles and column.filled]


def ask_meaning(
    table: Table,
    column: Column,
    asking: Asking,
    topic: str,
    text: str,
    readings: Mapping[str, tuple[str, Column]],
    **policy: Any,
) -> Column:
    """The column as the answer reads it. Each reading is the words for an answer, and the column that it makes."""
    answer = asking.ask(
        question_id(topic, column.name or column.field.place),
        text,
        {name: words for name, (words, _) in readings.items()},
        **{"origin": table.sheet.origin(column.field.at), "of_heading": bool(column.name), **policy},
    )
    return readings[answer][1]
