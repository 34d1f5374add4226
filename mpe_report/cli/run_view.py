"""A batch run in the terminal."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from mpe_report.batch.outcome import Outcome
from mpe_report.batch.run import Options, Progress, SummaryNotWritten, run, run_pasted
from mpe_report.batch.summary import INDEX, advice, headline, headroom, tally
from mpe_report.cli.options import STANDARD_INPUT
from mpe_report.cli.terminal import VERDICT_STYLES, say, show_problems, show_table
from mpe_report.files import MAX_FILE_BYTES

if TYPE_CHECKING:
    from mpe_report.batch.revise import Plan

_MOST_UNCHANGED = 30
_MOST_WARNINGS = 25


def build_and_show(inputs: Sequence[Path], options: Options, strict: bool) -> int:
    """Returns the exit code."""
    try:
        with _progress_bar() as progress:
            options = replace(options, progress=progress, waiting=show_waiting, passing_over=show_passed_over)
            if list(map(str, inputs)) == [STANDARD_INPUT]:
                outcomes = [run_pasted(sys.stdin.buffer.read(MAX_FILE_BYTES + 1), options)]
            else:
                outcomes = run(inputs, options)
    except SummaryNotWritten as error:
        _show_run(error.outcomes, options.out, dry_run=False)
        raise
    _show_run(outcomes, options.out, options.dry_run)
    return max((each.exit_code(strict) for each in outcomes if each.problems or not options.dry_run), default=0)


def show_plan(plan: "Plan") -> None:
    is_dry = plan.options.dry_run
    for name, problems in plan.unusable.items() if is_dry else ():  # otherwise the build says so
        show_problems(problems, name)
    for each in plan.revised:
        say(f"{each.found.name}, revision {each.revision.number}: {each.revision.change}")
    counted = {"to revise" if is_dry else "revised": plan.revised, "unchanged": plan.unchanged, "new": plan.never_built}
    files = {each.file for each in plan.revised}
    where = " Nothing was written." if is_dry else f" Recorded in {files.pop()}." if len(files) == 1 else ""
    say(f"{', '.join(f'{len(own)} {name}' for name, own in counted.items() if own) or 'None revised'}.{where}", "bold")


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """Shown only in a terminal, and only for several exhibits."""
    with ExitStack() as stack:
        bars = []

        def update(done: int, total: int) -> None:
            if total > 1 and not done and sys.stderr.isatty():
                from rich.console import Console
                from rich.progress import MofNCompleteColumn
                from rich.progress import Progress as Bar

                bar = stack.enter_context(
                    Bar(*Bar.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True), transient=True)
                )
                bars.append((bar, bar.add_task("Building", total=total)))
            for bar, task in bars:
                bar.update(task, completed=done)

        yield update


def show_waiting() -> None:
    say("Another run is writing to this folder; waiting for it to finish.", stderr=True)


def show_passed_over(lines: Sequence[str]) -> None:
    for line in lines[:_MOST_WARNINGS]:
        say(f"Passed over {line}", "yellow", stderr=True)
    if more := len(lines[_MOST_WARNINGS:]):
        say(f"Passed over {more} more.", "yellow", stderr=True)


def _show_run(outcomes: Sequence[Outcome], out: Path, dry_run: bool) -> None:
    for each in outcomes:
        if each.problems:
            show_problems(each.problems, each.name)
        if each.size_warning:
            say(f"{each.name}: {each.size_warning}", "yellow", stderr=True)
        if each.stale:
            say(f"Stale, from earlier inputs: {', '.join(map(str, each.stale))}", "yellow", stderr=True)
    for note in dict.fromkeys(each.note for each in outcomes if each.note):
        say(note, stderr=True)
    if dry_run:
        say("\n".join([*(f"{each.name}: {each.reason}" for each in outcomes if each.reason), tally(outcomes)]))
    elif len(outcomes) == 1:
        _show_one(outcomes[0], out)
    else:
        _show_many(outcomes)
        show_advice(outcomes)
        show_questions(outcomes)
        say(f"{tally(outcomes)} Summary: {out / INDEX}", "bold")


def _show_one(outcome: Outcome, out: Path) -> None:
    if outcome.standing is None:
        return
    warnings = outcome.warnings
    for warning in warnings[:_MOST_WARNINGS]:
        say(f"warning {warning}", "yellow")
    show_questions([outcome])
    if more := outcome.standing.notes + len(warnings[_MOST_WARNINGS:]):
        say(f"mpe-report check shows {more} more {'finding' if more == 1 else 'findings'}.")
    say(f"{'Wrote' if outcome.status == 'built' else 'Up to date:'} {', '.join(map(str, outcome.files))}")
    if outcome.earlier and outcome.earlier.redline:
        say(f"Redline: {out / outcome.earlier.redline}")
    for line in filter(None, (advice(outcome), *outcome.standing.reservations)):
        say(line, "yellow")
    verdict, ratio, margin = headline(outcome)
    figures = f" (worst ratio {ratio}, margin {margin} dB)" if ratio else ""
    change = "" if outcome.change in ("new", "unchanged") else f"; {outcome.change}"
    say(f"Verdict: {verdict}{figures}{change}", VERDICT_STYLES[verdict])


def show_advice(outcomes: Sequence[Outcome]) -> None:
    lines = [f"{each.name}: {advice(each)}" for each in outcomes if advice(each)]
    lines += [f"{each.name}: {text}" for each in outcomes if each.standing for text in each.standing.reservations]
    for line in lines[:_MOST_WARNINGS]:
        say(line, "yellow")
    if more := len(lines[_MOST_WARNINGS:]):
        say(f"... and {more} more.")
    for line in headroom(outcomes):
        say(line)
    if any(each.unrevised for each in outcomes):
        say("warning unrevised: Figures have changed under the same revision number. Run mpe-report revise.", "yellow")


def show_questions(outcomes: Sequence[Outcome]) -> None:
    """Once each, since a shared table asks the same of every exhibit."""
    asked: dict[str, list[str]] = {}
    for each in outcomes:
        for question in each.standing.questions if each.standing else ():
            asked.setdefault(question, []).append(each.name)
    for question, names in list(asked.items())[:_MOST_WARNINGS]:
        where = "" if len(outcomes) == 1 else f" (in {names[0] if len(names) == 1 else f'{len(names)} exhibits'})"
        say(f"question {question}{where}", "yellow")
    if asked:
        say(f"Open questions: {len(asked)}. mpe-report check shows the answers, and what each would give.")


def _show_many(outcomes: Sequence[Outcome]) -> None:
    quiet = {
        each.name
        for each in outcomes
        if each.standing and each.standing.verdict == "pass" and each.change == "unchanged"
    }
    hidden = quiet if len(quiet) > _MOST_UNCHANGED else set()
    lines = [
        (each.name, *headline(each), each.change, str(len(each.warnings) or ""))
        for each in outcomes
        if each.name not in hidden
    ]
    if lines:
        show_table(
            ("Exhibit", "Verdict", "Worst ratio", "Margin dB", "Since the last build", "Warnings"), lines, (2, 3, 5)
        )
    if hidden:
        say(f"{len(hidden)} exhibits pass and are unchanged.")
