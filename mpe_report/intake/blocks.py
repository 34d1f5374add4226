"""Tables whose headings run down the left: transposed tables and label/value/unit blocks."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from mpe_report.intake.amounts import is_blank, is_figure, parse
from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.header import frequency_like, is_heading_line
from mpe_report.intake.headings import GAINS, INPUTS, LABELS, POWERS, QUANTITIES, Heading, heading, is_unit
from mpe_report.intake.layout import Field, Line, Table, with_unit

_LOOK_AHEAD = 15


@dataclass(frozen=True)
class _Entry:
    """One line, split into its heading and its values."""

    line: Line
    labels: tuple[Cell, ...]
    unit: str
    values: dict[int, Cell]

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(filter(None, (*(cell.text for cell in self.labels), self.unit)))

    @property
    def heading(self) -> Heading:
        return heading(" ".join(self.parts))

    @property
    def figures(self) -> list[int]:
        return [column for column, cell in self.values.items() if is_figure(cell)]


def _entry(line: Line) -> _Entry:
    labels = tuple(takewhile(lambda cell: not is_figure(cell), line.own))
    if len(labels) == len(line.own):
        labels = labels[:1]
    while len(labels) > 1 and is_blank(labels[-1]):
        labels = labels[:-1]
    values = {column: cell for column, cell in line.cells.items() if cell not in labels}
    units = {column: cell for column, cell in values.items() if not is_figure(cell) and is_unit(cell.text)}
    values = {column: cell for column, cell in values.items() if column not in units}
    if len({id(cell) for cell in units.values()}) == 1:
        return _Entry(line, labels, next(iter(units.values())).text, values)
    joined = {column: with_unit(cell, units.get(column + 1, Cell(0, 0))) for column, cell in values.items()}
    return _Entry(line, labels, "", joined)


def block_run(lines: Sequence[Line], start: int, header: Sequence[Line]) -> list[Line]:
    """The lines from `start` on, if they are labelled on the left with at least two different quantities."""
    end = start + 1
    roles = {_role(lines[start])} - {""}
    if header and is_heading_line(header[0]) and not roles:
        return []
    while end < len(lines) and not _ends_run(lines, end):
        if end - start < _LOOK_AHEAD:
            roles.add(_role(lines[end]))
        elif len(roles - {""}) < 2:
            break
        end += 1
    first = _entry(lines[start])
    # Channels or frequencies across the top need no second quantity: the rows below may be modes or antennas.
    across = len(first.figures) > 1 and end > start + 1 and first.heading.role in ("frequency", "channel")
    if len(roles - {""}) < 2 and not (across and not first.heading.chain and not first.heading.variant):
        return []
    while lines[end - 1].is_title:
        end -= 1
    return list(lines[start:end])


def _role(line: Line) -> str:
    entry = _entry(line)
    named = entry.heading
    return named.role if entry.labels and entry.figures and named.role in QUANTITIES else ""


def _ends_run(lines: Sequence[Line], index: int) -> bool:
    line = lines[index]
    if any(map(is_figure, line.own)) or not is_heading_line(line):
        return False
    below = next((each for each in lines[index + 1 : index + 5] if any(map(is_figure, each.own))), None)
    return below is not None and not _role(below)


def blocks_of(sheet: Sheet, above: Sequence[Line], run: Sequence[Line]) -> tuple[list[Table], list[Line]]:
    """The tables in a run of labelled lines, and the lines of text around them."""
    # Lines without figures just above the run belong to it: a row of names, or "Mode, 802.11b".
    lead = len(above)
    while lead and not above[lead - 1].is_title and [*above, run[0]][lead].number - above[lead - 1].number <= 2:
        lead -= 1
    notes = [*above[:lead], *(line for line in run if line.is_title)]
    blocks: list[tuple[list[str], list[_Entry]]] = []
    for titles, entries in _segments([*above[lead:], *run], [line.text for line in above[:lead] if line.is_title]):
        # A first part without power holds what all the blocks share, so it stays on its own.
        shared = len(blocks) == 1 and not _has(blocks[0][1], POWERS) and _has(entries, POWERS) and _is_single(entries)
        if blocks and not shared and not _signatures(entries) & _signatures(blocks[-1][1]):
            blocks[-1][1].extend(entries)
        else:
            blocks.append((titles or (blocks[0][0] if shared else []), entries))
    return [table for titles, entries in blocks if (table := _table(sheet, titles, entries))], notes


def _segments(lines: Iterable[Line], titles: list[str]) -> Iterator[tuple[list[str], list[_Entry]]]:
    """Split at each title, gap, or heading that comes round again."""
    entries: list[_Entry] = []
    seen: set[object] = set()
    for line in lines:
        entry = _continued(_entry(line), entries)
        named = entry.heading
        is_title = line.is_title and not (named.role in INPUTS and named.units and not named.variant)
        key = (entry.parts, _kind_of_values(entry))
        again = key in seen and named.role in INPUTS | LABELS
        if entries and (is_title or again or line.number > entries[-1].line.number + 1):
            yield titles, entries
            titles, entries, seen = [], [], set()
        if is_title:
            titles = [*titles, line.text]
        else:
            entries.append(entry)
            seen.add(key)
    if entries:
        yield titles, entries


def _continued(entry: _Entry, entries: Sequence[_Entry]) -> _Entry:
    """A line that leaves its outer label blank takes the one above: "Gain, Peak" then ", Average"."""
    if not entries or not entry.figures or not entries[-1].figures:
        return entry
    start = min(entry.line.cells)
    outer = tuple(cell for cell in entries[-1].labels if cell.column < start)
    return replace(entry, labels=(*outer, *entry.labels))


def _kind_of_values(entry: _Entry) -> object:
    amounts = [amount for column in entry.figures[:1] for amount in parse(entry.values[column].text).amounts]
    return amounts[0].unit if amounts else None


def _signatures(entries: Sequence[_Entry]) -> set[object]:
    return {
        (named.role, named.units, named.chain, _kind_of_values(entry))
        for entry in entries
        if (named := entry.heading).role in POWERS | GAINS | {"frequency"} and entry.figures
    }


def _has(entries: Sequence[_Entry], roles: frozenset[str]) -> bool:
    return any(entry.heading.role in roles and entry.figures for entry in entries)


def _is_single(entries: Sequence[_Entry]) -> bool:
    """Whether a block describes one transmitter. "20, dBm, 100, mW" is still one value."""
    counts = []
    for entry in entries:
        if entry.heading.role in INPUTS and entry.figures:
            cells = {id(entry.values[column]): entry.values[column] for column in entry.figures}.values()
            units = {amounts[0].unit if (amounts := parse(cell.text).amounts) else None for cell in cells}
            counts.append(1 if len(units) == len(cells) else len(cells))
    return not counts or max(counts) == 1


def _table(sheet: Sheet, titles: Sequence[str], entries: Sequence[_Entry]) -> Table | None:
    quantities = [entry for entry in entries if entry.heading.role in QUANTITIES and entry.figures]
    if not any(entry.figures for entry in entries):
        return None
    if _is_single(entries):
        fields = [field for entry in entries for field in _single_fields(entry)]
        first = (quantities or [entry for entry in entries if entry.figures])[0]
        anchors = [first.values[first.figures[0]]]
    else:
        records = sorted({column for entry in quantities for column in entry.figures})
        fields = [_field(entry, records, entry is entries[0]) for entry in entries]
        anchors = [Cell(entries[0].line.number, column) for column in records]
    return Table(sheet, tuple(titles), fields, anchors, [""] * len(anchors), transposed=True)


def _single_fields(entry: _Entry) -> Iterator[Field]:
    at = entry.labels[0] if entry.labels else entry.line.own[0]
    values = [entry.values[column] for column in entry.figures] or list(entry.values.values())[:1]
    if not entry.figures and (entry.heading.role == "" or "item" in entry.heading.concepts) and not entry.unit:
        return  # "Parameter, Value", "Customer, Example Ltd"
    for value in dict.fromkeys(values or [Cell(at.row, at.column + 1)]):
        yield Field(entry.parts, at, str(at.row), [value])


def _field(entry: _Entry, records: Sequence[int], is_first: bool) -> Field:
    line = entry.line
    values = [entry.values.get(column) or line.cells.get(column) or Cell(line.number, column) for column in records]
    labels = [cell for cell in entry.labels if cell.column < records[0]]
    parts = tuple(filter(None, (*(cell.text for cell in labels), entry.unit)))
    filled = [cell for cell in values if cell.text]
    if is_first and filled and heading(" ".join(parts)).role not in QUANTITIES:
        if all(map(frequency_like, filled)) and "channel" not in heading(" ".join(parts)).concepts:
            parts = ("Frequency", *(part for part in parts if heading(part).units))
        elif heading(" ".join(parts)).role not in LABELS:
            parts = ("Mode",)
    return Field(parts, labels[0] if labels else Cell(line.number, 1), str(line.number), values)


def stated_in_text(lines: Iterable[Line]) -> list[Field]:
    """What notes and stray lines state as "Antenna gain: 2 dBi" or "Distance (cm), 20"."""
    fields: list[Field] = []
    for line in lines:
        cell = line.own[0]
        if not line.is_title:
            entry = _entry(line)
            fields += _single_fields(entry) if len(entry.figures) == 1 and entry.heading.role in INPUTS else []
            continue
        for clause in re.split(r"[;；]|[,.] (?=[A-Za-z])", cell.text):
            stated = re.fullmatch(r"(?:.*[:：])??([^:：=]+?)\s*(?:[:：=]| is )\s*([^:：=]+?)\.?", clause)
            if stated and parse(stated[2]).whole and len(stated[1].split()) <= 7:
                fields.append(Field((stated[1].strip(),), cell, cell.address, [replace(cell, text=stated[2])]))
    return fields
