import re
from typing import get_args

import pytest

from mpe_report import api
from mpe_report.model.terms import Method
from mpe_report.project.schema import LAYOUTS
from tests.reading_back import POINTS_PER_MM, exhibit_text, html_of, pages_of
from tests.support import FIXTURES, HEADINGS, evaluation_of, problems_of

EXAMPLES = sorted(path.parent.name for path in FIXTURES.glob("*/exhibit.toml"))
PLAIN = HEADINGS + "Wi-Fi,802.11b,2437,20,3\n"


# Pages of the report, cover included, before any annex, where it may have more than four
MOST_PAGES = {"three-markets": 5, "tracker": 5, "sensor-gateway": 5, "lte-module": 5, "audio-dock": 5}


@pytest.mark.parametrize(
    ("fixture", "layout"),
    [(fixture, layout) for at, fixture in enumerate(EXAMPLES) for layout in ("report", LAYOUTS[1 + at % 5])],
)
def test_every_example_as_a_report_and_in_one_other_layout(fixture, layout):
    evaluation = evaluation_of(FIXTURES / fixture, layout=layout, report={"first_page": 1, "total_pages": None})
    pages, result = pages_of(api.render(evaluation)), api.result(evaluation)
    text = " ".join(page.text for page in pages)
    assert f"{result['worst_ratio']:#.4g}" in text or f"{result['worst_ratio']:.8f}".rstrip("0") in text
    assert ("complies" in text) == (result["verdict"] == "pass")
    assert not re.search(r"\bNone\b|\bnan\b|Undefined|&[a-z]+;|</?[a-z]+>", text)
    html = api.render(evaluation, "html").decode()
    if layout == "report":
        is_simple = len({row["radio"] for row in result["assessments"][0]["rows"]}) == len(result["assessments"]) == 1
        annex = next((at for at, page in enumerate(pages) if at > 1 and "Annex: all modes" in page.text), len(pages))
        assert len(pages) <= 3 if is_simple else annex <= MOST_PAGES.get(fixture, 4)
        assert all(words in pages[1].text for words in ("Summary of results", "Conclusion"))
    headings = {" ".join(re.sub("<[^>]*>", "", each).split()) for each in re.findall(r"<h[2-5] id.*", html)}
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page.text
        assert result["device"]["fcc_id"] in page.text and result["report"]["number"] in page.text
        margin = (page.width - 174 * POINTS_PER_MM) / 2 - 1
        assert all(margin <= left and right <= page.width - margin for left, _, right, _, _ in page.pieces)
        assert page.overprinted == []
        foot = min(piece[1] for piece in page.body)
        last_line = " ".join(piece[4].strip() for piece in page.body if piece[1] < foot + 4)
        assert last_line not in headings and not re.match(r"Table [\w-]+ ", last_line)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("method", get_args(Method))
def test_awkward_devices_render_under_every_method(method, layout):
    table = """
        Radio,Mode,Frequency (MHz),Max tune-up power (dBm),EIRP (dBm),Gain (dBi),Chains,Duty (%),Distance (cm)
        Coil,,0.125,10,,0,,,1
        Radar,FMCW,60000-64000,,10,,,10,5
        Link,OFDM,5800,33,,12,2,,30
        Tag,ASK,433.92,-10,,-3,,,0.3
        Tag,FSK,13.56,3,,-3,,,6
    """
    evaluated = [{"radio": "Phone", "value": "0.4 W/kg", "limit": "1.6 W/kg"}]
    for exposure in ("general", "occupational"):
        settings = {"methods": [method], "exposure": exposure, "evaluated": evaluated, "estimated_sar": True}
        text = exhibit_text(html_of(table, layout=layout, ground_reflection=True, diameter="8 cm", **settings))
        assert "complies" not in text
        assert "further evaluation is required" in text or "exceeds the RF exposure limit" in text
        assert not re.search(r"\bNone\b|&[a-z]+;|</?[a-z]+>", text)


