"""What an exhibit says, as its reviewer would query it."""

import re
from dataclasses import replace

import lxml.html
import pytest

from mpe_report import api
from mpe_report.files import TEMPLATES
from mpe_report.model.questions import Answer, Question
from mpe_report.pipeline.lab_templates import built_in
from tests.engine.tables import SPHERE, antennas, existing, table
from tests.reading_back import exhibit_text, html_of
from tests.support import FIXTURES, evaluation_of, write

MISSED = table(dbm=30, dbi=10, cm=30), ["fcc-exemption", "fcc-mpe"]


def text_of(source, **settings):
    return exhibit_text(html_of(source, **settings))


def tables_of(html):
    """Each as its headings and rows."""
    return [
        [[" ".join(" ".join(cell.itertext()).split()) for cell in row] for row in each.iter("tr")]
        for each in lxml.html.document_fromstring(html).xpath("//main//table[thead]")
    ]


@pytest.mark.parametrize(
    ("cells", "settings", "present", "absent"),
    [
        ({}, {}, ["complies with 47 CFR 1.1307(b), 1.1310 and 2.1091", "must still be at least 20 cm"], ["Headroom"]),
        ({"cm": 1}, {}, ["1.1310 and 2.1093", "minimum distance of 10 mm"], ["MPE-based", "1 cm between"]),
        ({"cm": 0.5}, {}, ["next to the body"], ["minimum distance", "limb"]),
        ({"cm": 1}, {"extremity": True}, ["minimum distance of 10 mm", "worn on a limb"], []),
        ({"cm": 0.5}, {"extremity": True}, ["worn on a limb"], ["next to the body"]),
        ({"cm": 10}, {"device": {"fixed": True}}, ["Fixed, at a separation of 100 mm"], ["ortable", "2.1093"]),
        ({"cm": 10}, {"device": {"fixed": True}, "methods": ["fcc-mpe"]}, ["fixed location"], ["ortable"]),
        ({"cm": 1, "mw": 200}, {"evaluated": existing(A=0.5)}, ["Evaluated 0.5000 Evaluated"], [" Exempt "]),
        ({"cm": 25}, {"methods": ["ised-mpe"]}, ["distance minimale de 25 cm", "CNR-102"], ["FCC", "47 CFR"]),
        ({"cm": 0.75}, {"methods": ["ised-sar-exemption"]}, ["minimale de 7,5 mm", "2450 3 7 16"], ["5800 1 5"]),
        (
            {},
            {"methods": ["eu-mpe"]},
            ["EN IEC 62311", "3.1(a)", "E-field limit (V/m)"],
            ["ncontrolled", "Mobile", "EIRP"],
        ),
        ({"mw": SPHERE * 0.9968}, {"methods": ["eu-mpe"]}, ["61.30 61.40", "plane-wave equivalent"], ["61.30 61.00"]),
        ({"mw": SPHERE * 0.98}, {"methods": ["eu-mpe"]}, ["60.78 61.00"], ["plane-wave equivalent"]),
        ({"mw": SPHERE * 0.205, "mhz": 300}, {"methods": ["eu-mpe"]}, ["27.80 27.46", "Fail"], []),
        (
            {},
            {"methods": ["eu-low-power"]},
            ["At any separation", "EN 50663", "next to the body"],
            ["20 cm", "population"],
        ),
        ({"mhz": 24_000}, {"methods": ["eu-mpe"]}, ["68/fGHz1.05"], ["96052"]),
    ],
)
def test_it_says_what_holds_of_this_device_and_no_more(cells, settings, present, absent):
    text = text_of(table(cells, mw=2, dbi=0), **settings)
    assert [phrase for phrase in present if phrase not in text] == []
    assert [phrase for phrase in absent if phrase in text] == []


def test_the_manual_gives_each_market_its_own_gain():
    text = text_of(table(mhz="699-716", dbm=24), methods=["fcc-mpe", "ised-mpe"], max_gain_table=True)
    assert "exceed 9.69 dBi for 699–716 MHz (United States)" in text and "6.63 dBi for 699–716 MHz (Canada)" in text
    assert "dépasser 6,63 dBi pour 699–716 MHz." in text


def test_a_missed_exemption_is_not_claimed_even_by_a_labs_old_conclusion(tmp_path):
    path, claim = write(tmp_path / "a.csv", MISSED[0]), "it is exempt from routine"
    text = text_of(path, methods=MISSED[1])
    assert "complies with 47 CFR" in text and "does not rely on it" in text and claim not in text
    write(tmp_path / "lab.toml", 'name = "Lab"')
    old = FIXTURES.parent / "tests/stored/templates-1/sections/conclusion.html"
    write(tmp_path / "templates/sections/conclusion.html", old.read_text(encoding="utf-8"))
    assert claim not in text_of(path, methods=MISSED[1])


def test_each_market_has_its_verdict_but_none_a_compliance_sentence_unless_all_pass():
    text = text_of(table(dbm=36, dbi=0), methods=["fcc-mpe", "ised-mpe", "eu-mpe"])
    assert re.search("United States Pass.*Canada Fail.*European Union Pass", text) and "complies" not in text


