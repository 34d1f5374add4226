"""A cell is read as it is shown, in every format that can hold it."""

import io
import struct
import zipfile

import pytest
import xlsxwriter

from mpe_report.errors import InputError
from mpe_report.intake.formats import read_sheets
from mpe_report.intake.formats.number_format import shown
from mpe_report.intake.formats.rich_text import Run, read_text
from tests.support import office_convert


def up(text):
    return Run(text, "raised")


def gone(text):
    return Run(text, struck=True)


def cells_of(content):
    sheet = read_sheets(content, "file")[0]
    return {cell.address: cell.fault or cell.text for cell in sheet.cells()}


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        (["20", up("1")], "20"),
        (["20 cm", up("1,2")], "20 cm"),
        (["20", up("(a)"), " cm"], "20 cm"),
        (["20", Run("1", "lowered")], "20"),
        ([up("1"), "20"], "20"),
        (["2.5", up("Note 3")], "2.5"),
        (["20¹⁾"], "20"),
        (["Distance", up("2"), " (cm)"], "Distance (cm)"),
        (["S (mW/cm", up("2"), ")"], "S (mW/cm²)"),
        (["S (mW/cm ²)"], "S (mW/cm²)"),
        (["2.5 × 10 ", up("-3")], "2.5 × 10⁻³"),
        (["P", Run("th", "lowered")], "Pth"),
        (["2.5×10", up("3")], "2.5×10³"),
        (["10", up("-3")], "1×10⁻³"),
        (["10", up("3")], "power-of-ten"),
        (["10² mW"], "power-of-ten"),
        (["18", up("+1"), Run("-2", "lowered")], "18 +1 -2"),
        ([up("20")], "20"),
        ([gone("25"), "20"], "20"),
        (["20 ", gone("25 "), "cm"], "20 cm"),
        ([gone("25"), " cm"], "25 cm"),
        (["27\n433"], "27; 433"),
        (["27    433"], "27; 433"),
        (["-1\r\n-2"], "-1; -2"),
        (["+2\n+3"], "+2; +3"),
        (["2 dBi\n-3 dBi"], "2 dBi; -3 dBi"),
        (["2412\n-2462"], "2412 -2462"),
        (["2412-\n2462"], "2412- 2462"),
        (["18\n±1"], "18 ±1"),
        (["Antenna\ngain\n(dBi)"], "Antenna gain (dBi)"),
        (["#BEZUG!"], "error"),
    ],
)
def test_runs_and_lines(parts, expected):
    text = read_text([Run(part) if isinstance(part, str) else part for part in parts])
    assert (text.fault or text.text) == expected


@pytest.mark.parametrize(
    ("value", "code", "expected"),
    [
        (200, '0.00," m"', "0.20 m"),
        (2_412_500_000, '#,##0,," MHz"', "2412.5 MHz"),
        (2412, "#,##0", "2412"),
        (200, '[>=1000]0.0," m";0" mm"', "200 mm"),
        (1500, '[>=1000]0.0," m";0" mm"', "1.5 m"),
        (0.075, "0.0%", "7.5 %"),
        (7.5, '0.0"%"', "7.5 %"),
        (7.5, r"0.0\%", "7.5 %"),
        (-3, '0" dBi";-0" dBd"', "-3 dBd"),
        (-3, "0.0_);[Red](0.0)", "-3.0"),
        (3, "+0.0;-0.0", "3.0"),
        (0, '_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)', "0"),
        (18, '0" ±1 dB"', "18 ±1 dB"),
        (1, '"±"0.0', "±1.0"),
        (18, "0.0 dBm", "18.0 dBm"),
        (18, 'General" dBm"', "18 dBm"),
        (18, ";;;", "18"),
        (0.00123, "0.00E+00", "0.00123"),
        (185, r"0\.0", "format"),
        (3, '"-"0', "format"),
        (-3, "0;0", "format"),
        (2, '0"0 mm"', "format"),
        (46152, 'm"月"d"日"', "date"),
        (46152, "[$-411]ge.m.d", "date"),
        (0.5, "[h]:mm", "date"),
    ],
)
def test_number_formats(value, code, expected):
    text, fault = shown(value, code)
    assert (fault or text) == expected


def written(fill, **options):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, options) as book:
        fill(book, book.add_worksheet("S"))
    return stream.getvalue()


