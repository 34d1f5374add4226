"""The revisions of an exhibit that has no exhibit.toml to itself: a host, or a spreadsheet on its own."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Literal

from mpe_report.errors import Origin
from mpe_report.files import Sources
from mpe_report.project.layers import Layer, parse_toml, validated
from mpe_report.project.schema import Project, Revision, Settings, Text


class Entry(Revision):
    host: Text = ""


class Revisions(Settings):
    """NAME.revisions.toml"""

    format: Literal[1] = 1
    revisions: tuple[Entry, ...] = ()


def revisions_file(source: Path) -> Path:
    return source.with_name(f"{source.stem}.revisions.toml")


def revisions_beside(source: Path, sources: Sources) -> bytes:
    """The content of that file; empty if there is none."""
    path = revisions_file(source)
    return sources.read(path, Origin(path.name)) if sources.allows(path) and sources.watch(path) else b""


@lru_cache(maxsize=4)
def revisions_in(content: bytes, name: str) -> Mapping[str, Sequence[Revision]]:
    """By host, in lower case; those of a spreadsheet are under the empty name."""
    found: dict[str, list[Revision]] = {}
    for entry in validated(Revisions, [Layer(name, parse_toml(content, name))], name).revisions if content else ():
        found.setdefault(entry.host.casefold(), []).append(Revision(**entry.model_dump(exclude={"host"})))
    return found


def with_revisions(project: Project, own: Sequence[Revision]) -> Project:
    """They join those of the project, and the report takes the date of the last."""
    if not own:
        return project
    by_number = {each.number: each for each in (*own, *project.revisions, *(each for each in own if each.change))}
    revisions = sorted(by_number.values(), key=lambda each: _place(each.number))
    dates = [date for date in (project.report.date, revisions[-1].date) if date]
    report = project.report.model_copy(update={"date": max(dates, default=None)})
    return project.model_copy(update={"revisions": tuple(revisions), "report": report})


def _place(number: str) -> tuple[list[int], int, str]:
    """2 before 10, Z before AA, and a word such as "Original" before them all."""
    letters = re.search(r"(?<![A-Za-z])[A-Za-z]{1,2}$", number)
    return [int(digits) for digits in re.findall(r"\d+", number)], len(letters[0]) if letters else 0, number.casefold()


def next_number(revisions: Sequence[Revision]) -> str:
    """In the style of the last: 2 after 1, V1.1 after V1.0, Rev 02 after Rev 01, B after A, AA after Z."""
    last = revisions[-1].number
    if digits := re.search(r"\d+$", last):
        return f"{last[: digits.start()]}{int(digits[0]) + 1:0{len(digits[0])}}"
    if letters := re.search(r"(?<![A-Za-z])([A-Za-z]?)([A-Za-z])$", last):
        first, final = letters[1], letters[2]
        wrapped = chr(ord(final) - 25)
        step = (
            first + chr(ord(final) + 1) if final not in "Zz" else (chr(ord(first) + 1) if first else wrapped) + wrapped
        )
        return last[: letters.start()] + step
    return str(len(revisions) + 1)
