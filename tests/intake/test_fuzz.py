"""Whatever the input, the outcome is a result or an input error. FUZZ_ROUNDS and FUZZ_SEED make a longer run."""

import io
import json
import os
import random
import zipfile

import pytest

from mpe_report import api
from mpe_report.intake.meanings.columns import MEANINGS
from mpe_report.intake.words.vocabulary import CONCEPTS, UNITS
from tests.intake.reading import HEAD, row_with, saved, workbook
from tests.intake.test_antennas_and_radios import ANTENNAS, POWERS
from tests.intake.test_blocks import BLOCKS
from tests.intake.test_limits import ods, zipped
from tests.intake.test_shapes import SHAPES
from tests.support import result_of

ROUNDS, SEED = int(os.environ.get("FUZZ_ROUNDS", "150")), os.environ.get("FUZZ_SEED", "0")
TABLES = [table for table, _ in (*SHAPES.values(), *BLOCKS.values())] + [POWERS + each for each in ANTENNAS.values()]
FIGURES = "0 1 2 3 6 8 20 100 199 -199 -3 0.5 0.00 2412 2,412 5.8 1e-300 1e300 999999999999 ٣ ² ½".split()
SIGNS = ["", "", " ", "±", "+", "-", "~", "/", "<", ">", "(", ")", "%", "@", "=", ":", ".", "x", "☒"]
LABELS = ["", "-", "N/A", "#REF!", "nan", "Total", "Low", "802.11n", "BLE", "LTE B13", "Ant 1", "Ant 2", "2 slots"]
HEADINGS = [
    *HEAD,
    *"Target (dBm),Tolerance,Tolerance (dBm),Tolerance (%),Power (mW),Tune-up,Total (mW),Ant 1 (dBm),Ant 2 (mW)".split(
        ","
    ),
    *"EIRP (W),ERP (dBm),E at 3 m (V/m),Time-averaged power (mW),Duty,Duty (dB),Loss,Chains,Channel,Band,G".split(","),
    *"Distance (cm),S (W/m2),Limit,Result,Ratio,Margin (dB),Safe distance (m),Directional gain (dBi)".split(","),
]
METHODS = [[], ["fcc-mpe"], ["fcc-exemption"], ["fcc-sar-exclusion"], ["ised-mpe", "ised-exemption", "eu-mpe"]]


def cell(rng):
    if rng.random() < 0.6:
        return rng.choice(rng.choice([FIGURES, FIGURES[:12], LABELS]))
    return "".join(
        rng.choice(rng.choice([FIGURES, FIGURES, SIGNS, SIGNS, list(UNITS)])) for _ in range(rng.randint(2, 5))
    )


def heading(rng):
    if rng.random() < 0.7:
        return rng.choice(HEADINGS)
    return " ".join([*rng.sample(list(CONCEPTS), rng.randint(0, 2)), rng.choice([cell(rng), *UNITS])])


def columns(rng):
    count = rng.randint(1, 4)
    rows = [[f'"{make(rng)}"' for _ in range(count)] for make in (heading, cell)]
    power = rng.choice([("Power (dBm),", "10,"), ("", "")])
    return row_with(*(first + ",".join(row) for first, row in zip(power, rows, strict=True))).encode()


def tables(rng):
    rows = [line.split(",") for table in rng.sample(TABLES, rng.randint(1, 2)) for line in table.splitlines()]
    for _ in range(rng.randint(1, 3)):
        row = rng.choice(rows)
        at = rng.randrange(len(row) + 1)
        row[at : at + rng.randint(0, 1)] = rng.choice([[cell(rng)], [heading(rng)], [""], []])
        if rng.random() < 0.2:
            rows.insert(rng.randrange(len(rows)), rows.pop())
    return "\n".join("\t".join(row) for row in rows).encode()


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 2)):
        at = rng.randrange(len(content))
        content[at : at + rng.randint(0, 2)] = rng.choice([rng.randbytes(1), b"9", b"99999", b"-", b"e", b""])
    return bytes(content)


BOOKS = [saved(workbook(Device=[["Distance", "25 cm"]], S=[HEAD, ["b", 2412, 18, 2]])), ods("")]


def workbooks(rng):
    book = rng.choice(BOOKS)
    if rng.random() < 0.2:
        return damaged(book, rng)
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choice([name for name in parts if name.startswith(("xl/", "content")) and "theme" not in name])
    return zipped({**parts, name: damaged(parts[name], rng)})


def settings(rng):
    chosen = {"methods": rng.choice(METHODS)}
    if rng.random() < 0.1:
        chosen[rng.choice(["gain", "distance", "frequency", "duty"])] = cell(rng)
    if rng.random() < 0.1:
        chosen["columns"] = {rng.choice("ABCD"): f"{rng.choice(MEANINGS)} {rng.choice(['', *UNITS])}"}
    return chosen


@pytest.mark.parametrize("make", [columns, tables, workbooks])
def test_every_outcome_is_a_result_or_an_input_error(make):
    rng, results, crashes = random.Random(f"{make.__name__} {SEED}"), 0, {}
    for _ in range(ROUNDS // 3 if make is workbooks else ROUNDS):
        content, chosen = make(rng), settings(rng)
        try:
            json.dumps(result_of(content, **chosen), allow_nan=False)
            results += 1
        except api.InputError as error:
            assert error.problems and all(problem.message and problem.fix for problem in error.problems)
        except Exception as error:
            crashes.setdefault(repr(error)[:60], (content[:600], chosen))
    assert not crashes
    assert results > ROUNDS / 50  # or else the input never gets past the first check
