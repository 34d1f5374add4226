"""Inline HTML as runs of Word text. Formulas become linear, editable text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any
from xml.sax.saxutils import escape


@dataclass(frozen=True)
class Look:
    bold: bool = False
    italic: bool = False
    shift: str = ""  # subscript or superscript
    half_points: int = 0


PLAIN = Look()
BREAK = "\n"


def classes(element: Any) -> list[str]:
    return str(element.get("class", "")).split()


def _spaced(text: str | None) -> str:
    return re.sub(r"[ \t\r\n]+", " ", text or "")


def pieces(element: Any, look: Look = PLAIN) -> Iterator[tuple[str, Look]]:
    """The text inside an element, each piece with its look."""
    yield _spaced(element.text), look
    for child in element:
        yield from _child(child, look)
        yield _spaced(child.tail), look


def _child(element: Any, look: Look) -> Iterator[tuple[str, Look]]:
    own = classes(element) if isinstance(element.tag, str) else []
    if element.tag == "br":
        yield BREAK, look
    elif "box" in own:
        yield ("☒\xa0" if "on" in own else "☐\xa0"), look
    elif "frac" in own:
        yield from _bracketed(element[0], look)
        yield " / ", look
        yield from _bracketed(element[1], look)
    elif "root" in own:
        yield from _bracketed(element, look)
    elif "also" in own:
        yield from (("\u2003", look), *pieces(element, look), ("\u2003", look))
    elif "tick" in own:
        yield from (*((text.replace(" ", "\xa0"), each) for text, each in pieces(element, look)), ("\u2003", look))
    elif isinstance(element.tag, str) and element.tag not in ("style", "script"):
        shift = {"sub": "subscript", "sup": "superscript"}.get(element.tag, look.shift)
        bold, italic = look.bold or element.tag in ("b", "strong"), look.italic or element.tag in ("i", "em")
        yield from pieces(element, replace(look, bold=bold, italic=italic, shift=shift))


def _bracketed(element: Any, look: Look) -> Iterator[tuple[str, Look]]:
    text = element.text_content().strip()
    needed = (" " in text or "π" in text) and not (element.get("class") == "over" and text.startswith(("(", "√")))
    yield from (("(" * needed, look), *pieces(element, look), (")" * needed, look))


def run_xml(text: str, look: Look = PLAIN) -> str:
    if text == BREAK:
        return "<w:r><w:br/></w:r>"
    properties = "<w:b/>" * look.bold + "<w:i/>" * look.italic
    properties += f'<w:sz w:val="{look.half_points}"/>' if look.half_points else ""
    properties += f'<w:vertAlign w:val="{look.shift}"/>' if look.shift else ""
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def runs_xml(element: Any, look: Look = PLAIN) -> str:
    runs, after_space = [], True
    for text, own in pieces(element, look):
        if shown := text.lstrip(" ") if after_space else text:
            runs.append(run_xml(shown, own))
            after_space = shown[-1] in " \n"
    return "".join(runs)


def field_xml(instruction: str, shown: str = "") -> str:
    return f'<w:fldSimple w:instr="{instruction}">{run_xml(shown)}</w:fldSimple>'
