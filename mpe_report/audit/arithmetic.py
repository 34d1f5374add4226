"""Calculations that a document writes out, such as "0.112/0.466 + 0.033/0.602 = 0.296", worked again."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from mpe_report.audit.records import Figure, Outcome
from mpe_report.errors import Origin
from mpe_report.units import decibels, linear

_NUMBER = r"(?:\d{1,3}(?: \d{3})+(?![\d])|\d+)(?:\.\d+(?: \d{3}(?!\d))*)?(?:[eE][-+]?\d{1,2})?"
_UNIT = r"[mµ]?W ?/ ?c?m(?:²|\^?2)|V/m|dB[mid]?|[mk]?W|[cm]?m|[MG]Hz|Ω|%"
_TOKEN = re.compile(rf" *(?:(?P<number>{_NUMBER}) ?(?P<unit>(?:{_UNIT})(?![a-z]))?|(?P<sign>[-+*/()^√π²]))")
_RESULT = re.compile(
    rf" *(?P<number>-?{_NUMBER}) ?(?P<unit>(?:{_UNIT})(?![a-z]))?(?! ?[-+*/^(]\s*[\d(]|[.,]?\d| ?[*/^])"
)
_LEVEL = re.compile(rf"(?:^|[:,(]) *(-?{_NUMBER}) ?(dBm|dBi) *$")
_MARGIN = re.compile(r"(?<![\d.])(\d+\.\d+(?: \d{3})*), a margin of (-?\d+\.\d+) dB")
_SIGNS = str.maketrans("−–×·⋅∗÷[]{}＝≈（）", "--****/()()==()")
# In these, the figures can be worked as they stand. With others, the author may have converted on the way.
_COHERENT = {"", "mW", "cm", "mm", "GHz", "mW/cm²", "mW/cm2", "%"}
_CONSTANTS = 0.002  # π as 3.14
_LONGEST = 80  # numbers and signs


@dataclass(frozen=True)
class _Number:
    value: float
    half_step: float
    unit: str


_Token = _Number | str


def _number(text: str, unit: str | None) -> _Number:
    mantissa, _, exponent = text.replace(" ", "").lower().partition("e")
    decimals = len(mantissa.partition(".")[2])
    return _Number(
        float(text.replace(" ", "")), 10.0 ** (int(exponent or 0) - decimals) / 2, (unit or "").replace(" ", "")
    )


def worked(text: str, origin: Origin) -> Iterator[Figure]:
    """Each step whose left side is all figures. One that cannot be followed gives nothing."""
    text = re.sub(
        r"×10([⁻⁰¹²³⁴-⁹]+)", lambda m: "e" + m[1].translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")), text
    )
    plain = re.sub(r"(?<=[\d)]) ?x ?(?=[\d(])", "*", re.sub(r"\bpi\b", "π", text.translate(_SIGNS), flags=re.I))
    yield from (figure for found in _MARGIN.finditer(plain) for figure in _margin(found[1], found[2], origin))
    sides = re.split(r"(?<![<>])=", plain.replace("sqrt", "√"))
    for left, right in pairwise(sides):
        result = _RESULT.match(right)
        if result and (level := _LEVEL.search(left)):
            yield from _converted(
                _number(level[1], level[2]), _number(result["number"], result["unit"]), result[0].strip(), origin
            )
        elif result and (tokens := _tokens(left) or _labelled_sum(left)):
            try:
                yield from _compared(tokens, _number(result["number"], result["unit"]), result[0].strip(), origin)
            except (ArithmeticError, ValueError, IndexError, TypeError):
                continue


def _margin(of_ratio: str, text: str, origin: Origin) -> Iterator[Figure]:
    ratio, printed = _number(of_ratio, ""), _number(text, "dB")
    if ratio.value:
        ours = -decibels(ratio.value)
        slack = 2 * printed.half_step + decibels(1 + 2 * ratio.half_step / ratio.value)
        understated = None if abs(printed.value - ours) <= slack else printed.value > ours
        outcome: Outcome = "confirmed" if understated is None else "differs"
        yield Figure(
            origin, "", "margin as written", f"{text} dB", outcome, ours, "dB", understated, value=printed.value
        )


def _converted(level: _Number, printed: _Number, text: str, origin: Origin) -> Iterator[Figure]:
    """Such as "20 dBm = 100 mW" or "3 dBi = 2.0"."""
    scale = {("dBm", "mW"): 1, ("dBm", "W"): 0.001, ("dBi", ""): 1}.get((level.unit, printed.unit))
    if scale and abs(level.value) < 200:
        ours = linear(level.value) * scale
        slack = 2 * printed.half_step + ours * (linear(min(level.half_step, 0.05)) - 1 + _CONSTANTS)
        understated = None if abs(printed.value - ours) <= slack else printed.value < ours
        outcome: Outcome = "confirmed" if understated is None else "differs"
        yield Figure(origin, "", "conversion", text, outcome, ours, printed.unit, understated, value=printed.value)


def _tokens(side: str) -> list[_Token]:
    side, tokens, at = re.split(r"[:：]", side)[-1].strip(), list[_Token](), 0
    while match := _TOKEN.match(side, at):
        tokens.append(match["sign"] or _number(match["number"], match["unit"]))
        at = match.end()
    numbers = sum(isinstance(token, _Number) for token in tokens)
    return tokens if at == len(side) and numbers > 1 and len(tokens) < _LONGEST else []


def _labelled_sum(side: str) -> list[_Token]:
    """Such as "Wi-Fi 0.016 + Thread 0.003"."""
    terms = [
        re.fullmatch(r"[^/*]*[\w)] \(?(\d\.\d{2,})\)? *", term) for term in re.split(r"[:：]", side)[-1].split(" + ")
    ]
    numbers = [_number(term[1], "") for term in terms if term]
    return [token for number in numbers for token in ("+", number)] if 1 < len(numbers) == len(terms) else []


def _compared(tokens: Sequence[_Token], printed: _Number, text: str, origin: Origin) -> Iterator[Figure]:
    numbers = [token for token in tokens if isinstance(token, _Number)]
    units = {number.unit for number in (*numbers, printed)}
    signs = {token for token in tokens if isinstance(token, str)}
    levels = {unit for unit in units if unit.startswith("dB")}
    if levels and not (printed.unit in levels and units - {""} == levels and signs <= set("+-()")):
        return
    scale = 100 if printed.unit == "%" else 1

    def value(changed: _Number | None = None) -> float:
        shifted = [
            t if isinstance(t, str) else (t.value + t.half_step * (t is changed)) / (100 if t.unit == "%" else 1)
            for t in tokens
        ]
        return _Parser(shifted).whole() * scale

    ours = value()
    # A whole number is a constant or a distance; any other has been rounded.
    slack = sum(abs(value(number) - ours) for number in numbers if number.half_step < 0.5) + _CONSTANTS * abs(ours)
    slack += printed.half_step * (2 if printed.half_step < 0.01 * abs(ours) else 1)
    is_sum = "+" in signs and not levels
    name = "sum as written" if is_sum else "calculation as written"
    if abs(printed.value - ours) <= slack:
        yield Figure(origin, "", name, text, "confirmed", ours, printed.unit, value=printed.value)
        return
    if any(sign == "√" and after != "(" for sign, after in pairwise(tokens[:-1])):
        return  # how far the root reaches is lost with the bar over it
    decades = 2 * math.log10(abs(printed.value / ours)) if printed.value and ours else 0.5
    if (
        (units <= _COHERENT and "%" not in units and units != {""})
        or is_sum
        or levels
        or abs(decades - round(decades)) > 0.02
    ):
        understated = printed.value < ours if is_sum or "W/" in printed.unit else None
        changes = (printed.value <= scale) != (ours <= scale) if is_sum and units <= {"", "%"} else None
        yield Figure(origin, "", name, text, "differs", ours, printed.unit, understated, changes, value=printed.value)


class _Parser:
    """By the usual precedence. Raises where the signs make no expression, or could make two."""

    def __init__(self, tokens: Sequence[float | str]) -> None:
        self._tokens = [*tokens, ""]

    def _take(self, *signs: str) -> str:
        return str(self._tokens.pop(0)) if self._tokens[0] in signs else ""

    def whole(self) -> float:
        value = self._sum()
        if self._tokens != [""]:
            raise ValueError("more follows")
        return value

    def _sum(self) -> float:
        value = self._product()
        while sign := self._take("+", "-"):
            value += self._product() * (1 if sign == "+" else -1)
        return value

    def _product(self) -> float:
        value, sign = self._power(), ""
        while True:
            after_division, sign = sign == "/", self._take("*", "/")
            if not sign and self._tokens[0] not in ("(", "π", "√"):
                return value
            # Many write P/4*π*R² for P/(4πR²).
            if (after_division and sign != "/" and "π" in self._tokens[:2]) or (
                after_division and 3.14 <= _figure(self._tokens[0]) < 3.15
            ):
                raise ValueError("the divisor is in doubt")
            value = value / self._power() if sign == "/" else value * self._power()

    def _power(self) -> float:
        if sign := self._take("+", "-", "√"):
            inner = self._power()
            return math.sqrt(inner) if sign == "√" else -inner if sign == "-" else inner
        if self._take("("):
            value = self._sum()
            if not self._take(")"):
                raise ValueError("a bracket is open")
        else:
            value = math.pi if self._take("π") else float(self._tokens.pop(0))
        sign = self._take("²", "^")
        return math.pow(value, 2 if sign == "²" else self._power()) if sign else value


def _figure(token: float | str) -> float:
    return 0 if isinstance(token, str) else token
