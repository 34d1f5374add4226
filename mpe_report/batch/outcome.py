"""What a run did about each exhibit."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from mpe_report.errors import Problem
from mpe_report.model.terms import VERDICTS, Verdict


@dataclass(frozen=True)
class Standing:
    """The headline of one evaluation."""

    verdict: Verdict
    worst_ratio: float | None
    margin_db: float | None
    fingerprint: str
    warnings: tuple[str, ...] = ()  # that nobody has accepted, each as a line of text
    notes: int = 0


@dataclass(frozen=True)
class Outcome:
    """One exhibit of a run. `before` is its standing when a run last finished."""

    name: str
    source: Path
    status: Literal["built", "up-to-date", "would-build", "error"]
    reason: str = ""  # why it was out of date
    standing: Standing | None = None
    before: Standing | None = None
    files: tuple[Path, ...] = ()
    stale: tuple[Path, ...] = ()  # older outputs that no longer match the inputs
    problems: tuple[Problem, ...] = ()
    size_warning: str = ""

    @property
    def newly_fails(self) -> bool:
        if not self.standing or not self.before:
            return False
        return VERDICTS.index(self.standing.verdict) > VERDICTS.index(self.before.verdict)

    @property
    def change(self) -> str:
        """Since the last build, in words."""
        now, before = self.standing, self.before
        if now is None:
            return "outputs are stale" if self.stale else ""
        if before is None:
            return "new"
        parts = []
        if now.verdict != before.verdict:
            parts.append(f"{'newly fails, ' if self.newly_fails else ''}was {before.verdict}")
        if now.margin_db is not None and before.margin_db is not None and abs(now.margin_db - before.margin_db) > 0.005:
            parts.append(f"margin {now.margin_db - before.margin_db:+.2f} dB")
        return "; ".join(parts) or ("unchanged" if now.fingerprint == before.fingerprint else "inputs changed")


def by_urgency(outcome: Outcome) -> tuple[object, ...]:
    failing = outcome.standing is not None and outcome.standing.verdict != "pass"
    return not outcome.newly_fails, outcome.status != "error", not failing, outcome.change == "unchanged", outcome.name
