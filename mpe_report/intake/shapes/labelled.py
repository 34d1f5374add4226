"""Lines whose heading stands on the left: what each holds, and how far a run of them goes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

from mpe_report.intake.grid import Cell
from mpe_report.intake.shapes.header import is_heading_line
from mpe_report.intake.shapes.layout import CONNECTORS, Line, joined
from mpe_report.intake.words.amounts import is_blank, is_figure, is_tolerance, unit_in
from mpe_report.intake.words.headings import GAINS, POWERS, QUANTITIES, Heading, heading, is_unit

_LOOK_AHEAD = 15
_AT_DISTANCE = re.compile(r"\(?(at|@) ?\d", re.IGNORECASE)


@dataclass(frozen=True)
class Labelled:
    """One line, split into its heading and its values."""

    line: Line
    labels: tuple[Cell, ...]
    unit: str  # and whatever else after the values belongs to the heading
    values: dict[int, Cell]

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(filter(None, (*(cell.text for cell in self.labels), self.unit)))

    @cached_property
    def heading(self) -> Heading:
        return heading(" ".join(self.parts))

    @cached_property
    def figures(self) -> list[int]:
        return [column for column, cell in self.values.items() if is_figure(cell)]

    @property
    def is_worded(self) -> bool:
        """Whether it surely states a quantity. "g", "11n MIMO" and "High power" could as well be modes."""
        has_unit = self.heading.units or any(map(unit_in, self.values.values()))
        could_be_mode = self.heading.symbol or (
            self.quantity in ("chains", "slots", "tdd") and "count" not in self.heading.concepts
        )
        could_be_mode |= bool(self.heading.variant) and self.quantity in POWERS | GAINS
        return bool(self.quantity and (has_unit or not could_be_mode))

    @property
    def quantity(self) -> str:
        """Its role, if it states a quantity."""
        return self.heading.role if self.labels and self.figures and self.heading.role in QUANTITIES else ""


def labelled(line: Line) -> Labelled:
    own = line.own[1:] if _is_numbered(line) else line.own
    labels = tuple(takewhile(lambda cell: not is_figure(cell), own))
    if len(labels) == len(own):
        labels = labels[:1]
    while len(labels) > 1 and is_blank(labels[-1]):
        labels = labels[:-1]
    after = set(own[len(labels) :])
    cells = {column: cell for column, cell in line.cells.items() if cell in after}
    places = {column: cell.text for column, cell in cells.items() if _AT_DISTANCE.match(cell.text)}
    units = {column: cell for column, cell in cells.items() if not is_figure(cell) and is_unit(cell.text)}
    values = _rejoined({column: cell for column, cell in cells.items() if column not in places and column not in units})
    common = [cell.text for cell in set(units.values())]
    if len(common) > 1:
        values = {column: joined(cell, units.get(column + 1, Cell(0, 0))) for column, cell in values.items()}
        common = []
    return Labelled(line, labels, " ".join([*common, *dict.fromkeys(places.values())]), values)


def _is_numbered(line: Line) -> bool:
    """As in "3, Antenna gain, 2, dBi"."""
    if len(line.own) < 3 or not re.fullmatch(r"\d\d?\.?", line.own[0].text) or is_figure(line.own[1]):
        return False
    named = heading(line.own[1].text)
    return bool(named.concepts) and not named.variant and not named.chain


def _rejoined(values: dict[int, Cell]) -> dict[int, Cell]:
    """With "12", "±", "1" as one value. A dash between two values is a blank, though."""
    result = dict(values)
    for column, cell in values.items():
        left, right = result.get(column - 1), values.get(column + 1)
        if left and right and cell.text in CONNECTORS and not is_blank(cell):
            result[column - 1] = joined(left, result.pop(column), result.pop(column + 1))
        elif left and column in result and is_tolerance(cell) and is_figure(left) and not is_tolerance(left):
            result[column - 1] = joined(left, result.pop(column))
    return result


def continued(entry: Labelled, above: Labelled) -> Labelled:
    """A line that leaves its outer label blank takes the one above: "Gain, Peak" then ", Average"."""
    start = min(entry.line.cells)
    outer = tuple(cell for cell in above.labels if cell.column < start)
    is_below = entry.figures and above.figures and start <= above.figures[-1]
    return replace(entry, labels=(*outer, *entry.labels)) if outer and is_below else entry


def labelled_run(lines: Sequence[Line], start: int, header: Sequence[Line]) -> list[Line]:
    """The lines from `start` on, if they are labelled on the left with at least two different quantities."""
    first = labelled(lines[start])
    if any(map(is_heading_line, header)) and not first.is_worded:
        return []
    ahead = list(takewhile(lambda at: not _ends_run(lines, at), range(start + 1, len(lines))[: _LOOK_AHEAD - 1]))
    named = first.heading
    # Channels or frequencies across the top need no second quantity: the rows below may be modes or antennas.
    across = len(first.figures) > 1 and named.role in ("frequency", "channel") and not (named.chain or named.variant)
    if not (across and ahead) and len({_quantity(lines[at]) for at in (start, *ahead)} - {""}) < 2:
        return []
    end = next((at for at in range(start + 1, len(lines)) if _ends_run(lines, at)), len(lines))
    while end > start + 1 and lines[end - 1].is_title:
        end -= 1
    return list(lines[start:end])


def _quantity(line: Line) -> str:
    # Most rows of a long table fail this cheap test.
    has_words = any(heading(cell.text).concepts or is_unit(cell.text) for cell in line.own if not is_figure(cell))
    return labelled(line).quantity if has_words else ""


def _ends_run(lines: Sequence[Line], index: int) -> bool:
    """At the headings of a table that lies the other way."""
    if lines[index].figures or not is_heading_line(lines[index]):
        return False
    below = next((each for each in lines[index + 1 : index + 5] if each.figures), None)
    return below is not None and not labelled(below).is_worded
