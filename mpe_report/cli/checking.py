"""What `check` does for one exhibit."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mpe_report.engine.results import Evaluation
from mpe_report.engine.what_if import Change
from mpe_report.errors import InputError
from mpe_report.intake.read import UnreadableTables
from mpe_report.pipeline.load import load
from mpe_report.pipeline.what_if import check_picks, now_and_before
from mpe_report.render.result import origin_data, question_data, result_json


def _exit_code(evaluation: Evaluation, strict: bool) -> int:
    return int(evaluation.verdict != "pass" or (strict and bool(evaluation.warnings or evaluation.questions)))


def _show_refused(error: InputError, as_json: bool) -> None:
    """The problems themselves go to standard error, as those of every command do."""
    if as_json:
        problems = [
            {"origin": each.origin and origin_data(each.origin), "message": each.message, "fix": each.fix}
            for each in error.problems
        ]
        print(json.dumps({"format": 1, "problems": problems, "questions": list(map(question_data, error.questions))}))
        return
    from mpe_report.cli.evaluation_view import show_reading
    from mpe_report.cli.questions_view import show_questions

    show_reading(error.readings if isinstance(error, UnreadableTables) else ())
    show_questions(error.questions)


def check_one(
    source: Path | bytes, settings: Mapping[str, Any], changes: Sequence[Change], as_json: bool, strict: bool
) -> int:
    try:
        exhibit = load(source, settings)
        check_picks(changes, [exhibit])
        now, before = now_and_before(exhibit, changes)
    except InputError as error:
        _show_refused(error, as_json)
        raise
    if as_json:
        print(result_json(now), end="")
    else:
        from mpe_report.cli.evaluation_view import show_evaluation, standing

        show_evaluation(now)
        if before:
            print(f"That is with the change; no file was touched. As it stands: {standing(before)}")
    return _exit_code(now, strict)
