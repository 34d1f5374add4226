"""What `check` does for a tree or a host list."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from mpe_report.batch.job import standing_of
from mpe_report.batch.outcome import Outcome
from mpe_report.batch.summary import headline
from mpe_report.cli.evaluation_view import standing
from mpe_report.cli.run_view import show_advice, show_questions
from mpe_report.cli.terminal import say, show_problems, show_table
from mpe_report.engine.results import Evaluation
from mpe_report.engine.what_if import Change
from mpe_report.errors import InputError
from mpe_report.model.terms import VERDICTS
from mpe_report.pipeline.discover import Found
from mpe_report.pipeline.load import load
from mpe_report.pipeline.what_if import check_picks, now_and_before
from mpe_report.render.result import result_data

_MOST_WARNINGS = 10


def check_many(
    exhibits: Sequence[Found], settings: Mapping[str, Any], changes: Sequence[Change], as_json: bool, strict: bool
) -> int:
    """Returns the exit code."""
    checked, unusable = [], {}
    for found in exhibits:
        try:
            if found.problems:
                raise InputError(found.problems)
            exhibit = load(found.source, settings)
            checked.append((found, exhibit, *now_and_before(exhibit, changes)))
        except InputError as error:
            unusable[found.name] = list(map(str, error.problems))
            show_problems(error.problems, found.name)
    check_picks(changes, [exhibit for _, exhibit, _, _ in checked])
    checked.sort(key=lambda each: (not each[3] or each[2].verdict == each[3].verdict, -VERDICTS.index(each[2].verdict)))
    if as_json:
        results = {found.name: result_data(now) for found, _, now, _ in checked}
        print(json.dumps({"format": 1, "exhibits": results, "unusable": unusable}))
    elif checked:
        outcomes, lines = [], []
        for found, _, now, before in checked:
            outcome = Outcome(found.name, found.source, "would-build", standing=standing_of(now, found.shared))
            as_it_stands = "" if before is None else "not affected" if before is now else standing(before)
            outcomes.append(outcome)
            lines.append((found.name, *headline(outcome), as_it_stands, str(len(outcome.warnings) or "")))
        show_table(("Exhibit", "Verdict", "Worst ratio", "Margin dB", "As it stands", "Warnings"), lines, (2, 3, 5))
        _show_warnings([(found.name, now) for found, _, now, _ in checked])
        show_advice(outcomes)
        show_questions(outcomes)
    failing = (now.verdict != "pass" or (strict and bool(now.warnings or now.questions)) for _, _, now, _ in checked)
    return 2 if unusable else int(any(failing))


def _show_warnings(evaluations: Sequence[tuple[str, Evaluation]]) -> None:
    """Once each, since most hold for every exhibit that shares a table."""
    alike: dict[str, list[str]] = {}
    for name, evaluation in evaluations:
        asked = {question.text for question in evaluation.questions}
        for text in dict.fromkeys(str(found) for found in evaluation.warnings if found.message not in asked):
            alike.setdefault(text, []).append(name)
    for text, names in sorted(alike.items(), key=lambda each: -len(each[1]))[:_MOST_WARNINGS]:
        say(f"warning {text} (in {names[0] if len(names) == 1 else f'{len(names)} exhibits'})", "yellow")
    if len(alike) > _MOST_WARNINGS:
        say(f"... and {len(alike) - _MOST_WARNINGS} more warnings; check one exhibit to see all of its own.")
