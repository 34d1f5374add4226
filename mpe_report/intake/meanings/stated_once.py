"""Values that are written once, in a block or a note, for the tables that have no column for them."""

from collections.abc import Sequence

from mpe_report.errors import quoted
from mpe_report.intake.grid import MAX_STATEMENTS
from mpe_report.intake.meanings.contents import Contents, Read
from mpe_report.intake.meanings.entries import Entry
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import GAINS, POWERS
from mpe_report.intake.words.scope import scope_of
from mpe_report.model.findings import Finding, finding

# A column of the first role leaves no room for a shared value of the others.
_COVERS = {
    "gain": GAINS,
    "directional_gain": GAINS,
    "slots": {"duty"},
    "tdd": {"duty"},
    "maximum": {"tolerance"},
}


def shared_by_table(contents: Contents, of_file: Sequence[Entry]) -> dict[Read, list[Entry]]:
    """For each tune-up table of a sheet. `of_file` comes from sheets without powers, such as a cover."""
    tables = sorted(contents.tune_ups, key=lambda read: read.top)
    shared: dict[Read, list[Entry]] = {read: [] for read in tables}
    for role in dict.fromkeys(entry.column.role for entry in (*contents.shared, *of_file)):
        own = [entry for entry in contents.shared if entry.column.role == role]
        further = [entry for entry in of_file if entry.column.role == role]
        for_all = _distinct([*own, *(each for each in further if not own or scope_of(each.column.field.scope))])
        above = [] if any(scope_of(each.column.field.scope) for each in own) else _one_above_each(own, tables)
        for index, read in enumerate(tables):
            if role not in _covered(read):
                shared[read] += above[index : index + 1] or for_all
    return shared


def _distinct(entries: Sequence[Entry]) -> list[Entry]:
    """The first of each, and just enough of them to tell when there are too many."""
    first: dict[tuple[str, str], Entry] = {}
    for entry in entries:
        first.setdefault((entry.column.field.scope or entry.column.name, entry.cell.text), entry)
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
    name = entry.column.field.scope if scope_of(entry.column.field.scope).alternative else entry.column.name
    message = f"{quoted(name)}, {quoted(entry.cell.text)}, supplies the {what} of a table that has none."
    lowers = entry.column.role in ("duty", "cable_loss")
    return finding("reading-assumed" if lowers else "how-read", message, entry.origin)
