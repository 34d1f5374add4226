import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from mpe_report import api
from mpe_report.cli.arguments import expanded
from mpe_report.worker import WorkerLost, WorkerPool
from tests.reading_back import edit, pdf_text
from tests.support import HEADINGS, write


def test_a_worker_that_dies_or_hangs_loses_only_its_own_task():
    with WorkerPool(2, timeout=5) as pool:
        dies, hangs, *others = [
            pool.submit(os._exit, 3),
            pool.submit(time.sleep, 600),
            *(pool.submit(abs, -n) for n in range(4)),
        ]
        assert [future.result() for future in others] == [0, 1, 2, 3]
        with pytest.raises(WorkerLost, match="died"):
            dies.result()
        with pytest.raises(WorkerLost, match="no answer in 5 s"):
            hangs.result()
        assert pool.submit(abs, -9).result() == 9


def test_a_lost_worker_fails_that_exhibit_alone(tree, tmp_path):
    class Unlucky(WorkerPool):
        def submit(self, function, source, *arguments):
            return (
                super().submit(os._exit, 1)
                if source.name == "alone.csv"
                else super().submit(function, source, *arguments)
            )

    with Unlucky(1, timeout=120) as pool:
        lost, *others = api.build(tree, tmp_path / "out", formats=["json"], executor=pool)
    assert (lost.name, lost.status) == ("alone", "error") and "died" in lost.problems[0].message
    assert [each.status for each in others] == ["built", "built"]


def test_a_full_disk_leaves_the_old_outputs_whole(build, tree, tmp_path, monkeypatch):
    build()
    before = {path: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()}
    edit(tree / "alone.csv", ",14,", ",15,")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(api.InputError, match="Free some disk space"):
            build()
    assert {path: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()} == before
    assert build()["alone"].status == "built"


def test_a_pdf_held_open_gets_a_plain_message(cli, tree, tmp_path, monkeypatch):
    replace = Path.replace

    def held(path, target):
        if target.suffix == ".pdf":
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held)
    done = cli("build", tree / "alone.csv", "--layout", "statement")
    assert done.code == 2 and "open in another program" in done.err
    assert not list((tmp_path / "out").glob("*.*[!t]"))


def command(tree, out, formats):
    return [
        sys.executable,
        "-m",
        "mpe_report",
        "build",
        str(tree),
        "-o",
        str(out),
        "--format",
        formats,
        "--layout",
        "statement",
        "-j",
        "1",
    ]


@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_the_next_run_finishes_one_that_was_stopped(tree, tmp_path, stop):
    for number in range(4):
        write(tree / f"more-{number}.csv", HEADINGS + f"LoRa,CSS,915,{number},0\n")
    out = tmp_path / "out"
    with subprocess.Popen(
        command(tree, out, "pdf,json"), stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as run:
        while run.poll() is None and not list(out.glob("*.pdf")):
            time.sleep(0.01)
        os.killpg(run.pid, getattr(signal, stop))
        assert "Traceback" not in run.stderr.read()
    assert run.returncode == {"SIGINT": 130, "SIGKILL": -9}[stop]
    assert all("Input fingerprint" in pdf_text(path.read_bytes()) for path in out.rglob("*.pdf"))
    write(out / ".alone.pdf.1.partial", "half")
    subprocess.run(command(tree, out, "pdf,json"), check=True, capture_output=True)
    assert len(list(out.rglob("*.pdf"))) == 7 and not list(out.rglob("*.partial"))


def test_two_runs_on_one_folder_build_each_exhibit_once(tree, tmp_path):
    def run(_):
        return subprocess.run(
            command(tree, tmp_path / "out", "json"), check=True, capture_output=True, text=True
        ).stdout

    with ThreadPoolExecutor(2) as pool:
        said = "".join(pool.map(run, range(2)))
    assert "3 built" in said and "3 up to date" in said
    assert [json.loads(path.read_bytes())["verdict"] for path in (tmp_path / "out").rglob("*.json")] == ["pass"] * 3


def hold_open(monkeypatch, name):
    """As Windows does while Word or Excel shows a file."""
    replace = Path.replace

    def held(path, target):
        if target.name == name:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held)


@pytest.mark.parametrize("held", ["alone.json", "alone.html", "alone.docx"])
def test_one_file_held_open_leaves_all_of_the_exhibit_as_it_was(build, tree, tmp_path, monkeypatch, held):
    def outputs():
        return {path.name: path.read_bytes() for path in (tmp_path / "out").glob("*alone*")}

    shutil.rmtree(tree / "hosts")
    shutil.rmtree(tree / "modules")
    build()
    before = outputs()
    edit(tree / "alone.csv", ",14,", ",15,")
    hold_open(monkeypatch, held)
    (problem,) = build(formats=["json", "html", "docx"])["alone"].problems
    assert problem.origin.file.endswith(held) and "open in another program" in problem.message
    assert outputs() == before


def test_a_summary_held_open_hides_no_result(cli, build, tree, tmp_path, monkeypatch):
    build()
    edit(tree / "modules/wifi.csv", ",20", ",21")
    with monkeypatch.context() as patch:
        hold_open(patch, "summary.csv")
        done = cli("build", tree, "--format", "json", "-j", "1")
    assert done.code == 2 and "summary.csv" in done.err and "newly fails" in done.out
    assert "newly fails" in (tmp_path / "out/index.html").read_text(encoding="utf-8")
    assert build(formats=["json"])["hosts/router"].newly_fails
    assert "newly fails" in (tmp_path / "out/summary.csv").read_text(encoding="utf-8")


def test_on_windows_brackets_are_part_of_a_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("power [2].csv", "power 2.csv", "job [a]/one.csv", "job a/two.csv"):
        write(tmp_path / name, "")
    assert expanded(["power [2].csv", "gone [2].csv", "50 %"]) == ["power [2].csv", "gone [2].csv", "50 %"]
    assert expanded(["*.csv", "*.ods"]) == ["power 2.csv", "power [2].csv", "*.ods"]
    assert expanded(["job [a]/*.csv"]) == [str(Path("job [a]/one.csv"))]
