"""Open questions in the terminal, and `check --ask`, which puts them and keeps the answers."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from mpe_report.cli.terminal import say
from mpe_report.errors import InputError, Origin, refusal
from mpe_report.files import LAB_FILE, PROJECT_FILE, Sources, write_new, write_whole
from mpe_report.model.questions import Answer, Question
from mpe_report.pipeline.load import load
from mpe_report.pipeline.verdict import evaluate
from mpe_report.project.editing import edited, new_project, with_answer
from mpe_report.project.lab import nearest_lab
from mpe_report.render.numbers import Formats

_MOST_PLACES = 4


def _outcome(answer: Answer) -> str:
    ratio = "" if answer.worst_ratio is None else f", worst ratio {Formats().ratio(answer.worst_ratio)}"
    return f"{answer.verdict}{ratio}" if answer.verdict else "needs more input"


def _show(question: Question, marker: Callable[[int, Answer], str]) -> None:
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
        _show(question, lambda _, answer: f"[{answer.id}]")
        say(f"  ID: {question.id}")


def show_hope(questions: Sequence[Question]) -> None:
    """Where the device does not pass as read, an answer under which it would comes before all else."""
    for question in questions:
        for answer in question.answers:
            if answer.verdict == "pass" and answer.id != question.assumed:
                say(f"It does not pass as read, but would with another answer. {question}", "bold yellow")
                say(f"  With --answer {question.id}={answer.id} ({answer.text}): {_outcome(answer)}\n")


def ask(source: Path, settings: Mapping[str, Any]) -> Path:
    """Put each open question, and keep its answer at once. Returns what to check from now on."""
    skipped: set[str] = set()
    while question := next((each for each in _open(source, settings) if each.id not in skipped), None):
        skipped.add(question.id)
        _show(question, lambda number, _: f"{number}.")
        numbers = [str(number) for number in range(1, len(question.answers) + 1)]
        reply = _reply(f"Answer ({', '.join(numbers)}; Enter leaves it open): ", ["", *numbers])
        if reply:
            source = _keep(source, settings, question, question.answers[int(reply) - 1].id)
    return source


def _open(source: Path, settings: Mapping[str, Any]) -> Sequence[Question]:
    try:
        return evaluate(load(source, settings)).questions
    except InputError as error:
        return error.questions


def _reply(prompt: str, allowed: Sequence[str]) -> str:
    try:
        while (reply := input(prompt).strip().lower()) not in allowed:
            pass
    except EOFError:
        return ""
    return reply


def _keep(source: Path, settings: Mapping[str, Any], question: Question, answer: str) -> Path:
    lab_folder = nearest_lab(source.parent, Sources())[1] if question.of_heading else None
    prompt = f"Keep it in {LAB_FILE}, for every file with this heading? (y, n; Enter is no): "
    if lab_folder and _reply(prompt, ["", "y", "n"]) == "y":
        path, table = lab_folder / LAB_FILE, ["defaults", "answers"]
    else:
        source = source if source.suffix.lower() == ".toml" else _project_for(source, settings)
        path, table = source, ["answers"]
    content = Sources().read(path, Origin(path.name))
    write_whole({path: edited(content, lambda document: with_answer(document, table, question.id, answer))})
    say(f"Kept in {path}.")
    return source


def _project_for(table: Path, settings: Mapping[str, Any]) -> Path:
    path = table.with_name(PROJECT_FILE)
    if path.exists():
        fix = f"Name the folder, to answer for that project, or move {table.name} into a folder of its own."
        raise refusal(Origin(table.name), f"Answers are kept in {PROJECT_FILE}, and one is here already.", fix)
    write_new({path: new_project([table.name], settings)})
    say(f"Wrote {path}. From now on, give check and build its folder.")
    return path
