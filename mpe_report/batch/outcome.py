"""What a run did about each exhibit."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from mpe_report.errors import Problem
from mpe_report.model.findings import finding
from mpe_report.model.terms import VERDICTS, Verdict

FIRST_REVISION = "1"  # of an exhibit that states none


@dataclass(frozen=True)
class Standing:
    """The headline of one evaluation."""

    verdict: Verdict
    worst_ratio: float | None
    margin_db: float | None
    fingerprint: str
    warnings: tuple[str, ...] = ()  # that nobody has accepted, each as a line of text
    notes: int = 0
    questions: tuple[str, ...] = ()  # that are open, each with its id
    reservations: tuple[str, ...] = ()  # that must stand beside the verdict
    revision: str | None = None  # None where an old record does not say
    draft: bool = False
    remedy: str = ""  # what would make it pass
    headroom: tuple[tuple[str, float | None], ...] = ()  # in dB, by the path of each table that it shares


@dataclass(frozen=True)
class Earlier:
    """The superseded outputs that an exhibit is compared with. Paths are relative to the output folder."""

    folder: str
    redline: str  # empty if they hold no draft or result
    unrevised: bool  # they have the same revision number, and other figures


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
    note: str = ""  # on how the PDF was made
    earlier: Earlier | None = None

    @property
    def unrevised(self) -> bool:
        return bool(self.earlier and self.earlier.unrevised and self.standing and not self.standing.draft)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the exhibit, and of this build."""
        if not (self.standing and self.earlier and self.unrevised):
            return self.standing.warnings if self.standing else ()
        message = (
            f"Revision {self.standing.revision} was built before with other figures. Run mpe-report revise; or, if "
            f"that was never issued, delete {self.earlier.folder} from the output folder."
        )
        return (str(finding("unrevised", message)), *self.standing.warnings)

    def exit_code(self, strict: bool) -> int:
        if self.problems or self.standing is None:
            return 2 * bool(self.problems)
        return int(self.standing.verdict != "pass" or (strict and bool(self.warnings or self.standing.questions)))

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
        parts = [f"revision {now.revision}"] if before.revision not in (None, now.revision) else []
        if now.verdict != before.verdict:
            parts.append(f"{'newly fails, ' if self.newly_fails else ''}was {before.verdict}")
        if now.margin_db is not None and before.margin_db is not None and abs(now.margin_db - before.margin_db) > 0.005:
            parts.append(f"margin {now.margin_db - before.margin_db:+.2f} dB")
        return "; ".join(parts) or ("unchanged" if now.fingerprint == before.fingerprint else "inputs changed")


def by_urgency(outcome: Outcome) -> tuple[object, ...]:
    failing = outcome.standing is not None and outcome.standing.verdict != "pass"
    return not outcome.newly_fails, outcome.status != "error", not failing, outcome.change == "unchanged", outcome.name
