"""The pictures that a project or lab names: checked, stripped of metadata, and held in memory."""

import base64
import io
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpe_report.errors import Origin, quoted, refusal
from mpe_report.files import MEGABYTE, Sources, absolute, is_inside

MAX_PICTURE_BYTES = 20 * MEGABYTE
MAX_PICTURE_PIXELS = 40_000_000
_KEPT_PIXELS = 2400  # on the longer side: over 300 dpi across a page
_EXPORT = "Export it as PNG or JPEG."


@dataclass(frozen=True)
class Image:
    media_type: str
    content: bytes

    @property
    def url(self) -> str:
        return f"data:{self.media_type};base64,{base64.b64encode(self.content).decode()}"


def load_picture(name: str, folder: Path, lab_folder: Path | None, sources: Sources, origin: Origin) -> Image:
    path = absolute(folder / name.replace("\\", "/"))
    if not any(allowed and is_inside(path, allowed) for allowed in (folder, lab_folder)):
        message = f"The picture {quoted(name)} lies outside the project and lab folders."
        raise refusal(origin, message, "Copy it into one of them.")
    content = sources.read(path, origin, MAX_PICTURE_BYTES)
    return _vector(content, name, origin) if path.suffix.lower() == ".svg" else _raster(content, name, origin)


def _raster(content: bytes, name: str, origin: Origin) -> Image:
    from PIL import Image as pillow
    from PIL import ImageOps

    too_large = refusal(
        origin, f"The picture {quoted(name)} has over {MAX_PICTURE_PIXELS // 10**6} megapixels.", "Scale it down."
    )
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            pillow.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as file,
        ):
            if file.width * file.height > MAX_PICTURE_PIXELS:
                raise too_large
            kind = "PNG" if file.format == "PNG" else "JPEG"
            file.draft(None, (_KEPT_PIXELS, _KEPT_PIXELS))
            picture = _in_eight_bits(ImageOps.exif_transpose(file))
            picture.thumbnail((_KEPT_PIXELS, _KEPT_PIXELS))
    except pillow.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise refusal(origin, f"{quoted(name)} is not a readable PNG, JPEG or SVG picture.", _EXPORT) from None
    # Saved afresh, because a camera's metadata can name a person or a place, and a filed PDF is public.
    picture.info.clear()
    buffer = io.BytesIO()
    picture.save(buffer, kind, quality=92)
    return Image(f"image/{kind.lower()}", buffer.getvalue())


def _in_eight_bits(picture: Any) -> Any:
    if picture.mode.startswith("I"):  # 16-bit grey, which Pillow would clip to white instead of scaling
        deep, clear = picture.convert("I"), picture.info.get("transparency")
        picture = deep.point(lambda level: level / 257).convert("L")
        picture.info.clear()
        if clear is not None:
            picture.putalpha(deep.point([255 * (level != clear) for level in range(65536)], "L"))
    return picture.convert("RGBA" if picture.has_transparency_data else "RGB")


def _vector(content: bytes, name: str, origin: Origin) -> Image:
    from defusedxml.ElementTree import ParseError, fromstring

    try:
        root = fromstring(content)
    except (ParseError, ValueError, LookupError):
        root = None
    if root is None or root.tag != "{http://www.w3.org/2000/svg}svg":
        raise refusal(origin, f"{quoted(name)} is not a readable SVG picture.", _EXPORT)
    for element in root.iter():
        links = [value for key, value in element.attrib.items() if key.endswith("href")]
        texts = " ".join([element.text or "", *element.attrib.values()])
        leads_out = any(not re.match(r"#|data:image/(png|jpeg)", link) for link in links)
        if leads_out or element.tag.endswith("}script") or re.search(r"@import|url\(\s*['\"]?[^#'\"\s]", texts):
            raise refusal(origin, f"The picture {quoted(name)} holds a script or refers to other files.", _EXPORT)
    return Image("image/svg+xml", content)
