import csv
import datetime
import json
import math
import re
import shlex
import shutil
from concurrent.futures import ThreadPoolExecutor

import lxml.html
import pytest
from pytest import approx

from mpe_report.batch.revise import revise
from mpe_report.batch.run import Options
from mpe_report.project.revisions import next_number
from mpe_report.project.schema import Revision
from tests.hosts.lists import MODULE, PLAIN, project
from tests.reading_back import edit
from tests.support import FIXTURES, HEADINGS, ROOT, density, write

ONE = HEADINGS + "LoRa,CSS,915,14,0\n"


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    monkeypatch.setattr("mpe_report.batch.run.WorkerPool", lambda *_: ThreadPoolExecutor(1))


def built(outcomes):
    return {name.rpartition("/")[2] for name, each in outcomes.items() if each.status == "built"}


def revised(tmp_path, day=1, **options):
    plan = revise([tmp_path / "tree"], Options(tmp_path / "out", (), **options), datetime.date(2026, 6, day))
    return {each.found.name.rpartition("/")[2]: each.revision for each in plan.revised}


def test_the_manuals_three_commands_go_from_first_issue_to_revision_two(cli, tmp_path):
    folder = shutil.copytree(FIXTURES, tmp_path / "fixtures") / "hosts/wm-12"
    block = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/hosts.md").read_text(encoding="utf-8"), re.DOTALL)
    first, second, third = (
        words[1:] for line in next(b for b in block if "revise" in b).splitlines() if (words := shlex.split(line, True))
    )
    assert cli(*first).code == 0
    issued = (tmp_path / "out/wm-12/SA-6.html").read_bytes()
    edit(folder / "module.csv", "2412-2462,22,", "2412-2462,22.5,")
    assert "12 with new figures under an old revision number" in cli(*second).out
    done = cli(*third)
    assert done.code == 0 and "12 revised" in done.out and "unrevised" not in done.out
    assert (tmp_path / "out/_superseded/wm-12/SA-6/01-rev-1/SA-6.html").read_bytes() == issued
    redlines = lxml.html.parse(tmp_path / "out/index.html").xpath("//a[.='Redline']/@href")
    assert len(redlines) == 12 and all("22 → 22.5" in (tmp_path / "out" / each).read_text("utf-8") for each in redlines)
    draft = lxml.html.parse(tmp_path / "out/wm-12/SA-6.html")
    assert re.search(r"RF-0209, revision 2", draft.xpath("string(//*[@class='identity'])"), re.IGNORECASE)
    result = json.loads((tmp_path / "out/wm-12/SA-6.json").read_bytes())
    assert result["worst_ratio"] == approx(density(23.5 + 13) + density(9 + 4))
    assert result["report"]["date"] == third[third.index("--date") + 1]


def test_only_changed_rows_are_rebuilt_and_revised(build, tmp_path):
    tree = project(tmp_path / "tree", settings='[device]\nfcc_id = "2ZZZZ-K1"')
    assert built(build()) == {"K-1", "R-2"}
    write(tree / "list.csv", PLAIN.replace("Kiosk", "Sign,S-3,1,1,20\nKiosk").replace("4,6,30", "4,7,30"))
    outcomes = build()
    assert built(outcomes) == {"S-3", "R-2"} and [n for n, each in outcomes.items() if each.unrevised] == ["tree/R-2"]
    before = {path: path.read_bytes() for path in tree.iterdir()}
    (planned,) = revised(tmp_path, dry_run=True).values()
    assert before == {path: path.read_bytes() for path in tree.iterdir()}
    assert revised(tmp_path) == {"R-2": planned} and planned.change.startswith("Antenna gain raised by 1 dB")
    assert all(path.read_bytes() == content for path, content in before.items())
    assert revised(tmp_path) == {} and built(build()) == {"R-2"} and revised(tmp_path) == {}
    edit(tree / "list.csv", "4,7,30", "4,7,35")
    assert revised(tmp_path, day=2)["R-2"].number == "3"


