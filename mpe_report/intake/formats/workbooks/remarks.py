"""Text that floats over a sheet or stands in the margins of its pages."""

import re
from collections.abc import Iterator

from mpe_report.intake.formats.draft import Draft
from mpe_report.intake.formats.package import Element, Package, attributes, tag
from mpe_report.intake.formats.rich_text import Run

_PAGE_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-F]{2}[0-9A-F+-]{4}|\d+|.)', re.I)


def page_text(text: str) -> str:
    """A header or footer without its codes for place, font, size and page number."""
    return _PAGE_CODE.sub(lambda code: {"&&": "&", "&L": "\n", "&C": "\n", "&R": "\n"}.get(code[0], ""), text)


def read_drawings(package: Package, part: str, draft: Draft) -> None:
    for name in package.linked(part, "drawing"):
        drawing = package.xml(name)
        for body in drawing.iter("{*}txBody"):
            draft.remark(*_anchor(body), list(_runs(body)))
        for diagram in package.linked(name, "diagramData"):
            for body in package.xml(diagram).iterfind(".//{*}pt/{*}t"):
                draft.remark(1, 1, list(_runs(body)))
    for name in package.linked(part, "vmlDrawing"):  # older text boxes and labels, often in ill-formed XML
        for box in package.xml(name, lenient=True).iter("{*}textbox"):
            corners = re.findall(r"\d+", box.getparent().findtext(".//{*}Anchor") or "") or ["0"] * 3
            draft.remark(int(corners[2]) + 1, int(corners[0]) + 1, "\n".join(box.itertext()))


def _anchor(body: Element) -> tuple[int, int]:
    for holder in body.iterancestors("{*}twoCellAnchor", "{*}oneCellAnchor"):
        return int(holder.findtext("{*}from/{*}row") or 0) + 1, int(holder.findtext("{*}from/{*}col") or 0) + 1
    return 1, 1


def _runs(body: Element) -> Iterator[Run]:
    for element in body.iter("{*}p", "{*}br", "{*}t"):
        if tag(element) != "t":
            yield Run("\n")
            continue
        font = attributes(element.getparent().find("{*}rPr"))
        rise = float(font.get("baseline", "0").rstrip("%"))
        struck = font.get("strike", "noStrike") != "noStrike"
        yield Run(element.text or "", "raised" if rise > 0 else "lowered" if rise < 0 else "", struck)
