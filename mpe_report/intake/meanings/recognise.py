"""Giving each column a first meaning: from a pin, or from its heading, its cells and the title above."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mpe_report.intake.grid import Cell
from mpe_report.intake.meanings.columns import SAMPLE, Column, Guidance, Meaning
from mpe_report.intake.meanings.context import in_company
from mpe_report.intake.meanings.separation import placed, with_separation
from mpe_report.intake.meanings.units import with_units
from mpe_report.intake.meanings.unknown import with_doubts_put
from mpe_report.intake.shapes.header import frequency_like
from mpe_report.intake.shapes.layout import Field, Table
from mpe_report.intake.words.amounts import is_figure, is_tolerance, unit_in
from mpe_report.intake.words.headings import GAINS, POWERS, PRINTED, QUANTITIES, Heading, heading, is_unit, role_of
from mpe_report.intake.words.names import markets_in, technologies
from mpe_report.intake.words.scope import alternative_in
from mpe_report.intake.words.vocabulary import UNITS

_OF_A_VARIANT = frozenset({"channel", "mode", "band", "slots"})


def columns_of(table: Table, guidance: Guidance) -> list[Column]:
    """With every doubt about a heading answered or assumed."""
    columns = with_separation(table, first_meanings(table, guidance.pins), guidance)
    return with_doubts_put(table, with_units(table, columns, guidance.asking), guidance.asking)


def first_meanings(table: Table, pins: Mapping[str, Meaning]) -> list[Column]:
    """Asks nothing."""
    columns = [_pinned(field, table, pins) or _recognised(field) for field in table.fields]
    columns = in_company(_with_alternatives(_under_title(_with_neighbours(columns), table.title)))
    return [placed(column, columns) for column in columns]


def pin_keys(field: Field, table: Table) -> list[str]:
    """What a column may be called under [columns], the most particular first."""
    sheet = table.sheet.name or table.sheet.file
    keys = (f"{sheet}!{field.at.address}", f"{sheet}!{field.place}", field.place, " ".join(field.parts))
    return [key.casefold() for key in keys]


def _pinned(field: Field, table: Table, pins: Mapping[str, Meaning]) -> Column | None:
    meaning = next((pins[key] for key in pin_keys(field, table) if key in pins), None) if pins else None
    if meaning is None:
        return None
    named = replace(heading(" ".join(field.parts)), symbol=False)
    return Column(field, named, meaning.role, (meaning.unit,) if meaning.unit else named.units, _variant(field), True)


def _variant(field: Field) -> str:
    """What sets a column apart from its like: a channel, a frequency, a mode."""
    own = [part for part in field.parts if not is_unit(part)]
    if len(own) > 1 and heading(own[-1]).concepts <= _OF_A_VARIANT and not heading(own[-1]).chain:
        return " ".join(part for part in own[1:] if heading(part).concepts <= _OF_A_VARIANT)
    variant = heading(" ".join(field.parts)).variant
    spelt = re.search(re.escape(variant), " ".join(field.parts), re.IGNORECASE)
    return spelt[0] if spelt else variant


def _kind_in_cells(cells: Sequence[Cell]) -> str:
    kinds = Counter(unit.kind for cell in cells if (unit := unit_in(cell)))
    return kinds.most_common(1)[0][0] if 2 * kinds.total() > len(cells) else "-"


def _kind(named: Heading, cells: Sequence[Cell]) -> str:
    """Of the heading's unit, or else of the cells'."""
    in_cells = _kind_in_cells(cells)
    if "gain" in named.text.lower() and any(unit.kind == "gain" for unit in named.units):
        return "gain"  # "Gain (antenna dBi less feeder loss in dB)"
    if named.role == "mode" and in_cells == "percent":  # "Modulation, 95 %" is a depth
        return in_cells
    # A band or mode may well be "2.4 GHz" or "20 MHz", and stays a label.
    if named.units or named.role in ("band", "mode", "radio"):
        return named.kind
    return in_cells if named.role != "ignore" or in_cells in ("power", "level") else "-"


def _recognised(field: Field) -> Column:
    named, cells = heading(" ".join(field.parts)), field.filled[:SAMPLE]
    kind = _kind(named, cells)
    role = role_of(named.concepts, kind)
    is_open = not role and not named.unknown_words
    if is_open and kind == "power":
        role = "power"
    elif is_open and kind == "length" and not named.concepts and not re.search(r"\d", named.text):
        role, named = "distance", replace(named, symbol=True)
    elif is_open and cells and all(map(is_tolerance, cells)):
        role = "tolerance"
    elif cells and not any(is_figure(cell) or cell.fault for cell in field.filled):
        role = _role_of_text(role, named, cells)
    # The units in a formula are those of its terms.
    units = tuple(unit for unit in named.units if unit.kind == kind and "root_f" not in named.concepts)
    return Column(field, named, role, units, _variant(field))


def _role_of_text(role: str, named: Heading, cells: Sequence[Cell]) -> str:
    """Of a column that holds no figure."""
    if role == "market" and not any(markets_in(cell.text) is not None for cell in cells):
        return "ignore"  # "Region: near field"
    if not role and all(alternative_in(cell.text) or cell.text in ("L", "R") for cell in cells) and _has_sides(cells):
        return "alternative"
    if role in PRINTED | {"safe_distance"}:
        return "ignore"  # "Result: Pass"
    if "harmless" in named.concepts and named.units == (UNITS["numeric"],):
        return "ignore"  # "Polarization: Linear"
    if role in ("power", "distance") and not named.units and named.unknown_words and not _has_level(cells):
        return "ignore"  # "Power supply: battery"
    if role in ("chains", "slots", "tdd") and not any(re.search(r"\d|siso|fdd", cell.text.lower()) for cell in cells):
        return "mode"
    if not role and not named.units and (not named.text or any(technologies(cell.text) for cell in cells)):
        return "mode"
    return role


def _has_sides(cells: Sequence[Cell]) -> bool:
    return len({cell.text for cell in cells}) > 1


def _has_level(cells: Sequence[Cell]) -> bool:
    return any(re.search(r"\d ?(dbm|mw)", cell.text.lower()) for cell in cells)


def _with_neighbours(columns: Sequence[Column]) -> list[Column]:
    """A column without a heading of its own continues the one on its left: the top of a range, or mW beside dBm."""
    result = list(columns[:1])
    for column in columns[1:]:
        left = result[-1]
        if not column.pinned and all(map(is_unit, column.field.parts)) and all(map(is_figure, column.filled)):
            if left.role == "frequency" and not column.name and all(map(frequency_like, column.filled)):
                column = replace(column, role=left.role, units=left.units)
            elif column.units and left.units and column.units[0].kind == left.units[0].kind:
                column = replace(column, role=left.role, heading=left.heading, variant=left.variant)
        result.append(column)
    return result


def _with_alternatives(columns: list[Column]) -> list[Column]:
    """Where the same headings come round under "Internal antenna" and "External antenna", each makes a row."""

    def group(column: Column) -> str:
        parts = [part for part in column.field.parts if not is_unit(part)]
        is_named = len(parts) > 1 and heading(parts[0]).role not in QUANTITIES and heading(parts[-1]).role in QUANTITIES
        is_free = not (column.variant or column.heading.chain or column.has("total", "multiple"))
        return parts[0] if is_named and is_free else ""

    powers = [(column.field.parts[1:], group(column)) for column in columns if column.role in POWERS and group(column)]
    names = {name for parts, name in powers if any(other == parts and each != name for other, each in powers)}
    return [replace(column, variant=group(column)) if group(column) in names else column for column in columns]


def _under_title(columns: list[Column], title: str) -> list[Column]:
    """Where a title such as "Conducted power (dBm)" is all that says what the figures are."""
    over = heading(title)
    if over.role not in POWERS | GAINS or not over.units:
        return columns
    family = GAINS if over.role in GAINS else POWERS
    alone = not any(column.role in family | POWERS and column.units for column in columns)
    return [_titled(column, over, alone) if _holds_bare_figures(column) else column for column in columns]


def _holds_bare_figures(column: Column) -> bool:
    cells = column.filled[:SAMPLE]
    return bool(cells) and not column.pinned and not column.unit and bool(column.variant or any(map(is_figure, cells)))


def _titled(column: Column, over: Heading, alone: bool) -> Column:
    own = column.heading
    if column.role in POWERS | GAINS:
        return replace(column, units=over.units) if (column.role in GAINS) == (over.role in GAINS) else column
    is_any_figure = alone and column.name and column.role in ("", "mode", "slots")
    if not (own.variant or own.chain or (is_any_figure and all(map(is_figure, column.filled[:SAMPLE])))):
        return column
    named = replace(own, concepts=over.concepts | (own.concepts & {"total", "maximum", "target", "average"}))
    return Column(column.field, named, role_of(named.concepts, over.kind), over.units, "" if own.chain else column.name)
