"""Each market has its own rows, verdict and permitted gain."""

from dataclasses import replace

import pytest
from pytest import approx

from mpe_report import api
from mpe_report.engine.evaluate import evaluate
from mpe_report.engine.markets import for_market, markets_of
from mpe_report.pipeline.load import load
from tests.engine.tables import SPHERE, db, table
from tests.reading_back import exhibit_text
from tests.support import density, evaluation_of, problems_of

THREE = ["fcc-mpe", "ised-mpe", "eu-mpe"]
REQUIRED = "evaluation-required"


def sold_in(markets, text, **settings):
    """The exhibit with each row limited to some markets, or to none in particular."""
    exhibit = load(text.encode(), settings)
    rows = zip(exhibit.inputs.transmitters, markets, strict=True)
    limited = tuple(replace(row, markets=None if own is None else frozenset(own.split())) for row, own in rows)
    return replace(exhibit, inputs=replace(exhibit.inputs, transmitters=limited))


def tracker(**settings):
    rows = {"mode": "Western", "mhz": 1880}, {"mode": "Eastern", "mhz": 900, "dbm": 40}, {"radio": "B", "mode": "Any"}
    return sold_in(["fcc ised", "eu", None], table(*rows, dbm=20, dbi=0), **settings)


def test_a_row_of_another_market_keeps_its_place_and_decides_nothing():
    result = api.result(evaluate(tracker(methods=["fcc-mpe", "eu-mpe"])))
    fcc, eu = result["assessments"]
    assert [[row["applies"] for row in each["rows"]] for each in (fcc, eu)] == [
        [True, False, True],
        [False, True, True],
    ]
    other = fcc["rows"][1]
    assert (other["ratio"], other["power_density_mw_cm2"], other["verdict"]) == (None, None, "not-applicable")
    assert (fcc["simultaneous"][0]["sum_of_ratios"], fcc["worst_rows"]) == (approx(2 * density(20)), [0, 2])
    assert [(each["market"], each["verdict"]) for each in result["markets"]] == [("fcc", "pass"), ("eu", "fail")]


def test_it_needs_no_gain_and_its_radio_leaves_the_sum():
    exhibit = sold_in(["fcc", "eu"], table({"dbi": 0}, {"radio": "B", "mhz": 868}, dbm=20))
    evaluation = evaluate(exhibit)
    assert (evaluation.verdict, evaluation.assessments[0].groups) == ("pass", ())
    assert [each.code for each in evaluation.findings if "other markets" in each.message] == ["left-aside"]


def test_a_market_without_rows_is_an_error_not_a_pass():
    with pytest.raises(api.InputError, match="No row is for the market of fcc"):
        evaluate(sold_in(["eu"], table(dbm=20, dbi=0)))


@pytest.mark.parametrize("layout", ["report", "statement", "tune-up", "appendix", "per-mode", "chapter"])
def test_an_exhibit_for_one_market_has_its_own_rules_bands_and_identifiers(layout):
    exhibit = tracker(methods=THREE, device={"fcc_id": "2ZZZZ-T1", "ic_number": "00000-T1"}, layout=layout)
    words = {
        "fcc": ["2ZZZZ-T1", "47 CFR", "FCC"],
        "ised": ["00000-T1", "RSS-102", "ISED"],
        "eu": ["Eastern", "1999/519/EC"],
    }
    assert markets_of(exhibit) == ("fcc", "ised", "eu")
    for market in words:
        own = for_market(exhibit, market)
        text = exhibit_text(api.render(evaluate(own), "html").decode())
        assert own.name.endswith(f"-{market}") and ("Western" in text) == (market != "eu")
        assert {word for each in words.values() for word in each if word in text} <= set(words[market])
        assert all(word in text for word in words[market][:2])


