"""The font that is installed with the package."""

import io
from dataclasses import dataclass
from pathlib import Path

import font_source_sans_pro

from mpe_report.errors import InputError, Origin, refusal

FAMILY = "Exhibit Sans"  # a private name, so that no other version on the machine is taken for it
FOLDER = Path(font_source_sans_pro.__file__).with_name("files")


@dataclass(frozen=True)
class Face:
    name: str
    weight: int
    style: str

    @property
    def path(self) -> Path:
        return FOLDER / f"SourceSansPro-{self.name}.ttf"

    def read(self) -> bytes:
        try:
            return self.path.read_bytes()
        except OSError:
            raise self.unusable() from None

    def is_whole(self) -> bool:
        """For the drawing of charts, which would leave their text out and say nothing."""
        from PIL import ImageFont

        try:
            return ImageFont.truetype(io.BytesIO(self.read())).getlength("0") > 0
        except OSError:
            return False

    def unusable(self, advice: str = "") -> InputError:
        message = "The exhibit's font could not be loaded, and another would change every page."
        return refusal(Origin(self.path.name), message, f"Install mpe-report again. {advice}".strip())


FACES = (
    Face("Regular", 400, "normal"),
    Face("Semibold", 600, "normal"),
    Face("It", 400, "italic"),
    Face("SemiboldIt", 600, "italic"),
)
