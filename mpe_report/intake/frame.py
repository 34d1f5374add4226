"""A table as a pandas frame of addressed cells, reshaped until it has one row for each transmitter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mpe_report.intake.amounts import DecimalMark, is_blank, is_figure
from mpe_report.intake.columns import Column
from mpe_report.intake.entries import Entry, Record
from mpe_report.intake.grid import Cell
from mpe_report.intake.headings import GAINS, INPUTS, LABELS, POWERS, PRINTED
from mpe_report.intake.layout import Table
from mpe_report.intake.names import technologies, ticked
from mpe_report.intake.vocabulary import SUMMARY_ROW, TOTAL_ROW, plain

_CARRIED = ("radio", "band", "mode")


@dataclass(frozen=True)
class Framed:
    records: list[Record]
    totals: list[Record]
    summaries: list[Record]  # such as "Worst case", which repeat a result


def frame_of(table: Table, columns: Sequence[Column]) -> pd.DataFrame:
    """A column of cells under each column's position, beside "anchor" and "section"."""
    data: dict[Any, Any] = {
        at: column.field.values for at, column in enumerate(columns) if column.role not in ("", "ignore")
    }
    return pd.DataFrame({**data, "anchor": table.anchors, "section": table.sections}, dtype=object)


def records_of(table: Table, columns: Sequence[Column], mark: DecimalMark, of_antennas: bool = False) -> Framed:
    frame = frame_of(table, columns)
    labelled = [at for at, column in enumerate(columns) if column.role in LABELS]
    kinds = pd.Series([_kind_of_row(index, columns) for index in range(len(frame))], dtype=object)
    carried = [at for at in labelled if columns[at].role in (*_CARRIED, *(["antenna"] if of_antennas else []))]
    rows = _with_labels_carried(frame[kinds == ""], carried)
    variants = _variants(columns, GAINS if of_antennas else POWERS)
    return Framed(
        records=list(_records(rows, table, columns, mark, variants)),
        totals=list(_records(frame[kinds == "total"], table, columns, mark, [])),
        summaries=list(_records(frame[kinds == "summary"], table, columns, mark, [])),
    )


def _kind_of_row(index: int, columns: Sequence[Column]) -> str:
    """Either "total", "summary", or nothing for a transmitter."""
    lead = next((column for column in columns if column.field.values[index].text), None)
    label = plain(lead.field.values[index].text) if lead else ""
    is_sum = TOTAL_ROW.match(label) or ("+" in label and len(technologies(label)) > 1)
    if lead is None or not (is_sum or SUMMARY_ROW.match(label)):
        return ""
    stated = {column.role for column in columns if is_figure(column.field.values[index])}
    written = {column.role for column in columns if column is not lead and not is_blank(column.field.values[index])}
    if not TOTAL_ROW.match(label):  # "Worst case", "Wi-Fi + BT": only with nothing but results
        return "" if written & INPUTS or not stated & PRINTED else "total" if is_sum else "summary"
    # A "Total" with a power of its own is the sum of a radio's chains, and so a transmitter.
    of_one_radio = lead.role == "antenna" or stated & {"frequency", "channel", *GAINS} or len(technologies(label)) == 1
    return "" if stated & POWERS and of_one_radio else "total"


def _with_labels_carried(frame: pd.DataFrame, labels: Sequence[int]) -> pd.DataFrame:
    """A label written once holds for the rows below, until a label to its left or the subtitle changes."""
    frame = frame.copy()
    starts = frame["section"].ne(frame["section"].shift())
    for at in labels:
        written = frame[at].map(lambda cell: cell.text not in ("", '"', "〃", "同上")).astype(bool)
        source = pd.Series(frame.index, index=frame.index).where(written | starts).ffill()
        frame[at] = frame[at].loc[source.astype(int)].to_numpy()
        texts = frame[at].map(lambda cell: cell.text)
        starts |= texts.ne(texts.shift())
    return frame


def _variants(columns: Sequence[Column], roles: frozenset[str]) -> list[str]:
    """The channels, modes or frequencies that stand as columns; each becomes a row of its own."""
    variants = list(dict.fromkeys(column.variant for column in columns if column.role in roles and column.variant))
    return variants if len(variants) > 1 else []


def _records(
    frame: pd.DataFrame, table: Table, columns: Sequence[Column], mark: DecimalMark, variants: Sequence[str]
) -> Iterator[Record]:
    sheet = table.sheet
    used = [columns[int(at)] for at in frame.columns[:-2]]
    for *cells, anchor, section in frame.itertuples(index=False, name=None):
        context = tuple(filter(None, (section, *reversed(table.titles), sheet.name)))
        entries = [Entry(column, cell, sheet, mark) for column, cell in zip(used, cells, strict=True)]
        own = {
            variant: first.cell
            for variant in variants
            if (first := next((e for e in entries if e.column.variant == variant and not is_blank(e.cell)), None))
        }
        # A channel that a mode does not use is blank or struck out with a dash; a row with none is reported.
        parts: dict[str, Cell] = own or {"": anchor}
        for variant, start in parts.items():
            chosen = [
                e for e in entries if not variant or e.column.variant == variant or e.column.variant not in variants
            ]
            yield _record(Record(sheet.origin(start), context, {"variant": variant}, {}, {}), chosen)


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
