"""What the product asks where the input allows more than one reading."""

from dataclasses import dataclass
from typing import Literal

from mpe_report.errors import Origin
from mpe_report.model.terms import Verdict

# What the results printed in a table may do to a question:
# "settle" it, where they follow from one answer alone; "overturn" the assumed answer, which otherwise stands unasked;
# or "raise" it, where they follow from another answer better than from the assumed one, which otherwise stands unasked.
Arithmetic = Literal["", "settle", "overturn", "raise"]


@dataclass(frozen=True, slots=True)
class Answer:
    """One reading, and what comes of it. Without a verdict it leads to a further question or cannot be evaluated."""

    id: str
    text: str
    verdict: Verdict | None = None
    worst_ratio: float | None = None


@dataclass(frozen=True, slots=True)
class Question:
    """One open cause, however many cells it touches. The figures follow the `assumed` answer."""

    id: str
    text: str
    subject: str  # what awaits confirmation, in words that may be filed: "the separation distance"
    origins: tuple[Origin, ...]
    answers: tuple[Answer, ...]
    assumed: str | None
    of_heading: bool = False  # its answer holds for any file with that heading, so a lab may keep it
    only_if_decisive: bool = False  # asked only where the answers differ in their verdict
    arithmetic: Arithmetic = ""
    code: str = ""  # of the warning that goes with it; accepting that warning answers it
    accepted_as: str | None = None  # the answer that an acceptance gives, if not the assumed one
    assumes_worst: bool = False  # so a pass needs no other answer tried
    blocks_pass: bool = False  # some choice of open answers that includes one of these would not pass

    def __str__(self) -> str:
        return f"{f'{self.origins[0]}: ' if self.origins else ''}{self.text}"
