"""The pages of a PDF in reading order: paragraphs and whole tables, without running heads, contents or chart labels."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from mpe_report.intake.formats.documents.aligned import tables_among
from mpe_report.intake.formats.documents.blocks import Block, Document, Piece
from mpe_report.intake.formats.documents.lines import (
    BULLET,
    Line,
    around,
    is_inside,
    lines_of,
    runs_of,
    runs_on,
    settle,
)
from mpe_report.intake.formats.documents.pdf_page import Page, Word
from mpe_report.intake.formats.documents.ruled import Grid, Slot, joined_rules, take_grids
from mpe_report.intake.formats.documents.section import CONTENTS
from mpe_report.intake.grid import Box
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import QUANTITIES, heading

_Item = Line | Grid
_MARGIN = 0.14  # of the page's height
_PAGE_NUMBER = re.compile(
    r"(?:page|seite|p\.|第)(?: no\.?| number)? ?[:：]? ?\d+(?: ?(?:of|von|/) ?\d+)?(?: ?[页頁])?(?: ?共 ?\d+ ?[页頁])?"
    r"|\b\d+ of \d+\b|^[-– ]*\d{1,3}(?: ?/ ?\d+)?[-– ]*$",
    re.I,
)
_LEADER = re.compile(r"(?:[.·…_] ?){4,}")


def document_of(pages: Sequence[Page], check_time: Callable[[], None]) -> Document:
    document, items = Document(), dict[Page, list[_Item]]()
    for page in pages:
        check_time()
        items[page] = _items(page)
    for item in _in_margins(items):
        items[item.page].remove(item)
        parts = item.phrases if isinstance(item, Line) else [line for slot in item.slots for line in slot.lines]
        document.remarks += [_piece([part]) for part in parts if not _PAGE_NUMBER.fullmatch(part.text)]
    ordered: list[_Item] = []
    for is_text, group in groupby(
        (i for own in items.values() for i in _without_contents(own)), lambda i: isinstance(i, Line)
    ):
        own = list(group)
        ordered += tables_among([item for item in own if isinstance(item, Line)]) if is_text else own
    sizes = Counter(round(line.size) for line in ordered if isinstance(line, Line) for _ in line.words)
    usual = max(sizes, key=lambda size: sizes[size], default=0)
    for part in _grouped(ordered):
        if isinstance(part, Grid):
            document.blocks.append(_table(part))
        else:
            first = part[0]
            stands_out = all(word.bold for word in first.words) or first.size > 1.12 * usual
            document.blocks.append(Block([_piece(part)], rank=round(first.size) * stands_out))
    document.remarks += [
        _piece([line]) for page in pages for line in lines_of(page.labels, page) for line in line.phrases
    ]
    return document


def _piece(lines: Sequence[Line]) -> Piece:
    page = lines[0].page
    return Piece(runs_of(lines), page.number, page.shown(around(line.box for line in lines if line.page is page)))


def _table(grid: Grid) -> Block:
    pieces = [
        Piece(runs_of(s.lines, s.room), s.page.number, s.page.shown(s.box), s.row, s.column, s.rows, s.columns)
        for s in grid.slots
    ]
    return Block(pieces, is_table=grid.height > 1 or bool(grid.edges))


def _items(page: Page) -> list[_Item]:
    page.across, page.down = joined_rules(page.across), joined_rules(page.down)
    settle(page)
    items: list[_Item] = [*take_grids(page)]
    _take_labels(page)
    for box in _panels(page):
        inside = [word for word in page.words if is_inside(word, box)]
        page.words = [word for word in page.words if not is_inside(word, box)]
        items += tables_among(lines_of(inside, page))
    items += lines_of(page.words, page)
    return sorted(items, key=lambda item: (round(item.box[1] / 3), item.box[0]))


def _panels(page: Page) -> Iterator[Box]:
    """Tables with rules only between their rows that have other text beside them, as on a data sheet."""
    stacks: dict[tuple[int, int], list[float]] = {}
    for rule in page.across:
        if page.width / 6 < rule.end - rule.start < 0.62 * page.width:
            stacks.setdefault((round(rule.start / 4), round(rule.end / 4)), []).append(rule.at)
    for (left, right), levels in stacks.items():
        box = 4.0 * left - 4, levels[0] - min(levels[-1] - levels[0], 18), 4.0 * right + 4, levels[-1]
        level = [word for word in page.words if box[1] < word.middle[1] < box[3]]
        crosses = any(word.left < side < word.right for word in level for side in (box[0], box[2]))
        if len(levels) > 2 and not crosses and not all(is_inside(word, box) for word in level):
            yield box


def _take_labels(page: Page) -> None:
    """The figures along the axes of a chart would otherwise pass for a table."""
    charts = [box for box in page.drawings if min(box[2] - box[0], 3 * (box[3] - box[1])) > 50][:200]
    areas = [(left - 32, top - 8, right + 8, bottom + 18) for left, top, right, bottom in charts]
    for line in lines_of(page.words, page) if areas else ():
        for phrase in line.phrases:
            if len(phrase.words) < 6 and any(all(is_inside(word, area) for word in phrase.words) for area in areas):
                page.labels += phrase.words if any(map(str.isalpha, phrase.text)) else []
                page.words = [word for word in page.words if word not in phrase.words]
    page.labels += [word for word in page.words if word.sideways]
    page.words = [word for word in page.words if not word.sideways]


def _in_margins(items: dict[Page, list[_Item]]) -> list[_Item]:
    """Page numbers, and what most pages repeat at their top or foot."""

    def key(item: _Item) -> tuple[str, bool] | None:
        parts = [each.text for each in (item.phrases if isinstance(item, Line) else item.slots)]
        is_top, is_foot = item.box[3] < _MARGIN * item.page.height, item.box[1] > (1 - _MARGIN) * item.page.height
        if not (is_top or is_foot) or _is_of_a_table(parts):
            return None
        is_outermost = item in (items[item.page][0], items[item.page][-1])
        if len(parts) == 1 and parts[0].isdigit() and not is_outermost:
            return None
        lone = sum(map(str.isdigit, parts)) == 1 and is_outermost and str(item.page.number) in parts
        masked = (
            part if part.isdigit() and len(parts) > 1 and not lone else _PAGE_NUMBER.sub("", part) for part in parts
        )
        return "".join(masked), is_top

    keys = [(item, found) for own in items.values() for item in own if (found := key(item))]
    counts = Counter(found for _, found in {(item.page, found) for item, found in keys})
    return [item for item, found in keys if not found[0] or counts[found] > max(1, len(items) / 2 - 1)]


def _is_of_a_table(parts: Sequence[str]) -> bool:
    """Headings and like rows often stand at the top of several pages too."""
    names = sum(heading(part).role in QUANTITIES or part[:1] == "(" for part in parts)
    figures = sum(parse(part).whole for part in parts)
    return (names > 0 and names + figures > 1) or figures > 2


def _without_contents(items: list[_Item]) -> Iterator[_Item]:
    """Dots lead to a page number in a table of contents, and elsewhere to a value."""
    led = [item for item in items if isinstance(item, Line) and _LEADER.search(item.text)]
    numbered = [line for line in led if re.search(r"[.·…_] ?\d{1,3}$", line.text)]
    titled = next((item for item in items if isinstance(item, Line) and CONTENTS.fullmatch(item.text)), None)
    pages = [int(re.findall(r"\d+", line.text)[-1]) for line in numbered]
    is_contents = titled is not None or (len(pages) > 3 and pages == sorted(pages) and len(numbered) == len(led))
    listing = False
    for item in items:
        if isinstance(item, Line):
            listing = item is titled or (listing and len(item.phrases) > 1 and item.phrases[-1].text.isdigit())
            if listing or (is_contents and item in numbered):
                continue
        yield _without_leader(item) if isinstance(item, Line) and item in led else item


def _without_leader(line: Line) -> Line:
    words: list[Word] = []
    for word in line.words:
        width = (word.right - word.left) / len(word.text)
        for part in re.finditer(r"(?:[^.·…_]|(?<![.·…_])[._](?![.·…_]|$))+", word.text):
            words.append(
                replace(word, text=part[0], left=word.left + part.start() * width, right=word.left + part.end() * width)
            )
    return Line(words, line.page) if words else line


def _grouped(items: Sequence[_Item]) -> list[Grid | list[Line]]:
    groups: list[Grid | list[Line]] = []
    rights: dict[Page, float] = {}
    for page, own in groupby((item for item in items if isinstance(item, Line)), lambda line: line.page):
        left, _, right, _ = around(line.box for line in own)
        rights[page] = max(right, page.width - 1.15 * left)
    for item in items:
        last = groups[-1] if groups else None
        if isinstance(item, Grid):
            joined = _continued(last, item) if isinstance(last, Grid) else None
            groups[len(groups) - bool(joined) :] = [joined or item]
        elif isinstance(last, list) and _wraps(last[-1], item, rights[last[-1].page]):
            last.append(item)
        else:
            groups.append([item])
    return groups


def _wraps(last: Line, line: Line, margin: float) -> bool:
    """Whether a line goes on with the paragraph of the last one."""
    is_near = 0 < line.base - last.base < 2.2 * line.size or line.page.number == last.page.number + 1
    first = line.words[0]
    if not is_near or abs(line.size - last.size) > 0.6 or (BULLET.fullmatch(first.text) and last.text[-1:] in ".:;"):
        return False
    if re.match(r"[^=:]{1,40}[=:] ", line.text) and re.search(r"[=:] ", last.text) and not first.text.islower():
        return False
    is_full = last.left < line.left + 4 * line.size and last.right + first.right - first.left + 1.5 * line.size > margin
    goes_on = (
        len(last.words) > 5 and last.text[-1:].isalpha() and (first.text[0].islower() or last.words[-1].text.islower())
    )
    return (is_full and (line.page is last.page or not last.text.endswith("."))) or goes_on


def _continued(upper: Grid, lower: Grid) -> Grid | None:
    """One table from two that a page break parts, without the repeated headings and with a parted row made whole."""
    shift = lower.edges[0] - upper.edges[0] if upper.edges and lower.edges else None
    if shift is None or lower.page.number != upper.slots[-1].page.number + 1:
        return None
    is_aligned = all(any(abs(edge - shift - other) < 3 for other in upper.edges) for edge in lower.edges)
    widths = {max(slot.column + slot.columns for slot in grid.slots) for grid in (upper, lower)}
    if not is_aligned or abs(lower.edges[-1] - shift - upper.edges[-1]) > 3:
        return None
    skipped = 0
    while skipped < lower.height and [s.text for s in lower.row(skipped)] == [s.text for s in upper.row(skipped)]:
        skipped += 1
    rest = [slot for slot in lower.slots if slot.row >= skipped]
    rest = rest if len(widths) == 1 else [_in_columns_of(upper, slot, shift) for slot in rest]
    above = {slot.column: slot for slot in upper.slots if slot.row + slot.rows == upper.height}
    first = [slot for slot in rest if slot.row == skipped]
    is_parted = _is_parted([(above.get(slot.column), slot) for slot in first if slot.lines], len(above))
    slots = list(upper.slots)
    for slot in first:
        over = above.get(slot.column)
        # A merged cell shows its text on one of the pages only.
        if over and over.columns == slot.columns and (is_parted or (not slot.lines and max(over.rows, slot.rows) > 1)):
            slots[slots.index(over)] = replace(
                over, lines=[*over.lines, *slot.lines], rows=over.rows + slot.rows - is_parted
            )
            rest.remove(slot)
    top = upper.height - skipped - is_parted
    return Grid([*slots, *(replace(slot, row=slot.row + top) for slot in rest)], upper.edges)


def _in_columns_of(grid: Grid, slot: Slot, shift: float) -> Slot:
    """For a part of a table in which some column is empty."""
    left, right = slot.box[0] - shift, slot.box[2] - shift
    under = [each.column for each in grid.slots if each.columns == 1 and left < (each.box[0] + each.box[2]) / 2 < right]
    return replace(slot, column=min(under), columns=max(under) - min(under) + 1) if under else slot


def _is_parted(pairs: Sequence[tuple[Slot | None, Slot]], columns: int) -> bool:
    """Whether the cells at the top of a page hold only the ends of those at the foot of the last."""
    ends = []
    for over, slot in pairs:
        if over is None or not over.lines or over.columns != slot.columns:
            return False
        ends.append(runs_on(over.lines[-1], slot.lines[0], over.room))
        if slot.lines[0].is_figure and over.lines[-1].is_figure and not ends[-1] and slot.text[0] != "(":
            return False
    return bool(pairs) and (any(ends) or len(pairs) <= columns / 2)
