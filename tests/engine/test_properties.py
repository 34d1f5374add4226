"""What must hold for any input, tried on seeded random ones."""

import random
import re

import pytest
from pytest import approx

from mpe_report.engine.headroom import headroom
from tests.engine.tables import DENSITY_METHODS, METHODS, assessed, existing, table
from tests.reading_back import exhibit_text, html_of
from tests.support import evaluation_of

RANK = {"pass": 0, "evaluation-required": 1, "fail": 2}
EDGES_MHZ = [1.34, 10, 30, 48, 100, 300, 400, 1500, 2000, 6000]


def random_rows(seed, count, mhz=(-0.3, 4.8), cm=(-0.5, 2.3), dbm=(-10, 45)):
    """`mhz` and `cm` are spans of the logarithm. A third of the rows start at an edge of some table."""
    rng = random.Random(seed)
    edges = [edge for edge in EDGES_MHZ if edge > 10 ** mhz[0]]
    lows = [rng.choice(edges) if rng.random() < 1 / 3 else round(10 ** rng.uniform(*mhz), 2) for _ in range(count)]
    return [
        {
            "radio": f"R{index // 2}",
            "mhz": f"{low:.2f}-{low * rng.choice([1.01, 1.1, 1.5]):.2f} MHz",
            "dbm": round(rng.uniform(*dbm), 2),
            "dbi": round(rng.uniform(-5, 12), 2),
            "loss": rng.choice([0, 1.5]),
            "chains": rng.choice([1, 1, 2]),
            "duty": rng.randint(5, 50),
            "cm": round(10 ** rng.uniform(*cm), 2),
        }
        for index, low in enumerate(lows)
    ]


