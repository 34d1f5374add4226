"""Which lines above some figures are their headings, and what each column's heading is."""

from collections.abc import Collection, Sequence
from itertools import pairwise

from mpe_report.intake.amounts import is_figure, parse
from mpe_report.intake.grid import Cell
from mpe_report.intake.headings import GAINS, LABELS, POWERS, QUANTITIES, heading, is_unit
from mpe_report.intake.layout import Line

_LOWEST_BARE_MHZ = 300


def is_heading_line(line: Line, pinned: Collection[str] = ()) -> bool:
    named = [heading(cell.text) for cell in line.own]
    roles = ["power" if each.text.casefold() in pinned else each.role for each in named if not is_unit(each.text)]
    if line.own[0].text.endswith(":") and len(line.own) == 2:
        return False
    return sum(role not in ("", "ignore") for role in roles) > 1 and any(role in QUANTITIES for role in roles)


def header_in(waiting: Sequence[Line], pinned: Collection[str], lenient: bool) -> list[Line]:
    """The heading lines among those waiting. When lenient, headings need not be known ones."""
    known = [index for index, line in enumerate(waiting) if is_heading_line(line, pinned)]
    several = [index for index, line in enumerate(waiting) if len(line.own) > 1]
    if not known and not (lenient and several):
        return []
    first = last = (known or several)[-1]
    while (
        first and waiting[first].number - waiting[first - 1].number == 1 and _heads(waiting[first - 1], waiting[first])
    ):
        first -= 1
    while last + 1 < len(waiting) and _refines(waiting[last + 1], waiting[first]):
        last += 1
    return list(waiting[first : last + 1])


def _heads(upper: Line, lower: Line) -> bool:
    """Whether a line holds group headings for the one below, rather than a title."""
    if upper.is_title and min(upper.cells) <= min(lower.cells):
        return False
    named = [heading(cell.text) for cell in upper.own]
    if upper.own[0].text.endswith(":"):
        return False
    return (
        is_heading_line(upper)
        or any(each.role in QUANTITIES or each.chain for each in named)
        or (min(lower.cells) > min(upper.cells))
    )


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
    is_frequency = first.unit.kind == "frequency" if first.unit else first.number.value >= _LOWEST_BARE_MHZ
    return first.number.value if is_frequency else None


def is_number_header(line: Line, waiting: Sequence[Line], following: Sequence[Line]) -> bool:
    """Whether a line's figures are channels or frequencies that head the columns below."""
    figures = [cell for cell in line.own if is_figure(cell)]
    if len(figures) < 2 or not following:
        return False
    labels = [heading(cell.text) for cell in line.own if not is_figure(cell) and cell.row == line.number]
    frequencies = all(frequency_like(cell) for cell in figures)
    if not frequencies and not (waiting and _are_channel_numbers(figures)):
        return False
    if any(each.unknown_words or each.variant or each.chain or not each.concepts for each in labels):
        return False
    above = next((each for each in reversed(waiting) if figures[0].column in each.cells), None)
    over = {
        id(cell): cell
        for column in range(figures[0].column, figures[-1].column + 1)
        if above and (cell := above.cells.get(column))
    }
    if above and len(over) == 1 and not (above.is_title and min(above.cells) <= min(following[0].cells)):
        roles = {heading(cell.text).role for each in waiting[-3:] if (cell := each.cells.get(figures[0].column))}
        return bool(roles & (POWERS | GAINS | {"channel"}))
    if above and not above.is_title and above.number == line.number - 1:
        return frequencies and all(heading(cell.text).variant for cell in over.values())
    return (
        frequencies
        and not any(each.role in QUANTITIES for each in labels)
        and figures[0].column > min(following[0].cells)
    )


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
        spanning = ""
        for column in columns:
            below = any(column in lower.cells for lower in header[depth + 1 :])
            if column in line.cells:
                spanning = line.cells[column].text
                subdivided = below
            elif not (spanning and subdivided and below) or column in starts:
                spanning = ""
            if spanning and spanning not in parts[column]:
                parts[column].append(spanning)
        starts |= {column for column, cell in line.cells.items() if cell.column == column}
    return {column: _own_parts(texts) for column, texts in parts.items() if texts}


def _own_parts(parts: list[str]) -> tuple[str, ...]:
    """Without a group heading that only spilled over from the left, onto a heading of another kind."""
    if len(parts) > 1 and not is_unit(parts[-1]):
        upper, own = heading(" ".join(parts[:-1])), heading(parts[-1])
        if own.symbol and not upper.concepts:
            return (parts[-1],)
        powers = POWERS | {"tolerance"}
        same_kind = upper.role == own.role or {upper.role, own.role} <= powers or "limit" in (upper.role, own.role)
        if own.role in QUANTITIES and not own.symbol and (own.units or own.role not in powers) and not same_kind:
            return (parts[-1],)
        if (
            own.role in LABELS
            and upper.role in QUANTITIES
            and not (own.chain or own.variant or "channel" in own.concepts)
        ):
            return (parts[-1],)
    return tuple(parts)
