"""An exhibit under other answers, and the questions that need no person: the table's arithmetic settles them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from mpe_report.engine import evaluate as engine
from mpe_report.engine.audit import checks_of
from mpe_report.engine.checks import with_acceptances
from mpe_report.engine.markets import methods_of
from mpe_report.errors import InputError
from mpe_report.intake.read import read_inputs
from mpe_report.model.findings import Finding, finding
from mpe_report.model.questions import Question
from mpe_report.model.terms import Method
from mpe_report.pipeline.hosts.fitting import fitted
from mpe_report.project.exhibit import Exhibit

Choice = Mapping[str, str]  # answers by question
Score = tuple[int, int]  # printed figures that follow from a reading less those that do not, and those that do

MOST_CHOICES = 32
_MOST_ROUNDS = 3  # an answer can raise a further question
# A table's results may be for another market than the exhibit is.
_DENSITY_METHODS: tuple[Method, ...] = ("fcc-mpe", "ised-mpe", "eu-mpe")
_NOTHING_FOLLOWS: Score = (-(10**9), 0)


def with_answers(exhibit: Exhibit, choice: Choice) -> Exhibit:
    """Read again. Raises InputError where that reading cannot be made."""
    project = exhibit.project.model_copy(update={"answers": {**exhibit.project.answers, **choice}})
    return fitted(replace(exhibit, project=project, inputs=read_inputs(exhibit.sheets, project, exhibit.origins)))


def assumed_choice(questions: Sequence[Question]) -> dict[str, str]:
    return {each.id: each.assumed or each.answers[0].id for each in questions}


def choices(questions: Sequence[Question]) -> Iterator[dict[str, str]]:
    """Every way to answer them; where those are too many, each answer with the others as assumed."""
    assumed = assumed_choice(questions)
    if math.prod(len(each.answers) for each in questions) <= MOST_CHOICES:
        for answers in product(*(each.answers for each in questions)):
            yield {question.id: answer.id for question, answer in zip(questions, answers, strict=True)}
    else:
        yield assumed
        for question in questions:
            yield from (
                assumed | {question.id: each.id} for each in question.answers if each.id != assumed[question.id]
            )


def warning_of(question: Question) -> Finding:
    return finding(question.code, question.text, next(iter(question.origins), None))


def settled(exhibit: Exhibit) -> Exhibit:
    """Without the questions that an acceptance or the table's own results answer."""
    for _ in range(_MOST_ROUNDS):
        accepted, notes = _accepted(exhibit)
        choice, notes = (accepted, notes) if accepted else _by_arithmetic(exhibit)
        if not choice:
            break
        own = set(with_answers(exhibit, {}).inputs.findings)
        earlier = [found for found in exhibit.inputs.findings if found not in own]
        exhibit = with_answers(exhibit, choice)
        exhibit = replace(
            exhibit, inputs=replace(exhibit.inputs, findings=(*earlier, *notes, *exhibit.inputs.findings))
        )
    return exhibit


def _accepted(exhibit: Exhibit) -> tuple[Choice, list[Finding]]:
    questions = [
        each
        for each in exhibit.inputs.questions
        if each.code and with_acceptances([warning_of(each)], exhibit)[0].accepted
    ]
    choice = assumed_choice(questions) | {each.id: each.accepted_as for each in questions if each.accepted_as}
    return choice, list(map(warning_of, questions))


def _by_arithmetic(exhibit: Exhibit) -> tuple[Choice, list[Finding]]:
    questions = [each for each in exhibit.inputs.questions if each.arithmetic]
    scored = [(choice, _score(exhibit, choice)) for choice in choices(questions)] if questions else []
    decided, notes = {}, []
    for question in questions:
        scores = {
            answer: max(score for choice, score in scored if choice[question.id] == answer.id)
            for answer in question.answers
        }
        best = max(scores, key=scores.__getitem__)
        others = [score for answer, score in scores.items() if answer != best]
        is_clear = all(scores[best][0] >= net and scores[best][1] > confirmed for net, confirmed in others)
        if is_clear and (question.arithmetic != "raise" or best.id == question.assumed):
            decided[question.id] = best.id
            if best.id != question.assumed or question.arithmetic == "settle":
                message = f"{question.text} The table's own results follow from one answer alone: {best.text}."
                notes.append(finding("how-read", message, next(iter(question.origins), None)))
        elif not is_clear and question.arithmetic != "settle" and question.assumed:
            decided[question.id] = question.assumed
    return decided, notes


def _score(exhibit: Exhibit, choice: Choice) -> Score:
    try:
        reading = with_answers(exhibit, choice)
    except InputError:
        return _NOTHING_FOLLOWS
    own = methods_of(reading)
    for methods in ((*own, *_DENSITY_METHODS), own):
        project = reading.project.model_copy(update={"methods": methods})
        try:
            evaluation = engine.evaluate(replace(reading, project=project))
        except InputError:  # a density needs a gain, which an exclusion does without
            continue
        checks = checks_of(evaluation)
        # A table for the other exposure class is right in its own terms.
        is_of_other = any(check.of_other_class and check.printed.kind == "limit" for check in checks)
        confirmed = sum(check.outcome == "confirmed" or (is_of_other and check.of_other_class) for check in checks)
        differing = sum(check.outcome != "unchecked" for check in checks) - confirmed
        differing += sum(found.code in ("printed-differs", "inputs-disagree") for found in reading.inputs.findings)
        return confirmed - differing, confirmed
    return _NOTHING_FOLLOWS
