import errno
import os
from dataclasses import replace

import lxml.html
import pytest

from mpe_report.errors import Origin
from mpe_report.model.questions import Question
from mpe_report.pipeline import verdict
from mpe_report.pipeline.discover import search
from tests.support import HEADINGS, write


def test_a_project_file_is_known_in_any_case(cli, build, tree):
    (tree / "hosts/lamp/exhibit.toml").rename(tree / "hosts/lamp/Exhibit.TOML")
    assert build()["hosts/lamp"].status == "built"
    assert "Wrote out/lamp.json" in cli("build", tree / "hosts/lamp", "--format", "json").out.replace("\\", "/")


def test_a_folder_that_cannot_be_listed_is_an_error_of_its_own(build, tree, monkeypatch):
    scandir = os.scandir

    def denied(path):
        if str(path).endswith("router"):
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return scandir(path)

    monkeypatch.setattr(os, "scandir", denied)
    outcomes = build()
    assert "cannot be listed" in outcomes["hosts/router/"].problems[0].message
    assert outcomes["hosts/lamp"].status == "built"


@pytest.mark.parametrize(
    ("file", "reason"),
    [
        ("hosts/lamp/lte.xlsb", "its project does not list it"),
        ("letters/tune-up.pdf", "read only where it is named"),
        ("hosts/fan/exhibit.toml.txt", "only a file named exhibit.toml"),
        ("hosts/fan/exibit.toml", "only a file named exhibit.toml"),
    ],
)
def test_what_looks_like_an_input_is_not_passed_over_in_silence(build, tree, tmp_path, file, reason):
    write(tree / file, 'tables = ["a.csv"]')
    assert set(build(formats=["json"])) == {"alone", "hosts/lamp", "hosts/router"}
    (line,) = search([tree]).passed_over
    assert line.startswith(file) and reason in line
    assert lxml.html.parse(tmp_path / "out/index.html").xpath("//ul/li/text()")[-1] == line


def test_our_own_output_and_what_is_named_draw_no_remark(build, tree):
    build(tree / "out")
    write(tree / "out/alone.pdf", "ours")
    letter = write(tree / "letter.docx", "named")
    searched = search([tree, letter])
    assert not searched.passed_over and [each.name for each in searched.found][-2:] == ["hosts/router", "letter"]


def test_one_project_names_the_spreadsheet_that_it_does_not_list(cli, tree):
    write(tree / "hosts/lamp/lte.csv", HEADINGS)
    assert "Passed over lte.csv" in cli("build", tree / "hosts/lamp", "--format", "json").err


def test_an_open_question_is_shown_and_counts_under_strict(cli, build, tree, tmp_path, monkeypatch):
    question, evaluate = Question("unit", "Is it dBi?", "the gain", (Origin("a.csv"),), (), "dbi"), verdict.evaluate
    monkeypatch.setattr(verdict, "evaluate", lambda *given: replace(evaluate(*given), questions=(question,)))
    build()
    for name in ("index.html", "summary.csv"):
        assert "unit: a.csv: Is it dBi?" in (tmp_path / "out" / name).read_text(encoding="utf-8")
    done = cli("build", tree, "--format", "json")
    assert done.code == 0 and "Is it dBi? (in 3 exhibits)" in done.out and "3 with open questions" in done.out
    assert cli("build", tree, "--format", "json", "--strict").code == 1
