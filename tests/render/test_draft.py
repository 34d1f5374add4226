import difflib
import re

import lxml.html
import pytest

from mpe_report.render.html import render_html
from tests.reading_back import edit, exhibit_text, html_of
from tests.support import FIXTURES, HEADINGS, evaluation_of

NASTY = "</td></style></script><script>alert(1)</script>\"'<img src=x onerror=y> {{ 7*7 }} & \\"


def test_one_power_changes_only_the_lines_that_depend_on_it(lab):
    before = html_of(lab / "home-hub", layout="report")
    edit(lab / "home-hub/tune-up.csv", "802.11g,Mid,2437,12,±1,13", "802.11g,Mid,2437,12.3,±1,13.3")
    lines = difflib.unified_diff(before.splitlines(), html_of(lab / "home-hub", layout="report").splitlines(), n=0)
    changed = [line for line in lines if re.match(r"\+[^+]", line)]
    # Its line in the annex and its data; the fingerprint, twice; the checksums
    assert sum("802.11g" in line for line in changed) == 2
    assert len(changed) == 5


def test_a_draft_stands_alone_and_shows_where_figures_came_from():
    html = html_of(FIXTURES / "audio-dock")
    page = lxml.html.document_fromstring(html)
    assert all(link.startswith(("data:", "#")) for _, _, link, _ in page.iterlinks())
    assert all(line.count("<tr") <= 1 for line in html.splitlines())
    ids = page.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert page.xpath("//td[.='10.87']/@title") == ["audio-dock.xlsx, sheet Power, C4"]
    assert page.xpath("//td[.='10.87']/@data-origin") == ["audio-dock.xlsx, sheet Power, C4"]
    assert "audio-dock.xlsx" not in render_html(
        evaluation_of(FIXTURES / "audio-dock", layout="report"), on_screen=False
    )
    assert "gain-below-antenna-peak" in page.find_class("findings")[0].text_content()
    assert "gain-below" not in exhibit_text(html)


@pytest.mark.parametrize("layout", ["report", "statement", "appendix", "per-mode", "chapter", "tune-up"])
def test_text_from_cells_and_settings_stays_text(layout):
    cell = '"' + NASTY.replace('"', '""') + '"'
    table = f"{HEADINGS}{cell},{cell},2437,20,3\nOther,b,915,10,0\n"
    device = dict.fromkeys(("name", "fcc_id", "applicant", "antenna_type"), NASTY)
    html = html_of(table, layout=layout, device=device, report={"title": NASTY, "number": NASTY})
    page = lxml.html.document_fromstring(html)
    assert [script.get("type") for script in page.iter("script")] == ["application/json"]
    assert not page.xpath("//img|//*[@onerror]")
    assert NASTY in exhibit_text(html)
    assert not any("alert(" in style.text for style in page.iter("style") if style.text)


def test_charts_can_be_left_out():
    assert "<svg" in html_of(FIXTURES / "sensor-gateway")
    assert "<svg" not in html_of(FIXTURES / "sensor-gateway", report={"figures": False})
