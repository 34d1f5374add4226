"""An HTML table as a Word table, written as XML because python-docx is slow cell by cell."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from docx.oxml.ns import nsdecls

from mpe_report.render.word.inline import Look, classes, runs_xml

TEXT_WIDTH = 9860  # twentieths of a point
_MARGIN = 60
_DIGIT_EM = 0.507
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
    points = int(2 * (float(size[1]) if size else 9.2 if {"pairs", "steps"} & set(classes(table)) else 8.4)) / 2
    indents = {
        name: round(float(ch) * _DIGIT_EM * points * 20) - _MARGIN
        for name, ch in re.findall(r"\.([\w-]+)\{padding:[^}]* (-?[\d.]+)ch", css)
    }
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
