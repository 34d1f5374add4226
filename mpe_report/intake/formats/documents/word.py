"""Word files, straight from their XML (ECMA-376 Part 1, 17), as they show with all changes accepted.

python-docx loses tracked insertions, content controls, text boxes and nested tables.
"""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

from mpe_report.errors import Origin, refusal
from mpe_report.intake.formats.documents.blocks import Block, Document, Piece, needed_columns, sheet_of, symbol
from mpe_report.intake.formats.documents.section import cover_of, exposure_section, is_test_report
from mpe_report.intake.formats.package import Element, Package, attributes, is_on, tag
from mpe_report.intake.formats.rich_text import Run
from mpe_report.intake.grid import MAX_COLUMNS, Sheet

_GONE = frozenset(("del", "moveFrom", "Fallback", "rt", "instrText", "pPr", "rPr", "sdtPr", "tblPr", "tcPr", "trPr"))
_SIGNS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}


@dataclass
class _Reader:
    styles: dict[str, Element]
    counts_rendered: bool  # Word marks where it last broke the pages; other programs do not
    page: int = 1
    is_page_empty: bool = True
    boxes: list[Element] = field(default_factory=list)  # text boxes that were passed

    def turn_page(self, always: bool) -> None:
        self.page += always or not self.is_page_empty
        self.is_page_empty = True


def read_word(package: Package, main: str, pinned: Collection[int]) -> Sheet:
    body = package.xml(main).find("{*}body")
    styles = {
        _value(s, ".", "styleId"): s
        for name in package.linked(main, "styles")
        for s in package.xml(name).iter("{*}style")
    }
    reader = _Reader(styles, body.find(".//{*}lastRenderedPageBreak") is not None)
    document = Document(list(_blocks(body, reader)), has_pages=reader.counts_rendered)
    for name in package.linked(main, "header", "footer", "footnotes", "endnotes", "comments"):
        document.remarks += [
            piece for block in _blocks(package.xml(name), _Reader(styles, False)) for piece in block.pieces
        ]
    notes = ["Tracked changes were read as accepted."] * any(True for _ in body.iter("{*}ins", "{*}del", "{*}moveTo"))
    if pinned:
        _keep_pages(document, pinned, package.file)
    elif is_test_report(" ".join(block.text for block in document.blocks)) and (
        section := exposure_section(document.blocks)
    ):
        document.blocks = [*cover_of(document.blocks, section[0]), *section]
        notes.append(f'Only the cover and the section "{section[0].text}" were read.')
    if any(re.search(r"\.(xls[xmb]?|bin)$", name) for name in package.linked(main, "package", "oleObject")) and any(
        "Excel" in each.get("ProgID", "") for each in body.iter("{*}OLEObject")
    ):
        document.warning = (
            "A workbook that is embedded in this file is not read. Open it, save it, and list it as a table."
        )
    if not document.blocks:
        raise refusal(
            Origin(package.file), "The Word file holds no text; a picture is not read.", "Ask for its table as text."
        )
    document.note = " ".join(notes)
    return sheet_of(document, package.file)


def _keep_pages(document: Document, pages: Collection[int], file: str) -> None:
    if not document.has_pages:
        message = "This Word file does not record where its pages break, so they cannot be pinned."
        raise refusal(Origin(file), message, "Open it in Word and save it, or save it as a PDF.")
    document.blocks = [block for block in document.blocks if any(piece.page in pages for piece in block.pieces)]
    if not document.blocks:
        raise refusal(Origin(file), "The pinned pages hold no text.", "Count the pages from 1, as Word does.")


def _value(element: Element, path: str, name: str = "val") -> str:
    return attributes(element.find(path)).get(name, "")


def _children(element: Element, *names: str) -> Iterator[Element]:
    """Through content controls, insertions and the like."""
    for child in element:
        if tag(child) in names:
            yield child
        elif tag(child) not in _GONE:
            yield from _children(child, *names)


def _styled(reader: _Reader, style: str, path: str) -> Element | None:
    for _ in range(20):
        if style not in reader.styles:
            break
        if (found := reader.styles[style].find(path)) is not None:
            return found
        style = _value(reader.styles[style], "{*}basedOn")
    return None


