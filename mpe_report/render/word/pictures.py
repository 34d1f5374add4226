"""Figures and pictures for Word, which needs them as PNG or JPEG. Each has as many pixels as its printed size needs."""

import base64
import io
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import lxml.html
import resvg_py
from docx.oxml.shape import CT_Inline
from docx.shared import Pt
from lxml import etree
from PIL import Image

from mpe_report.errors import refusal
from mpe_report.render.pdf.fonts import FACES
from mpe_report.render.word.inline import change_of, classes, tracked
from mpe_report.render.word.styles import TEXT_WIDTH

_POINTS_PER_MM = 72 / 25.4
_FAMILY = "Source Sans Pro"


@dataclass(frozen=True)
class _Box:
    """The room for a picture, in points."""

    width: float
    height: float
    dpi: int

    @property
    def pixels(self) -> tuple[int, int]:
        return round(self.width * self.dpi / 72), round(self.height * self.dpi / 72)


_CHART = _Box(TEXT_WIDTH / 20, 560, 220)  # the resolution to which Word itself reduces pictures
_PICTURE = _Box(TEXT_WIDTH / 20, 75 * _POINTS_PER_MM, 300)
_BOXES = {
    "logo": _Box(45 * _POINTS_PER_MM, 9 * _POINTS_PER_MM, 450),
    "signature": _Box(52 * _POINTS_PER_MM, 12 * _POINTS_PER_MM, 300),
}


@dataclass(frozen=True)
class Drawn:
    xml: str
    width: float
    height: float


def drawn(element: Any, part: Any) -> Drawn:
    """A run with the picture of an img or svg element, which is stored for `part`: the body or the header."""
    if element.tag == "svg":
        svg = lxml.html.tostring(element, encoding="unicode", method="xml", with_tail=False)
        svg = svg if " xmlns=" in svg else svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
        content, width, height = _from_vector(svg.replace("viewbox=", "viewBox=", 1).encode(), _CHART)
    else:
        box = next((_BOXES[name] for name in classes(element) if name in _BOXES), _PICTURE)
        content, width, height = _from_address(element.get("src", ""), box)
    relation, image = part.get_or_add_image(io.BytesIO(content))
    inline = CT_Inline.new_pic_inline(0, relation, image.filename, Pt(width), Pt(height))
    inline.docPr.set("descr", element.get("alt") or element.get("aria-label") or "")
    for side in "TBLR":
        inline.set(f"dist{side}", "0")
    run = f"<w:r><w:drawing>{etree.tostring(inline, encoding='unicode')}</w:drawing></w:r>"
    return Drawn(tracked(change_of(element), run), width, height)


@lru_cache(maxsize=8)  # a batch has one logo and a few signatures
def _from_address(address: str, box: _Box) -> tuple[bytes, float, float]:
    data = re.fullmatch(r"data:image/(png|jpeg|svg\+xml);base64,(.*)", address)
    if data is None:
        raise refusal(None, "A template shows a picture from elsewhere.", "Name it in exhibit.toml or lab.toml.")
    try:
        return (_from_vector if data[1] == "svg+xml" else _from_raster)(base64.b64decode(data[2]), box)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise refusal(None, "A picture could not be drawn for Word.", "Export it again as PNG or JPEG.") from None


def _from_raster(content: bytes, box: _Box) -> tuple[bytes, float, float]:
    with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as picture:
        scale = min(box.width / picture.width, box.height / picture.height, 72 / 96)
        width, height = picture.width * scale, picture.height * scale
        if picture.width > width * box.dpi / 72:
            picture.thumbnail(box.pixels)
            picture.save(smaller := io.BytesIO(), picture.format, quality=92)
            content = smaller.getvalue()
    return content, width, height


def _from_vector(content: bytes, box: _Box) -> tuple[bytes, float, float]:
    root = etree.fromstring(content, etree.XMLParser(resolve_entities=False, huge_tree=True))
    svg = etree.tostring(root, encoding="unicode")
    if re.search(r"""href\s*=\s*["'](?!#|data:)""", svg):
        raise refusal(None, "A figure refers to another file.", "Name pictures in exhibit.toml or lab.toml.")
    # The machine's own fonts are slow to list. A logo may name one; a chart needs them only for what ours lacks.
    text = "".join(piece for element in root.iter("{*}text") for piece in element.itertext())
    ours_suffices = not text or (box is _CHART and all(ord(c) < 0x250 or 0x2000 <= ord(c) < 0x2300 for c in text))
    faces = FACES if text else ()
    if unreadable := [face for face in faces if not face.is_whole()]:
        raise unreadable[0].unusable()
    png = resvg_py.svg_to_bytes(
        svg,
        width=box.pixels[0],
        height=box.pixels[1],
        dpi=96,
        background="#fff" if box is _CHART else None,
        font_files=[str(face.path) for face in faces],
        skip_system_fonts=ours_suffices,
        font_family=_FAMILY,
        sans_serif_family=_FAMILY,
        serif_family=_FAMILY,  # the last resort, without which text in an unknown family is left out
    )
    with Image.open(io.BytesIO(png)) as picture:
        return bytes(png), picture.width * 72 / box.dpi, picture.height * 72 / box.dpi