def traps(book, sheet):
    sheet.write_rich_string("A1", "20", book.add_format({"font_script": 1}), "1")
    sheet.write_rich_string("B1", book.add_format({"font_strikeout": 1}), "25", book.add_format({"bold": 1}), "20")
    sheet.write("C1", "27\n433", book.add_format({"text_wrap": 1}))
    sheet.write("A2", 200, book.add_format({"num_format": '0.00," m"'}))
    sheet.write("B2", 200, book.add_format({"num_format": '[>=1000]0.0," m";0" mm"'}))
    sheet.write("C2", 46152, book.add_format({"num_format": 'm"月"d"日"'}))
    sheet.write("A3", "#REF!")
    sheet.write("B3", 0.075, book.add_format({"num_format": "0.0%"}))
    sheet.write("C3", -3, book.add_format({"num_format": '0" dBi";-0" dBd"'}))
    sheet.write_comment("B2", "Gain is now 7 dBi")
    sheet.insert_textbox("E5", "Separation:\n5 mm")
    sheet.set_footer('&L&"Arial,Bold"&12Used at 10 mm')
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=S!$A$2:$B$2"})
    book.add_chartsheet("Chart").set_chart(chart)


SHOWN = {"A1": "20", "B1": "20", "C1": "27; 433", "A2": "0.20 m", "B2": "200 mm", "C2": "date"}
SHOWN |= {"A3": "error", "B3": "7.5 %", "C3": "-3 dBd"}


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_each_workbook_format_shows_the_same(kind, tmp_path):
    content = written(traps)
    if kind != "xlsx":
        (tmp_path / "traps.xlsx").write_bytes(content)
        content = office_convert([tmp_path / "traps.xlsx"], kind, tmp_path)[0].read_bytes()
    sheet = read_sheets(content, "file")[0]
    assert cells_of(content) == SHOWN
    assert '"25" in B1' in sheet.note
    remarks = {cell.text: cell.address for cell in sheet.remarks}
    assert remarks == {"Gain is now 7 dBi": "B2", "Separation: 5 mm": "E5", "Used at 10 mm": "A1"}


def altered(content, *changes):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as copy:
        parts = {name.encode(): source.read(name) for name in source.namelist()}
        for old, new in changes:
            assert any(old in name + part for name, part in parts.items())
            parts = {name.replace(old, new): part.replace(old, new) for name, part in parts.items()}
        for name, part in parts.items():
            copy.writestr(name.decode(), part)
    return stream.getvalue()


