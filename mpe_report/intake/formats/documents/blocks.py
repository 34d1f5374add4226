"""Paragraphs and tables in reading order, and the sheet that they make."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from mpe_report.intake.formats.draft import Budget, Draft
from mpe_report.intake.formats.rich_text import Run
from mpe_report.intake.grid import Box, Cell, Place, Sheet

# The Symbol and Wingdings fonts keep their signs in Unicode's private area.
_SYMBOLS = dict(zip("\xb1\xa3\xb3\xb4\xb8\xbb\xb0\xd6\xd7\xb7\xe5plmWSDqh-", "±≤≥×÷≈°√·•ΣπλµΩΣΔθη−", strict=True))
_SYMBOLS |= {sign: sign for sign in " !%()*+,./0123456789:;<=>[]|"}
_WINGDINGS = {**dict.fromkeys("\xfe\xfdxRST", "☒"), **dict.fromkeys("\xa8opq\xa3", "☐"), "\xfc": "✓", " ": " "}


def symbol(code: int, font: str) -> str:
    """A sign that is not known stays visible, so that a figure which holds it is refused."""
    if "ding" in font.lower():
        return _WINGDINGS.get(chr(code & 0xFF), "•")
    return _SYMBOLS.get(chr(code & 0xFF), "\ufffd")


@dataclass(frozen=True)
class Piece:
    """The text of one cell. Rows and columns count from 0."""

    runs: Sequence[Run]
    page: int
    box: Box | None = None
    row: int = 0
    column: int = 0
    rows: int = 1
    columns: int = 1


@dataclass(frozen=True)
class Block:
    """A table, a paragraph, or a line with gaps in it."""

    pieces: Sequence[Piece]
    is_table: bool = False
    rank: float = 0  # of a heading, higher for a greater one; 0 for anything else

    @cached_property
    def text(self) -> str:
        return " ".join(" ".join("".join(run.text for run in piece.runs) for piece in self.pieces).split())

    @property
    def page(self) -> int:
        return self.pieces[0].page


@dataclass
class Document:
    blocks: list[Block] = field(default_factory=list)
    remarks: list[Piece] = field(default_factory=list)  # page margins, comments, the labels of drawings
    has_pages: bool = True  # a Word file may not record where its pages break
    note: str = ""
    warning: str = ""


def sheet_of(document: Document, file: str) -> Sheet:
    draft, places, top = Draft(Budget(file)), dict[tuple[int, int], Place](), 1
    counts: dict[tuple[int, bool], int] = {}

    def numbered(page: int, is_table: bool) -> tuple[str, str]:
        """Tables and paragraphs are counted on each page, so that a reader finds them without the rest."""
        key = page * document.has_pages, is_table
        counts[key] = counts.get(key, 0) + 1
        return f"page {page}, " * document.has_pages, f"{'table' if is_table else 'paragraph'} {counts[key]}"

    for number, block in enumerate(document.blocks):
        top += block.is_table and top - 1 in draft.rows
        starts: dict[int, tuple[str, int]] = {}
        for piece in sorted(block.pieces, key=lambda piece: (piece.row, piece.column)):
            if piece.page not in starts:
                starts[piece.page] = "".join(numbered(piece.page, block.is_table)), piece.row
            name, first_row = starts[piece.page]
            row, column = top + piece.row, piece.column + 1
            if block.is_table or len(block.pieces) > 1:
                name += f", cell {Cell(max(piece.row - first_row, 0) + 1, column).address}"
            draft.text(row, column, piece.runs)
            places[row, column] = Place(name, piece.page, number if block.is_table else None, piece.box)
            if piece.rows > 1 or piece.columns > 1:
                draft.merges.append((row, column, row + piece.rows - 1, column + piece.columns - 1))
        top += max(piece.row + piece.rows for piece in block.pieces) + block.is_table
    for row, piece in enumerate(document.remarks, top + 1):
        draft.remark(row, 1, piece.runs)
        places[row, 1] = Place(
            f"page {piece.page}, " * document.has_pages + f"remark {row - top}", piece.page, None, piece.box
        )
    draft.notes += filter(None, [document.note])
    sheet = draft.sheet()
    remarks = tuple({cell.text: cell for cell in reversed(sheet.remarks)}.values())[::-1]
    return replace(sheet, remarks=remarks, is_document=True, places=places, warning=document.warning)


def needed_columns(cells: Iterable[tuple[int, int]]) -> list[int]:
    """The fewest columns that give one to each cell (its first column, its width): borders may not quite line up."""
    columns: list[int] = []
    for start, width in sorted(cells, key=sum):
        if not columns or columns[-1] < start:
            columns.append(start + width - 1)
    return columns


def page_list(pages: Sequence[int]) -> str:
    """Such as "1, 34-36"."""
    marked = "".join(f"{'-' if page - 1 in pages else ', '}{page}" for page in sorted(pages))
    return re.sub(r"(-\d+)+", r"\1", marked)[2:]
