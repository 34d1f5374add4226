"""Everything that goes into one exhibit, read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mpe_report.errors import Origin
from mpe_report.model.inputs import Inputs
from mpe_report.project.host import Host
from mpe_report.project.pictures import Image
from mpe_report.project.schema import Lab, Project, Signatory


@dataclass(frozen=True)
class Exhibit:
    """The loaded inputs of one exhibit. `name` is public; the other fields are not."""

    name: str
    project: Project
    lab: Lab
    inputs: Inputs
    origins: Mapping[str, Origin] = field(default_factory=dict)  # of settings, by dotted key
    images: Mapping[str, Image] = field(default_factory=dict)  # by "logo", "signature.0", "picture.0"
    template_folder: Path | None = None
    sheets: tuple[Any, ...] = ()  # the cells, kept so that another reading can be tried
    host: Host | None = None  # whose figures are laid over each reading
    not_used: tuple[str, ...] = ()  # the module's radios and bands that the host does without

    @property
    def signatories(self) -> tuple[Signatory, ...]:
        return self.project.signatories or self.lab.signatories
