"""A sheet as cells that keep their addresses, whatever file it came from."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal

from mpe_report.errors import InputError, Origin, refusal

MAX_CELLS = 500_000  # that hold something, in one file
MAX_ROWS = 50_000  # that hold something, in one sheet
MAX_COLUMNS = 2_000
MAX_STATEMENTS = 100  # figures in one cell, or for one input of one row; they are compared with each other
MAX_CELL_CHARACTERS = 2_000  # what follows becomes a remark; no figure or label is that long

Fault = Literal["", "error", "date", "no-result", "stale-zero", "stale", "format", "power-of-ten"]
FAULTS: dict[Fault, tuple[str, str]] = {  # what such a cell is, and the fix
    "error": ("is a spreadsheet error or a bare formula, not a figure", "Mend the formula, or type the value."),
    "date": (
        "is a date: Excel turns entries such as 1-6 or 1/4 into dates as they are typed",
        "Format the cell as Text and type the value again.",
    ),
    "no-result": ("has no stored result", "Open the workbook in Excel, let it calculate, and save it."),
    "stale-zero": (
        "is the result of a formula that has not been calculated yet",
        "Open the workbook in Excel, recalculate (Ctrl+Alt+F9) and save it, or type the value.",
    ),
    "stale": (
        "is the result of a formula in a workbook that was saved without calculating, so it may be out of date",
        "In Excel choose Formulas, Calculation Options, Automatic, and save the workbook.",
    ),
    "format": (
        "is what the cell holds, but its number format can show another figure or unit",
        "Give the cell the General format, without conditional formats, and type the figure that is meant.",
    ),
    "power-of-ten": (
        "could be a power of ten, or 10 with a footnote mark",
        "Type the figure in full, and any footnote mark as an asterisk.",
    ),
}
Area = tuple[int, int, int, int]  # top, left, bottom, right; from 1, inclusive
Box = tuple[float, float, float, float]  # left, top, right, bottom

_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Cell:
    """A merged area repeats its first cell, address included, under each of its positions."""

    row: int
    column: int
    text: str = ""
    stored: bool = False  # the file holds a number, so its decimal mark is not in doubt
    fault: Fault = ""
    struck: bool = False

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"


@dataclass(frozen=True, slots=True)
class Place:
    """Where a cell of a document stands."""

    name: str  # "page 3, table 2, cell B4"
    page: int
    table: int | None = None  # the same for all cells of a table, over all its pages
    box: Box | None = None  # in fractions of the page, from its top left; only a PDF has them


@dataclass(frozen=True)
class Sheet:
    file: str
    name: str | None
    rows: dict[int, dict[int, Cell]]  # only what holds something, in order
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    note: str = ""  # what had to be guessed in reading it
    remarks: tuple[Cell, ...] = ()  # text boxes, shapes, comments, page headers and footers, each where it is anchored
    is_document: bool = False  # from Word or PDF, whose prose is full of a rule's own figures
    places: Mapping[tuple[int, int], Place] = field(default_factory=dict)  # of a document, by row and column
    warning: str = ""  # what could not be read

    def origin(self, cell: Cell | None = None) -> Origin:
        return Origin(self.file, self.name, self._name_of(cell) if cell else None)

    def span(self, first: Cell, last: Cell) -> Origin:
        """Of a range; in a document, of the table or paragraph in which it starts."""
        name = self._name_of(first).partition(", cell")[0] if self.places else f"{first.address}:{last.address}"
        return Origin(self.file, self.name, name)

    def place_of(self, origin: Origin) -> Place | None:
        return self.places.get(self.position_of(origin))

    def position_of(self, origin: Origin) -> tuple[int, int]:
        """The row and column of a document's cell, or zeros."""
        return self._positions.get(origin.cell or "", (0, 0)) if origin.file == self.file else (0, 0)

    @cached_property
    def _positions(self) -> dict[str, tuple[int, int]]:
        return {place.name: at for at, place in self.places.items()}

    def _name_of(self, cell: Cell) -> str:
        if not self.places:
            return cell.address
        if place := self.places.get((cell.row, cell.column)):
            return place.name
        # A blank cell is named after another of its row.
        beside = (self.places.get((cell.row, column)) for column in self.rows.get(cell.row, ()))
        name = next((place.name for place in beside if place), cell.address)
        return re.sub(r"(?<=, cell )[A-Z]+", column_letters(cell.column), name)

    def cells(self) -> Iterator[Cell]:
        return (cell for row in self.rows.values() for cell in row.values())


@lru_cache(maxsize=MAX_COLUMNS)
def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, remainder = divmod(column - 1, 26)
        letters = chr(ord("A") + remainder) + letters
    return letters


def position(address: str) -> tuple[int, int]:
    letters = address.rstrip("0123456789")
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(address[len(letters) :]), column


def area(reference: str) -> Area:
    first, _, last = reference.partition(":")
    (top, left), (bottom, right) = position(first), position(last or first)
    return min(top, bottom), min(left, right), max(top, bottom), max(left, right)


def tidy(text: str, limit: int | None = MAX_CELL_CHARACTERS) -> str:
    """One line, single spaces, no control or direction characters."""
    if text.isascii() and text.isprintable():
        return " ".join(text[:limit].split())
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", text[:limit])).split())


def too_large(origin: Origin, what: str) -> InputError:
    return refusal(origin, f"This is over the limit of {what}.", "Copy the tables that are needed into a new file.")


def check_area(sheet: Sheet, positions: int) -> None:
    """A table's blanks cost as much as its figures."""
    if positions > 2 * MAX_CELLS:
        raise too_large(sheet.origin(), f"{2 * MAX_CELLS:,} cells in one table, blank ones included")


def cropped(sheet: Sheet, to: Area) -> Sheet:
    top, left, bottom, right = to
    rows = {
        number: kept
        for number, row in sheet.rows.items()
        if top <= number <= bottom and (kept := {at: cell for at, cell in row.items() if left <= at <= right})
    }
    return replace(sheet, rows=rows)
