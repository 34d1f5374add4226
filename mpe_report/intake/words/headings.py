"""What a heading says: its concepts, its unit, and any chain, channel or distance that it names."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from mpe_report.intake.words.amounts import Tolerance, parse
from mpe_report.intake.words.vocabulary import (
    CONCEPTS,
    RULES,
    SYMBOLS,
    TECHNOLOGIES,
    UNIT_PATTERN,
    UNIT_WORDS,
    WORDS,
    Unit,
    plain,
    unit_named,
)
from mpe_report.units import factor

LABELS = frozenset({"radio", "mode", "band", "channel", "antenna", "bandwidth", "market", "alternative"})
CONDUCTED = frozenset({"target", "tune_up", "maximum", "measured", "power", "averaged"})
RADIATED = frozenset({"eirp", "erp", "field_strength"})
POWERS = CONDUCTED | RADIATED
GAINS = frozenset({"gain", "directional_gain"})
PRINTED = frozenset(
    {"density", "limit", "ratio", "result", "threshold", "min_distance", "max_gain", "margin", "electric_field"}
    | {"field_limit", "other_result"}
)
OTHER_INPUTS = frozenset(
    {"frequency", "tolerance", "cable_loss", "duty", "slots", "tdd", "distance", "field_distance"}
    | {"chains", "streams", "combining", "array_gain", "mimo_factor", "average_gain", "efficiency"}
    | {"added_db", "diameter"}
)
INPUTS = POWERS | GAINS | OTHER_INPUTS
# Roles that mark a line as headings. "Value" and "Result" do not: they also head label/value blocks.
QUANTITIES = (INPUTS | PRINTED | {"safe_distance"}) - {"result", "combining"}
LONGEST_HEADING = 160
_MOST_WORDS = 12

_CHAIN = re.compile(
    r"(?<![a-z])(?:(?:antenna|ant|chain|port|tx|core|path|天线|天線|アンテナ|안테나)[ .#_-]*(\d{1,2}|(?<![a-z])[a-d])"
    r"(?![\d.]\d|[a-z\d])|(main|aux|primary|secondary)(?![a-z]))"
)
_CHANNEL = re.compile(
    r"(?<![a-z])(?:(?:ch|channel)[ .#]*\d+|low(?:est)?|mid(?:dle)?|high(?:est)?|bottom|top)(?![a-z])"
    r"|[低中高](?=信道|频|頻|$)"
)
ALTERNATIVE = re.compile(
    r"(?<![a-z])(?:(left|right)(?: (?:ear ?(?:bud|phone|piece)?|bud|side|unit))?|(?:sku|option|variant)[ #]*(\w{1,2}))"
    r"(?![a-z\d])|\(([lr])\)$|([左右])耳?"
)
_EMBEDDED = re.compile(rf"(?<![a-z\d.^/])\d[\d.,]*(?: ?[-~] ?\d[\d.,]*)? ?(?P<unit>{UNIT_PATTERN})")
_UNIT = re.compile(rf"(?<![a-z]){UNIT_PATTERN}|%")
_TOLERANCE = re.compile(r"(?:±|\+/-) ?\d+(?:[.,]\d+)? ?(?:db(?![a-z])|%)?")
_ABBREVIATIONS = [
    (re.compile(short), full)
    for short, full in (
        (r"[(\[]in\.?[)\]]", "(inch)"),
        (r"(?<![a-z])w/o ", "without "),
        (r"(?<![a-z])w/ ?(?=[a-z]{4}|tol|ant)", "with "),
        (r"/ (?=limit)", "/"),
        (r"gain (?:by|per|limited by|to (?:meet|comply with)) (?=mpe|e\.?i?\.?r\.?p|limit)", "allowed gain "),
        (r"gain(?=\d ?db| ?\d ?[(\[]db)", "gain ant"),
        (r"exclusion (?:power )?(?:level|limit)", "threshold"),
        (r"(?<![a-z])d b(?=[mid]?(?![a-z]))", "db"),
        (r"(?<=[a-z]{2})-(?=[a-z])", " "),
    )
]
_LONG_WORDS = [word for word in CONCEPTS if len(word) > 6 and word.isascii() and word.isalpha()]
# A short word is too like others for a loose match, but not for two letters in the wrong order: "Gian", "Pwoer".
_TRANSPOSED = {
    word[:at] + word[at + 1] + word[at] + word[at + 2 :]: concept
    for word, concept in CONCEPTS.items()
    if 3 < len(word) < 7 and word.isascii() and word.isalpha()
    for at in range(1, len(word) - 1)
}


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
    tolerance: Tolerance | None = None  # as in "Target (dBm) ±2 dB"

    @property
    def kind(self) -> str:
        """Of the unit that comes last, where headings put theirs."""
        return self.units[-1].kind if self.units else "-"

    @property
    def is_prose(self) -> bool:
        return len(self.text.split()) > _MOST_WORDS and not self.role

    @property
    def role(self) -> str:
        return role_of(self.concepts, self.kind)


@lru_cache(maxsize=4096)
def role_of(concepts: frozenset[str], kind: str) -> str:
    return next((rule.role for rule in RULES if rule.fits(concepts, kind)), "")


@lru_cache(maxsize=20_000)
def heading(text: str) -> Heading:
    """Each step takes what it knows out of the text, and the words that remain give the concepts."""
    if len(text) > LONGEST_HEADING:
        return Heading(text, frozenset(), (), unknown_words=True)
    if text in ("L", "M", "H"):
        return Heading(text, frozenset(), (), variant=text)
    rest = _spelt_out(text)
    tolerance = _TOLERANCE.search(rest)
    variants = [
        match[0] for pattern in (_CHANNEL, ALTERNATIVE, *TECHNOLOGIES.values()) for match in pattern.finditer(rest)
    ]
    chain, of_chains, rest = _chain_named(_TOLERANCE.sub(" ", rest))
    at_cm, frequencies, rest = _without_figures(ALTERNATIVE.sub(" ", _CHANNEL.sub(" ", rest)))
    variant = " ".join([*variants, *frequencies])
    units = tuple(dict.fromkeys(filter(None, map(unit_named, _UNIT.findall(rest)))))
    words = WORDS.findall(" ".join(_UNIT.sub(" ", rest).split()))
    concepts = {concept for word in words if (concept := _concept(word))}
    unknown = any(len(word) > 2 and not _concept(word) and word not in variant for word in words)
    symbol = SYMBOLS.get(words[0], "") if words else ""
    only_symbol = bool(symbol) and concepts <= {"maximum", "average", "peak"} and not unknown
    is_numbering = re.match(r"\d|[a-z]\.", rest.lstrip())
    if symbol and (only_symbol or len(words[0]) == 1) and not is_numbering:
        concepts.add(symbol)
    if "%" in rest and "limit" in concepts and "of" in words:
        concepts.add("ratio")
    if "duty" in concepts and concepts & {"including", "average", "corrected"}:
        concepts.add("time_averaged")
    stated = parse(tolerance[0]).amounts if tolerance else ()
    return Heading(
        text,
        frozenset(concepts | of_chains),
        units,
        at_cm,
        chain,
        variant,
        only_symbol,
        unknown,
        stated[0].tolerance if stated else None,
    )


def _spelt_out(text: str) -> str:
    """Plain words, parted by spaces."""
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z]{2}|[kMG]Hz|dB|mW)|(?<=[TR]x)(?=[A-Z])", " ", text)
    text = re.sub(r"(?<=RP)(?=[a-z]{3})|(?<=\b[SE])(?=lim)", " ", text)  # "EIRPmax", "Slimit"
    text = plain(text).replace("_", " ")
    for short, full in _ABBREVIATIONS:
        text = short.sub(full, text)
    return re.sub(r"[a-z]{6,}", lambda word: _unit_near(word[0]), text)


@lru_cache(maxsize=4096)
def _unit_near(word: str) -> str:
    """The unit that a word misspells, as "Numberic" and "miliwatt" do, or else the word."""
    near = [] if word in CONCEPTS or word in UNIT_WORDS else get_close_matches(word, UNIT_WORDS, n=1, cutoff=0.85)
    return near[0] if near else word


def _chain_named(text: str) -> tuple[str, set[str], str]:
    """The one chain that a heading names, the concepts that its chains imply, and the rest."""
    chains = {match[1] or match[2] for match in _CHAIN.finditer(text)}
    if not chains:
        return "", set(), text
    rest = _CHAIN.sub(lambda match: re.sub(r"[ .#_-]*(\d+|\b[a-d])$", " ", match[0]), text)
    if len(chains) > 1 or re.search(r"\d ?[+&] ?\d", text):  # "Ant 1 + Ant 2", "Chain 0+1"
        return "", {"total"}, rest
    return chains.pop(), {"chain"}, rest


@lru_cache(maxsize=20_000)
def chain_in(label: str) -> str:
    """As its heading's `chain`, at less cost for the many labels that name none."""
    return heading(label).chain if _CHAIN.search(_spelt_out(label)) else ""


