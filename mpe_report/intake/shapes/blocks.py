"""Tables whose headings run down the left: transposed tables and label/value/unit blocks."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from mpe_report.intake.grid import MAX_COLUMNS, Cell, Sheet, check_area
from mpe_report.intake.shapes.header import frequency_like
from mpe_report.intake.shapes.labelled import Labelled, continued, labelled
from mpe_report.intake.shapes.layout import CONNECTORS, MOST_TITLES, Field, Line, Table
from mpe_report.intake.words.amounts import is_figure, unit_in
from mpe_report.intake.words.headings import GAINS, INPUTS, LABELS, POWERS, QUANTITIES, heading, is_unit
from mpe_report.intake.words.mentions import mentions
from mpe_report.intake.words.names import technologies
from mpe_report.intake.words.scope import scope_of

_Signature = tuple[str, str, object]  # role, chain and unit
_BOUNDS = ({"minimum"}, {"target"}, {"maximum"})


def blocks_of(sheet: Sheet, above: Sequence[Line], run: Sequence[Line]) -> tuple[list[Table], list[Line]]:
    """The tables in a run of labelled lines, and the lines of text around them."""
    # Lines without figures just above the run belong to it: a row of names, or "Mode, 802.11b".
    lines, lead = [*above, *run], len(above)
    while lead and not lines[lead - 1].is_title and lines[lead].number - lines[lead - 1].number <= 2:
        lead -= 1
    worded = [line for line in lines[lead:] if _names_its_powers(line)]
    notes = [*above[:lead], *(line for line in run if line.is_title), *worded]
    lines = [line for line in lines if line not in worded]
    blocks: list[tuple[list[str], list[Labelled]]] = []
    stated: set[_Signature] = set()  # in the last block
    for titles, entries in _segments(_unfolded(lines[lead:]), [line.text for line in above[:lead] if line.is_title]):
        # A first part without power holds what all the blocks share, so it stays on its own.
        shared = len(blocks) == 1 and _has_power(entries) and not _has_power(blocks[0][1]) and _is_single(entries)
        if blocks and not shared and not _starts_anew(titles, entries, blocks[-1][1], stated):
            blocks[-1][1].extend(entries)
        else:
            blocks.append((titles or (blocks[0][0] if shared else []), entries))
            stated = set()
        stated |= _signatures(entries)
    tables = [_table(sheet, titles, entries) for titles, entries in blocks if any(entry.figures for entry in entries)]
    return tables, notes


def _names_its_powers(line: Line) -> bool:
    """As in "Transmit power, Bluetooth: 3 dBm", which is read as prose is."""
    if line.figures or line.is_title or heading(line.own[0].text).role not in POWERS:
        return False
    return any(each.kind == "power" and scope_of(each.words) for cell in line.own[1:] for each in mentions(cell.text))


def _starts_anew(
    titles: Sequence[str], entries: Sequence[Labelled], before: Sequence[Labelled], stated: set[_Signature]
) -> bool:
    """Whether lines after a gap or a title are another transmitter, not the next step of the same calculation."""
    again = {role for role, *_ in stated & _signatures(entries)}
    if again - {"density"}:
        return True
    if not _has_power(entries) or not any(role in POWERS for role, *_ in stated):
        return False
    own, earlier = _frequency_digits(entries), _frequency_digits(before)
    return bool(again or any(map(technologies, titles)) or (own and earlier and own.isdisjoint(earlier)))


def _frequency_digits(entries: Sequence[Labelled]) -> set[str]:
    """The same for 2440 MHz and 2.44 GHz."""
    cells = (entry.values[entry.figures[0]] for entry in entries if entry.quantity == "frequency")
    return {"".join(filter(str.isdigit, cell.text)).strip("0") for cell in cells}


def _unfolded(lines: Sequence[Line]) -> list[Line]:
    """With one label to a line, where a form has two abreast or blocks stand side by side."""
    cuts = sorted({column for line in lines for column in _further_labels(line)})
    if not cuts:
        return list(lines)
    strips = [
        [Line(line.number, cells) for line in lines if (cells := _between(line, left, right))]
        for left, right in pairwise([0, *cuts, MAX_COLUMNS + 1])
    ]
    in_turn = [line for strip in strips for line in strip]
    alike = set.intersection(*(_signatures(list(map(labelled, strip))) for strip in strips))
    return in_turn if alike else sorted(in_turn, key=lambda line: line.number)


def _further_labels(line: Line) -> Iterator[int]:
    for cell, value in pairwise(line.own):
        is_label = is_figure(value) and not is_figure(cell) and not is_unit(cell.text) and cell.text not in CONNECTORS
        if is_label and cell.column > line.figures[0].column and heading(cell.text).role in QUANTITIES:
            yield cell.column


def _between(line: Line, left: int, right: int) -> dict[int, Cell]:
    return {column: cell for column, cell in line.cells.items() if left <= cell.column < right}


def _segments(lines: Iterable[Line], titles: list[str]) -> Iterator[tuple[list[str], list[Labelled]]]:
    """Split at each title, gap, or heading that comes round again."""
    entries: list[Labelled] = []
    seen: set[object] = set()
    for line in lines:
        entry = continued(labelled(line), entries[-1]) if entries else labelled(line)
        named = entry.heading
        is_title = line.is_title and not (named.role in INPUTS and named.units and not named.variant)
        key = (entry.parts, _unit_of_values(entry))
        again = key in seen and named.role in INPUTS | LABELS
        if entries and (is_title or again or line.number > entries[-1].line.number + 1):
            yield titles, entries
            titles, entries, seen = [], [], set()
        if is_title:
            titles = [*titles, line.text][-MOST_TITLES:]
        else:
            entries.append(entry)
            seen.add(key)
    if entries:
        yield titles, entries


def _unit_of_values(entry: Labelled) -> object:
    return unit_in(entry.values[entry.figures[0]]) if entry.figures else None


def _signatures(entries: Sequence[Labelled]) -> set[_Signature]:
    """What a block states of a transmitter; a second statement of the same begins the next block."""
    return {
        (named.role, named.chain, _unit_of_values(entry) or next(iter(named.units), None))
        for entry in entries
        if (named := entry.heading).role in POWERS | GAINS | {"frequency", "tolerance", "density"} and entry.figures
    }


def _has_power(entries: Sequence[Labelled]) -> bool:
    return any(entry.quantity in POWERS for entry in entries)


def _is_single(entries: Sequence[Labelled]) -> bool:
    """Whether a block describes one transmitter. "20, dBm, 100, mW" is still one value."""
    inputs = ({entry.values[column] for column in entry.figures} for entry in entries if entry.heading.role in INPUTS)
    return all(len(set(map(unit_in, cells))) == len(cells) for cells in inputs)


def _table(sheet: Sheet, titles: Sequence[str], entries: Sequence[Labelled]) -> Table:
    with_figures = [entry for entry in entries if entry.figures]
    quantities = [entry for entry in with_figures if entry.heading.role in QUANTITIES] or with_figures
    # A data sheet's "Min", "Typ" and "Max" are not three transmitters.
    bounds = {at: cell.text for at, cell in entries[0].line.cells.items() if heading(cell.text).concepts in _BOUNDS}
    if len(bounds) > 1 or _is_single(entries):
        fields = [field for entry in entries for field in single_fields(entry, bounds if len(bounds) > 1 else {})]
        anchors = [quantities[0].values[quantities[0].figures[0]]]
    else:
        records = sorted({column for entry in quantities for column in entry.figures})
        check_area(sheet, len(records) * len(entries))
        fields = [_field(entry, records, entry is entries[0]) for entry in entries]
        anchors = [Cell(entries[0].line.number, column) for column in records]
    return Table(sheet, tuple(titles[-MOST_TITLES:]), fields, anchors, [""] * len(anchors), transposed=True)


def single_fields(entry: Labelled, over: dict[int, str]) -> Iterator[Field]:
    """A field for each value of a line; `over` holds what heads the values' columns."""
    at = entry.labels[0] if entry.labels else entry.line.own[0]
    values = [cell for column, cell in entry.values.items() if column in over or is_figure(cell)]
    values = values or list(entry.values.values())[:1]
    if not entry.figures and (entry.heading.role == "" or "item" in entry.heading.concepts) and not entry.unit:
        return  # "Parameter, Value", "Customer, Example Ltd"
    for value in dict.fromkeys(values or [Cell(at.row, at.column + 1)]):
        parts = (*entry.parts, over[value.column]) if value.column in over else entry.parts
        yield Field(parts, at, str(at.row), [value], " ".join((*parts, "" if is_figure(value) else value.text)))


def _field(entry: Labelled, records: Sequence[int], is_first: bool) -> Field:
    line = entry.line
    values = [entry.values.get(column) or line.cells.get(column) or Cell(line.number, column) for column in records]
    labels = [cell for cell in entry.labels if cell.column < records[0]]
    parts = tuple(filter(None, (*(cell.text for cell in labels), entry.unit)))
    filled, named = [cell for cell in values if cell.text], heading(" ".join(parts))
    if is_first and filled and named.role not in QUANTITIES:  # the line that names the records
        if all(map(frequency_like, filled)) and "channel" not in named.concepts:
            parts = ("Frequency", *(part for part in parts if heading(part).units))
        elif named.role not in LABELS:
            parts = ("Mode",)
    return Field(parts, labels[0] if labels else Cell(line.number, 1), str(line.number), values)
