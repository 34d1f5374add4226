"""Which lines above some figures are their headings, and what each column's heading is."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise

from mpe_report.intake.grid import Cell
from mpe_report.intake.shapes.layout import Line
from mpe_report.intake.words.amounts import is_figure, parse, unit_in
from mpe_report.intake.words.headings import GAINS, LABELS, POWERS, QUANTITIES, heading, is_unit

LOWEST_BARE_MHZ = 300  # a smaller figure without a unit could be a channel, kHz or GHz
_DEEPEST_HEADER = 6


def is_heading_line(line: Line, pinned: Collection[str] = ()) -> bool:
    named = [heading(cell.text) for cell in line.own]
    roles = ["power" if each.text.casefold() in pinned else each.role for each in named if not is_unit(each.text)]
    if line.own[0].text.endswith(":") and len(line.own) == 2:
        return False
    if all(re.search(r"[:=] ?[-+]?\d", cell.text) for cell in line.own):  # "P = 12 dBm; G = 2 dBi"
        return False
    kinds = {each.kind for each in named if is_unit(each.text)}
    if "power" in kinds and len(kinds) > 1 and any(role in LABELS for role in roles):  # "Mode, MHz, dBm"
        return True
    return sum(role not in ("", "ignore") for role in roles) > 1 and any(role in QUANTITIES for role in roles)


def header_in(waiting: Sequence[Line], pinned: Collection[str], lenient: bool) -> list[Line]:
    """The heading lines among those waiting. When lenient, headings need not be known ones."""
    known = [index for index, line in enumerate(waiting) if is_heading_line(line, pinned)]
    several = [index for index, line in enumerate(waiting) if len(line.own) > 1]
    if not known and not (lenient and several):
        return []
    first = last = (known or several)[-1]
    while first and last - first < _DEEPEST_HEADER and _heads(waiting[first - 1], waiting[first]):
        first -= 1
    while last + 1 < len(waiting) and last - first < _DEEPEST_HEADER and _refines(waiting[last + 1], waiting[first]):
        last += 1
    return list(waiting[first : last + 1])


def _heads(upper: Line, lower: Line) -> bool:
    """Whether a line holds group headings for the one below, rather than a title."""
    if upper.is_title and min(upper.cells) <= min(lower.cells):
        return False
    if upper.number + 1 < lower.number or upper.own[0].text.endswith(":"):
        return False
    named = [heading(cell.text) for cell in upper.own]
    repeats = len({cell.text for cell in lower.own}) < len(lower.own) and len(named) > 1 and not upper.figures
    groups = sum(bool(each.variant) for each in named) > 1 or (repeats and all(at in lower.cells for at in upper.cells))
    return groups or any(each.role in QUANTITIES or each.chain for each in named) or min(lower.cells) > min(upper.cells)


def _refines(line: Line, top: Line) -> bool:
    """Whether a line under the headings holds units or sub-headings, rather than a subtitle or a row."""
    own = [cell for cell in line.own if cell.row == line.number]
    if not own or any(is_unit(cell.text) for cell in own):
        return True
    first = heading(own[0].text)
    if own[0].column > min(top.cells) and not (len(own) == 1 and first.variant and not first.role):
        return True
    return len(own) > 1 and first.role in LABELS | QUANTITIES and not first.unknown_words and not first.variant


def frequency_like(cell: Cell) -> float | None:
    parsed = parse(cell.text)
    if not parsed.whole or not (first := parsed.amounts[0]).number:
        return None
    is_frequency = first.unit.kind == "frequency" if first.unit else first.number.value >= LOWEST_BARE_MHZ
    return first.number.value if is_frequency else None


def is_number_header(line: Line, waiting: Sequence[Line], following: Sequence[Line]) -> bool:
    """Whether a line's figures are channels or frequencies that head the columns below."""
    figures = line.figures
    if len(figures) < 2 or not following:
        return False
    frequencies = all(frequency_like(cell) for cell in figures)
    if not frequencies and not (waiting and _are_channel_numbers(figures)):
        return False
    labels = [heading(cell.text) for cell in line.own if not is_figure(cell) and cell.row == line.number]
    if any(each.unknown_words or each.variant or each.chain or not each.concepts for each in labels):
        return False
    first, below = figures[0].column, following[0]
    above = next((each for each in reversed(waiting[-_DEEPEST_HEADER:]) if first in each.cells), None)
    over = {cell for at, cell in above.cells.items() if first <= at <= figures[-1].column} if above else set()
    if above and len(over) == 1 and not (above.is_title and min(above.cells) <= min(below.cells)):
        # One heading spans them all: "Power (dBm)" over 2412, 2437 and 2462.
        roles = {heading(each.cells[first].text).role for each in waiting[-3:] if first in each.cells}
        return bool(roles & (POWERS | GAINS | {"channel"}))
    if not frequencies:
        return False
    if above and not above.is_title and above.number == line.number - 1:
        return all(
            (each := heading(cell.text)).variant and not each.units for cell in over
        )  # under "Low", "Mid" and "High"
    heads_groups = all(map(unit_in, figures)) and not below.figures and is_heading_line(below)
    return not any(each.role in QUANTITIES for each in labels) and (heads_groups or first > min(below.cells))


