"""Reading our outputs as their readers would."""

import io
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import docx
import lxml.html
import pypdfium2

from mpe_report import api
from mpe_report.render.pdf import browsers
from tests.support import evaluation_of, without

POINTS_PER_MM = 72 / 25.4


@dataclass
class Page:
    width: float
    height: float
    text: str
    letters: object  # PDFium's text page
    links: list  # left, bottom, right, top

    @cached_property
    def boxes(self):
        """Of each piece of text: left, bottom, right, top, in points from the bottom left."""
        return [self.letters.get_rect(at) for at in range(self.letters.count_rects())]

    @cached_property
    def pieces(self):
        """The boxes, each followed by its text."""
        return [(*box, self.letters.get_text_bounded(*box)) for box in self.boxes]

    def text_within(self, *box):
        return " ".join(self.letters.get_text_bounded(*box).split())

    @property
    def header(self):
        return self.text_within(0, self.height - 22 * POINTS_PER_MM, self.width, self.height)

    @property
    def footer(self):
        return self.text_within(0, 0, self.width, 19 * POINTS_PER_MM)

    @property
    def body(self):
        return [piece for piece in self.pieces if 19 * POINTS_PER_MM < piece[1] < self.height - 25 * POINTS_PER_MM]

    @property
    def overprinted(self):
        """Words that stand on top of other words."""
        words = [piece for piece in self.pieces if sum(map(str.isalpha, piece[4])) > 3]
        return [
            (one[4], other[4])
            for one, other in combinations(words, 2)
            if min(one[2], other[2]) - max(one[0], other[0]) > 4 and min(one[3], other[3]) - max(one[1], other[1]) > 3
        ]


def pages_of(pdf):
    pages = []
    for page in pypdfium2.PdfDocument(pdf):
        text = page.get_textpage()
        # PDFium marks a hyphen at the end of a line as U+FFFE.
        words = " ".join(text.get_text_range().replace("\ufffe", "-").split())
        pages.append(Page(*page.get_size(), words, text, list(_links(page))))
    return pages


def _links(page):
    for at in range(pypdfium2.raw.FPDFPage_GetAnnotCount(page)):
        link, box = pypdfium2.raw.FPDFPage_GetAnnot(page, at), pypdfium2.raw.FS_RECTF()
        pypdfium2.raw.FPDFAnnot_GetRect(link, box)
        pypdfium2.raw.FPDFPage_CloseAnnot(link)
        bottom, top = sorted((box.bottom, box.top))
        yield box.left, bottom + 3, box.right, top - 3


def needs_browser():
    if not browsers.installed():
        without("Edge, Chrome or Chromium")


def pdf_text(pdf):
    return " ".join(page.text for page in pages_of(pdf))


def pdf_of(table, **settings):
    return api.render(evaluation_of(table, **settings), "pdf")


def html_of(table, **settings):
    return api.render(evaluation_of(table, **settings), "html").decode()


def exhibit_text(html):
    main = lxml.html.document_fromstring(html).find(".//main")
    for style in main.findall(".//style"):
        style.drop_tree()
    for cell in main.iter("td", "th", "br"):
        cell.text = f" {cell.text or ''}"
    return " ".join(main.text_content().split())


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def word_text(content):
    body = docx.Document(io.BytesIO(content)).element.body
    return " ".join(paragraph.text for paragraph in body.xpath("//w:p")).replace("\xa0", " ")
