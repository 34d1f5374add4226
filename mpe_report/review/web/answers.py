"""What the page asks for, answered through the same pipeline as the command line."""

import base64
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

from pydantic import Base64Bytes, BaseModel, Field

from mpe_report.engine.results import Evaluation
from mpe_report.errors import InputError, Problem, refusal
from mpe_report.files import PROJECT_FILE, Sources, absolute, content_digest, digest
from mpe_report.intake.meanings.columns import MEANINGS
from mpe_report.intake.read import UnreadableTables
from mpe_report.model.inputs import ColumnReading, TableReading
from mpe_report.model.terms import Method
from mpe_report.pipeline import starter
from mpe_report.pipeline.load import load
from mpe_report.pipeline.outputs import outputs
from mpe_report.pipeline.verdict import evaluate
from mpe_report.project.schema import LAYOUTS
from mpe_report.render.numbers import Formats
from mpe_report.review.changes import compare
from mpe_report.review.redline import redline_html
from mpe_report.review.sides import DRAFT_SUFFIXES, Side, read_side, stored_side
from mpe_report.review.web.workspace import Workspace, project_zip, uploaded
from mpe_report.rules.methods import TITLES

_WEARABLE = """\
Radio,Mode,Frequency (MHz),Tune-up power (dBm),Antenna gain (dBi),Distance (mm)
Bluetooth LE,1 Mbit/s,2402-2480,2±1,-0.7,5
"""
_MOST_LISTED = 200
# The page may choose how files are read and judged, but not which files.
_FILE_KEYS = {"tables", "pictures", "signatories"}
_UNITS = {
    **dict.fromkeys(("target", "maximum", "measured", "power", "averaged", "eirp", "erp"), ("dBm", "mW", "W")),
    **dict.fromkeys(("gain", "directional_gain"), ("dBi", "dBd", "numeric")),
    **dict.fromkeys(("cable_loss", "array_gain", "mimo_factor", "margin"), ("dB",)),
    **dict.fromkeys(("distance", "min_distance", "field_distance"), ("cm", "mm", "m")),
    **dict.fromkeys(("density", "limit"), ("mW/cm²", "W/m²")),
    "frequency": ("MHz", "GHz", "kHz"),
    "tolerance": ("dB", "%"),
    "duty": ("%",),
    "field_strength": ("dBµV/m",),
}


class Upload(BaseModel):
    name: str
    data: Base64Bytes


class Question(BaseModel):
    files: list[Upload] = Field(default_factory=list, max_length=200)
    settings: dict[str, Any] = Field(default_factory=dict)