def _are_channel_numbers(figures: Sequence[Cell]) -> bool:
    texts = [cell.text for cell in figures]
    return all(text.isdecimal() and len(text) < 7 for text in texts) and all(
        int(a) < int(b) for a, b in pairwise(texts)
    )


def header_parts(header: Sequence[Line], first_row: Line) -> dict[int, tuple[str, ...]]:
    """Each column's heading, top line first. In text, a merged heading is one followed by blanks."""
    columns = range(min(min(line.cells) for line in header), max(max(line.cells) for line in (*header, first_row)) + 1)
    parts: dict[int, list[str]] = {column: [] for column in columns}
    starts: set[int] = set()  # where a line above begins a new heading
    for depth, line in enumerate(header):
        spanning, has_plus = "", any(cell.text == "+" for cell in line.own)
        for column in columns:
            below = any(column in lower.cells for lower in header[depth + 1 :])
            if column in line.cells:
                spanning = line.cells[column].text
                subdivided = below
            elif not (spanning and subdivided and below) or column in starts:
                spanning = ""
            is_no_unit = spanning in ("-", "–", "—") and not has_plus  # beside a "+", it heads a tolerance
            if spanning and spanning not in parts[column] and not is_no_unit:
                parts[column].append(spanning)
        starts |= {column for column, cell in line.cells.items() if cell.column == column}
    lowest = Counter(_worded(texts)[-1] for texts in parts.values() if texts)
    return {column: _own_parts(texts, lowest[_worded(texts)[-1]] > 1) for column, texts in parts.items() if texts}


def _worded(parts: list[str]) -> list[str]:
    return [part for part in parts if not is_unit(part)] or parts


def _own_parts(parts: list[str], repeats: bool) -> tuple[str, ...]:
    """Without a group heading that only spilled over from the left, onto a heading of another kind."""
    if len(parts) == 1 or is_unit(parts[-1]):
        return tuple(parts)
    upper, own = heading(" ".join(parts[:-1])), heading(parts[-1])
    if repeats and (upper.chain or upper.variant or upper.role not in QUANTITIES):  # under each antenna or band
        spilled = False
    elif upper.role in POWERS | GAINS and not own.units and own.concepts & {"total", "multiple"}:
        spilled = False  # "MIMO" beside "Ant 0" and "Ant 1"
    elif own.symbol:
        spilled = not upper.concepts
    elif own.role == "channel" and upper.role == "frequency" and not own.variant:
        spilled = not upper.units  # "Frequency" over "CH" and "MHz"
    elif own.role in LABELS:
        spilled = upper.role in QUANTITIES and not (own.chain or own.variant or "channel" in own.concepts)
    else:
        roles, powers = {upper.role, own.role}, POWERS | {"tolerance"}
        same_kind = len(roles) == 1 or roles <= powers or "limit" in roles
        spilled = own.role in QUANTITIES and bool(own.units or own.role not in powers) and not same_kind
    return (parts[-1],) if spilled else tuple(parts)