@pytest.mark.parametrize(
    ("cells", "methods", "verdicts", "verdict", "ratio"),
    [
        ({"dbm": 40, "cm": 30}, ["fcc-exemption", "fcc-mpe"], [REQUIRED, "pass"], "pass", density(40, 30)),
        ({"mw": 1, "cm": 1}, ["fcc-mpe", "eu-low-power"], [REQUIRED, "pass"], REQUIRED, density(0, 1)),
        ({"mw": 10, "cm": 1}, ["eu-mpe", "eu-low-power"], [REQUIRED, "pass"], "pass", 0.5),
        ({"dbm": 41, "cm": 30}, ["fcc-exemption", "fcc-mpe"], [REQUIRED, "fail"], "fail", density(41, 30)),
        ({"dbm": 40, "cm": 30}, ["ised-exemption", "fcc-mpe"], [REQUIRED, "pass"], REQUIRED, 10 / 2.7129),
    ],
)
def test_exemption_and_evaluation_are_alternatives_within_one_market(cells, methods, verdicts, verdict, ratio):
    evaluation = evaluation_of(table(cells, dbi=0), methods=methods)
    assert [each.verdict for each in evaluation.assessments] == verdicts
    assert (evaluation.verdict, evaluation.worst_ratio) == (verdict, approx(ratio, rel=1e-4))


def test_no_exemption_excuses_an_exceeded_limit():
    evaluation = evaluation_of(table(mw=3000, dbi=0), methods=["fcc-exemption", "fcc-mpe"], ground_reflection=True)
    assert ([each.verdict for each in evaluation.assessments], evaluation.verdict) == (["pass", "fail"], "fail")


@pytest.mark.parametrize(("simultaneous", "verdict"), [([], "pass"), ([["A", "B"]], REQUIRED)])
def test_two_methods_may_clear_a_row_each_but_a_sum_needs_one_for_all_of_it(simultaneous, verdict):
    text = table({"mw": 1, "cm": 1}, {"radio": "B", "mw": 100, "cm": 30}, dbi=0)
    assert evaluation_of(text, methods=["ised-sar-exemption", "ised-mpe"], simultaneous=simultaneous).verdict == verdict


def test_each_market_has_its_own_permitted_gain():
    evaluation = evaluation_of(table(mhz="699-716", dbm=24), methods=THREE, max_gain_table=True)
    limits = {"fcc": 699 / 1500, "ised": 0.002619 * 699**0.6834, "eu": 699 / 2000}
    gains = {market: approx(db(limit * SPHERE) - 24.005, abs=0.005) for market, limit in limits.items()}
    assert {each.market: each.permitted_dbi for each in evaluation.allowances} == gains
    assert {each.market: each.rows[0].source.gain_dbi for each in evaluation.assessments} == gains
    assert evaluation.verdict == "pass"


def test_a_market_with_no_method_that_follows_the_gain_is_refused():
    (problem,) = problems_of(table(dbm=10), methods=["fcc-mpe", "eu-low-power"], max_gain_table=True)
    assert problem.fix == "Add eu-mpe, at 20 cm or more."


@pytest.mark.parametrize(
    ("cells", "settings", "reserved"),
    [
        ({"dbi": 6}, {}, False),
        ({"dbi": 6.01}, {}, True),
        ({"dbi": 6.01}, {"methods": ["fcc-exemption"]}, True),
        ({"dbi": 6.01}, {"methods": ["eu-mpe"]}, False),
        ({"dbi": 6.01, "mode": "x"}, {}, False),
        ({"dbi": 6, "mhz": 3600}, {}, True),
        ({"dbi": 6, "mhz": 3600}, {"device": {"fixed": True}}, False),
    ],
)
def test_a_gain_above_a_cap_qualifies_the_pass(cells, settings, reserved):
    evaluation = evaluation_of(table(cells, mode="LTE", mhz=1720, dbm=24), **settings)
    text = exhibit_text(api.render(evaluation, "html").decode())
    assert (evaluation.verdict, bool(evaluation.reservations)) == ("pass", reserved)
    assert ("Pass, with a reservation" in text, "Reservation: A, LTE radiates" in text) == (reserved, reserved)
