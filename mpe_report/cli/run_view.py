"""A batch run in the terminal."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from mpe_report.batch.outcome import Outcome
from mpe_report.batch.run import Progress
from mpe_report.batch.summary import INDEX, headline, tally
from mpe_report.cli.terminal import VERDICT_STYLES, say, show_problems, show_table

_MOST_UNCHANGED = 30
_MOST_WARNINGS = 25


@contextmanager
def progress_bar() -> Iterator[Progress]:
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


def show_run(outcomes: Sequence[Outcome], out: Path, dry_run: bool) -> None:
    for each in outcomes:
        if each.problems:
            show_problems(each.problems, each.name)
        if each.size_warning:
            say(f"{each.name}: {each.size_warning}", "yellow", stderr=True)
        if each.stale:
            say(f"Stale, from earlier inputs: {', '.join(map(str, each.stale))}", "yellow", stderr=True)
    if dry_run:
        say("\n".join([*(f"{each.name}: {each.reason}" for each in outcomes if each.reason), tally(outcomes)]))
    elif len(outcomes) == 1:
        _show_one(outcomes[0])
    else:
        _show_many(outcomes)
        say(f"{tally(outcomes)} Summary: {out / INDEX}", "bold")


def _show_one(outcome: Outcome) -> None:
    if outcome.standing is None:
        return
    warnings = outcome.standing.warnings
    for warning in warnings[:_MOST_WARNINGS]:
        say(f"warning {warning}", "yellow")
    if more := outcome.standing.notes + len(warnings[_MOST_WARNINGS:]):
        say(f"mpe-report check shows {more} more {'finding' if more == 1 else 'findings'}.")
    say(f"{'Wrote' if outcome.status == 'built' else 'Up to date:'} {', '.join(map(str, outcome.files))}")
    verdict, ratio, margin = headline(outcome)
    figures = f" (worst ratio {ratio}, margin {margin} dB)" if ratio else ""
    change = "" if outcome.change in ("new", "unchanged") else f"; {outcome.change}"
    say(f"Verdict: {verdict}{figures}{change}", VERDICT_STYLES[verdict])


def _show_many(outcomes: Sequence[Outcome]) -> None:
    quiet = {
        each.name
        for each in outcomes
        if each.standing and each.standing.verdict == "pass" and each.change == "unchanged"
    }
    hidden = quiet if len(quiet) > _MOST_UNCHANGED else set()
    lines = [
        (each.name, *headline(each), each.change, str(len(each.standing.warnings) or "") if each.standing else "")
        for each in outcomes
        if each.name not in hidden
    ]
    if lines:
        show_table(
            ("Exhibit", "Verdict", "Worst ratio", "Margin dB", "Since the last build", "Warnings"), lines, (2, 3, 5)
        )
    if hidden:
        say(f"{len(hidden)} exhibits pass and are unchanged.")