def _blocks(holder: Element, reader: _Reader) -> Iterator[Block]:
    lined_up: list[list[list[Run]]] = []  # paragraphs that tabs divide

    def flushed() -> Iterator[Block]:
        pieces = [
            Piece(runs, reader.page, None, row, column)
            for row, line in enumerate(lined_up)
            for column, runs in enumerate(line)
        ]
        if pieces:
            yield Block(pieces, is_table=len(lined_up) > 1)
        lined_up.clear()

    carried: list[Run] = []
    for element in _children(holder, "p", "tbl"):
        if tag(element) == "tbl":
            yield from flushed()
            yield from _table(element, reader)
        else:
            style = _value(element, "{*}pPr/{*}pStyle")
            runs, carried = [*carried, *_runs(element, reader, style)], []
            if element.find("{*}pPr/{*}rPr/{*}del") is not None:  # its end was deleted, so it runs on
                carried = runs
            elif not _is_contents(element, reader, style):
                for line in _split(runs, "\n") if _are_statements(runs) else [runs]:
                    cells = _split(line, "\t")
                    if (len(cells) > 1 and not re.fullmatch(r"[\d.]{1,5}\.|\d(\.\d+)*|\W", _text(cells[0]))) or len(
                        cells
                    ) > 2:
                        lined_up.append(cells)
                    else:
                        yield from flushed()
                        if _text(line):
                            yield Block([Piece(line, reader.page)], rank=_rank(element, reader, style))
            if element.find("{*}pPr/{*}sectPr") is not None and not reader.counts_rendered:
                reader.turn_page(always=False)
        boxes, reader.boxes = reader.boxes, []
        for box in boxes:
            yield from flushed()
            yield from _blocks(box, reader)
    yield from flushed()


def _text(runs: list[Run]) -> str:
    return "".join(run.text for run in runs).strip()


def _are_statements(runs: list[Run]) -> bool:
    """Whether a paragraph is a list of lines such as "Gain: 2 dBi"."""
    return sum(bool(re.search(r"[:=\t：]", line)) for line in _text(runs).split("\n")) > 1


def _split(runs: list[Run], mark: str) -> list[list[Run]]:
    parts: list[list[Run]] = [[]]
    for run in runs:
        parts.append([]) if run.text == mark else parts[-1].append(run)
    return [part for part in parts if _text(part) not in ("", ":", "：")]


def _is_contents(paragraph: Element, reader: _Reader, style: str) -> bool:
    name = _value(reader.styles[style], "{*}name") if style in reader.styles else style
    links = (each.text or "" for each in paragraph.iter("{*}instrText"))
    is_led = any(attributes(stop).get("leader") == "dot" for stop in paragraph.iterfind("{*}pPr/{*}tabs/{*}tab"))
    is_linked = paragraph.find("{*}hyperlink") is not None or paragraph.find(".//{*}fldChar") is not None
    return (
        bool(re.match(r"toc ?\d|table of figures", name, re.I))
        or any("PAGEREF _Toc" in link for link in links)
        or (is_led and is_linked)
    )


def _rank(paragraph: Element, reader: _Reader, style: str) -> float:
    level = paragraph.find("{*}pPr/{*}outlineLvl")
    level = _styled(reader, style, "{*}pPr/{*}outlineLvl") if level is None else level
    runs = [run for run in paragraph.iter("{*}r") if (run.findtext("{*}t") or "").strip()]
    is_bold = all(is_on(run.find("{*}rPr/{*}b")) for run in runs)
    return (10 - int(attributes(level).get("val", 9))) - (not is_bold and int(attributes(level).get("val", 9)) == 9)


def _runs(element: Element, reader: _Reader, style: str, font: Run = Run("")) -> Iterator[Run]:  # noqa: B008
    for child in element:
        name = tag(child)
        if name == "r":
            own = _font(child, reader, style, font)
            yield from _runs(child, reader, style, own) if own else ()
        elif name == "t":
            reader.is_page_empty = False
            yield font._replace(text=_characters(child))
        elif name == "sym":
            yield font._replace(text=symbol(int(_value(child, ".", "char") or "0", 16), _value(child, ".", "font")))
        elif name == "lastRenderedPageBreak" or (name == "br" and _value(child, ".", "type") == "page"):
            reader.turn_page(always=name == "br")
        elif name in _SIGNS:
            yield font._replace(text=_SIGNS[name])
        elif name == "checkBox":
            state = child.find("{*}checked")
            yield Run("☒" if is_on(child.find("{*}default") if state is None else state) else "☐")
        elif name == "txbxContent":
            reader.boxes.append(child)
        elif name in ("num", "den", "d", "rad"):  # of a formula
            inner = list(_runs(child, reader, style, font))
            bare = name in ("num", "den") and re.fullmatch(r"[\d.]+|[A-Za-z]+", _text(inner))
            yield Run({"den": "/", "rad": "√"}.get(name, ""))
            yield from inner if bare else (Run("("), *inner, Run(")"))
        elif name in ("sup", "sub"):
            yield from _runs(child, reader, style, font._replace(level="raised" if name == "sup" else "lowered"))
        elif name not in _GONE and not (name == "sdt" and child.find("{*}sdtPr/{*}showingPlcHdr") is not None):
            yield from _runs(child, reader, style, font)


