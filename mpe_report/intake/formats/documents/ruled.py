"""Tables whose cells are drawn: rules that touch make a grid, and a missing rule makes a merged cell."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeVar

from mpe_report.intake.formats.documents.blocks import needed_columns
from mpe_report.intake.formats.documents.lines import Line, around, is_inside, lines_of, runs_on
from mpe_report.intake.formats.documents.pdf_page import Page, Rule, Word
from mpe_report.intake.grid import Box

_SNAP = 2.6  # rules this near are one, as those of a double border are
_MOST_POSITIONS = 20_000
_USUAL_PADDING = 11.5  # both sides of a cell together, in Word

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Slot:
    """A cell of a table on a page."""

    lines: Sequence[Line]
    page: Page
    box: Box
    row: int
    column: int
    rows: int = 1
    columns: int = 1
    room: float = 0  # for text, where the cell's sides are drawn

    @property
    def text(self) -> str:
        return " ".join(line.text for line in self.lines)


@dataclass(frozen=True)
class Grid:
    slots: Sequence[Slot]
    edges: Sequence[float] = ()  # of the columns, where they are drawn

    @property
    def box(self) -> Box:
        return around(slot.box for slot in self.slots)

    @property
    def page(self) -> Page:
        return self.slots[0].page

    @property
    def height(self) -> int:
        return max(slot.row + slot.rows for slot in self.slots)

    def row(self, number: int) -> list[Slot]:
        return [slot for slot in self.slots if slot.row == number]


def joined_rules(rules: Iterable[Rule]) -> list[Rule]:
    """Each cell's border is often drawn on its own, and a dotted one dot by dot."""
    levels: list[list[Rule]] = []
    for rule in sorted(rules):
        if levels and rule.at - levels[-1][0].at < 1.2:
            levels[-1].append(rule)
        else:
            levels.append([rule])
    joined: list[Rule] = []
    for level in levels:
        first = len(joined)
        for rule in sorted(level, key=lambda rule: rule.start):
            if len(joined) > first and rule.start < joined[-1].end + _SNAP:
                joined[-1] = joined[-1]._replace(end=max(rule.end, joined[-1].end))
            else:
                joined.append(rule)
    return [rule for rule in joined if rule.end - rule.start > 3.5]


def take_grids(page: Page) -> list[Grid]:
    """The ruled tables of a page, whose words it loses. Inner tables come before the frames around them."""
    across, down = page.across, page.down
    levels = [rule.at for rule in across]
    touching = (
        ((True, rule), (False, post))
        for post in down
        for rule in across[bisect_left(levels, post.start - 2 * _SNAP) : bisect_right(levels, post.end + 2 * _SNAP)]
        if rule.start - _SNAP < post.at < rule.end + _SNAP and post.start - _SNAP < rule.at < post.end + _SNAP
    )
    nets = [[[rule for way, rule in net if way == wanted] for wanted in (True, False)] for net in _connected(touching)]
    nets.sort(
        key=lambda net: max(rule.end - rule.start for rule in net[0]) * max(rule.end - rule.start for rule in net[1])
    )
    return [grid for net in nets for grid in _grids(page, *net)]


def _connected(pairs: Iterable[tuple[_Item, _Item]]) -> list[list[_Item]]:
    groups: dict[_Item, list[_Item]] = {}
    for one, other in pairs:
        small, large = sorted((groups.setdefault(one, [one]), groups.setdefault(other, [other])), key=len)
        if small is not large:
            large += small
            groups.update(dict.fromkeys(small, large))
    return list({id(group): group for group in groups.values()}.values())


def _positions(rules: Sequence[Rule], crossing: Sequence[Rule]) -> list[float]:
    """With the open sides of a table that has no outer border."""
    places = sorted(rule.at for rule in rules)
    first, last = min(rule.start for rule in crossing), max(rule.end for rule in crossing)
    places = [*[first] * (first < places[0] - 2 * _SNAP), *places, *[last] * (last > places[-1] + 2 * _SNAP)]
    return [place for before, place in pairwise([-1e9, *places]) if place - before > _SNAP]


def _walls(rules: Sequence[Rule], places: Sequence[float], spans: Sequence[float]) -> set[tuple[int, int]]:
    middles = [(start + end) / 2 for start, end in pairwise(spans)]
    return {
        (bisect_right(places, rule.at) - 1, span)
        for rule in rules
        for span in range(bisect_left(middles, rule.start), bisect_right(middles, rule.end))
    }


