"""The stated size limits hold, and reading grows no faster than the table."""

import io
import sys
import zipfile

import pytest

from mpe_report.errors import InputError
from mpe_report.intake.formats import package
from mpe_report.intake.formats.draft import Budget, Draft
from tests.intake.reading import HEAD, PLAIN, eirps, near, refusal, saved, transmitters, workbook


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def xlsx(more_rows):
    with zipfile.ZipFile(io.BytesIO(saved(workbook(S=[HEAD, ["b", 2412, 18, 2]])))) as book:
        end = b"</sheetData>"
        return zipped({name: book.read(name).replace(end, more_rows + end) for name in book.namelist()})


def ods(more_rows):
    lines = (HEAD, ["b", 2412, 18, 2])
    rows = "".join(f"<table-row>{''.join(f'<c><p>{text}</p></c>' for text in line)}</table-row>" for line in lines)
    return zipped({"content.xml": f"<d><spreadsheet><table name='S'>{rows}{more_rows}</table></spreadsheet></d>"})


def repeated(rows, columns, text):
    cell = f'<c number-columns-repeated="{columns}"><p>{text}</p></c>'
    return f'<table-row number-rows-repeated="{rows}">{cell}</table-row>'


def test_sheets_that_are_only_formatted_to_their_last_row_are_ordinary():
    formatted = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (row, row) for row in range(3, 2**20 + 1))
    assert eirps(xlsx(formatted)) == eirps(ods(repeated(2**20 - 2, 16_384, ""))) == near([20])


TOO_LARGE = {
    "50 MB": lambda: b" " * 50_000_001,
    "50,000 rows": lambda: b"a\n" * 50_001,
    "2,000 columns": lambda: b"a," * 2_001,
    "500,000 cells": lambda: ods(repeated(2**20, 1000, "1")),
    "1,048,576 lines": lambda: b"\n" * (2**20 + 2),
    "1,000,000 characters": lambda: b"a" * 1_000_001,
    "1,000,000 cells in one table": lambda: (PLAIN.strip() + ",x" * 1000 + "\n" + "b,2412\n" * 1000).encode(),
    "100 statements": lambda: ("Frequency (MHz)" + ",Power (dBm)" * 101 + "\n2412" + ",18" * 101).encode(),
    "5,000 parts": lambda: zipped(dict.fromkeys(map(str, range(5_001)), "")),
    "60 MB": lambda: zipped({"content.xml": b" " * 60_000_001}),
}


@pytest.mark.parametrize("limit", TOO_LARGE)
def test_past_a_limit_the_refusal_names_it(limit):
    assert limit in refusal(TOO_LARGE[limit]())[1]


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(package, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacked" in refusal(xlsx(b""))[1]


def test_a_merge_cannot_multiply_cells_past_the_limit():
    draft = Draft(Budget("file"), merges=[(1, 1, 2**20, 1000)])
    draft.text(1, 1, "x")
    draft.text(1, 1000, "y")
    with pytest.raises(InputError, match="500,000 cells"):
        draft.sheet()


def test_xml_entities_are_not_expanded():
    assert "damaged" in refusal(zipped({"content.xml": '<!DOCTYPE d [<!ENTITY a "aaaa">]><d>&a;</d>'}))[1]


def calls_to_read(table):
    """A measure of work that does not depend on how busy the machine is."""
    count, before = 0, sys.getprofile()

    def tally(*_):
        nonlocal count
        count += 1

    sys.setprofile(tally)
    try:
        transmitters(table)
    finally:
        sys.setprofile(before)
    return count


@pytest.mark.parametrize(
    ("head", "part"),
    [(PLAIN, "b,2412,18,2\n"), ("", f"Title\n{PLAIN}b,2412,18,2\n\n"), ("", "Title\nf,915,MHz\nP,9,dBm\nG,2,dBi\n")],
    ids=["rows", "tables", "blocks"],
)
def test_work_is_linear(head, part):
    transmitters(head + part)
    assert calls_to_read(head + part * 240) < 4.2 * calls_to_read(head + part * 60)
