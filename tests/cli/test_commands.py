import json
import re
import subprocess
import sys

import openpyxl
import pytest

from mpe_report.pipeline.discover import discover
from tests.support import FIXTURES, HEADINGS, density, write

PLAIN = HEADINGS + "Wi-Fi,802.11b,2437,20,3\nBluetooth,LE,2440,5,3\n"


def test_the_starter_builds_as_it_is(cli, tmp_path):
    assert cli("init", "device").code == 0
    workbook = openpyxl.load_workbook(tmp_path / "device/tune-up.xlsx")
    assert workbook.sheetnames == ["Device", "Tune-up", "Antennas"]
    assert workbook["Device"].data_validations.count >= 4
    assert workbook["Tune-up"]["C2"].number_format == workbook["Tune-up"].column_dimensions["C"].number_format == "@"
    assert cli("build", "device", "--strict").code == 0
    assert sorted(path.name for path in (tmp_path / "out").glob("[!.]*")) == [
        "device.html",
        "device.json",
        "device.pdf",
    ]
    assert cli("init", "device").code == 2


def test_check_shows_the_reading_the_worst_cases_and_the_verdict(cli):
    done = cli("check", FIXTURES / "audio-dock")
    assert done.code == 0
    for phrase in (
        "Output power [dBm] -> power in dBm",
        "0.004006",
        "Worst case of Bluetooth",
        "gain-below",
        "Verdict: pass",
    ):
        assert phrase in done.out


@pytest.mark.parametrize("fixture", sorted(path.parent.name for path in FIXTURES.glob("*/exhibit.toml")))
def test_exit_codes(cli, fixture):
    assert cli("check", FIXTURES / fixture).code == (fixture == "dish-link")
    assert cli("check", FIXTURES / fixture, "--strict").code == (fixture in ("dish-link", "audio-dock"))


def test_settings_fill_in_a_pasted_table(cli, tmp_path):
    options = [
        "--frequency",
        "915 MHz",
        "--gain",
        "2 dBi",
        "--distance",
        "0.3 m",
        "--duty",
        "50 %",
        "--exposure",
        "occupational",
    ]
    table = b"Mode\tPower (dBm)\nFSK\t30\n"
    done = cli("check", "-", "--json", *options, "--method", "fcc-mpe", "--method", "eu-mpe", stdin=table)
    fcc, eu = json.loads(done.out)["assessments"]
    assert fcc["rows"][0]["ratio"] == pytest.approx(density(32, 30) / 2 / (915 / 300))
    assert (done.code, eu["verdict"]) == (1, "evaluation-required")
    assert cli("build", "-", "--format", "json", *options, stdin=table).code == 0
    assert (tmp_path / "out/pasted.json").exists()


@pytest.mark.parametrize("command", ["check", "build"])
def test_bad_input_lists_every_problem_and_writes_nothing(cli, tmp_path, command):
    write(tmp_path / "bad.csv", HEADINGS + "Wi-Fi,b,2437,,3\nWi-Fi,g,soon,20,3\n")
    done = cli(command, "bad.csv")
    assert done.code == 2 and "Traceback" not in done.err
    assert "bad.csv, D2" in done.err and 'bad.csv, C3: "soon"' in done.err and done.err.count("Fix:") == 2
    assert [path.name for path in tmp_path.iterdir()] == ["bad.csv"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["check", "gone.xlsx"], "no such file"),
        (["check", "t.csv", "--method", "fcc"], "fcc-mpe"),
        (["check", "t.csv", "--distance", "-3 cm"], "above zero"),
        (["check", "t.csv", "--raise", "WiFi=1 dB"], 'Did you mean "Wi-Fi"'),
        (["check", "t.csv", "--raise", "Wi-Fi=1 dBm"], "does not suit"),
        (["build", "t.csv", "--format", "pfd"], 'Did you mean "pdf"'),
        (["build", "t.csv", "-o", "t.csv"], "cannot be written"),
    ],
)
def test_unusable_arguments(cli, tmp_path, arguments, cause):
    write(tmp_path / "t.csv", PLAIN)
    done = cli(*arguments)
    assert done.code == 2 and cause in done.err


def test_what_if_touches_no_file(cli, tmp_path):
    path = write(tmp_path / "t.csv", PLAIN)
    done = cli("check", path, "--json", "--raise", "wi-fi=+1.5 dB", "--set-gain", "LE=6 dBi", "--set-distance", "25 cm")
    ratios = [row["ratio"] for row in json.loads(done.out)["assessments"][0]["rows"]]
    assert ratios == pytest.approx([density(24.5, 25), density(11, 25)])
    assert "As it stands: pass" in cli("check", path, "--raise", "15").out
    assert path.read_text(encoding="utf-8") == PLAIN and list(tmp_path.iterdir()) == [path]


def test_what_if_over_a_tree_puts_new_failures_first(cli):
    done = cli("check", FIXTURES, "--raise", "LoRa=6 dB")
    assert done.code == 1
    assert re.match(r"sensor-gateway +fail .* pass \(worst ratio 0.3324", done.out.splitlines()[2])
    assert done.out.count("not affected") == len(discover([FIXTURES])) - 1
    assert json.loads(cli("check", FIXTURES, "--json").out)["exhibits"]["dish-link"]["verdict"] == "fail"


def test_text_from_a_file_cannot_steer_the_terminal(cli, tmp_path):
    write(tmp_path / "t.csv", HEADINGS + "[/bold],\x1b[2J[red]x,2437,20,3\n")
    done = cli("check", "t.csv")
    assert done.code == 0 and "\x1b" not in done.out and "[/bold]" in done.out and "[red]x" in done.out


def test_a_large_pdf_is_warned_of(cli, tmp_path):
    write(tmp_path / "t.csv", PLAIN)
    write(tmp_path / "lab.toml", "[defaults.report]\nsize_warning_mb = 0.01")
    done = cli("build", "t.csv", "--layout", "statement")
    assert done.code == 0 and "above the 0.01 MB" in done.err


def test_help_and_an_idle_batch_load_no_heavy_library(cli, tmp_path):
    write(tmp_path / "tree/t.csv", PLAIN)
    assert cli("build", "tree").code == 0
    for arguments in (["--help"], ["build", "tree"]):
        command = [sys.executable, "-X", "importtime", "-m", "mpe_report", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert "typer" in done.stderr and not re.search(
            r"\| +(pandas|pint|weasyprint|numpy)$", done.stderr, re.MULTILINE
        )


def test_check_on_two_files_says_how_to_join_them(cli):
    done = cli("check", "power.xlsx", "antennas.xlsx")
    assert (done.code, 'init DIR --from "power.xlsx" "antennas.xlsx"' in done.err) == (2, True)
