"""A sheet while it is being read. Every format hands its cells over here, so all are shown by the same rules."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

from mpe_report.errors import Origin, quoted
from mpe_report.intake.formats.number_format import shown
from mpe_report.intake.formats.rich_text import Run, Text, read_text
from mpe_report.intake.grid import (
    MAX_CELL_CHARACTERS,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Area,
    Cell,
    Fault,
    Sheet,
    too_large,
)
from mpe_report.intake.words.amounts import is_figure

# Programs that cannot calculate store 0 as every result, and ask Excel to calculate on opening.
Calculation = Literal["done", "on-opening", "manual"]

_MAX_TEXT = 40_000  # Excel's own limit is 32,767
_MONTH = "(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
_DATE = re.compile(
    rf"\d\d?(?:[- ]|\. ){_MONTH}(?:-\d+)?|{_MONTH}-\d+|20\d\d([-/])\d\d?\1\d\d?|\d\d?([/.])\d\d?\2(?:20)\d\d"
    r"|(?:\d+[年년] ?)?\d+[月월] ?\d+[日일]|\d+[年년] ?\d+[月월]",
    re.I,
)


class Budget:
    """Counts the cells of one file as they are read, to stop early on one that is far beyond any real table."""

    def __init__(self, file: str) -> None:
        self.file, self._left = file, MAX_CELLS

    def spend(self, cells: int) -> None:
        self._left -= cells
        if self._left < 0:
            raise too_large(Origin(self.file), f"{MAX_CELLS:,} cells")


@dataclass
class Draft:
    budget: Budget
    name: str | None = None
    hidden: bool = False
    calculation: Calculation = "done"
    from_1904: bool = False
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    remarks: list[Cell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _left_out: list[str] = field(default_factory=list)

    def put(self, cell: Cell) -> None:
        if cell.text:
            self.budget.spend(1)
            self.rows.setdefault(cell.row, {})[cell.column] = cell
            if len(self.rows) > MAX_ROWS:
                raise too_large(Origin(self.budget.file, self.name), f"{MAX_ROWS:,} rows")
            if cell.column > MAX_COLUMNS:
                raise too_large(Origin(self.budget.file, self.name), f"{MAX_COLUMNS:,} columns")

    def number(self, row: int, column: int, value: float, number_format: str = "", struck: bool = False) -> None:
        text, fault = shown(value, number_format, self.from_1904)
        self.put(Cell(row, column, text, not fault, fault, struck))

    def text(self, row: int, column: int, runs: str | Sequence[Run], exported: bool = False) -> None:
        """In an `exported` table, only its spelling shows that a cell had become a date."""
        read = _read(runs if isinstance(runs, str) else tuple(runs))
        first, *overflow = _pieces(read.text) or [""]
        fault = read.fault or ("date" if exported and _DATE.fullmatch(first) else "")
        cell = Cell(row, column, first, fault=fault, struck=read.struck)
        self.put(cell)
        self.remarks += [Cell(row, column, piece) for piece in overflow]
        if read.left_out:
            self._left_out.append(f"{quoted(read.left_out)} in {cell.address}")

    def fault(self, row: int, column: int, fault: Fault, text: str = "a formula") -> None:
        self.put(Cell(row, column, text, fault=fault))

    def formula(self, row: int, column: int) -> None:
        """Say that a cell which was just read is the stored result of a formula."""
        cell = self.rows.get(row, {}).get(column)
        if self.calculation == "done" or cell is None or cell.fault or not is_figure(cell):
            return
        if self.calculation == "manual":
            self.rows[row][column] = replace(cell, stored=False, fault="stale")
        elif not re.search("[1-9]", cell.text.split()[0]):
            self.rows[row][column] = replace(cell, stored=False, fault="stale-zero")

    def remark(self, row: int, column: int, runs: str | Sequence[Run]) -> None:
        read = _read(runs if isinstance(runs, str) else tuple(runs))
        self.budget.spend(1)
        self.remarks += [Cell(row, column, piece, struck=read.struck) for piece in _pieces(read.text)]

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(max(first, 1), min(last, MAX_COLUMNS) + 1))

    def sheet(self) -> Sheet:
        notes = list(self.notes)
        if self._left_out:
            more = f", and {len(self._left_out) - 5} more" if len(self._left_out) > 5 else ""
            notes.append(f"Struck-through text was left out: {', '.join(self._left_out[:5])}{more}.")
        return Sheet(
            self.budget.file,
            self.name,
            self._merged(),
            self.hidden,
            frozenset(self.hidden_rows & self.rows.keys()),
            frozenset(self.hidden_columns),
            " ".join(notes),
            tuple(dict.fromkeys(self.remarks)),
        )

    def _merged(self) -> dict[int, dict[int, Cell]]:
        """Only a declared merge spreads a value; a blank under a figure stays blank."""
        rows = self.rows
        width = max((max(row) for row in rows.values()), default=0)
        for top, left, bottom, right in self.merges:
            if first := rows.get(top, {}).get(left):
                columns = range(left, min(right, width) + 1)
                self.budget.spend((bottom - top + 1) * len(columns))
                for number in range(top, bottom + 1):
                    # A row that holds nothing else is only part of a tall cell.
                    if number in rows:
                        rows[number].update(dict.fromkeys(columns, first))
        return {number: dict(sorted(row.items())) for number, row in sorted(rows.items())}


@lru_cache(maxsize=8192)
def _read(runs: str | tuple[Run, ...]) -> Text:
    return read_text(
        [run._replace(text=run.text[:_MAX_TEXT]) for run in ([Run(runs)] if isinstance(runs, str) else runs)]
    )


def _pieces(text: str) -> list[str]:
    """A long text is cut between sentences where it can be, so that a figure stays with its words."""
    if len(text) <= MAX_CELL_CHARACTERS:
        return [text] if text else []
    pieces = [""]
    for sentence in re.split(r"(?<=[.;。]) ", text):
        for part in textwrap.wrap(sentence, MAX_CELL_CHARACTERS):
            if len(pieces[-1]) + len(part) >= MAX_CELL_CHARACTERS and pieces[-1]:
                pieces.append("")
            pieces[-1] = f"{pieces[-1]} {part}".lstrip()
    return pieces
