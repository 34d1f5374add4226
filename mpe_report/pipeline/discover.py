"""Finding the exhibits among files and folders, and the name of each one's outputs."""

import os
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from mpe_report.errors import InputError, Origin, Problem
from mpe_report.files import (
    PROJECT_FILE,
    SPREADSHEET_SUFFIXES,
    STATE_FOLDER,
    SUMMARY_CSV,
    absolute,
    exhibit_name,
    toml_text,
)


@dataclass(frozen=True)
class Found:
    source: Path
    name: str  # of its outputs, as a path below the output folder without a suffix


def discover(inputs: Iterable[Path]) -> list[Found]:
    found, problems = dict[Path, Found](), []
    for path in inputs:
        root = absolute(path)
        own = list(_in_tree(root)) if root.is_dir() else [Found(root, exhibit_name(root))]
        if not root.exists():
            problems.append(Problem(Origin(str(path)), "There is no such file or folder.", "Check the name."))
        elif not own:
            message = f"This folder holds no {PROJECT_FILE} and no spreadsheet."
            problems.append(Problem(Origin(str(path)), message, "Start a project with: mpe-report init DIR"))
        found |= {each.source: each for each in own if each.source not in found}
    first: dict[str, Found] = {}
    for each in found.values():
        # Without case, as on Windows and macOS
        other = first.setdefault(each.name.casefold(), each)
        if other is not each:
            message = f"This and {other.source} would both be written as {each.name}."
            problems.append(Problem(Origin(str(each.source)), message, "Rename one, or build it into another folder."))
    if problems:
        raise InputError(problems)
    return list(found.values())


def is_tree(inputs: Iterable[Path], found: Sequence[Found]) -> bool:
    """As against one spreadsheet or one project."""
    return len(found) > 1 or all(path.is_dir() and not (path / PROJECT_FILE).is_file() for path in inputs)


def walk(root: Path) -> Iterator[Path]:
    """Without hidden files, Excel's lock files and our own summary."""
    for folder, folders, files in os.walk(root):
        ours = STATE_FOLDER in folders
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(files):
            if not name.startswith((".", "~$")) and not (ours and name == SUMMARY_CSV):
                yield Path(folder, name)


def _in_tree(root: Path) -> Iterator[Found]:
    files = list(walk(root))
    projects = [file for file in files if file.name == PROJECT_FILE]
    used = {table for project in projects for table in _tables_of(project)}
    # A spreadsheet in a project's folder is that project's business, listed or not.
    folders = {project.parent for project in projects}
    for file in files:
        if file.name == PROJECT_FILE:
            yield Found(file, file.parent.relative_to(root).as_posix() if file.parent != root else exhibit_name(file))
        elif file.suffix.lower() in SPREADSHEET_SUFFIXES and file not in used and folders.isdisjoint(file.parents):
            yield Found(file, file.relative_to(root).with_suffix("").as_posix())


def _tables_of(project: Path) -> list[Path]:
    try:
        tables = tomllib.loads(toml_text(project.read_bytes()))["tables"] if project.is_file() else []
        return [absolute(project.parent / table.replace("\\", "/")) for table in tables]
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return []  # building the project will say what is wrong with it
