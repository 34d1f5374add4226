"""What the lines outside any table state, as in "Antenna gain: 2 dBi" or "Distance (cm), 20"."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from mpe_report.intake.grid import Cell
from mpe_report.intake.shapes.blocks import single_fields
from mpe_report.intake.shapes.labelled import labelled
from mpe_report.intake.shapes.layout import Field, Line
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import INPUTS, heading

_CLAUSE_END = re.compile(r"[;；]|[,.] (?=[A-Za-z])")
_IS = re.compile(r"[:：=]| is ")
# A gain and a tolerance show what they are by their form, wherever in a sentence they stand.
_TELLING = {
    "gain": re.compile(r"(?<![\w.,])[-−+]?\d+(?:[.,]\d+)? ?dB[id]\b", re.IGNORECASE),
    "tolerance": re.compile(r"(?:±|\+/-) ?\d+(?:[.,]\d+)? ?dB\b", re.IGNORECASE),
}
_MOST_WORDS = 7


def statements_in(cell: Cell) -> Iterator[tuple[str, Cell]]:
    """The label and the value of each clause that has both."""
    for clause in _CLAUSE_END.split(cell.text) if re.search(r"\d", cell.text) else ():
        *before, value = (part.strip() for part in _IS.split(clause.removesuffix(".")))
        # In "Gain = G + 10 log(N) = 5 dBi", the label is not the nearest part.
        labels = [label for label in reversed(before) if label and len(label.split()) <= _MOST_WORDS]
        label = next((label for label in labels if heading(label).role and not heading(label).symbol), None)
        if labels and parse(value).whole:
            yield label or labels[0], replace(cell, text=value)
            continue
        concepts = heading(clause).concepts
        for concept, form in _TELLING.items() if not concepts & {"limit", "allowed", "frequency"} else ():
            if concept in concepts:
                yield from ((concept.capitalize(), replace(cell, text=figure)) for figure in form.findall(clause))


def _stated(line: Line) -> list[tuple[Cell, str, Cell]]:
    """In any cell of a line of text, since its commas may have split it."""
    cells = line.own if line.is_title or not line.figures else []
    return [(cell, label, value) for cell in cells for label, value in statements_in(cell)]


def stated_fields(lines: Iterable[Line]) -> Iterator[Field]:
    for line in lines:
        yield from (Field((label,), cell, cell.address, [value]) for cell, label, value in _stated(line))
        if line.figures and len((entry := labelled(line)).figures) == 1 and entry.heading.role in INPUTS:
            yield from single_fields(entry, {})


def as_labelled(lines: Iterable[Line]) -> Iterator[Line]:
    """A calculation written as lines of "P = 12 dBm", with each label in a cell of its own."""
    for line in lines:
        stated = _stated(line)
        for cell, label, value in stated:
            yield Line(line.number, {1: replace(cell, text=label), 2: value})
        if not stated:
            yield line
