"""Inline HTML as runs of Word text, and the marks of a redline as tracked changes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any
from xml.sax.saxutils import escape

BREAK = "\n"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CHANGES = {"added": "ins", "removed": "del"}


@dataclass(frozen=True)
class Look:
    bold: bool = False
    italic: bool = False
    shift: str = ""  # subscript or superscript
    points: float = 0
    colour: str = ""
    language: str = ""
    change: str = ""  # ins or del


PLAIN = Look()
Piece = tuple[str, Look]


def classes(element: Any) -> list[str]:
    return str(element.get("class", "")).split()


def change_of(element: Any) -> str:
    """Whether a redline has the whole of it, or of something that holds it, as inserted or deleted."""
    names = (name for each in (element, *element.iterancestors()) for name in classes(each))
    return next((_CHANGES[name] for name in names if name in _CHANGES), "")


def is_marked(element: Any) -> bool:
    return next(element.iter("ins", "del"), None) is not None


def _spaced(text: str | None) -> str:
    return re.sub(r"[ \t\r\n]+", " ", text or "")


def _pieces(element: Any, look: Look) -> Iterator[Piece]:
    look = replace(look, language=element.get("lang")) if element.get("lang") else look
    yield _spaced(element.text), look
    for child in element:
        if isinstance(child.tag, str) and child.tag not in ("style", "script", "svg"):
            yield from _child(child, look)
        yield _spaced(child.tail), look


def _child(element: Any, look: Look) -> Iterator[Piece]:
    own, tag = classes(element), element.tag
    if tag == "br":
        yield BREAK, look
    elif "box" in own:
        yield from _box(element, look)
    elif "frac" in own and len(element) == 2:
        yield from (*_bracketed(element[0], look), (" / ", look), *_bracketed(element[1], look))
    elif "root" in own:
        yield from _bracketed(element, look)
    elif "also" in own:
        yield from (("\u2003", look), *_pieces(element, look), ("\u2003", look))
    elif "tick" in own or "clause" in own:
        yield from ((text.replace(" ", "\xa0"), each) for text, each in _pieces(element, look))
        yield "\u2003" * ("tick" in own), look
    else:
        yield from _pieces(
            element,
            replace(
                look,
                bold=look.bold or tag in ("b", "strong"),
                italic=look.italic or tag in ("i", "em"),
                shift={"sub": "subscript", "sup": "superscript"}.get(tag, look.shift),
                points=13 if "outcome" in own else look.points,
                change=tag if tag in ("ins", "del") else look.change,
            ),
        )


def _box(element: Any, look: Look) -> Iterator[Piece]:
    now, other = ("☒\xa0", "☐\xa0") if "on" in classes(element) else ("☐\xa0", "☒\xa0")
    if is_marked(element) and not look.change:
        yield from ((other, replace(look, change="del")), (now, replace(look, change="ins")))
    else:
        yield now, look


def _bracketed(element: Any, look: Look) -> Iterator[Piece]:
    text = element.text_content().strip()
    needed = (" " in text or "π" in text) and not (element.get("class") == "over" and text.startswith(("(", "√")))
    yield from (("(" * needed, look), *_pieces(element, look), (")" * needed, look))


def pieces(element: Any, look: Look = PLAIN) -> list[Piece]:
    """The text inside an element, spaced as a browser would, each piece with its look."""
    shown, after_space = list[Piece](), True
    for text, own in _pieces(element, look):
        if text := text.lstrip(" ") if after_space else text:
            shown.append((text, own))
            after_space = text[-1] in " \n" and own.change == look.change
    if shown:
        shown[-1] = shown[-1][0].rstrip(" "), shown[-1][1]
    return shown


def xml_text(text: str) -> str:
    return escape(_NOT_IN_XML.sub("", text), {'"': "&quot;"})


def tracked(change: str, xml: str = "") -> str:
    """Runs as a tracked change; without any, the mark for a paragraph or row. The document numbers them at the end."""
    return f'<w:{change} w:id="0" w:author="mpe-report">{xml}</w:{change}>' if change else xml


def _run(content: str, look: Look) -> str:
    properties = "<w:b/>" * look.bold + "<w:i/>" * look.italic
    properties += f'<w:color w:val="{look.colour}"/>' if look.colour else ""
    properties += f'<w:sz w:val="{look.points * 2:.0f}"/>' if look.points else ""
    properties += f'<w:vertAlign w:val="{look.shift}"/>' if look.shift else ""
    properties += f'<w:lang w:val="{xml_text(look.language)}"/>' if look.language else ""
    return tracked(look.change, f"<w:r>{properties and f'<w:rPr>{properties}</w:rPr>'}{content}</w:r>")


def run_xml(text: str, look: Look = PLAIN) -> str:
    tag = "w:delText" if look.change == "del" else "w:t"
    return _run("<w:br/>" if text == BREAK else f'<{tag} xml:space="preserve">{xml_text(text)}</{tag}>', look)


def runs_xml(shown: list[Piece]) -> str:
    return "".join(run_xml(*piece) for piece in shown)


def field_start(instruction: str, look: Look = PLAIN, stale: bool = False) -> str:
    """Word works a stale field out afresh when it opens the document."""
    begin = f'<w:fldChar w:fldCharType="begin" w:dirty="{int(stale)}"/>'
    code = f'<w:instrText xml:space="preserve"> {instruction} </w:instrText>'
    return "".join(_run(part, look) for part in (begin, code, '<w:fldChar w:fldCharType="separate"/>'))


FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'


def field_xml(instruction: str, shown: str, look: Look = PLAIN, stale: bool = False) -> str:
    return field_start(instruction, look, stale) + run_xml(shown, look) + FIELD_END


def paragraph_xml(style: str, runs: str, layout: str = "", change: str = "") -> str:
    mark = f"<w:rPr>{tracked(change)}</w:rPr>" if change else ""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{layout}{mark}</w:pPr>{runs}</w:p>'
