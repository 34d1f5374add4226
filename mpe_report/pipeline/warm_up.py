"""Starting the PDF engine in a worker before the exhibit has been read."""

import contextlib
import tomllib
from pathlib import Path

from mpe_report.files import LAB_FILE, PROJECT_FILE
from mpe_report.render.pdf import prepare


def likely_engine(source: Path) -> str | None:
    """A glance at the project and its lab. A wrong guess costs only time, since the PDF follows the settings."""
    project = source / PROJECT_FILE if source.is_dir() else source
    labs = [lab for folder in project.absolute().parents if (lab := folder / LAB_FILE).is_file()]
    for path in [project] * (project.suffix == ".toml") + labs[:1]:
        with contextlib.suppress(OSError, ValueError, AttributeError):
            settings = tomllib.loads(path.read_text(encoding="utf-8-sig"))
            if engine := settings.get("defaults", settings).get("engine"):
                return str(engine)
    return None


def warm_up(engine: str | None, source: Path) -> None:
    prepare(engine or likely_engine(source))