def _characters(text: Element) -> str:
    family = _value(text.getparent(), "{*}rPr/{*}rFonts", "ascii")
    is_symbolic = family == "Symbol" or "dings" in family
    return "".join(
        symbol(ord(each), family) if "\uf000" <= each <= "\uf0ff" or (is_symbolic and each < "\u0100") else each
        for each in text.text or ""
    )


def _font(run: Element, reader: _Reader, style: str, outer: Run) -> Run | None:
    """None for hidden text."""
    own_style = _value(run, "{*}rPr/{*}rStyle")

    def setting(name: str) -> Element | None:
        path = f"{{*}}rPr/{{*}}{name}"
        found = (run.find(path), _styled(reader, own_style, path), _styled(reader, style, path))
        return next((each for each in found if each is not None), None)

    if is_on(setting("vanish")):
        return None
    align, rise = attributes(setting("vertAlign")).get("val"), attributes(setting("position")).get("val", "")
    is_raised = align == "superscript" or (rise.isdigit() and int(rise) > 4)  # in half points
    level = "raised" if is_raised else "lowered" if align == "subscript" else outer.level
    return Run("", level, is_on(setting("strike")) or is_on(setting("dstrike")))


def _table(table: Element, reader: _Reader) -> Iterator[Block]:
    rows = [row for row in _children(table, "tr") if row.find("{*}trPr/{*}del") is None]
    cells = [[cell for cell in _children(row, "tc") if cell.find("{*}tcPr/{*}cellDel") is None] for row in rows]
    if all(len(row) < 2 for row in cells):  # a frame around text
        for cell in (cell for row in cells for cell in row):
            yield from _blocks(cell, reader)
        return
    pieces, inner, above = list[Piece](), list[Block](), dict[int, int]()
    for number, (row, own) in enumerate(zip(rows, cells, strict=True)):
        column, page = int(_value(row, "{*}trPr/{*}gridBefore") or 0), reader.page
        for cell in own:
            runs = list(_cell_runs(cell, reader, inner))
            reader.page = min(reader.page, page + 1)  # each cell of a row marks the same break
            span = min(int(_value(cell, "{*}tcPr/{*}gridSpan") or 1), MAX_COLUMNS)
            down, across = (
                cell.find(f"{{*}}tcPr/{{*}}{way}") is not None and _value(cell, f"{{*}}tcPr/{{*}}{way}") != "restart"
                for way in ("vMerge", "hMerge")
            )
            if down and column in above:
                first = pieces[above[column]]
                pieces[above[column]] = replace(first, rows=number - first.row + 1)
            elif across and column - 1 in above:
                above[column] = above[column - 1]
                pieces[above[column]] = replace(first := pieces[above[column]], columns=column + span - first.column)
            else:
                above[column] = len(pieces)
                pieces.append(Piece(runs, reader.page, None, number, column, 1, span))
            column += span
    if any(_text(list(piece.runs)) for piece in pieces):
        yield Block(_compacted(pieces), is_table=True)
    yield from inner


def _compacted(pieces: list[Piece]) -> list[Piece]:
    filled = [piece for piece in pieces if _text(list(piece.runs))]
    columns = needed_columns((piece.column, piece.columns) for piece in filled)
    spans = [(bisect_left(columns, p.column), bisect_left(columns, p.column + p.columns)) for p in filled]
    return [
        replace(piece, column=left, columns=right - left) for piece, (left, right) in zip(filled, spans, strict=True)
    ]


def _cell_runs(cell: Element, reader: _Reader, inner: list[Block]) -> Iterator[Run]:
    for element in _children(cell, "p", "tbl"):
        if tag(element) == "tbl":
            inner += _table(element, reader)
        else:
            yield from _runs(element, reader, _value(element, "{*}pPr/{*}pStyle"))
            yield Run("" if element.find("{*}pPr/{*}rPr/{*}del") is not None else "\n")
