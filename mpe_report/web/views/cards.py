"""Problems, questions and findings as cards: one for each cause, however many cells it touches."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from typing import Any, TypeVar

from mpe_report.errors import InputError, Origin, Problem
from mpe_report.model.findings import Finding
from mpe_report.model.questions import Question
from mpe_report.render.numbers import Formats
from mpe_report.web.views.wording import in_page_words

Card = dict[str, Any]
_Said = TypeVar("_Said", Problem, Finding)
_MOST_PLACES = 500
_MOST_CAUSES = 30  # of one kind; beyond that they share the last card
_PARTICULARS = re.compile(r'"[^"]*"|\S*\d\S*')


def place(origin: Origin | None) -> dict[str, str | None] | None:
    return asdict(origin) if origin else None


def _is_setting(origin: Origin | None) -> bool:
    return bool(origin and origin.file.lower().endswith(".toml") and origin.cell)


def _alike(said: Iterable[_Said], kind: Callable[[_Said], object]) -> list[list[_Said]]:
    """Messages of one kind that share most of their words, once names and figures are set aside."""
    kinds: dict[object, list[tuple[set[str], list[_Said]]]] = {}
    for each in said:
        words, groups = set(_PARTICULARS.sub("", each.message).split()), kinds.setdefault(kind(each), [])
        near = (group for first, group in groups if 2 * len(words & first) >= max(len(words), len(first)))
        if (group := next(near, groups[-1][1] if len(groups) >= _MOST_CAUSES else None)) is None:
            groups.append((words, group := []))
        group.append(each)
    return [group for groups in kinds.values() for _, group in groups]


def _card(kind: str, group: Sequence[Problem] | Sequence[Finding], fix: str = "") -> Card:
    first = group[0]
    said, advice = in_page_words(first.message), in_page_words(fix)
    card = {"kind": kind, "text": said.text or first.message, "fix": advice.text, "count": len(group)}
    if first.origin and _is_setting(first.origin):
        of_lab = first.origin.file.lower() == "lab.toml"
        # If the page did not set it, the user wrote it in a file, and the reader's own advice on that file holds.
        in_file = {"place": str(first.origin), "fix": fix}
        return card | {"control": "lab" if of_lab else first.origin.cell, "places": [], "in_file": in_file}
    if first.origin and first.origin.file.lower().endswith(".toml"):  # the user's own file is at fault
        card |= {"text": first.message, "fix": fix}
    places = [
        {"origin": place(each.origin), "text": in_page_words(each.message).text}
        for each in group[:_MOST_PLACES]
        if each.origin or len(group) > 1
    ]
    return card | {"control": advice.control or said.control, "places": places}


def problem_cards(problems: Iterable[Problem]) -> list[Card]:
    def kind(problem: Problem) -> object:
        return problem.origin if _is_setting(problem.origin) else _PARTICULARS.sub("", problem.fix)

    return [_card("problem", group, group[0].fix) for group in _alike(problems, kind)]


def question_cards(questions: Iterable[Question]) -> list[Card]:
    return [
        {
            "kind": "question",
            "id": question.id,
            "text": in_page_words(question.text).text,
            "subject": question.subject,
            "places": [{"origin": place(origin)} for origin in question.origins[:_MOST_PLACES]],
            "decisive": question.blocks_pass or question.assumed is None,
            "of_heading": question.of_heading,
            "answers": [
                {
                    "id": answer.id,
                    "text": answer.text,
                    "assumed": answer.id == question.assumed,
                    "verdict": answer.verdict,
                    "ratio": None if answer.worst_ratio is None else Formats().ratio(answer.worst_ratio),
                }
                for answer in question.answers
            ],
        }
        for question in questions
    ]


def error_cards(error: InputError) -> list[Card]:
    asked = {question.text for question in error.questions}
    return [*question_cards(error.questions), *problem_cards(p for p in error.problems if p.message not in asked)]


def finding_cards(findings: Iterable[Finding], questions: Sequence[Question]) -> list[Card]:
    asked = {question.text for question in questions}
    groups = _alike((each for each in findings if each.message not in asked), lambda each: (each.code, each.accepted))
    return [
        _card("accepted" if group[0].accepted else group[0].severity, group)
        | {"code": group[0].code, "reason": group[0].accepted, "accepts": _acceptances(group)}
        for group in groups
    ]


def _acceptances(group: Sequence[Finding]) -> list[dict[str, str]]:
    """Each as narrow as it can be, so that a later finding of the same code elsewhere is not accepted unseen."""
    places = dict.fromkeys((each.origin.sheet, each.origin.cell) if each.origin else (None, None) for each in group)
    return [
        {"code": group[0].code, "sheet": sheet or "", "cell": cell if cell and cell.isupper() else ""}
        for sheet, cell in places
    ]
