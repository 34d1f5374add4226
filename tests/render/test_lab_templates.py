import pytest

from mpe_report import api
from tests.reading_back import edit, exhibit_text, html_of, pdf_of, pdf_text, word_text
from tests.support import evaluation_of, write


def test_a_copied_section_shadows_the_built_in_one_in_every_format(cli, lab):
    assert cli("template", "manual", "--lab", lab / "home-hub").code == 0
    edit(lab / "templates/sections/manual.html", "should carry", "shall state")
    assert "shall state" in pdf_text(pdf_of(lab / "home-hub"))
    assert "shall state" in word_text(api.render(evaluation_of(lab / "home-hub"), "docx"))
    again = cli("template", "manual", "--lab", lab)
    assert again.code == 2 and "exists already" in again.err
    assert "shall state" in exhibit_text(html_of(lab / "sensor-gateway"))


def test_the_command_lists_names_and_needs_a_lab(cli):
    assert {"conclusion", "layouts/report", "css/exhibit"} <= set(cli("template").out.split())
    assert "no lab.toml" in cli("template", "conclusion").err


def test_a_lab_can_add_a_layout(lab):
    write(lab / "templates/layouts/short.html", '{{ section("conclusion", "Verdict") }}')
    assert "1 Verdict At a separation of 20 cm" in exhibit_text(html_of(lab / "home-hub", layout="short"))


def test_the_labs_own_look(lab):
    edit(
        lab / "lab.toml",
        'accent = "#1f3a5f"',
        'accent = "#8a1538"\nheader = "Motto"\nnumbers = { grouped = true, digits = 3 }',
    )
    html = html_of(lab / "audio-dock")
    assert "#8a1538" in html and "Motto" in html and ">0.003\u202f64<" in html


@pytest.mark.parametrize(
    "source",
    [
        "{{ devise.name }}",
        "{% if %}",
        "{{ ''.__class__.__mro__ }}",
        "{{ evaluation.exhibit.template_folder.parent }}",
        "{{ lab.parse_file('x') }}",
        "{{ section.__self__.environment }}",
        "{% include '../../lab.toml' %}",
        "{{ ui.table('t', '', [evaluation], [col('x', 'exhibit.template_folder.parent')]) }}",
        "{{ ui.table('t', '', rows, [col('x', 'ratio', '__class__')]) }}",
    ],
)
def test_a_template_that_errs_or_pries_is_reported_with_its_line(lab, source):
    write(lab / "templates/sections/manual.html", f"<p>Fine</p>\n{source}")
    with pytest.raises(api.InputError, match=r"sections/manual\.html, line 2"):
        html_of(lab / "home-hub")
