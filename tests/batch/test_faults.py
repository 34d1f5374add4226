import errno
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from mpe_report import api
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
