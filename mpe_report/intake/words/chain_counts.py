"""How many chains send, as a mode or a note says: "2x2", "4T4R", "three transmit chains, power is per chain"."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mpe_report.intake.words.scope import Scope, scope_of
from mpe_report.intake.words.vocabulary import PROSE, plain

ONE_AT_A_TIME = re.compile(r"siso|diversity|(?<![\d.])1 ?(?:[x×] ?1|tx?)(?![a-z\d])")
MIMO = re.compile(r"mimo|beamform|txbf|\bcdd\b|stbc")
_ANY_RADIO = r"(?<![\d.])([2-8]|16|32|64)t\d{1,2}r(?![a-z])"
_COUNT = re.compile(
    rf"{_ANY_RADIO}|(?<![\d.])([2-8]) ?(?:[x×*] ?[1-8](?![\d.]| ?(?:[cm]?m|ghz|db\w?)\b)|tx?(?![a-z\d])(?! ?slot))"
)
_SPELT = ("two", "three", "four", "five", "six", "seven", "eight")
_IN_WORDS = re.compile(
    rf"(?<![\w.])([2-8]|{'|'.join(_SPELT)}) "
    r"(?:(?:identical |transmit |tx |rf |antenna )*(?:chains|(?<=antenna )ports)"
    r"|(identical (?:\S+ )?(?:modul|radio|transmitt)))"
)
_OF_EACH = re.compile(
    r"\b(?:per|each|single)[ -](?:tx |transmit )?(?:chain|antenna port|port)\b|\beach at\b|每(?:路|根天线)"
    r"|\beach of the (?:\S+ ){0,2}(?:chains|ports)\b"
)
_OF_A_RADIO = re.compile(r"mimo|chain|antenna port|stream|(?<![a-z])tx|\dt\dr|wi-?fi|wlan|802\.11")


@dataclass(frozen=True, slots=True)
class Said:
    count: int  # 0 where only "per chain" is said
    is_of_each: bool  # the powers are those of one chain
    are_separate: bool  # whole transmitters, whose signals have nothing in common
    scope: Scope


def count_in(text: str, technology: str) -> int:
    """A handset's "4x4" and "2 Tx" are of its receiver and its time slots."""
    found = re.search(_ANY_RADIO, text) if technology == "Cellular" else _COUNT.search(text)
    return int(next(filter(None, found.groups()))) if found else 0


def is_one_at_a_time(note: str) -> bool:
    return bool(re.search(r"only one antenna (?:\w+ ){1,4}at (?:a|any|one) time|one antenna at a time", plain(note)))


def said_in(note: str) -> Iterator[Said]:
    text = plain(note)
    if not (_OF_A_RADIO.search(text) or "identical" in text) or (ONE_AT_A_TIME.search(text) and not MIMO.search(text)):
        return
    families = scope_of(text).families
    is_of_each = bool(_OF_EACH.search(text) and re.search("power|level|功率", text))
    has_count = False
    for clause in re.split(r"[;,]|\. | / ", text):
        own, words = scope_of(clause), _IN_WORDS.search(clause)
        scope = Scope(own.families or families, own.band)
        count = count_in(clause, "Cellular" if scope.families == {"Cellular"} else "")
        if words:
            count = int(words[1]) if words[1].isdigit() else _SPELT.index(words[1]) + 2
        if count and not PROSE["never"].search(clause):
            has_count, are_separate = True, bool(words and words[2])
            yield Said(count, is_of_each or are_separate, are_separate, scope)
    if is_of_each and not has_count:
        yield Said(0, True, False, Scope(families))
