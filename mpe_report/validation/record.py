"""The validation record, as HTML and PDF."""

import datetime
import platform
from collections.abc import Sequence
from importlib.metadata import version

from mpe_report import __version__
from mpe_report.errors import quoted, refusal
from mpe_report.render.environment import environment
from mpe_report.render.numbers import Formats
from mpe_report.render.pdf import render_pdf
from mpe_report.render.views import law
from mpe_report.rules import rss_102, rss_102_sar
from mpe_report.validation.vectors import Document

_LIBRARIES = ("pandas", "numpy", "pint", "openpyxl", "pydantic", "jinja2", "weasyprint")


def counts(documents: Sequence[Document], published: bool) -> tuple[int, int]:
    """How many values agree, of how many."""
    checks = [
        check
        for document in documents
        for each in document.sets
        if each.published == published
        for check in each.checks
    ]
    return sum(check.agrees for check in checks), len(checks)


def tally(documents: Sequence[Document]) -> str:
    return "{} of {} published values and {} of {} derived values agree.".format(
        *counts(documents, True), *counts(documents, False)
    )


def record_files(documents: Sequence[Document], formats: Sequence[str]) -> dict[str, bytes]:
    if unknown := [name for name in formats if name not in ("html", "pdf")]:
        raise refusal(None, f"The record cannot be written as {quoted(unknown[0])}.", "Use html, pdf or both.")
    versions = {"mpe-report": __version__, "Python": platform.python_version(), "System": platform.platform(terse=True)}
    html = (
        environment()
        .get_template("validation.html")
        .render(
            documents=documents,
            counts=counts,
            rss_102=rss_102,
            sar=rss_102_sar,
            show=Formats(),
            law=law,
            tally=tally(documents),
            agrees=all(check.agrees for document in documents for each in document.sets for check in each.checks),
            versions=versions | {name: version(name) for name in _LIBRARIES},
            date=datetime.date.today(),  # a record, unlike an exhibit, is of the day it was run
        )
    )
    return {f"validation.{name}": render_pdf(html) if name == "pdf" else html.encode() for name in formats}
