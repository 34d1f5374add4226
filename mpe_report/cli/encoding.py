"""Printing where the output's encoding lacks a character, as in a pipe on Windows."""

import codecs
import re
import sys
import unicodedata

_SPELLINGS = dict(
    zip(
        "−‑–—×·±≤≥≈→←µμπλΣ√Ω°…‘’“”§",
        "- - - - x * +/- <= >= ~ -> <- u u pi lambda sum sqrt ohm deg ... ' ' \" \" s.".split(),
        strict=True,
    )
)
_EXPONENT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKD", text).replace("−", "-").encode("ascii", "ignore").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    if exponent := _EXPONENT.match(error.object, error.start):  # or 10⁻⁴ would read as 10-4
        return f"^{_plain(exponent[0])}", exponent.end()
    character = error.object[error.start]
    escaped = character.encode("ascii", "backslashreplace").decode()
    return _SPELLINGS.get(character) or _plain(character) or escaped, error.start + 1


def spell_out_what_cannot_be_printed() -> None:
    """A Windows pipe lacks the minus sign, and "?3.00 dBm" would read as another figure."""
    codecs.register_error("spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="spell-out")
