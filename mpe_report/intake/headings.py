"""What a heading says: its concepts, its unit, and any chain, channel or distance that it names."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from mpe_report.intake.amounts import parse
from mpe_report.intake.vocabulary import (
    CONCEPTS,
    RULES,
    SYMBOLS,
    TECHNOLOGIES,
    UNIT_PATTERN,
    WORDS,
    Unit,
    plain,
    unit_named,
)
from mpe_report.units import factor

LABELS = frozenset({"radio", "mode", "band", "channel", "antenna"})
CONDUCTED = frozenset({"target", "tune_up", "maximum", "measured", "power", "averaged"})
RADIATED = frozenset({"eirp", "erp", "field_strength"})
POWERS = CONDUCTED | RADIATED
GAINS = frozenset({"gain", "directional_gain"})
PRINTED = frozenset(
    {"density", "limit", "ratio", "result", "threshold", "min_distance", "max_gain", "margin", "electric_field"}
)
OTHER_INPUTS = frozenset(
    {"frequency", "tolerance", "cable_loss", "duty", "slots", "tdd", "distance", "field_distance"}
    | {"chains", "streams", "combining", "array_gain", "mimo_factor", "average_gain", "efficiency"}
)
INPUTS = POWERS | GAINS | OTHER_INPUTS
# Roles that mark a line as headings. "Value" and "Result" do not: they also head label/value blocks.
QUANTITIES = (INPUTS | PRINTED | {"safe_distance"}) - {"result", "combining"}
LONGEST_HEADING = 160

_CHAIN = re.compile(
    r"(?<![a-z])(?:(?:antenna|ant|chain|port|tx|core|path|天线|天線|アンテナ|안테나)[ .#_-]*(\d{1,2}|(?<![a-z])[a-d])"
    r"(?![\d.]\d|[a-z\d])|(main|aux|primary|secondary)(?![a-z]))"
)
_CHANNEL = re.compile(
    r"(?<![a-z])(?:(?:ch|channel)[ .#]*\d+|low(?:est)?|mid(?:dle)?|high(?:est)?|bottom|top)(?![a-z])"
    r"|[低中高](?=信道|频|頻|$)"
)
_EMBEDDED = re.compile(rf"(?<![a-z\d.^/])\d[\d.,]*(?: ?[-~] ?\d[\d.,]*)? ?(?P<unit>{UNIT_PATTERN})")
_UNIT = re.compile(rf"(?<![a-z]){UNIT_PATTERN}|%")
_LONG_WORDS = [word for word in CONCEPTS if len(word) > 6 and word.isascii() and word.isalpha()]


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    concepts: frozenset[str]
    units: tuple[Unit, ...]
    at_cm: float | None = None
    chain: str = ""
    variant: str = ""  # the channel, frequency or mode that the column stands for
    symbol: bool = False  # known only from a letter such as P or d
    unknown_words: bool = False

    @property
    def kind(self) -> str:
        """Of the unit that comes last, where headings put theirs."""
        return self.units[-1].kind if self.units else "-"

    @property
    def role(self) -> str:
        return role_of(self.concepts, self.kind)


@lru_cache(maxsize=4096)
def role_of(concepts: frozenset[str], kind: str) -> str:
    return next((rule.role for rule in RULES if rule.fits(concepts, kind)), "")


@lru_cache(maxsize=20_000)
def heading(text: str) -> Heading:
    if len(text) > LONGEST_HEADING:
        return Heading(text, frozenset(), (), unknown_words=True)
    if text in ("L", "M", "H"):
        return Heading(text, frozenset(), (), variant=text)
    rest = plain(re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z]{2})", " ", text)).replace("_", " ")
    rest = re.sub(r"[(\[]in\.?[)\]]", "(inch)", rest).replace("w/o ", "without ").replace(" w/ ", " with ")
    rest = re.sub(r"(?<=[a-z]{2})-(?=[a-z])", " ", rest)
    chains = {match[1] or match[2] for match in _CHAIN.finditer(rest)}
    # "Ant 1 + Ant 2" and "Chain 0+1" head a total.
    summed = len(chains) > 1 or bool(chains and re.search(r"\d ?[+&] ?\d", rest))
    variants = [match[0] for match in _CHANNEL.finditer(rest)]
    variants += [match[0] for pattern in TECHNOLOGIES.values() for match in pattern.finditer(rest)]
    rest = _CHANNEL.sub(" ", _CHAIN.sub(lambda match: re.sub(r"[ .#_-]*(\d+|\b[a-d])$", " ", match[0]), rest))
    at_cm = None
    for embedded in _EMBEDDED.finditer(rest):
        unit, amounts = unit_named(embedded["unit"]), parse(embedded[0]).amounts
        if unit and unit.kind == "length" and amounts and amounts[0].number:
            at_cm = amounts[0].number.value * factor(unit.pint, "cm")
        elif unit and unit.kind == "frequency":
            variants.append(embedded[0])
    rest = _EMBEDDED.sub(" ", rest)
    units = tuple(dict.fromkeys(filter(None, map(unit_named, _UNIT.findall(rest)))))
    words = WORDS.findall(" ".join(_UNIT.sub(" ", rest).split()))
    concepts = {concept for word in words if (concept := _concept(word))}
    if "%" in rest and "limit" in concepts and "of" in words:
        concepts.add("ratio")
    unknown = any(len(word) > 2 and not _concept(word) and word not in " ".join(variants) for word in words)
    symbol = SYMBOLS.get(words[0], "") if words else ""
    only_symbol = bool(symbol) and not concepts - {"maximum", "average", "peak"} and not unknown
    if symbol and (only_symbol or len(words[0]) == 1) and not re.match(r"\d|[a-z]\.", rest.lstrip()):
        concepts.add(symbol)
    if summed:
        concepts.add("total")
    chain = "" if summed or not chains else chains.pop()
    if chain:
        concepts.add("chain")
    return Heading(text, frozenset(concepts), units, at_cm, chain, " ".join(variants), only_symbol, unknown)


@lru_cache(maxsize=4096)
def _concept(word: str) -> str:
    if word in CONCEPTS or len(word) < 7:
        return CONCEPTS.get(word, "")
    near = get_close_matches(word, _LONG_WORDS, n=1, cutoff=0.85)  # "Frequecy", "Tolerence"
    return CONCEPTS[near[0]] if near else ""


def is_unit(text: str) -> bool:
    """A cell that holds nothing but a unit, perhaps with the distance at which it holds."""
    if len(text) > 24 or text[:1].isdigit():
        return False
    found = heading(text)
    # "dBm EIRP" is a unit; "EIRP (dBm)" is a heading.
    opens = bool(_UNIT.match(plain(text).lstrip("([ "))) or not found.concepts
    worded = found.concepts - {"peak", "average", "eirp", "erp"} or found.unknown_words or found.variant
    return bool(found.units) and opens and not worded
