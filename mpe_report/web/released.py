"""The routes of the first release, kept for programs that call them. Each request brings its files, and none writes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field

from mpe_report.engine.radios import radios_of
from mpe_report.engine.results import Evaluation
from mpe_report.errors import InputError, Problem, refusal
from mpe_report.files import Sources, content_digest, digest
from mpe_report.intake.read import UnreadableTables
from mpe_report.model.inputs import ColumnReading, TableReading
from mpe_report.pipeline.load import load
from mpe_report.pipeline.outputs import outputs
from mpe_report.pipeline.verdict import evaluate
from mpe_report.project.exhibit import Exhibit
from mpe_report.project.schema import LAYOUTS
from mpe_report.review.changes import compare
from mpe_report.review.redline import redline_html
from mpe_report.review.sides import Side, stored_side
from mpe_report.rules.methods import TITLES
from mpe_report.web.edits import Edit
from mpe_report.web.examples import examples
from mpe_report.web.opening import Opening
from mpe_report.web.project import Project, check_no_file_named, dropped, on_disk
from mpe_report.web.reviewing import side_of
from mpe_report.web.uploads import FOLDER, Upload, by_name
from mpe_report.web.views.sheets import goes_by_heading, meanings
from mpe_report.web.views.standing import margins

_MOST_LISTED = 200


class Request(BaseModel):
    files: list[Upload] = Field(default_factory=list, max_length=200)
    settings: dict[str, Any] = Field(default_factory=dict)


class Released:
    def __init__(self, opening: Opening) -> None:
        self._opening, self._watched = opening, list[str]()
        self._first: Side | None = None
        if opening.followed:
            self.preview(Request())

    def start(self) -> dict[str, Any]:
        return {
            "followed": self._opening.followed and self._opening.followed.name,
            "examples": examples(),
            "methods": TITLES,
            "layouts": LAYOUTS,
            "meanings": [
                f"{role} {unit}".strip()
                for role, (_, _, units) in sorted(meanings().items())
                for unit in units or ("",)
            ],
        }

    def version(self) -> dict[str, str]:
        return {"version": digest(repr([content_digest(Path(path)) for path in self._watched]).encode())}

    def _load(self, request: Request) -> tuple[Exhibit, Project, Sources]:
        check_no_file_named(request.settings)
        if request.files:
            uploads = self._opening.uploads
            project = dropped(uploads.root(uploads.add(by_name(request.files))), as_released=True)
            unsaved = project.sources()
            return load(project.file, request.settings, unsaved), project, unsaved
        if not (followed := self._opening.followed):
            raise refusal(None, "There is no table yet.", "Drop a spreadsheet, paste a table or choose an example.")
        sources = Sources()
        try:
            return load(followed, request.settings, sources), on_disk(followed, alone=True), sources
        finally:
            self._watched = list(sources.seen)

    def preview(self, request: Request) -> dict[str, Any]:
        answer: dict[str, Any] = {"problems": [], "tables": []}
        try:
            exhibit = self._load(request)[0]
            answer["tables"] = _tables(exhibit.inputs.tables)
            answer["settings"] = exhibit.project.model_dump(mode="json")
            answer["radios"] = list(dict.fromkeys(row.radio for row in exhibit.inputs.transmitters))
            evaluation = evaluate(exhibit)
            draft = outputs(evaluation, ["html"])["html"]
        except InputError as error:
            tables = _tables(error.readings) if isinstance(error, UnreadableTables) else []
            return answer | {"problems": problems(error.problems), "tables": tables or answer["tables"]}
        answer |= _standing(evaluation) | {"html": draft.decode()}
        if not request.files:
            now = stored_side("now", draft)
            self._first = self._first or Side("the start", now.result, now.html)
            if (comparison := compare(self._first, now)).changes:
                answer["redline"] = redline_html(comparison)
        return answer

    def download(self, request: Request, kind: str) -> bytes:
        exhibit, project, sources = self._load(request)
        evaluation = evaluate(exhibit)
        if kind != "zip":
            return outputs(evaluation, [kind])[kind]
        settings = dict(request.settings)
        if settings.get("simultaneous", ()) is None:  # TOML has no word for "all", and a Device sheet may say otherwise
            settings["simultaneous"] = [radios_of(exhibit)]
        return project.edited(_edits(settings)).archive(sources.seen, FOLDER)

    def redline(self, request: Request) -> dict[str, str]:
        if len(request.files) != 2:
            raise refusal(None, "A redline needs two files.", "Give the old draft and the new one.")
        return {"html": redline_html(compare(*(side_of(file, self._opening.uploads) for file in request.files)))}


def _edits(settings: Mapping[str, Any]) -> list[Edit]:
    tables = {key: value for key, value in settings.items() if isinstance(value, dict)}
    inner = [Edit(path=(key, name), value=value) for key, table in tables.items() for name, value in table.items()]
    return [Edit(path=(key,), value=value) for key, value in settings.items() if key not in tables] + inner


def problems(found: Sequence[Problem]) -> list[dict[str, str]]:
    return [
        {"place": str(each.origin or ""), "message": each.message, "fix": each.fix} for each in found[:_MOST_LISTED]
    ]


def _pin_key(column: ColumnReading, table: TableReading) -> str:
    place = f"{column.origin.sheet or column.origin.file}!{column.origin.cell}"
    return column.heading if goes_by_heading(column, table) else place


def _tables(readings: Sequence[TableReading]) -> list[dict[str, Any]]:
    return [
        {
            "name": str(table.origin),
            "columns": [asdict(each) | {"key": _pin_key(each, table)} for each in table.columns],
        }
        for table in readings[:_MOST_LISTED]
    ]


def _standing(evaluation: Evaluation) -> dict[str, Any]:
    lines = [
        [assessment.method, line["name"], line["ratio"], line["margin"], line["verdict"]]
        for assessment in evaluation.assessments
        for line in sorted(margins(assessment), key=lambda line: (-(line["share"] or math.inf), line["is_sum"]))
    ]
    findings = [
        {"severity": "accepted" if found.accepted else found.severity, "text": str(found)}
        for found in evaluation.findings[:_MOST_LISTED]
    ]
    return {"verdict": evaluation.verdict, "margins": lines, "findings": findings}
