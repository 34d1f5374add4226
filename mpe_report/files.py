"""Reading the user's files within stated limits, and writing ours whole or not at all."""

import contextlib
import errno
import hashlib
import os
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from mpe_report.errors import InputError, Origin, quoted, refusal, suggestion

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 50 * MEGABYTE
PROJECT_FILE = "exhibit.toml"
LAB_FILE = "lab.toml"
SPREADSHEET_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv")
DOCUMENT_SUFFIXES = (".docx", ".pdf")
FORMATS = ("pdf", "html", "json", "docx")
DEFAULT_FORMATS = ("pdf", "html", "json")
PARTIAL_SUFFIX = ".partial"
PASTED = "pasted"  # the name of an exhibit that comes from no file
STATE_FOLDER = ".mpe-report"
SUMMARY_CSV = "summary.csv"
SUPERSEDED_FOLDER = "_superseded"

_PACKAGE = Path(__file__).parent
# Inside the package when installed from a wheel, beside it in a checkout.
TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def content_digest(path: Path) -> str:
    """What a file or a folder of files holds now; empty where there is nothing to read."""
    try:
        if path.is_dir():
            files = sorted(file for file in path.rglob("*") if file.is_file())
            return digest(repr([(file.relative_to(path).as_posix(), content_digest(file)) for file in files]).encode())
        if not path.is_file():
            return ""
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""


def product_digest() -> str:
    """Of the code and templates, since two installs from git can differ under one version number."""
    found = hashlib.sha256()
    for top in (_PACKAGE, *([] if TEMPLATES.parent == _PACKAGE else [TEMPLATES])):
        for folder, inner, names in os.walk(top):
            inner[:] = sorted(set(inner) - {"__pycache__"})
            for name in sorted(name for name in names if not name.startswith(".")):
                with open(f"{folder}/{name}", "rb", buffering=0) as file:  # noqa: PTH123 (pathlib triples the time)
                    found.update(name.encode() + file.read())
    return found.hexdigest()


@dataclass(frozen=True)
class Sources:
    """Reads files and remembers what they held, so that a batch can tell when they change.

    With `inside`, no path may lead out of that folder.
    """

    inside: Path | None = None
    seen: dict[str, str] = field(default_factory=dict)

    def allows(self, path: Path) -> bool:
        return self.inside is None or is_inside(path, self.inside)

    def watch(self, path: Path) -> bool:
        """Note a path whose coming, going or change would alter the result. True if it is there."""
        self.seen[str(path)] = content_digest(path)
        return bool(self.seen[str(path)])

    def read(self, path: Path, origin: Origin, limit: int = MAX_FILE_BYTES) -> bytes:
        if not self.allows(path):
            raise refusal(origin, "This path leads out of the uploaded files.", "Upload that file too; name it alone.")
        self.seen[str(path)] = ""
        try:
            if not path.is_file():
                near = get_close_matches(path.name, [each.name for each in path.parent.glob("*")], n=1, cutoff=0.75)
                fix = (
                    f'Did you mean "{near[0]}"?'
                    if near
                    else "Check the name; it is relative to the file that gives it."
                )
                raise refusal(origin, f"There is no file {path.name} in the folder {path.parent.name}.", fix)
            with path.open("rb") as stream:
                content = stream.read(limit + 1)
        except OSError as error:
            fix = "Close it in other programs, and check that you may read it."
            raise refusal(origin, f"The file cannot be read: {error.strerror}.", fix) from None
        check_size(content, origin, limit)
        self.seen[str(path)] = digest(content)
        return content


def check_size(content: bytes, origin: Origin, limit: int = MAX_FILE_BYTES) -> None:
    if len(content) > limit:
        raise refusal(origin, f"The file is over the size limit of {limit // MEGABYTE} MB.", "Save a smaller copy.")


def is_inside(path: Path, folder: Path) -> bool:
    # By name first: on Windows, merely resolving a network path contacts its host.
    return absolute(path).is_relative_to(absolute(folder)) and path.resolve().is_relative_to(folder.resolve())


def absolute(path: Path) -> Path:
    """Without `..`, but with links kept, so that names stay those the user knows."""
    return Path(os.path.normpath(path.absolute()))


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its place, then rename each into it, so that none is ever half written.

    If one cannot be replaced, as on Windows while Word holds it, those before it are put back.
    """
    partials, backups = (
        {path: path.with_name(f".{path.name}.{os.getpid()}{kind}{PARTIAL_SUFFIX}") for path in contents}
        for kind in ("", ".old")
    )
    path, replaced = Path(), list[Path]()
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with partials[path].open("wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
        for path in filter(Path.is_file, list(contents)[:-1]):
            shutil.copyfile(path, backups[path])
        for path in contents:
            partials[path].replace(path)
            replaced.append(path)
    except OSError as error:
        for each in replaced:
            with contextlib.suppress(OSError):
                if backups[each].exists():
                    backups[each].replace(each)
                else:
                    each.unlink()
        raise write_refusal(path, error) from None
    finally:
        for partial in filter(os.path.lexists, (*partials.values(), *backups.values())):
            partial.unlink()


def write_refusal(path: Path, error: OSError) -> InputError:
    if isinstance(error, PermissionError):
        message = "The file cannot be replaced: it is open in another program, or the folder is read-only."
        return refusal(Origin(str(path)), message, "Close it there, then run the command again.")
    fix = "Free some disk space, then run again." if error.errno == errno.ENOSPC else "Choose another place with -o."
    return refusal(Origin(str(path)), f"The file cannot be written: {error.strerror}.", fix)


def toml_text(content: bytes) -> str:
    """TOML is UTF-8, but Notepad and PowerShell add a byte-order mark or write UTF-16."""
    return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")


def is_project_file(path: Path) -> bool:
    """Without case, since Windows and macOS users see no difference."""
    return path.name.casefold() == PROJECT_FILE


def project_file_in(folder: Path) -> Path | None:
    if os.path.isfile(folder / PROJECT_FILE):  # noqa: PTH113 (Path.is_file raises where access is denied)
        return folder / PROJECT_FILE
    return next((path for path in sorted(folder.glob("[eE]*")) if is_project_file(path) and path.is_file()), None)


def exhibit_name(path: Path) -> str:
    """A project is named after its folder, anything else after its file."""
    return (path.parent.name or "exhibit") if is_project_file(path) else path.stem


def file_name(text: str) -> str:
    """A model or a revision number as a name that every system allows."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]+', "-", text)[:80].strip(" .") or "-"
    is_reserved = re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)|~\$", name)
    return f"_{name}" if is_reserved else name


def format_list(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name.strip().lower() for name in text.split(",")))


def check_formats(formats: Sequence[str]) -> None:
    for name in formats or [""]:
        if name not in FORMATS:
            raise refusal(None, f"There is no output format {quoted(name)}.", suggestion(name, FORMATS))


def write_new(contents: Mapping[Path, bytes]) -> None:
    """For files that become the user's own: none is ever replaced."""
    for path in contents:
        if os.path.lexists(path):
            raise refusal(
                Origin(str(path)),
                "This file exists already, and is left as it is.",
                "Choose another folder, or move it.",
            )
    write_whole(contents)
