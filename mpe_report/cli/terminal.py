"""Printing. Text from files is never read as markup, and its control characters never reach the terminal."""

import re
import shutil
import sys
from collections.abc import Collection, Iterable, Sequence
from itertools import zip_longest

from rich.cells import cell_len

from mpe_report.errors import Problem

VERDICT_STYLES = {"pass": "green", "fail": "bold red", "evaluation-required": "bold yellow", "error": "bold red"}


def harmless(text: str) -> str:
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", "?", text)


def say(text: str = "", style: str = "", stderr: bool = False) -> None:
    stream = sys.stderr if stderr else sys.stdout
    if style and stream.isatty():
        from rich.console import Console
        from rich.text import Text

        Console(file=stream).print(Text(harmless(text), style), soft_wrap=True)
    else:
        print(harmless(text), file=stream)


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]], figures: Collection[int] = ()) -> None:
    """Columns that are empty throughout are left out, and `figures` align right.

    In a narrow terminal a long first cell gets a line of its own; Rich's tables would break words or cut figures.
    """
    body = list(rows)
    kept = [at for at in range(len(headings)) if any(line[at] for line in body)]
    head = list(zip_longest(*(heading.split("\n") for heading in headings), fillvalue=""))
    widths = {at: max(cell_len(line[at]) for line in (*head, *body)) for at in kept}
    if sys.stdout.isatty():
        over = sum(widths.values()) + 2 * len(kept) - 1 - shutil.get_terminal_size().columns
        widths[0] = max(widths[0] - max(over, 0), len(headings[0]))

    def laid(line: Sequence[str]) -> str:
        if cell_len(line[0]) > widths[0]:
            return f"{line[0]}\n{laid(['', *line[1:]])}"
        gaps = {at: " " * (widths[at] - cell_len(line[at])) for at in kept}
        return "  ".join(gaps[at] + line[at] if at in figures else line[at] + gaps[at] for at in kept).rstrip()

    say("\n".join(map(laid, head)), "bold")
    say("-" * (sum(widths.values()) + 2 * len(kept) - 2))
    for line in body:
        say(
            laid(line),
            next((VERDICT_STYLES.get(text, "") for text in line[1:] if text in VERDICT_STYLES.keys() - {"pass"}), ""),
        )


def show_problems(problems: Sequence[Problem], heading: str = "") -> None:
    count = f"{len(problems)} {'problem' if len(problems) == 1 else 'problems'}"
    say(f"{heading}: {count}" if heading else f"{count} to mend:", "bold red", stderr=True)
    for problem in problems:
        say(str(problem), stderr=True)