@pytest.mark.parametrize(
    ("fixture", "phrases"),
    [
        (
            "audio-dock",
            [
                "VSWR 1.5 : 1",
                "Average gain (dBi) −2.30",
                "Efficiency (%) 58.7",
                "EIRP (mW)",
                "Radiation pattern",
                "All radios together",
            ],
        ),
        (
            "home-hub",
            ["user manual", "Sum of ratios: 0.002126 (limit 1)", "Tune-up power: Bluetooth LE", "Measured power (dBm)"],
        ),
        (
            "sync-emitter",
            ["Appendix I", "I.1 Limit", "×Mobile", "×Single antenna", "×MPE evaluation", "×2400–2483.5", "1.374 V/m"],
        ),
        (
            "wifi-camera",
            ["1.3 Results", "900/f²", "180/f²", "Antenna type: Chip antenna", "802.11n HT40, highest power 20.62"],
        ),
        ("access-point", ["5.3 Results", "Table 5-2", "Antenna gain (numeric) 1.820", "13.835 % (limit 100 %)"]),
        (
            "sensor-gateway",
            [
                "Result: Pass",
                "SG-900B",
                "Revision history",
                "Approved by",
                "supplied by the applicant",
                "End of report",
            ],
        ),
        (
            "three-markets",
            ["IC number 00000-ST2", "HVIN", "Power density (W/m²)", "0.02619 f0.6834", "It also complies"],
        ),
        ("router", ["2 × 22.50 25.50 6.12", "Ant 0, Ant 1 PCB dipole EX-D3-L, EX-D3-R 3.40, 2.80 2 6.12"]),
        ("tracker", ["824–849, 832–862, 880–915", "not used in a market", "European Union Pass"]),
        (
            "earbuds",
            [
                "Bluetooth, Left, GFSK 2480",
                "Bluetooth, Right, GFSK 2480",
                "not added: Left, Right",
                "at 5 mm; route: SAR-based",
            ],
        ),
        ("lte-module", ["7 W ERP", "2 of 8 slots", "TDD configuration 0", "no more than the gain permitted"]),
        ("ble-wearable", ["under 5 mm is taken as 5 mm", "SAR-based"]),
    ],
)
def test_what_sets_each_example_apart(fixture, phrases):
    text = exhibit_text(html_of(FIXTURES / fixture))
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_only_the_boxes_that_hold_are_ticked():
    text = exhibit_text(html_of(FIXTURES / "sync-emitter"))
    assert not any(f"×{name}" in text for name in ("Portable", "Occupational", "Multiple", "SAR", "902", "Other"))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_detail_that_is_not_given_leaves_no_label(layout):
    html = html_of(PLAIN, layout=layout)
    assert not any(
        label in exhibit_text(html) for label in ("FCC ID", "Applicant", "Report number", "Approved", "Revision")
    )
    assert "<td></td>" not in html


def test_tolerance_is_claimed_only_where_it_was_given():
    assert "tune-up tolerance" in exhibit_text(html_of(PLAIN))
    assert "tune-up tolerance" not in exhibit_text(html_of(PLAIN.replace("Max tune-up", "Measured")))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_tune_up_tables_can_be_left_out_or_moved(layout):
    def text(place):
        return exhibit_text(html_of(FIXTURES / "home-hub", layout=layout, report={"tune_up_tables": place}))

    assert not any(figure in text("omit") for figure in ("13.11", "13.38", "Target power (dBm)", "802.11g"))
    body, _, annex = text("annex").rpartition("Annex: all modes")
    assert "13.11" in annex and "13.11" not in body
    assert "0.002126" in text("omit")


def test_an_unknown_layout_suggests_one():
    assert 'Did you mean "statement"' in problems_of(PLAIN, layout="statment")[0].fix
    assert problems_of(PLAIN, layout="../page")[0].origin.cell == "layout"


def test_an_existing_evaluation_is_named_in_the_sum_and_when_it_fails():
    def text(value):
        return exhibit_text(html_of(PLAIN, evaluated=[{"radio": "Phone", "value": value, "limit": "1.6 W/kg"}]))

    assert re.search(r"Phone Existing evaluation[ –]*0\.2500", text("0.4 W/kg"))
    assert "the existing evaluation gives 1.7 W/kg, above 1.6 W/kg" in text("1.7 W/kg")


def test_an_antenna_for_other_bands_is_not_printed():
    antennas = "\nAntenna,Frequency (MHz),Peak gain (dBi)\nWhip,915,2\nPrinted,2450,2\n"
    text = exhibit_text(html_of(PLAIN + antennas))
    assert "Printed" in text and "Whip" not in text
