"""What the page writes, and what it leaves alone."""

import base64
import datetime
import tomllib

import pytest

from mpe_report.errors import InputError
from mpe_report.web.desk import Desk
from mpe_report.web.edits import Edit, with_edits
from mpe_report.web.lab_profile import LabAnswer, LabForm
from mpe_report.web.opening import Job, Opening
from tests.reading_back import html_of
from tests.support import FIXTURES, HEADINGS, density, write

TABLE = HEADINGS + "Wi-Fi,802.11b,2437,20,3\n"


def edits(**values):
    return [Edit(path=key.split("__"), value=value) for key, value in values.items()]


@pytest.fixture
def opening(tmp_path, monkeypatch):
    monkeypatch.setattr("typer.get_app_dir", lambda name: str(tmp_path / "settings"))
    opened = []
    yield lambda followed: opened.append(Opening(followed, tmp_path / "out")) or opened[-1]
    for each in opened:
        each.close()


def test_edits_keep_comments_and_line_ends():
    old = b'tables = ["t.csv"]  # as received\r\ngain = "2 dBi"\r\n\r\n'
    old += b'[[revisions]]\r\nnumber = "1"  # filed\r\nchange = "a"\r\n'
    revisions = [{"number": "1", "change": "b"}, {"number": "2", "date": "2026-03-02", "change": "c"}]
    new = with_edits(old, "exhibit.toml", edits(distance="25 cm", gain=None, revisions=revisions, device__model="M"))
    assert b"# as received\r\n" in new and b'"1"  # filed\r\n' in new
    revisions[1]["date"] = datetime.date(2026, 3, 2)
    expected = {"tables": ["t.csv"], "distance": "25 cm", "revisions": revisions, "device": {"model": "M"}}
    assert tomllib.loads(new.decode()) == expected


def test_a_remembered_lab_is_lent_and_then_saved_with_the_project(opening, tmp_path):
    table = write(tmp_path / "job/t.csv", TABLE)
    opened = opening(table)
    logo = {"name": "Our logo.svg", "data": base64.b64encode((FIXTURES / "logo.svg").read_bytes())}
    opened.profile.save(LabForm(name="Fictional Lab", logo=logo, signatories=[{"role": "Approved by", "name": "Pat"}]))
    desk, job = Desk(opened), Job(edits=edits(device__model="M-1"))
    shown = desk.work(job).draft.decode()
    assert "Fictional Lab" in shown and list(table.parent.iterdir()) == [table]
    desk.save(job)
    assert html_of(table.parent) == shown and table.read_text() == TABLE
    assert desk.work(Job()).draft.decode() == shown


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"tables": ["other.csv"]}, "cannot name files"), ({"report__chapter": 0}, "not allowed")],
)
def test_a_bad_choice_is_not_saved(opening, tmp_path, changes, cause):
    table = write(tmp_path / "job/t.csv", TABLE)
    with pytest.raises(InputError, match=cause):
        Desk(opening(table)).save(Job(edits=edits(**changes)))
    assert list(table.parent.iterdir()) == [table]


def test_another_project_in_the_folder_is_left_alone(opening, tmp_path):
    project = write(tmp_path / "job/exhibit.toml", 'tables = ["other.csv"]')
    with pytest.raises(InputError, match="another project"):
        Desk(opening(write(tmp_path / "job/t.csv", TABLE))).save(Job())
    assert project.read_text() == 'tables = ["other.csv"]'


def test_an_answer_kept_for_the_lab_settles_the_next_file(opening, tmp_path):
    opened = opening(write(tmp_path / "job/t.csv", "Mode,Frequency (MHz),Power (dBm),Gain\nFSK,2440,20,5\n"))
    (question,) = Desk(opened).work(Job()).evaluation.questions
    opened.profile.keep_answer(LabAnswer(question=question.id, answer="numeric"))
    evaluation = Desk(opened).work(Job()).evaluation
    assert not evaluation.questions and evaluation.worst_ratio == pytest.approx(5 * density(20))


def test_a_logo_that_is_no_picture_writes_nothing(opening, tmp_path):
    with pytest.raises(InputError, match="not a readable"):
        opening(write(tmp_path / "t.csv", TABLE)).profile.save(LabForm(logo={"name": "a.png", "data": "AAAA"}))
    assert not (tmp_path / "settings").exists()
