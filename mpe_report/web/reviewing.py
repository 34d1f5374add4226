"""The Audit and Compare tabs. Each takes whatever the page offers for download."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from mpe_report.audit import audit_file
from mpe_report.audit.page import audit_page
from mpe_report.errors import InputError, Problem
from mpe_report.render.pdf import render_pdf
from mpe_report.review.changes import Comparison, compare
from mpe_report.review.redline import redline_file, redline_html
from mpe_report.review.sides import DRAFT_SUFFIXES, Side, read_side, stored_side
from mpe_report.web.project import Project, Unsaved, dropped
from mpe_report.web.stored_result import audit_result
from mpe_report.web.uploads import FOLDER, Upload, Uploads, unpacked
from mpe_report.web.views.wording import in_page_words
from mpe_report.web.work import work_on

_SUMMARY = re.compile(r'<section class="summary".*?</section>', re.DOTALL)


class Pair(BaseModel):
    old: Upload
    new: Upload
    kind: Literal["html", "pdf", "docx"] = "html"


def _project(archive: Upload, uploads: Uploads) -> Project:
    return dropped(uploads.root(uploads.add(unpacked(archive))))


def _laid_out(file: Upload, uploads: Uploads) -> tuple[Path, Unsaved]:
    if file.name.lower().endswith(".zip"):
        project = _project(file, uploads)
        return project.file, project.sources()
    root = uploads.root(uploads.add({file.name: file.data}))
    return root / FOLDER / file.name.replace("\\", "/"), Unsaved(root)


def side_of(file: Upload, uploads: Uploads) -> Side:
    return replace(read_side(*_laid_out(file, uploads)), name=file.name)


def redline(pair: Pair, uploads: Uploads) -> bytes:
    try:
        comparison = compare(side_of(pair.old, uploads), side_of(pair.new, uploads))
    except InputError as error:
        raise InputError(map(_without_settings, error.problems)) from None
    return redline_file(comparison, f".{pair.kind}")


def _without_settings(problem: Problem) -> Problem:
    return replace(problem, fix=in_page_words(problem.fix, has_controls=False).text)


def _printed(file: Upload, uploads: Uploads) -> Upload:
    """A project or a draft is audited as the PDF that it prints."""
    if file.name.lower().endswith(".zip"):
        content = work_on(_project(file, uploads)).download("pdf")
    elif file.name.lower().endswith(DRAFT_SUFFIXES):
        side = stored_side(file.name, file.data)
        # A redline against itself is the draft with everything that could run or load taken out.
        content = render_pdf(_SUMMARY.sub("", redline_html(Comparison(side, side, ())), count=1))
    else:
        return file
    return Upload.model_construct(name=f"{Path(file.name).stem}.pdf", data=content)


def audited(file: Upload, uploads: Uploads) -> dict[str, Any]:
    if file.name.lower().endswith(".json"):
        audit = audit_result(file.name, stored_side(file.name, file.data).result)
    else:
        path, sources = _laid_out(_printed(file, uploads), uploads)
        audit = audit_file(path, sources=sources)
    audit = replace(audit, obstacles=list(map(_without_settings, audit.obstacles)))
    return {"outcome": audit.outcome, "summary": audit.summary, "html": audit_page(audit)}
