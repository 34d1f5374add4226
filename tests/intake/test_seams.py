"""Two label/value blocks that run together are read rightly or asked about, and never merged."""

import os
import random
from itertools import product

import pytest

from mpe_report.api import InputError
from tests.intake.reading import db, eirps, near, questions, under_each_answer

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "30"))
FIRST = "Frequency,2437,MHz\nOutput power,20,dBm\nAntenna gain,2,dBi\n"


@pytest.mark.parametrize(
    ("second", "dbm"),
    [
        ("Tx frequency,915,MHz\nEIRP,27,dBm", 27),
        ("f,5.8,GHz\nP,10,mW\nG,4,numeric", 10 + db(4)),
        ("EIRP,27,dBm\nFrequency,0.915,GHz", 27),
    ],
)
def test_another_frequency_begins_another_transmitter(second, dbm):
    assert (eirps(FIRST + second), questions(FIRST + second)) == (near([22, dbm]), {})


@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_second_block_in_other_words_and_without_a_frequency_is_asked_about(gap):
    table = f"{FIRST}{gap}P,5,mW\nG,1.2,numeric"
    readings, assumed = under_each_answer(eirps, table, frequency="2441 MHz")
    assert (assumed, readings["two"]) == ("two", near([22, db(6)]))


@pytest.mark.parametrize(("line", "less"), [("Duty cycle,10,%", 10), ("Cable loss,3,dB", 3)])
def test_a_line_between_two_blocks_is_asked_about(line, less):
    table = f"{FIRST}{line}\nFrequency,5200,MHz\nOutput power,18,dBm\nAntenna gain,5,dBi"
    assert sorted(under_each_answer(eirps, table)[0].values()) == [near([22 - less, 23]), near([22, 23 - less])]
    assert questions(table.replace(line, f"\n{line}")) == {}


@pytest.mark.parametrize(
    "more", ["Duty cycle,25,%\nP,25,mW\nG,1.585,numeric", "Cable loss,3,dB\nPower to antenna,50.1,mW\nG,1.585,numeric"]
)
def test_the_next_step_of_one_calculation_is_no_second_block(more):
    assert (len(eirps(FIRST + more)), questions(FIRST + more)) == (1, {})


def test_a_twin_is_asked_about_where_it_decides_the_verdict():
    table = "Output power,{0},dBm\nAntenna gain,0,dBi\nMax tune-up power (dBm),{0}\nGain (dBi),0"
    assert [len(questions(table.format(dbm), frequency="2441 MHz")) for dbm in (20, 35)] == [0, 1]


def random_block(rng, mhz):
    """Its lines, and its time-averaged EIRP."""
    dbm, dbi, percent = rng.randint(0, 27), rng.randint(-3, 9), rng.choice([100, 100, 50, 10])
    power = [f"Output power,{dbm},dBm", f"P,{10 ** (dbm / 10):.4f},mW", f"Max tune-up power (dBm),{dbm}"]
    gain = [f"Antenna gain,{dbi},dBi", f"G,{10 ** (dbi / 10):.4f},numeric", f"Gain (dBi),{dbi}"]
    lines = [rng.choice(power), rng.choice(gain), *[f"Duty cycle,{percent},%"] * (percent < 100)]
    lines += [rng.choice([f"Frequency,{mhz},MHz", f"f,{mhz / 1000},GHz"])] if rng.random() < 0.7 else []
    rng.shuffle(lines)
    return lines, dbm + dbi + db(percent / 100)


def readings_of(table, answers=None, depth=3):
    """As read, and then under every choice of the answers that are offered."""
    settings = {"frequency": "2441 MHz", "answers": answers or {}}
    try:
        yield eirps(table, **settings)
    except InputError:
        yield None
    asked = questions(table, **settings).values() if depth else ()
    for choice in product(*([(each.id, answer.id) for answer in each.answers] for each in asked)) if asked else ():
        yield from readings_of(table, settings["answers"] | dict(choice), depth - 1)


def test_random_pairs():
    wrong = []
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        (upper, first), (lower, second) = (random_block(rng, mhz) for mhz in rng.sample([915, 2437, 5200], 2))
        table = "\n".join([*upper, *lower])
        # A twin cannot be told from a restatement, and is asked about only where it decides the verdict.
        if first != second and not any(each == near([first, second]) for each in readings_of(table)):
            wrong.append((seed, table))
    assert wrong == []
