"""The figures in a cell's text, with their units, ranges and tolerances. What they mean is decided later."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from mpe_report.intake.grid import Cell
from mpe_report.intake.vocabulary import FILLER, UNIT_PATTERN, Unit, plain, unit_named

DecimalMark = Literal["", ".", ","]

# Digits may be grouped by spaces on both sides of the decimal mark: 2 412, 0.003 639.
_DIGITS = (
    r"(?:(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d+)(?:[.,]\d{3}(?: \d{3})* \d{1,3}(?![\d.,])|(?:[.,]\d+)*)|\.\d+)"
    r"(?:e[-+]?\d{1,3})?"
)
_TOLERANCE = (
    rf"(?:±|\+ ?/? ?-) ?(?P<both>{_DIGITS})"
    rf"|\+ ?(?P<up>{_DIGITS}) ?(?:db)? ?[/,~ ] ?-? ?(?P<down>{_DIGITS})"
    rf"|- ?(?P<down_first>{_DIGITS}) ?(?:db)? ?/ ?\+ ?(?P<up_last>{_DIGITS})"
)
_AMOUNT = re.compile(
    rf"(?:(?P<bound>[<>≤≥])=? ?)?(?P<value>(?:[-+] ?)?{_DIGITS}) ?(?P<unit>{UNIT_PATTERN})?"
    rf"(?: ?(?:-|~|to|\.\.\.?) ?(?P<to>(?:[-+] ?)?{_DIGITS}) ?(?P<to_unit>{UNIT_PATTERN})?)?",
    re.ASCII,
)
_WITH_TOLERANCE = re.compile(
    rf" ?\(? ?(?:{_TOLERANCE}) ?(?P<unit>{UNIT_PATTERN})? ?\)? ?(?P<after>{UNIT_PATTERN})?", re.ASCII
)
_RISE = re.compile(rf" ?\+ ?(?P<up>{_DIGITS}) ?(?P<unit>{UNIT_PATTERN})?", re.ASCII)  # "18 + 2"
_WORD = re.compile(r"[a-z]+\.?|.", re.DOTALL)
_PUNCTUATION = frozenset(" ()[]/,;:@*†※~≈=")
_RADIATED = re.compile(r"(?<![a-z])e\.?(i\.?)?r\.?p(?![a-z])\.?")
_SIMPLE = re.compile(r"-?\d{1,9}(\.\d{1,9})?", re.ASCII)
_NOT_APPLICABLE = re.compile(r"[-/\\]+|n ?[/.]? ?a\.?|none|nil|not applicable|无|無|なし|없음")


@dataclass(frozen=True, slots=True)
class Number:
    value: float
    step: float  # one unit of the last digit
    thousands: str = ""  # the mark that might group thousands instead, making it 1000 times as much


@dataclass(frozen=True, slots=True)
class Tolerance:
    down: float
    up: float
    unit: Unit | None


@dataclass(frozen=True, slots=True)
class Amount:
    number: Number | None  # None for a tolerance on its own
    unit: Unit | None = None
    bound: str = ""
    to: Number | None = None  # the far end of a range
    to_unit: Unit | None = None
    tolerance: Tolerance | None = None


@dataclass(frozen=True, slots=True)
class Parsed:
    amounts: tuple[Amount, ...]
    rest: str  # what is neither figure nor filler
    radiated: str = ""  # "eirp" or "erp", where the cell says so

    @property
    def whole(self) -> bool:
        return bool(self.amounts) and not self.rest


def is_blank(cell: Cell) -> bool:
    """Empty, or marked as not applicable. A fault is neither."""
    return not cell.text or (
        not cell.stored and len(cell.text) < 15 and bool(_NOT_APPLICABLE.fullmatch(plain(cell.text)))
    )


def is_figure(cell: Cell) -> bool:
    return cell.stored or cell.fault not in ("", "date") or parse(cell.text).whole


def is_tolerance(cell: Cell) -> bool:
    """A tolerance on its own, such as "±1"."""
    return any(amount.number is None for amount in parse(cell.text).amounts)


def unit_in(cell: Cell) -> Unit | None:
    """The unit typed with a cell's first figure."""
    parsed = parse(cell.text)
    return parsed.amounts[0].unit if parsed.whole else None


