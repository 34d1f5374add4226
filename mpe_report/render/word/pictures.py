"""Figures and pictures for Word, which needs them as PNG or JPEG."""

import base64
import io
import re
from typing import Any

import lxml.html
import resvg_py
from docx.shared import Mm
from docx.text.paragraph import Paragraph
from PIL import Image

from mpe_report.errors import refusal
from mpe_report.render.pdf.fonts import FACES

_PIXELS_ACROSS = 2050  # 300 dpi over the text's width
_TEXT_WIDTH_MM = 173
_BOXES_MM = {"logo": (45, 9), "signature": (55, 12)}


def _raster(svg: str) -> bytes:
    if re.search(r"""href\s*=\s*["'](?!#|data:)""", svg):
        raise refusal(None, "A figure refers to another file.", "Name pictures in exhibit.toml or lab.toml.")
    family = "Source Sans Pro"
    # The machine's own fonts are slow to list, and needed only for characters that ours lacks.
    ours_suffices = all(ord(char) < 0x250 or 0x2000 <= ord(char) < 0x2300 for char in svg)
    fonts = [str(FACES[0].path)]
    drawn = resvg_py.svg_to_bytes(
        svg, width=_PIXELS_ACROSS, dpi=96, font_files=fonts, font_family=family, skip_system_fonts=ours_suffices
    )
    return bytes(drawn)


def add_picture(paragraph: Paragraph, element: Any) -> None:
    if element.tag == "svg":
        svg = lxml.html.tostring(element, encoding="unicode", method="xml", with_tail=False)
        content, box = _raster(svg.replace("viewbox=", "viewBox=", 1)), (_TEXT_WIDTH_MM, 200)
    else:
        data = re.fullmatch(r"data:image/(png|jpeg|svg\+xml);base64,(.*)", element.get("src", ""))
        if data is None:
            raise refusal(None, "A template shows a picture from elsewhere.", "Name it in exhibit.toml or lab.toml.")
        content, box = base64.b64decode(data[2]), _BOXES_MM.get(element.get("class"), (_TEXT_WIDTH_MM, 75))
        content = _raster(content.decode(errors="replace")) if data[1] == "svg+xml" else content
    with Image.open(io.BytesIO(content)) as picture:
        mm_per_pixel = min(box[0] / picture.width, box[1] / picture.height, 25.4 / 96)
        width = Mm(picture.width * mm_per_pixel)
    shape = paragraph.add_run().add_picture(io.BytesIO(content), width=width)
    shape._inline.docPr.set("descr", element.get("alt") or element.get("aria-label") or "")
