"""What `diff` prints and writes. Each function returns the exit code."""

import json
from pathlib import Path

from mpe_report.cli.terminal import say, show_problems
from mpe_report.errors import InputError, Origin, Problem, refusal
from mpe_report.files import absolute, exhibit_name, project_file_in, write_whole
from mpe_report.review.account import comparison_data, revision_note
from mpe_report.review.changes import Comparison, compare
from mpe_report.review.redline import SUFFIXES, redline_file
from mpe_report.review.sides import exhibits_in, read_side, with_draft

_MOST_LINES = 20


def _compared(old: Path, new: Path) -> Comparison:
    sides, problems = [], list[Problem]()
    for path in (old, new):
        try:
            sides.append(read_side(path))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return compare(*sides)


def _redline(comparison: Comparison, old: Path, new: Path, suffix: str) -> bytes:
    drafts = with_draft(comparison.old, old), with_draft(comparison.new, new)
    return redline_file(Comparison(*drafts, comparison.changes), suffix)


def _show(comparison: Comparison) -> None:
    for heading, lines in comparison.grouped():
        say(heading, "bold")
        say("\n".join(f"  {line}" for line in lines[:_MOST_LINES]))
        if len(lines) > _MOST_LINES:
            say(f"  ... and {len(lines) - _MOST_LINES} more; the redline and --json have them all.")
    say(f"For the revision history: {revision_note(comparison)}" if comparison.changes else "No differences.")


def diff_pair(old: Path, new: Path, out: Path | None, as_json: bool) -> int:
    if out and (out.suffix.lower() not in SUFFIXES or out.resolve() in (old.resolve(), new.resolve())):
        message = "A redline needs a file of its own: .html, .pdf or .docx."
        raise refusal(Origin(str(out)), message, "Name one, such as redline.html.")
    comparison = _compared(old, new)
    if out:
        write_whole({out: _redline(comparison, old, new, out.suffix)})
    if as_json:
        print(json.dumps(comparison_data(comparison)))
    else:
        _show(comparison)
    return int(bool(comparison.changes))


def _own_part(exhibits: dict[str, Path], other: Path, others: dict[str, Path]) -> dict[str, Path]:
    """Against a host list, an output folder counts with the part that was built from that list."""
    prefix = f"{exhibit_name(absolute(project_file_in(other) or other))}/"
    own = {name.removeprefix(prefix): path for name, path in exhibits.items() if name.startswith(prefix)}
    return own if own and exhibits.keys().isdisjoint(others) else exhibits


def diff_folders(old: Path, new: Path, out: Path | None, as_json: bool) -> int:
    if out and (out.suffix.lower() in SUFFIXES or out.resolve() in (old.resolve(), new.resolve())):
        raise refusal(Origin(str(out)), "Folders give a redline for each exhibit.", "Name a new folder for them.")
    before, after = exhibits_in(old), exhibits_in(new)
    before, after = _own_part(before, new, after), _own_part(after, old, before)
    added, removed = sorted(after.keys() - before.keys()), sorted(before.keys() - after.keys())
    compared, unusable = {}, []
    for name in sorted(before.keys() & after.keys()):
        try:
            compared[name] = comparison = _compared(before[name], after[name])
            if out and comparison.changes:
                write_whole({out / f"{name}.html": _redline(comparison, before[name], after[name], ".html")})
        except InputError as error:
            unusable.append(name)
            show_problems(error.problems, name)
    differing = sorted(
        (name for name in compared if compared[name].changes), key=lambda name: not compared[name].of("verdict")
    )
    same = not (differing or added or removed or unusable)
    if as_json:
        exhibits = {name: comparison_data(comparison) for name, comparison in compared.items()}
        print(
            json.dumps(
                {
                    "format": 1,
                    "same": same,
                    "exhibits": exhibits,
                    "added": added,
                    "removed": removed,
                    "unusable": unusable,
                }
            )
        )
    else:
        for name in differing:
            say(f"== {name}", "bold")
            _show(compared[name])
        for kind, names in (("Only in the new folder", added), ("Only in the old folder", removed)):
            if names:
                say(f"{kind}: {', '.join(names)}")
        say(f"{len(differing)} of {len(compared)} exhibits differ.")
    return 2 if unusable else int(not same)
