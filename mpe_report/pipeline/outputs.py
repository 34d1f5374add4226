"""An Evaluation as the bytes of each output format."""

from collections.abc import Callable, Sequence

from mpe_report.engine.results import Evaluation
from mpe_report.files import MEGABYTE, check_formats
from mpe_report.render.pdf import is_by_browser, render_pdf
from mpe_report.render.result import result_json

PdfMaker = Callable[..., bytes]  # render_pdf, perhaps in another process


def outputs(evaluation: Evaluation, formats: Sequence[str], make_pdf: PdfMaker | None = None) -> dict[str, bytes]:
    check_formats(formats)
    made = {}
    if "json" in formats:
        made["json"] = result_json(evaluation).encode()
    if set(formats) - {"json"}:
        from mpe_report.render.html import render_html

        filed = render_html(evaluation, on_screen=False) if {"pdf", "docx"} & set(formats) else ""
        if "html" in formats:
            made["html"] = render_html(evaluation).encode()
        if "docx" in formats:
            from mpe_report.render.word.document import render_docx

            made["docx"] = render_docx(filed, evaluation.exhibit)
        if "pdf" in formats:
            project = evaluation.exhibit.project
            made["pdf"] = (make_pdf or render_pdf)(filed, project.report.pdf_a, project.engine)
    return made


def engine_note(evaluation: Evaluation, pdf: bytes) -> str:
    if evaluation.exhibit.project.engine or not is_by_browser(pdf):
        return ""
    return 'Pango is not installed, so the browser made the PDF. Set engine = "browser" to go straight to it.'


def size_warning(evaluation: Evaluation, pdf: bytes) -> str:
    limit = evaluation.exhibit.project.report.size_warning_mb
    if len(pdf) <= limit * MEGABYTE:
        return ""
    return f"The PDF is {len(pdf) / MEGABYTE:.2f} MB, above the {limit:g} MB of size_warning_mb. Use smaller pictures."
