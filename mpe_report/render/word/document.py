"""The Word document: its styles, its pages, and a paragraph or table for each block of the HTML."""

import datetime
import io
import zipfile
from typing import Any

import docx
import lxml.html
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor, Twips
from docx.table import Table

from mpe_report.project.exhibit import Exhibit
from mpe_report.render.word.inline import Look, classes, field_xml, run_xml, runs_xml
from mpe_report.render.word.pictures import add_picture
from mpe_report.render.word.table import TEXT_WIDTH, table_xml

_PAPER_MM = {"A4": (210, 297), "Letter": (215.9, 279.4)}
_GREY = "4C545D"
_RUNNING = {"sender", "identity", "footer", "watermark"}
_BLOCKS = {"p", "div", "table", "ul", "ol", "figure", "nav", "h1", "h2", "h3", "h4", "h5", "section", "style"}
_BY_CLASS = {
    "caption": "Caption",
    "formula": "Formula",
    "note": "Note",
    "quote": "Quote",
    "verdict": "Verdict",
    "subject": "Subtitle",
}
_EPOCH = datetime.datetime(1980, 1, 1)


def render_docx(html: str, exhibit: Exhibit) -> bytes:
    page = lxml.html.document_fromstring(html)
    document = docx.Document()
    accent = exhibit.lab.accent[1:].upper()
    _set_styles(document, accent)
    _set_pages(document, page, exhibit)
    properties, date = document.core_properties, exhibit.project.report.date
    properties.title = page.findtext(".//title", "")[:255]
    properties.author = (exhibit.lab.name or exhibit.project.device.applicant)[:255]
    properties.comments = properties.last_modified_by = ""
    properties.created = properties.modified = datetime.datetime(date.year, date.month, date.day) if date else _EPOCH
    _Body(document, accent, page).add_all(page.find(".//main"))
    return _undated(document)


