"""vocabulary.toml, ready for matching."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, cast

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_SIGNS = str.maketrans(
    {**dict.fromkeys("−‐‑‒–—―﹣", "-"), **dict.fromkeys("〜∼", "~"), "⁄": "/", "≦": "≤", "≧": "≥", "、": ";"}
)


@dataclass(frozen=True)
class Unit:
    name: str
    kind: str
    pint: str  # empty for decibels


@dataclass(frozen=True)
class Rule:
    role: str
    every: frozenset[str]
    some: frozenset[str]
    never: frozenset[str]
    kinds: frozenset[str]

    def fits(self, concepts: frozenset[str], kind: str) -> bool:
        worded = self.every <= concepts and (not self.some or bool(self.some & concepts)) and not self.never & concepts
        return worded and (not self.kinds or kind in self.kinds)


def plain(text: str) -> str:
    """Lower case, with one form of each sign, space and full-width character."""
    if not text.isascii():
        text = re.sub(r"\s*[×xX*·]\s*10([⁻⁰¹²³⁴-⁹]+)", lambda power: "e" + power[1].translate(_SUPERSCRIPTS), text)
        # Normalising would make a footnote mark one more digit of the figure before it.
        text = re.sub(r"(?<=\d)[¹²³⁴-⁹⁽⁾①-⑳]+\)?", "", text)
        text = re.sub(r"(?<=\d)(?=[¼½¾])", " ", text)
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS).replace("∕", "/")
    return text.lower()


def _unit_key(spelling: str) -> str:
    return re.sub(r"[\s^]", "", plain(spelling))


UNITS: Mapping[str, Unit] = {name: Unit(name, kind, pint) for name, (kind, pint, *_) in _DATA["units"].items()}
_SPELLINGS = {
    _unit_key(spelling): UNITS[name] for name, (_, _, *others) in _DATA["units"].items() for spelling in (name, *others)
}
UNIT_WORDS = tuple(word for word in _SPELLINGS if len(word) > 6 and word.isascii() and word.isalpha())
CONCEPTS: Mapping[str, str] = {plain(word): concept for concept, words in _DATA["words"].items() for word in words}
SYMBOLS: Mapping[str, str] = _DATA["symbols"]
FILLER = frozenset(_DATA["cells"]["filler"])
TOTAL_ROW, SUMMARY_ROW = (re.compile(_DATA["rows"][kind]) for kind in ("total", "summary"))
RULES = tuple(
    Rule(rule["role"], *(frozenset(rule.get(key, ())) for key in ("all", "any", "none", "units")))
    for rule in _DATA["rules"]["in_order"]
)


def _longest_first(patterns: Iterable[str]) -> str:
    return "|".join(sorted(patterns, key=len, reverse=True))


def _spaced(spelling: str) -> str:
    """Spaces creep in around the slash and the exponent of a unit."""
    return re.sub(
        "2$", r" ?\\^? ?2", re.escape(spelling).replace("/", " ?/ ?").replace("db", "db ?", spelling.count("μ"))
    )


UNIT_PATTERN = rf"(?:{_longest_first(map(_spaced, _SPELLINGS))})(?![a-z])"
WORDS = re.compile(
    _longest_first(
        ("(?<![a-z])" if word[0].isascii() and word[0].isalpha() else "")
        + re.escape(word)
        + ("(?![a-z])" if word[-1].isascii() and word[-1].isalpha() else "")
        for word in CONCEPTS
        if not word.isascii() or not word.isalpha()
    )
    + "|[a-z]+"
)


class _OnFirstUse:
    """A plain table needs few of the patterns, and compiling them all would take a tenth of a check."""

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, found := getattr(re.compile(self.pattern), name))
        return found


def compiled(pattern: str) -> re.Pattern[str]:
    return cast("re.Pattern[str]", _OnFirstUse(pattern))


def _whole_words(*patterns: str) -> re.Pattern[str]:
    return compiled(rf"(?<![a-z])(?:{'|'.join(patterns).replace(chr(10), '')})(?![a-z])")


def _patterns(section: str) -> Mapping[str, re.Pattern[str]]:
    return {name: _whole_words(pattern) for name, pattern in _DATA[section].items()}


FIRST_TECHNOLOGIES = _patterns("technologies")
TECHNOLOGIES = {
    name: _whole_words(*filter(None, (pattern, _DATA["more_technologies"].get(name))))
    for name, pattern in _DATA["technologies"].items()
}
OWN_FIGURE, HARMLESS_FIGURE, PROSE = map(_patterns, ("figures", "harmless", "prose"))
MARKET_WORDS, IDENTITY = _patterns("markets"), _patterns("identity")


def unit_named(spelling: str) -> Unit | None:
    return _SPELLINGS.get(_unit_key(spelling))


@cache
def foreign_words() -> tuple[str, ...]:
    return tuple(word for word in CONCEPTS if not word.isascii() and len(word) > 1)
