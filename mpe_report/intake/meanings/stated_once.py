"""Values that are written once, in a block or a note, for the tables that have no column for them."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from mpe_report.errors import quoted
from mpe_report.intake.grid import MAX_STATEMENTS
from mpe_report.intake.meanings.contents import Contents, Read
from mpe_report.intake.meanings.entries import Entry
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import GAINS, POWERS
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import Transmitter
from mpe_report.units import DIPOLE_DBI, decibels

_SAME_DB = 0.1
# A column of the first role leaves no room for a shared value of the others.
_COVERS = {
    "gain": GAINS,
    "directional_gain": GAINS,
    "slots": {"duty"},
    "tdd": {"duty"},
    "band": {"frequency"},
    "channel": {"frequency"},
    "maximum": {"tolerance"},
}


def shared_by_table(contents: Contents, of_file: Sequence[Entry]) -> dict[Read, list[Entry]]:
    """For each tune-up table of a sheet. `of_file` comes from sheets without powers, such as a cover."""
    tables = sorted(contents.tune_ups, key=lambda read: read.top)
    shared: dict[Read, list[Entry]] = {read: [] for read in tables}
    for role in dict.fromkeys(entry.column.role for entry in (*contents.shared, *of_file)):
        own = [entry for entry in contents.shared if entry.column.role == role]
        for_all = _distinct(own or [entry for entry in of_file if entry.column.role == role])
        above = _one_above_each(own, tables)
        for index, read in enumerate(tables):
            if role not in _covered(read):
                shared[read] += above[index : index + 1] or for_all
    return shared


def _distinct(entries: Sequence[Entry]) -> list[Entry]:
    """The first of each, and just enough of them to tell when there are too many."""
    first: dict[tuple[str, str], Entry] = {}
    for entry in entries:
        first.setdefault((entry.column.name, entry.cell.text), entry)
    return list(first.values())[: MAX_STATEMENTS + 1]


def _one_above_each(entries: Sequence[Entry], tables: Sequence[Read]) -> list[Entry]:
    """The statements in order, if they take turns with the tables; otherwise none belongs to one table alone."""
    ordered = sorted(entries, key=lambda entry: entry.cell.row)
    rows = [row for entry, read in zip(ordered, tables, strict=False) for row in (entry.cell.row, read.top)]
    return ordered if len(ordered) == len(tables) and rows == sorted(rows) else []


def _covered(read: Read) -> set[str]:
    filled = [column for column in read.columns if column.filled]
    roles = {role for column in filled for role in (column.role, *_COVERS.get(column.role, ()))}
    powers = [column for column in filled if column.role in POWERS]
    if any(amount.tolerance for column in powers for amount in parse(column.filled[0].text).amounts):
        roles.add("tolerance")
    return roles


def sharing_note(entry: Entry) -> Finding:
    what = entry.column.role.replace("_", " ")
    message = f"{quoted(entry.column.name)}, {quoted(entry.cell.text)}, supplies the {what} of a table that has none."
    lowers = entry.column.role in ("duty", "cable_loss")
    return finding("reading-assumed" if lowers else "how-read", message, entry.origin)


def overruled_gains(entries: Sequence[Entry], rows: Sequence[Transmitter]) -> Iterator[Finding]:
    """A note that gives a higher gain than any row of its sheet does."""
    typed = [dbi for row in rows for dbi in (*row.gains_dbi, row.directional_dbi) if dbi is not None]
    highest = max(typed, default=math.inf)
    for entry in entries:
        amount = next(iter(parse(entry.cell.text).amounts), None)
        in_dbi = entry.column.role in GAINS and entry.column.unit and entry.column.unit.name == "dBi"
        if in_dbi and amount and amount.number and amount.number.value > highest + 0.05:
            message = (
                f"{quoted(entry.column.name)}, {quoted(entry.cell.text)}, is above the gain of every row, and was left "
                "aside. Type it on the rows that it holds for."
            )
            yield finding("unread-rows", message, entry.origin)


def unmatched_powers(contents: Contents, rows: Sequence[Transmitter]) -> Iterator[Finding]:
    """Prose mostly repeats a row. A power that is in none may be another transmitter, or a slip."""
    if not rows or not contents.mentioned:
        return
    conducted = {dbm for row in rows for dbm in (row.power_dbm, row.target_dbm, row.measured_dbm, *row.chain_dbm)}
    radiated = {row.radiated_dbm for row in rows}
    radiated |= {
        row.power_dbm - row.cable_loss_db + dbi for row in rows if row.power_dbm is not None for dbi in row.gains_dbi
    }
    known = sorted(dbm for dbm in conducted | radiated if dbm is not None)
    for column in contents.mentioned:
        for mw in filter(lambda mw: mw > 0, column.values("power", "mW")):
            dbm = decibels(mw) + (DIPOLE_DBI if column.role == "erp" else 0)
            if bisect_left(known, dbm - _SAME_DB) == bisect_left(known, dbm + _SAME_DB):
                message = f"{quoted(column.name)}, {quoted(column.filled[0].text)}, is in no row, and was left aside."
                fix = "If it is another transmitter, give it a row."
                yield finding("unread-rows", f"{message} {fix}", contents.sheet.origin(column.field.at))
