"""One side of a comparison, from a draft, a result, a spreadsheet, a project or a filed document."""

import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError

from mpe_report.errors import InputError, Origin, refusal
from mpe_report.files import Sources, absolute, project_file_in, toml_text
from mpe_report.pipeline.discover import discover, walk
from mpe_report.project.layers import check_format
from mpe_report.render.result import Result

DRAFT_SUFFIXES = (".html", ".htm")
_EMBEDDED = re.compile(r"<script[^<>]* id=\"mpe-report-result\"[^<>]*>([^<]*)</script>")
_BUILD_AGAIN = "Give a file that mpe-report build wrote, a spreadsheet or a project."


@dataclass(frozen=True)
class Side:
    name: str
    result: Result
    html: str | None  # None for a result JSON on its own
    is_printed: bool = False  # read from a PDF or a Word file


@cache
def _result_type() -> TypeAdapter[list[Result]]:
    return TypeAdapter(list[Result], config=ConfigDict(allow_inf_nan=False))


def _result(text: str, name: str) -> Result:
    try:
        data: Any = json.loads(text)
        check_format(data.get("format"), Origin(name))
        result = _result_type().validate_python([data])[0]
    except (ValueError, AttributeError, RecursionError, ValidationError):
        raise refusal(Origin(name), "This holds no whole result of mpe-report.", _BUILD_AGAIN) from None
    counts = {len(each["rows"]) for each in result["assessments"]}
    whole = len(counts) == 1 and all(
        0 <= at < min(counts) for each in result["assessments"] for at in each["worst_rows"]
    )
    if not whole or any(len(row["frequency_mhz"]) != 2 for each in result["assessments"] for row in each["rows"]):
        raise refusal(Origin(name), "The result in this file has been damaged.", _BUILD_AGAIN)
    return result


def stored_side(name: str, content: bytes) -> Side:
    """From the content of a draft or a result."""
    try:
        text = toml_text(content).replace("\r\n", "\n")
    except UnicodeError:
        raise refusal(Origin(name), "This is not UTF-8 text, as a draft or a result is.", _BUILD_AGAIN) from None
    if text.lstrip().startswith("{"):
        return Side(name, _result(text, name), None)
    if not (embedded := _EMBEDDED.search(text)) or "<main" not in text:
        raise refusal(Origin(name), "This is not an HTML draft of mpe-report.", _BUILD_AGAIN)
    return Side(name, _result(embedded[1], name), text)


def read_side(path: Path, sources: Sources | None = None) -> Side:
    sources, suffix = sources or Sources(), path.suffix.lower()
    if path.is_dir() or suffix not in (*DRAFT_SUFFIXES, ".json", ".pdf", ".docx"):
        from mpe_report.pipeline.load import load
        from mpe_report.pipeline.verdict import evaluate
        from mpe_report.render.html import render_html

        return stored_side(absolute(path).name, render_html(evaluate(load(path, sources=sources))).encode())
    if suffix in (".pdf", ".docx"):
        from mpe_report.pipeline.filed import read_filed
        from mpe_report.review.printed import printed_result

        return Side(path.name, printed_result(read_filed(path, {}, sources)), None, is_printed=True)
    return stored_side(path.name, sources.read(path, Origin(path.name)))


def with_draft(side: Side, path: Path) -> Side:
    """A result JSON has no wording, but the draft that was built with it has."""
    try:
        draft = read_side(path.with_suffix(".html")) if side.html is None and path.suffix.lower() == ".json" else side
    except InputError:
        return side
    return Side(side.name, side.result, draft.html) if draft.result == side.result else side


def _hosts_in(path: Path) -> dict[str, Path]:
    is_project = path.suffix.lower() == ".toml" or (path.is_dir() and project_file_in(path))
    try:
        return {found.host: found.source for found in discover([path]) if found.host} if is_project else {}
    except InputError:
        return {}  # reading it as one exhibit will say what is wrong


def is_collection(path: Path) -> bool:
    return (path.is_dir() and not project_file_in(path)) or bool(_hosts_in(path))


def exhibits_in(folder: Path) -> dict[str, Path]:
    """By name: the hosts of a project, the exhibits of a tree, or else the drafts and results of an output folder."""
    if hosts := _hosts_in(folder):
        return hosts
    if not is_collection(folder):
        raise refusal(
            Origin(str(folder)),
            "A folder of exhibits can only be compared with another.",
            "Name two folders, or two exhibits.",
        )
    files = [file for file in walk(folder) if file.suffix.lower() in (".json", *DRAFT_SUFFIXES) and _is_ours(file)]
    # Sorted so that a draft takes the place of the result beside it.
    built = {
        file.relative_to(folder).with_suffix("").as_posix(): file
        for file in sorted(files, key=lambda file: file.suffix != ".json")
    }
    try:
        return {found.name: found.source for found in discover([folder])}
    except InputError:
        if built:
            return built
        raise


def _is_ours(file: Path) -> bool:
    try:
        content = Sources().read(file, Origin(file.name))
    except InputError:
        return True  # comparing it will say what is wrong
    return b'id="mpe-report-result"' in content or (file.suffix == ".json" and b'"assessments"' in content)
