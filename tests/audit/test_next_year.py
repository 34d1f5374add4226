"""From a filed exhibit to a project, and comparing the two."""

import json

import openpyxl
import pytest
from pytest import approx

from tests.audit.exhibits import LORA, WIFI, in_pdf, in_word, row
from tests.formats.pages import docx, word_table
from tests.support import FIXTURES, density, result_of, rows_of, write

LETTER = docx(
    word_table(
        [["Mode", "Frequency (MHz)", "Target power (dBm)", "Tolerance (dB)"], ["802.11g", "2412-2462", "21", "±1"]]
    )
)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "old.docx").write_bytes(in_word(WIFI, LORA))
    (tmp_path / "old.pdf").write_bytes(in_pdf(WIFI, LORA))
    (tmp_path / "letter.docx").write_bytes(LETTER)
    return tmp_path


def test_an_exhibit_builds_to_its_own_figures(cli, files):
    assert cli("init", "new", "--from", "old.docx").code == 0
    result = result_of(files / "new")
    assert [each["power_density_mw_cm2"] for each in result["assessments"][0]["rows"]] == approx(
        [density(23), density(29)]
    )
    assert result["device"] == {"model": "EX-7", "fcc_id": "2ZZZZ-EX7", "applicant": "Example Widgets"}
    lines = list(openpyxl.load_workbook(files / "new" / "tune-up.xlsx")["Tune-up"].values)
    assert lines[2][-1] == "From old.docx, table 2, cell A3"
    assert cli("init", "new", "--from", "old.docx").code == 2


def test_a_letter_gives_the_powers_and_the_exhibit_the_gains(cli, files):
    done = cli("init", "new", "--from", "old.pdf", "letter.docx")
    assert "powers are from letter.docx" in done.out and "gains are from old.pdf" in done.out
    assert "is only in old.pdf and was kept" in done.out
    assert [(each["power_dbm"], each["gain_dbi"]) for each in rows_of(files / "new")] == [(22, 3), (27, 2)]


def test_a_data_sheet_gives_the_gains(cli, files):
    write(files / "antenna.csv", "Frequency (MHz),Peak gain (dBi)\n2400,4\n2450,5.5\n")
    assert "gains are from antenna.csv" in cli("init", "new", "--from", "old.pdf", "antenna.csv").out
    assert [each["gain_dbi"] for each in rows_of(files / "new")] == [5.5, 2]


@pytest.mark.parametrize("name", ["tri-band-ap", "audio-dock"])
def test_a_workbook_keeps_its_results(cli, tmp_path, name):
    workbook = FIXTURES / name / f"{name}.xlsx"
    assert cli("init", "new", "--from", workbook).code == 0
    old, new = ([each["ratio"] for each in rows_of(source)] for source in (workbook, tmp_path / "new"))
    assert new == approx(old, rel=1e-8)


def test_a_list_of_hosts_is_copied(cli, files):
    write(files / "products.csv", "Model,FCC ID,Antenna gain (dBi)\nA-1,2ZZZZ-A1,2\nB-2,2ZZZZ-B2,4\n")
    assert cli("init", "new", "--from", "products.csv", "letter.docx").code == 0
    assert [rows_of(files / "new" / model)[0]["eirp_dbm"] for model in ("A-1", "B-2")] == [24, 26]


def test_a_module_workbook_stays_a_file_of_its_own(cli, tmp_path):
    write(tmp_path / "products.csv", "Model,FCC ID,Antenna gain (dBi)\nA-1,2ZZZZ-A1,2\nB-2,2ZZZZ-B2,4\n")
    write(tmp_path / "module.csv", "Mode,Frequency (MHz),Max tune-up power (dBm)\n802.11b,2437,20\n")
    assert cli("init", "new", "--from", "module.csv", "products.csv").code == 0
    write(tmp_path / "new" / "module.csv", "Mode,Frequency (MHz),Max tune-up power (dBm)\n802.11b,2437,21\n")
    assert rows_of(tmp_path / "new" / "B-2")[0]["eirp_dbm"] == 25


def test_what_cannot_be_understood_is_copied_to_be_mended(cli, tmp_path):
    (tmp_path / "old.docx").write_bytes(in_word(WIFI, ["LoRa", "915", "=see text", "2", "0.158", "0.61", "Pass"]))
    assert cli("init", "new", "--from", "old.docx").code == 1
    book = openpyxl.load_workbook(path := tmp_path / "new" / "tune-up.xlsx")
    (cell,) = (cell for line in book.active for cell in line if cell.value == "=see text")
    assert cell.data_type == "s"
    cell.value = 27
    book.save(path)
    assert [each["eirp_dbm"] for each in rows_of(tmp_path / "new")] == [23, 29]


def test_a_pass_that_rests_on_a_question_is_not_written(cli, tmp_path):
    write(tmp_path / "table.csv", "Mode,Frequency (MHz),Max tune-up power (dBm),Gain\nLink,2437,30,6\n")
    done = cli("init", "new", "--from", "table.csv")
    assert (done.code, "--answer" in done.err, (tmp_path / "new").exists()) == (2, True, False)


def changes(cli, *sides):
    return [
        (each["field"], each["old"], each["new"]) for each in json.loads(cli("diff", *sides, "--json").out)["changes"]
    ]


def test_a_document_is_compared_to_the_digits_that_it_prints(cli, files):
    head = "Radio,Mode,Frequency (MHz),Target power (dBm),Tolerance (dB),Antenna gain (dBi)\n"
    write(files / "same.csv", f"{head}Link,LoRa,915,26,1,2.001\nWi-Fi,802.11b,2437,19,1,3\n")
    write(files / "more.csv", f"{head}Link,LoRa,915,27,1,2\nWi-Fi,802.11b,2437,19,1,3\n")
    assert changes(cli, "old.pdf", "same.csv") == changes(cli, "old.docx", "old.pdf") == []
    assert changes(cli, "old.pdf", "more.csv")[0] == ("power_dbm", 27, 28)
    assert cli("diff", "more.csv", "old.pdf", "-o", "redline.html").code == 1
    assert "power 28 → 27 dBm" in (files / "redline.html").read_text(encoding="utf-8")


def test_a_misprint_is_a_difference(cli, files):
    (files / "wrong.docx").write_bytes(in_word(WIFI, row("LoRa", 915, 27, 2, printed="0.0997")))
    assert changes(cli, "old.docx", "wrong.docx") == [("power_density_mw_cm2", approx(density(29)), 0.0997)]
