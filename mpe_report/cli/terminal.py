"""Printing. Text from files is never read as markup, and its control characters never reach the terminal."""

import re
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from mpe_report.errors import Problem

VERDICT_STYLES = {"pass": "green", "fail": "bold red", "evaluation-required": "bold yellow", "error": "bold red"}
_WIDTH_IN_A_PIPE = 200


def console(stderr: bool = False) -> Console:
    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(
        stderr=stderr, width=None if is_terminal else _WIDTH_IN_A_PIPE, markup=False, highlight=False, emoji=False
    )


def harmless(text: str) -> str:
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", "?", text)


def say(text: str = "", style: str = "", stderr: bool = False) -> None:
    stream = sys.stderr if stderr else sys.stdout
    if style and stream.isatty():
        console(stderr).print(Text(harmless(text), style), soft_wrap=True)
    else:
        print(harmless(text), file=stream)


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]], figures: Iterable[int] = ()) -> None:
    """Columns that are empty throughout are left out. `figures` are those to align right and never to cut."""
    lines, right = list(rows), set(figures)
    kept = [at for at in range(len(headings)) if any(line[at] for line in lines)]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for at in kept:
        least = max(len(line[at]) for line in lines) if at in right else None
        table.add_column(
            Text(headings[at]), justify="right" if at in right else "left", overflow="fold", min_width=least
        )
    for line in lines:
        table.add_row(*(Text(harmless(line[at]), VERDICT_STYLES.get(line[at], "")) for at in kept))
    console().print(table, crop=False)


def show_problems(problems: Sequence[Problem], heading: str = "") -> None:
    count = f"{len(problems)} {'problem' if len(problems) == 1 else 'problems'}"
    say(f"{heading}: {count}" if heading else f"{count} to mend:", "bold red", stderr=True)
    for problem in problems:
        say(str(problem), stderr=True)
