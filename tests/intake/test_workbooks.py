"""Workbooks and their traps, as written by a library and as saved by LibreOffice."""

import datetime
import io
import zipfile

import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from tests.intake.reading import HEAD, column, db, eirps, near, refusal, saved, workbook
from tests.support import findings_of, office_convert, problems_of, result_of


def tune_up():
    book = workbook(
        Revisions=[["Rev", "Change"], ["A", "First issue"]],
        WLAN=[
            ["Example Widgets tune-up"],
            ["Mode", "Frequency (MHz)", "Power (dBm)", None, "Gain", "Duty cycle (%)"],
            [None, None, "Target", "Max", None, None],
            ["802.11b", 2412, 17, "=C4+1", 2, 0.5],
            [None, 2437, None, None, 3, 1],
            ["802.11g", 2412, 20, 21, 2, 1],
            ["802.11n", 2412, 14, 15, 2, 1],
        ],
        Bluetooth=[HEAD, ["GFSK", 2402, 8, 1]],
    )
    sheet = book["WLAN"]
    for area in ("A1:F1", "A2:A3", "B2:B3", "C2:D2", "E2:E3", "F2:F3", "A4:A5", "C4:C5", "D4:D5"):
        sheet.merge_cells(area)
    for row in range(4, 8):
        sheet.cell(row, 5).number_format, sheet.cell(row, 6).number_format = '0.0" dBi"', "0%"
    sheet["C6"].comment = Comment("was 99", "Example")
    sheet.row_dimensions[6].hidden = True
    sheet["D7"].font = Font(strike=True)
    sheet.cell(2**20, 1).font = Font(bold=True)
    book["Bluetooth"].sheet_state = "hidden"
    return book


def faults():
    rows = [["b", 2412, "=1/0", 2], ["g", datetime.date(2026, 1, 6), 15, 2], ["n", 2412, 15, "=NA()"]]
    return workbook(WLAN=[HEAD, *rows, ["ax", 2412, None, 2]])


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def office(request, tmp_path_factory):
    folder = tmp_path_factory.getbasetemp() / "intake"
    folder.mkdir(exist_ok=True)
    for make in (tune_up, faults):
        make().save(folder / f"{make.__name__}.xlsx")
    paths = office_convert([folder / "tune_up.xlsx", folder / "faults.xlsx"], request.param, folder / "saved")
    return {path.stem: path for path in paths}


def test_merges_formulas_formats_and_comments(office):
    assert eirps(office["tune_up"]) == near([20 + db(0.5), 21, 23, 17, 9])
    assert column("radio", office["tune_up"]) == ["Wi-Fi 2.4 GHz"] * 4 + ["Bluetooth"]


def test_what_is_hidden_struck_or_skipped_is_announced(office):
    found = {
        (f["code"], f["origin"]["sheet"], f["row"]) for f in result_of(office["tune_up"])["findings"] if f["origin"]
    }
    assert {("hidden-rows", "WLAN", 2), ("hidden-rows", "Bluetooth", 4)} <= found
    assert {("struck-through", "WLAN", 3), ("left-aside", "Revisions", None)} <= found


def test_every_faulty_cell_is_named_at_once(office):
    said = {problem.origin.cell: problem.message for problem in problems_of(office["faults"])}
    assert said.keys() == {"C2", "B3", "D4", "C5"}
    assert all(words in said[cell] for cell, words in (("C2", "error"), ("B3", "date"), ("C5", "no power")))


def test_an_xls_whose_sectors_run_in_a_circle_is_refused(tmp_path):
    workbook(S=[HEAD, ["b", 2412, 18, 2]]).save(tmp_path / "power.xlsx")
    content = bytearray(office_convert([tmp_path / "power.xlsx"], "xls", tmp_path)[0].read_bytes())
    chain = 512 * (1 + int.from_bytes(content[60:64], "little"))  # the table of short sectors
    content[chain + 4 : chain + 8] = bytes(4)
    assert "(ValueError)" in refusal(bytes(content))[1]


def rewritten(book, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved(book))) as source, zipfile.ZipFile(stream, "w") as copy:
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()


def test_a_formula_without_a_result_is_refused():
    cell, message = refusal(saved(workbook(S=[HEAD, ["b", 2412, "=17+1", 2]])))
    assert (cell, "no stored result" in message) == ("C2", True)


def test_a_zero_that_stands_in_for_a_result_is_refused():
    cell, message = refusal(rewritten(workbook(S=[HEAD, ["b", 2412, "=17+1", 2]]), b"</f>", b"</f><v>0</v>"))
    assert (cell, "not been calculated" in message) == ("C2", True)


def test_a_declared_size_that_is_too_small_loses_no_row():
    book = workbook(S=[HEAD, ["b", 2412, 18, 2], ["g", 2412, 25, 2]])
    assert eirps(rewritten(book, b'ref="A1:D3"', b'ref="A1:A1"')) == near([20, 27])


def test_a_hidden_column_counts():
    book = workbook(S=[[*HEAD, "Measured (dBm)"], ["b", 2412, 18, 2, 19]])
    book["S"].column_dimensions["E"].hidden = True
    assert eirps(saved(book)) == near([21])
    assert "Column E" in findings_of(saved(book), "hidden-rows")[0]["message"]


@pytest.mark.parametrize("name", ["power.xlsm", "misnamed.xls", "misnamed.csv"])
def test_the_content_decides_the_format(tmp_path, name):
    workbook(S=[HEAD, ["b", 2412, 18, 2]]).save(tmp_path / name)
    assert eirps(tmp_path / name) == near([20])


def test_a_cover_sheet_speaks_for_the_file():
    cover = [["Antenna gain (dBi)", 4], ["Separation distance (cm)", 25]]
    table = saved(workbook(Cover=cover, WLAN=[HEAD[:3], ["b", 2412, 18]]))
    assert (eirps(table), column("distance_cm", table)) == (near([22]), [25])


def test_a_sheet_of_figures_that_lost_its_headings_is_a_warning():
    table = saved(workbook(One=[HEAD, ["b", 2412, 18, 2]], Two=[["Zigbee"], [None, 2405], [None, 20], [None, 2]]))
    assert findings_of(table, "unread-rows")[0]["origin"]["sheet"] == "Two"