def test_an_input_that_awaits_confirmation_is_named_and_only_the_draft_asks():
    answers = Answer("near", "5 mm", "evaluation-required"), Answer("far", "20 cm", "pass")
    question = Question("distance", "Which holds?", "the separation distance", (), answers, "far", blocks_pass=True)
    evaluation = replace(evaluation_of(table(mw=2, dbi=0), methods=["fcc-mpe", "eu-mpe"]), questions=(question,))
    html = api.render(evaluation, "html").decode()
    text = exhibit_text(html)
    assert "has to confirm: the separation distance." in text and "United States Evaluation required" in text
    assert not re.search("complies|meets the RF|Which holds", text)
    assert re.search(r"Which holds\?.*near.*far</b> \(assumed\)", html.partition("<main>")[0])


def test_the_summary_comes_first_and_every_figure_can_be_followed():
    rows = {"target": 17, "tolerance": 1, "chains": 2}, {"target": 15, "tolerance": 1}, {"radio": "B", "dbm": 10}
    headings, first, _, second, total = tables_of(html_of(table(*rows, dbi=3, mode="x")))[0]
    assert headings[2:5] == ["Declared power (dBm)", "Power used (dBm)", "Gain (dBi)"]
    assert (first[2:5], second[2:5]) == (["2 × (17 ±1)", "21.01", "6.01"], ["10.00", "10.00", "3.00"])
    assert total == ["Simultaneous transmission: A 0.1002 + B 0.003969 = 0.1042 (limit 1). Result: Pass"]


def test_a_declared_total_is_printed_beside_its_chains():
    text = table({"Ant 1 power (dBm)": 17, "Ant 2 power (dBm)": 16, "Total power (dBm)": 21}, dbi=0)
    line = dict(zip(*tables_of(html_of(text))[0], strict=True))
    assert (line["Declared power (dBm)"], line["Power used (dBm)"]) == ("17.00, 16.00", "21.00")


def test_an_antenna_has_its_band_type_part_number_and_the_gain_of_the_results():
    text = table(mhz="2412-2462", dbm=10, antenna="Main") + antennas(("Main", 2400, 2.5), ("Main", 2480, 3.1))
    results, used, *_ = tables_of(html_of(text, antennas=[{"name": "Main", "type": "PIFA", "model": "X-1"}]))
    assert used[1] == ["A", "2412–2462", "Main", "PIFA", "X-1", "3.10"]
    assert results[1][results[0].index("Gain (dBi)")] == "3.10"


@pytest.mark.parametrize(("count", "settings", "annexed"), [(12, {}, False), (13, {}, True), (13, "body", False)])
def test_beyond_a_dozen_rows_the_channels_go_to_the_annex_once(count, settings, annexed):
    rows = [{"mode": f"mode{n}x", "dbm": n} for n in range(count)]
    text = text_of(table(*rows, dbi=0), report={"tune_up_tables": settings} if settings else {})
    assert (text.count("mode0x"), "mode0x" in text.partition("Annex: all modes")[2]) == (1, annexed)


def test_a_continued_table_says_so_under_the_same_number():
    html = html_of(table(*({"mode": f"mode{n}x", "dbm": 1} for n in range(80)), dbi=0))
    captions = re.findall(r"(Table \d+) A at 20 cm( \(continued\))?", exhibit_text(html))
    assert captions == [("Table 3", ""), ("Table 3", " (continued)"), ("Table 3", " (continued)")]
    assert sum(len(each) - 1 for each in tables_of(html)[-3:]) == 80


@pytest.mark.parametrize("layout", ["report", "statement", "chapter"])
def test_no_method_is_explained_twice_and_no_column_is_empty(layout):
    html = html_of(FIXTURES / "three-markets", layout=layout)
    assert exhibit_text(html).count("calculated for the far field") == 1
    for headings, *rows in tables_of(html):
        whole = [row for row in rows if len(row) == len(headings)]
        assert all(set(column) != {"–"} for column in zip(*whole, strict=True))


def test_a_clause_number_is_kept_whole():
    page = lxml.html.document_fromstring(html_of(FIXTURES / "three-markets"))
    kept = {each.text.rstrip(",.;:") for each in page.find_class("clause")}
    assert {"47 CFR 1.1310(e)(1)", "RSS-102 Issue 6", "section 6.6", "1999/519/EC", "EN IEC 62311:2020"} <= kept


def test_the_templates_that_labs_copy_are_readable():
    paths = [TEMPLATES / name for name in ("page.html", "macros.html", "columns.html")] + list(built_in().values())
    lines = [(path.name, line) for path in paths for line in path.read_text(encoding="utf-8").splitlines()]
    assert len(paths) > 40 and [(name, line) for name, line in lines if len(line) > 120] == []
    assert [(name, line) for name, line in lines if re.search(r"(\{\{|\{% (set|for)) [a-z][ .,]", line)] == []
