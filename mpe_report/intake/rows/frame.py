"""A table as a pandas frame of addressed cells, reshaped until it has one row for each transmitter."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from mpe_report.errors import quoted
from mpe_report.intake.grid import Cell
from mpe_report.intake.meanings.columns import Column
from mpe_report.intake.meanings.contents import Contents, Read
from mpe_report.intake.meanings.entries import Entry, Record
from mpe_report.intake.rows.antenna_columns import uses_of
from mpe_report.intake.shapes.layout import Table
from mpe_report.intake.words.amounts import is_blank, is_figure, parse
from mpe_report.intake.words.headings import GAINS, INPUTS, LABELS, POWERS, PRINTED
from mpe_report.intake.words.names import technologies, ticked
from mpe_report.intake.words.vocabulary import SUMMARY_ROW, TOTAL_ROW, plain
from mpe_report.model.findings import Finding, finding

_CARRIED = ("radio", "band", "mode", "alternative", "market")


@dataclass(frozen=True)
class Framed:
    records: list[Record]
    totals: list[Record]
    summaries: list[Record]  # such as "Worst case", which repeat a result


def frame_of(table: Table, columns: Sequence[Column]) -> pd.DataFrame:
    """A column of cells for each of the columns, then the rows' anchors and subtitles."""
    rows = zip(*(column.field.values for column in columns), table.anchors, table.sections, strict=True)
    return pd.DataFrame(list(rows), dtype=object)


def records_of(read: Read, contents: Contents, of_antennas: bool = False) -> Framed:
    table, columns = read.table, read.columns
    kinds = [_kind_of_row(index, columns) for index in range(len(table.anchors))]
    used = [column for column in columns if column.role not in ("", "ignore")]
    frame = frame_of(table, used)
    carried = (*_CARRIED, "antenna") if of_antennas else _CARRIED

    def records(kind: str, variants: Collection[str] = ()) -> list[Record]:
        if kind not in kinds:
            return []
        rows = frame[[each == kind for each in kinds]] if any(kinds) else frame
        return list(_records(_with_labels_carried(rows, used, carried), table, used, contents, variants))

    return Framed(records("", _variants(used, GAINS if of_antennas else POWERS)), records("total"), records("summary"))


def _kind_of_row(index: int, columns: Sequence[Column]) -> str:
    """Either "total", "summary", or nothing for a transmitter."""
    lead = next((column for column in columns if column.field.values[index].text), None)
    label = plain(lead.field.values[index].text) if lead else ""
    is_of_antennas = lead is not None and lead.role == "antenna"
    is_sum = TOTAL_ROW.match(label) or ("+" in label and (len(technologies(label)) > 1 or is_of_antennas))
    if lead is None or not (is_sum or SUMMARY_ROW.match(label)):
        return ""
    stated = {column.role for column in columns if is_figure(column.field.values[index])}
    written = {column.role for column in columns if column is not lead and not is_blank(column.field.values[index])}
    if not TOTAL_ROW.match(label):  # "Worst case", "Wi-Fi + BT": only with nothing but results
        return "" if written & INPUTS or not stated & PRINTED else "total" if is_sum else "summary"
    # A "Total" with a power of its own is the sum of a radio's chains, and so a transmitter.
    of_one_radio = lead.role == "antenna" or stated & {"frequency", "channel", *GAINS} or len(technologies(label)) == 1
    return "" if stated & POWERS and of_one_radio and not _sums_columns(index, columns) else "total"


def _sums_columns(index: int, columns: Sequence[Column]) -> bool:
    """Whether the last row only adds up each column, as a spreadsheet's AutoSum does, gains and frequencies too."""
    summed = [each for each in columns if each.role in INPUTS and is_figure(each.field.values[index])]
    if len(summed) < 2 or index < 2 or index + 1 < len(columns[0].field.values):
        return False
    for column in summed:
        amounts = (amount for cell in column.filled for amount in parse(cell.text).amounts[:1])
        values = [amount.number.value for amount in amounts if amount.number]
        if not values or abs(sum(values[:-1]) - values[-1]) > 0.005:
            return False
    return True


def _is_ditto(cell: Cell) -> bool:
    return cell.text in ("", '"', "〃", "同上")


