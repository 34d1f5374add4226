"""Finding the table of a host list on a sheet: below titles, under several rows of headings, or lying on its side."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import INPUTS, POWERS, heading, is_unit
from mpe_report.intake.words.mentions import mentions
from mpe_report.intake.words.vocabulary import plain
from mpe_report.pipeline.hosts.columns import (
    FCC_ID,
    HOST,
    IDENTITY,
    IGNORE,
    MODEL,
    NAME,
    PRODUCT,
    REPORT_NUMBER,
    Meaning,
    is_identity,
    meaning_of,
)
from mpe_report.pipeline.hosts.scopes import is_named

Line = Mapping[int, Cell]
_MOST_TITLE_ROWS = 30
_LEAST_MEGAHERTZ = 100  # a bare number above this may head a column; no gain is that high
_NO_PINS: Mapping[str, str] = {}


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    columns: Mapping[int, Meaning]
    headings: Mapping[int, Cell]
    lines: Sequence[Line]
    above: Sequence[Line]  # titles and notes
    pinned: tuple[str, ...] = ()
    is_upright: bool = True

    def has(self, *keys: str) -> bool:
        return any(column.key in keys for column in self.columns.values())

    @property
    def rank(self) -> tuple[bool, bool]:
        return any(column.is_figure for column in self.columns.values()), self.has(*IDENTITY)


def distinct(line: Line) -> list[Cell]:
    """A merged cell once."""
    return list(dict.fromkeys(line.values()))


def tables_in(sheet: Sheet, pins: Mapping[str, str] = _NO_PINS) -> list[Table]:
    """`pins` give some headings, in lower case, another wording."""
    upright = _tables(sheet, list(sheet.rows.values()), pins)
    if upright and all(upright[0].rank):
        return upright
    turned: dict[int, dict[int, Cell]] = {}
    for number, row in sheet.rows.items():
        for column, cell in row.items():
            turned.setdefault(column, {})[number] = cell
    sideways = [replace(each, is_upright=False) for each in _tables(sheet, [turned[at] for at in sorted(turned)], pins)]
    return sideways if sideways and (not upright or sideways[0].rank > upright[0].rank) else upright


def _holds_figures(line: Line) -> bool:
    amounts = (amount for cell in line.values() for amount in parse(cell.text).amounts if amount.number)
    return any(
        amount.unit.kind != "frequency" if amount.unit else amount.number and amount.number.value < _LEAST_MEGAHERTZ
        for amount in amounts
    )


def _tables(sheet: Sheet, lines: Sequence[Line], pins: Mapping[str, str]) -> list[Table]:
    """Those with the best kind of headings, so that a block of labels above the list is not taken for one."""
    found: dict[int, tuple[int, Table]] = {}
    end = 0
    for at, line in enumerate(lines):
        if at < end or len(distinct(line)) < 2 or _holds_figures(line):
            continue
        meanings = [meaning_of(pins.get(cell.text.casefold(), cell.text)) for cell in distinct(line)]
        if any(each.key in IDENTITY for each in meanings) or (not found and any(each.is_figure for each in meanings)):
            first = min(line)
            start = at - (at > end and _is_group_row(lines[at - 1], first))
            end = at + 1
            while end < min(len(lines), at + 3) and _continues(lines[end], line, first):
                end += 1
            table = _headed(sheet, lines[start:end], lines[end : end + 20], lines[:start], pins)
            if table.rank[0] or sum(bool(column.key or column.kind) for column in table.columns.values()) > 1:
                found[start] = end, table
    best = max((table.rank for _, table in found.values()), default=None)
    starts = [start for start, (_, table) in found.items() if table.rank == best]
    return [
        _named(replace(found[start][1], lines=lines[found[start][0] : stop], above=lines[: starts[0]]))
        for start, stop in zip(starts, [*starts[1:], len(lines)], strict=False)
    ]


def _is_group_row(line: Line, first: int) -> bool:
    """Headings over several columns. A title stands alone in the first one, and a label has its value beside it."""
    meanings = [meaning_of(cell.text) for at, cell in line.items() if at > first and cell != line.get(first)]
    return not _holds_figures(line) and any(each.kind or is_named(each.scope) for each in meanings)


def _continues(line: Line, top: Line, first: int) -> bool:
    """More headings, or their units."""
    under_first = line.get(first)
    is_heading = under_first in (None, top[first]) or bool(under_first and meaning_of(under_first.text).key in IDENTITY)
    own = [cell for cell in line.values() if cell not in top.values()]
    telling = (is_unit(cell.text) or is_named((each := meaning_of(cell.text)).scope) or each.kind for cell in own)
    return is_heading and not _holds_figures(line) and (any(telling) or all(parse(cell.text).whole for cell in own))


def _headed(
    sheet: Sheet, block: Sequence[Line], sample: Sequence[Line], above: Sequence[Line], pins: Mapping[str, str]
) -> Table:
    titles = plain(" ".join(cell.text for line in above for cell in distinct(line)))
    columns, headings, pinned = {}, {}, []
    for at, cells in _stacks(block):
        parts = [cell.text for cell in cells]
        pin = next((text for text in map(str.casefold, (" ".join(parts), parts[-1])) if text in pins), "")
        pinned += [pin] if pin else []
        meaning = replace(meaning_of(pins[pin]), text=" ".join(parts)) if pin else _meaning(parts)
        if not (meaning.key or meaning.is_figure) and is_named(meaning.scope):
            meaning = _band_alone(meaning, [line[at] for line in sample if at in line], titles)
        columns[at], headings[at] = meaning, cells[-1]
    if not any(column.key == REPORT_NUMBER for column in columns.values()):  # then a plain "Date" may be of anything
        columns |= {at: replace(column, key=IGNORE) for at, column in columns.items() if plain(column.text) == "date"}
    return Table(sheet, columns, headings, (), (), tuple(pinned))


def _stacks(block: Sequence[Line]) -> Iterator[tuple[int, list[Cell]]]:
    """The headings over each column. A text file has no merged cells, so one stands for the blanks on its right."""
    places = sorted({at for line in block for at in line})
    lasts: dict[int, Cell] = {}
    for at in places:
        cells = []
        for level, line in enumerate(block):
            if at in line:
                lasts = {upper: cell for upper, cell in lasts.items() if upper < level or cell == block[upper].get(at)}
                lasts[level] = line[at]
            if level in lasts and (at in line or any(at in lower for lower in block[level + 1 :])):
                cells.append(lasts[level])
        yield at, list(dict.fromkeys(cells))


def _meaning(parts: Sequence[str]) -> Meaning:
    """A heading that is whole by itself is not bent by the group above it: "Distance" beside "Gain"."""
    worded = [f"{part} MHz" if re.fullmatch(r"\d{3,5}( ?[-–~] ?\d{3,5})?", part) else part for part in parts]
    whole, group = meaning_of(" ".join(worded)), meaning_of(worded[0]).kind
    for start in range(1, len(parts)):
        own = meaning_of(" ".join(worded[start:]))
        is_other_figure = own.is_figure and group not in (None, "antenna", own.kind) and not is_unit(worded[start])
        is_the_antennas = whole.kind == "antenna" or whole.key == "device.antenna_type"
        if is_other_figure or (own.key and not whole.key and not is_the_antennas):
            return own
    return whole


def _band_alone(meaning: Meaning, cells: Sequence[Cell], titles: str) -> Meaning:
    """A heading such as "5 GHz" holds gains if its cells or the titles say so, or if its cells are plain numbers."""
    amounts = [amount for cell in cells for amount in parse(cell.text).amounts]
    has_unit = any(re.search(r"\d ?db[id]", plain(cell.text)) for cell in cells)
    is_bare = bool(amounts) and not any(amount.unit for amount in amounts) and not heading(meaning.text).unknown_words
    is_said = "gain" in titles or "dbi" in titles or not heading(meaning.text).concepts - {"antenna", "band", "chain"}
    return replace(meaning, kind="gain") if has_unit or (is_bare and is_said and not meaning.units) else meaning


def _named(table: Table) -> Table:
    """Where no heading says what names a product, the first column of words does."""
    if table.has(*IDENTITY):
        return table
    for at, column in table.columns.items():
        cells = [line[at] for line in table.lines if at in line]
        if not (column.key or column.kind) and not all(parse(cell.text).whole for cell in cells):
            return replace(table, columns={**table.columns, at: replace(column, key=NAME)})
    return table


def lists_hosts(table: Table) -> bool:
    """Beyond doubt. An antenna maker's table has models and gains too, and a tune-up table may name its product."""
    kinds = {column.kind for column in table.columns.values()}
    has_power = any(heading(column.text).role in POWERS and column.units for column in table.columns.values())
    if has_power or not kinds & {"gain", "distance"}:
        return False
    titles = [table.sheet.file, table.sheet.name or "", *(cell.text for line in table.above for cell in distinct(line))]
    identities = [column.text for column in table.columns.values() if column.key in IDENTITY]
    title, identity = (plain(" ".join(texts)).replace("_", " ") for texts in (titles, identities))
    if not any(meaning_of(text).key for text in identities):
        return False
    if HOST.search(f"{title} {identity}") or table.has(FCC_ID, REPORT_NUMBER) or "distance" in kinds:
        return True
    return bool(PRODUCT.search(f"{title} {identity}")) and not re.search(r"antenn|天线|天線|アンテナ", title)


