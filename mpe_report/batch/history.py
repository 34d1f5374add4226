"""Outputs that new figures or a new revision have replaced, and the redline against them.

Whatever was built without the DRAFT mark may have been issued, so the first outputs under a revision number stand for
that revision. The folders alone are the record: deleting one takes it back.
"""

import contextlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from mpe_report.batch.outcome import Earlier, Standing
from mpe_report.errors import InputError, Origin
from mpe_report.files import SUPERSEDED_FOLDER, Sources, file_name, write_whole

if TYPE_CHECKING:
    from mpe_report.review.changes import Comparison
    from mpe_report.review.sides import Side

FIGURES = ("verdict", "worst-case", "setting", "input", "result", "added", "removed")  # kinds of change
_KEPT = re.compile(r"(\d+)-rev-(.+)")


def _folders(out: Path, name: str) -> list[tuple[int, str, Path]]:
    """Each with its number and its revision, oldest first."""
    matches = ((_KEPT.fullmatch(path.name), path) for path in (out / SUPERSEDED_FOLDER / name).glob("*-rev-*"))
    return sorted((int(match[1]), match[2], path) for match, path in matches if match and path.is_dir())


def first_of(out: Path, name: str, revision: str) -> Path | None:
    return next((path for _, own, path in _folders(out, name) if own == file_name(revision)), None)


def supersedes(new: Standing, old: Standing) -> bool:
    figures = [(each.fingerprint, each.verdict, round(each.worst_ratio or 0, 9)) for each in (old, new)]
    return not old.draft and (new.draft or figures[0] != figures[1] or old.revision not in (None, new.revision))


def keep(out: Path, name: str, revision: str, files: Mapping[str, Path]) -> None:
    """Copies, so that the outputs stay whole if the new ones cannot be written."""
    contents = {kept: Sources().read(path, Origin(str(path)), limit=2**31) for kept, path in files.items()}
    number, last_revision, last = (_folders(out, name) or [(0, "", out)])[-1]
    is_kept = all((last / kept).is_file() and (last / kept).read_bytes() == each for kept, each in contents.items())
    if contents and not (is_kept and last_revision == file_name(revision)):
        folder = out / SUPERSEDED_FOLDER / name / f"{number + 1:02}-rev-{file_name(revision)}"
        write_whole({folder / kept: content for kept, content in contents.items()})


def side_of(*files: Path) -> "Side | None":
    """The first of these that is a whole draft or result."""
    from mpe_report.review.sides import read_side

    for file in filter(Path.is_file, files):
        with contextlib.suppress(InputError):
            return read_side(file)
    return None


def kept_side(folder: Path, name: str) -> "Side | None":
    stem = name.rpartition("/")[2]
    return side_of(folder / f"{stem}.html", folder / f"{stem}.json")


def look_back(out: Path, name: str, revision: str, *current: Path) -> Earlier | None:
    """Writes the redline: against this revision as first built if its figures were others, or else the one before."""
    folders = _folders(out, name)
    new = side_of(*current) if folders else None
    if new is None:
        return None
    own = first_of(out, name, revision)
    previous = next((each for _, each, _ in reversed(folders) if each != file_name(revision)), None)
    for folder in filter(None, (own, first_of(out, name, previous) if previous else None)):
        relative, comparison = folder.relative_to(out).as_posix(), _compared(kept_side(folder, name), new)
        if comparison is None:
            return Earlier(relative, "", folder == own)
        if folder != own or comparison.of(*FIGURES):
            from mpe_report.review.redline import redline_html

            redline = folder.parent / f"redline-{file_name(revision)}.html"
            write_whole({redline: redline_html(comparison).encode(errors="replace")})
            return Earlier(relative, redline.relative_to(out).as_posix(), folder == own)
    return None


def _compared(old: "Side | None", new: "Side") -> "Comparison | None":
    from mpe_report.review.changes import compare

    return compare(old, new) if old else None
