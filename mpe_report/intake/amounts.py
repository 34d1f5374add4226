"""The figures in a cell's text, with their units, ranges and tolerances. What they mean is decided later."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from mpe_report.intake.grid import Cell
from mpe_report.intake.vocabulary import UNIT_PATTERN, Unit, plain, unit_named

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
_FILLER = re.compile(
    r"\(?note ?\d*\)?|(?<![a-z])(?:max|typ|typical|approx|about|peak|avg|at|numeric|numerical|linear|gain)(?![a-z])\.?"
    r"|[\s()\[\]/,;:@*†※~≈=]"
)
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
    source = re.sub(r"\(?note ?\d+\)?", " ", plain(text))
    source = re.sub(r"(?<=\d) ?[×x*] ?10\^?\(?(-\d+)\)?", r"e\1", source)
    amounts, rest, at = [], [], 0
    try:
        while at < len(source):
            amount, end = _amount_at(source, at)
            if amount:
                amounts.append(amount)
            elif word := re.compile(r"[a-z]+\.?").match(source, at):
                end = word.end()
                rest.append(word[0])
            else:
                rest.append(source[at])
            at = end
    except ValueError:
        return Parsed((), source)
    return Parsed(tuple(amounts), "".join(part for part in rest if not _FILLER.fullmatch(part)))


def _amount_at(source: str, at: int) -> tuple[Amount | None, int]:
    if not source[:at].strip() and (alone := _WITH_TOLERANCE.fullmatch(source, at)):
        return Amount(None, tolerance=_tolerance(alone)), alone.end()
    match = _AMOUNT.match(source, at)
    if not match:
        return None, at + 1
    unit, to_unit = (unit_named(match[name]) if match[name] else None for name in ("unit", "to_unit"))
    to, tolerance, end = number(match["to"]) if match["to"] else None, None, match.end()
    if follows := _WITH_TOLERANCE.match(source, end):
        tolerance, end = _tolerance(follows), follows.end()
        # "12 ± 1 dBm": the unit at the end is that of the figure.
        last = unit_named(follows["after"]) if follows["after"] else tolerance.unit
        unit = unit or (last if last and last.kind not in ("level", "percent") else None)
    return Amount(number(match["value"]), unit or to_unit, match["bound"] or "", to, to_unit or unit, tolerance), end


def _tolerance(match: re.Match[str]) -> Tolerance:
    down = match["both"] or match["down"] or match["down_first"]
    up = match["both"] or match["up"] or match["up_last"]
    return Tolerance(number(down).value, number(up).value, unit_named(match["unit"]) if match["unit"] else None)


def decimal_mark(cells: Iterable[Cell]) -> DecimalMark:
    """The mark that a sheet's typed figures use where they leave no doubt, if they all use the same."""
    telling = re.compile(r"[-+±]? ?(?:\d+([.,])(?:\d{1,2}|\d{4,})|0([.,])\d+)(?: ?[a-zA-Z%/]+)?")
    texts = {cell.text for cell in cells if not cell.stored and not cell.text.startswith("802")}
    marks = {match[1] or match[2] for text in texts if (match := telling.fullmatch(text))}
    return "." if marks == {"."} else "," if marks == {","} else ""
