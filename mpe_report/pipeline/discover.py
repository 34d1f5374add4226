"""Finding the exhibits among files and folders, the name of each one's outputs, and what was passed over."""

# ruff: noqa: PTH110, PTH112, PTH113, PTH114 (the methods of Path raise where access is denied)
import os
import tomllib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mpe_report.errors import InputError, Origin, Problem
from mpe_report.files import (
    DOCUMENT_SUFFIXES,
    PROJECT_FILE,
    SPREADSHEET_SUFFIXES,
    STATE_FOLDER,
    SUMMARY_CSV,
    SUPERSEDED_FOLDER,
    Sources,
    absolute,
    exhibit_name,
    is_project_file,
    project_file_in,
    toml_text,
)


@dataclass(frozen=True)
class Found:
    source: Path
    name: str  # of its outputs, as a path below the output folder without a suffix
    problems: tuple[Problem, ...] = ()  # that stop it before it is read
    tables: tuple[Path, ...] = ()  # that its project lists
    shared: tuple[Path, ...] = ()  # those of them that other exhibits list too
    host: str = ""  # its key in a host list; then `source` is PROJECT/exhibit.toml/KEY
    row_digest: str = ""  # of what the list says of that host
    row_place: str = ""

    @property
    def file(self) -> Path:
        return self.source.parent if self.host else self.source


@dataclass(frozen=True)
class Search:
    found: Sequence[Found]
    passed_over: Sequence[str]  # what looks like an input but is in no exhibit, each with the reason


def discover(inputs: Iterable[Path]) -> list[Found]:
    return list(search(inputs).found)


def search(inputs: Iterable[Path]) -> Search:
    found, problems = dict[Path, Found](), []
    unused: dict[Path, str] = {}
    for path in inputs:
        root = absolute(path)
        own = list(_in_tree(root, unused)) if os.path.isdir(root) else _named(root)
        if not own and not os.path.isdir(root):
            problems.append(Problem(Origin(str(path)), "There is no such file or folder.", "Check the name."))
        elif not own:
            fix = "Name a Word or PDF file itself, or start a project with: mpe-report init DIR"
            problems.append(Problem(Origin(str(path)), f"This folder holds no {PROJECT_FILE} and no spreadsheet.", fix))
        found |= {each.source: each for each in own if each.source not in found}
    if problems := [*problems, *_clashes(found.values())]:
        raise InputError(problems)
    users = Counter(table for each in found.values() for table in each.tables)
    exhibits = [replace(each, shared=tuple(t for t in each.tables if users[t] > 1)) for each in found.values()]
    return Search(exhibits, [line for file, line in unused.items() if file not in found and file not in users])


def _named(path: Path) -> list[Found]:
    """A file, or one host of a project."""
    if os.path.exists(path):
        return _exhibits_of(path, exhibit_name(path))
    file = path.parent if os.path.isfile(path.parent) else project_file_in(path.parent)
    if not file or "hosts" not in _settings_of(file):
        return []
    from mpe_report.pipeline.hosts.project import host_at

    named = host_at(path, Sources())
    return [each for each in _exhibits_of(file, exhibit_name(file)) if named and each.host == named[1].key]


def _exhibits_of(file: Path, name: str) -> list[Found]:
    """One, unless it is a project with a host list."""
    settings = _settings_of(file)
    whole = Found(file, name, tables=_paths(file, settings.get("tables")))
    if "hosts" not in settings:
        return [whole]
    from mpe_report.pipeline.hosts.project import hosts_of  # only now, since it loads the reader

    try:
        hosts = hosts_of(file, Sources()).values()
    except InputError as error:
        return [replace(whole, problems=error.problems)]
    return [
        Found(
            file / host.key,
            f"{name}/{host.key}",
            tables=_paths(file, host.settings.get("tables")) or whole.tables,
            host=host.key,
            row_digest=host.digest,
            row_place=str(host.origin),
        )
        for host in hosts
    ]


