"""The WeasyPrint engine."""

import contextlib
import ctypes.util
import io
import logging
import os
import re
import sys
from collections.abc import Iterator
from functools import cache
from typing import Any

from mpe_report.errors import InputError, Problem
from mpe_report.render.pdf.fonts import FACES, FAMILY
from mpe_report.render.pdf.gaps import missing_glyph, missing_part


@cache
def library() -> Any:
    """WeasyPrint, or None on a machine without Pango."""
    # Should WeasyPrint fall back on fontTools, that would stamp the fonts with the time of day.
    os.environ.setdefault("SOURCE_DATE_EPOCH", "0")
    find_library = ctypes.util.find_library
    if sys.platform == "linux":
        # It tries each library's names for other systems first, and the search for each runs ldconfig, gcc and ld.
        ctypes.util.find_library = lambda name: None
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except (OSError, ImportError):
        return None
    finally:
        ctypes.util.find_library = find_library
    return weasyprint


@cache
def _press() -> tuple[Any, Any, Any]:
    """The fetcher, the fonts and their stylesheet, made once in each process."""
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    files = {f"font:{face.name}": face.read() for face in FACES}

    class Fetcher(URLFetcher):  # type: ignore[misc]
        """Pictures come inside the HTML, so nothing but the fonts is ever read."""

        def fetch(self, url: str, headers: Any = None) -> Any:
            return URLFetcherResponse(url, files[url]) if url in files else super().fetch(url, headers)

    fetcher, fonts = Fetcher(allowed_protocols=["data"], allow_redirects=False), FontConfiguration()
    rules = "".join(
        f"@font-face{{font-family:{FAMILY};src:url(font:{face.name});font-weight:{face.weight};font-style:{face.style}}}"
        for face in FACES
    )
    faces = library().CSS(string=rules, font_config=fonts, url_fetcher=fetcher)
    _check_fonts(fonts, faces)
    return fetcher, fonts, faces


def _check_fonts(fonts: Any, faces: Any) -> None:
    """Pango puts another font in the place of one that it cannot load, so set a letter in each face and look."""
    sample = "".join(f'<p style="font:{face.style} {face.weight} 9pt {FAMILY}">a' for face in FACES)
    document = library().HTML(string=sample).render(stylesheets=[faces], font_config=fonts)
    document.write_pdf(full_fonts=True, uncompressed_pdf=True)
    used = [font.file_content for font in document.fonts.values()]
    for face in FACES:
        if face.read() not in used:
            raise face.unusable("If that does not help, use --engine browser.")


def start() -> None:
    _press()


class _Complaints(logging.Handler):
    """WeasyPrint only logs a missing picture or glyph."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.problems: list[Problem] = []

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if ".notdef" in message:
            self.problems.append(missing_glyph("".join(re.findall(r'"(.+)"', message))))
        elif record.levelno >= logging.ERROR:
            self.problems.append(missing_part(message))


@contextlib.contextmanager
def _refusing_gaps() -> Iterator[None]:
    logger, complaints = logging.getLogger("weasyprint"), _Complaints()
    level = logger.level
    logger.setLevel(logging.WARNING)
    logger.addHandler(complaints)
    try:
        yield
    finally:
        logger.removeHandler(complaints)
        logger.setLevel(level)
    if complaints.problems:
        raise InputError(complaints.problems)


def render(html: str, pdf_a: bool) -> bytes:
    fetcher, fonts, faces = _press()
    with _refusing_gaps():
        document = library().HTML(string=html, url_fetcher=fetcher)
        # PDF/A-3u needs no tags, whose labels would differ from run to run.
        pdf: bytes = document.write_pdf(
            stylesheets=[faces], font_config=fonts, pdf_variant="pdf/a-3u" if pdf_a else None
        )
    return pdf
