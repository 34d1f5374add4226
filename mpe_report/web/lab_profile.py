"""The lab's name, logo and signatories: entered once, and kept as an ordinary lab.toml."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

import typer
from pydantic import BaseModel, ConfigDict

from mpe_report.errors import InputError, Origin, refusal
from mpe_report.files import LAB_FILE, Sources, absolute, digest, is_inside, write_whole
from mpe_report.project.layers import Layer, parse_toml, validated
from mpe_report.project.pictures import load_picture
from mpe_report.project.schema import Lab
from mpe_report.web.edits import Edit, with_edits
from mpe_report.web.project import Unsaved
from mpe_report.web.uploads import Upload

_TEXTS = ("name", "address", "accreditation", "accent", "header", "footer", "disclaimer")
_PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg")
_NEW = b"format = 1\n"


class SignatoryForm(BaseModel):
    role: str = ""
    name: str = ""
    title: str = ""
    signature: str | Upload = ""  # the name of the picture that it has, or a new one


class LabForm(BaseModel):
    model_config = ConfigDict(extra="forbid")
    name: str = ""
    address: str = ""
    accreditation: str = ""
    accent: str = ""
    header: str = ""
    footer: str = ""
    disclaimer: str = ""
    logo: str | Upload = ""
    signatories: tuple[SignatoryForm, ...] = ()
    checked: tuple[dict[str, str], ...] = ()


class LabAnswer(BaseModel):
    question: str
    answer: str | None = None  # to forget it


def lab_folder_of(folder: Path) -> Path | None:
    return next((each for each in (folder, *folder.parents) if (each / LAB_FILE).is_file()), None)


@dataclass(frozen=True)
class Profile:
    """The lab.toml at or above `near`, or else the one that is remembered in the user's own settings folder."""

    near: Path

    @property
    def folder(self) -> Path:
        return lab_folder_of(self.near) or Path(typer.get_app_dir("mpe-report"))

    def _content(self) -> bytes:
        path = self.folder / LAB_FILE
        return Sources().read(path, Origin(LAB_FILE)) if path.is_file() else _NEW

    def files(self) -> dict[str, bytes]:
        """Everything that a copy of the profile needs, by relative name; nothing before one has been entered."""
        folder = self.folder
        if not (folder / LAB_FILE).is_file():
            return {}
        lab = _lab(self._content())
        named = [absolute(folder / name.replace("\\", "/")) for name in (*_pictures(lab), lab.templates)]
        inside = [path for path in named if path != folder and is_inside(path, folder)]
        paths = [folder / LAB_FILE, *inside, *(file for path in inside for file in path.rglob("*"))]
        return {
            path.relative_to(folder).as_posix(): Sources().read(path, Origin(path.name))
            for path in paths
            if path.is_file()
        }

    def shown(self) -> dict[str, Any]:
        lab, pictures = _lab(self._content()), {}
        for name in _pictures(lab):
            with contextlib.suppress(InputError):  # the exhibit says what is wrong with it
                pictures[name] = load_picture(name, self.folder, None, Sources(), Origin(LAB_FILE)).url
        form = lab.model_dump(mode="json", include=set(LabForm.model_fields))
        return {
            "form": form,
            "answers": lab.defaults.get("answers", {}),
            "pictures": pictures,
            "path": str(self.folder / LAB_FILE),
        }

    def save(self, form: LabForm) -> None:
        folder, new = self.folder, dict[Path, bytes]()

        def kept(picture: str | Upload, kind: str) -> str:
            if isinstance(picture, str):
                return picture
            suffix = PurePath(picture.name).suffix.lower()
            if suffix not in _PICTURE_SUFFIXES:
                raise refusal(Origin(picture.name), "This is no PNG, JPEG or SVG picture.", "Choose another file.")
            given = Unsaved(files={folder / f"{kind}{suffix}": picture.data})
            load_picture(f"{kind}{suffix}", folder, None, given, Origin(picture.name))
            # Named by its content, so that no file of the user's is ever replaced
            name = f"{kind}-{digest(picture.data)[:12]}{suffix}"
            new[folder / name] = picture.data
            return name

        values: dict[str, Any] = {key: getattr(form, key) for key in _TEXTS} | {"logo": kept(form.logo, "logo")}
        values["signatories"] = [
            each.model_dump(exclude={"signature"}) | {"signature": kept(each.signature, "signature")}
            for each in form.signatories
        ]
        values["checked"] = list(form.checked)
        self._change([Edit(path=(key,), value=value or None) for key, value in values.items()], new)

    def keep_answer(self, kept: LabAnswer) -> None:
        self._change([Edit(path=("defaults", "answers", kept.question), value=kept.answer)], {})

    def _change(self, edits: list[Edit], pictures: Mapping[Path, bytes]) -> None:
        content = with_edits(self._content(), LAB_FILE, edits)
        _lab(content)
        write_whole({**pictures, self.folder / LAB_FILE: content})


def _lab(content: bytes) -> Lab:
    return validated(Lab, [Layer(LAB_FILE, parse_toml(content, LAB_FILE))], LAB_FILE)


def _pictures(lab: Lab) -> list[str]:
    return [name for name in (lab.logo, *(each.signature for each in lab.signatories)) if name]
