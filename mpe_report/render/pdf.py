"""HTML to PDF through WeasyPrint, which is imported only here and only when needed."""

import contextlib
import io
import logging
import os
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import font_source_sans_pro

from mpe_report.errors import InputError, Problem, quoted, refusal

FONT_FOLDER = Path(font_source_sans_pro.__file__).with_name("files")
_FACES = (("Regular", 400, "normal"), ("Semibold", 600, "normal"), ("It", 400, "italic"))
_INSTALL_PANGO = {
    "win32": (
        "Install MSYS2 (msys2.org), run in its UCRT64 shell: pacman -S mingw-w64-ucrt-x86_64-pango\n"
        r"then in Command Prompt: setx WEASYPRINT_DLL_DIRECTORIES C:\msys64\ucrt64\bin"
    ),
    "darwin": 'Run: brew install pango\nthen: export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib"',
    "linux": (
        "On Debian or Ubuntu run: sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0\n"
        "On Fedora run: sudo dnf install pango"
    ),
}


def _weasyprint() -> Any:
    # Should WeasyPrint fall back on fontTools, that would stamp the fonts with the time of day.
    os.environ.setdefault("SOURCE_DATE_EPOCH", "0")
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except (OSError, ImportError):
        fix = _INSTALL_PANGO.get(sys.platform, _INSTALL_PANGO["linux"]) + "\nUntil then, --format html,json,docx works."
        raise refusal(None, "A PDF needs the Pango library, which was not found.", fix) from None
    return weasyprint


@cache
def _press() -> tuple[Any, Any, Any]:
    """The fetcher, the fonts and their stylesheet, made once in each process."""
    weasyprint = _weasyprint()
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    faces = {f"font:{name}": FONT_FOLDER / f"SourceSansPro-{name}.ttf" for name, _, _ in _FACES}

    class Fetcher(URLFetcher):  # type: ignore[misc]
        """Pictures come inside the HTML, so nothing but the fonts is ever read."""

        def fetch(self, url: str, headers: Any = None) -> Any:
            return URLFetcherResponse(url, faces[url].read_bytes()) if url in faces else super().fetch(url, headers)

    fetcher, fonts = Fetcher(allowed_protocols=["data"], allow_redirects=False), FontConfiguration()
    rules = "".join(
        f"@font-face{{font-family:Exhibit Sans;src:url(font:{name});font-weight:{weight};font-style:{style}}}"
        for name, weight, style in _FACES
    )
    return fetcher, fonts, weasyprint.CSS(string=rules, font_config=fonts, url_fetcher=fetcher)


def prepare() -> None:
    """Load WeasyPrint and the fonts ahead of need. If that fails, the first PDF says why."""
    with contextlib.suppress(InputError):
        _press()


class _Complaints(logging.Handler):
    """WeasyPrint only logs a missing picture or glyph, which suits a browser but not a filing."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.problems: list[Problem] = []

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if ".notdef" in message:
            character = "".join(re.findall(r'"(.+)"', message)) or message
            points = " ".join(f"U+{ord(each):04X}" for each in character[:4])
            fix = (
                "Install a font that has it, such as Noto Sans CJK for Chinese, Japanese or Korean, or change the text."
            )
            self.problems.append(
                Problem(None, f"No font on this machine has the character {quoted(character)} ({points}).", fix)
            )
        elif record.levelno >= logging.ERROR:
            fix = "A template can show only the pictures named in exhibit.toml and lab.toml."
            self.problems.append(Problem(None, f"Part of the page could not be made: {message[:200]}", fix))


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


def render_pdf(html: str, pdf_a: bool = False) -> bytes:
    fetcher, fonts, faces = _press()
    with _refusing_gaps():
        document = _weasyprint().HTML(string=html, url_fetcher=fetcher)
        # PDF/A-3u needs no tags, whose labels would differ from run to run.
        pdf: bytes = document.write_pdf(
            stylesheets=[faces], font_config=fonts, pdf_variant="pdf/a-3u" if pdf_a else None
        )
    return pdf
