"""The Word file: its pages, header and footer, and the package around them."""

import datetime
import io
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import docx
import lxml.html
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Twips

from mpe_report.project.exhibit import Exhibit
from mpe_report.render.word.body import RUNNING, Body
from mpe_report.render.word.columns import alignments
from mpe_report.render.word.inline import PLAIN, Look, field_xml, paragraph_xml, pieces, run_xml, runs_xml
from mpe_report.render.word.pictures import drawn
from mpe_report.render.word.styles import ADVERSE, TEXT_WIDTH, border, numbering_xml, styles_xml
from mpe_report.render.word.table import cell_xml, frame_xml

_PAPER_MM = {"A4": (210, 297), "Letter": (215.9, 279.4)}
_TOP, _BOTTOM = Mm(26), Mm(21)
_UNUSED_PARTS = ("stylesWithEffects", "webSettings", "customXml", "thumbnail")  # of python-docx's blank document
_EPOCH = datetime.date(1980, 1, 1)
_RIGHT = '<w:jc w:val="right"/>'


@dataclass(frozen=True)
class Stationery:
    accent: str  # six hexadecimal digits
    paper: str
    first_page: int = 1
    total_pages: int | None = None
    author: str = ""
    date: datetime.date | None = None


def render_docx(html: str, exhibit: Exhibit) -> bytes:
    page, lab, report = parsed(html), exhibit.lab, exhibit.project.report
    author = lab.name or exhibit.project.device.applicant
    stationery = Stationery(lab.accent[1:], report.paper, report.first_page, report.total_pages, author, report.date)
    css = "".join(style.text or "" for style in page.iter("style"))
    return word_file(page, css, stationery)


def parsed(html: str) -> Any:
    parser = lxml.html.HTMLParser(encoding="utf-8", huge_tree=True, remove_comments=True)
    return lxml.html.document_fromstring(html.encode(errors="replace"), parser)


def word_file(page: Any, css: str, stationery: Stationery, comment: Sequence[str] = ()) -> bytes:
    """`comment` is the lines of a comment on the first words."""
    document, accent = _blank(stationery), stationery.accent.upper()
    section, main = document.sections[0], page.xpath("//main|//body")[-1]
    running = {name: element for name in RUNNING for element in page.find_class(name)}
    body = Body(main, document.part, accent, alignments(css))
    xml, pages = body.paged(Mm(_PAPER_MM[stationery.paper][1]).pt - _TOP.pt - _BOTTOM.pt, stationery.first_page)
    _fill(document.element.body, xml or paragraph_xml("Normal", ""), keep=[section._sectPr])
    _fill(section.header._element, _header_xml(running, section.header.part, accent))
    _fill(section.footer._element, _footer_xml(running, stationery, pages))
    document.core_properties.title = page.findtext(".//title", "")[:255]
    if comment:
        _add_comment(document, comment)
    _number([document.element, section.header._element, section.footer._element])
    return _undated(document)


def _fill(element: Any, xml: str, keep: Sequence[Any] = ()) -> None:
    element[:] = [*parse_xml(f"<w:body {nsdecls('w', 'm', 'r', 'wp')}>{xml}</w:body>"), *keep]


def _blank(stationery: Stationery) -> Any:
    document: Any = docx.Document()
    for relations in (document.part.rels, document.part.package.rels):
        for key in [key for key, relation in relations.items() if relation.reltype.endswith(_UNUSED_PARTS)]:
            del relations[key]
    document.styles.element[:] = parse_xml(styles_xml(stationery.accent.upper()))
    document.part.numbering_part.element[:] = parse_xml(numbering_xml())
    # Or Word opens it in compatibility mode.
    document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']")[0].set(qn("w:val"), "15")
    section, (width, height) = document.sections[0], _PAPER_MM[stationery.paper]
    section.page_width, section.page_height = Mm(width), Mm(height)
    section.left_margin = section.right_margin = (Mm(width) - Twips(TEXT_WIDTH)) // 2
    section.top_margin, section.bottom_margin = _TOP, _BOTTOM
    section.header_distance, section.footer_distance = Mm(8.5), Mm(9)
    numbering = parse_xml(f'<w:pgNumType {nsdecls("w")} w:start="{stationery.first_page}"/>')
    section._sectPr.find(qn("w:pgMar")).addnext(numbering)
    properties = document.core_properties
    properties.author, properties.comments, properties.last_modified_by = stationery.author[:255], "", ""
    properties.created = properties.modified = datetime.datetime.combine(stationery.date or _EPOCH, datetime.time())
    return document


