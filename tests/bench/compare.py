"""`make bench`: our times beside LibreOffice's on the same exhibits, in one run."""

import argparse
import compileall
import os
import platform
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import docx

from mpe_report.render.pdf import browsers
from tests.bench.trees import project, tree
from tests.support import ROOT, office_convert

COMMAND = [sys.executable, "-m", "mpe_report"]
ENGINES = {"browser": 2.5, "weasyprint": 1.2}  # with the throughput that each aims for
LONG_ROWS, LONG_FACTOR = 10_000, 5


def ours(*arguments, command=COMMAND):
    done = subprocess.run([*command, *map(str, arguments)], capture_output=True, text=True, check=False)
    if done.returncode > 1:
        raise RuntimeError(done.stderr)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(repeats, works):
    """In turns, so that a slow moment of the machine falls on all alike."""
    turns = [{name: seconds(work) for name, work in works.items()} for _ in range(repeats)]
    return {name: statistics.median(turn[name] for turn in turns) for name in works}


def report(work, figure, target="", met=None):
    print(f"{work:<64}{figure:<30}{target:<9}{'' if met is None else 'met' if met else 'MISSED'}", flush=True)


def report_time(work, own, other, most):
    report(work, f"{own:.2f} s / {other:.2f} s = {own / other:.2f}", f"<= {most}", own / other <= most)


def word_files(devices, out):
    """Without their equations, for each of which LibreOffice would start its formula editor."""
    ours("build", *devices, "-o", out, "--format", "docx")
    paths = sorted(out.glob("*.docx"))
    for path in paths:
        document = docx.Document(path)
        for equation in document.element.xpath("//m:oMathPara"):
            equation.getparent().remove(equation)
        document.save(path)
    return paths


def against_office(scratch, count):
    for letterhead in (True, False):
        name = "letterhead" if letterhead else "plain"
        devices = tree(scratch / name, count, letterhead)
        documents = word_files(devices, scratch / f"{name}-docx")
        office = partial(office_convert, to="pdf", out=scratch / "office")
        build = partial(ours, "build", "--force", "-o", scratch / f"{name}-out", "--engine")
        one = {engine: partial(build, engine, devices[0]) for engine in ENGINES}
        one["office"] = partial(office, documents[:1])
        if letterhead:
            medians(1, one)  # fills the disk cache, and makes LibreOffice's profile
        times = medians(3, one)
        for engine in ENGINES:
            report_time(f"One exhibit, {name}, {engine} / LibreOffice", times[engine], times["office"], 1)
        first, last = ENGINES
        every = {first: partial(build, first, *devices), "office": partial(office, documents)}
        times = medians(1, every | {last: partial(build, last, *devices)})
        for engine, least in ENGINES.items():
            ratio = times["office"] / times[engine]
            figure = f"{times['office']:.1f} s / {times[engine]:.1f} s = {ratio:.2f}"
            report(f"{count} exhibits, {name}, LibreOffice / {engine}", figure, f">= {least}", ratio >= least)


def long_table(scratch, patient):
    """WeasyPrint is stopped once it has settled the matter, unless the run is `patient`."""
    folder = project(scratch / "long", 0, LONG_ROWS)
    build = partial(ours, "build", folder, "--format", "pdf", "--force", "-o", scratch / "long-out", "--engine")
    browser, work = seconds(partial(build, "browser")), f"A PDF of {LONG_ROWS:,} rows, browser / weasyprint"
    allowed = 3600 if patient else int(LONG_FACTOR * browser) + 1
    try:
        report_time(work, browser, seconds(partial(build, "weasyprint", "--timeout", allowed)), 1 / LONG_FACTOR)
    except RuntimeError as error:
        if "no answer" not in str(error):
            raise
        report(work, f"{browser:.2f} s / over {allowed} s", f"<= {1 / LONG_FACTOR}", True)


def quick(scratch, count, earlier):
    """The commands that print no PDF; `earlier` is the command of a version to compare with."""
    devices, works = tree(scratch / "quick", count, letterhead=False), {}
    commands = {"ours": COMMAND} | ({"earlier": shlex.split(earlier)} if earlier else {})
    for version, command in commands.items():
        run = partial(ours, command=command)
        unchanged = partial(run, "build", scratch / "quick", "-o", scratch / f"quick-{version}", "--format", "json")
        unchanged()
        works["check", version] = partial(run, "check", devices[0])
        works[f"{count} exhibits, nothing changed", version] = unchanged
        works["--help", version] = partial(run, "--help")
    times = medians(7, works)
    for work in dict.fromkeys(work for work, _ in times):
        if earlier:
            report_time(f"{work}, this version / the earlier", times[work, "ours"], times[work, "earlier"], 1)
        else:
            report(work, f"{times[work, 'ours']:.2f} s")


def version_of(program):
    return " ".join(
        subprocess.run([program, "--version"], capture_output=True, text=True, check=True).stdout.split()[:2]
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="office, quick or long; the first two unless named")
    parser.add_argument("--count", type=int, default=100, help="exhibits in a tree")
    parser.add_argument("--earlier", metavar="COMMAND", help="another version of mpe-report, for the quick part")
    parser.add_argument("--patient", action="store_true", help="let WeasyPrint finish the long table")
    chosen = parser.parse_args()
    parts = {
        "office": partial(against_office, count=chosen.count),
        "quick": partial(quick, count=chosen.count, earlier=chosen.earlier),
        "long": partial(long_table, patient=chosen.patient),
    }
    if unknown := set(chosen.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    office = shutil.which("soffice") or shutil.which("libreoffice") or sys.exit("The benchmark needs LibreOffice.")
    browser, *_ = browsers.installed() or sys.exit("The benchmark needs Edge, Chrome or Chromium.")
    machine = f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    print(f"{machine}, {version_of(office)}, {version_of(browser)}")
    compileall.compile_dir(ROOT / "mpe_report", quiet=1)  # as an installation has it
    with tempfile.TemporaryDirectory() as scratch:
        taken = sum(seconds(partial(parts[name], Path(scratch))) for name in chosen.parts or ("office", "quick"))
    print(f"It took {taken / 60:.1f} minutes.")


if __name__ == "__main__":
    main()
