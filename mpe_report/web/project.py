"""The project behind the page: dropped or on disk, with the choices that are not saved yet laid over its files."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from mpe_report.errors import Origin, refusal
from mpe_report.files import (
    DOCUMENT_SUFFIXES,
    MAX_FILE_BYTES,
    PROJECT_FILE,
    SPREADSHEET_SUFFIXES,
    Sources,
    content_digest,
    digest,
    exhibit_name,
    is_project_file,
    project_file_in,
    write_whole,
)
from mpe_report.pipeline.discover import walk
from mpe_report.pipeline.hosts.project import holds_host_list
from mpe_report.project.editing import new_project
from mpe_report.project.layers import Layer, parse_toml, validated
from mpe_report.project.schema import Project as Settings
from mpe_report.web.edits import Edit, with_edits
from mpe_report.web.uploads import FOLDER, packed

TABLE_SUFFIXES = (*SPREADSHEET_SUFFIXES, *DOCUMENT_SUFFIXES, ".txt")
# Others on the machine can reach the port, so a request may choose how files are read and judged, but not which.
_FILE_KEYS = frozenset({"tables", "hosts", "pictures", "signatories"})


def check_no_file_named(keys: Iterable[str]) -> None:
    if not _FILE_KEYS.isdisjoint(keys):
        raise refusal(None, "The page cannot name files.", f"Name them in {PROJECT_FILE}.")


@dataclass(frozen=True)
class Unsaved(Sources):
    """Reads `files` in place of what is on disk, and keeps each table that is read, for the page to show."""

    files: Mapping[Path, bytes] = field(default_factory=dict)
    tables: dict[str, bytes] = field(default_factory=dict)
    on_disk: dict[str, str] = field(default_factory=dict)  # like `seen`, but with a host list as a whole

    def watch(self, path: Path) -> bool:
        is_there = super().watch(path)
        self.on_disk[str(path)] = self.seen[str(path)]
        return is_there or path in self.files

    def read(self, path: Path, origin: Origin, limit: int = MAX_FILE_BYTES) -> bytes:
        if path in self.files:
            self.watch(path)
            return self.files[path]
        try:
            content = super().read(path, origin, limit)
        finally:
            if self.allows(path):
                self.on_disk[str(path)] = self.seen[str(path)] or content_digest(path)
        if origin.cell is None and path.suffix.lower() != ".toml":
            self.tables[origin.file] = content
        return content


@dataclass(frozen=True)
class Project:
    file: Path  # its exhibit.toml, which need not exist yet
    name: str
    content: bytes
    inside: Path | None = None  # of dropped files
    lab_files: Mapping[Path, bytes] = field(default_factory=dict)  # the remembered profile, where it has no lab
    cannot_save: str = ""
    host: str = ""  # the one of its host list that is meant

    @property
    def source(self) -> Path:
        return self.file / self.host if self.host else self.file

    @property
    def lists_hosts(self) -> bool:
        return "hosts" in self.stated and not self.host

    @property
    def files(self) -> dict[Path, bytes]:
        return {**self.lab_files, self.file: self.content}

    @property
    def key(self) -> str:
        return digest(repr([self.host, *((path, digest(each)) for path, each in self.files.items())]).encode())

    @property
    def stated(self) -> dict[str, Any]:
        return parse_toml(self.content, self.file.name)

    def sources(self) -> Unsaved:
        return Unsaved(self.inside, files=self.files)

    def edited(self, edits: Sequence[Edit]) -> "Project":
        if self.inside is None:
            check_no_file_named(edit.path[0] for edit in edits)
        return replace(self, content=with_edits(self.content, self.file.name, edits))

    def check(self) -> None:
        if self.cannot_save:
            raise refusal(Origin(self.name), self.cannot_save, "Use “Download project” under Exhibit.")
        validated(Settings, [Layer(self.file.name, self.stated)], self.file.name)

    def save(self) -> None:
        self.check()
        write_whole(
            {**{path: each for path, each in self.lab_files.items() if not path.exists()}, self.file: self.content}
        )

    def archive(self, read: Mapping[str, str], name: str) -> bytes:
        """Every file that the exhibit was made from, laid out as it was, so that `build` makes the same one."""
        seen = [Path(path) for path, content in read.items() if content]
        found = (file for path in seen for file in (sorted(path.rglob("*")) if path.is_dir() else [path]))
        contents = {file: file.read_bytes() for file in found if file.is_file()} | self.files
        top = Path(os.path.commonpath([file.parent for file in contents]))
        names = {self.inside: name, self.inside / FOLDER: name} if self.inside else {}

        def member(file: Path) -> str:
            steps = [step for step in (*reversed(file.parents), file) if step.is_relative_to(top)]
            return "/".join(names.get(step, step.name or name) for step in steps)

        return packed({member(file): content for file, content in contents.items()})


def _stored(file: Path, inside: Path | None = None) -> Project:
    return Project(file, exhibit_name(file), Sources(inside).read(file, Origin(file.name)), inside)


def _new(folder: Path, files: Sequence[Path]) -> bytes:
    """A project of these tables. One that lists products is the host list of the others."""
    names = {file: file.relative_to(folder).as_posix() for file in files}
    hosts = next(filter(_lists_hosts, files), None)
    tables = [name for file, name in names.items() if file != hosts] or list(names.values())
    return new_project(tables, {"hosts": names[hosts]} if hosts else {})


_holds_host_list = lru_cache(maxsize=16)(holds_host_list)


def _lists_hosts(file: Path) -> bool:
    is_spreadsheet = file.suffix.lower() in SPREADSHEET_SUFFIXES
    return is_spreadsheet and _holds_host_list(Sources().read(file, Origin(file.name)), file.name)


def on_disk(path: Path, inside: Path | None = None, alone: bool = False) -> Project:
    """A project's folder or file, or a table on its own, whose project is saved beside it."""
    if path.suffix.lower() == ".toml" or path.is_dir():
        return _stored((project_file_in(path) or path / PROJECT_FILE) if path.is_dir() else path, inside)
    if path.parent.suffix.lower() == ".toml" or not path.exists():  # one host of a project
        if (file := path.parent if path.parent.is_file() else project_file_in(path.parent)) and _stored(
            file
        ).lists_hosts:
            return replace(_stored(file, inside), host=path.name, name=path.name)
        raise refusal(Origin(path.name), "The file is no longer there.", "Put it back.")
    beside = project_file_in(path.parent)
    stored = _stored(beside, inside) if beside and not alone else None
    if stored and (stored.stated.get("tables") == [path.name] or stored.stated.get("hosts") == path.name):
        return replace(stored, name=path.stem)
    # A host list is nothing without its module's tables.
    spreadsheets = (file for file in walk(path.parent) if file.suffix.lower() in SPREADSHEET_SUFFIXES)
    others = [file for file in spreadsheets if file.parent == path.parent] if _lists_hosts(path) and not beside else []
    content = _new(path.parent, list(dict.fromkeys([path, *others]))) if not beside else new_project([path.name], {})
    cannot_save = "Its folder holds another project, which is left as it is." if beside else ""
    return Project(path.with_name(PROJECT_FILE), path.stem, content, inside, cannot_save=cannot_save)


def project_files(root: Path) -> list[Path]:
    return list(filter(is_project_file, walk(root / FOLDER)))


def dropped(root: Path, as_released: bool = False) -> Project:
    """The first release took only spreadsheets, put their project at the top, and knew no lab profile above it."""
    inside, suffixes = (root / FOLDER, (*SPREADSHEET_SUFFIXES, ".txt")) if as_released else (root, TABLE_SUFFIXES)
    if len(projects := project_files(root)) > 1:
        raise refusal(None, f"There are {len(projects)} projects among these files.", "Drop one project at a time.")
    if projects:
        return _stored(projects[0], inside)
    files = list(walk(root / FOLDER))
    if not (tables := [file for file in files if file.suffix.lower() in suffixes]):
        fix = "Drop a tune-up table as an Excel, CSV, Word or PDF file."
        raise refusal(Origin(", ".join(file.name for file in files[:5])), "None of this is a spreadsheet.", fix)
    folder = inside if as_released else Path(os.path.commonpath([table.parent for table in tables]))
    name = max(tables, key=lambda table: table.stat().st_size).stem
    return Project(folder / PROJECT_FILE, name, _new(folder, tables), inside)
