"""`make bench`: our times beside LibreOffice's on the same exhibits, in one run. It takes about half an hour."""

import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from mpe_report.batch.job import make
from mpe_report.worker import Worker
from tests.bench.trees import project, tree
from tests.support import office_convert

COMMAND = [str(Path(sys.executable).with_name("mpe-report"))]
REPEATS = 7


def ours(*arguments):
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False)
    if done.returncode > 1:
        sys.exit(done.stderr)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(repeats=REPEATS, warm_ups=1, **works):
    """In turns, so that a slow moment of the machine falls on all alike; a warm-up only fills the disk cache."""
    turns = [{name: seconds(work) for name, work in works.items()} for _ in range(warm_ups + repeats)][warm_ups:]
    return {name: statistics.median(turn[name] for turn in turns) for name in works}


def report(work, figure, target="", met=None):
    print(f"{work:<56}{figure:<34}{target:<10}{'' if met is None else 'met' if met else 'MISSED'}", flush=True)


def report_ratio(work, time, base, most):
    report(work, f"{time:.2f} s / {base:.2f} s = {time / base:.2f}", f"<= {most}", time / base <= most)


def single(scratch, devices, out):
    one, seeds = devices[0], iter(range(1000, 2000))
    ours("build", one, "-o", scratch / "one", "--format", "docx")

    def one_changed():
        ours("build", one.parent, "-o", out)

    times = medians(
        office=lambda: office_convert([scratch / "one" / f"{one.name}.docx"], "pdf", scratch / "office"),
        cold=lambda: ours("build", one, "-o", scratch / "one", "--force"),
        nothing=one_changed,
        _edit=lambda: project(devices[-1], next(seeds)),
        changed=one_changed,
        check=lambda: ours("check", one),
        draft=lambda: ours("build", one, "-o", scratch / "one", "--force", "--format", "html"),
        help=lambda: ours("--help"),
    )
    report_ratio("One exhibit, against LibreOffice", times["cold"], times["office"], 1)
    for work, name, most in (
        ("200 exhibits, nothing changed", "nothing", 0.2),
        ("200 exhibits, one changed", "changed", 1.3),
        ("check", "check", 0.6),
        ("HTML draft", "draft", 0.6),
        ("--help", "help", 0.1),
    ):
        report_ratio(f"{work}, against one cold build", times[name], times["cold"], most)


def hundred(scratch, devices):
    ours("build", *devices, "-o", scratch / "docx", "--format", "docx")
    documents = sorted((scratch / "docx").glob("*.docx"))
    halves = [(documents[start::2], "pdf", scratch / f"office-{start}") for start in (0, 1)]
    for files, to, out in halves:  # the first start makes LibreOffice's profile
        office_convert(files[:1], to, out)
    ourselves = medians(
        repeats=3,
        warm_ups=0,
        every=lambda: ours("build", *devices, "-o", scratch / "all", "--force"),
        one_job=lambda: ours("build", *devices, "-o", scratch / "one-job", "--force", "--jobs", 1),
    )
    every, one_job = ourselves["every"], ourselves["one_job"]
    office = seconds(lambda: office_convert(documents, "pdf", scratch / "office-0"))
    with ThreadPoolExecutor(2) as pool:
        two = seconds(lambda: list(pool.map(lambda half: office_convert(*half), halves)))
    for against, other, least in (
        ("one LibreOffice", office, 1.5),
        ("--jobs 1", one_job, 1.7),
        ("two LibreOffices", two, 0),
    ):
        figure = f"{other:.1f} s / {every:.1f} s = {other / every:.2f}"
        report(
            f"100 exhibits, throughput against {against}",
            figure,
            *((f">= {least}", other / every >= least) if least else ()),
        )


def growth(scratch):
    sizes = {rows: project(scratch / f"rows-{rows}", rows, rows) for rows in (100, 1000, 10_000)}
    checks = {rows: seconds(lambda folder=folder: ours("check", folder, "--json")) for rows, folder in sizes.items()}
    builds = {
        rows: seconds(lambda folder=folder: ours("build", folder, "-o", scratch / "rows"))
        for rows, folder in sizes.items()
    }
    for name, times in (("check", checks), ("build", builds)):
        for rows in (1000, 10_000):
            report_ratio(f"{name}, {rows:,} rows against {rows // 10:,}", times[rows], times[rows // 10], 12)
    if sys.platform == "linux":
        child = subprocess.Popen([*COMMAND, "check", sizes[10_000], "--json"], stdout=subprocess.DEVNULL)
        megabytes = os.wait4(child.pid, 0)[2].ru_maxrss / 1000
        report("check, 10,000 rows, peak memory", f"{megabytes:.0f} MB", "< 500 MB", megabytes < 500)


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text(encoding="ascii").split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def memory(scratch):
    """A worker's memory after each of 1,000 small exhibits. Linux only, and only when asked for."""
    worker, sizes = Worker(timeout=600), []
    for seed in range(1000):
        worker.call(make, project(scratch / "memory", seed, rows=3), {"layout": "statement"}, ("pdf", "html", "json"))
        sizes.append(worker.call(resident_megabytes))
    worker.close()
    highest = (f"{max(sizes[start : start + 200]):.0f}" for start in range(0, 1000, 200))
    report("A worker's highest memory in each 200 exhibits", f"{', '.join(highest)} MB")


def main():
    office = shutil.which("soffice") or shutil.which("libreoffice") or sys.exit("The benchmark needs LibreOffice.")
    version = subprocess.run([office, "--version"], capture_output=True, text=True, check=True).stdout.split()[:2]
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {' '.join(version)}")
    parts = sys.argv[1:] or ["single", "hundred", "growth"]
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        devices = tree(scratch / "lab", 200)
        if "single" in parts:
            ours("build", scratch / "lab", "-o", scratch / "out")
            single(scratch, devices, scratch / "out")
        if "hundred" in parts:
            hundred(scratch, devices[:100])
        if "growth" in parts:
            growth(scratch)
        if "memory" in parts:
            memory(scratch)


if __name__ == "__main__":
    main()
