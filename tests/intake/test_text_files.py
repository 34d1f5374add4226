"""Encodings, separators and pasted text."""

import pytest

from tests.intake.reading import HEAD, PLAIN, codes, column, eirps, near, project, refusal
from tests.support import findings_of

ROWS = [HEAD, ["802.11b", "2412", "17.5", "2.25"], ["802.11g", "2462", "15", "2.25"]]


def joined(separator, end="\n"):
    return "".join(separator.join(row) + end for row in ROWS)


@pytest.mark.parametrize(
    "text",
    [
        joined(","),
        joined(";"),
        joined("\t"),
        joined(", "),
        joined("    "),
        joined(",", "\r\n"),
        joined(",", "\r"),
        joined(";").replace("17.5", "17,5").replace("2.25", "2,25"),
        joined(",").replace("17.5", '"17,5"').replace("2.25", '"2,25"'),
        "sep=;\n" + joined(";"),
        "A sensor, mobile, at 20 cm, as below.\n" + joined("\t"),
        "A line of text\n" * 500 + joined(","),
        joined(",").replace("802.11", "2.4G;802.11"),
        joined(",").replace("17.5", '="17.5"'),
        "| " + joined(" | ", " |\n| ").replace("\n", "\n|---|---|---|---|\n", 1).replace("17.5", "<u>**17.5**</u>"),
    ],
    ids=range(15),
)
def test_separators_line_ends_and_markup(text):
    assert eirps(text.encode()) == near([19.75, 17.25])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"])
def test_western_encodings(encoding):
    assert eirps(f"{PLAIN}b,2412,17±1,2\n".encode(encoding)) == near([20])


@pytest.mark.parametrize(
    ("encoding", "headings"),
    [
        ("gb18030", "模式,频率(MHz),目标功率(dBm),公差(dB),天线增益(dBi)"),
        ("cp950", "模式,頻率 (MHz),額定功率 (dBm),誤差 (dB),天線增益 (dBi)"),
        ("cp932", "モード,周波数 [MHz],目標出力 [dBm],許容差 [dB],アンテナ利得 [dBi]"),
        ("cp949", "모드,주파수 [㎒],목표 출력 [dBm],허용 오차 [㏈],안테나 이득 [dBi]"),
    ],
)
def test_east_asian_code_pages_and_headings(encoding, headings):
    table = f"{headings}\n802.11b,2412,16,±1.5,2.5\n".encode(encoding)
    assert eirps(table) == near([20])
    assert encoding in findings_of(table, "how-read")[0]["message"]


def test_a_pinned_encoding_is_not_guessed(tmp_path):
    path = project(tmp_path, "", '[[read]]\nencoding = "cp1251"')
    (tmp_path / "power.csv").write_bytes(f"{PLAIN}Эфир,2412,17,2\n".encode("cp1251"))
    assert column("mode", path) == ["Эфир"]
    assert "how-read" not in codes(path)


def test_standard_input(cli):
    run = cli("check", "-", "--json", stdin=joined("\t").encode())
    assert (run.code, '"eirp_dbm": 19.75' in run.out) == (0, True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "No table"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither a workbook nor text"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "password"),
        (f'{PLAIN}"b,2412,17,2\ng,2412,25,2\nn,2412,17,2\n'.encode(), "quote mark"),
        (joined("   ").replace("   15", "").encode(), "gap in an unknown column"),
        (f"{PLAIN}b,2412,17,5,2\n".encode(), "more cells than there are headings"),
    ],
    ids=range(8),
)
def test_what_is_no_table_is_refused(content, words):
    assert words in refusal(content)[1]
