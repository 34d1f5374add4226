"""One project read and evaluated, as far as that goes. It is kept, since the page asks several things of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from mpe_report.engine.markets import for_market, markets_of
from mpe_report.engine.results import Evaluation
from mpe_report.errors import InputError, refusal
from mpe_report.files import content_digest, digest
from mpe_report.intake.read import UnreadableTables
from mpe_report.model.inputs import TableReading
from mpe_report.model.terms import Market
from mpe_report.pipeline.load import load
from mpe_report.pipeline.outputs import outputs
from mpe_report.pipeline.verdict import evaluate
from mpe_report.project.exhibit import Exhibit
from mpe_report.web.project import Project, Unsaved


@dataclass(frozen=True)
class Work:
    project: Project
    sources: Unsaved
    exhibit: Exhibit | None
    outcome: Evaluation | InputError

    @property
    def evaluation(self) -> Evaluation:
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome

    @property
    def readings(self) -> Sequence[TableReading]:
        if self.exhibit:
            return self.exhibit.inputs.tables
        return self.outcome.readings if isinstance(self.outcome, UnreadableTables) else ()

    @property
    def name(self) -> str:
        """Of its downloads. Dropped files have no folder to be named after."""
        model = self.exhibit.project.device.model if self.exhibit and self.project.inside else ""
        return re.sub(r"[^\w.-]+", "-", model or self.project.name).strip("-.") or "exhibit"

    @cached_property
    def draft(self) -> bytes:
        return outputs(self.evaluation, ["html"])["html"]

    @property
    def version(self) -> str:
        """Of the choices, and of the files as they were when they were read."""
        return digest(repr([self.project.key, self.sources.on_disk]).encode())

    def is_current(self) -> bool:
        return all(content_digest(Path(path)) == content for path, content in self.sources.on_disk.items())

    def download(self, kind: str, market: Market | None = None) -> bytes:
        if kind == "zip":  # a project can be put aside at any stage
            return self.project.archive(self.sources.on_disk, self.name)
        evaluation = self.evaluation
        if market and market not in markets_of(evaluation.exhibit):
            raise refusal(None, "The exhibit is not for that market.", "Tick the market under Device.")
        return outputs(evaluate(for_market(evaluation.exhibit, market)) if market else evaluation, [kind])[kind]


def work_on(project: Project) -> Work:
    sources, exhibit = project.sources(), None
    try:
        exhibit = load(project.source, sources=sources)
        return Work(project, sources, exhibit, evaluate(exhibit))
    except InputError as error:
        return Work(project, sources, exhibit, error)
