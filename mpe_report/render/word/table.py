"""An HTML table as a Word table, written as XML because python-docx is slow cell by cell."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from mpe_report.render.word import paging
from mpe_report.render.word.columns import MARGIN, Alignment, Fit, fitted, stated_widths
from mpe_report.render.word.inline import Look, change_of, classes, paragraph_xml, pieces, runs_xml, tracked
from mpe_report.render.word.pictures import drawn
from mpe_report.render.word.styles import GREY, INK, RULE, STYLES, TINT, border, shading

_FILLS = {"flagged": "FBECEB", "total": TINT}
_MOST_KEPT_ROWS = 11
_ROOM_TO_SIGN = 40  # points
_TEXT = STYLES["TableText"]


@dataclass(frozen=True)
class _Cell:
    element: Any  # None under a cell that spans several rows
    at: int
    span: int


@dataclass(frozen=True)
class _Plan:
    fit: Fit
    is_signing: bool
    part: Any


def frame_xml(widths: Sequence[int], borders: str, margins: tuple[int, int], rows: str) -> str:
    return (
        f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblBorders>{borders}</w:tblBorders>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar><w:left w:w="{margins[0]}" w:type="dxa"/>'
        f'<w:right w:w="{margins[1]}" w:type="dxa"/></w:tblCellMar></w:tblPr><w:tblGrid>'
        + "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        + f"</w:tblGrid>{rows}</w:tbl>"
    )


def cell_xml(width: int, paragraphs: str, align: str, properties: str = "") -> str:
    size = f'<w:tcW w:w="{width}" w:type="dxa"/>'
    return f'<w:tc><w:tcPr>{size}{properties}<w:vAlign w:val="{align}"/></w:tcPr>{paragraphs}</w:tc>'


def table_xml(
    table: Any, alignment: Alignment, accent: str, part: Any, together: bool, keep: bool
) -> tuple[str, list[paging.Slab]]:
    """`together` holds its rows on one page, and `keep` holds it with what follows."""
    rows, own = table.xpath("./tr[td|th]|./*/tr[td|th]"), set(classes(table))
    if not rows:
        return "", []
    grid = _grid(rows)
    stated = stated_widths(table, max(cells[-1].at + cells[-1].span for cells in grid))
    usual = alignment.points or (9.2 if {"pairs", "steps", "signing"} & own and "block" not in own else _TEXT.size)
    usual = 10 if "pairs" in own and "cover" in classes(table.getparent()) else usual
    single = (
        (cell.at, cell.element) for cells in grid for cell in cells if cell.element is not None and cell.span == 1
    )
    plan = _Plan(fitted(single, stated, usual, alignment.leads), "signing" in own, part)
    together = together or len(rows) <= _MOST_KEPT_ROWS
    written, slabs, repeated = [], [], 0.0
    for row, cells in zip(rows, grid, strict=True):
        is_head = row.getparent().tag == "thead"
        is_kept = keep if row is rows[-1] else together or is_head
        xml, height = _row(row, cells, plan, is_kept)
        written.append(xml)
        slabs.append(paging.Slab(height + 0.5, keep=is_kept, repeated=0 if is_head else repeated))
        repeated += height * is_head
    if plan.is_signing:
        return frame_xml(plan.fit.widths, "", (0, 200), "".join(written)), slabs
    borders = border("top", 8, accent) * ("steps" not in own) + border("bottom", 4, RULE) + border("insideH", 4, RULE)
    return frame_xml(plan.fit.widths, borders, (MARGIN, MARGIN), "".join(written)), slabs


def _count(cell: Any, name: str) -> int:
    stated = cell.get(name, "")
    return min(max(int(stated[:9]), 1), 63) if stated.isdecimal() else 1  # Word allows 63 columns


def _grid(rows: Sequence[Any]) -> list[list[_Cell]]:
    grid: list[list[_Cell]] = [[] for _ in rows]
    for number, row in enumerate(rows):
        covered, at = {cell.at: cell.span for cell in grid[number]}, 0
        for element in row.iterchildren("th", "td"):
            while at in covered:
                at += covered[at]
            grid[number].append(cell := _Cell(element, at, _count(element, "colspan")))
            for below in grid[number + 1 : number + _count(element, "rowspan")]:
                below.append(replace(cell, element=None))
            at += cell.span
        grid[number].sort(key=lambda cell: cell.at)
    return grid


def _row(row: Any, cells: Sequence[_Cell], plan: _Plan, keep: bool) -> tuple[str, float]:
    """With its height in points."""
    is_head, own, change = row.getparent().tag == "thead", classes(row), change_of(row)
    fill = TINT if is_head else next((_FILLS[name] for name in own if name in _FILLS), "")
    is_signed_above = plan.is_signing and bool(row.xpath("preceding-sibling::tr[1][contains(@class, 'ink')]"))
    look = Look(bold=is_head or "total" in own, points=plan.fit.points * (plan.fit.points != _TEXT.size), change=change)
    label = look if is_head else replace(look, colour=GREY)
    line = max(_TEXT.line, plan.fit.points * paging.LINE_PER_POINT)
    written, height = [], float(_ROOM_TO_SIGN * ("ink" in own))
    for cell in cells:
        width, element = sum(plan.fit.widths[cell.at : cell.at + cell.span]), cell.element
        properties = f'<w:gridSpan w:val="{cell.span}"/>' * (cell.span > 1)
        layout = "<w:keepNext/>" * keep + f"<w:pBdr>{border('top', 4, INK, 3)}</w:pBdr>" * is_signed_above
        if element is None:
            written.append(cell_xml(width, paragraph_xml(_TEXT.id, "", layout), "top", properties + "<w:vMerge/>"))
            continue
        for struck in element.iter("del") if {"n", "mid"} & set(classes(element)) else ():
            struck.text = f"{struck.text} "  # so that the line breaks between the old figure and the new, not in one
        style, shown = classes(element), pieces(element, label if element.tag == "th" else look)
        indent = next((plan.fit.indents[name] for name in style if name in plan.fit.indents), None)
        layout += f'<w:ind w:left="{indent}" w:right="-{MARGIN}"/>' if indent is not None else ""
        layout += '<w:jc w:val="center"/>' * ("mid" in style)
        properties += '<w:vMerge w:val="restart"/>' * (_count(element, "rowspan") > 1) + shading(fill) * bool(fill)
        pictures = [drawn(image, plan.part) for image in element.iter("img", "svg")]
        runs = "".join(picture.xml for picture in pictures) + runs_xml(shown)
        align = "bottom" if is_head or "ink" in own else "top" if row[0].tag == "th" or plan.is_signing else "center"
        written.append(cell_xml(width, paragraph_xml(_TEXT.id, runs, layout, change), align, properties))
        lines = 1 if indent is not None else paging.line_count(shown, plan.fit.points, (width - 2 * MARGIN) / 20)
        tallest = max([lines * line, *(picture.height for picture in pictures)])
        height = max(height, tallest + _TEXT.before + _TEXT.after)
    least = f'<w:trHeight w:val="{_ROOM_TO_SIGN * 20}"/>' * ("ink" in own)
    properties = f"<w:cantSplit/>{least}{'<w:tblHeader/>' * is_head}{tracked(change)}"
    return f"<w:tr><w:trPr>{properties}</w:trPr>{''.join(written)}</w:tr>", height
