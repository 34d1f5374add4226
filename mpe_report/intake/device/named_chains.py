"""Chains that no column counts, but that a mode, a remark or a note names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mpe_report.errors import Origin, quoted
from mpe_report.intake.grid import Sheet
from mpe_report.intake.meanings.asking import question_id
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.rows.statements import POWER_ROLES
from mpe_report.intake.shapes.layout import Line
from mpe_report.intake.words.amounts import is_figure
from mpe_report.intake.words.chain_counts import MIMO, ONE_AT_A_TIME, Said, count_in, said_in
from mpe_report.intake.words.mentions import mentions
from mpe_report.intake.words.scope import Scope
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.inputs import family
from mpe_report.units import decibels

SUBJECT = "the number of transmit chains"
_ANTENNAS_TOGETHER = re.compile(r"^(?:mimo|total|sum|all|both|combined)|\w ?[+&] ?\w")


@dataclass(frozen=True)
class Note:
    said: Said
    text: str
    origin: Origin


def names_of(draft: Draft) -> str:
    headings = (entry.column.name for entry in draft.record.of("antenna") if "siso" not in plain(entry.column.name))
    return plain(" ".join((*draft.record.labels.values(), *draft.record.context[:1], *headings)))


def is_uncounted(draft: Draft) -> bool:
    row, record = draft.row, draft.record
    is_settled = row.counts_chains or record.of("chains") or (record.labels.get("use") and record.ports)
    return row.power_dbm is not None and not is_settled and not ONE_AT_A_TIME.search(names_of(draft))


def is_of_several(draft: Draft) -> bool:
    return bool(_ANTENNAS_TOGETHER.search(plain(draft.record.labels.get("antenna", ""))))


def states_chains(draft: Draft) -> bool:
    return draft.row.counts_chains or is_of_several(draft) or bool(MIMO.search(plain(draft.row.label)))


def lines_beside(drafts: Sequence[Draft], sheets: Sequence[Sheet]) -> Iterator[tuple[str, Origin]]:
    """The short lines that are no rows."""
    rows = {(each.row.origin.file, each.row.origin.sheet, each.record.line) for each in drafts}
    for sheet in sheets:
        lines = [Line(*each).own for each in sheet.rows.items() if (sheet.file, sheet.name, each[0]) not in rows]
        for cells in (*lines, *([cell] for cell in sheet.remarks)):
            if 0 < len(cells) <= 4:
                yield " ".join(cell.text for cell in cells), sheet.origin(cells[0])


def _with_noted_count(draft: Draft, notes: Sequence[Note]) -> Draft:
    """A note that names no radio speaks of Wi-Fi, or of a radio that is not known."""
    row = draft.row
    scope = Scope(frozenset([family(row.technology)] if row.technology else []), row.frequency_mhz)
    own = [
        note
        for note in notes
        if note.said.scope.covers(scope)
        and (note.said.scope.families or note.said.are_separate or row.technology in ("", "Wi-Fi"))
    ]
    is_in_the_gain = any(_gives_directional_gain(note.text, row.gains_dbi) for note in own)
    if not own or (is_in_the_gain and not any(each.said.is_of_each for each in own)):
        return draft
    note, is_each = max(own, key=lambda each: each.said.count), any(each.said.is_of_each for each in own)
    chains = note.said.count or max(len(row.gains_dbi), 2)
    answer = draft.record.asking.ask(
        question_id("chains-in-note", row.radio),
        f"{quoted(note.text)} points to several chains. What is the power of {row.radio} in the table?",
        _offered(chains, is_each),
        origin=note.origin,
        subject=SUBJECT,
        assumed="each" if is_each else "as-typed",
        code="mimo-not-counted",
        accepted_as="as-typed",
    )
    if answer == "as-typed":
        return draft
    return _as_chains(draft, chains, answer).changed(
        combining="uncorrelated" if note.said.are_separate else row.combining
    )


def _gives_directional_gain(note: str, gains_dbi: Sequence[float]) -> bool:
    """As "directional gain = 3 dBi + 10 log(2) = 6.01 dBi" does, of a row with 6.01."""
    gains = [each for each in mentions(note) if each.kind == "gain" and "directional" in each.sentence]
    return bool(gains and (number := gains[-1].amount.number) and number.value in gains_dbi)


def _offered(chains: int, is_each: bool) -> dict[str, str]:
    total = {} if is_each else {"total": f"the total of {chains} chains, with the gain of one antenna"}
    return {"each": f"that of each of {chains} chains", **total, "as-typed": "power and gain need nothing added"}


def _as_chains(draft: Draft, chains: int, answer: str) -> Draft:
    each = (draft.row.power_dbm or 0) - (decibels(chains) if answer == "total" else 0)
    return draft.changed(power_dbm=each + decibels(chains), chain_dbm=(each,) * chains)


def _remarks(draft: Draft) -> str:
    """The words on a row's line that no column took."""
    entries = [entry for own in draft.record.entries.values() for entry in own]
    power, taken = draft.record.of(*POWER_ROLES)[0], {entry.cell for entry in entries}
    line = power.sheet.rows.get(power.cell.row, {}).values()
    return plain(
        " ".join(
            cell.text for cell in line if cell.column > power.cell.column and cell not in taken and not is_figure(cell)
        )
    )


