"""What one page of a PDF shows: its words, rules and drawings, in points from the top left with the text upright."""

import ctypes
import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2.raw as pdfium

from mpe_report.intake.formats.documents.blocks import symbol
from mpe_report.intake.formats.rich_text import Level
from mpe_report.intake.grid import Box

_THIN = 3.2  # a filled shape up to this thick is a rule; shading is wider
_MOST_SEGMENTS = 4_000  # of one path; a longer one is a curve on a chart
WORD_GAP = 0.16  # of the font size

_Point = tuple[float, float]
_Matrix = tuple[float, float, float, float, float, float]


@dataclass(slots=True, eq=False)
class Word:
    text: str
    left: float
    right: float
    base: float
    size: float
    bold: bool = False
    spaced: bool = False  # the file has a space after it
    level: Level = ""
    struck: bool = False
    sideways: bool = False

    @property
    def middle(self) -> _Point:
        return (self.left + self.right) / 2, self.base - 0.3 * self.size


class Rule(NamedTuple):
    at: float
    start: float
    end: float


@dataclass(eq=False)
class Page:
    number: int
    width: float
    height: float
    turns: int  # clockwise quarter turns from here to how a viewer shows it
    words: list[Word] = field(default_factory=list)
    labels: list[Word] = field(default_factory=list)  # of drawings
    across: list[Rule] = field(default_factory=list)
    down: list[Rule] = field(default_factory=list)
    drawings: list[Box] = field(default_factory=list)  # curves and slanted lines
    pictured: float = 0  # the share of the page under pictures

    def shown(self, box: Box) -> Box:
        left, top, right, bottom = box[0] / self.width, box[1] / self.height, box[2] / self.width, box[3] / self.height
        for _ in range(self.turns):
            left, top, right, bottom = 1 - bottom, left, 1 - top, right
        return left, top, right, bottom


class _Font(NamedTuple):
    size: float
    turns: int | None  # counter-clockwise; None for slanted or unseen text, such as a watermark
    bold: bool
    name: str


class _Glyph(NamedTuple):
    text: str
    font: _Font
    origin: _Point
    corners: tuple[_Point, _Point]


