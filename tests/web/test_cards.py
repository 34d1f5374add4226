"""Messages speak of the page's own controls, and one cause is one card."""

import re

import pytest

from mpe_report.errors import InputError
from mpe_report.intake.meanings import columns
from mpe_report.web.views.cards import error_cards, finding_cards, question_cards
from mpe_report.web.views.sheets import MEANINGS
from mpe_report.web.views.wording import LABELS
from tests.support import HEADINGS, ROOT, evaluation_of


def cards_of(table, **settings):
    try:
        evaluation = evaluation_of(table, **settings)
    except InputError as error:
        return error_cards(error)
    return question_cards(evaluation.questions) + finding_cards(evaluation.findings, evaluation.questions)


def test_one_cause_is_one_card_and_another_cause_another():
    rows = "".join(f"Wi-Fi,Mode {number},2437,20,\n" for number in range(37))
    (card,) = cards_of(HEADINGS + rows)
    assert (card["count"], card["control"]) == (37, "gain")
    assert [place["origin"]["cell"][1:] for place in card["places"]] == [str(row) for row in range(2, 39)]
    assert [card["count"] for card in cards_of(HEADINGS + "A,a,2437,x,2\nA,b,2437,y,2\nA,c,z,20,2\n")] == [2, 1]


@pytest.mark.parametrize(
    ("table", "settings", "control"),
    [
        ("Mode,Power (dBm),Gain (dBi)\nFSK,10,2\n", {}, "frequency"),
        (HEADINGS + "A,a,2437,20,2\n", {}, "device.fcc_id"),
        (HEADINGS + "A,a,2437,20,2\n", {"methods": ["ised-mpe"]}, "lab"),
        (HEADINGS + "A,a,2437,20,2\n", {"methods": ["fcc-exemption", "fcc-sar-exclusion"]}, "methods"),
    ],
)
def test_no_card_speaks_of_a_terminal(table, settings, control):
    cards = cards_of(table, **settings)
    assert control in [card.get("control") for card in cards]
    assert not re.search(r"--\w|toml|\[\w+\]|fcc-\w", " ".join(f"{c['text']} {c.get('fix')}" for c in cards))


def test_the_page_has_each_control_and_meaning_that_is_spoken_of():
    form = (ROOT / "mpe_report/web/static/steps/device.js").read_text(encoding="utf-8")
    assert [key for key, label in LABELS.items() if f'"{key}", "{label}"' not in form] == []
    assert MEANINGS.keys() <= set(columns.MEANINGS)
