"""Words as lines of text: raised and struck words, fractions, gaps, and words that a narrow cell broke in two."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from mpe_report.intake.formats.documents.pdf_page import WORD_GAP, Page, Rule, Word
from mpe_report.intake.formats.rich_text import Run, read_text
from mpe_report.intake.grid import Box
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.vocabulary import CONCEPTS

BULLET = re.compile(r"[•·▪■●○◆◇►➢✓☒☐*]|\(?[a-z]\)|[a-z]\.|\(?\d{1,2}\)|\d{1,2}(\.\d{1,2})*\.?")
_EAST_ASIAN = re.compile(r"[\u2e80-\u9fff\uff00-\uffef]{2}")
_SMALL_WORDS = frozenset("a an and at by for from in of on or per the to with".split())


@dataclass(frozen=True, eq=False)
class Line:
    """Words on one baseline, or those of them that stand together."""

    words: Sequence[Word]
    page: Page

    @property
    def left(self) -> float:
        return self.words[0].left

    @cached_property
    def right(self) -> float:
        return max(word.right for word in self.words)

    @cached_property
    def _main(self) -> Word:
        return max(self.words, key=lambda word: (not word.level, len(word.text)))

    @property
    def base(self) -> float:
        return self._main.base

    @property
    def size(self) -> float:
        return self._main.size

    @property
    def box(self) -> Box:
        return self.left, self.base - 0.9 * self.size, self.right, self.base + 0.3 * self.size

    @cached_property
    def runs(self) -> list[Run]:
        runs = [Run(self.words[0].text, self.words[0].level, self.words[0].struck)]
        for last, word in pairwise(self.words):
            gap = (word.left - last.right) / max(word.size, last.size)
            if gap > WORD_GAP or (last.spaced and gap > 0.03):
                # Two figures far apart in one cell are not the thousands and the rest of one.
                runs.append(Run("\t" if gap > 0.9 else " ", word.level if word.level == last.level else ""))
            runs.append(Run(word.text, word.level, word.struck))
        return runs

    @cached_property
    def text(self) -> str:
        return read_text(self.runs).text

    @cached_property
    def is_figure(self) -> bool:
        return len(self.text) < 80 and parse(self.text).whole

    @cached_property
    def phrases(self) -> list["Line"]:
        """The parts between gaps that are wider than a space."""
        groups = [[self.words[0]]]
        for last, word in pairwise(self.words):
            gap = (word.left - last.right) / max(word.size, last.size)
            is_signed = word.text in (":", "：", "=", "±") or last.text == "±"
            if gap > (1.1 if last.spaced else 0.7) and not is_signed:
                groups.append([])
            groups[-1].append(word)
        mark, first = self.words[0], groups[-1][0]
        is_listed = len(groups) == 2 and len(groups[0]) == 1 and BULLET.fullmatch(mark.text) and first.text[0].isalpha()
        is_whole = len(groups) == 1 or (is_listed and first.left - mark.right < 3.5 * first.size)
        return [self] if is_whole else [Line(group, self.page) for group in groups]


def lines_of(words: Iterable[Word], page: Page) -> list[Line]:
    groups: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.base):
        if groups and word.base - groups[-1][0].base < 0.33 * max(word.size, groups[-1][0].size):
            groups[-1].append(word)
        else:
            groups.append([word])
    return [Line(sorted(group, key=lambda word: word.left), page) for group in groups]


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def is_inside(word: Word, box: Box) -> bool:
    x, y = word.middle
    return box[0] <= x < box[2] and box[1] <= y < box[3]


def settle(page: Page) -> None:
    """Put raised words and fractions on the line that they belong to, and mark what a rule strikes through."""
    _level(page.words)
    words = sorted(page.words, key=lambda word: word.base)
    bases, parts = [word.base for word in words], set[Word]()
    for rule in list(page.across):
        if rule.end - rule.start > page.width / 3:
            continue
        near = words[bisect_left(bases, rule.at - 14) : bisect_right(bases, rule.at + 20)]
        under = [word for word in near if rule.start - 1.5 <= word.left and word.right <= rule.end + 1.5]
        crossed = [word for word in under if 0.18 < (word.base - rule.at) / word.size < 0.42]
        if crossed and _fills(crossed, rule):
            for word in crossed:
                word.struck = True
        elif fraction := _fraction(rule, near, under):
            page.across.remove(rule)
            page.words.append(fraction[0])
            parts.update(fraction[1])
    page.words = [word for word in page.words if word not in parts]


def _fills(words: Sequence[Word], rule: Rule) -> bool:
    spare = rule.end - rule.start - (max(word.right for word in words) - min(word.left for word in words))
    return spare < words[0].size


def _level(words: list[Word]) -> None:
    ordered = sorted((word for word in words if not word.sideways), key=lambda word: word.base)
    bases, moves = [word.base for word in ordered], dict[Word, Word]()
    for word in sorted(ordered, key=lambda word: word.left):
        reach = 1.2 * word.size
        near = ordered[bisect_left(bases, word.base - reach) : bisect_right(bases, word.base + reach)]
        before = [each for each in near if -0.3 < (word.left - each.right) / each.size < 0.4 and each.left < word.left]
        after = [each for each in near if -0.1 < (each.left - word.right) / each.size < 0.4]
        for beside in (*before, *after):
            host = moves.get(beside, beside)
            rise = (host.base - word.base) / host.size
            is_small = word.size < 0.88 * host.size
            is_lifted = beside in before and len(word.text) < 3 and rise > 0.25 and word.left - host.right < 1
            if (is_small and (0.15 < rise < 0.65 or -0.4 < rise < -0.06)) or (is_lifted and rise < 0.55):
                moves[word] = host
                break
    for word, host in moves.items():
        word.level = "raised" if word.base < host.base else "lowered"
    for word, host in moves.items():
        word.base = host.base


def _fraction(rule: Rule, near: Sequence[Word], under: Sequence[Word]) -> tuple[Word, list[Word]] | None:
    """As one word on the line of the sign beside it, with the words that it replaces."""
    over = [word for word in under if 0 < rule.at - word.base < 0.8 * word.size]
    below = [word for word in under if 0.6 * word.size < word.base - rule.at < 1.4 * word.size]
    signs = (
        word
        for word in near
        if 0.1 < (word.base - rule.at) / word.size < 0.5
        and (
            (word.text[-1] in "=+×·Σ∑([" and -1 < rule.start - word.right < word.size)
            or (word.text[0] in "=+×·≤<" and -1 < word.left - rule.end < word.size)
        )
    )
    if not (over and below and _fills([*over, *below], rule) and (sign := next(signs, None))):
        return None
    texts = [" ".join(line.text for line in lines_of(part, Page(0, 1, 1, 0))) for part in (over, below)]
    text = "/".join(f"({each})" if re.search(r"[ ×·π]", each) else each for each in texts)
    return Word(text, rule.start, rule.end, sign.base, sign.size, spaced=True), [*over, *below]


def runs_of(lines: Sequence[Line], room: float = 0) -> list[Run]:
    """`room` is the width that a cell leaves for text, if that is known."""
    runs = list(lines[0].runs) if lines else []
    for last, line in pairwise(lines):
        runs += line.runs if runs_on(last, line, room) else [Run("\n"), *line.runs]
    return runs


def runs_on(last: Line, line: Line, room: float) -> bool:
    """Whether a line goes on in the middle of a word or a figure: "Maximu", "m"."""
    end, start = "".join(run.text for run in last.runs), line.words[0].text
    if re.search(r"\S[-–/]$", end) or _EAST_ASIAN.fullmatch(end[-1] + start[0]):
        return not (end[-1] == "/" and start[0].isdigit())
    # A word is only broken where it has a line to itself and the next letter has no room.
    letter = (line.words[0].right - line.left) / len(start)
    if not room or last.words[-1].spaced or " " in end or last.right - last.left + 1.25 * letter < room:
        return False
    if end[-1] in "0123456789." and start[0] in "0123456789.":
        digits = re.split(r"[^\d.]", end)[-1], re.split(r"[^\d.]", start)[0]
        return "".join(digits).count(".") < 2 and len(digits[1]) < len(digits[0]) + (digits[0] != end) * 3
    if end.count("(") > end.count(")") or re.match(r"[)%]|2\)|[a-z]$", start) or end[-1] == "(":
        return True
    head, tail = re.split(r"[^a-z]", end.lower())[-1], re.split(r"[^a-z]", start.lower())[0]
    is_word = [part in CONCEPTS or part in _SMALL_WORDS for part in (head, tail)]
    if head and tail and head + tail in CONCEPTS and not (all(is_word) and len(tail) > 2):
        return True
    same_case = start[0].islower() or (end.isupper() and start.isupper() and len(start) < 3)
    return bool(head and tail) and same_case and not all(is_word) and not (is_word[1] and len(tail) > 2)
