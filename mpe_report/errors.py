"""Where an input came from, and what is raised when it cannot be used."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any


@dataclass(frozen=True, slots=True)
class Origin:
    """The place of an input. In a settings file, `cell` is the key."""

    file: str
    sheet: str | None = None
    cell: str | None = None

    def __str__(self) -> str:
        parts = [self.file, self.sheet and f"sheet {self.sheet}", self.cell]
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True, slots=True)
class Problem:
    """One reason why an input cannot be used, and what to do about it."""

    origin: Origin | None
    message: str
    fix: str

    def __str__(self) -> str:
        place = f"{self.origin}: " if self.origin else ""
        fix = self.fix.replace("\n", "\n    ")
        return f"{place}{self.message}\n  Fix: {fix}"


class InputError(Exception):
    """The input or the set-up is unusable. `problems` holds every cause that was found."""

    def __init__(self, problems: Iterable[Problem], questions: Iterable[Any] = ()) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        self.questions = tuple(questions)  # of the reader, still open
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(origin: Origin | None, message: str, fix: str) -> InputError:
    return InputError([Problem(origin, message, fix)])


def suggestion(word: str, known: Iterable[str]) -> str:
    """The advice for an unknown name: the nearest known one, or else all of them."""
    names = {name.casefold(): name for name in known}
    if near := get_close_matches(word.casefold(), names, n=1, cutoff=0.6):
        return f'Did you mean "{names[near[0]]}"?'
    return f"Use one of: {', '.join(names.values())}."


def quoted(text: str) -> str:
    """A user's text, short enough for a message."""
    return f'"{text if len(text) <= 80 else text[:77] + "..."}"'
