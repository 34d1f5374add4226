"""`check --ask`: putting the open questions in a terminal, and keeping the answers."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mpe_report.cli.questions_view import show_question
from mpe_report.cli.terminal import say
from mpe_report.errors import InputError, Origin, refusal
from mpe_report.files import LAB_FILE, PROJECT_FILE, Sources, write_new, write_whole
from mpe_report.model.questions import Question
from mpe_report.pipeline.load import load
from mpe_report.pipeline.verdict import evaluate
from mpe_report.project.editing import edited, new_project, with_answer
from mpe_report.project.lab import nearest_lab


def ask_about(source: Path, settings: Mapping[str, Any]) -> Path:
    """Put each open question, and keep its answer at once. Returns what to check from now on."""
    skipped: set[str] = set()
    while question := next((each for each in _open(source, settings) if each.id not in skipped), None):
        skipped.add(question.id)
        show_question(question, lambda number, _: f"{number}.")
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
    lab_folder = nearest_lab(next(filter(Path.is_dir, source.parents)), Sources())[1] if question.of_heading else None
    prompt = f"Keep it in {LAB_FILE}, for every file with this heading? (y, n; Enter is no): "
    if lab_folder and _reply(prompt, ["", "y", "n"]) == "y":
        path, table = lab_folder / LAB_FILE, ["defaults", "answers"]
    else:
        source = source if ".toml" in (source.suffix.lower(), source.parent.suffix) else _project_for(source, settings)
        # A host is addressed below its project.
        path, table = source.parent if source.parent.suffix == ".toml" else source, ["answers"]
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
