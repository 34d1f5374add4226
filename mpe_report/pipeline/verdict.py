"""An exhibit evaluated as read, and under each answer to its open questions: a pass must hold under them all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mpe_report.engine import evaluate as engine
from mpe_report.engine.checks import with_acceptances
from mpe_report.engine.results import Evaluation
from mpe_report.engine.what_if import Change, changed
from mpe_report.errors import InputError, Problem
from mpe_report.intake.read import UnreadableTables
from mpe_report.model.findings import Finding
from mpe_report.model.questions import Question
from mpe_report.model.terms import VERDICTS, Verdict
from mpe_report.pipeline.idle_settings import idle_settings
from mpe_report.pipeline.readings import Choice, assumed_choice, choices, settled, warning_of, with_answers
from mpe_report.project.exhibit import Exhibit

_DEEPEST = 2  # questions that an answer raises in turn
_SAME_DIGITS = 9


@dataclass(frozen=True)
class _Outcome:
    """Of one reading. Without a verdict it cannot be evaluated, and so cannot be said to pass."""

    verdict: Verdict | None = None
    worst_ratio: float | None = None
    figures: object = None

    @property
    def severity(self) -> tuple[int, float]:
        return VERDICTS.index(self.verdict or "evaluation-required"), self.worst_ratio or 0


def evaluate(exhibit: Exhibit, changes: Sequence[Change] = ()) -> Evaluation:
    try:
        evaluation = _as_read(exhibit, changes)
    except InputError as error:
        raise InputError(error.problems, _weighed(exhibit, changes, _Outcome(), _DEEPEST)) from None
    questions = _weighed(exhibit, changes, _outcome_of(evaluation), _DEEPEST)
    return replace(evaluation, questions=questions, findings=_with_warnings(evaluation, questions, bool(changes)))


def _with_warnings(evaluation: Evaluation, questions: Sequence[Question], is_what_if: bool) -> tuple[Finding, ...]:
    added = [*(warning_of(each) for each in questions if each.code), *(() if is_what_if else idle_settings(evaluation))]
    if not added:
        return evaluation.findings
    others = [found for found in evaluation.findings if found.code != "unused-acceptance"]
    return tuple(with_acceptances([*added, *others], evaluation.exhibit))


def require_answers(exhibit: Exhibit) -> None:
    """Refuse an exhibit with a question to which no answer may be assumed."""
    if needed := [each for each in exhibit.inputs.questions if each.assumed is None]:
        raise UnreadableTables(map(as_problem, needed), exhibit.inputs.tables, _weighed(exhibit, (), _Outcome(), 1))


def as_problem(question: Question) -> Problem:
    offers = "".join(f"\n--answer {question.id}={each.id}  ({each.text})" for each in question.answers)
    return Problem(next(iter(question.origins), None), question.text, f"Run check with --ask, or give one of:{offers}")


def _as_read(exhibit: Exhibit, changes: Sequence[Change]) -> Evaluation:
    return engine.evaluate(changed(exhibit, changes) if changes else exhibit)


def _outcome_of(evaluation: Evaluation) -> _Outcome:
    def rounded(figure: float | None) -> float | None:
        return figure and round(figure, _SAME_DIGITS)

    figures = [
        (
            each.method,
            [(rounded(row.ratio), rounded(row.source.eirp_dbm), row.transmitter.distance_cm) for row in each.rows],
            [rounded(group.sum_of_ratios) for group in each.groups],
        )
        for each in evaluation.assessments
    ]
    return _Outcome(evaluation.verdict, evaluation.worst_ratio, figures)


def _outcome_under(exhibit: Exhibit, changes: Sequence[Change], choice: Choice, depth: int) -> _Outcome:
    try:
        reading = settled(with_answers(exhibit, choice))
        outcome = _outcome_of(_as_read(reading, changes))
    except InputError:
        return _Outcome()
    further = [each for each in reading.inputs.questions if not each.assumes_worst]
    if outcome.verdict == "pass" and further:
        holds = depth > 1 and not any(each.blocks_pass for each in _weighed(reading, changes, outcome, depth - 1))
        return outcome if holds else replace(outcome, verdict="evaluation-required")
    return outcome


def _weighed(exhibit: Exhibit, changes: Sequence[Change], as_read: _Outcome, depth: int) -> tuple[Question, ...]:
    """The open questions that change something, each answer with what comes of it."""
    questions = exhibit.inputs.questions
    if as_read.verdict == "pass":
        questions = tuple(each for each in questions if not (each.only_if_decisive and each.assumes_worst))
    assumed = assumed_choice(questions)
    known: dict[frozenset[tuple[str, str]], _Outcome] = {frozenset(assumed.items()): as_read} if as_read.verdict else {}

    def outcome(choice: Choice) -> _Outcome:
        key = frozenset((assumed | dict(choice)).items())
        if key not in known:
            known[key] = _outcome_under(exhibit, changes, dict(key), depth)
        return known[key]

    blocking: set[str] = set()
    if questions and as_read.verdict == "pass":
        worst = {q.id: max(q.answers, key=lambda each: outcome({q.id: each.id}).severity).id for q in questions}
        failing = [
            {name for name, answer in choice.items() if answer != assumed[name]}
            for choice in (*choices(questions), worst)
            if outcome(choice).verdict != "pass"
        ]
        # Only the fewest departures that it takes to lose the pass are to blame for it.
        blocking = {name for names in failing if not any(other < names for other in failing) for name in names}
    weighed = []
    for question in questions:
        outcomes = [outcome({question.id: each.id}) for each in question.answers]
        telling = [each.verdict if question.only_if_decisive else each for each in outcomes]
        if question.id in blocking or question.assumed is None or any(each != telling[0] for each in telling):
            answers = tuple(
                replace(answer, verdict=each.verdict, worst_ratio=each.worst_ratio)
                for answer, each in zip(question.answers, outcomes, strict=True)
            )
            weighed.append(replace(question, answers=answers, blocks_pass=question.id in blocking))
    return tuple(weighed)
