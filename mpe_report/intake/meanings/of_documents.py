"""The tables of a Word or PDF file. A filed exhibit states each transmitter several times; its results tables count."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from mpe_report.intake.grid import Cell, Sheet
from mpe_report.intake.meanings.columns import Column, Guidance, Meaning
from mpe_report.intake.meanings.recognise import first_meanings
from mpe_report.intake.shapes.layout import Field, Line, Table
from mpe_report.intake.shapes.tables import Found, find_tables
from mpe_report.intake.words.amounts import is_figure
from mpe_report.intake.words.headings import GAINS, POWERS, PRINTED, QUANTITIES, RADIATED, heading
from mpe_report.intake.words.vocabulary import UNITS

# Steps of the calculation in our own exhibits, which their words alone would make inputs.
_OWN_HEADINGS = {
    "power compared (mw)": Meaning("ignore", None, None),
    "value, unrounded": Meaning("result", None, None),
    "value, rounded": Meaning("result", None, None),
    "numeric threshold": Meaning("limit", None, None),
    "measured at (m)": Meaning("field_distance", UNITS["m"], None),
}
_RESULTS = frozenset({"density", "result", "threshold", "electric_field", "min_distance", "safe_distance", "limit"})
_CAPTION = re.compile(r"^table [A-Z]{0,3}[\d.-]+[:.]? (?=.)", re.I)
_ANNEX = re.compile(r"^(?!Worst case).*as a ratio to the limit or threshold$")
_CHAINS = re.compile(r"\d+ ?× ?\(?[-−]?[\d.]+.*|[-−]?[\d.]+(, [-−]?[\d.]+)+")


@dataclass(frozen=True)
class Sorted:
    sheet: Sheet  # without the tables that only repeat or derive, whose figures are not the device's inputs
    found: Found
    beside_results: Mapping[Table, Sequence[Column]]  # tables of powers, where the results have their own
    guidance: Guidance


def sorted_tables(sheet: Sheet, guidance: Guidance) -> Sorted:
    guidance = replace(guidance, pins={**_OWN_HEADINGS, **guidance.pins})
    sheet = _without_workings(sheet)
    parts = [(rows, find_tables(replace(sheet, rows=rows), guidance.pins)) for rows in _parts(sheet)]
    for _, part in parts:
        part.tables = [_with_caption(each, part.notes, guidance) for each in part.tables]
    columns = {table: first_meanings(table, guidance.pins) for _, part in parts for table in part.tables}
    counting = _results_tables(columns)
    found, gone, beside = Found(), set[int](), dict[Table, Sequence[Column]]()
    for rows, part in parts:
        own = {number: cells for number, cells in rows.items() if _table_of(sheet, cells) is not None}
        spare = [each for each in part.tables if counting and not _is_needed(each, columns, counting)]
        if set(part.tables).isdisjoint(counting):
            every = [column for table in part.tables for column in columns[table]]
            if _is_of_a_rule(own) or (counting and _is_derived(every, list(own.values()))):
                gone, spare = gone | own.keys(), part.tables
            elif spare and spare == part.tables and all(len(each.anchors) > 1 or not each.transposed for each in spare):
                gone, beside = gone | own.keys(), beside | {each: columns[each] for each in spare}
        found.tables += [table for table in part.tables if table not in spare]
        for name in ("notes", "subtitles", "strays"):
            getattr(found, name).extend(line for line in getattr(part, name) if line.number not in gone)
    sheet = replace(sheet, rows={number: cells for number, cells in sheet.rows.items() if number not in gone})
    found.tables = [replace(table, sheet=sheet) for table in found.tables]
    return Sorted(sheet, found, beside, guidance)


def _with_caption(table: Table, notes: Sequence[Line], guidance: Guidance) -> Table:
    """Without its number. "Results at 35 cm" gives the table its own distance, whatever the prose says of others."""
    caption = next((line.own[0] for line in notes if line.text == table.title), None)
    stated = re.search(r"\bat (\d[\d.]* ?[cm]?m)\b", table.title) if len(table.title) < 120 else None
    table = replace(table, titles=tuple(_CAPTION.sub("", each) for each in table.titles))
    columns = first_meanings(table, guidance.pins) if caption and stated else []
    if not (caption and stated and _has(columns, _RESULTS | {"ratio"})) or _has(
        columns, {"distance", "field_strength"}
    ):
        return table
    distance = Field(("Distance",), caption, caption.address, [replace(caption, text=stated[1])] * len(table.anchors))
    return replace(table, fields=[*table.fields, distance])


def _is_of_a_rule(rows: Mapping[int, Mapping[int, Cell]]) -> bool:
    """A table of limits, whose frequencies are not the device's."""
    texts = [cell.text for cells in rows.values() for cell in cells.values()]
    is_limit = any(
        re.search(r"\d ?/ ?\(?f\b|\bf ?[/^]|^averag\w+ time", text, re.I) for text in texts if len(text) < 60
    )
    return is_limit and not any(re.search(r"dB[mi]", text) for text in texts)


