"""What the batch's dashboard asks for."""

import datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from mpe_report.batch.outcome import Outcome, by_urgency
from mpe_report.batch.summary import headroom
from mpe_report.errors import Origin, refusal
from mpe_report.files import DEFAULT_FORMATS, Sources, write_new
from mpe_report.web.batch import Batch
from mpe_report.web.opening import Job, Opening
from mpe_report.web.views.cards import problem_cards
from mpe_report.web.views.standing import figures
from mpe_report.web.views.wording import in_page_words


class Look(Job):
    round: int = -1  # that the page has already


class Build(Job):
    formats: list[Literal["pdf", "html", "json", "docx"]] = Field(min_length=1)
    per_market: bool = False


class Reissue(Job):
    date: datetime.date


class Output(Job):
    path: str  # below the output folder


class Dashboard:
    def __init__(self, opening: Opening) -> None:
        self._opening = opening

    def _batch(self, job: Job) -> Batch:
        if batch := self._opening.batch(job):
            return batch
        raise refusal(None, "These files are no longer a batch.", "Reload the page.")

    def look(self, look: Look) -> dict[str, Any]:
        batch = self._batch(look)
        if not batch.root.exists():
            return {"proposed": self._opening.project(look).stated}
        batch.keep_up()
        view: dict[str, Any] = {"progress": batch.progress, "round": batch.round}
        if look.round == batch.round:
            return view
        return view | {
            "out": None if batch.inside else str(batch.out),
            "formats": batch.options.formats or DEFAULT_FORMATS,
            "per_market": batch.options.per_market,
            "has_options": bool(batch.options.settings),
            "lacks_lab": bool(self._opening.lent_lab(batch.folder)),
            "rows": [_row(outcome, batch) for outcome in sorted(batch.outcomes, key=_urgency)],
            "headroom": headroom(batch.outcomes),
            "passed_over": [in_page_words(line).text or line for line in batch.passed_over],
            "cards": problem_cards(batch.problems),
        }

    def build(self, request: Build) -> None:
        self._batch(request).build(request.formats, request.per_market)

    def plan(self, request: Reissue) -> dict[str, Any]:
        plan = self._batch(request).plan(request.date)
        return {
            "revised": [
                {"name": each.found.name, "number": each.revision.number, "change": each.revision.change}
                for each in plan.revised
            ],
            "unchanged": len(plan.unchanged),
            "never_built": len(plan.never_built),
            "cards": problem_cards(problem for problems in plan.unusable.values() for problem in problems),
        }

    def reissue(self, request: Reissue) -> None:
        self._batch(request).reissue(request.date)

    def use_lab(self, job: Job) -> None:
        write_new(self._opening.lent_lab(self._batch(job).folder))

    def output(self, request: Output) -> bytes:
        """Only what the dashboard lists."""
        batch = self._batch(request)
        if not any(request.path in _offered(outcome, batch.out) for outcome in batch.outcomes):
            raise refusal(Origin(request.path), "This is no file of the batch.", "Reload the page.")
        return Sources(batch.out).read(batch.out / request.path, Origin(request.path))

    def archive(self, job: Job) -> bytes:
        if mirror := self._opening.mirror(job):
            return mirror.archive("batch")
        raise refusal(None, "This batch is on disk already.", "Its outputs are in the folder that the page names.")


def _urgency(outcome: Outcome) -> tuple[object, ...]:
    """Among equals, the least margin first."""
    return *by_urgency(outcome)[:-1], -((outcome.standing and outcome.standing.worst_ratio) or 0), outcome.name


def _offered(outcome: Outcome, out: Path) -> list[str]:
    redline = [outcome.earlier.redline] if outcome.earlier and outcome.earlier.redline else []
    return [path.relative_to(out).as_posix() for path in outcome.files] + redline


def _row(outcome: Outcome, batch: Batch) -> dict[str, Any]:
    now, is_built = outcome.standing, outcome.status == "up-to-date"
    row = {
        "name": outcome.name,
        "project": str(outcome.source.parent) if outcome.source.parent.suffix.lower() == ".toml" else None,  # of a host
        "is_built": is_built,
        "was_built": bool(outcome.files or outcome.stale),
        "reason": outcome.reason,
        "change": ""
        if outcome.change == "new"
        else outcome.change.replace("evaluation-", "evaluation ").replace("-", "−"),
        "newly_fails": outcome.newly_fails,
        "unrevised": outcome.unrevised,
        "files": [path.relative_to(batch.out).as_posix() for path in outcome.files],
        "redline": outcome.earlier and outcome.earlier.redline,
        "cards": problem_cards(outcome.problems),
    }
    if now is None:
        return row
    advice = now.remedy or " ".join(f"With a reservation: {each}" for each in now.reservations)
    counts = {"warnings": len(now.warnings), "questions": len(now.questions)}
    return row | figures(now.worst_ratio, now.verdict) | counts | {"revision": now.revision, "remedy": advice}
