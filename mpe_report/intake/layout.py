"""A table as found on a sheet, before its headings are given a meaning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from mpe_report.intake.amounts import is_blank
from mpe_report.intake.grid import Cell, Sheet


@dataclass(frozen=True, eq=False)
class Line:
    """A row of the sheet that holds something."""

    number: int
    cells: Mapping[int, Cell]

    @cached_property
    def own(self) -> list[Cell]:
        """Each merged cell once."""
        return list({id(cell): cell for cell in self.cells.values()}.values())

    @property
    def text(self) -> str:
        return " ".join(cell.text for cell in self.own)

    @property
    def is_title(self) -> bool:
        return len(self.own) == 1


@dataclass(frozen=True, eq=False)
class Field:
    """A column, or a row of a transposed table."""

    parts: tuple[str, ...]  # of its heading, outermost first
    at: Cell
    place: str
    values: Sequence[Cell]  # one for each record


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    titles: tuple[str, ...]  # the lines above it, nearest last
    fields: Sequence[Field]
    anchors: Sequence[Cell]  # where each record starts
    sections: Sequence[str]  # for each record, the subtitle over it
    transposed: bool = False

    @property
    def title(self) -> str:
        return self.titles[-1] if self.titles else ""


def with_unit(value: Cell, unit: Cell) -> Cell:
    """A figure joined with the unit in the cell beside it."""
    if is_blank(value) or value.fault or not unit.text or value.text.endswith(unit.text):
        return value
    return replace(value, text=f"{value.text} {unit.text}")
