"""Dropped files, laid out in a scratch folder so that they are read like any others."""

import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path

from pydantic import Base64Bytes, BaseModel

from mpe_report.errors import InputError, Origin, Problem, quoted, refusal
from mpe_report.files import MAX_FILE_BYTES, MEGABYTE, digest, write_refusal

FOLDER = "exhibit"  # the dropped files lie in it, and the lab's profile above it
MOST_FILES = 2000
_KEPT = 12  # sets of files; the page sends an older one again when it is missed
_UNSAFE_PART = re.compile(r'[<>:"|?*\x00-\x1f]|^\.*$|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)


class Upload(BaseModel):
    name: str
    data: Base64Bytes


class Forgotten(InputError):
    """The server was started again, or has made room for other files."""

    def __init__(self) -> None:
        super().__init__([Problem(None, "The files are no longer here.", "Drop them again.")])


def by_name(files: Iterable[Upload]) -> dict[str, bytes]:
    return {file.name: file.data for file in files}


def _place(folder: Path, name: str) -> Path:
    parts = name.replace("\\", "/").split("/")
    if len(name) > 200 or any(map(_UNSAFE_PART.search, parts)):
        raise refusal(None, f"{quoted(name)} cannot be the name of an uploaded file.", "Rename it.")
    return folder.joinpath(*parts)


def lay_out(files: Mapping[str, bytes], folder: Path) -> None:
    for path, content in {_place(folder, name): content for name, content in files.items()}.items():
        try:
            if not path.is_file() or path.read_bytes() != content:  # a batch looks at the times of its files
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
        except OSError as error:
            raise write_refusal(Path(path.name), error) from None


class Uploads:
    """Named by their content, so that only someone who has the files can ask about them."""

    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="mpe-report-", ignore_cleanup_errors=True)
        self._roots: dict[str, Path] = {}

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self._scratch.name)).resolve()

    def holds(self, path: Path) -> bool:
        return path.is_relative_to(Path(self._scratch.name).resolve())

    def add(self, files: Mapping[str, bytes]) -> str:
        key = digest(repr([(name, digest(content)) for name, content in sorted(files.items())]).encode())
        root = self._roots.pop(key, None)
        if root is None:
            root = self.new_folder()
            lay_out(files, root / FOLDER)
        self._roots[key] = root
        while len(self._roots) > _KEPT:
            shutil.rmtree(self._roots.pop(next(iter(self._roots))), ignore_errors=True)
        return key

    def root(self, key: str) -> Path:
        """Nothing that the files name may lie outside it."""
        if key not in self._roots:
            raise Forgotten
        self._roots[key] = self._roots.pop(key)
        return self._roots[key]

    def close(self) -> None:
        self._scratch.cleanup()


def unpacked(archive: Upload) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(archive.data)) as opened:
            parts = [
                part for part in opened.infolist() if not re.search(r"/$|^__MACOSX/|(^|/)(\.DS_|~\$)", part.filename)
            ]
            if len(parts) > MOST_FILES or sum(part.file_size for part in parts) > MAX_FILE_BYTES:
                message = f"Unpacked, this is over the limit of {MAX_FILE_BYTES // MEGABYTE} MB or {MOST_FILES} files."
                raise refusal(Origin(archive.name), message, "Unpack it, and drop only the files that are needed.")
            return {part.filename.replace("\\", "/"): opened.read(part) for part in parts}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        message = "This archive is damaged or has a password."
        raise refusal(Origin(archive.name), message, "Unpack it, and drop the files.") from None


def packed(files: Mapping[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()
