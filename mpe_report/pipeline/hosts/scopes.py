"""Which rows of a module a figure is for: "2.4 GHz", "LTE B2/B4", "Bluetooth", "Radio 2"."""

import re
from collections.abc import Sequence
from functools import lru_cache

from mpe_report.bands import band_around
from mpe_report.engine.antennas import NEAR_BAND
from mpe_report.intake.words.headings import heading
from mpe_report.intake.words.names import home_band, named_band, technologies
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import Span
from mpe_report.project.host import Figure, Scope

_CELLULAR = ("Cellular", "5G NR")
_ONE_ANTENNA = (("Bluetooth", "Bluetooth LE"), ("Zigbee", "Thread", "802.15.4"))
_BAND_NUMBER = re.compile(r"(?<![a-z])(?:band|b|n) ?\d{1,3}(?![\d.])")
# As antenna makers part the cellular bands. Some call everything above 1 GHz the high band, so the two overlap.
_RANGES = {
    re.compile(r"sub[ -]?1? ?g(hz)?(?![a-z])|[<≤] ?1 ?ghz|below 1 ?ghz|(?<![a-z])(low[ -]?bands?|lb)(?![a-z])"): (
        1,
        1e3,
    ),
    re.compile(r"(?<![a-z])(mid(dle)?[ -]?bands?|mb)(?![a-z])"): (1e3, 2200),
    re.compile(r"[>≥] ?1 ?ghz|above 1 ?ghz|(?<![a-z])(high[ -]?bands?|hb)(?![a-z])"): (1e3, 7125),
}
_BARE_MEGAHERTZ = re.compile(r"(?:gain|ant|antenna|@|at) ?\(?([1-9]\d{2,3})(?![\w.])")
_SEPARATOR = re.compile(r"[/&+;]|,(?!\d(?!\d{2}))| and ")
_PREFIX = re.compile(r"(?<![a-z])(?:band|b|n|u-?nii-?|gsm) ?(?=\d+[ac]?\W*$)")
_HERTZ = re.compile(r"\d ?([kmg](?:hz)?)(?![a-z])")


@lru_cache(maxsize=4096)
def scope_of(text: str) -> Scope:
    words = plain(text).replace("_", " ")
    words = re.sub(r"(?<![\d.])(\d)g(\d)(?!\d)", r"\1.\2 ghz", words)  # "2G4"
    words = re.sub(r"(?<![\d.])(\d+(?:\.\d+)?) ?g(?![a-z])(?! ?nr)", _gigahertz, words)
    named = technologies(words)
    if re.search(r"wwan|cellular|(?<![a-z])cell(?![a-z])|modem|(?<![\d.])[34]g(?![a-z])", words):
        named = (*named, *_CELLULAR)
    if not named and _BAND_NUMBER.search(words) and not re.search(r"\d ?ghz", words):
        named = _CELLULAR
    spans = [span for pattern, span in _RANGES.items() if pattern.search(words)]
    if "Wi-Fi" in named and not set(named) & set(_CELLULAR):
        spans = []  # its low and high bands are others, so the highest gain counts for both
    spans = spans or _spans(words, named) or [(float(mhz), float(mhz)) for mhz in _BARE_MEGAHERTZ.findall(words)]
    if not spans and set(named) & set(_CELLULAR) and _BAND_NUMBER.search(words):
        spans = [(0, 0)]  # a band that is not known speaks for no other
    return Scope(words, tuple(dict.fromkeys(named)), tuple(spans))


def _gigahertz(match: re.Match[str]) -> str:
    """ "5G" is 5 GHz, unless it stands beside other generations of the mobile network."""
    is_generation = re.search(r"lte|cell|wwan|modem|(?<![\d.])[34]g(?![a-z])", match.string) and len(match[1]) == 1
    return (f"{match[0]} nr" if match[1] == "5" else match[0]) if is_generation else f"{match[1]} ghz"


def _spans(words: str, named: Sequence[str]) -> list[Span]:
    """Of a list such as "B2/4/12" or "2.4/5 GHz", each band by itself, and not all that lies between."""
    pieces, spans, prefix = _SEPARATOR.split(words), [], ""
    for at, piece in enumerate(pieces):
        if own := _PREFIX.search(piece):
            prefix = own[0]
        elif prefix and re.match(r" ?\d+[ac]?(?![\d.]| ?[kmg]hz)", piece):
            piece = prefix + piece.lstrip()
        elif re.search(r"\d ?$", piece) and (unit := _HERTZ.search(" ".join(pieces[at:]))):
            piece = f"{piece} {unit[1]}"
        elif "Wi-Fi" in named and (bare := re.search(r"(?<![\d.])(2\.4|5\.\d)(?![\d.]| ?g)", piece)):
            piece = f"{bare[1]} ghz"
        found = (named_band(piece, technology, True) for technology in (*named, ""))
        if band := next(filter(None, found), None):
            spans.append(band.band.span)
    return list(dict.fromkeys(spans))