def _grids(page: Page, across: Sequence[Rule], down: Sequence[Rule]) -> Iterator[Grid]:
    xs, ys = _positions(down, across), _positions(across, down)
    if len(xs) < 3 or len(ys) < 2 or len(xs) * len(ys) > _MOST_POSITIONS:
        return
    floors, walls = _walls(across, ys, xs), _walls(down, xs, ys)
    spots = [(row, column) for row in range(len(ys) - 1) for column in range(len(xs) - 1)]
    open_to = [(spot, spot) for spot in spots]
    open_to += [((row, column), (row - 1, column)) for row, column in spots if row and (row, column) not in floors]
    open_to += [((row, column), (row, column - 1)) for row, column in spots if column and (column, row) not in walls]
    held: dict[tuple[int, int], list[Word]] = {}
    for word in page.words:
        if is_inside(word, (xs[0], ys[0], xs[-1], ys[-1])):
            x, y = word.middle
            held.setdefault((bisect_right(ys, y) - 1, bisect_right(xs, x) - 1), []).append(word)
    slots = []
    for region in _connected(open_to):
        top, left, bottom, right = (int(side) for side in around((*spot, spot[0] + 1, spot[1] + 1) for spot in region))
        lines = lines_of((word for spot in region for word in held.get(spot, ())), page)
        # A frame around the page's text is no cell.
        is_frame = right - left == len(xs) - 1 and len(lines) > 3
        if len(region) == (bottom - top) * (right - left) and not is_frame:
            slots.append(
                Slot(lines, page, (xs[left], ys[top], xs[right], ys[bottom]), top, left, bottom - top, right - left)
            )
        elif len(lines) <= 3:  # a border is missing; the text stays where it stands
            for row, column in region:
                box = xs[column], ys[row], xs[column + 1], ys[row + 1]
                slots.append(Slot(lines_of(held.get((row, column), ()), page), page, box, row, column))
    levels = [(slot.row, row) for slot in slots for row in range(slot.row, slot.row + slot.rows + 1)]
    for rows in map(set, _connected(levels)):
        part = [slot for slot in slots if slot.row in rows]
        filled = [slot for slot in part if slot.lines]
        if _is_table(filled, len(part)):
            taken = {word for slot in filled for line in slot.lines for word in line.words}
            page.words = [word for word in page.words if word not in taken]
            yield _tidied(part)
        elif len(part) > 8 and len(filled) < len(part) / 4:  # the grid of a chart
            page.drawings.append(around(slot.box for slot in part))


def _is_table(filled: Sequence[Slot], cells: int) -> bool:
    """Not the grid of a chart, nor a table of which only some columns are ruled off."""
    lined_up = sum(
        len(line.phrases) > 1 and all(phrase.is_figure for phrase in line.phrases[1:])
        for slot in filled
        for line in slot.lines
    )
    rows = len({round(line.base) for slot in filled for line in slot.lines})
    is_full = len(filled) > cells / 8 and len({slot.column for slot in filled}) > 1
    return is_full and (lined_up < 2 or lined_up < rows / 2)


def _tidied(slots: list[Slot]) -> Grid:
    """With only the rows and columns in which some text starts."""
    filled = [slot for slot in slots if slot.lines]
    spare = min(slot.box[2] - slot.box[0] - (line.right - line.left) for slot in filled for line in slot.lines)
    padding = min(max(spare, 0), _USUAL_PADDING)
    rows = sorted({slot.row for slot in filled})
    columns = needed_columns((slot.column, slot.columns) for slot in filled)
    kept = []
    for slot in slots:
        top, bottom = bisect_left(rows, slot.row), bisect_left(rows, slot.row + slot.rows)
        left, right = bisect_left(columns, slot.column), bisect_left(columns, slot.column + slot.columns)
        if bottom > top and right > left:
            room = slot.box[2] - slot.box[0] - padding
            kept.append(Slot(slot.lines, slot.page, slot.box, top, left, bottom - top, right - left, room))
    edges = sorted({slot.box[0] for slot in slots} | {max(slot.box[2] for slot in slots)})
    return Grid(_with_unruled_rows(sorted(kept, key=lambda slot: (slot.row, slot.column))), edges)


def _with_unruled_rows(slots: list[Slot]) -> list[Slot]:
    """Where figures stand line by line in most of a row's cells, each line is a row."""
    for row in sorted({slot.row for slot in slots}, reverse=True):
        own = [slot for slot in slots if slot.row == row and slot.rows == 1]
        figures = [slot for slot in own if slot.lines and all(line.is_figure for line in slot.lines)]
        lists = [
            slot
            for slot in figures
            if len(slot.lines) > 1
            and not any(runs_on(last, line, slot.room) or line.text[0] in "(±" for last, line in pairwise(slot.lines))
        ]
        if len(lists) < 2 or len(lists) < len(figures) / 2 or len({len(slot.lines) for slot in lists}) > 1:
            continue
        bases = [line.base for line in lists[0].lines]
        more, split = len(bases) - 1, []
        for slot in slots:
            if slot in own and len(slot.lines) == len(bases):
                split += [
                    replace(
                        slot, lines=[line], row=row + index, box=(slot.box[0], line.box[1], slot.box[2], line.box[3])
                    )
                    for index, line in enumerate(slot.lines)
                ]
            elif slot.row <= row < slot.row + slot.rows:
                split.append(replace(slot, rows=slot.rows + more))
            else:
                split.append(replace(slot, row=slot.row + more) if slot.row > row else slot)
        slots = split
    return slots
