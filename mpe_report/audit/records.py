"""What came of an audit, and the same as JSON."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from mpe_report.errors import Origin, Problem
from mpe_report.intake.grid import Sheet
from mpe_report.model.findings import Finding
from mpe_report.model.terms import Method, Verdict
from mpe_report.render.result import Result

Outcome = Literal["confirmed", "differs", "unchecked"]
OUTCOME_NAMES: dict[Outcome, str] = {
    "confirmed": "confirmed",
    "differs": "differs",
    "unchecked": "could not be checked",
}


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


@dataclass(frozen=True)
class Figure:
    """One printed figure. Only one that was compared has `computed`."""

    origin: Origin
    subject: str
    name: str
    printed: str
    outcome: Outcome
    computed: float | None = None
    unit: str = ""
    understated: bool | None = None
    verdict_changes: bool | None = None
    reason: str = ""  # the likely cause of a difference, or why there was no comparison
    value: float | None = None  # as printed

    @property
    def recomputed(self) -> str:
        return "" if self.computed is None else f"{self.computed:.4g} {self.unit}".strip()

    @property
    def consequence(self) -> str:
        exposure = {True: "Exposure was understated.", False: "Exposure was overstated.", None: ""}[self.understated]
        verdict = {True: "The verdict changes.", False: "The verdict stands.", None: ""}[self.verdict_changes]
        return " ".join(filter(None, (exposure, verdict, self.reason)))

    def __str__(self) -> str:
        what = ", ".join(filter(None, (self.subject, self.name)))
        ours = f", recomputed {self.recomputed}" if self.recomputed else ""
        return f"{what}: printed {self.printed}{ours}. {self.consequence}".strip()


@dataclass(frozen=True)
class Audit:
    file: str
    figures: Sequence[Figure] = ()
    contradictions: Sequence[Finding] = ()  # between the document's own inputs
    obstacles: Sequence[Problem] = ()  # why it cannot be called confirmed
    remarks: Sequence[str] = ()  # what was assumed, and what else a reviewer should see
    methods: Sequence[Method] = ()
    verdict: Verdict | None = None  # from the document's inputs
    worst_ratio: float | None = None
    result: Result | None = None
    sheets: Sequence[Sheet] = field(default=(), repr=False)
    content: bytes = field(default=b"", repr=False)

    def of(self, outcome: Outcome) -> list[Figure]:
        return [figure for figure in self.figures if figure.outcome == outcome]

    @property
    def outcome(self) -> Outcome:
        if self.of("differs") or self.contradictions:
            return "differs"
        return "unchecked" if self.obstacles or not self.of("confirmed") else "confirmed"

    @property
    def summary(self) -> str:
        wrong, right, others = self.of("differs"), len(self.of("confirmed")), len(self.of("unchecked"))
        counts = [f"{counted(len(wrong), 'figure')} {'differs' if len(wrong) == 1 else 'differ'}"] * bool(wrong)
        if right:
            counts.append(f"{right if wrong else counted(right, 'figure')} {'agrees' if right == 1 else 'agree'}")
        counts += [f"{others if counts else counted(others, 'figure')} not compared"] * bool(others)
        counts += [counted(len(self.contradictions), "contradiction") + " among the inputs"] * bool(self.contradictions)
        sentences = [f"{', '.join(counts)}."] * bool(counts)
        if wrong:
            sentences += ["Exposure was understated."] * any(figure.understated for figure in wrong)
            changes = {figure.verdict_changes for figure in wrong}
            sentences += (
                ["The verdict changes."]
                if True in changes
                else ["The verdict stands."] * (self.verdict == "pass" or changes == {False})
            )
        elif self.obstacles:
            sentences.append(self.obstacles[0].message)
        return " ".join(sentences)


def audit_data(audit: Audit) -> dict[str, Any]:
    wrong = audit.of("differs")
    return {
        "file": audit.file,
        "outcome": audit.outcome,
        "summary": audit.summary,
        "methods": list(audit.methods),
        "verdict": audit.verdict,
        "worst_ratio": audit.worst_ratio,
        "understated": any(figure.understated for figure in wrong),
        "verdict_changes": any(figure.verdict_changes for figure in wrong),
        "figures": [asdict(figure) for figure in audit.figures],
        "contradictions": [
            {"code": each.code, "message": each.message, "origin": each.origin and asdict(each.origin)}
            for each in audit.contradictions
        ],
        "problems": [asdict(problem) for problem in audit.obstacles],
        "remarks": list(audit.remarks),
        "result": audit.result,
    }
