"""Bytes to text. A file that marks its encoding is believed; otherwise the one that makes most sense of it wins."""

import codecs
import re
import unicodedata

from mpe_report.errors import Origin, quoted, refusal
from mpe_report.intake.words.vocabulary import foreign_words

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp949", "cp950", "mac_roman", "cp850")
_SAMPLE = 200_000
# Signs of the trade, in the company that they keep.
_SIGNS = re.compile(
    r"(?<![^\W\d])[±≤≥＜＞](?= ?[\d-])|(?<=m)²|[µμ](?=[VWs])|(?<=[\d ])[–—～〜](?= ?\d)|[−－](?=\d)"
    r"|[㎒㎓㎑㎽㎝㎜㏈（）％]|π(?=/)|(?<=\d)\xa0(?=\w)"
)


def decode(content: bytes, file: str, pinned: str = "") -> tuple[str, str]:
    """The text, and the code page if one had to be guessed."""
    fix = 'Save it as "CSV UTF-8", or name its code page in exhibit.toml:\n[[read]]\nencoding = "cp1252"'
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), "") or pinned or _unmarked_utf16(content)
    try:
        return content.decode(marked or "utf-8"), ""
    except LookupError:
        raise refusal(Origin(file), f"There is no encoding {quoted(pinned)}.", fix) from None
    except UnicodeError:
        if marked:
            raise refusal(Origin(file), f"The file is not {marked} text throughout.", fix) from None
    if guess := _guess(content):
        return content.decode(guess), guess
    raise refusal(Origin(file), "The file is neither a workbook nor text in a known encoding.", fix)


def _unmarked_utf16(content: bytes) -> str:
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) * 4 <= min(len(content), 2000):
        return ""
    return "utf-16-le" if odd > even else "utf-16-be"


def _guess(content: bytes) -> str:
    scores = {}
    for name in _CODE_PAGES:
        try:
            scores[name] = _sense(content.decode(name)[:_SAMPLE])
        except UnicodeError:
            continue
    best = max(scores, key=lambda name: scores[name], default="")
    if best and scores[best]:
        return best
    # Nothing of the trade to go by, so only names and remarks are at stake.
    from charset_normalizer import from_bytes

    if "cp1252" in scores and not re.search(rb"[\x80-\xff]{3}", content):
        return "cp1252"
    match = from_bytes(content, cp_isolation=[*_CODE_PAGES[:5], "cp1251", "cp1250"]).best()
    return match.encoding if match else best


def _sense(text: str) -> int:
    plain = unicodedata.normalize("NFKC", text).casefold()
    return len(_SIGNS.findall(text)) + 3 * sum(word in plain for word in foreign_words())
