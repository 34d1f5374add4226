"""The one way in which the reader meets a doubt: it names the readings, and follows the answer or its assumption.

A reading is thus a value, the mapping of answers, and trying another one is a matter of reading again.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from mpe_report.errors import Origin, Problem, quoted, suggestion
from mpe_report.files import LAB_FILE, digest
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.findings import Finding, finding
from mpe_report.model.questions import Answer, Arithmetic, Question

OF_HOSTS = "hosts"  # opens the IDs of questions about a host list, which a pass over the tables does not meet
_MOST_ORIGINS = 50
_LONGEST_NAME = 48


def question_id(topic: str, *names: str) -> str:
    """From words alone, so that it outlives new rows and new values."""
    name = "-".join(re.findall(r"[^\W_]+", plain(" ".join(names))))
    if len(name) > _LONGEST_NAME:
        name = f"{name[:_LONGEST_NAME].rstrip('-')}-{digest(name.encode())[:4]}"
    return f"{topic}-{name}".rstrip("-")


@dataclass
class Asking:
    """The answers that one pass over the input follows, and the questions that it leaves open."""

    answers: Mapping[str, str] = field(default_factory=dict)
    origins: Mapping[str, Origin] = field(default_factory=dict)  # of settings
    open: dict[str, Question] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)
    _met: set[str] = field(default_factory=set)

    def ask(
        self,
        name: str,
        text: str,
        answers: Mapping[str, str],
        *,
        origin: Origin | None,
        subject: str,
        assumed: str | None,
        of_heading: bool = False,
        only_if_decisive: bool = False,
        arithmetic: Arithmetic = "",
        code: str = "",
        accepted_as: str | None = None,
        assumes_worst: bool = False,
    ) -> str:
        """The answer to follow. Where none may be assumed, the first serves to find whatever else is amiss."""
        self._met.add(name)
        given, given_at = self.answers.get(name), self.origins.get(f"answers.{name}")
        if given is not None and given.casefold() in answers:
            return given.casefold()
        if given is not None and given_at and given_at.file != LAB_FILE:
            message = f"{quoted(given)} is no answer to this question: {text}"
            self.problems.append(Problem(given_at, message, suggestion(given, answers)))
        if name not in self.open:
            offered = tuple(Answer(*each) for each in answers.items())
            policy = of_heading, only_if_decisive, arithmetic, code, accepted_as, assumes_worst
            self.open[name] = Question(name, text, subject, (), offered, assumed, *policy)
        question = self.open[name]
        if origin and len(question.origins) < _MOST_ORIGINS and origin not in question.origins:
            self.open[name] = replace(question, origins=(*question.origins, origin))
        return next(each for each in (question.assumed, assumed, *answers) if each and each in answers)

    def note(self, message: str, origin: Origin) -> None:
        """Where only one reading makes sense, it is said instead of asked."""
        self.notes.append(finding("how-read", message, origin))

    def unused_answers(self) -> Iterator[Finding]:
        """A lab's own answers are for whichever of its customers' files raise the question."""
        for name in sorted(self.answers.keys() - self._met):
            origin = self.origins.get(f"answers.{name}")
            if origin and origin.file != LAB_FILE and not name.startswith(f"{OF_HOSTS}-"):
                message = f"Nothing asks {quoted(name)} any more, so its answer does nothing. Remove it."
                yield finding("unused-answer", message, origin)