def is_named(scope: Scope) -> bool:
    return bool(scope.technologies or scope.spans)


def is_vague(scope: Scope, row: Transmitter) -> bool:
    """It has words that may name a radio, but none that is known."""
    return not is_named(scope) and heading(scope.text).unknown_words and plain(row.radio) not in scope.text


def _family(technology: str) -> Sequence[str]:
    return next((family for family in _ONE_ANTENNA if technology in family), (technology,))


def _holds(outer: Span, inner: Span) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def _touches(span: Span, row: Transmitter) -> bool:
    """A single frequency speaks for the band around it, as a point of an antenna table does."""
    if span[0] < span[1]:
        return _holds(span, row.frequency_mhz) or (span[0] < row.frequency_mhz[1] and row.frequency_mhz[0] < span[1])
    low, high = band_around(row.frequency_mhz)
    return low * (1 - NEAR_BAND) <= span[0] <= high * (1 + NEAR_BAND)


def _is_of(scope: Scope, row: Transmitter, radios: Sequence[str]) -> bool:
    """Whether the row is of the technology or the radio that is named, if any is."""
    if not scope.technologies:
        named = [radio for radio in radios if re.search(rf"(?<![\w.]){re.escape(plain(radio))}(?!\w)", scope.text)]
        return not named or row.radio in named
    if own := (*technologies(row.technology), *technologies(row.radio)):
        return any(each in _family(technology) for technology in scope.technologies for each in own)
    return bool(scope.spans) or _at_home(scope, row) or not any(map(home_band, scope.technologies))


def _at_home(scope: Scope, row: Transmitter) -> bool:
    return any(band and _touches(band.span, row) for band in map(home_band, scope.technologies))


def speaks_of(scope: Scope, row: Transmitter, radios: Sequence[str]) -> bool:
    return _is_of(scope, row, radios) and (not scope.spans or any(_touches(span, row) for span in scope.spans))


def shares_band(scope: Scope, row: Transmitter) -> bool:
    """Whatever the technology: Bluetooth often uses the antenna that is listed for Wi-Fi."""
    if scope.spans:
        return any(_touches(span, row) for span in scope.spans)
    return _at_home(scope, row) or (row.technology in _CELLULAR and bool(set(scope.technologies) & set(_CELLULAR)))


def _covers(scope: Scope, row: Transmitter) -> bool:
    """The whole of its range, so that no other figure is needed."""
    return not scope.spans or any(_holds(span, row.frequency_mhz) for span in scope.spans)


def _names_its_band(scope: Scope, row: Transmitter) -> bool:
    """Band 2 lies inside band 25, and each may have a column."""
    named = (named_band(label, row.technology, True) for label in (row.band, row.mode) if row.technology in _CELLULAR)
    own = next((each.band.span for each in named if each), row.frequency_mhz)
    return own[0] < own[1] and own in scope.spans


def closest(figures: Sequence[Figure], rows: Sequence[Transmitter]) -> list[list[Figure]]:
    """For each row, the figures that speak of it. One for fewer rows (Bluetooth) overrules one for more (2.4 GHz)."""
    radios = list(dict.fromkeys(row.radio for row in rows))
    reach = {
        scope: frozenset(at for at, row in enumerate(rows) if speaks_of(scope, row, radios))
        for scope in {figure.scope for figure in figures}
    }
    chosen = []
    for at, row in enumerate(rows):
        own = [scope for scope, reached in reach.items() if at in reached]
        if any(_names_its_band(scope, row) for scope in own):
            own = [scope for scope in own if _names_its_band(scope, row) or not scope.spans]
        whole = [reach[scope] for scope in own if _covers(scope, row)]
        kept = {scope for scope in own if not any(other < reach[scope] for other in whole)}
        chosen.append([figure for figure in figures if figure.scope in kept])
    return chosen


def leaves_part_open(figures: Sequence[Figure], row: Transmitter) -> bool:
    """Whether the row's range reaches well beyond all that the figures are stated for."""
    spans = [span for figure in figures for span in figure.scope.spans or [row.frequency_mhz]]
    low, high = min(span[0] for span in spans), max(span[1] for span in spans)
    return not _holds((low * (1 - NEAR_BAND), high * (1 + NEAR_BAND)), row.frequency_mhz)
