"""What the page asks for, answered through the same pipeline as the command line. One thread works here."""

import base64
import contextlib
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field

from mpe_report.engine.what_if import Change
from mpe_report.errors import InputError, refusal
from mpe_report.files import LAB_FILE
from mpe_report.intake.formats.documents.pdf import page_picture
from mpe_report.model.terms import MARKET_NAMES, Market, market_of
from mpe_report.pipeline.verdict import evaluate
from mpe_report.project.schema import Pin
from mpe_report.review.changes import compare
from mpe_report.review.redline import redline_html
from mpe_report.review.sides import Side, stored_side
from mpe_report.rules.methods import TITLES
from mpe_report.web.examples import examples
from mpe_report.web.opening import Job, Opening
from mpe_report.web.project import TABLE_SUFFIXES, Project
from mpe_report.web.uploads import MOST_FILES, Upload, by_name, unpacked
from mpe_report.web.views.exhibit import exhibit_view
from mpe_report.web.views.sheets import meanings, sheets_of
from mpe_report.web.views.standing import standing
from mpe_report.web.work import Work, work_on

_KEPT = 6  # evaluations, so that undoing a choice costs nothing


class Files(BaseModel):
    files: list[Upload] = Field(max_length=MOST_FILES)


class Trial(Job):
    what: Literal["power", "gain", "distance"]
    value: float = Field(ge=-100, le=100_000)
    radio: str = ""


class Shown(BaseModel):
    version: str = ""


class Page(Job):
    file: str
    page: int


class Preview(Job):
    market: Market | None = None


class Download(Preview):
    kind: Literal["pdf", "docx", "html", "json", "zip"]


class Desk:
    def __init__(self, opening: Opening) -> None:
        self._opening = opening
        self._works: dict[str, Work] = {}
        self._first: dict[Path, Side] = {}

    def start(self) -> dict[str, Any]:
        return {
            "followed": self._opening.followed
            and {"name": self._opening.followed.name, "path": str(self._opening.followed)},
            "examples": examples(),
            "markets": MARKET_NAMES,
            "methods": [
                {"id": method, "title": title, "market": market_of(method)} for method, title in TITLES.items()
            ],
            "meanings": meanings(),
            "suffixes": TABLE_SUFFIXES,
        }

    def is_current(self, shown: Shown) -> dict[str, bool]:
        return {"current": any(work.version == shown.version and work.is_current() for work in [*self._works.values()])}

    def upload(self, request: Files) -> dict[str, str]:
        return {"upload": self._opening.uploads.add(by_name(request.files))}

    def unpack(self, archive: Upload) -> dict[str, Any]:
        return {"files": [_encoded(name, data) for name, data in unpacked(archive).items()]}

    def work(self, job: Job) -> Work:
        project = self._opening.project(job)
        known = self._works.get(project.key)
        work = known if known and known.is_current() else work_on(project)
        self._works = {key: each for key, each in self._works.items() if key != project.key} | {project.key: work}
        while len(self._works) > _KEPT:
            del self._works[next(iter(self._works))]
        if not job.upload and project.source not in self._first:
            with contextlib.suppress(InputError):
                self._first[project.source] = stored_side("the start", work.draft)
        return work

    def exhibit(self, job: Job) -> dict[str, Any]:
        if not job.member and self._opening.batch(job):
            return {"is_batch": True}
        work = self.work(job)
        labs = [
            Path(path).parent for path, held in work.sources.on_disk.items() if held and Path(path).name == LAB_FILE
        ]
        has_own_lab = bool(labs) and labs[0] not in (work.project.inside, self._opening.profile.folder)
        return exhibit_view(work) | {"version": work.version, "has_own_lab": has_own_lab}

    def sheets(self, job: Job) -> dict[str, Any]:
        work = self.work(job)
        pins = work.exhibit.project.read if work.exhibit else _pins(work.project)
        return {"sheets": [each for name, data in work.sources.tables.items() for each in sheets_of(data, name, pins)]}

    def picture(self, wanted: Page) -> bytes:
        return page_picture(self.work(wanted).sources.tables.get(wanted.file, b""), wanted.file, wanted.page, 1600)

    def preview(self, job: Preview) -> dict[str, str]:
        work = self.work(job)
        if job.market:
            return {"html": work.download("html", job.market).decode()}
        answer = {"html": work.draft.decode()}
        if (first := self._first.get(work.project.source)) and first.html != answer["html"]:
            comparison = compare(first, stored_side("now", work.draft))
            answer |= {"redline": redline_html(comparison)} if comparison.changes else {}
        return answer

    def trial(self, trial: Trial) -> dict[str, Any]:
        if trial.value <= 0 if trial.what == "distance" else trial.value > 100:
            raise refusal(None, f"That is no {trial.what} to try.", "Give another figure.")
        return standing(evaluate(self.work(trial).evaluation.exhibit, [Change(trial.what, trial.value, trial.radio)]))

    def download(self, request: Download) -> bytes:
        return self.work(request).download(request.kind, request.market)

    def save(self, job: Job) -> dict[str, str]:
        """A project of a dropped batch is saved among the files that the browser keeps."""
        project = self._opening.project(job)
        if mirror := self._opening.mirror(job):
            project.check()
            return _encoded(project.file.relative_to(mirror.base).as_posix(), project.content)
        project.save()
        return {"saved": str(project.file)}


def _encoded(name: str, content: bytes) -> dict[str, str]:
    return {"name": name, "data": base64.b64encode(content).decode()}


def _pins(project: Project) -> tuple[Pin, ...]:
    try:
        return tuple(map(Pin.model_validate, project.stated.get("read", ())))
    except (ValueError, TypeError):
        return ()
