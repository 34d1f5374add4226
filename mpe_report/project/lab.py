"""Finding the lab that a project belongs to."""

from pathlib import Path

from mpe_report.errors import Origin, quoted, refusal
from mpe_report.files import LAB_FILE, Sources, absolute, is_inside
from mpe_report.project.layers import Layer, parse_toml, validated
from mpe_report.project.schema import Lab


def nearest_lab(folder: Path, sources: Sources) -> tuple[Lab, Path | None]:
    for candidate in (folder, *folder.parents):
        if sources.allows(path := candidate / LAB_FILE) and (sources.watch(path) or path.is_file()):
            layer = Layer(LAB_FILE, parse_toml(sources.read(path, Origin(LAB_FILE)), LAB_FILE))
            return validated(Lab, [layer], LAB_FILE), candidate
    return Lab(), None


def template_folder(lab: Lab, lab_folder: Path) -> Path:
    """The usual one need not exist; one that the lab names must."""
    folder = absolute(lab_folder / lab.templates.replace("\\", "/"))
    named = "templates" in lab.model_fields_set
    if folder == lab_folder or not is_inside(folder, lab_folder) or (named and not folder.is_dir()):
        message = f"{quoted(lab.templates)} is not a folder inside the lab's folder."
        raise refusal(Origin(LAB_FILE, cell="templates"), message, "Make the folder, or remove the key.")
    return folder
