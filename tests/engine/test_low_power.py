"""RSS-102's exemption from SAR evaluation, and the low-power exclusion of EN 62479."""

import pytest
from pytest import approx

from tests.engine.tables import assessed, found, row_of, table
from tests.reading_back import exhibit_text, html_of
from tests.support import evaluation_of, write

ISED, EU = "ised-sar-exemption", "eu-low-power"
LIMBS, WORKERS = {"extremity": True}, {"exposure": "occupational"}


@pytest.mark.parametrize(
    ("method", "settings", "mw"),
    [
        (ISED, {}, 3),
        (ISED, LIMBS, 7.5),
        (ISED, WORKERS, 15),
        (ISED, LIMBS | WORKERS, 15),
        (ISED, {"rss_102_issue": 5}, 4),
        (EU, {}, 20),
        (EU, LIMBS, 40),
        (EU, WORKERS, 100),
        (EU, LIMBS | WORKERS, 200),
    ],
)
def test_the_greater_of_power_and_eirp_may_equal_the_threshold(method, settings, mw):
    rows = [{"mw": mw * over * share, "dbi": dbi} for over in (1, 1.001) for share, dbi in ((2, -3), (0.2, 10))]
    assessment = assessed(table(*rows, duty=50, cm=0), method, **settings)
    assert [row.ratio for row in assessment.rows] == approx([1, 1, 1.001, 1.001])
    assert [row.verdict for row in assessment.rows] == ["pass"] * 2 + ["evaluation-required"] * 2


def test_a_range_is_judged_at_a_row_inside_it():
    row = row_of(table(mhz="300-835", mw=1, dbi=0, cm=5), ISED)
    assert (row.frequency_mhz, row.route.threshold_mw) == (450, 296)


@pytest.mark.parametrize(
    ("method", "second", "total"),
    [
        (EU, {"mw": 12}, 1.5 / 20 + 12 / 20),
        (ISED, {"mw": 3}, 0.25 * 0.5 + 0.25),
        (ISED, {"mw": 0.5, "mhz": 8000}, 0.25 * 0.5 + 0.05),
        (ISED, {"mw": 3.1}, None),
    ],
)
def test_sums(method, second, total):
    (group,) = assessed(table({"mw": 1.5}, {"radio": "B", **second}, dbi=0, cm=0.5), method).groups
    assert (group.sum_of_ratios, group.verdict == "pass") == (approx(total), total is not None)


@pytest.mark.parametrize(
    ("rows", "settings", "is_draft"),
    [
        ([{}], {}, False),
        ([{"cm": 2.5, "mhz": 5800}], {}, False),
        ([{"cm": 3}], {}, True),
        ([{"mhz": 2480}], {}, True),
        ([{}], LIMBS, True),
        ([{}, {"radio": "B", "mw": 2}], {}, False),
        ([{}, {"radio": "B", "mw": 2.1}], {}, True),
        ([{"cm": 20}], {"methods": ["ised-mpe"]}, False),
    ],
)
def test_until_the_lab_has_checked_the_tables_an_unconfirmed_figure_makes_a_draft(tmp_path, rows, settings, is_draft):
    path, settings = write(tmp_path / "a.csv", table(*rows, mw=1, dbi=0, cm=0.5)), {"methods": [ISED], **settings}
    for checked, warns in (("RSS-102 Issue 5", True), ("RSS-102 Issue 6", False)):
        write(tmp_path / "lab.toml", f'checked = [{{ rule = "{checked}", by = "Sam Sample", date = 2026-03-02 }}]')
        assert ("rule-not-checked" in [each.code for each in evaluation_of(path, **settings).warnings]) == warns
        assert ("DRAFT" in exhibit_text(html_of(path, **settings))) == (warns and is_draft)


@pytest.mark.parametrize(("issue", "codes"), [(5, ["superseded-rule"]), (6, ["rule-not-checked"])])
def test_the_edition_is_cited_throughout(issue, codes):
    text, settings = table(mw=10, dbi=0), {"methods": ["ised-mpe", "ised-exemption"], "rss_102_issue": issue}
    printed = exhibit_text(html_of(text, **settings))
    assert f"RSS-102 Issue {issue}, section" in printed and f"RSS-102 Issue {11 - issue}" not in printed
    assert [each.code for each in evaluation_of(text, **settings).warnings] == codes


@pytest.mark.parametrize(("simultaneous", "notes"), [([["A", "B"]], 1), ([], 0)])
def test_the_european_sum_is_noted_as_unconfirmed(simultaneous, notes):
    text = table({}, {"radio": "B"}, mw=1, dbi=0)
    assert len(found(text, "unconfirmed-rule", methods=[EU], simultaneous=simultaneous)) == notes
