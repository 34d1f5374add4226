"""What a number format makes of a stored number: a date, a percentage, thousands, a unit. ECMA-376 Part 1, 18.8.31."""

import datetime
import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from mpe_report.intake.grid import Fault, tidy

# ECMA-376 Part 1, 18.8.30. From 27 on they are the dates and times of China, Japan, Korea and Thailand.
_DATES = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82))
BUILT_IN = {
    **dict.fromkeys((2, 4, 39, 40, 43, 60, 62), "0.00"),
    **dict.fromkeys((9, 67), "0%"),
    **dict.fromkeys((10, 68), "0.00%"),
    **dict.fromkeys(_DATES, "yyyy-mm-dd"),
}

_TOKEN = re.compile(r'"[^"]*"?|[\\!_*].|\[[^\]]*\]|general|G/\w+|e[-+]|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *([-+]?[\d.]+(?:e[-+]?\d+)?)\]", re.I)
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = re.compile(r"[0#?]|general|G/\w+", re.I)
_OF_DATES = re.compile(r"[ymdhs]|\[[hms]+\]", re.I)


@dataclass(frozen=True)
class _Section:
    condition: tuple[str, float] | None = None
    is_date: bool = False
    scale: float = 1
    decimals: int = 0
    before: str = ""
    after: str = ""
    minus: bool = False  # it shows a minus sign of its own
    marks_negative: bool = False  # by a sign, brackets or a colour, or it shows no figure at all
    garbles: bool = False  # it puts digits or a point of its own into the figure


def shown(value: float, code: str, from_1904: bool = False) -> tuple[str, Fault]:
    """The number as its format shows it, but with all its digits."""
    if not math.isfinite(value):
        return "#NUM!", "error"
    section, keeps_sign = _section_for(value, _sections(code))
    if section.is_date:
        return _date(value, from_1904), "date"
    text = f"{value * section.scale:.15g}"
    if len(text.partition(".")[2]) < section.decimals and "e" not in text:
        text = f"{float(text):.{section.decimals}f}"
    other_sign = section.minus if value > 0 else value < 0 and not keeps_sign and not section.marks_negative
    if section.garbles or other_sign:
        return f"{value:.15g}", "format"
    return f"{section.before}{text} {section.after}".strip(), ""


def _section_for(value: float, sections: tuple[_Section, ...]) -> tuple[_Section, bool]:
    """And whether Excel itself puts a minus sign before a negative number."""
    if any(section.condition for section in sections):
        for index, section in enumerate(sections):
            sign, bound = section.condition or (("<", 0.0) if index == 1 and len(sections) > 2 else ("<>", math.nan))
            if _COMPARISONS[sign](value, bound):
                return section, not (sign == "<" and bound <= 0)
        return _Section(), True
    if value < 0 and len(sections) > 1:
        return sections[1], False
    return sections[2 if value == 0 and len(sections) > 2 else 0], True


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:500]):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    return tuple(_section(tokens) for tokens in groups[:3] if "@" not in tokens) or (_Section(),)


def _section(tokens: list[str]) -> _Section:
    condition = next(((m[1], float(m[2])) for token in tokens if (m := _CONDITION.fullmatch(token))), None)
    places = [index for index, token in enumerate(tokens) if _DIGITS.fullmatch(token)]
    # Some programs leave a unit unquoted, as in 0.0 dBm; only seconds have decimals.
    if any(map(_OF_DATES.fullmatch, tokens[: places[0]] if places else tokens)):
        return _Section(condition, is_date=True)
    if not places:  # hidden, or a dash for zero
        return _Section(condition, marks_negative=True)
    start, end = places[0], places[-1] + 1
    start -= tokens[start - 1 : start] == ["."]
    commas = 0
    while tokens[end : end + 1] in ([","], ["."]):
        commas, end = commas + (tokens[end] == ","), end + 1
    figure = "".join(tokens[start:end])
    commas += len(inner[1]) if (inner := re.search(r"[0#?](,+)\.[0#?]", figure)) else 0
    before, after = _literal(tokens[:start]), _literal(tokens[end:])
    inside = _literal([token for token in tokens[start:end] if len(token) > 1 and token[0] in '"\\!'])
    zeros = re.search(r"\.(0{1,15})", figure)
    minus = bool(re.search(r"[-−]\s*$", before) and not re.search(r"\w-$", before)) or after.strip() == "-"
    coloured = any(token[0] == "[" and token[1:2].isalpha() for token in tokens)
    bracketed = before.strip()[-1:] in ("(", "△", "▲")
    return _Section(
        condition,
        scale=100 ** tokens.count("%") / 1000**commas,
        decimals=len(zeros[1]) if zeros and not re.search("e[-+]", figure, re.I) else 0,
        before=re.sub(r"[-−+(△▲]\s*$" if minus or bracketed else r"\+$", "", before).lstrip(),
        after=tidy(after.replace(")", "", 1) if bracketed else after).removesuffix("-"),
        minus=minus,
        marks_negative=minus or coloured or bracketed,
        garbles=bool(inside.strip(" ,'/") or re.search(r"\d\.?$", before) or re.match(r"\.?\d", after)),
    )


def _literal(tokens: list[str]) -> str:
    """Without padding, colours and currencies."""
    shown = (token.strip('"') if token[0] == '"' else token[-1] for token in tokens if token[0] not in "[_*")
    return re.sub(r"[$€£¥]", "", "".join(shown))


def _date(serial: float, from_1904: bool) -> str:
    start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
    try:
        moment = start + datetime.timedelta(seconds=round(serial * 86_400))
    except OverflowError:
        return f"{serial:.15g}"
    return str(moment.time()) if 0 <= serial < 1 else str(moment).removesuffix(" 00:00:00")
