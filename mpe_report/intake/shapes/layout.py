"""A table as found on a sheet, before its headings are given a meaning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.words.amounts import is_blank, is_figure

MOST_TITLES = 12  # of the lines above a table, those that may still speak of it
CONNECTORS = frozenset({"~", "～", "〜", "-", "–", "—", "to", "±", "+/-"})


@dataclass(frozen=True, eq=False)
class Line:
    """A row of the sheet that holds something."""

    number: int
    cells: Mapping[int, Cell]

    @cached_property
    def own(self) -> list[Cell]:
        """Each merged cell once."""
        return list({id(cell): cell for cell in self.cells.values()}.values())

    @cached_property
    def figures(self) -> list[Cell]:
        return [cell for cell in self.own if is_figure(cell)]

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
    scope: str = ""  # the words that say which rows it holds for
    in_prose: bool = False

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.values if not is_blank(cell)]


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


def joined(first: Cell, *others: Cell) -> Cell:
    """One value that is spread over cells: a figure and its unit, "12", "±", "1", or the ends of a range."""
    if fault := next((cell for cell in (first, *others) if cell.fault), None):
        return fault
    if is_blank(first) or is_blank(others[-1]) or (len(others) == 1 and first.text.endswith(others[0].text)):
        return first
    text = " ".join(cell.text for cell in (first, *others) if cell.text)
    return replace(first, text=text, struck=any(cell.struck for cell in (first, *others)))
