"""The body of the Word document: a paragraph or table for each block of the HTML."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from lxml.html import Element

from mpe_report.render.word import inline, paging
from mpe_report.render.word.columns import Alignment
from mpe_report.render.word.equations import equation_xml
from mpe_report.render.word.inline import Look, change_of, classes, field_xml, is_marked, pieces, run_xml, runs_xml
from mpe_report.render.word.pictures import drawn
from mpe_report.render.word.styles import STYLES, TEXT_WIDTH
from mpe_report.render.word.table import table_xml

RUNNING = {"sender", "identity", "footer", "watermark"}
_HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6"}
_BLOCKS = {"p", "div", "table", "ul", "ol", "li", "figure", "figcaption", "nav", "section", "blockquote", *_HEADINGS}
_BY_CLASS = {"caption": "Caption", "formula": "Formula", "note": "Note", "quote": "Quote", "subject": "Subtitle"}
_LABEL = re.compile(r"(Table|Figure)\s(.*?)(\d+)")
_FRACTION_HEIGHT = 30  # points
_PAGE = "\ue000"  # on both sides of a bookmark's name, until its page is known


@dataclass(frozen=True)
class _Block:
    element: Any
    keep: bool  # with the next
    together: bool
    new_page: bool


def _wrap_loose_text(parent: Any) -> None:
    """Gives whatever stands between blocks a paragraph of its own."""
    children = list(parent)
    parent.insert(0, loose := Element("p"))
    loose.text, parent.text = parent.text, None
    for child in children:
        if child.tag in _BLOCKS or child.tag in ("svg", "style", "script") or parent.tag == "figure":
            loose = Element("p")
            loose.text, child.tail = child.tail, None
            child.addnext(loose)
        else:
            loose.append(child)


def _leaves(parent: Any) -> Iterator[Any]:
    """The elements that become a paragraph or a table."""
    _wrap_loose_text(parent)
    for child in parent:
        if child.tag in ("style", "script") or RUNNING & set(classes(child)):
            continue
        if child.tag != "table" and any(inner.tag in _BLOCKS for inner in child):
            yield from _leaves(child)
        elif child.tag in ("svg", "img") or child.text_content().strip() or child.xpath(".//img|.//svg"):
            yield child


def _within(element: Any, *names: str) -> Any:
    """The outermost element of one of these classes that holds it."""
    holders = [each for each in (element, *element.iterancestors()) if set(names) & set(classes(each))]
    return holders[-1] if holders else None


def _blocks(main: Any) -> Iterator[_Block]:
    """With the page breaks that the stylesheet asks for and forbids."""
    leaves = list(_leaves(main))
    for before, leaf, after in zip([None, *leaves], leaves, [*leaves[1:], None], strict=False):
        group = _within(leaf, "together")
        keep = after is not None and bool(
            leaf.tag in (*_HEADINGS, "svg", "img")
            or {"lead", "caption"} & set(classes(leaf))
            or {"end", "signing"} & set(classes(after))
            or (group is not None and _within(after, "together") is group)
        )
        new_page = before is not None and (
            (_within(before, "cover") is not None and _within(leaf, "cover") is None)
            or _within(leaf, "annex") not in (None, _within(before, "annex"))
        )
        yield _Block(leaf, keep, group is not None, new_page)


class Body:
    def __init__(self, main: Any, part: Any, accent: str, alignments: Mapping[str, Alignment]) -> None:
        self._part, self._accent, self._alignments = part, accent, alignments
        self._entries = main.xpath(".//nav//p[a[starts-with(@href, '#')]]")
        targets = (entry.find("a").get("href", "")[1:] for entry in self._entries)
        self._bookmarks = {target: f"_Toc{number:06}" for number, target in enumerate(targets, 1)}
        # Under a cover or a plain title, sections are first-level headings; in a chapter, the title is.
        self._is_chapter = bool(main.xpath(".//h1/span[@class='number']")) and not main.find_class("cover")
        self._numbers = Counter[str]()
        self._xml: list[str] = []
        self._slabs: list[paging.Slab] = []
        for block in _blocks(main):
            self._add(block)

    def paged(self, room: float, first_page: int) -> tuple[str, int]:
        """The XML and the number of pages, for pages with `room` points of height."""
        pages, count = paging.forecast(self._slabs, room)
        waiting = re.compile(rf"{_PAGE}(_Toc\d+){_PAGE}")
        return waiting.sub(lambda name: str(first_page + pages.get(name[1], 0)), "".join(self._xml)), count

    def _add(self, block: _Block) -> None:
        element = block.element
        if element.tag == "table":
            self._table(block)
        elif element.tag in _HEADINGS:
            self._heading(block)
        elif element in self._entries:
            self._entry(block)
        elif element.tag in ("svg", "img"):
            self._paragraph(block, "Figure", [], layout='<w:jc w:val="center"/>')
        else:
            self._text(block)

    def _paragraph(
        self,
        block: _Block,
        style_id: str,
        shown: list[inline.Piece],
        runs: str | None = None,
        layout: str = "",
        tall: float = 0,
        bookmark: str = "",
    ) -> None:
        """`runs` stand for `shown` where that is more than plain text, and `tall` is then its height."""
        style, element = STYLES[style_id], block.element
        pictures = [drawn(image, self._part) for image in element.iter("img", "svg")]
        runs = "".join(picture.xml for picture in pictures) + (runs_xml(shown) if runs is None else runs)
        breaks = "<w:keepNext/>" * block.keep + "<w:keepLines/>" * block.together
        breaks += "<w:pageBreakBefore/>" * block.new_page
        self._xml.append(inline.paragraph_xml(style.id, runs, breaks + layout, change_of(element)))
        count = paging.line_count(shown, style.size, TEXT_WIDTH / 20 - style.left - style.right)
        largest = max((look.points for _, look in shown), default=0) * paging.LINE_PER_POINT
        first = max(style.line, tall, largest, *(picture.height for picture in pictures)) + style.frame
        is_whole = block.together or bool(style.frame)
        # Word leaves no line of a paragraph alone on a page.
        lines = [paging.Slab(style.line, keep=is_whole or at in (0, count - 2)) for at in range(count)]
        lines[0] = replace(lines[0], height=first, before=style.before, new_page=block.new_page, bookmark=bookmark)
        lines[-1] = replace(lines[-1], after=style.after, keep=block.keep)
        self._slabs += lines

    def _heading(self, block: _Block) -> None:
        element = block.element
        level = min(int(element.tag[1]) - (not self._is_chapter), 5)
        title = "Title" if _within(element, "cover") is None else "CoverTitle"
        style = "TOCHeading" if element.get("id") == "contents" else f"Heading{level}" if level else title
        shown = pieces(element, Look(change=change_of(element)))
        runs = runs_xml(shown)
        if name := self._bookmarks.get(element.get("id"), ""):
            number = int(name.removeprefix("_Toc"))
            runs = f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{runs}<w:bookmarkEnd w:id="{number}"/>'
        self._paragraph(block, style, shown, runs, bookmark=name)

    def _entry(self, block: _Block) -> None:
        element = block.element
        name, shown = self._bookmarks[element.find("a").get("href", "")[1:]], pieces(element)
        page = field_xml(rf"PAGEREF {name} \h", _PAGE + name + _PAGE, stale=True)
        runs = f'<w:hyperlink w:anchor="{name}">{runs_xml(shown)}<w:r><w:tab/></w:r>{page}</w:hyperlink>'
        start = inline.field_start(r'TOC \o "1-2" \h \z') * (element is self._entries[0])
        runs = start + runs + inline.FIELD_END * (element is self._entries[-1])
        self._paragraph(block, "TOC2" if "depth-2" in classes(element) else "TOC1", shown, runs)

    def _text(self, block: _Block) -> None:
        element, own = block.element, classes(block.element)
        style = {"li": "ListBullet", "figcaption": "FigureCaption"}.get(element.tag, "Normal")
        style = next((_BY_CLASS[name] for name in own if name in _BY_CLASS), style)
        if "verdict" in own:
            style = "AdverseResult" if {"fail", "evaluation-required"} & set(own) else "Result"
        shown = pieces(element, Look(change=change_of(element)))
        # A changed formula stays linear text, in which every program shows tracked changes.
        if style == "Formula" and not is_marked(element):
            tall = _FRACTION_HEIGHT * bool(element.find_class("frac"))
            self._paragraph(block, style, [], equation_xml(element), tall=tall)
        elif style.endswith("Caption") and shown:
            self._paragraph(block, style, shown, self._label(*shown[0], "continued" in own) + runs_xml(shown[1:]))
        else:
            self._paragraph(block, style, shown, layout='<w:jc w:val="center"/>' * ("end" in own))

    def _label(self, text: str, look: Look, is_continued: bool) -> str:
        """The "Table 3" of a caption, with its number as a field that Word can count and refer to."""
        if not (label := _LABEL.fullmatch(text)) or look.change:
            return run_xml(text, look)
        kind, chapter, number = label.groups()
        look = replace(look, colour=self._accent)
        # Word counts from the last caption; where that would give another number than the PDF's, it is told.
        step = r" \c" if is_continued else "" if int(number) == self._numbers[kind] + 1 else rf" \r {number}"
        self._numbers[kind] = int(number)
        field = field_xml(rf"SEQ {kind}{step} \* ARABIC", number, look)
        # A wider gap, or "Table 2 5 GHz" would run together.
        return run_xml(f"{kind} {chapter}", look) + field + run_xml("\u2002")

    def _table(self, block: _Block) -> None:
        table, gap = block.element, STYLES["TableGap"]
        if block.new_page:
            self._xml.append(inline.paragraph_xml(gap.id, "", "<w:keepNext/><w:pageBreakBefore/>"))
            self._slabs.append(paging.Slab(gap.line, keep=True, new_page=True))
        alignment = next(filter(None, map(self._alignments.get, (table.get("id"), *classes(table)))), Alignment())
        xml, rows = table_xml(table, alignment, self._accent, self._part, block.together, block.keep)
        # Without a paragraph between them, Word joins two tables.
        self._xml += [xml, inline.paragraph_xml(gap.id, "", "<w:keepNext/>" * block.keep, change_of(table))]
        self._slabs += [*rows, paging.Slab(gap.line, keep=block.keep)]