def _set_styles(document: Any, accent: str) -> None:
    # Size in points, colour, bold, points before and after
    for name, size, colour, bold, before, after in (
        ("Normal", 10, "1C2128", False, 0, 5),
        ("Title", 28, accent, True, 40, 4),
        ("Subtitle", 15, _GREY, False, 0, 28),
        ("Heading 1", 14, accent, True, 15, 5),
        ("Heading 2", 11.5, accent, True, 11, 4),
        ("Heading 3", 10, accent, True, 9, 3),
        ("Heading 4", 10, accent, True, 9, 3),
        ("Heading 5", 10, accent, True, 9, 3),
        ("Caption", 9, "1C2128", False, 8, 3),
        ("Quote", 10, "1C2128", False, 3, 7),
        ("Formula", 10, "1C2128", False, 3, 7),
        ("Verdict", 11, "1C2128", False, 8, 10),
        ("Note", 8.5, _GREY, False, 0, 5),
        ("Table Text", 8.5, "1C2128", False, 1.5, 1.5),
        ("Table Gap", 2, _GREY, False, 0, 4),
        ("Contents", 9.5, "1C2128", False, 0, 0),
        ("Header", 8, _GREY, False, 0, 0),
        ("Footer", 8, _GREY, False, 0, 0),
    ):
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
        style = document.styles[name]
        for themed in style.element.xpath(".//w:rFonts|.//w:pBdr|.//w:tabs"):
            themed.getparent().remove(themed)
        font, layout = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.italic, font.color.rgb = (
            "Calibri",
            Pt(size),
            bold,
            False,
            RGBColor.from_string(colour),
        )
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1
        if name in ("Quote", "Formula"):
            layout.left_indent = Pt(18)
        if name in ("Contents", "Header", "Footer"):
            leader = WD_TAB_LEADER.DOTS if name == "Contents" else WD_TAB_LEADER.SPACES
            layout.tab_stops.add_tab_stop(Twips(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT, leader)


def _append(paragraph: Any, xml: str) -> None:
    paragraph._p.extend(parse_xml(f"<w:p {nsdecls('w')}>{xml}</w:p>"))


def _set_pages(document: Any, page: Any, exhibit: Exhibit) -> None:
    section, report = document.sections[0], exhibit.project.report
    width, height = _PAPER_MM[report.paper]
    section.page_width, section.page_height = Mm(width), Mm(height)
    section.left_margin = section.right_margin = (Mm(width) - Twips(TEXT_WIDTH)) // 2
    section.top_margin, section.bottom_margin, section.header_distance = Mm(26), Mm(21), Mm(11)
    numbering = parse_xml(f'<w:pgNumType {nsdecls("w")} w:start="{report.first_page}"/>')
    section._sectPr.find(qn("w:pgMar")).addnext(numbering)
    running = {name: element for name in _RUNNING for element in page.find_class(name)}
    for line_break in (br for element in running.values() for br in list(element.iter("br"))):
        line_break.tail = f" · {line_break.tail or ''}"
        line_break.drop_tag()
    texts = {name: runs_xml(element, Look(bold=name == "watermark")) for name, element in running.items()}
    header, footer, tab = section.header.paragraphs[0], section.footer.paragraphs[0], "<w:r><w:tab/></w:r>"
    for logo in page.find_class("logo"):
        add_picture(header, logo)
    draft = run_xml("   ") + texts["watermark"] if "watermark" in texts else ""
    _append(header, run_xml(" ") + texts.get("sender", "") + draft + tab + texts.get("identity", ""))
    total = run_xml(str(report.total_pages)) if report.total_pages else field_xml("NUMPAGES") * (report.first_page == 1)
    _append(
        footer,
        texts.get("footer", "") + tab + run_xml("Page ") + field_xml("PAGE") + (total and run_xml(" of ") + total),
    )


class _Body:
    def __init__(self, document: Any, accent: str, page: Any) -> None:
        self.document, self.accent = document, accent
        self.bookmarks = {link.get("href", "")[1:]: number for number, link in enumerate(page.iterfind(".//nav//a"))}
        # Under a cover or a plain title, sections are first-level headings; in a chapter, the title is.
        self.is_chapter = bool(page.xpath("//h1/span[@class='number']")) and not page.find_class("cover")
        self.new_page = False

    def paragraph(self, style: str, xml: str = "") -> Any:
        paragraph = self.document.add_paragraph(style=style)
        paragraph.paragraph_format.page_break_before, self.new_page = self.new_page or None, False
        _append(paragraph, xml)
        return paragraph

    def add_all(self, parent: Any) -> None:
        for element in (parent, *parent):
            if element is not parent and isinstance(element.tag, str) and not _RUNNING & set(classes(element)):
                self.add(element)
            if loose := " ".join(((element.text if element is parent else element.tail) or "").split()):
                self.paragraph("Normal", run_xml(loose))

    def add(self, element: Any) -> None:
        tag, own = element.tag, classes(element)
        if tag == "table":
            self.table(element)
        elif tag in ("svg", "img"):
            paragraph = self.paragraph("Normal")
            paragraph.alignment, paragraph.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
            add_picture(paragraph, element)
        elif tag in ("h1", "h2", "h3", "h4", "h5"):
            self.heading(element)
        elif tag in ("figure", "ul", "ol", "nav") or any(child.tag in _BLOCKS for child in element):
            self.new_page |= "annex" in own
            self.add_all(element)
            self.new_page |= "cover" in own
        elif tag not in ("style", "script"):
            self.text(element, own)

    def heading(self, element: Any) -> None:
        level, xml = int(element.tag[1]) - (not self.is_chapter), runs_xml(element)
        if (number := self.bookmarks.get(element.get("id"))) is not None:
            xml = f'<w:bookmarkStart w:id="{number}" w:name="_Toc{number}"/>{xml}<w:bookmarkEnd w:id="{number}"/>'
        paragraph = self.paragraph(f"Heading {level}" if level else "Title", xml)
        if not level and "cover" not in classes(element.getparent()):
            paragraph.paragraph_format.space_before = Pt(0)

    def text(self, element: Any, own: list[str]) -> None:
        if element.xpath("ancestor::nav") and (link := element.find("a")) is not None:
            page = field_xml(f"PAGEREF _Toc{self.bookmarks[link.get('href', '')[1:]]} \\h").replace(
                " w:instr", ' w:dirty="true" w:instr'
            )
            entry = self.paragraph("Contents", f"{runs_xml(element)}<w:r><w:tab/></w:r>{page}")
            entry.paragraph_format.left_indent = Pt(11 if "depth-2" in own else 0)
            return
        style = {"li": "List Bullet", "figcaption": "Caption"}.get(element.tag, "Normal")
        paragraph = self.paragraph(
            next((_BY_CLASS[name] for name in own if name in _BY_CLASS), style), runs_xml(element)
        )
        paragraph.paragraph_format.keep_with_next = bool({"lead", "caption"} & set(own)) or None
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER if "end" in own else None
        for image in element.iter("img"):
            add_picture(paragraph, image)

    def table(self, element: Any) -> None:
        before = element.getprevious()
        css = (before.text or "") if before is not None and before.tag == "style" else ""
        xml = parse_xml(table_xml(element, css, self.accent))
        self.paragraph("Table Gap")._p.addprevious(xml)  # without a paragraph between, Word joins two tables
        for image in element.iter("img"):
            cell = next(image.iterancestors("td", "th"))
            row = element.xpath("./tr|./*/tr").index(cell.getparent())
            add_picture(Table(xml, self.document._body).cell(row, cell.getparent().index(cell)).paragraphs[0], image)


def _undated(document: Any) -> bytes:
    """The same bytes each time: zip entries would carry the time of saving."""
    saved, undated = io.BytesIO(), io.BytesIO()
    document.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(undated, "w") as copy:
        for name in source.namelist():
            copy.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