def read_page(source: Any, number: int, check_time: Callable[[], None]) -> Page:
    glyphs = list(_glyphs(source.get_textpage(), check_time))
    turns = next(iter(Counter(glyph.font.turns for glyph in glyphs).most_common(1)), (0,))[0] or 0
    left, bottom, right, top = source.get_bbox()
    width, height = (top - bottom, right - left) if turns % 2 else (right - left, top - bottom)
    upright: _Matrix = (
        (1, 0, 0, -1, -left, top),
        (0, 1, 1, 0, -bottom, -left),
        (-1, 0, 0, 1, right, -bottom),
        (0, -1, -1, 0, top, right),
    )[turns]
    page = Page(number, width, height, (source.get_rotation() // 90 - turns) % 4)
    words = _words(glyphs, upright, turns)
    page.words = [word for word in words if 0 <= word.middle[0] <= width and 0 <= word.middle[1] <= height]
    _read_shapes(
        page, _objects(source.raw, upright, pdfium.FPDFPage_CountObjects, pdfium.FPDFPage_GetObject), check_time
    )
    return page


def _moved(point: _Point, by: _Matrix) -> _Point:
    return by[0] * point[0] + by[2] * point[1] + by[4], by[1] * point[0] + by[3] * point[1] + by[5]


def _font(text: Any, index: int, holder: Any) -> _Font:
    matrix, name = pdfium.FS_MATRIX(), ctypes.create_string_buffer(128)
    pdfium.FPDFText_GetMatrix(text, index, matrix)
    pdfium.FPDFText_GetFontInfo(text, index, name, len(name), None)
    size, mode = pdfium.FPDFText_GetFontSize(text, index), pdfium.FPDFTextObj_GetTextRenderMode(holder)
    quarters = math.atan2(matrix.b * size, matrix.a * size) / (math.pi / 2)
    # Unseen text lies under a scan, and is some program's guess at it.
    is_read = abs(quarters - round(quarters)) < 0.05 and mode != pdfium.FPDF_TEXTRENDERMODE_INVISIBLE
    height = abs(size * (matrix.a * matrix.d - matrix.b * matrix.c)) / (math.hypot(matrix.a, matrix.b) or 1)
    family = name.value.decode("latin-1")
    return _Font(height, round(quarters) % 4 if is_read and height else None, "bold" in family.lower(), family)


def _glyphs(page_text: Any, check_time: Callable[[], None]) -> Iterator[_Glyph]:
    text, fonts = page_text.raw, dict[bytes, _Font]()
    x, y, box = ctypes.c_double(), ctypes.c_double(), pdfium.FS_RECTF()
    for index in range(pdfium.FPDFText_CountChars(text)):
        code = pdfium.FPDFText_GetUnicode(text, index)
        if code in (10, 13, 32) and pdfium.FPDFText_IsGenerated(text, index):
            continue
        holder = pdfium.FPDFText_GetTextObject(text, index)
        if (key := bytes(holder)) not in fonts:
            check_time()
            fonts[key] = _font(text, index, holder)
        if (font := fonts[key]).turns is not None and not 0xDC00 <= code < 0xE000:
            if 0xD800 <= code < 0xDC00:  # a letter of a formula, in two halves
                code = 0x10000 + (code - 0xD800 << 10) + (pdfium.FPDFText_GetUnicode(text, index + 1) & 0x3FF)
            pdfium.FPDFText_GetCharOrigin(text, index, x, y)
            pdfium.FPDFText_GetLooseCharBox(text, index, box)
            corners = (box.left, box.bottom), (box.right, box.top)
            yield _Glyph(_character(code, font.name), font, (x.value, y.value), corners)


def _character(code: int, font: str) -> str:
    if code in (2, 0xAD, 0xFFFE):  # a hyphen at the end of a line; and in some fonts, every minus sign
        return "-"
    if 0xF000 <= code <= 0xF0FF or (code < 0x100 and "dings" in font.lower()):
        return symbol(code, font)
    return (
        "\ufffd" if (code < 32 and code not in (9, 10, 13)) or 0xE000 <= code < 0xF900 or code > 0x10FFFF else chr(code)
    )


def _words(glyphs: list[_Glyph], upright: _Matrix, turns: int) -> Iterator[Word]:
    word, font, start = None, None, 0.0
    seen: dict[tuple[str, int], list[tuple[float, _Font, int]]] = {}
    for index, glyph in enumerate(glyphs):
        (x, base), size = _moved(glyph.origin, upright), glyph.font.size
        (x0, y0), (x1, y1) = (_moved(corner, upright) for corner in glyph.corners)
        sideways = glyph.font.turns != turns
        twins = seen.setdefault((glyph.text, round(base)), [])
        # The letters of a ligature share a place too, but follow each other in one piece of text.
        if any(abs(x - at) < 0.1 * size and (own is not glyph.font or index - was > 2) for at, own, was in twins[-40:]):
            continue  # printed twice, to look bold or at the seam of two strips
        twins.append((x, glyph.font, index))
        if word and sideways and glyph.font == font and abs(x - start) < 1:
            word.text, word.base = (
                word.text + glyph.text,
                word.base + ((y0 + y1) / 2 - word.base) / (len(word.text) + 1),
            )
        elif glyph.text.isspace():
            if word and abs(base - word.base) < size / 2 and abs(x - word.right) < size:
                word.spaced = True
        elif (
            word
            and glyph.font == font
            and not (word.spaced or sideways)
            and abs(base - word.base) < 0.1 * size
            and start - 0.1 <= x < word.right + WORD_GAP * size
        ):
            word.text, word.right, start = word.text + glyph.text, max(x0, x1), x
        else:
            word, font, start = Word(glyph.text, x, max(x0, x1), base, size, glyph.font.bold), glyph.font, x
            if sideways:
                word.left, word.sideways = min(x0, x1), True
            yield word


def _objects(holder: Any, outer: _Matrix, count: Any, get: Any, depth: int = 0) -> Iterator[tuple[Any, int, _Matrix]]:
    own = pdfium.FS_MATRIX()
    for index in range(count(holder)):
        kind = pdfium.FPDFPageObj_GetType(shape := get(holder, index))
        if kind != pdfium.FPDF_PAGEOBJ_TEXT and pdfium.FPDFPageObj_GetMatrix(shape, own):
            turn = (*outer[:4], 0, 0)
            matrix = (*_moved((own.a, own.b), turn), *_moved((own.c, own.d), turn), *_moved((own.e, own.f), outer))
            if kind != pdfium.FPDF_PAGEOBJ_FORM:
                yield shape, kind, matrix
            elif depth < 12:
                yield from _objects(
                    shape, matrix, pdfium.FPDFFormObj_CountObjects, pdfium.FPDFFormObj_GetObject, depth + 1
                )


def _outlines(path: Any, matrix: _Matrix) -> list[list[_Point]]:
    outlines: list[list[_Point]] = []
    x, y = ctypes.c_float(), ctypes.c_float()
    for index in range(min(pdfium.FPDFPath_CountSegments(path), _MOST_SEGMENTS)):
        segment = pdfium.FPDFPath_GetPathSegment(path, index)
        pdfium.FPDFPathSegment_GetPoint(segment, x, y)
        if not outlines or pdfium.FPDFPathSegment_GetType(segment) == pdfium.FPDF_SEGMENT_MOVETO:
            outlines.append([])
        outlines[-1].append(_moved((x.value, y.value), matrix))
        if pdfium.FPDFPathSegment_GetClose(segment):
            outlines[-1].append(outlines[-1][0])
    return outlines


def _bounds(points: list[_Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _read_shapes(page: Page, shapes: Iterator[tuple[Any, int, _Matrix]], check_time: Callable[[], None]) -> None:
    fills: dict[tuple[int, ...], list[Box]] = {}
    filled, stroked, colour = ctypes.c_int(), ctypes.c_int(), [ctypes.c_uint() for _ in "rgba"]
    for shape, kind, matrix in shapes:
        check_time()
        if kind == pdfium.FPDF_PAGEOBJ_IMAGE:
            box = _bounds([_moved(corner, matrix) for corner in ((0, 0), (1, 1))])
            page.pictured += (box[2] - box[0]) * (box[3] - box[1]) / (page.width * page.height)
            fills.setdefault((), []).extend([box] if _is_thin(box) else [])  # some printers draw rules as pictures
        elif kind == pdfium.FPDF_PAGEOBJ_PATH and pdfium.FPDFPath_GetDrawMode(shape, filled, stroked):
            outlines = _outlines(shape, matrix)
            for outline in outlines if stroked.value else ():
                sides = [_bounds(list(pair)) for pair in pairwise(outline)]
                straight = [side for side in sides if min(side[2] - side[0], side[3] - side[1]) < 0.6]
                is_curve = sum(map(_length, straight)) < 0.8 * sum(map(_length, sides))
                page.drawings += [_bounds(outline)] if is_curve else []
                for side in () if is_curve else straight:
                    _add_rule(page, side)
            if filled.value and pdfium.FPDFPageObj_GetFillColor(shape, *colour) and colour[3].value:
                boxes = [_bounds(outline) for outline in outlines if len(outline) <= 10]
                fills.setdefault(tuple(each.value for each in colour), []).extend(_without_holes(boxes, filled.value))
    for boxes in fills.values():
        shading = [box for box in boxes if not _is_thin(box)][:500]
        for box in filter(_is_thin, boxes):
            check_time()
            # Word shades a cell in strips, of which some are as thin as a rule.
            if not any(_adjoins(box, other) for other in shading):
                _add_rule(page, box)


def _without_holes(boxes: list[Box], mode: int) -> list[Box]:
    """A border may be drawn as a box with a slightly smaller one cut out."""
    if len(boxes) != 2 or mode != pdfium.FPDF_FILLMODE_ALTERNATE:
        return boxes
    inner, outer = sorted(boxes, key=_length)
    if not all(outer[side] - 0.01 <= inner[side] and inner[side + 2] <= outer[side + 2] + 0.01 for side in (0, 1)):
        return boxes
    left, top, right, bottom = outer
    sides = (
        (left, top, right, inner[1]),
        (left, inner[3], right, bottom),
        (left, top, inner[0], bottom),
        (inner[2], top, right, bottom),
    )
    return [side for side in sides if min(side[2] - side[0], side[3] - side[1]) > 0.01]


def _length(box: Box) -> float:
    return box[2] - box[0] + box[3] - box[1]


def _is_thin(box: Box) -> bool:
    return min(box[2] - box[0], box[3] - box[1]) <= _THIN


def _adjoins(strip: Box, shading: Box) -> bool:
    along = 0 if strip[2] - strip[0] > strip[3] - strip[1] else 1
    return all(
        min(strip[axis + 2], shading[axis + 2]) - max(strip[axis], shading[axis]) > least
        for axis, least in ((along, 0.6 * (strip[along + 2] - strip[along])), (1 - along, -0.2))
    )


def _add_rule(page: Page, box: Box) -> None:
    left, top, right, bottom = box
    if right - left >= bottom - top:
        page.across.append(Rule((top + bottom) / 2, left, right))
    if right - left <= bottom - top:
        page.down.append(Rule((left + right) / 2, top, bottom))
