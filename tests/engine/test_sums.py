"""Worst cases and sums of power density ratios."""

import math

import pytest
from pytest import approx

from tests.engine.tables import METHODS, SPHERE, assessed, db, existing, table
from tests.support import problems_of


def radios(**ratios):
    """At 20 cm and 2450 MHz, each with the given share of the FCC's limit."""
    return table(*({"radio": radio, "mw": SPHERE * ratio} for radio, ratio in ratios.items()), dbi=0)


def test_a_sum_takes_the_worst_ratio_of_each_radio_not_its_worst_density():
    rows = {"mhz": 2450, "mw": 1000}, {"mhz": 750, "mw": 600}, {"radio": "B", "mw": 1500}
    assessment = assessed(table(*rows, dbi=0))
    (group,) = assessment.groups
    total = (1200 + 1500) / SPHERE
    assert [term.row.source.index for term in group.terms] == [row.source.index for row in assessment.worst] == [1, 2]
    assert (group.sum_of_ratios, assessment.worst_ratio) == approx((total, total))
    assert (group.margin_db, assessment.margin_db) == approx((-db(total), -db(total)))
    assert assessment.worst_row.source.index == 2


@pytest.mark.parametrize(("share", "verdict"), [(0.699999, "pass"), (0.7, "pass"), (0.700001, "fail")])
def test_a_sum_of_exactly_1_complies(share, verdict):
    assessment = assessed(radios(A=0.1, B=0.2, C=share))
    assert {row.verdict for row in assessment.rows} == {"pass"}
    assert assessment.groups[0].verdict == assessment.verdict == verdict


@pytest.mark.parametrize(
    ("simultaneous", "groups"),
    [
        (None, {("A", "B", "C"): 0.7}),
        ([], {}),
        ([["a", "B"], ["C", "A"]], {("A", "B"): 0.3, ("C", "A"): 0.5}),
        ([["A", "B", "A"], ["A", "B"], ["C"]], {("A", "B"): 0.3}),
    ],
)
def test_which_radios_send_together(simultaneous, groups):
    settings = {} if simultaneous is None else {"simultaneous": simultaneous}
    formed = assessed(radios(A=0.1, B=0.2, C=0.4), **settings).groups
    assert [group.radios for group in formed] == list(groups)
    assert [group.sum_of_ratios for group in formed] == approx(list(groups.values()))


def test_an_unknown_radio_is_reported_with_the_other_problems():
    text = table({"radio": "Zigbee", "dbi": 0}, {"radio": "LoRa"}, dbm=10)
    gain, radio = problems_of(text, simultaneous=[["Zigbe", "LoRa"]])
    assert "no antenna gain" in gain.message
    assert (radio.message, radio.fix) == ('There is no radio "Zigbe" in the tables.', 'Did you mean "Zigbee"?')


def test_the_minimum_distance_of_a_group_is_one_distance_for_all():
    # The second row has the lower ratio at its own distance, but is the one that reaches furthest.
    rows = {"mw": 1000, "cm": 20}, {"mw": 4000, "cm": 100}, {"radio": "B", "mw": 500, "cm": 30}
    assessment = assessed(table(*rows, dbi=0))
    assert assessment.groups[0].sum_of_ratios == approx((1000 / 400 + 500 / 900) / (4 * math.pi))
    assert assessment.groups[0].min_distance_cm == assessment.min_distance_cm == approx((4500 / 4 / math.pi) ** 0.5)


@pytest.mark.parametrize(("mhz", "cm", "summed"), [(0.1, 20, False), (2450, 10, True)])
def test_one_undecided_mode_leaves_the_sum_undecided(mhz, cm, summed):
    rows = {"dbm": 30}, {"mhz": mhz, "cm": cm}, {"radio": "B"}
    (group,) = assessed(table(*rows, dbm=0, dbi=0, cm=20)).groups
    assert (group.verdict, group.sum_of_ratios is not None) == ("evaluation-required", summed)
    assert group.reason.endswith("in place of MPE" if summed else "exists for A")


@pytest.mark.parametrize(
    ("evaluated", "total", "min_cm", "verdict"),
    [
        ({"C": 0.25}, 0.55, 20 * (0.3 / 0.75) ** 0.5, "pass"),
        ({"C": 0.8}, 1.1, 20 * (0.3 / 0.2) ** 0.5, "fail"),
        ({"C": 1}, 1.3, None, "fail"),
        ({"A": 0.9}, 1.1, 20 * (0.3 / 0.1) ** 0.5, "fail"),
        ({"A": 0.05}, 0.3, 20 * (0.3 / 0.95) ** 0.5, "pass"),
    ],
)
def test_an_existing_evaluation_is_a_term_unless_the_radios_rows_give_more(evaluated, total, min_cm, verdict):
    (group,) = assessed(radios(A=0.1, B=0.2), evaluated=existing(**evaluated)).groups
    assert (group.sum_of_ratios, group.min_distance_cm, group.verdict) == (approx(total), approx(min_cm), verdict)


def test_evaluations_count_only_in_their_own_group():
    groups = [["A", "B"], ["C", "D"]]
    own, other = assessed(radios(A=0.1, B=0.15), evaluated=existing(C=0.5, D=0.3), simultaneous=groups).groups
    assert (own.min_distance_cm, other.sum_of_ratios, other.min_distance_cm) == (approx(10), approx(0.8), None)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("ratio", "verdict"), [(1, "pass"), (1.001, "fail")])
def test_an_existing_evaluation_counts_even_in_no_sum(method, ratio, verdict):
    evaluated = existing(B=ratio) + existing(B=0.1, C=0.2)
    text = table(dbm=0, dbi=0, cm=5 if method == "fcc-sar-exclusion" else 20)
    assessment = assessed(text, method, evaluated=evaluated, simultaneous=[])
    assert (assessment.verdict, assessment.worst_ratio) == (verdict, approx(ratio))


@pytest.mark.parametrize(("ratio", "cm"), [(1, 10), (1.1, None)])
def test_no_distance_mends_an_existing_evaluation(ratio, cm):
    assert assessed(radios(A=0.25), evaluated=existing(B=ratio), simultaneous=[]).min_distance_cm == approx(cm)
