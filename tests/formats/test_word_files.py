"""A Word file is read as it shows with its changes accepted."""

import pytest

from mpe_report.errors import InputError
from mpe_report.intake.formats import read_sheets
from tests.formats.pages import docx, lines_in, paragraph, run, word_table

TAB, BREAK = "<w:r><w:tab/></w:r>", "<w:r><w:lastRenderedPageBreak/></w:r>"


def cell(properties, content=""):
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{paragraph(content)}</w:tc>"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (run("1") + f"<w:del><w:r><w:delText>7</w:delText></w:r></w:del><w:ins>{run('9')}</w:ins>", "19"),
        (f"<w:moveFrom>{run('7')}</w:moveFrom><w:moveTo>{run('8')}</w:moveTo>", "8"),
        (f"<w:sdt><w:sdtContent>{run('18')}</w:sdtContent></w:sdt>", "18"),
        (run("20") + run("1", '<w:vertAlign w:val="superscript"/>'), "20"),
        (run("25", "<w:strike/>") + run("20", '<w:strike w:val="0"/>'), "20"),
        (run("20") + run("0", "<w:vanish/>"), "20"),
        (run("18") + '<w:r><w:sym w:font="Symbol" w:char="F0B1"/></w:r>' + run("1"), "18±1"),
        ("<w:r><w:noBreakHyphen/><w:t>3</w:t></w:r>", "-3"),
        (run("27") + "</w:p><w:p>" + run("433"), "27; 433"),
        ("<w:r><w:instrText>=A1+1</w:instrText></w:r>" + run("19"), "19"),
        (f"<w:f><w:num>{run('0.1')}</w:num><w:den>{run('0.5')}</w:den></w:f>", "0.1/0.5"),
    ],
    ids=range(11),
)
def test_a_cell_as_it_shows(content, expected):
    assert lines_in(docx(word_table([["Power", content]]))) == [["Power", expected]]


def test_merged_cells_late_starts_and_a_deleted_row():
    rows = [
        [cell('<w:vMerge w:val="restart"/>', "Mode"), cell('<w:gridSpan w:val="2"/>', "Power")],
        [cell("<w:vMerge/>"), "dBm", "mW"],
        f"<w:tr><w:trPr><w:del/></w:trPr>{cell('', 'Old') * 3}</w:tr>",
        f'<w:tr><w:trPr><w:gridBefore w:val="1"/></w:trPr>{cell("", "10") * 2}</w:tr>',
    ]
    assert lines_in(docx(word_table(rows))) == [["Mode", "Power", "Power"], ["Mode", "dBm", "mW"], ["", "10", "10"]]


def test_frames_text_boxes_tabs_and_contents():
    frame = f"<w:tc>{paragraph('Declaration')}{word_table([['BLE', '8']])}</w:tc>"
    box = f"<w:txbxContent>{paragraph('Worn at 5 mm')}</w:txbxContent>"
    drawing = f"<w:r><w:Choice>{box}</w:Choice><w:Fallback>{box}</w:Fallback></w:r>"
    contents = '<w:pPr><w:pStyle w:val="TOC1"/></w:pPr>' + run("Antenna gain") + TAB + run("5")
    content = docx(contents, word_table([[frame]]), drawing, run("Gain") + TAB + TAB + run("2 dBi"))
    assert lines_in(content) == [["Declaration"], ["BLE", "8"], ["Worn at 5 mm"], ["Gain", "2 dBi"]]


def test_pages_are_named_and_pinned_where_word_recorded_them():
    content = docx("Cover", BREAK + run("Results"), word_table([["BLE", "8"]]))
    sheet = read_sheets(content, "file")[0]
    assert sheet.origin(sheet.rows[4][2]).cell == "page 2, table 1, cell B1"
    assert lines_in(content, pages="2") == [["Results"], ["BLE", "8"]]
    with pytest.raises(InputError, match="does not record where its pages break"):
        lines_in(docx("Cover"), pages="1")


def test_only_the_exposure_section_of_a_test_report_is_read():
    others = ["2 Radiated emission", word_table([["Power", "99"]]), "3 Band edge", "4 Occupied bandwidth"]
    section = ["5 RF exposure", "5.1 Limit", "The limit is 1 mW/cm2."]
    assert lines_in(docx("Model EX-1", *others, *section, "6 Photographs")) == [
        [each] for each in ("Model EX-1", *section)
    ]
