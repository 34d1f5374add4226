"""Where one label/value block ends and the next begins, when no title or empty row says so."""

from collections.abc import Iterator, Sequence

from mpe_report.errors import quoted
from mpe_report.intake.meanings.columns import Column
from mpe_report.intake.meanings.contents import Contents, Read
from mpe_report.intake.words.headings import GAINS, INPUTS, LABELS, POWERS, RADIATED
from mpe_report.model.findings import Finding, finding


def doubtful_seams(contents: Contents) -> Iterator[Finding]:
    blocks = [read for read in (*contents.tables, *contents.sharing) if read.table.transposed and _lines(read)]
    by_start = {(read.columns[0].field.at.row, read.columns[0].field.at.column): read for read in blocks}
    for read in blocks:
        if read.kind == "tune-up":
            below = read.columns[-1].field.at.row + 1, read.columns[0].field.at.column
            yield from _line_of_either(read, by_start[below]) if below in by_start else ()
            yield from _two_in_one(read)


def _lines(read: Read) -> list[Column]:
    return [column for column in read.columns if column.role not in ("", "ignore") and column.filled]


def _line_of_either(upper: Read, lower: Read) -> Iterator[Finding]:
    """A block runs on until a label comes round again, so it takes whatever the next one opens with."""
    last, following = _lines(upper)[-1], [column.role for column in _lines(lower)]
    if last.role in INPUTS | LABELS and last.role not in following and following[0] not in LABELS:
        message = (
            f"{quoted(last.name)} was read with the block above it, but may belong to the block below. "
            "Put an empty row between the blocks."
        )
        yield finding("reading-assumed", message, upper.table.sheet.origin(last.field.at))


def _two_in_one(read: Read) -> Iterator[Finding]:
    """Two transmitters in different words or units repeat no label, and one would drop out of the sum."""
    lines = _lines(read)
    frequencies = [column for column in lines if column.role == "frequency"]
    if len(frequencies) < 2 or _is_range(frequencies):
        return
    first, second = frequencies[:2]
    # One calculation may well give its frequency and power in two units each; seldom its gain again after both.
    is_repeat = first.values("frequency", "MHz") == second.values("frequency", "MHz")
    needs = [frozenset({"frequency"}), POWERS, *([GAINS | RADIATED] if is_repeat else [])]
    if _lines_needed(lines, needs) + _lines_needed(lines[::-1], needs) <= len(lines):
        message = (
            f"{quoted(second.name)} is a second frequency in a block that was read as one transmitter. "
            "If it holds two, give their frequencies the same unit, and put an empty row between the blocks."
        )
        yield finding("reading-assumed", message, read.table.sheet.origin(second.field.at))


def _is_range(frequencies: Sequence[Column]) -> bool:
    """As with "Lowest frequency" and "Highest frequency", or both on one line."""
    rows = {column.field.at.row for column in frequencies}
    return len(rows) == 1 or all(column.heading.variant or column.has("minimum", "maximum") for column in frequencies)


def _lines_needed(lines: Sequence[Column], needs: Sequence[frozenset[str]]) -> int:
    """How many from the start it takes to state a transmitter; all, if they state none."""
    roles = [column.role for column in lines]
    return max(next((n for n, role in enumerate(roles, 1) if role in need), len(roles)) for need in needs)
