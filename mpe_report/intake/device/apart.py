"""Radios that never send together: alternatives, and those of which a note says so."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product

from mpe_report.bands import band_around
from mpe_report.errors import Origin, quoted
from mpe_report.intake.grid import Sheet
from mpe_report.intake.meanings.asking import Asking, question_id
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.words.names import technologies
from mpe_report.intake.words.scope import Scope, alternative_in, scope_of
from mpe_report.intake.words.vocabulary import PROSE, plain
from mpe_report.model.inputs import Transmitter, family

Pair = frozenset[str]
_Rows = Mapping[str, Sequence[Transmitter]]  # by radio

_SUBJECT = "which radios send together"
_ANSWERS = {"together": "yes, so their ratios add up", "apart": "no, one at a time"}
_CLAUSE_END = re.compile(r"[.;] |。|；|,? (?:while|whereas|but|however) ")
_PLAIN_DENIAL = re.compile(
    r"(?:can ?not|can't|do(?:es)? not|do(?:es)?n't|never|will not|won't) (?:transmit|send|operate|work)s? "
    r"(?:simultaneously|at the same time|concurrently|together)\W*$"
)
_LISTING = re.compile(r"[+/&,、和与]| (?:and|or|nor|with) ")


def radios_apart(drafts: Sequence[Draft], sheets: Sequence[Sheet], asking: Asking, may_ask: bool) -> frozenset[Pair]:
    rows: dict[str, list[Transmitter]] = {}
    for draft in drafts:
        rows.setdefault(draft.row.radio, []).append(draft.row)
    if len(rows) < 2:
        return frozenset()
    inferred = {draft.row.radio for draft in drafts if not draft.record.labels.get("radio")}
    variants = [radio for radio, own in rows.items() if all(row.alternative for row in own)]
    apart = {frozenset(pair) for pair in combinations(variants, 2) if _are_alternatives(*(rows[each] for each in pair))}
    said: dict[Pair, tuple[bool, str, Origin]] = {}
    for pair, is_together, clause, origin in _notes(sheets, rows):
        if pair not in apart and (is_together or pair not in said):  # of two notes, the one with more exposure
            said[pair] = is_together, clause, origin
    of_one_chip = {"Wi-Fi": "the Wi-Fi bands", "Cellular": "LTE and NR"}
    for name, words in of_one_chip.items():
        own = [radio for radio in rows if all(family(row.technology) == name for row in rows[radio])]
        pairs = {frozenset(pair) for pair in combinations(own, 2)} - apart
        for pair in pairs & said.keys():
            is_together, clause, origin = said.pop(pair)
            pairs.remove(pair)
            if not is_together:
                apart.add(pair)
                asking.note(f"{' and '.join(sorted(pair))} are not summed, since this says: {quoted(clause)}", origin)
        if may_ask and (pairs := {pair for pair in pairs if pair <= inferred}):
            answer = asking.ask(
                question_id("together", name),
                f"Can {words} send at the same time?",
                _ANSWERS,
                origin=rows[own[0]][0].origin,
                subject=_SUBJECT,
                assumed="together",
                only_if_decisive=True,
                assumes_worst=True,
            )
            apart |= pairs if answer == "apart" else set()
    for pair, (is_together, clause, origin) in said.items():
        if not is_together and may_ask:
            families = sorted({family(row.technology) or row.radio for radio in pair for row in rows[radio]})
            text = f"Can {' and '.join(families)} send at the same time? This seems to deny it: {quoted(clause)}"
            name = question_id("together", *families)
            is_plain = _PLAIN_DENIAL.search(plain(clause)) and name not in asking.answers
            answer = (
                "apart"
                if is_plain
                else asking.ask(
                    name, text, _ANSWERS, origin=origin, subject=_SUBJECT, assumed="apart", only_if_decisive=True
                )
            )
            if answer == "apart":
                apart.add(pair)
                asking.note(f"{' and '.join(families)} are not summed, since this says: {quoted(clause)}", origin)
    return frozenset(apart)


def _are_alternatives(one: Sequence[Transmitter], other: Sequence[Transmitter]) -> bool:
    mine, theirs = ({alternative_in(row.alternative) or row.alternative for row in rows} for rows in (one, other))
    is_same_kind = (
        len(
            {
                (family(row.technology), "" if row.technology else band_around(row.frequency_mhz))
                for row in (*one, *other)
            }
        )
        == 1
    )
    return is_same_kind and "" not in mine | theirs and mine.isdisjoint(theirs)


def _notes(sheets: Sequence[Sheet], rows: _Rows) -> Iterator[tuple[Pair, bool, str, Origin]]:
    """Each pair that a clause speaks of, and whether it sends together. A clause with a condition says nothing."""
    for sheet in sheets:
        for cell in dict.fromkeys(each for each in (*sheet.cells(), *sheet.remarks) if len(each.text) > 15):
            for clause in _CLAUSE_END.split(cell.text) if PROSE["together"].search(plain(cell.text)) else ():
                text = plain(clause)
                is_on_topic = PROSE["together"].search(text) or re.search(
                    r"(?:not|n't)\W*$", text
                )  # "...; 5 GHz cannot."
                if is_on_topic and not PROSE["unless"].search(text):
                    denials = PROSE["never"].findall(text)
                    is_mixed = len(denials) > 1 or (
                        denials
                        and re.search(r"\b(?:can|may)\b(?! ?not|'t| only| never| be active)", text)
                        and not re.search("only one|one \\w+ at", text)
                    )
                    for pair in () if is_mixed else _pairs(text, rows, bool(denials)):
                        yield pair, not denials, clause.strip("*. "), sheet.origin(cell)


def _pairs(text: str, rows: _Rows, is_denial: bool) -> set[Pair]:
    def named(words: str) -> list[set[str]]:
        return [radios for piece in _LISTING.split(words) if (radios := _radios_in(piece, rows))]

    subject, *objects = (named(side) for side in text.split(" with ", 1))
    if objects and subject and objects[0]:
        sides = [(one, other) for one in subject for other in objects[0]]
    else:
        every = named(text)
        is_choice = re.search(r"only one|one \w+ at", text)
        # That three cannot all send at once does not say that no two can.
        sides = [] if is_denial and len(every) > 2 and not is_choice else list(combinations(every, 2))
        sides += [(each, each) for each in every if len(every) == 1 and (is_choice or "band" in text or not is_denial)]
    return {frozenset(pair) for one, other in sides for pair in product(one, other) if pair[0] != pair[1]}


def _radios_in(words: str, rows: _Rows) -> set[str]:
    if literal := {radio for radio in rows if re.search(rf"(?<!\w){re.escape(plain(radio))}(?!\w)", words)} - {
        "Cellular"
    }:
        return literal
    scope, named = scope_of(words), set(technologies(words))
    if (
        not named
        and re.search(r"(?<![\d.])5g(?![a-z])", words)
        and not any(row.technology == "Wi-Fi" for own in rows.values() for row in own)
    ):
        named, scope = {"5G NR"}, Scope()
    is_wide = re.search("cellular|wwan", words) or "Bluetooth" in named
    wanted = named or ({"Wi-Fi"} if scope.band or re.search(r"both bands|dbdc|dbs\b", words) else set())
    return {
        radio
        for radio, own in rows.items()
        if all(row.technology in wanted or (is_wide and family(row.technology) in wanted) for row in own)
        and all(Scope(band=scope.band).covers(Scope(band=row.frequency_mhz)) for row in own)
    }
