"""Showing the reading, and correcting it from exhibit.toml."""

import pytest

from tests.intake.reading import HEAD, PLAIN, eirps, near, project, refusal, row_with, warnings_of, workbook
from tests.support import evaluation_of, findings_of

BOOK = {"Old": [HEAD, ["b", 2412, 30, 2]], "New": [HEAD, ["b", 2412, 18, 2], ["g", 2412, 16, 2]]}


def test_the_reading_says_what_each_column_became():
    table = evaluation_of("Widget\n" + row_with("Target (dBm),Tolerance (dB),Colour", "9,1,red")).exhibit.inputs.tables[
        0
    ]
    assert (table.origin.cell, table.title, table.kind, table.rows) == ("A2:F3", "Widget", "tune-up", 1)
    read = [(column.place, column.meaning, column.unit) for column in table.columns[3:]]
    assert read == [("D", "target", "dBm"), ("E", "tolerance", "dB"), ("F", "", "")]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [("", [32, 20, 18]), ('[[read]]\nsheet = "new"', [20, 18]), ('[[read]]\nsheet = "New"\nrange = "A1:D2"', [20])],
)
def test_sheet_and_range(tmp_path, lines, expected):
    path = project(tmp_path, workbook(**BOOK), lines)
    assert eirps(path) == near(expected)
    assert bool(findings_of(path, "left-aside")) == bool(lines)


@pytest.mark.parametrize("key", ["Pegel", "PEGEL", "D", "power.csv!D", "power.csv!D1"])
def test_a_column_by_heading_or_place(tmp_path, key):
    assert eirps(project(tmp_path, row_with("Pegel", "100"), f'[columns]\n"{key}" = "maximum mW"')) == near([20])


def test_an_ignored_column_is_no_longer_a_warning(tmp_path):
    path = project(tmp_path, row_with("Power (dBm),Measured (dBm)", "10,30"), '[columns]\nE = "ignore"')
    assert (eirps(path), warnings_of(path)) == (near([10]), set())


def test_the_lines_that_a_warning_prints_work_when_pasted(tmp_path):
    table = row_with("Cable loss (dB),Power into antenna (dBm)", "2,18")
    lines = findings_of(table, "reading-assumed")[0]["message"].partition("\n")[2]
    assert eirps(project(tmp_path, table, lines)) == near([16])


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('[columns]\nC = "maximun dBm"', "not a meaning"),
        ('[columns]\nC = "maximum dBq"', "not a known unit"),
        ('[[read]]\nsheet = "Nwe"', 'no "Nwe" to read'),
        ('[[read]]\nfile = "other.xlsx"', 'no "other.xlsx" to read'),
    ],
)
def test_a_pin_that_cannot_hold_is_refused(tmp_path, lines, words):
    assert words in refusal(project(tmp_path, workbook(**BOOK), lines))[1]


def test_a_pin_that_names_no_column_is_a_warning(tmp_path):
    assert warnings_of(project(tmp_path, f"{PLAIN}b,2412,18,2", '[columns]\nPegel = "ignore"')) == {"unread-column"}


@pytest.mark.parametrize("meaning", ["gain MHz", "frequency dBm", "maximum dBi", "distance dBm"])
def test_a_pinned_unit_must_suit_its_meaning(tmp_path, meaning):
    path = project(tmp_path, f"Extra,{PLAIN}25,b,2412,18,2", f'[columns]\nA = "{meaning}"')
    assert "does not suit" in refusal(path)[1]