def _is_band(column: Column) -> bool:
    """As "Band (GHz)" is: a label, though in figures."""
    return column.role == "frequency" and column.has("band")


def _with_labels_carried(frame: pd.DataFrame, columns: Sequence[Column], roles: Collection[str]) -> pd.DataFrame:
    """A label written once holds for the rows below, until a label to its left or the subtitle changes."""
    labels = [at for at, column in enumerate(columns) if column.role in roles or _is_band(column)]
    if not any(_is_ditto(cell) for at in labels for cell in columns[at].field.values):
        return frame
    frame, sections = frame.copy(), frame.iloc[:, -1]
    starts = sections.ne(sections.shift())
    for at in labels:
        written = ~frame[at].map(_is_ditto).astype(bool)
        frame[at] = frame[at].where(written | starts).ffill()
        texts = frame[at].map(lambda cell: cell.text)
        starts |= texts.ne(texts.shift())
    return frame


def _variants(columns: Sequence[Column], roles: frozenset[str]) -> set[str]:
    """The channels, modes or frequencies that stand as columns; each becomes a row of its own."""
    variants = {column.variant for column in columns if column.role in roles and column.variant}
    return variants if len(variants) > 1 else set()


def _records(
    frame: pd.DataFrame, table: Table, columns: Sequence[Column], contents: Contents, variants: Collection[str]
) -> Iterator[Record]:
    sheet, of_antennas = table.sheet, not any(column.role in POWERS for column in columns)
    for *cells, anchor, section in frame.to_numpy().tolist():
        context = tuple(filter(None, (section, *reversed(table.titles), sheet.name)))
        groups: dict[str, list[Entry]] = {"": []}
        for column, cell in zip(columns, cells, strict=True):
            variant = column.variant if column.variant in variants else ""
            groups.setdefault(variant, []).append(Entry(column, cell, sheet, contents.mark, contents.asking))
        common = groups.pop("")
        # A channel that a mode does not use is blank or struck out with a dash; a row with none is reported.
        starts = {name: each.cell for name, group in groups.items() for each in group[::-1] if not is_blank(each.cell)}
        unused = [_unused(group[0]) for name, group in groups.items() if name not in starts and not of_antennas]
        lines = [(variant, start, common + groups[variant]) for variant, start in starts.items()]
        lines = lines or [("", anchor, common + [entry for group in groups.values() for entry in group])]
        for variant, start, entries in lines:
            for use in uses_of(entries):
                labels = {role: text for role, text in (("variant", variant), ("use", use.name)) if text}
                cell = use.entries[-1].cell if use.name else start
                record = Record(
                    sheet.origin(cell), context, labels, {}, {}, contents.asking, line=anchor.row, ports=use.ports
                )
                record.findings, unused = unused if starts else [], []
                yield _record(record, _without_carried_market(use.entries, anchor, table))


def _without_carried_market(entries: Sequence[Entry], anchor: Cell, table: Table) -> Sequence[Entry]:
    """A market takes a row out of the others' assessments, so a blank under one is not simply the same."""
    for entry in entries:
        is_written = entry.column.role != "market" or table.transposed or is_blank(entry.cell)
        if not is_written and entry.cell.column not in table.sheet.rows[anchor.row]:
            answer = entry.ask(
                "blank",
                f"What does a blank under {entry.column.called} mean?",
                {"above": "the same as above it", "every": "every market"},
                origin=entry.heading_origin,
                assumed="above",
                subject="the markets in which each band is used",
                only_if_decisive=True,
            )
            if answer == "every":
                return [each for each in entries if each is not entry]
    return entries


def _unused(entry: Entry) -> Finding:
    message = f"A blank under {quoted(entry.column.name)} makes no row."
    return finding("how-read" if entry.column.filled else "unread-column", message, entry.origin)


def _record(record: Record, entries: Sequence[Entry]) -> Record:
    for entry in entries:
        role = entry.column.role
        if is_blank(entry.cell):
            record.blanks.setdefault(role, entry.origin)
            continue
        record.entries.setdefault(role, []).append(entry)
        if role in LABELS and (text := ticked(entry.cell.text)) not in record.labels.get(role, ""):
            record.labels[role] = f"{record.labels.get(role, '')} {text}".strip()
    return record
