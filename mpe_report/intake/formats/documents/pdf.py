"""PDF files, through PDFium: which pages are read, within which limits, and their pictures."""

import io
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import pypdfium2
import pypdfium2.raw as pdfium

from mpe_report.errors import InputError, Origin, refusal
from mpe_report.intake.formats.documents.blocks import Document, Piece, page_list, sheet_of
from mpe_report.intake.formats.documents.flow import document_of
from mpe_report.intake.formats.documents.pdf_page import Page, read_page
from mpe_report.intake.formats.documents.section import calculates, cover_of, exposure_section, is_test_report
from mpe_report.intake.formats.rich_text import Run
from mpe_report.intake.grid import Sheet

MAX_PAGES = 2_000
MAX_PAGES_READ = 100
MAX_SECONDS = 60
_PIN = 'Name the pages that matter in exhibit.toml:\n[[read]]\npages = "12-14"'
_RETYPE = "Ask for the file that it was made from, or type its figures into the workbook of: mpe-report init DIR"
_LOCK = threading.Lock()  # PDFium must not be entered by two threads


@contextmanager
def _opened(content: bytes, file: str) -> Iterator[Any]:
    with _LOCK:
        try:
            document = pypdfium2.PdfDocument(content)
        except pypdfium2.PdfiumError as error:
            if error.err_code in (pdfium.FPDF_ERR_PASSWORD, pdfium.FPDF_ERR_SECURITY):
                raise refusal(
                    Origin(file), "The PDF is locked with a password.", "Ask for a copy without one."
                ) from None
            raise refusal(Origin(file), "The PDF is damaged.", "Download it or save it again.") from None
        try:
            yield document
        finally:
            document.close()


def page_picture(content: bytes, file: str, page: int, width: int = 1200) -> bytes:
    """A page, counted from 1, as a PNG. The box of a `Place` is in fractions of this picture."""
    with _opened(content, file) as document:
        if not 1 <= page <= len(document):
            raise _no_such_page(file, page, len(document))
        source = document[page - 1]
        picture = (
            source.render(min(width / source.get_width(), 2 * width / source.get_height())).to_pil().convert("RGB")
        )
    stream = io.BytesIO()
    picture.quantize(64, method=2).save(stream, "PNG", compress_level=3)
    return stream.getvalue()


def _no_such_page(file: str, page: int, count: int) -> InputError:
    return refusal(
        Origin(file), f"There is no page {page}; the last is {count}.", "Count the pages from 1, as a viewer does."
    )


@lru_cache(maxsize=8)  # the browser page reads its files again at every change
def read_pdf(content: bytes, file: str, pinned: frozenset[int]) -> Sheet:
    deadline = time.process_time() + MAX_SECONDS

    def check_time() -> None:
        if time.process_time() > deadline:
            raise refusal(Origin(file), f"This is over the limit of {MAX_SECONDS} seconds for reading a PDF.", _PIN)

    with _opened(content, file) as source:
        count = len(source)
        if pinned and not 1 <= min(pinned) <= max(pinned) <= count:
            raise _no_such_page(file, max(pinned) if min(pinned) else 0, count)
        if count > MAX_PAGES and not pinned:
            raise refusal(Origin(file), f"This is over the limit of {MAX_PAGES:,} pages.", _PIN)
        numbers, is_searched = (sorted(pinned), False) if pinned else _pages_to_read(source, check_time)
        if len(numbers) > MAX_PAGES_READ:
            whole = "" if pinned or is_searched else ", and no section on RF exposure was found in it"
            raise refusal(Origin(file), f"This is over the limit of {MAX_PAGES_READ} pages to read{whole}.", _PIN)
        comments = [piece for number in numbers for piece in _flatten(source, number)]
        pages = [read_page(source[number - 1], number, check_time) for number in numbers]
    scanned = _unreadable(pages, file)
    document = document_of(pages, check_time)
    document.remarks += comments
    if is_searched:
        _keep_section(document, count)
    if scanned:
        document.warning = f"A scan or a picture is not read, and page {page_list(scanned)} holds nothing else."
    return sheet_of(document, file)


def _pages_to_read(source: Any, check_time: Callable[[], None]) -> tuple[list[int], bool]:
    """And whether they were picked from a longer report."""
    texts = []
    for page in source:
        check_time()
        texts.append(page.get_textpage().get_text_bounded())
        page.close()
    every = list(range(1, len(texts) + 1))
    found = [number for number in every if calculates(texts[number - 1])]
    if not found or not (len(texts) > MAX_PAGES_READ or is_test_report(" ".join(texts))):
        return every, False
    return [number for number in every if number == 1 or any(-1 <= number - each <= 2 for each in found)], True


def _keep_section(document: Document, count: int) -> None:
    """Where no heading marks it off, the pages on which something is calculated."""
    calculating = {piece.page for block in document.blocks if calculates(block.text) for piece in block.pieces}
    section = exposure_section(document.blocks) or [block for block in document.blocks if block.page in calculating]
    if section:
        pages = {piece.page for block in section for piece in block.pieces}
        document.blocks = [*cover_of(document.blocks, section[0]), *section]
        document.remarks = [piece for piece in document.remarks if piece.page in {1, *pages}]
        document.note = (
            f"Of {count} pages, the cover and the exposure section on page {page_list(sorted(pages))} were read."
        )


def _flatten(source: Any, number: int) -> list[Piece]:
    """Make what was typed into a form or onto the page part of it. Returns the comments."""
    page, comments, is_typed = source[number - 1], [], False
    for index in range(pdfium.FPDFPage_GetAnnotCount(page)):
        annotation = pdfium.FPDFPage_GetAnnot(page, index)
        kind, text = pdfium.FPDFAnnot_GetSubtype(annotation), (pdfium.FPDF_WCHAR * 4000)()
        pdfium.FPDFAnnot_GetStringValue(annotation, b"Contents", text, 2 * len(text))
        pdfium.FPDFPage_CloseAnnot(annotation)
        is_typed |= kind in (pdfium.FPDF_ANNOT_WIDGET, pdfium.FPDF_ANNOT_FREETEXT)
        if text[0] and kind != pdfium.FPDF_ANNOT_LINK:
            comments.append(Piece([Run(bytes(text).decode("utf-16-le", "replace").rstrip("\0"))], number))
    if is_typed:
        pdfium.FPDFPage_Flatten(page, pdfium.FLAT_NORMALDISPLAY)
    page.close()
    return comments


def _unreadable(pages: list[Page], file: str) -> list[int]:
    """The pages that are only a picture. Refuses a file with no other."""
    texts = {page: "".join(word.text for word in page.words) for page in pages}
    scanned = [page.number for page in pages if page.pictured > 0.7 and len(texts[page]) < 20]
    text = "".join(texts.values())
    if len(text) < 20 or len(scanned) == len(pages):
        raise refusal(Origin(file), "The PDF is a scan or a picture, with no text to read.", _RETYPE)
    if text.count("\ufffd") > len(text) / 5:
        raise refusal(
            Origin(file), "The PDF's fonts do not say which letters they show, so it cannot be read.", _RETYPE
        )
    return scanned