def without_chains(text: str) -> str:
    return _CHAIN.sub(" ", text)


def _without_figures(text: str) -> tuple[float | None, list[str], str]:
    """The distance in cm and the frequencies or data rates that a heading holds, and the rest."""
    at_cm, frequencies = None, []
    for embedded in _EMBEDDED.finditer(text):
        unit, amounts = unit_named(embedded["unit"]), parse(embedded[0]).amounts
        if unit and unit.kind == "length" and amounts and amounts[0].number:
            at_cm = amounts[0].number.value * factor(unit.pint, "cm")
        elif unit and (unit.kind == "frequency" or embedded["unit"].endswith("bps")):
            frequencies.append(embedded[0])
    return at_cm, frequencies, _EMBEDDED.sub(" ", text)


@lru_cache(maxsize=4096)
def _concept(word: str) -> str:
    if word in CONCEPTS or len(word) < 7:
        return CONCEPTS.get(word) or _TRANSPOSED.get(word, "")
    near = get_close_matches(word, _LONG_WORDS, n=1, cutoff=0.85)  # "Frequecy", "Tolerence"
    return CONCEPTS[near[0]] if near else ""


def is_unit(text: str) -> bool:
    """A cell that holds nothing but a unit, perhaps with the distance at which it holds."""
    if len(text) > 24 or re.match(r"-?\d|[A-Z]\d+$", text):  # "M1" is a name
        return False
    found = heading(text)
    # "dBm EIRP" is a unit; "EIRP (dBm)" and "Rc (cm)" are headings.
    opens = bool(_UNIT.match(plain(text).lstrip("([ "))) or not (found.concepts or re.match(r"\w\w? ?[(\[]", text))
    worded = found.concepts - {"peak", "average", "eirp", "erp"} or found.unknown_words or found.variant
    return bool(found.units) and opens and not worded
