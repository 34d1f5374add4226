"""The project behind one request of the page: uploaded files in a scratch folder, or the project being followed."""

import io
import os
import re
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from mpe_report.errors import Origin, quoted, refusal
from mpe_report.files import PROJECT_FILE, SPREADSHEET_SUFFIXES, Sources, write_refusal
from mpe_report.project.exhibit import Exhibit

_UNSAFE_PART = re.compile(r'[<>:"|?*\x00-\x1f]|^\.*$|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)
_TABLE_SUFFIXES = (*SPREADSHEET_SUFFIXES, ".txt")


@dataclass(frozen=True)
class Workspace:
    source: Path
    sources: Sources


def _place(root: Path, name: str) -> Path:
    parts = name.replace("\\", "/").split("/")
    if len(name) > 200 or any(map(_UNSAFE_PART.search, parts)):
        raise refusal(None, f"{quoted(name)} cannot be the name of an uploaded file.", "Rename it.")
    return root.joinpath(*parts)


@contextmanager
def uploaded(files: Mapping[str, bytes]) -> Iterator[Workspace]:
    """An uploaded project can name nothing outside the upload."""
    with tempfile.TemporaryDirectory(prefix="mpe-report-", ignore_cleanup_errors=True) as scratch:
        root = Path(scratch).resolve() / "exhibit"
        paths = {_place(root, name): content for name, content in files.items()}
        projects = [path for path in paths if path.name == PROJECT_FILE]
        if len(projects) > 1:
            raise refusal(None, f"There are {len(projects)} projects among these files.", "Drop one project at a time.")
        if not projects:
            tables = [path.relative_to(root).as_posix() for path in paths if path.suffix.lower() in _TABLE_SUFFIXES]
            if not tables:
                raise refusal(
                    Origin(", ".join(files)),
                    "None of this is a spreadsheet.",
                    "Drop an .xlsx, .xls, .ods or .csv file.",
                )
            paths[root / PROJECT_FILE] = tomli_w.dumps({"tables": tables}).encode()
        try:
            for path, content in paths.items():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
        except OSError as error:
            raise write_refusal(Path(path.name), error) from None
        yield Workspace(projects[0] if projects else root / PROJECT_FILE, Sources(inside=root))


def project_zip(workspace: Workspace, exhibit: Exhibit) -> bytes:
    """Every file that the exhibit was made from, laid out as it was, with the page's choices in exhibit.toml."""
    project_file = (workspace.source if workspace.source.is_dir() else workspace.source.parent) / PROJECT_FILE
    seen = [Path(path) for path, content in workspace.sources.seen.items() if content]
    files = [file for path in seen for file in (sorted(path.rglob("*")) if path.is_dir() else [path]) if file.is_file()]
    top = Path(os.path.commonpath([project_file.parent, *files]))
    settings: dict[str, Any] = exhibit.project.model_dump(exclude_unset=True, exclude_none=True)
    settings["tables"] = [
        Path(os.path.relpath(project_file.parent / table, project_file.parent)).as_posix()
        for table in settings["tables"]
    ]
    if "simultaneous" in exhibit.origins and exhibit.project.simultaneous is None:
        # TOML has no word for "all", and a Device sheet may say otherwise.
        radios = [
            *(row.radio for row in exhibit.inputs.transmitters),
            *(each.radio for each in exhibit.inputs.evaluated),
        ]
        if exhibit.origins["simultaneous"].sheet is None:
            settings["simultaneous"] = [list(dict.fromkeys(radios))]
    contents = {file: file.read_bytes() for file in files} | {
        project_file: tomli_w.dumps({"format": 1, **settings}).encode()
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in contents.items():
            archive.writestr(f"{top.name or 'exhibit'}/{path.relative_to(top).as_posix()}", content)
    return packed.getvalue()