def _clashes(exhibits: Iterable[Found]) -> Iterator[Problem]:
    first: dict[str, Found] = {}
    for each in exhibits:
        # Without case, as on Windows and macOS
        other = first.setdefault(each.name.casefold(), each)
        if other is not each:
            message = f"This and {other.source} would both be written as {each.name}."
            yield Problem(Origin(str(each.source)), message, "Rename one, or build it into another folder.")


def is_tree(inputs: Iterable[Path], found: Sequence[Found]) -> bool:
    """As against one spreadsheet or one project."""
    return len(found) > 1 or all(path.is_dir() and not project_file_in(path) for path in inputs)


def walk(root: Path, unlisted: Callable[[OSError], None] | None = None) -> Iterator[Path]:
    """Without hidden files, lock files, our summary and superseded outputs. A link to a folder is not followed."""
    for folder, folders, files in os.walk(root, onerror=unlisted):
        ours = STATE_FOLDER in folders
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name != SUPERSEDED_FOLDER)
        for name in sorted([*files, *(name for name in folders if os.path.islink(Path(folder, name)))]):
            if not name.startswith((".", "~$")) and not (ours and name == SUMMARY_CSV):
                yield Path(folder, name)


def _in_tree(root: Path, unused: dict[Path, str]) -> Iterator[Found]:
    errors: list[OSError] = []
    files = list(walk(root, errors.append))
    projects = {
        file: _exhibits_of(
            file, file.parent.relative_to(root).as_posix() if file.parent != root else exhibit_name(file)
        )
        for file in filter(is_project_file, files)
    }
    used = {table for own in projects.values() for each in own for table in each.tables}
    used |= {hosts for file in projects for hosts in _paths(file, _settings_of(file).get("hosts"))}
    folders = {project.parent for project in projects}
    for file in files:
        relative, in_project = file.relative_to(root), not folders.isdisjoint(file.parents)
        if file in projects:
            yield from projects[file]
        elif file in used:
            continue
        elif file.suffix.lower() in SPREADSHEET_SUFFIXES and not in_project:
            yield Found(file, relative.with_suffix("").as_posix())
        elif reason := _why_unused(file, in_project):
            unused[file] = f"{relative.as_posix()}: {reason}"
    for error in errors:
        folder = Path(error.filename)
        name = folder.relative_to(root).as_posix() if folder != root else root.name
        message = f"This folder cannot be listed, so any exhibits in it are not known: {error.strerror}."
        yield Found(folder, f"{name}/", (Problem(Origin(name), message, "Check that you may read it."),))


def _why_unused(file: Path, in_project: bool) -> str:
    """Empty for a file that nobody would take for an input."""
    suffix = file.suffix.lower()
    if os.path.isdir(file):
        return "a link to a folder is not followed. Name it as an input of its own."
    if suffix in SPREADSHEET_SUFFIXES:
        return "its project does not list it. Add it to tables, or move it out of the project's folder."
    if suffix in DOCUMENT_SUFFIXES and not in_project:
        is_output = any(os.path.isdir(folder / STATE_FOLDER) for folder in file.parents)
        return "" if is_output else "a Word or PDF file is read only where it is named, as an input or in tables."
    if file.name.casefold().startswith(PROJECT_FILE) or (suffix == ".toml" and "tables" in _settings_of(file)):
        return f"only a file named {PROJECT_FILE} makes a project."
    return ""


def _settings_of(project: Path) -> Mapping[str, Any]:
    try:
        readable = project.suffix.lower() == ".toml" and project.is_file()
        return tomllib.loads(toml_text(project.read_bytes())) if readable else {}
    except (OSError, ValueError, RecursionError):
        return {}  # building the project will say what is wrong with it


def _paths(project: Path, written: object) -> tuple[Path, ...]:
    names = [name for name in (written if isinstance(written, list) else [written]) if isinstance(name, str)]
    return tuple(dict.fromkeys(absolute(project.parent / name.replace("\\", "/")) for name in names))
