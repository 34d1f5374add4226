"""Documents for the tests: a PDF drawn stroke by stroke, and a Word file from its XML."""

import io
import zipfile
from html import escape

from mpe_report.intake.formats import read_sheets

SIZE = 10  # of Courier, whose letters are then 6 wide


def text(x, y, words, size=SIZE):
    """From the top left of an A4 page."""
    return f"BT /F {size} Tf {x} {842 - y} Td <{words.encode('cp1252').hex()}> Tj ET\n"


def rule(x0, y0, x1, y1):
    return f"{x0} {842 - y0} m {x1} {842 - y1} l S\n"


def table(rows, top=200, left=50, width=80, across=True, down=True):
    """ "^" and "<" stand for more of the merged cell above or to the left."""
    drawn = ""
    for row in rows:
        bottom = top + 6 + 12 * max(cell.count("\n") + 1 for cell in row)
        for index, cell in enumerate(row):
            x = left + index * width
            if cell not in ("^", "<"):
                drawn += "".join(text(x + 5, top + 12 + 12 * n, line) for n, line in enumerate(cell.split("\n")))
            drawn += rule(x, top, x + width, top) * (across and cell != "^")
            drawn += rule(x, top, x, bottom) * (down and cell != "<")
        drawn += rule(left + len(row) * width, top, left + len(row) * width, bottom) * down
        top = bottom
    return drawn + rule(left, top, left + len(rows[0]) * width, top) * across


def paragraphs(*lines, top=130):
    return "".join(text(50, top + 26 * index, line) for index, line in enumerate(lines))


def pdf(*pages, page_keys="", trailer=""):
    font = "<</Type/Font/Subtype/Type1/BaseFont/Courier/Encoding/WinAnsiEncoding>>"
    kids = " ".join(f"{3 + 2 * index} 0 R" for index in range(len(pages)))
    objects = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"]
    for page in pages:
        keys = f"/MediaBox[0 0 595 842]/Resources<</Font<</F {font}>>>>/Contents {len(objects) + 2} 0 R{page_keys}"
        objects += [f"<</Type/Page/Parent 2 0 R{keys}>>", f"<</Length {len(page)}>>stream\n{page}\nendstream"]
    body = "".join(f"{number} 0 obj\n{each}\nendobj\n" for number, each in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer<</Root 1 0 R{trailer}>>\n%%EOF".encode()


def run(words, style=""):
    return f'<w:r><w:rPr>{style}</w:rPr><w:t xml:space="preserve">{escape(words)}</w:t></w:r>'


def paragraph(content):
    return f"<w:p>{content if content.startswith('<') else run(content)}</w:p>"


def word_table(rows):
    """A cell is its text, its runs, or its whole XML."""

    def cell(content):
        return content if content.startswith("<w:tc>") else f"<w:tc>{paragraph(content)}</w:tc>"

    lines = (row if isinstance(row, str) else f"<w:tr>{''.join(map(cell, row))}</w:tr>" for row in rows)
    return f"<w:tbl>{''.join(lines)}</w:tbl>"


def docx(*blocks):
    body = "".join(block if block.startswith(("<w:tbl", "<w:p>")) else paragraph(block) for block in blocks)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        link = '<Relationship Id="1" Type="r/officeDocument" Target="word/document.xml"/>'
        archive.writestr("_rels/.rels", f"<Relationships>{link}</Relationships>")
        archive.writestr("word/document.xml", f'<w:document xmlns:w="w"><w:body>{body}</w:body></w:document>')
    return stream.getvalue()


def lines_in(content, pages=""):
    """Each row of the sheet, with a merged cell under all its positions."""
    sheet = read_sheets(content, "file", pages=pages)[0]
    return [[row[at].text if at in row else "" for at in range(1, max(row) + 1)] for row in sheet.rows.values()]
