"""A checksum of each line of a draft's text, by which a later edit by hand is found. It is no signature."""

import html
import re
import zlib
from collections import Counter
from collections.abc import Iterator

_SEAL = re.compile(r'<meta name="mpe-report-lines" content="([0-9a-f ]*)"')


def _lines(page: str) -> Iterator[tuple[str, str]]:
    main = page.partition("<main>")[2].rpartition("</main>")[0]
    for line in re.sub(r"<style>[^<]*</style>", "", main).split("\n"):
        if text := " ".join(html.unescape(re.sub(r"<[^<>]*>", " ", line)).split()):
            yield f"{zlib.crc32(text.encode(errors='replace')):08x}", text


def sealed(page: str) -> str:
    checksums = " ".join(checksum for checksum, _ in _lines(page))
    return page.replace("</head>", f'<meta name="mpe-report-lines" content="{checksums}">\n</head>', 1)


def edits(page: str) -> tuple[list[str], int]:
    """The lines that were not written by mpe-report, and how many others are missing."""
    seal = _SEAL.search(page)
    if seal is None:
        return [], 0
    written, edited = Counter(seal[1].split()), []
    for checksum, text in _lines(page):
        written[checksum] -= 1
        if written[checksum] < 0:
            edited.append(text)
    return edited, max((+written).total() - len(edited), 0)