def with_named_count(draft: Draft, notes: Sequence[Note]) -> Draft:
    """ "2x2" or "MIMO" in a mode says that several chains send, but not whose power the row gives."""
    row, record = draft.row, draft.record
    if not is_uncounted(draft) or row.power_dbm is None:
        return draft
    powers, label = [entry.column for entry in record.of(*POWER_ROLES)], plain(row.label)
    antenna = plain(record.labels.get("antenna", ""))
    is_each = any(column.has("each") and column.has("chain", "antenna") for column in powers)
    count = count_in(f"{label} {antenna}", row.technology)
    numbers = [entry for entry in record.of("antenna") if re.fullmatch("[2-8]", entry.cell.text)]
    hinted = next((int(entry.cell.text) for entry in numbers if "antennas" in plain(entry.column.name)), 0)
    hinted = hinted or (len(row.antennas) if "+" in antenna and len(row.antennas) > 1 else 0)
    if row.technology == "Wi-Fi":
        hinted = hinted or count_in(plain(" ".join(record.context[:2])), row.technology)
    if remarks := _remarks(draft):
        said = list(said_in(f"Tx power: {remarks}"))
        hinted = hinted or max((each.count for each in said), default=0) * (row.technology != "Cellular")
        is_each |= any(each.is_of_each for each in said)
        count, label = count or hinted * is_each, f"{label} {remarks}"
    is_mimo = (row.technology != "Cellular" and MIMO.search(label)) or is_of_several(draft)
    if not (count or hinted or is_mimo or is_each):
        return _with_noted_count(draft, notes) if notes and not row.printed else draft
    chains = count or hinted or max(len(row.gains_dbi), 2)
    if count and (is_each or all(column.has("total") for column in powers)):
        answer = "each" if is_each else "total"
    else:
        answer = record.asking.ask(
            question_id("chains", powers[0].name, str(chains) if count else ""),
            f"{quoted(row.name)} points to several chains. What is its power, under {powers[0].called}?",
            _offered(chains, is_each),
            origin=row.origin,
            subject=SUBJECT,
            assumed="each" if count else "as-typed",
            of_heading=True,
            arithmetic="settle",
            code="mimo-not-counted",
            accepted_as="as-typed",
        )
    if answer == "as-typed":
        return draft
    antennas = row.antennas if len(row.antennas) == chains or not (count or is_of_several(draft)) else ()
    return _as_chains(draft, chains, answer).changed(antennas=antennas)
