import csv

import lxml.html
import pytest

from mpe_report import api
from tests.reading_back import edit
from tests.support import HEADINGS, density, write

EVERY = {"alone", "hosts/lamp", "hosts/router"}


def built(outcomes):
    return {name for name, outcome in outcomes.items() if outcome.status == "built"}


def summary(folder):
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_tree_is_mirrored_without_lock_files_shared_tables_or_its_own_output(build, tree):
    write(tree / "~$alone.xlsx", "lock")
    write(tree / "hosts/lamp/old/notes.csv", "inside a project")
    for out in (tree / "out", tree):
        assert built(build(out)) == EVERY
        assert (out / "hosts/lamp.html").exists()
    assert set(build(tree)) == EVERY


def test_raising_a_shared_power_says_what_newly_fails(cli, tree, tmp_path):
    assert cli("build", tree, "--format", "json").code == 0
    edit(tree / "modules/wifi.csv", ",20", ",21")
    dry = cli("build", tree, "--format", "json", "--dry-run")
    assert "hosts/lamp: wifi.csv changed" in dry.out and "alone" not in dry.out
    done = cli("build", tree, "--format", "json")
    assert done.code == 1 and "2 built, 1 up to date" in done.out and done.err == ""
    assert done.out.splitlines()[2].startswith("hosts/router")
    router, lamp, alone = summary(tmp_path / "out")
    assert (router["Verdict"], router["Change"]) == ("fail", "newly fails, was pass; margin -1.00 dB")
    assert float(router["Worst ratio"]) == pytest.approx(density(37.5))
    assert (lamp["Change"], alone["Change"]) == ("margin -1.00 dB", "unchanged")
    links = lxml.html.parse(tmp_path / "out/index.html").xpath("//a/@href")
    assert links[0] == "./hosts/router.json" and all((tmp_path / "out" / link).exists() for link in links)


@pytest.mark.parametrize(
    ("file", "content", "rebuilt"),
    [
        ("tree/hosts/lamp/exhibit.toml", 'tables = ["../../modules/wifi.csv"]\ngain = "3 dBi"', {"hosts/lamp"}),
        ("tree/hosts/lab.toml", 'name = "A nearer lab"', {"hosts/lamp", "hosts/router"}),
        ("tree/lab.toml", 'name = "Renamed"', EVERY),
        ("tree/logo.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="2"/>', EVERY),
        ("tree/templates/sections/basis.html", "<p>Ours</p>", EVERY),
        ("out/alone.html", "edited", {"alone"}),
        ("out/hosts/lamp.json", None, {"hosts/lamp"}),
        ("tree/alone.csv", HEADINGS + "LoRa,CSS,915,14,0\n", set()),  # saved again, the same
    ],
)
def test_only_what_is_out_of_date_is_built(build, tree, tmp_path, file, content, rebuilt):
    write(tree / "lab.toml", 'logo = "logo.svg"')
    write(tree / "logo.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="1"/>')
    build()
    write(tmp_path / file, content) if content else (tmp_path / file).unlink()
    assert built(build()) == rebuilt
    assert built(build()) == set()


def test_options_version_and_force_rebuild(build, monkeypatch):
    build()
    assert built(build(layout="statement")) == built(build(layout="statement", force=True)) == EVERY
    monkeypatch.setattr("mpe_report.batch.state.__version__", "99")
    assert build(layout="statement", dry_run=True)["alone"].reason == "another version of mpe-report"


@pytest.mark.parametrize("damage", [b"", b"\xff\x00", b"{}", None])
def test_a_damaged_cache_only_costs_a_rebuild(build, tree, tmp_path, damage):
    build()
    for path in (tmp_path / "out/.mpe-report").glob("*.state"):
        path.write_bytes(path.read_bytes().replace(b'"pass"', b'"fail"') if damage is None else damage)
    edit(tree / "modules/wifi.csv", ",20", ",21")
    outcomes = build()
    assert built(outcomes) == EVERY
    assert outcomes["hosts/router"].newly_fails and outcomes["alone"].change == "unchanged"


def test_other_code_under_the_same_version_rebuilds(build, tmp_path, monkeypatch):
    monkeypatch.setattr("mpe_report.files._PACKAGE", write(tmp_path / "package/rule.py", "LIMIT = 1").parent)
    build()
    write(tmp_path / "package/rule.py", "LIMIT = 2")
    assert built(build()) == EVERY


def test_a_dry_run_writes_nothing(build, tmp_path):
    assert {each.status for each in build(dry_run=True).values()} == {"would-build"}
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["Alone.xlsx", "hosts/lamp.csv", "index.csv"])
def test_two_inputs_may_not_write_one_file(build, tree, tmp_path, name):
    write(tree / name, HEADINGS)
    with pytest.raises(api.InputError, match="would both be written"):
        build()
    assert not (tmp_path / "out").exists()


def test_an_input_is_never_overwritten(cli, tmp_path):
    table = write(tmp_path / "export.html", HEADINGS + "LoRa,CSS,915,14,0\n")
    done = cli("build", table, "-o", tmp_path, "--format", "html")
    assert done.code == 2 and "would be overwritten" in done.err and table.read_text().startswith("Radio")


def test_outputs_of_inputs_that_no_longer_build_are_stale(build, tree, tmp_path):
    build()
    edit(tree / "alone.csv", ",14,", ",#REF!,")
    edit(tree / "modules/wifi.csv", ",20", ",19")
    outcomes = build(formats=["json"])
    assert [path.name for path in outcomes["alone"].stale] == ["alone.html", "alone.json"]
    assert [path.name for path in outcomes["hosts/lamp"].stale] == ["lamp.html"]
    first = summary(tmp_path / "out")[0]
    assert (first["Verdict"], first["Stale files"]) == ("error", "alone.html alone.json") and "D2" in first["Findings"]
    assert "(stale)" in (tmp_path / "out/index.html").read_text(encoding="utf-8")


def test_the_summary_holds_no_live_formula(build, tree, tmp_path):
    (tree / "alone.csv").rename(tree / "=1+1 #&.csv")
    build()
    (row,) = (row for row in summary(tmp_path / "out") if "1+1" in row["Exhibit"])
    assert row["Exhibit"][0] == row["Files"][0] == "'"
    assert "./%3D1%2B1%20%23%26.html" in lxml.html.parse(tmp_path / "out/index.html").xpath("//a/@href")
