"""Finding the tables on a sheet, whichever way round they lie."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from mpe_report.intake.grid import Sheet
from mpe_report.intake.shapes.blocks import blocks_of
from mpe_report.intake.shapes.fields import Rows, tables_of
from mpe_report.intake.shapes.header import header_in, header_parts, is_heading_line, is_number_header
from mpe_report.intake.shapes.labelled import labelled, labelled_run
from mpe_report.intake.shapes.layout import MOST_TITLES, Line, Table
from mpe_report.intake.words.amounts import is_blank, is_figure, unit_in
from mpe_report.intake.words.headings import INPUTS, LABELS, POWERS, QUANTITIES, heading, is_unit
from mpe_report.intake.words.mentions import mentions
from mpe_report.intake.words.names import technologies

_LONGEST_LABEL = 60  # anything longer is prose


@dataclass
class Found:
    tables: list[Table] = field(default_factory=list)
    notes: list[Line] = field(default_factory=list)  # text outside any table
    subtitles: list[Line] = field(default_factory=list)  # the notes that stand between a table's rows
    strays: list[Line] = field(default_factory=list)  # outside any table, yet with figures or like a row


def find_tables(sheet: Sheet, pinned: Collection[str] = ()) -> Found:
    """Text lines wait until a line of figures shows whether they were titles, headings or rows."""
    lines = [Line(number, cells) for number, cells in sheet.rows.items()]
    found, waiting, index = Found(), list[Line](), 0
    current: Rows | None = None
    while index < len(lines):
        line = lines[index]
        index += 1
        if not _has_figures(line, current) or is_number_header(line, waiting, lines[index : index + 1]):
            waiting.append(line)
            continue
        header = header_in(waiting, pinned, lenient=current is None or _stands_apart(waiting, line, current))
        has_headings = any(is_heading_line(each, pinned) for each in header)
        if header and not has_headings and _is_one_statement(line, header, pinned):
            header = []  # a cover's lines of text are no headings for "Separation distance, 5 mm"
        apart = current is None or bool(waiting) or not _follows(line, current)
        may_open_block = (apart or len(line.own) <= 3) and not (current and not header and _fits(line, current))
        if may_open_block and (run := labelled_run(lines, index - 1, header)):
            tables, notes = blocks_of(sheet, _close(current, waiting, sheet, found), run)
            found.tables += tables
            found.notes += notes
            current, index = None, index + len(run) - 1
        elif header:
            above = _close(current, waiting[: waiting.index(header[0])], sheet, found)
            found.notes += above
            current = Rows(header, _titles(above, header[0], sheet), header_parts(header, line))
            _continue(current, waiting[waiting.index(header[-1]) + 1 :], line, found)
        elif current and (not _is_remark(line, current) or _fits(line, current)):
            _continue(current, waiting, line, found)
        else:
            found.notes += _trailing(current, waiting, found)
            found.strays.append(line)
        waiting = []
    found.notes += _close(current, waiting, sheet, found, at_end=True)
    return found


def _is_one_statement(line: Line, header: Sequence[Line], pinned: Collection[str]) -> bool:
    """A label with its value, under lines that say nothing of either."""
    entry = labelled(line)
    over = [cell.text for each in header[-1:] for cell in each.own]
    says_nothing = not any(
        heading(text).role not in ("", "ignore") or heading(text).units or text.casefold() in pinned for text in over
    )
    is_one = len(entry.figures) == 1 and entry.values[entry.figures[0]].fault != "date"
    return is_one and bool(entry.labels) and (entry.is_worded or says_nothing)


def _titles(lines: Sequence[Line], header: Line, sheet: Sheet) -> list[str]:
    titles = (line.own[0].text for line in lines if line.is_title or _is_title_with_remark(line, header, sheet))
    return list(titles)[-MOST_TITLES:]


def _is_title_with_remark(line: Line, header: Line, sheet: Sheet) -> bool:
    """As in "802.11g, checked". Only between an empty row and the headings can it belong to no other table."""
    opens = line.number + 1 == header.number and line.number - 1 not in sheet.rows
    return opens and _names_a_mode(line) and not any(technologies(cell.text) for cell in line.own[1:])


def _has_figures(line: Line, current: Rows | None) -> bool:
    if line.is_title:
        # Alone on its line, "2.4 GHz" is a title, unless it stands in a column of figures.
        return bool(current and line.figures and len(line.cells) == 1 and current.role(min(line.cells)) in QUANTITIES)
    # "1 Mbps" and "6 Mbps" may well be headings.
    return any((unit := unit_in(cell)) is None or unit.kind != "other" for cell in line.figures)


def _follows(line: Line, current: Rows) -> bool:
    return line.number == current.lines[-1].number + 1


def _stands_apart(waiting: Sequence[Line], below: Line, current: Rows) -> bool:
    """Whether lines of text after an empty row head another table, such as a revision history."""
    several = [line for line in waiting if not line.is_title]
    if not several or _follows(several[0], current):
        return False
    inputs = [cell for at, cell in below.cells.items() if current.role(at) in POWERS | {"frequency"}]
    has_words = any(cell.fault == "date" or not (is_figure(cell) or is_blank(cell)) for cell in inputs)
    is_foreign = has_words and not any(map(_names_a_mode, (*several, below)))
    return is_foreign or not _is_row(several[-1], current)


def _fits(line: Line, current: Rows) -> bool:
    """Whether a line of figures is surely a row, whatever follows it. A mode "g" is no gain."""
    roles = {current.role(cell.column) for cell in line.figures}
    under_headings = all(cell.column in current.parts for cell in line.figures)
    if not roles & INPUTS or not under_headings or line.own[0].text.endswith(":") or _is_misplaced(line, current):
        return False
    entry = labelled(line)
    return not entry.is_worded and "remark" not in entry.heading.concepts


def _is_remark(line: Line, current: Rows) -> bool:
    """A line under a table that has figures but is no row of it: "Date: 3", "Antenna gain (dBi), 2"."""
    first = line.own[0]
    if is_figure(first):
        return False
    named = heading(first.text)
    if _is_misplaced(line, current):
        return True
    if len(line.own) <= 3 and named.role in QUANTITIES - POWERS and not named.unknown_words and not named.variant:
        return True
    has_unit = any(is_unit(cell.text) or unit_in(cell) for cell in line.own[1:]) or named.units
    is_statement = len(line.figures) == 1 and len(line.own) <= 3 and named.role in POWERS and has_unit
    if not (is_statement or first.text.endswith(":") or "remark" in named.concepts or len(first.text) > _LONGEST_LABEL):
        return False
    return not any(current.role(column) in POWERS and is_figure(cell) for column, cell in line.cells.items())


def _is_misplaced(line: Line, current: Rows) -> bool:
    """A label with a value that the table has no place for: "PoE input, 25 W", with the watts under a frequency."""
    if not 1 < len(line.own) <= 3 or len(line.figures) != 1 or is_figure(line.own[0]):
        return False
    if "harmless" in heading(line.own[0].text).concepts:
        return True
    kinds = {each.kind for each in mentions(" ".join(cell.text for cell in line.own[1:]))} - {"frequency", ""}
    has_power = any(current.role(cell.column) in POWERS and not is_unit(cell.text) for cell in line.own)
    return bool(kinds) and not has_power and current.role(line.own[1].column) in LABELS | {"frequency"}


def _is_row(line: Line, current: Rows) -> bool:
    """Whether a line without figures is a row all the same, so that its missing power is reported."""
    first = line.own[0].text
    if line.is_title or first.endswith(":") or "remark" in heading(first).concepts or is_heading_line(line):
        return False
    roles = [current.role(column) for column, cell in line.cells.items() if len(cell.text) <= _LONGEST_LABEL]
    if _names_a_mode(line) and any(role in POWERS for role in roles):
        return True
    return bool(roles) and all(roles) and (len(roles) > 2 or any(role in POWERS | LABELS for role in roles[1:]))


def _names_a_mode(line: Line) -> bool:
    first = line.own[0].text
    return len(first) <= _LONGEST_LABEL / 2 and bool(technologies(first))


def _continue(current: Rows, waiting: Sequence[Line], line: Line, found: Found) -> None:
    for each in waiting:
        if _is_row(each, current):
            current.add(each)
        elif each.is_title and not is_blank(each.own[0]):
            current.section = each.text
            found.notes.append(each)
            found.subtitles.append(each)
        else:
            (found.strays if _names_a_mode(each) else found.notes).append(each)
    current.add(line)


def _trailing(current: Rows | None, waiting: Sequence[Line], found: Found, at_end: bool = False) -> list[Line]:
    """Add the lines that hang on to the end of a table as its rows, and return the others."""
    if current is None:
        return list(waiting)
    rest: list[Line] = []
    for line, after in zip(waiting, [*waiting[1:], None], strict=False):
        heads_nothing = after.number > line.number + 1 if after else at_end
        is_lone_mode = heads_nothing and _names_a_mode(line)
        if not rest and _is_row(line, current) and (is_lone_mode or _follows(line, current)):
            current.add(line)
            continue
        if is_lone_mode and _follows(line, current):
            found.strays.append(line)
        rest.append(line)
    return rest


def _close(
    current: Rows | None, waiting: Sequence[Line], sheet: Sheet, found: Found, at_end: bool = False
) -> list[Line]:
    rest = _trailing(current, waiting, found, at_end)
    found.tables += tables_of(current, sheet) if current else ()
    return rest
