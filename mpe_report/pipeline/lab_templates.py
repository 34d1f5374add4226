"""Starting a lab's own template from a built-in one."""

from pathlib import Path

from mpe_report.errors import Origin, quoted, refusal, suggestion
from mpe_report.files import LAB_FILE, TEMPLATES, Sources, absolute, write_new
from mpe_report.project.lab import nearest_lab, template_folder


def built_in() -> dict[str, Path]:
    """By name; a section goes by its own, anything else with its folder."""
    return {
        path.stem if folder == "sections" else f"{folder}/{path.stem}": path
        for folder in ("sections", "layouts", "methods", "css")
        for path in sorted((TEMPLATES / folder).iterdir())
    }


def copy_template(name: str, start: Path) -> Path:
    known = built_in()
    if name not in known:
        raise refusal(None, f"There is no template {quoted(name)}.", suggestion(name, known))
    lab, lab_folder = nearest_lab(absolute(start), Sources())
    if lab_folder is None:
        fix = 'Make one in the folder above your projects, with the line: name = "Your lab"'
        raise refusal(Origin(str(start)), f"There is no {LAB_FILE} in this folder or above it.", fix)
    target = template_folder(lab, lab_folder) / known[name].relative_to(TEMPLATES)
    write_new({target: known[name].read_bytes()})
    return target
