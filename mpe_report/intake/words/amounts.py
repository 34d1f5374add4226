"""The figures in a cell's text, with their units, ranges and tolerances. What they mean is decided later."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from mpe_report.intake.grid import MAX_STATEMENTS, Cell
from mpe_report.intake.words.vocabulary import FILLER, UNIT_PATTERN, Unit, plain, unit_named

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
_BRACKETED_UNIT = re.compile(rf"(?<=\d) ?[(\[] ?({UNIT_PATTERN}) ?[)\]]")  # "2.44(GHz)"
_NUMBERED_HEADING = re.compile(r"(?:[a-z.]+ )*(?:gain|power)(?:\d ?[a-z]+| ?\d ?[(\[][a-z]+[)\]])")  # "Gain 1 (dBi)"
_WORD = re.compile(r"[a-z]+\.?|.", re.DOTALL)
_PUNCTUATION = frozenset(" ()[]/,;:@*†※~≈=")
_RADIATED = re.compile(r"(?<![a-z])e\.?(i\.?)?r\.?p(?![a-z])\.?")
_SIMPLE = re.compile(r"-?\d{1,9}(\.\d{1,9})?", re.ASCII)
_NOT_APPLICABLE = re.compile(
    r"[-/\\]+|n ?[/.]? ?a\.?|none|nil|not (?:applicable|supported)|unsupported|不支持|无|無|なし|없음"
)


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
    amounts: tuple[Amount, ...]  # none where the text holds anything but figures and filler
    radiated: str = ""  # "eirp" or "erp", where the cell says so

    @property
    def whole(self) -> bool:
        return bool(self.amounts)


def is_blank(cell: Cell) -> bool:
    """Empty, or marked as not applicable. A fault is neither."""
    text = cell.text
    return not text or (len(text) < 15 and not text[-1].isdigit() and bool(_NOT_APPLICABLE.fullmatch(plain(text))))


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
        return Parsed((Amount(number(text)),))
    if _NUMBERED_HEADING.fullmatch(plain(text)):
        return Parsed(())
    source = re.sub(r"\(?note ?\d+\)?", " ", plain(text))
    source = re.sub(r"(?<=\d) ?[×x*] ?10\^?\(?(-\d+)\)?", r"e\1", source)
    source = _BRACKETED_UNIT.sub(r" \1", re.sub(r"(?<![a-z])i\.e\.?|equal to", " ", source))
    source = re.sub(r"(?<=\d) ?in\.?(?=\)|$)", " inch", source)
    radiated = {"eirp" if match[1] else "erp" for match in _RADIATED.finditer(source)}
    source = (_RADIATED.sub(" ", source) if len(radiated) == 1 else source).strip()
    try:
        if alone := _WITH_TOLERANCE.fullmatch(source):
            return Parsed((Amount(None, tolerance=_tolerance(alone)),))
        amounts = _amounts(source)
    except ValueError:
        return Parsed(())
    return Parsed(tuple(amounts), "".join(radiated))


def _amounts(source: str) -> list[Amount]:
    """Raises ValueError at the first thing that is neither a figure nor filler."""
    amounts, at = list[Amount](), 0
    while match := _AMOUNT.match(source, at) or _WORD.match(source, at):
        if match.re is _AMOUNT and len(amounts) < MAX_STATEMENTS:
            amount, at = _amount(match)
            amounts.append(amount)
        elif match[0] in _PUNCTUATION or match[0].rstrip(".") in FILLER:
            at = match.end()
        else:
            raise ValueError(source)
    return amounts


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
