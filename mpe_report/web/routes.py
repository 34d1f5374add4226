"""Which address does what. Those under /api are the first release's; those under /page serve the page alone."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from pydantic import BaseModel

from mpe_report.validation.record import record_files
from mpe_report.validation.vectors import run_vectors
from mpe_report.web import released
from mpe_report.web.dashboard import Build, Dashboard, Look, Output, Reissue
from mpe_report.web.desk import Desk, Download, Files, Page, Preview, Shown, Trial
from mpe_report.web.lab_profile import LabAnswer, LabForm
from mpe_report.web.opening import Job, Opening
from mpe_report.web.reviewing import Pair, audited, redline
from mpe_report.web.uploads import Upload

_RELEASED_DOWNLOADS = {
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "zip": "application/zip",
}


@dataclass(frozen=True)
class Action:
    """With a `request` it is a POST of that JSON. It answers with JSON, or with the bytes of a file."""

    answer: Callable[..., Any]
    request: type[BaseModel] | None = None
    writes: bool = False
    waits: bool = True  # for its turn at the desk
    media_type: str = "application/octet-stream"


def actions(opening: Opening) -> dict[str, Action]:
    desk, dashboard, first = Desk(opening), Dashboard(opening), released.Released(opening)
    return {
        "/page/start": Action(desk.start),
        "/page/current": Action(desk.is_current, Shown, waits=False),
        "/page/upload": Action(desk.upload, Files),
        "/page/unpack": Action(desk.unpack, Upload),
        "/page/exhibit": Action(desk.exhibit, Job),
        "/page/sheets": Action(desk.sheets, Job),
        "/page/preview": Action(desk.preview, Preview),
        "/page/picture": Action(desk.picture, Page),
        "/page/trial": Action(desk.trial, Trial),
        "/page/download": Action(desk.download, Download),
        "/page/save": Action(desk.save, Job, writes=True),
        "/page/lab": Action(opening.profile.shown),
        "/page/lab/save": Action(opening.profile.save, LabForm, writes=True),
        "/page/lab/answer": Action(opening.profile.keep_answer, LabAnswer, writes=True),
        "/page/batch": Action(dashboard.look, Look),
        "/page/batch/build": Action(dashboard.build, Build, writes=True),
        "/page/batch/plan": Action(dashboard.plan, Reissue),
        "/page/batch/reissue": Action(dashboard.reissue, Reissue, writes=True),
        "/page/batch/lab": Action(dashboard.use_lab, Job, writes=True),
        "/page/batch/output": Action(dashboard.output, Output),
        "/page/batch/archive": Action(dashboard.archive, Job),
        "/page/validation": Action(lambda: record_files(run_vectors(), ["pdf"]).popitem()[1]),
        "/page/audit": Action(partial(audited, uploads=opening.uploads), Upload),
        "/page/compare": Action(lambda pair: {"html": redline(pair, opening.uploads).decode()}, Pair),
        "/page/compare/download": Action(partial(redline, uploads=opening.uploads), Pair),
        "/api/start": Action(first.start, waits=False),
        "/api/version": Action(first.version, waits=False),
        "/api/preview": Action(first.preview, released.Request),
        "/api/redline": Action(first.redline, released.Request),
        **{
            f"/api/download/{kind}": Action(partial(first.download, kind=kind), released.Request, media_type=media_type)
            for kind, media_type in _RELEASED_DOWNLOADS.items()
        },
    }
