"""A row with a power for each antenna: whether they are chains that add up, or each antenna's own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mpe_report.errors import InputError
from mpe_report.intake.meanings.entries import Entry, figures
from mpe_report.intake.rows.levels import level_of
from mpe_report.intake.words.amounts import is_blank
from mpe_report.intake.words.chain_counts import MIMO
from mpe_report.intake.words.headings import CONDUCTED, LABELS, PRINTED
from mpe_report.intake.words.vocabulary import plain
from mpe_report.units import linear

_ROUNDING_DB = 0.55  # a total in whole or half decibels


@dataclass(frozen=True)
class Use:
    """One way in which a row's antennas send."""

    name: str  # empty where it is the only one
    entries: Sequence[Entry]
    ports: tuple[str, ...]


def _port(entry: Entry) -> str:
    return entry.column.heading.chain


def _is_siso(entry: Entry) -> bool:
    return "siso" in plain(entry.column.name)


def _is_mimo(entry: Entry) -> bool:
    return entry.column.has("multiple") and not _is_siso(entry)


def _ports(entries: Sequence[Entry]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_port(each) for each in entries if _port(each) and not is_blank(each.cell)))


def uses_of(entries: Sequence[Entry]) -> Iterator[Use]:
    powers = [each for each in entries if each.column.role in CONDUCTED]
    joint = [each for each in powers if _is_mimo(each) or each.column.has("total")]
    single = [each for each in powers if each not in joint and (_port(each) or _is_siso(each))]
    mode = " ".join(plain(each.cell.text) for each in entries if each.column.role in LABELS)
    takes_turns = len(_ports(single)) > 1 and not joint and "siso" in mode and not MIMO.search(mode)
    if not single or not (joint or takes_turns or all(map(_is_siso, single))):
        yield Use("", entries, _ports(powers))
        return
    ports, filled = _ports(single), [each for each in joint if not is_blank(each.cell)]
    others = [each for each in entries if each not in single and each not in joint]
    if not takes_turns and not _send_alone(single, joint, filled, mode):
        yield Use("", [_as_total(each) if each in joint else each for each in entries], ports)
        return
    # A result on the line is that of the antennas together.
    of_one = [
        each
        for each in others
        if not filled or _port(each) or each.column.role not in PRINTED | {"directional_gain", "eirp", "erp"}
    ]
    for port in ports or ("",):
        own = [each for each in single if _port(each) == port and not is_blank(each.cell)]
        if own:
            name = next(
                (part for part in own[0].column.field.parts if port and port in plain(part) and len(part) < 20), ""
            )
            beside = [each for each in of_one if _port(each) in ("", port) and each.column.role != "chains"]
            yield Use(re.sub(r" ?\(.*", "", name) or f"SISO {port}".strip(), [*beside, *own], (port,) if port else ())
    if filled:
        together = [_as_total(each) if ports and not _port(each) else each for each in filled]
        yield Use("MIMO", [*others, *together], _ports(filled) or (ports if len(ports) > 1 else ()))
    elif not any(not is_blank(each.cell) for each in single):
        yield Use("", entries, ())


def _as_total(entry: Entry) -> Entry:
    named = entry.column.heading
    if _port(entry) or entry.column.has("each", "total"):
        return entry
    return replace(entry, column=replace(entry.column, heading=replace(named, concepts=named.concepts | {"total"})))


def _send_alone(single: Sequence[Entry], joint: Sequence[Entry], filled: Sequence[Entry], mode: str) -> bool:
    """Whether the columns of single antennas are what each sends on its own."""
    if all(map(_is_siso, single)) or any(_port(each) or each.column.has("each") for each in filled):
        return True
    if len(_ports(single)) < 2:
        return False
    column = (filled or joint)[0]
    if filled:
        if not any(map(_is_mimo, filled)) or _highest_mw(filled) * linear(_ROUNDING_DB) >= _sum_mw(single):
            return False
        text = f"{column.column.called} is below the sum of the antennas beside it. What do their columns hold?"
    else:
        if re.search(r"mimo|[2-8] ?[x×] ?[2-8]|cdd|beamform", mode):
            return False
        if all(each.cell.text for each in joint):  # "N/A" or a dash
            return True
        text = f"{column.column.called} is empty on some rows. What do the antennas' columns hold there?"
    answers = {"alone": "what each antenna sends on its own", "together": "chains that send together"}
    assumed = "alone" if any(map(_is_mimo, joint)) else "together"
    topic = "antennas-below" if filled else "antennas-beside"
    return column.ask(topic, text, answers, assumed=assumed, subject="the number of transmit chains") == "alone"


def _highest_mw(entries: Sequence[Entry]) -> float:
    try:
        read = [each for entry in entries if not is_blank(entry.cell) for each in figures(entry, ("power",))]
        return max(level_of(each, "power").value for each in read)
    except InputError:  # the row will say what is wrong with it
        return 0


def _sum_mw(single: Sequence[Entry]) -> float:
    return sum(_highest_mw([each for each in single if _port(each) == port]) for port in _ports(single))