def test_a_product_that_leaves_the_list_is_named(cli, tmp_path):
    project(tmp_path / "job")
    cli("build", "job", "--format", "json")
    assert not cli("build", "job/K-1", "--format", "json").err
    edit(tmp_path / "job/list.csv", "R-2", "R-3")
    assert "job/R-2: it is no longer in the host list" in cli("build", "job", "--format", "json").err


def test_a_revision_tells_all_since_the_issue_and_the_warning_stays_until_then(build, tmp_path):
    table = write(tmp_path / "tree/one.csv", ONE)
    build()
    for old, new in ((",14,", ",15,"), (",15,", ",17,")):
        edit(table, old, new)
        build()
    shutil.rmtree(tmp_path / "out/.mpe-report")
    assert [build()["one"].unrevised for _ in range(2)] == [True, True]
    assert "raised by 3 dB" in revised(tmp_path, dry_run=True)["one"].change
    edit(table, ",17,", ",14,")
    assert not build()["one"].unrevised and revised(tmp_path) == {}


def test_what_was_never_issued_needs_no_revision(build, tmp_path):
    table = write(tmp_path / "tree/one.csv", ONE)
    build(report={"draft": True})
    edit(table, ",14,", ",15,")
    assert not build()["one"].unrevised and not (tmp_path / "out/_superseded").exists()
    edit(table, ",15,", ",16,")
    shutil.rmtree(tmp_path / "out" / build()["one"].earlier.folder)
    assert not build()["one"].unrevised and revised(tmp_path) == {}


def test_without_a_draft_or_result_among_the_outputs(build, tmp_path):
    table = write(tmp_path / "tree/one.csv", ONE)
    issued = build(["docx"], layout="statement")["one"].files[0].read_bytes()
    edit(table, ",14,", ",15,")
    earlier = build(["docx"], layout="statement")["one"].earlier
    assert (tmp_path / "out" / earlier.folder / "one.docx").read_bytes() == issued
    assert "14 → 15" in (tmp_path / "out" / earlier.redline).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "history",
    [
        '\r\n[[revisions]]  # ours\r\nnumber = "A"\r\nchange = "Issued."\r\n',
        'revisions = [{ number = "A", change = "Issued." }]  # ours\r\n',
    ],
)
def test_a_project_keeps_its_comments_and_is_built_as_before(cli, tmp_path, history):
    write(tmp_path / "job/one.csv", ONE)
    text = f'# A job\r\ntables = [ "one.csv" ]   # from May\r\n{history}'
    text += "\r\n# Filed\r\n[report]\r\ndate = 2026-01-05 # due\r\n"
    (tmp_path / "job/exhibit.toml").write_bytes(text.encode())
    cli("build", "job", "--format", "json", "--distance", "30 cm")
    edit(tmp_path / "job/one.csv", ",14,", ",15,")
    assert cli("revise", "job", "--date", "2026-06-01").code == 0
    now = (tmp_path / "job/exhibit.toml").read_bytes().decode()
    assert now.startswith(text[:50]) and "# ours\r\n" in now and "# due" in now
    assert "\r\n\r\n# Filed\r\n[report]\r\ndate = 2026-06-01 " in now
    result = json.loads((tmp_path / "out/job.json").read_bytes())
    assert (result["revision"], result["assessments"][0]["rows"][0]["distance_cm"]) == ("B", 30)
    assert [path.name for path in (tmp_path / "out").glob("job.*")] == ["job.json"]
    edit(tmp_path / "job/one.csv", ",15,", ",16,")
    refused = cli("revise", "job", "--date", "2026-05-01")
    assert refused.code == 2 and "later than 2026-05-01" in refused.err
    assert [path.name for path in (tmp_path / "out/_superseded/job").glob("*-rev-*")] == ["01-rev-A"]


def test_revise_needs_the_issued_outputs_and_a_date(cli, tmp_path):
    write(tmp_path / "one.csv", ONE)
    assert "first issue" in cli("revise", "one.csv", "--date", "2026-06-01").err
    assert "year-month-day" in cli("revise", "one.csv", "--date", "1/6/26").err
    assert [path.name for path in tmp_path.iterdir()] == ["one.csv"]