@pytest.mark.parametrize(
    "changes",
    [
        [(b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml")],
        [(b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument")],
        [(b"xl/", b"")],
        [(b'Target="worksheets/sheet1.xml"', b'Target="/XL\\Worksheets\\Sheet1.xml"')],
        [(b'<fill><patternFill patternType="none"/></fill>', b"<fill/>")],
        [(b"27\n433", b"27_x000D_\n433")],
        [(b'<c r="B1"', b"<c"), (b'<row r="2"', b"<row")],
        [(b'<row r="1"', b'<row r="9"')],
        [(b'<xf numFmtId="166"', b'<xf numFmtId="56"')],
    ],
    ids=["strict", "strict-links", "root", "case", "fill", "return", "unaddressed", "order", "japanese-date"],
)
def test_a_writers_quirks_are_no_damage(changes):
    assert cells_of(altered(written(traps), *changes)) == SHOWN


def formulas(_, sheet):
    sheet.write_formula("A1", "=17+1", None, 18)
    sheet.write_formula("B1", '=""', None, "blank")
    sheet.write_array_formula("C1:D1", "{=A1:B1}")


CALCULATED = (b' fullCalcOnLoad="1"', b"")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([CALCULATED, (b"<v>blank</v>", b"<v/>")], ["18", "0", "0"]),
        ([CALCULATED, (b"<v>blank</v>", b"")], ["18", "no-result", "0", "0"]),
        ([(b"<v>blank</v>", b"<v/>")], ["18", "no-result", "stale-zero", "stale-zero"]),
        ([(CALCULATED[0], b' calcMode="manual" calcOnSave="0"')], ["stale", "blank", "stale", "stale"]),
        ([(CALCULATED[0], b' calcMode="manual"')], ["18", "blank", "0", "0"]),
    ],
)
def test_results_that_are_missing_or_out_of_date(changes, expected):
    assert list(cells_of(altered(written(formulas), *changes)).values()) == expected


def test_a_conditional_format_that_changes_the_unit_is_a_fault():
    def fill(book, sheet):
        sheet.write_row("A1", [200, 200])
        for place, code in (("A1", '0" mm"'), ("B1", "0.00")):
            rule = {"type": "cell", "criteria": "<", "value": 1000, "format": book.add_format({"num_format": code})}
            sheet.conditional_format(place, rule)

    assert cells_of(written(fill)) == {"A1": "format", "B1": "200"}


def test_the_end_of_a_long_text_is_kept_as_a_remark():
    sheet = read_sheets(("Some words. " * 200 + "It is worn at 5 mm.").encode(), "file")[0]
    assert sheet.remarks[0].text.endswith("It is worn at 5 mm.")


def flat_ods(tables):
    start = '<?xml version="1.0"?><document xmlns="urn:oasis:names:tc:opendocument:xmlns:office:1.0">'
    return f"{start}<spreadsheet>{tables}</spreadsheet></document>".encode()


def test_an_ods_error_stored_as_zero_and_its_copy_of_a_linked_workbook():
    row = '<table-row><c formula="=1/0" value-type="float" value="0"><p>#DIV/0!</p></c></table-row>'
    content = flat_ods(f'<table name="S">{row}</table><table name="\'file:///a.ods\'#T"><table-source/>{row}</table>')
    assert [sheet.name for sheet in read_sheets(content, "file")] == ["S"]
    assert cells_of(content) == {"A1": "error"}


PAGE = """<html><head><style>.xl1 {text-decoration: line-through}</style></head><body><h1>Tune-up</h1><table>
<tr><th rowspan=2>Mode</th><td>20<sup>1</sup></td><td><span class=xl1>25</span>20</td></tr>
<tr><td>27<br>433</td><td x:num="18.4">18</td><td>10-May</td></tr></table></body></html>"""
ARCHIVE = (
    f'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Type: text/html\n\n{PAGE}\n--b--'
)


@pytest.mark.parametrize("content", [PAGE.encode("utf-8-sig"), PAGE.encode("utf-16"), ARCHIVE.encode()], ids=range(3))
def test_a_web_page_named_xls(content):
    expected = {"A1": "Tune-up", "A2": "Mode", "B2": "20", "C2": "20", "B3": "27; 433", "C3": "18.4", "D3": "date"}
    assert cells_of(content) == expected


def test_a_page_without_a_table_is_refused():
    with pytest.raises(InputError, match="HTML or XML that holds no table"):
        read_sheets(b"<html><frameset><frame src='book_files/sheet001.htm'></frameset></html>", "file")


def test_excel_2003_xml():
    content = b"""<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="s">
    <Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles><Worksheet ss:Name="S"><Table>
    <Row ss:Index="2"><Cell ss:MergeAcross="1"><Data ss:Type="String">20<Sup>1</Sup></Data></Cell>
    <Cell ss:StyleID="p"><Data ss:Type="Number">0.5</Data></Cell><Cell ss:Index="5" ss:Formula="=RC[-2]"/>
    <Cell><Data ss:Type="String">27&#10;433</Data></Cell></Row></Table></Worksheet></Workbook>"""
    assert cells_of(content) == {"A2": "20", "C2": "50.00 %", "E2": "no-result", "F2": "27; 433"}


def binary_workbook():
    def records(*items):
        def packed(number):
            return bytes([number] if number < 128 else [number % 128 + 128, number // 128])

        return b"".join(packed(kind) + packed(len(data)) + data for kind, data in items)

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def links(**targets):
        each = '<Relationship Id="{0}" Type="r/{0}" Target="{1}"/>'
        return f"<Relationships>{''.join(each.format(*pair) for pair in targets.items())}</Relationships>"

    fonts = [(43, struct.pack("<4H", 220, 0, 400, level)) for level in (0, 1)]
    styles = [(47, struct.pack("<3H", 0, code, 0)) for code in (0, 9)]
    cells = [
        (0, struct.pack("<IIHBB", 1, 0, 300, 0, 0x10)),
        (7, struct.pack("<3I", 0, 0, 0)),
        (2, struct.pack("<IIi", 1, 0, -1850 << 2 | 3)),
        (16, struct.pack("<Id", 1, 0.5)),
        (11, struct.pack("<IIB", 3, 0, 23)),
    ]
    parts = {
        "_rels/.rels": links(officeDocument="xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": links(worksheet="1.bin", styles="styles.bin", sharedStrings="strings.bin"),
        "xl/workbook.bin": records((156, bytes(8) + wide("worksheet") + wide("S"))),
        "xl/styles.bin": records(*fonts, (617, bytes(4)), *styles),
        "xl/strings.bin": records((19, b"\1" + wide("201") + struct.pack("<IHH", 1, 2, 1))),
        "xl/1.bin": records(*cells),
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return stream.getvalue()


def test_a_binary_workbook():
    assert cells_of(binary_workbook()) == {"A2": "20", "B2": "-18.5", "C2": "50 %", "D2": "error"}
    assert read_sheets(binary_workbook(), "file")[0].hidden_rows == {2}
