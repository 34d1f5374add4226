"""From a request to the project or the batch that it is about."""

from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel, Field

from mpe_report.errors import InputError, refusal
from mpe_report.files import SPREADSHEET_SUFFIXES, absolute, project_file_in
from mpe_report.pipeline.discover import discover, walk
from mpe_report.web.batch import Batch
from mpe_report.web.edits import Edit
from mpe_report.web.lab_profile import Profile, lab_folder_of
from mpe_report.web.mirror import Mirror
from mpe_report.web.project import Project, dropped, on_disk, project_files
from mpe_report.web.uploads import FOLDER, Uploads, lay_out


class Job(BaseModel):
    """Without an upload, it is about what `serve` was started on."""

    upload: str | None = None
    session: str = Field("", max_length=100)  # the same while dropped files are added or replaced
    member: str = ""  # one exhibit of a batch
    edits: list[Edit] = Field(default_factory=list)


class Opening:
    def __init__(self, followed: Path | None, out: Path) -> None:
        self.followed, self._out = absolute(followed) if followed else None, absolute(out)
        if self.followed:
            discover([self.followed])  # says what is wrong with it
        near = self.followed or Path.cwd()
        self.profile, self.uploads = Profile(near if near.is_dir() else near.parent), Uploads()
        self._batch: Batch | None = None
        self._mirrors: dict[str, Mirror] = {}

    def mirror(self, job: Job) -> Mirror | None:
        if not job.upload or not _holds_batch(upload := self.uploads.root(job.upload)):
            return None
        if job.session not in self._mirrors:
            self._mirrors[job.session] = Mirror(self.uploads.new_folder(), upload)
        mirror = self._mirrors[job.session]
        if not mirror.batch.progress:
            mirror.follow(upload)
            lay_out(self.profile.files(), mirror.root)
        return mirror

    def batch(self, job: Job) -> Batch | None:
        if job.upload or not self.followed:
            return mirror.batch if (mirror := self.mirror(job)) else None
        if self.followed.is_dir() and not project_file_in(self.followed):
            root = self.followed
        elif (project := on_disk(self.followed)).lists_hosts:
            root = project.file
        else:
            return None
        self._batch = self._batch if self._batch and self._batch.root == root else Batch(root, self._out)
        return self._batch

    def project(self, job: Job) -> Project:
        if job.member and (batch := self.batch(job)):
            found = batch.member(job.member)
            project = replace(on_disk(found.file, inside=batch.inside), host=found.host, name=Path(found.name).name)
            others = (each for each in batch.found.values() if each.file != found.file)
            if not project.file.exists() and any(each.file.is_relative_to(project.file.parent) for each in others):
                project = replace(
                    project, cannot_save="It shares its folder with other exhibits, so it can have no project there."
                )
        elif job.upload:
            root = self.uploads.root(job.upload)
            lay_out(self.profile.files(), root)  # above the dropped files, so that a lab.toml among them comes first
            project = dropped(root)
        elif self.followed:
            project = on_disk(self.followed)
        else:
            raise refusal(None, "There is no table yet.", "Drop a spreadsheet, paste a table or choose an example.")
        return replace(project, lab_files=self.lent_lab(project.file.parent)).edited(job.edits)

    def lent_lab(self, folder: Path) -> dict[Path, bytes]:
        """The remembered profile, as it would lie beside what is followed, for a folder there that has no lab."""
        if not folder.is_relative_to(self.profile.near) or lab_folder_of(folder) or self.uploads.holds(folder):
            return {}
        return {self.profile.near / name: content for name, content in self.profile.files().items()}

    def close(self) -> None:
        for batch in filter(None, (self._batch, *(mirror.batch for mirror in self._mirrors.values()))):
            batch.close()
        self.uploads.close()


def _holds_batch(upload: Path) -> bool:
    """Several projects, spreadsheets in several folders, or a host list."""
    if len(projects := project_files(upload)) > 1:
        return True
    folders = {file.parent for file in walk(upload / FOLDER) if file.suffix.lower() in SPREADSHEET_SUFFIXES}
    try:
        return dropped(upload).lists_hosts or (not projects and len(folders) > 1)
    except InputError:
        return False  # opening it as a project says why
