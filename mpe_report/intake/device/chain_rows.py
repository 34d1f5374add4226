"""Chains on rows of their own."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mpe_report.intake.device.named_chains import (
    SUBJECT,
    Note,
    is_of_several,
    is_uncounted,
    lines_beside,
    names_of,
    states_chains,
    with_named_count,
)
from mpe_report.intake.grid import Sheet
from mpe_report.intake.meanings.asking import question_id
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.rows.in_scope import port_of
from mpe_report.intake.words.chain_counts import MIMO, count_in, is_one_at_a_time, said_in
from mpe_report.intake.words.headings import without_chains
from mpe_report.intake.words.vocabulary import plain
from mpe_report.units import decibels, linear


def with_chains(drafts: Sequence[Draft], sheets: Sequence[Sheet]) -> list[Draft]:
    result, lines = list(drafts), dict[object, list[int]]()
    for index, draft in enumerate(drafts):
        if is_uncounted(draft) and (_own_port(draft) or is_of_several(draft)):
            lines.setdefault(_transmission(draft), []).append(index)
    beside = list(lines_beside(drafts, sheets))
    is_switched = any(is_one_at_a_time(text) for text, _ in beside) and not any(
        MIMO.search(plain(t)) for t, _ in beside
    )
    joined: set[int] = set()
    for indexes in lines.values():
        ports = {
            _own_port(drafts[index]): index for index in sorted(indexes, key=lambda at: drafts[at].row.power_dbm or 0)
        }
        total = ports.pop("", None)
        chains = [drafts[index] for index in sorted(ports.values())]
        if len(chains) > 1 and total is not None:
            result[total] = _as_total(drafts[total], chains)
            joined.update(indexes)
        elif len(chains) > 1:
            joined.update(indexes)
            if _send_together(chains, drafts, is_switched):
                for index in indexes:
                    result[index] = _as_chain(drafts[index], chains)
    # Where a radio's own rows say when several chains send, a note adds nothing.
    notes = [Note(said, text, origin) for text, origin in beside for said in said_in(text)]
    telling = {each.row.radio for each in drafts if states_chains(each) or not is_uncounted(each)} if notes else set()
    return [
        draft if index in joined else with_named_count(draft, () if draft.row.radio in telling else notes)
        for index, draft in enumerate(result)
    ]


def _own_port(draft: Draft) -> str:
    return "" if is_of_several(draft) else port_of(draft.record)


def _mode(draft: Draft) -> str:
    return " ".join(re.findall(r"[^\W_]+", without_chains(plain(draft.record.labels.get("mode", "")))))


def _transmission(draft: Draft) -> object:
    row = draft.row
    return row.radio, _mode(draft), row.band, row.bandwidth, row.alternative, row.frequency_mhz, row.markets


def _send_together(chains: Sequence[Draft], drafts: Sequence[Draft], is_switched: bool) -> bool:
    """`is_switched` where a note says that one antenna sends at a time."""
    first = chains[0]
    row, names = first.row, names_of(first)
    is_said = bool(MIMO.search(names) or count_in(names, row.technology))
    if is_said and not row.printed:
        return True
    if not is_said and (is_switched or any(each.row.radio == row.radio and states_chains(each) for each in drafts)):
        return False  # the table would say so where they do
    answer = first.record.asking.ask(
        question_id("chains-on-rows" if is_said else "antennas-on-rows", row.radio),
        f"{row.radio} has a row for each antenna. Do they send together?",
        {"together": "yes, they are chains that add up", "alone": "no, one at a time"},
        origin=chains[1].row.origin,
        subject=SUBJECT,
        assumed="together" if is_said else "alone",
        code="mimo-not-counted",
        accepted_as="alone",
    )
    return answer == "together"


def _antennas(draft: Draft, chains: Sequence[Draft]) -> Draft:
    """With the antennas of the chains, each on its own where every chain has one."""
    gains = tuple(max(each.row.gains_dbi) for each in chains if each.row.gains_dbi)
    gains = gains if len(gains) in (0, len(chains)) else (max(gains),)
    names = tuple(name for each in chains for name in each.row.antennas[:1])
    record = replace(draft.record, ports=tuple(map(_own_port, chains)))
    is_paired = len(chains) in (len(gains), len(names))
    return replace(draft.changed(gains_dbi=gains, antennas=names, antennas_paired=is_paired), record=record)


def _as_chain(draft: Draft, chains: Sequence[Draft]) -> Draft:
    """Each chain's row stands for the whole transmission, of which it never sends without the others."""
    powers = tuple(each.row.power_dbm or 0 for each in chains)
    printed = tuple(replace(each, kind="other_result") for each in draft.row.printed)
    return _antennas(draft, chains).changed(
        power_dbm=decibels(sum(map(linear, powers))),
        chain_dbm=powers,
        printed=printed,
        cable_loss_db=min(each.row.cable_loss_db for each in chains),
        duty=max(each.row.duty for each in chains),
        distance_cm=min(each.row.distance_cm for each in chains),
    )


def _as_total(total: Draft, chains: Sequence[Draft]) -> Draft:
    """A row for the antennas together, beside those of each. A gain typed on it is the higher of theirs and its own."""
    power, own = total.row.power_dbm or 0, total.row.gains_dbi
    powers = tuple(each.row.power_dbm or 0 for each in chains)
    if sum(map(linear, powers)) > linear(power + 0.1):  # those are of each on its own
        powers = (power - decibels(len(chains)),) * len(chains)
    draft = _antennas(total, chains).changed(chain_dbm=powers)
    if own and max(own) > max(draft.row.gains_dbi, default=max(own)):
        return draft.changed(directional_dbi=max(own))
    return draft if draft.row.gains_dbi or not own else draft.changed(gains_dbi=own, antennas_paired=False)