@pytest.mark.parametrize(
    ("last", "following"),
    [("9", "10"), ("V1.0", "V1.1"), ("Rev 01", "Rev 02"), ("Rev. a", "Rev. b"), ("Z", "AA"), ("Original", "2")],
)
def test_the_next_number_is_in_the_style_of_the_last(last, following):
    assert next_number([Revision(number=last, change="")]) == following


def test_the_summary_says_what_would_pass(build, tmp_path):
    project(tmp_path / "tree", PLAIN.replace("4,6,30", "21,6,30"))
    ratio = density(41, 30) + density(29, 30)
    over = 10 * math.log10(ratio)
    build()
    with (tmp_path / "out/summary.csv").open(encoding="utf-8-sig") as file:
        failing, passing = csv.DictReader(file)
    cm, dbi, db = map(float, re.findall(r"[\d.]+(?= (?:cm|dB))", failing["To pass"]))
    assert 0 <= cm - 30 * math.sqrt(ratio) < 0.1 and 0 <= 21 - over - dbi < 0.01 and 0 <= db - over < 0.01
    assert not passing["To pass"]
    assert f"must fall by {db:.2f} dB" in (tmp_path / "out/index.html").read_text(encoding="utf-8")


def test_a_shared_table_may_rise_by_what_the_other_radios_leave(build, tmp_path):
    tree = tmp_path / "tree"
    write(tree / "wifi.csv", HEADINGS + "Wi-Fi,b,2437,20,0\n")
    write(tree / "a/own.csv", HEADINGS + "Link,x,5800,34,0\n")
    write(tree / "a/exhibit.toml", 'tables = ["../wifi.csv", "own.csv"]')
    write(tree / "b/exhibit.toml", 'tables = ["../wifi.csv"]')
    build()
    rise = math.floor(1000 * math.log10((1 - density(34)) / density(20))) / 100
    page = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    assert f"wifi.csv can rise by {rise:.2f} dB before the first of 2 exhibits fails: a." in page


def test_what_if_and_diff_work_across_a_list(cli, tmp_path):
    project(tmp_path / "old")
    project(tmp_path / "new", PLAIN.replace("4,6,30", "4,7,30") + "Sign,S-3,1,1,20\n", MODULE)
    results = json.loads(cli("check", "old", "--raise", "Wi-Fi=15 dB", "--json").out)["exhibits"]
    assert {name: each["verdict"] for name, each in results.items()} == {"old/K-1": "fail", "old/R-2": "pass"}
    assert cli("check", "old").out.count("A filing needs the FCC ID") == 1
    compared = json.loads(cli("diff", "old", "new", "--json").out)
    assert {name: each["same"] for name, each in compared["exhibits"].items()} == {"K-1": True, "R-2": False}
    assert compared["added"] == ["S-3"]
    cli("build", "old", "--format", "json")
    assert "0 of 2 exhibits differ" in cli("diff", "out", "old").out


def test_each_market_gets_files_of_its_own(cli, tmp_path):
    write(tmp_path / "job/one.csv", ONE)
    settings = 'methods = ["fcc-mpe", "ised-mpe"]\n[device]\nfcc_id = "2ZZZZ-A"\nic_number = "99999-A"'
    write(tmp_path / "job/exhibit.toml", f'tables = ["one.csv"]\n{settings}')
    command = "build", "job", "--format", "json", "--per-market"
    assert cli(*command).code == 0 and "Up to date" in cli(*command).out
    results = {path.name: json.loads(path.read_bytes()) for path in (tmp_path / "out").glob("*.json")}
    assert {name: ([a["method"] for a in each["assessments"]], each["device"]) for name, each in results.items()} == {
        "job-fcc.json": (["fcc-mpe"], {"fcc_id": "2ZZZZ-A"}),
        "job-ised.json": (["ised-mpe"], {"ic_number": "99999-A"}),
    }
    edit(tmp_path / "job/one.csv", ",14,", ",15,")
    assert "job-ised.json" in cli("revise", "job", "--date", "2026-06-01").out
    assert (tmp_path / "out/_superseded/job/01-rev-1/job-fcc.json").exists()
    assert "job-fcc.json" in cli(*command[:-1]).err  # stale, beside the exhibit for all markets
