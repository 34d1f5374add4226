"""The exposure section of a long test report, whose other tables are full of powers that are no transmitters."""

import re
from collections.abc import Sequence
from itertools import takewhile

from mpe_report.intake.formats.documents.blocks import Block

CONTENTS = re.compile(r"(table\s+of\s+)?contents?|index|目\s*[录錄次]|inhalt(sverzeichnis)?", re.I)
SUBJECT = re.compile(
    r"exposure|\bMPE\b|\bEMF\b|SAR\s+(test\s+)?(exclusion|exemption)|(radiation|RF)\s+(hazard|safety)|62311|62479|50663|RSS.?102",
    re.I,
)
_CALCULATION = re.compile(
    r"m?W\s*/\s*c?m\s*[2²^]|mW\s*/\s*cm|(exclusion|exemption)\s+(power\s+)?(threshold|limit)|1.g\s+SAR|\bP\s*max\b|\bP\s*th\b|low.power\s+exclusion",
    re.I,
)
_NUMBER = re.compile(r"(?:(?:section|appendix|annex) )?(\d{1,2}(?:\.\d{1,2})*|[A-Z](?=[.:]))[.:]? +\D", re.I)
_OTHER_TESTS = re.compile(
    r"spurious emission|conducted emission|radiated emission|band.?edge|(occupied|6 ?dB|20 ?dB|26 ?dB) bandwidth"
    r"|spectral density|frequency stability|dwell time",
    re.I,
)


def calculates(text: str) -> bool:
    return bool(_CALCULATION.search(text))


def is_test_report(text: str) -> bool:
    """As against an exhibit, a letter or a data sheet, all of which is read."""
    return len({found[0].lower() for found in _OTHER_TESTS.finditer(text)}) > 2


def exposure_section(blocks: Sequence[Block]) -> list[Block]:
    """From each heading about exposure to the next of its level that is not, if something is calculated there."""
    found: list[Block] = []
    start = 0
    while start < len(blocks):
        end = start + 1
        if _is_heading(blocks[start]) and SUBJECT.search(blocks[start].text):
            end = next((at for at in range(end, len(blocks)) if _ends(blocks[start], blocks[at])), len(blocks))
            found += blocks[start:end] if any(calculates(block.text) for block in blocks[start:end]) else []
        start = end
    return found


def cover_of(blocks: Sequence[Block], section: Block) -> list[Block]:
    """What stands on the first page before any test, since it names the device."""
    return list(
        takewhile(lambda each: each.page == 1 and each is not section and not _OTHER_TESTS.search(each.text), blocks)
    )


def _is_heading(block: Block) -> bool:
    is_marked = block.rank or _NUMBER.match(block.text) or block.text.isupper()
    return bool(is_marked) and len(block.text) < 130 and not any(piece.row for piece in block.pieces)


def _ends(title: Block, block: Block) -> bool:
    if not _is_heading(block) or SUBJECT.search(block.text) or block.rank < title.rank:
        return False
    own, other = _NUMBER.match(title.text), _NUMBER.match(block.text)
    if own and other:
        return other[1].count(".") <= own[1].count(".")
    return block.rank > title.rank or bool(_OTHER_TESTS.search(block.text) or re.search(r"§|\b15\.\d{3}", block.text))
