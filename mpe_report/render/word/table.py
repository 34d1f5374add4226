"""An HTML table as a Word table, written as XML because python-docx is slow cell by cell."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from docx.oxml.ns import nsdecls

from mpe_report.render.numbers import THIN_SPACE
from mpe_report.render.word.inline import Look, classes, runs_xml

TEXT_WIDTH = 9860  # twentieths of a point
_MARGIN = 60
_DIGIT_EM = 0.507  # in Calibri
# In DejaVu Sans and Verdana, the widest fonts likely to take its place
_WIDE_DIGIT_EM, _WIDE_BOLD = 0.64, 1.12
_WIDE_EM = {".": 0.37, THIN_SPACE: 0.2, "−": 0.84, "×": 0.84}
_FIGURE = re.compile(rf"−?\d[\d.{THIN_SPACE}]*(?:×10\S+)?")
_FILLS = {"flagged": "FBECEB", "total": "EEF1F4"}


def table_xml(table: Any, css: str, accent: str) -> str:
    """`css` is the table's own stylesheet, which says where its decimal points stand."""
    rows = table.xpath("./tr|./*/tr")
    count = max((sum(int(cell.get("colspan", 1)) for cell in row) for row in rows), default=1)
    stated = [re.search(r"([\d.]+)%", column.get("style", "")) for column in table.iter("col")]
    shares = [float(share[1]) if share else 0.0 for share in stated[:count]] + [0.0] * (count - len(stated))
    rest = max(100 - sum(shares), 1) / max(shares.count(0), 1)
    widths = [round(TEXT_WIDTH * (share or rest) / 100) for share in shares]
    size = re.search(r"font-size:([\d.]+)pt", css)
    usual = float(size[1]) if size else 9.2 if {"pairs", "steps"} & set(classes(table)) else 8.4
    leads = {name: float(ch) * _DIGIT_EM for name, ch in re.findall(r"\.([\w-]+)\{padding:[^}]* (-?[\d.]+)ch", css)}
    points, indents = _fitted(rows, widths, usual, leads)
    rule = '<w:{} w:val="single" w:sz="{}" w:color="{}"/>'.format
    borders = rule("top", 8, accent) + rule("bottom", 4, "C9CED4") + rule("insideH", 4, "C9CED4")
    together = len(rows) < 12
    body = "".join(_row(row, widths, points, indents, keep=together and row is not rows[-1]) for row in rows)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f"<w:tblBorders>{borders}</w:tblBorders>"
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar><w:left w:w="{_MARGIN}" w:type="dxa"/>'
        f'<w:right w:w="{_MARGIN}" w:type="dxa"/></w:tblCellMar></w:tblPr><w:tblGrid>'
        + "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        + f"</w:tblGrid>{body}</w:tbl>"
    )


def _fitted(
    rows: Sequence[Any], widths: Sequence[int], points: float, leads: Mapping[str, float]
) -> tuple[float, dict[str, int]]:
    """The type size, and the indent for each class of figure. `leads` are the PDF's indents, in em.

    Word breaks a figure that outgrows its cell, and it then reads as another. So each must fit in a wider font too.
    """
    columns: dict[int, dict[str, float]] = {}  # by class, how far its figures reach
    for at, span, cell, em in _figures(rows):
        if name := next((name for name in classes(cell) if name in leads), ""):
            reach = columns.setdefault(at, {})
            reach[name] = max(reach.get(name, 0), leads[name] + em)
        else:
            points = min(points, (sum(widths[at : at + span]) - 2 * _MARGIN) / em / 20)
    room = [width - _MARGIN for width in widths]  # the rest parts a figure from its neighbour
    for at, reach in columns.items():
        points = min(points, room[at] / (max(reach.values()) - min(leads[name] for name in reach)) / 20)
    points = max(int(2 * points), 1) / 2
    indents: dict[str, int] = {}
    for at, reach in columns.items():
        overhang = max(max(reach.values()) * points * 20 - room[at], 0)
        indents |= {name: int(leads[name] * points * 20 - overhang) - _MARGIN for name in reach}
    return points, indents


def _figures(rows: Sequence[Any]) -> Iterator[tuple[int, int, Any, float]]:
    """Each cell of results, with its column, its span and the width in em of its longest figure in a wide font."""
    for row in rows:
        at, weight = 0, _WIDE_BOLD if "total" in classes(row) else 1
        for cell in row.xpath("./th|./td"):
            span = int(cell.get("colspan", 1))
            figures = _FIGURE.findall(cell.text_content()) if {"n", "mid"} & set(classes(cell)) else ()
            if figures:
                em = max(sum(_WIDE_EM.get(char, _WIDE_DIGIT_EM) for char in figure) for figure in figures)
                yield at, span, cell, em * weight
            at += span


def _row(row: Any, widths: Sequence[int], points: float, indents: Mapping[str, int], keep: bool) -> str:
    is_head, own = row.getparent().tag == "thead", classes(row)
    fill = "EEF1F4" if is_head else next((_FILLS[name] for name in own if name in _FILLS), "")
    look = Look(bold=is_head or "total" in own, half_points=int(points * 2))
    cells, at = [], 0
    for cell in row.xpath("./th|./td"):
        span, style = int(cell.get("colspan", 1)), classes(cell)
        indent = next((indents[name] for name in style if name in indents), None)
        layout = "<w:keepNext/>" * (keep or is_head)
        layout += f'<w:ind w:left="{indent}" w:right="-{_MARGIN}"/>' if indent is not None else ""
        layout += '<w:jc w:val="center"/>' * ("mid" in style)
        cells.append(
            f'<w:tc><w:tcPr><w:tcW w:w="{sum(widths[at : at + span])}" w:type="dxa"/>'
            + f'<w:gridSpan w:val="{span}"/>' * (span > 1)
            + f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>' * bool(fill)
            + f'<w:vAlign w:val="{"bottom" if is_head else "center"}"/></w:tcPr>'
            + f'<w:p><w:pPr><w:pStyle w:val="TableText"/>{layout}</w:pPr>{runs_xml(cell, look)}</w:p></w:tc>'
        )
        at += span
    height = '<w:trHeight w:val="700"/>' * ("ink" in own)  # room to sign
    return f"<w:tr><w:trPr><w:cantSplit/>{height}{'<w:tblHeader/>' * is_head}</w:trPr>{''.join(cells)}</w:tr>"
