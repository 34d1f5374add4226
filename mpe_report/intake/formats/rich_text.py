"""Text as a reader takes it: a footnote mark is no digit, struck text is gone, and two lines are two figures."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from mpe_report.intake.grid import Fault, tidy
from mpe_report.intake.words.amounts import parse

Level = Literal["", "raised", "lowered"]

_RAISED, _LEVEL = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾", "0123456789+-()"
_UP, _DOWN = str.maketrans(_LEVEL + "−–", _RAISED + "⁻⁻"), str.maketrans(_RAISED, _LEVEL)
_TYPED_RAISED = re.compile(f"([{_RAISED}]+)")
_ONE_MARK = r"[\[(]?(?:(?:note|注) ?)?(?:\d{1,2}|[a-z]|[*†‡§#]+\d?)[\])]?"
_MARK = re.compile(rf"{_ONE_MARK}(?:[, ]*{_ONE_MARK}){{0,4}}", re.I)
_EXPONENT = re.compile(r"[-−–+]?\d{1,2}")
_TEN = re.compile(r"(?<![\w.,])10$")
_TIMES_TEN = re.compile(r"\d ?[×xX*·⋅] ?10$")
_SQUARED = re.compile(r"(?:(?<![A-Za-z])(?:[cm]?m|[RrDdEHfx])|[πλ][RrDd]?|[/(][^()]*\))$")
_OPEN_POWER = re.compile(r"(?:/ ?(?:c?m|f)|[×x] ?10) *$")  # its exponent may follow after a space
_BREAK = re.compile(r"\s*[\n\r\v\f\t\x85\u2028\u2029]\s*|(?<=\d) {2,}(?=\d)")
_ERROR = re.compile(r"#(?:[^\s\d#]{2,16}(?:/0)?[!?]|N/[AD]|NV|GETTING_DATA|#+)|Err:\d+|=\$?[A-Z]+[$\d(].*")


class Run(NamedTuple):
    text: str
    level: Level = ""
    struck: bool = False


@dataclass(frozen=True, slots=True)
class Text:
    text: str
    fault: Fault = ""
    struck: bool = False  # as a whole
    left_out: str = ""  # the struck part of a text that goes on without it


def read_text(runs: Sequence[Run]) -> Text:
    kept = [run for run in runs if not run.struck]
    gone, rest = ("".join(run.text for run in runs if run.struck == way).strip() for way in (True, False))
    # Where nothing stands in for a struck figure, it is the cell that is struck.
    struck = bool(gone) and (not rest or (_has_digit(gone) and not _has_digit(rest)))
    text, power_of_ten = _levelled(runs if struck else kept)
    text = one_line(text)
    fault: Fault = "error" if _ERROR.fullmatch(text) else "power-of-ten" if power_of_ten and _is_figure(text) else ""
    return Text(text, fault, struck, "" if struck else tidy(gone))


def one_line(text: str) -> str:
    """Lines are joined by a space, but two figures by a semicolon: 27 over 433 is not 27 433."""
    lines = [line for line in (tidy(line, None) for line in _BREAK.split(text)) if line]
    joined = lines[:1]
    for last, line in pairwise(lines):
        joined += ["; " if _are_apart(last, line) else " ", line]
    return "".join(joined)


def _are_apart(last: str, line: str) -> bool:
    start = re.match(r"([-−–+]?) ?(\d*[.,]?\d+)", line)
    if not start or not (last[-1].isdigit() or (last[-1].isalpha() and _is_figure(last))):
        return False
    if start[1] == "+":  # a tolerance, unless the figures all have signs
        return last[0] in "+-−–"
    # A range of frequencies may break before its dash.
    return not (start[1] and re.match(r"\d{3}", start[2]) and re.search(r"\d{3}", last))


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


def _is_figure(text: str) -> bool:
    return len(text) < 200 and parse(text).whole


def _stretches(runs: Iterable[Run]) -> Iterator[tuple[Level, str]]:
    for level, group in groupby((run for run in runs if run.text), lambda run: run.level):
        for index, piece in enumerate(_TYPED_RAISED.split("".join(run.text for run in group))):
            if piece:
                yield ("raised", piece.translate(_DOWN)) if index % 2 else (level, piece)


def _levelled(runs: Sequence[Run]) -> tuple[str, bool]:
    """Exponents stay raised and footnote marks go. Also, whether a raised figure after 10 could be either."""
    stretches = list(_stretches(runs))
    if not any(piece.strip() for level, piece in stretches if not level):
        return " ".join(piece for _, piece in stretches), False
    text, doubtful = "", False
    for (level, piece), (_, following) in zip(stretches, [*stretches[1:], ("", "")], strict=True):
        if level == "raised" and _OPEN_POWER.search(text[-40:]):
            text, piece = text.rstrip(), piece.lstrip()
        mark, end = piece.strip(), text[-40:]
        after_digit, is_exponent = end[-1:].isdecimal(), level == "raised" and _EXPONENT.fullmatch(mark)
        if not level or not mark or (level == "lowered" and not after_digit):
            text += piece
        elif is_exponent and (_TIMES_TEN.search(end) or (mark[-1] == "2" and _SQUARED.search(end))):
            text += piece.translate(_UP)
        elif is_exponent and _TEN.search(end) and mark[0] in "-−–":
            text = f"{text[:-2]}1×10{piece.translate(_UP)}"
        elif is_exponent and _TEN.search(end) and mark != "1":
            text, doubtful = text + piece.translate(_UP), True
        elif _MARK.fullmatch(mark) and not (mark.isdecimal() and re.match(r"[/⁄]($|[\d₀-₉])", following)):
            text += "\n" if following[:1].isdecimal() or piece[-1].isspace() else ""
        elif level == "raised" and re.fullmatch(r"[\w(].*[./].*|\d{3,}", mark) and _has_digit(mark):
            text += f"^{piece}"
        else:  # a raised tolerance, unit or numerator
            text += f" {piece}" if after_digit and not mark[0].isalpha() else piece
    return text, doubtful