def in_pairs(rows, method):
    pairs = [[f"R{n}", f"R{n + 1}"] for n in range(0, len(rows) // 2, 2)]
    return assessed(table(*rows), method, simultaneous=pairs, estimated_sar=True, antenna_spacing="3 cm")


def ranks(assessment):
    return [RANK[each.verdict] for each in (*assessment.rows, *assessment.groups, assessment)]


@pytest.mark.parametrize("method", METHODS)
def test_more_power_gain_or_duty_never_improves_a_verdict(method):
    rows = random_rows(method, 80) + random_rows(method, 120, (2.5, 3.6), (1.2, 1.6), (15, 35))[80:]
    before, rng, worse = ranks(in_pairs(rows, method)), random.Random(1), 0
    for key, most in (("dbm", 10), ("dbi", 10), ("duty", 50)):
        raised = [row | {key: round(row[key] + most * rng.random() ** 2, 3)} for row in rows]
        changes = [new - old for old, new in zip(before, ranks(in_pairs(raised, method)), strict=True)]
        assert min(changes) == 0
        worse += sum(changes)
    assert worse, "no row came near a threshold"


@pytest.mark.parametrize("method", METHODS)
def test_a_range_is_never_better_than_a_frequency_inside_it(method):
    rows, rng = random_rows(2, 100), random.Random(2)
    inside = [row | {"mhz": f"{rng.uniform(*map(float, row['mhz'][:-4].split('-'))):.4f} MHz"} for row in rows]
    for whole, point in zip(in_pairs(rows, method).rows, in_pairs(inside, method).rows, strict=True):
        assert point.verdict == "pass" or whole.verdict != "pass"
        if point.ratio and whole.ratio and abs(whole.ratio - 1) > 0.2:  # near 1, step a) may round
            assert whole.ratio >= point.ratio * (1 - 1e-9)


@pytest.mark.parametrize("method", DENSITY_METHODS)
def test_minimum_distance_maximum_gain_and_maximum_power_each_bring_the_ratio_to_1(method):
    rows = random_rows(3, 24, mhz=(1.5, 4.8), cm=(1.31, 2.3))
    first = in_pairs(rows, method).rows
    for key, change in (
        ("cm", lambda row, result: result.min_distance_cm),
        ("dbi", lambda row, result: row["dbi"] + result.max_gain_dbi - result.source.gain_dbi),
        ("dbm", lambda row, result: row["dbm"] + result.max_power_dbm - result.source.power_dbm),
    ):
        moved = [row | {key: f"{change(row, result):.12f}"} for row, result in zip(rows, first, strict=True)]
        again = in_pairs(moved, method).rows
        assert [row.ratio for row in again] == approx([1] * len(rows))
        assert "fail" not in {row.verdict for row in again}


@pytest.mark.parametrize("method", DENSITY_METHODS)
def test_the_minimum_distance_of_a_group_brings_its_sum_to_1(method):
    rows = random_rows(4, 24, mhz=(1.5, 4.8))
    groups = in_pairs(rows, method).groups
    moved = [row | {"cm": f"{groups[index // 4].min_distance_cm:.12f}"} for index, row in enumerate(rows)]
    assert [group.sum_of_ratios for group in in_pairs(moved, method).groups] == approx([1] * 6)


@pytest.mark.parametrize("seed", range(5))
def test_radios_pass_together_at_their_permitted_gains(seed):
    rows = random_rows(seed, 12, mhz=(2.8, 3.8), cm=(1.31, 2), dbm=(0, 15))
    opened = [row | {"dbi": None} if index % 3 else row for index, row in enumerate(rows)]
    assessment = assessed(table(*opened), max_gain_table=True)
    assert assessment.verdict == "pass"
    assert assessment.worst_ratio > 0.3


@pytest.mark.parametrize("method", METHODS)
def test_no_row_or_radio_gives_more_alone_than_the_whole_device(method):
    close = method in ("fcc-sar-exclusion", "ised-sar-exemption")
    rows = random_rows(5, 6, mhz=(2.6, 3.5), cm=(0, 1.2) if close else (1.31, 1.6), dbm=(0, 25))
    settings = {"methods": [method], "estimated_sar": True}
    whole = evaluation_of(table(*rows), **settings)
    for part in (*([row] for row in rows), rows[:2], rows[2:]):
        alone = evaluation_of(table(*part), **settings)
        assert (alone.worst_ratio or 0) <= whole.worst_ratio * (1 + 1e-9) and RANK[alone.verdict] <= RANK[whole.verdict]


MARKETS = ["fcc-mpe", "ised-mpe", "eu-mpe"]


@pytest.mark.parametrize("methods", [MARKETS, ["fcc-mpe", "ised-exemption"]], ids=["evaluated", "exempt"])
@pytest.mark.parametrize("seed", range(3))
def test_every_market_passes_with_all_antennas_at_its_permitted_gains_at_once(seed, methods):
    rows = random_rows(seed, 6, mhz=(2.8, 3.7), cm=(1.31, 1.6), dbm=(5, 18))
    opened = [row | {"dbi": None} if index < seed else row for index, row in enumerate(rows)]
    for assessment in evaluation_of(table(*opened), methods=methods, max_gain_table=True).assessments:
        gains = {index: each.each_dbi for each in assessment.allowances for index in each.rows}
        again = assessed(table(*(row | {"dbi": gains[at]} for at, row in enumerate(rows))), assessment.method)
        assert again.verdict == "pass" and again.worst_ratio > 0.3


@pytest.mark.parametrize("method", MARKETS)
@pytest.mark.parametrize("key", ["dbm", "dbi"])
def test_all_radios_may_take_their_headroom_at_once_and_no_more(method, key):
    rows = random_rows(6, 6, mhz=(2.8, 3.7), cm=(1.31, 1.6), dbm=(5, 18))
    settings = {"simultaneous": [["R0", "R1"], ["R1", "R2", "Phone"]], "evaluated": existing(Phone=0.3)}
    room = {each.transmitter.radio: each.db for each in headroom(assessed(table(*rows), method, **settings))}
    for more, verdict in ((0, "pass"), (0.01, "fail")):
        raised = [row | {key: f"{row[key] + room[row['radio']] + more:.12f}"} for row in rows]
        assert assessed(table(*raised), method, **settings).verdict == verdict


@pytest.mark.parametrize("method", MARKETS)
@pytest.mark.parametrize("seed", range(3))
def test_a_failing_device_passes_at_the_distance_and_power_that_its_exhibit_prints(method, seed):
    rows = random_rows(seed, 4, mhz=(2.8, 3.7), cm=(1.31, 1.6), dbm=(42, 48))
    text = exhibit_text(html_of(table(*rows), methods=[method]))
    distance, unit, less = re.search(
        r"met at a separation of (\S+) (c?m) or more, .* lowered by (\S+) dB", text
    ).groups()
    further = [row | {"cm": float(distance) * (100 if unit == "m" else 1)} for row in rows]
    weaker = [row | {"dbm": round(row["dbm"] - float(less), 2)} for row in rows]
    assert [assessed(table(*each), method).verdict for each in (further, weaker)] == ["pass", "pass"]