def number(token: str) -> Number:
    """Raises ValueError where the marks make no number."""
    mantissa, _, exponent = re.sub(r"[ '’]", "", token).partition("e")
    marks = re.findall(r"[.,]", mantissa)
    doubtful = not exponent and re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", token.strip())
    if len(marks) > 1:
        grouped = re.fullmatch(r"([-+]?[1-9]\d{0,2}(?:([.,])\d{3})(?:\2\d{3})*)((?!\2)[.,]\d+)?", mantissa)
        if not grouped:
            raise ValueError(token)
        mantissa = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    mantissa = mantissa.replace(",", ".")
    value = float(f"{mantissa}e{exponent or 0}")
    if not math.isfinite(value):
        raise ValueError(token)
    step = float(f"1e{int(exponent or 0) - len(mantissa.partition('.')[2])}")
    return Number(value, step, marks[0] if doubtful else "")


@lru_cache(maxsize=50_000)
def parse(text: str) -> Parsed:
    if _SIMPLE.fullmatch(text):
        return Parsed((Amount(number(text)),), "")
    source = re.sub(r"\(?note ?\d+\)?", " ", plain(text))
    source = re.sub(r"(?<=\d) ?[×x*] ?10\^?\(?(-\d+)\)?", r"e\1", source)
    source = re.sub(r"(?<=\d) ?in\.?(?=\)|$)", " inch", source)
    radiated = {"eirp" if match[1] else "erp" for match in _RADIATED.finditer(source)}
    source = (_RADIATED.sub(" ", source) if len(radiated) == 1 else source).strip()
    try:
        if alone := _WITH_TOLERANCE.fullmatch(source):
            return Parsed((Amount(None, tolerance=_tolerance(alone)),), "")
        pieces = list(_pieces(source))
    except ValueError:
        return Parsed((), source)
    words = [piece for piece in pieces if isinstance(piece, str)]
    return Parsed(
        amounts=tuple(piece for piece in pieces if isinstance(piece, Amount)),
        rest="".join(word for word in words if word not in _PUNCTUATION and word.rstrip(".") not in FILLER),
        radiated="".join(radiated),
    )


def _pieces(source: str) -> Iterator[Amount | str]:
    at = 0
    while match := _AMOUNT.match(source, at) or _WORD.match(source, at):
        piece, at = _amount(match) if match.re is _AMOUNT else (match[0], match.end())
        yield piece


def _amount(match: re.Match[str]) -> tuple[Amount, int]:
    """With any tolerance that follows, and the place where it ends."""
    unit, to_unit = (unit_named(match[name]) if match[name] else None for name in ("unit", "to_unit"))
    to, tolerance, end = number(match["to"]) if match["to"] else None, None, match.end()
    if follows := _WITH_TOLERANCE.match(match.string, end) or _RISE.match(match.string, end):
        tolerance, end = _tolerance(follows), follows.end()
        # "12 ± 1 dBm": the unit at the end is that of the figure.
        after = follows.groupdict().get("after")
        last = unit_named(after) if after else tolerance.unit
        unit = unit or (last if last and last.kind not in ("level", "percent") else None)
    return Amount(number(match["value"]), unit or to_unit, match["bound"] or "", to, to_unit or unit, tolerance), end


def _tolerance(match: re.Match[str]) -> Tolerance:
    parts = match.groupdict()
    down = parts.get("both") or parts.get("down") or parts.get("down_first") or "0"
    up = parts.get("both") or parts["up"] or parts["up_last"]
    return Tolerance(number(down).value, number(up).value, unit_named(match["unit"]) if match["unit"] else None)


def decimal_mark(cells: Iterable[Cell]) -> DecimalMark:
    """The mark that a sheet's typed figures use where they leave no doubt, if they all use the same."""
    telling = re.compile(r"[-+±]? ?(?:\d+([.,])(?:\d{1,2}|\d{4,})|0([.,])\d+)(?: ?[a-zA-Z%/]+)?")
    texts = {cell.text for cell in cells if not cell.stored and not cell.text.startswith("802")}
    marks = {match[1] or match[2] for text in texts if (match := telling.fullmatch(text))}
    return "." if marks == {"."} else "," if marks == {","} else ""
