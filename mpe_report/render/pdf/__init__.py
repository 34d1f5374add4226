"""Private. HTML to PDF through WeasyPrint or the machine's own browser. Each is loaded only when it is needed."""

import contextlib
import sys

from mpe_report.errors import InputError, refusal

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


def _by_browser(engine: str | None, pdf_a: bool) -> bool:
    """With no engine named, the browser takes over where WeasyPrint cannot run."""
    if engine == "browser":
        if pdf_a:
            raise refusal(
                None, "The browser engine cannot write PDF/A.", "Use --engine weasyprint, or leave out pdf_a."
            )
        return True
    from mpe_report.render.pdf import browsers, weasy

    if weasy.library():
        return False
    install = _INSTALL_PANGO.get(sys.platform, _INSTALL_PANGO["linux"])
    if engine or pdf_a:
        needy, otherwise = ("PDF/A", "leave out pdf_a") if pdf_a else ("WeasyPrint", "use --engine browser")
        raise refusal(None, f"{needy} needs the Pango library, which was not found.", f"{install}\nOr {otherwise}.")
    if not browsers.installed():
        fix = f"{browsers.INSTALL} Or, for Pango:\n{install}\nUntil then, --format html,json,docx works."
        raise refusal(None, "A PDF needs Edge, Chrome, Chromium or the Pango library, and none was found.", fix)
    return True


def prepare(engine: str | None = None) -> None:
    """Start an engine ahead of need. If that fails, the first PDF says why."""
    with contextlib.suppress(InputError):
        if _by_browser(engine, pdf_a=False):
            from mpe_report.render.pdf import tab

            tab.start()
            from mpe_report.render.pdf import printing  # noqa: F401 (loaded while the browser starts)
        else:
            from mpe_report.render.pdf import weasy

            weasy.start()


def render_pdf(html: str, pdf_a: bool = False, engine: str | None = None) -> bytes:
    if _by_browser(engine, pdf_a):
        from mpe_report.render.pdf import printing

        return printing.render(html)
    from mpe_report.render.pdf import weasy

    return weasy.render(html, pdf_a)


def is_by_browser(pdf: bytes) -> bool:
    return b"/Producer (Skia" in pdf