class Answers:
    """With `followed`, a question that brings no files is about that project, which is only ever read."""

    def __init__(self, followed: Path | None) -> None:
        self.followed = absolute(followed) if followed else None
        self.watched: list[str] = []
        self.first: Side | None = None
        if self.followed:
            if not self.followed.exists() or (self.followed.is_dir() and not (self.followed / PROJECT_FILE).is_file()):
                load(self.followed)  # says what is wrong with it
            self.preview(Question())

    def start(self) -> dict[str, Any]:
        examples = {
            "Gateway workbook": (starter.WORKBOOK, starter.starter_workbook()),
            "Wearable": ("wearable.csv", _WEARABLE.encode()),
        }
        return {
            "followed": self.followed.name if self.followed else None,
            "examples": {
                label: {"name": name, "data": base64.b64encode(data).decode()}
                for label, (name, data) in examples.items()
            },
            "methods": {method: TITLES[method] for method in get_args(Method)},
            "layouts": LAYOUTS,
            "meanings": [f"{role} {unit}".strip() for role in MEANINGS for unit in _UNITS.get(role, ("",))],
        }

    def version(self) -> dict[str, str]:
        """Changes whenever a followed file does."""
        return {"version": digest(repr([content_digest(Path(path)) for path in self.watched]).encode())}

    @contextmanager
    def _workspace(self, question: Question) -> Iterator[Workspace]:
        if _FILE_KEYS & question.settings.keys():
            raise refusal(None, "The page cannot name files.", f"Name them in {PROJECT_FILE}.")
        if question.files:
            with uploaded({file.name: file.data for file in question.files}) as workspace:
                yield workspace
        elif self.followed:
            workspace = Workspace(self.followed, Sources())
            try:
                yield workspace
            finally:
                self.watched = list(workspace.sources.seen)
        else:
            raise refusal(None, "There is no table yet.", "Drop a spreadsheet, paste a table or choose an example.")

    def preview(self, question: Question) -> dict[str, Any]:
        answer: dict[str, Any] = {"problems": [], "tables": []}
        try:
            with self._workspace(question) as workspace:
                exhibit = load(workspace.source, question.settings, workspace.sources)
                answer["tables"] = _tables(exhibit.inputs.tables)
                answer["settings"] = exhibit.project.model_dump(mode="json")
                answer["radios"] = list(dict.fromkeys(row.radio for row in exhibit.inputs.transmitters))
                evaluation = evaluate(exhibit)
                draft = outputs(evaluation, ["html"])["html"]
        except InputError as error:
            tables = _tables(error.readings) if isinstance(error, UnreadableTables) else []
            return answer | {"problems": problems(error.problems), "tables": tables or answer["tables"]}
        answer |= _standing(evaluation) | {"html": draft.decode()}
        if not question.files:
            now = stored_side("now", draft)
            self.first = self.first or Side("the start", now.result, now.html)
            if (comparison := compare(self.first, now)).changes:
                answer["redline"] = redline_html(comparison)
        return answer

    def download(self, question: Question, kind: str) -> bytes:
        with self._workspace(question) as workspace:
            exhibit = load(workspace.source, question.settings, workspace.sources)
            evaluation = evaluate(exhibit)
            return project_zip(workspace, exhibit) if kind == "zip" else outputs(evaluation, [kind])[kind]

    def redline(self, question: Question) -> dict[str, str]:
        if len(question.files) != 2:
            raise refusal(None, "A redline needs two files.", "Give the old draft and the new one.")
        return {"html": redline_html(compare(*map(_side, question.files)))}


def _side(file: Upload) -> Side:
    if file.name.lower().endswith((*DRAFT_SUFFIXES, ".json")):
        return stored_side(file.name, file.data)
    with uploaded({file.name: file.data}) as workspace:
        side = read_side(workspace.source, workspace.sources)
    return Side(file.name, side.result, side.html)


def problems(found: Sequence[Problem]) -> list[dict[str, str]]:
    # On the page a column is corrected from a list, not in a file.
    choose = "Choose its meaning under “How the columns were read”."
    return [
        {
            "place": str(each.origin or ""),
            "message": each.message,
            "fix": choose if "[columns]" in each.fix else each.fix,
        }
        for each in found[:_MOST_LISTED]
    ]


def _pin_key(column: ColumnReading, table: TableReading) -> str:
    """By heading where that is enough, so that the choice follows its column when the sheet is rearranged."""
    if column.heading and [each.heading for each in table.columns].count(column.heading) == 1:
        return column.heading
    return f"{column.origin.sheet or column.origin.file}!{column.origin.cell}"


def _tables(readings: Sequence[TableReading]) -> list[dict[str, Any]]:
    return [
        {
            "name": str(table.origin),
            "columns": [asdict(each) | {"key": _pin_key(each, table)} for each in table.columns],
        }
        for table in readings[:_MOST_LISTED]
    ]


def _standing(evaluation: Evaluation) -> dict[str, Any]:
    formats, margins = Formats(), []
    for assessment in evaluation.assessments:
        named = [(row.transmitter.radio, row.ratio, row.margin_db, row.verdict) for row in assessment.worst]
        named += [
            (" + ".join(group.radios), group.sum_of_ratios, group.margin_db, group.verdict)
            for group in assessment.groups
        ]
        named.sort(key=lambda each: -(each[1] or math.inf))
        margins += [
            [
                assessment.method,
                name,
                formats.ratio(ratio) if ratio else "–",
                "–" if db is None else formats.db_down(db),
                verdict,
            ]
            for name, ratio, db, verdict in named
        ]
    findings = [
        {"severity": "accepted" if found.accepted else found.severity, "text": str(found)}
        for found in evaluation.findings[:_MOST_LISTED]
    ]
    return {"verdict": evaluation.verdict, "margins": margins, "findings": findings}
