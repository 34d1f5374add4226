"""How wide a table's columns are in Word, and how far its figures are indented so that their points line up.

Word breaks a figure that outgrows its cell, and it then reads as another. So each must fit even in a wider font.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mpe_report.render.numbers import THIN_SPACE
from mpe_report.render.word.inline import classes
from mpe_report.render.word.paging import em
from mpe_report.render.word.styles import TEXT_WIDTH

MARGIN = 50  # on each side of a cell; lengths are in twentieths of a point
_DIGIT_EM = 0.507  # in Calibri
# In DejaVu Sans and Verdana, the widest fonts likely to take its place
_WIDE_DIGIT_EM, _WIDE_BOLD = 0.64, 1.12
_WIDE_EM = {".": 0.37, THIN_SPACE: 0.2, "−": 0.84, "×": 0.84}
_FIGURE = re.compile(rf"−?\d[\d.{THIN_SPACE}]*(?:×10\S+)?")
_LONGEST_WORD_EM = 8
_YIELDED = 0.3  # the most that a column of words gives up to the figures


@dataclass
class Alignment:
    """What a table's own stylesheet says: its type size, and how far each class of figure is indented, in em."""

    points: float = 0
    leads: dict[str, float] = field(default_factory=dict)


def alignments(css: str) -> dict[str, Alignment]:
    """By the table's id or class."""
    found: dict[str, Alignment] = {}
    for table, points in re.findall(r"[#.]([\w-]+)\{font-size:(\d+\.?\d*)pt", css):
        found.setdefault(table, Alignment()).points = float(points)
    for table, name, digits in re.findall(r"[#.]([\w-]+) \.([\w-]+)\{padding:[^}]* (-?\d+\.?\d*)ch", css):
        found.setdefault(table, Alignment()).leads[name] = float(digits) * _DIGIT_EM
    return found


@dataclass(frozen=True)
class Fit:
    widths: Sequence[int]
    points: float
    indents: Mapping[str, int]  # by class of figure


@dataclass
class _Column:
    """Widths are in em. `reach` is how far each class of figure extends, in Calibri and in a wide font."""

    least: float = 0
    has_figures: bool = False
    reach: dict[str, tuple[float, float]] = field(default_factory=dict)


def stated_widths(table: Any, count: int) -> list[float]:
    stated = [re.search(r"(\d+\.?\d*)%", column.get("style", "")) for column in table.iter("col")]
    shares = [float(share[1]) if share else 0.0 for share in stated[:count]] + [0.0] * (count - len(stated))
    shares = [share or max(100 - sum(shares), 1) / shares.count(0) for share in shares]
    return [TEXT_WIDTH * share / sum(shares) for share in shares]


def _measure(column: _Column, cell: Any, leads: Mapping[str, float]) -> None:
    own, text = classes(cell), " ".join(cell.itertext())
    figures = _FIGURE.findall(text) if {"n", "mid"} & set(own) else []
    wide = max((sum(_WIDE_EM.get(each, _WIDE_DIGIT_EM) for each in figure) for figure in figures), default=0)
    wide *= _WIDE_BOLD if "total" in classes(cell.getparent()) else 1
    column.has_figures |= bool(figures)
    if figures and (name := next((name for name in own if name in leads), "")):
        usual, widest = column.reach.get(name, (0, 0))
        column.reach[name] = max(usual, leads[name] + max(map(em, figures))), max(widest, leads[name] + wide)
    else:
        word = max(map(em, text.split(" "))) * 1.05  # with room for bold
        column.least = max(column.least, wide, min(word, _LONGEST_WORD_EM))


def fitted(cells: Iterable[tuple[int, Any]], stated: Sequence[float], points: float, leads: Mapping[str, float]) -> Fit:
    """`cells` are those of one column each, with its place. Columns give each other room before the type shrinks."""
    columns = [_Column() for _ in stated]
    for at, cell in cells:
        _measure(columns[at], cell, leads)
    starts = [min((leads[name] for name in column.reach), default=0) for column in columns]

    def needed(size: float) -> list[float]:
        return [
            max(
                column.least * size * 20 + 2 * MARGIN,
                max(((wide - start) * size * 20 + MARGIN for _, wide in column.reach.values()), default=0),
                0 if column.has_figures else width * (1 - _YIELDED),
            )
            for column, start, width in zip(columns, starts, stated, strict=True)
        ]

    sizes = [halves / 2 for halves in range(max(round(2 * points), 2), 1, -1)]
    points = next((size for size in sizes if sum(needed(size)) <= TEXT_WIDTH), sizes[-1])
    least = needed(points)
    spare = [max(width - low, 1) for width, low in zip(stated, least, strict=True)]
    share = max(TEXT_WIDTH - sum(least), 0) / sum(spare)
    widths = [round(low + share * more) for low, more in zip(least, spare, strict=True)]
    indents: dict[str, int] = {}
    for column, start, width in zip(columns, starts, widths, strict=True):
        if column.reach:
            usual, wide = ((max(reach) - start) * points * 20 for reach in zip(*column.reach.values(), strict=True))
            left = min((width - usual) / 2, width - MARGIN - wide) - MARGIN
            indents |= {name: int(left + (leads[name] - start) * points * 20) for name in column.reach}
    return Fit(widths, points, indents)
