"""Where Word will break the pages, so that the contents are filled in before Word has opened the file.

This is a forecast from Calibri's letter widths. The fields are marked stale, so Word and LibreOffice correct a miss.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from mpe_report.render.word.inline import BREAK, Piece

_EM = {
    character: width
    for characters, width in {
        " \xa0\u202f'il": 0.228,
        ",.:;Ij’": 0.25,
        "()-[]f!J": 0.305,
        "rt²": 0.34,
        '/"sz': 0.39,
        "Lcx": 0.425,
        "FSZkvy": 0.455,
        "ETYag": 0.478,
        "KPXbdhnopqu": 0.525,
        "ABCRV": 0.555,
        "DGHNOQU&": 0.64,
        "%w": 0.715,
        "mMW": 0.81,
        "\u2003": 1,
    }.items()
    for character in characters
}
LINE_PER_POINT = 1.2207


@dataclass(frozen=True)
class Slab:
    """A line or a table row, which no page break divides. Lengths are in points."""

    height: float
    before: float = 0
    after: float = 0
    keep: bool = False  # with the next
    new_page: bool = False
    repeated: float = 0  # the height of the heading rows above it, should it start a page
    bookmark: str = ""


@lru_cache(maxsize=4096)
def em(word: str) -> float:
    """Its width in Calibri."""
    return sum(_EM.get(each) or (1 if unicodedata.east_asian_width(each) in "WF" else 0.503) for each in word)


def line_count(shown: Sequence[Piece], points: float, room: float) -> int:
    lines, used, word = 1, 0.0, 0.0
    for text, look in shown:
        size = (look.points or points) * (0.65 if look.shift else 1) * (1.025 if look.bold else 1)
        for token in re.findall(r"[\n ]|[^\n –-]+[–-]?|.", text):
            if token == BREAK:
                lines, used, word = lines + 1, 0, 0
            elif token == " ":
                used, word = used + word + em(token) * size, 0
            else:
                word += em(token) * size
                if used and used + word > room:
                    lines, used = lines + 1, 0
                if token[-1] in "–-":
                    used, word = used + word, 0
    return lines


def _kept_together(slabs: Sequence[Slab]) -> Iterator[list[Slab]]:
    run: list[Slab] = []
    for slab in slabs:
        if run and (slab.new_page or not run[-1].keep):
            yield run
            run = []
        run.append(slab)
    yield run


def forecast(slabs: Sequence[Slab], room: float) -> tuple[dict[str, int], int]:
    """The page of each bookmark, from 0, and the number of pages."""
    page, used, gap, pages = 0, 0.0, 0.0, {}
    for run in filter(None, _kept_together(slabs)):
        gaps = [gap, *(slab.after for slab in run)]
        height = sum(max(above, slab.before) + slab.height for above, slab in zip(gaps, run, strict=False))
        for slab in run:
            space = max(gap, slab.before)
            needed = height if slab is run[0] else space + slab.height
            if used and (slab.new_page or used + needed > room):
                page, used, space = page + 1, slab.repeated, slab.before * slab.new_page
            used, gap = used + space + slab.height, slab.after
            pages[slab.bookmark] = page
    return pages, page + 1