def _table_of(sheet: Sheet, cells: Mapping[int, Cell]) -> int | None:
    first = next(iter(cells.values()))
    place = sheet.places.get((first.row, first.column))
    return place.table if place else None


def _parts(sheet: Sheet) -> Iterator[dict[int, dict[int, Cell]]]:
    """Each table with the text above it, since a document shows where its tables end. One without headings goes on."""
    part: dict[int, dict[int, Cell]] = {}
    waiting: dict[int, dict[int, Cell]] = {}
    for table, group in groupby(sheet.rows.items(), lambda item: _table_of(sheet, item[1])):
        waiting |= (rows := dict(group))
        if table is not None:
            top = Line(*next(iter(rows.items())))
            width = max(max(cells) for cells in rows.values())
            goes_on = (
                part
                and 2 * len(top.figures) > width > 2
                and is_figure(top.own[-2])
                and width == max(map(max, part.values()))
                and not _is_labelled(top)
            )
            if part and not goes_on:
                yield part
            part, waiting = (part if goes_on else {}) | waiting, {}
    yield from filter(None, (part, waiting))


def _is_labelled(line: Line) -> bool:
    return bool(heading(line.own[0].text).role in QUANTITIES)


def _without_workings(sheet: Sheet) -> Sheet:
    """Beside the power that is used, each chain's is only how that came about."""
    rows = dict(sheet.rows)
    for table, group in groupby(sheet.rows.items(), lambda item: _table_of(sheet, item[1])):
        own = dict(group)
        top = next(iter(own.values()))
        names = {cell.text.casefold(): column for column, cell in top.items()}
        declared = names.get("declared power (dbm)") if "power used (dbm)" in names else None
        if not any(declared in cells and _CHAINS.fullmatch(cells[declared or 0].text) for cells in own.values()):
            # Our own tables give the total and the directional gain, to which a count has nothing to add.
            declared = names.get("chains") if {"total power (mw)", "gain (numeric)"} <= names.keys() else None
        if table is not None and declared:
            rows |= {n: {c: cell for c, cell in cells.items() if cell.column != declared} for n, cells in own.items()}
    return replace(sheet, rows={number: cells for number, cells in rows.items() if cells})


def _has(columns: Sequence[Column], roles: frozenset[str] | set[str]) -> bool:
    return any(column.role in roles and any(map(is_figure, column.filled)) for column in columns)


def _results_tables(columns: Mapping[Table, Sequence[Column]]) -> list[Table]:
    """Those with a power and what follows from it. A table of sums often leaves the gain out."""
    whole = [table for table, own in columns.items() if _has(own, POWERS) and _has(own, _RESULTS)]
    with_gain = [table for table in whole if _has(columns[table], GAINS | RADIATED)]
    is_of_density = {table: _has(columns[table], {"density"}) for table in whole}
    if any(is_of_density[table] for table in with_gain):
        whole = [table for table in whole if table in with_gain or not is_of_density[table] or not _is_of_sums(table)]
    with_ratios = [table for table, own in columns.items() if _has(own, POWERS) and _has(own, {"ratio"})]
    # Under several methods, our own annex has a ratio for each, and it alone has every row.
    annex = [each for each in with_ratios if each not in whole and _ANNEX.search(each.title)]
    return [*whole, *annex] if whole else with_ratios


def _is_of_sums(table: Table) -> bool:
    return bool(re.search(r"simultaneous|co.?locat|\bsum\b", " ".join(table.titles[-3:]), re.I))


def _is_derived(columns: Sequence[Column], rows: Sequence[Mapping[int, Cell]]) -> bool:
    """A summary, a table of sums, of headroom or of directional gains, or a calculation written out."""
    worked = sum(any("=" in cell.text for cell in cells.values()) for cells in rows)
    is_of_results = any(column.role in PRINTED and len(column.field.values) > 1 for column in columns) and _has(
        columns, PRINTED
    )
    is_of_arrays = _has(columns, {"directional_gain"}) and _has(columns, {"chains"} | POWERS)
    return worked > len(rows) / 2 or is_of_results or is_of_arrays or (_has(columns, POWERS) and _has(columns, PRINTED))


def _is_needed(table: Table, columns: Mapping[Table, Sequence[Column]], counting: Sequence[Table]) -> bool:
    """Another table of powers is only held against the results, unless it has what a results table lacks."""
    if table in counting or not any(column.role in POWERS for column in columns[table]):
        return True
    lacks_gain = any(not _has(columns[each], GAINS | RADIATED) for each in counting)
    lacks_frequency = any(not _has(columns[each], {"frequency"}) for each in counting)
    is_block = table.transposed and len(table.anchors) == 1
    return (lacks_gain and _has(columns[table], GAINS)) or (
        is_block and lacks_frequency and _has(columns[table], {"frequency"})
    )