def _running_xml(running: dict[str, Any], name: str, look: Look = PLAIN) -> str:
    return runs_xml(pieces(running[name], look)) if name in running else ""


def _header_xml(running: dict[str, Any], part: Any, accent: str) -> str:
    """A table, so that the lab's name stands level with its logo and the identifiers at the right."""
    logos = [drawn(image, part) for image in running["sender"].iter("img", "svg")] if "sender" in running else []
    draft = _running_xml(running, "watermark", Look(bold=True, points=16, colour=ADVERSE))
    beside = min(round(sum(logo.width + 6 for logo in logos) * 20), TEXT_WIDTH // 3)
    cells = [
        (beside, "".join(logo.xml for logo in logos), ""),
        (TEXT_WIDTH * (44 if draft else 58) // 100 - beside, _running_xml(running, "sender"), ""),
        (TEXT_WIDTH * 14 // 100 * bool(draft), draft, ""),
        (TEXT_WIDTH * 42 // 100, _running_xml(running, "identity"), _RIGHT),
    ]
    cells = [cell for cell in cells if cell[0]]
    spacing = '<w:spacing w:after="50"/>'
    row = "".join(
        cell_xml(width, paragraph_xml("Header", runs, spacing + layout), "center") for width, runs, layout in cells
    )
    row = f'<w:tr><w:trPr><w:trHeight w:val="650"/></w:trPr>{row}</w:tr>'
    table = frame_xml([cell[0] for cell in cells], border("bottom", 6, accent), (0, 0), row)
    return table + paragraph_xml("TableGap", "")


def _footer_xml(running: dict[str, Any], stationery: Stationery, pages: int) -> str:
    number = run_xml("Page ") + field_xml("PAGE", str(stationery.first_page))
    # Inside a larger report only the project knows how many pages there are.
    if stationery.total_pages:
        number += run_xml(f" of {stationery.total_pages}")
    elif stationery.first_page == 1:
        number += run_xml(" of ") + field_xml("NUMPAGES", str(pages))
    widths = TEXT_WIDTH * 82 // 100, TEXT_WIDTH * 18 // 100
    row = cell_xml(widths[0], paragraph_xml("Footer", _running_xml(running, "footer")), "top")
    row += cell_xml(widths[1], paragraph_xml("Footer", number, _RIGHT), "top")
    return frame_xml(widths, "", (0, 0), f"<w:tr>{row}</w:tr>") + paragraph_xml("TableGap", "")


def _add_comment(document: Any, lines: Sequence[str]) -> None:
    first = document.paragraphs[0]
    comment = document.add_comment(first.runs or first.add_run(), author="mpe-report")._comment_elm
    del comment.attrib[qn("w:date")]
    _fill(comment, "".join(paragraph_xml("Note", run_xml(line)) for line in lines))


def _number(parts: Sequence[Any]) -> None:
    """Word asks to repair a file in which two pictures share an id, even if one of them is in the header."""
    for number, picture in enumerate((each for part in parts for each in part.iter(qn("wp:docPr"))), 1):
        picture.attrib.update({"id": str(number), "name": f"Picture {number}"})
    changes = (each for part in parts for each in part.iter(qn("w:ins"), qn("w:del")))
    for number, change in enumerate(changes, 100_000):  # clear of the bookmarks, which count among them
        change.set(qn("w:id"), str(number))


def _undated(document: Any) -> bytes:
    """The same bytes each time: zip entries would carry the time of saving."""
    saved, undated = io.BytesIO(), io.BytesIO()
    document.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(undated, "w") as copy:
        for name in source.namelist():
            copy.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
