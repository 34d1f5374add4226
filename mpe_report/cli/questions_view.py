"""Open questions in the terminal."""

from collections.abc import Callable, Sequence

from mpe_report.cli.terminal import say
from mpe_report.model.questions import Answer, Question
from mpe_report.render.numbers import Formats

_MOST_PLACES = 4


def _outcome(answer: Answer) -> str:
    ratio = "" if answer.worst_ratio is None else f", worst ratio {Formats().ratio(answer.worst_ratio)}"
    return f"{answer.verdict}{ratio}" if answer.verdict else "needs more input"


def show_question(question: Question, marker: Callable[[int, Answer], str]) -> None:
    say(f"\n{question}", "yellow")
    if others := question.origins[1:]:
        places = "; ".join(map(str, others[:_MOST_PLACES]))
        say(f"  Also at {places}{' and more' if others[_MOST_PLACES:] else ''}")
    for number, answer in enumerate(question.answers, 1):
        assumed = " (assumed)" if answer.id == question.assumed else ""
        say(f"  {marker(number, answer)} {answer.text}{assumed}: {_outcome(answer)}")


def show_questions(questions: Sequence[Question]) -> None:
    if questions:
        say("\nQuestions", "bold")
        say("Answer them with check --ask, or with --answer ID=ANSWER.")
    for question in questions:
        show_question(question, lambda _, answer: f"[{answer.id}]")
        say(f"  ID: {question.id}")


def show_hope(questions: Sequence[Question]) -> None:
    """Where the device does not pass as read, an answer under which it would comes before all else."""
    for question in questions:
        for answer in question.answers:
            if answer.verdict == "pass" and answer.id != question.assumed:
                say(f"It does not pass as read, but would with another answer. {question}", "bold yellow")
                say(f"  With --answer {question.id}={answer.id} ({answer.text}): {_outcome(answer)}\n")
