"""A dropped batch has a folder of its own while the server runs, so that what was built outlives a replaced file."""

from pathlib import Path

from mpe_report.files import STATE_FOLDER
from mpe_report.web.batch import Batch
from mpe_report.web.project import dropped, project_files
from mpe_report.web.uploads import FOLDER, lay_out, packed

_OUT = "out"


class Mirror:
    def __init__(self, root: Path, upload: Path) -> None:
        tops = list((upload / FOLDER).iterdir())
        self.root, self._copied = root, dict[str, bytes]()
        self._upload: Path | None = None
        self.base = root if len(tops) == 1 and tops[0].is_dir() else root / FOLDER  # where the dropped names start
        self.follow(upload)
        # Outputs that were dropped along with their projects are the last issue.
        out = next((state.parent for state in sorted(root.rglob(STATE_FOLDER))), root / _OUT)
        self.batch = Batch(out.parent, out, root)

    def follow(self, upload: Path) -> None:
        """Only what has changed in the upload is copied, since a reissue writes here too."""
        if upload == self._upload:
            return
        folder = upload / FOLDER
        files = {file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*") if file.is_file()}
        if not project_files(upload) and (project := dropped(upload)).lists_hosts:
            files[project.file.relative_to(folder).as_posix()] = project.content
        for name in self._copied.keys() - files.keys():
            (self.base / name).unlink(missing_ok=True)
        lay_out({name: content for name, content in files.items() if self._copied.get(name) != content}, self.base)
        self._upload, self._copied = upload, files

    def archive(self, name: str) -> bytes:
        top = self.batch.root
        files = (file for file in sorted(top.rglob("*")) if file.is_file() and file.name != "lock")
        return packed({f"{name}/{file.relative_to(top).as_posix()}": file.read_bytes() for file in files})