def is_host_list(sheet: Sheet) -> bool:
    """Whether a sheet that nobody has named as one lists several products."""
    top = [cell for row in islice(sheet.rows.values(), _MOST_TITLE_ROWS) for cell in row.values() if not cell.stored]
    if not any(is_identity(cell.text) for cell in top if not cell.text[-1].isdigit()):
        return False  # most tables end here, unsearched
    return _are_several_products(_with_figures(filter(lists_hosts, tables_in(sheet))))


def _with_figures(tables: Iterable[Table]) -> list[dict[str, str]]:
    """Each line that has a figure: its identity by key, and its figures under the empty key."""
    lines = []
    for table in tables:
        for line in table.lines:
            cells = [(column, line[at].text) for at, column in table.columns.items() if at in line]
            figures = [text for column, text in cells if column.is_figure and _is_a_figure(text)]
            if figures:
                lines.append({**{c.key: text for c, text in cells if c.key in IDENTITY}, "": " ".join(figures)})
    return lines


def _is_a_figure(text: str) -> bool:
    return parse(text).whole or any(each.amount.unit for each in mentions(text))


def _are_several_products(lines: Sequence[Mapping[str, str]]) -> bool:
    """A cover has "Item, Value", a column for each language, or variants that differ in name alone."""

    def count(*keys: str) -> int:
        return len({tuple(line.get(key) for key in keys) for line in lines if any(key in line for key in keys)})

    named = [heading(text) for line in lines for key, text in line.items() if key]
    if any(each.role in INPUTS and not (each.symbol or each.unknown_words) for each in named) or count(*IDENTITY) < 2:
        return False
    if count(FCC_ID) > 1 or count(REPORT_NUMBER) > 1:
        return True
    return count("") > 1 or 1 not in (count(FCC_ID), count(MODEL))
