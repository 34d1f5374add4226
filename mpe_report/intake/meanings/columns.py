"""A column with its meaning, and the project's pins, which can set that meaning."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from mpe_report.errors import Origin, quoted, refusal, suggestion
from mpe_report.intake.grid import Cell
from mpe_report.intake.shapes.layout import Field
from mpe_report.intake.words.amounts import parse, unit_in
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
        values = []
        for cell in self.filled:
            for amount in parse(cell.text).amounts[:1]:
                unit = amount.unit or next(iter(self.units), None)
                if not (amount.number and unit and unit.kind == kind):
                    continue
                if unit.pint:
                    values.append(round(amount.number.value * factor(unit.pint, to), 9))
                else:
                    values.append(linear(min(amount.number.value, 300)) * _DECIBEL_BASES_MW[unit.name])
        return values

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
