import io
import re
import subprocess

import docx
import lxml.html
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, nsmap
from PIL import Image

from mpe_report import api
from mpe_report.render.word.equations import equation_xml
from tests.reading_back import edit, exhibit_text, pages_of, pdf_text, word_text
from tests.support import FIXTURES, HEADINGS, evaluation_of, office_convert, program, without, write


def word_of(table, **settings):
    return docx.Document(io.BytesIO(api.render(evaluation_of(table, **settings), "docx")))


def pictures_in(part):
    return [Image.open(io.BytesIO(each.blob)) for each in part.related_parts.values() if "image" in each.content_type]


@pytest.fixture(scope="module")
def gateway():
    return word_of(FIXTURES / "sensor-gateway", report={"draft": True})


def test_libreoffice_opens_it_with_the_figures_of_the_html_even_in_a_wide_font(tmp_path):
    names = ["sensor-gateway", "audio-dock", "home-hub", "sync-emitter", "wifi-camera", "access-point", "tri-band-ap"]
    cases = [(name, {}) for name in names] + [("home-hub", {"layout": "statement"})]
    evaluations = {
        tmp_path / f"{at}-{name}.docx": evaluation_of(FIXTURES / name, report={"figures": False}, **settings)
        for at, (name, settings) in enumerate(cases)
    }
    for path, evaluation in evaluations.items():
        document = docx.Document(io.BytesIO(api.render(evaluation, "docx")))
        (font,) = document.styles.element.xpath("//w:rFonts[@w:ascii='Calibri']")
        font.attrib.update(dict.fromkeys(font.attrib, "DejaVu Sans"))
        document.save(path)
    for converted, evaluation in zip(
        office_convert(list(evaluations), "pdf", tmp_path), evaluations.values(), strict=True
    ):
        texts = pdf_text(converted.read_bytes()), exhibit_text(api.render(evaluation, "html").decode())
        theirs, ours = (set(re.findall(r"\d+\.\d{2,}", text)) for text in texts)
        assert theirs == ours, converted.name


def test_the_contents_are_filled_in_with_the_pages_that_libreoffice_finds(tmp_path):
    if not subprocess.run([program("fc-list"), "Carlito"], capture_output=True, check=True).stdout:
        without("Carlito, which has the widths of Calibri,")
    document = word_of(FIXTURES / "sensor-gateway", report={"first_page": 11})
    document.save(tmp_path / "gateway.docx")
    (converted,) = office_convert([tmp_path / "gateway.docx"], "pdf", tmp_path)
    pages = pages_of(converted.read_bytes())
    entries = [each.text.split("\t") for each in document.paragraphs if each.style.name.startswith("toc")]
    assert len({number for _, number in entries}) > 2
    for title, number in entries:
        assert re.search(re.escape(title) + r"(?! ?\.\.)", pages[int(number) - 11].text), title
    assert document.element.xpath("count(//w:instrText[starts-with(., ' TOC')])") == 1


def test_it_is_made_of_words_own_parts(gateway):
    styles = {paragraph.text.lstrip("0123456789. "): paragraph.style.name for paragraph in gateway.paragraphs}
    assert (styles["Device"], styles["Results"]) == ("Heading 1", "Heading 2")
    results = next(table for table in gateway.tables if "Result" in [cell.text for cell in table.rows[0].cells])
    assert results.rows[0]._tr.xpath("./w:trPr/w:tblHeader") and not results.rows[1]._tr.xpath("./w:trPr/w:tblHeader")
    assert "LoRa" in results.cell(1, 0).text
    assert re.search("Laboratory.*DRAFT.*2ZZZZ-SG900", gateway.sections[0].header._element.xpath("string()"))
    assert gateway.core_properties.author == "Fictional Test Laboratory"
    assert "tune-up.csv" not in gateway.element.xpath("string()")


def test_a_formula_is_an_equation(gateway):
    density, total = gateway.element.xpath("//m:oMath")[:2]
    parts = ("m:f/m:num", "m:f/m:den", "m:f/m:den/m:sSup/m:e", "m:f/m:den/m:sSup/m:sup")
    found = [density.xpath(f"string({path})", namespaces=nsmap).replace(" ", "") for path in parts]
    assert found == ["PG", "4πR2", "R", "2"]
    assert total.xpath("string(m:f/m:den/m:sSub/m:sub)", namespaces=nsmap) == "limit,i"


def test_roots_and_powers_of_brackets():
    formula = lxml.html.fromstring('<p>(<i>d</i> / 20)<sup><i>x</i></sup> √<span class="root"><i>f</i></span></p>')
    equation = parse_xml(f"<w:p {nsdecls('w', 'm')}>{equation_xml(formula)}</w:p>")
    assert equation.xpath("string(//m:sSup/m:e/m:d)").replace(" ", "") == "d/20"
    assert equation.xpath("string(//m:rad/m:e)") == "f" and "√" not in equation.xpath("string()")


def test_caption_numbers_are_fields_that_count_as_the_pdf_does():
    rows = "".join(f"Wi-Fi,Mode {n},2437,20,3\n" for n in range(70))
    document = word_of(HEADINGS + rows, layout="statement", report={"chapter": 5})
    counted, repeated = 0, 0
    for caption in (each for each in document.paragraphs if each.text.startswith("Table 5-")):
        (code,) = caption._p.xpath(".//w:instrText/text()")
        is_continued = caption.text.endswith("(continued)")
        counted, repeated = counted + (not is_continued), repeated + is_continued
        assert code.split() == ["SEQ", "Table", *[r"\c"] * is_continued, r"\*", "ARABIC"]
        assert caption.text.split()[1] == f"5-{counted}"
    assert counted and repeated


def test_the_result_has_a_box_in_the_colour_of_its_verdict(gateway):
    for document, colour in ((gateway, "1F3A5F"), (word_of(HEADINGS + "Wi-Fi,b,2437,40,3\n"), "A3231B")):
        box = next(each for each in document.paragraphs if each.text.startswith("Result:"))
        assert box.style.element.xpath("./w:pPr/w:pBdr/*/@w:color") == [colour] * 4


def test_signatures_stand_on_their_own_lines_and_keep_with_the_conclusion():
    document = word_of(FIXTURES / "sensor-gateway", layout="statement")
    block = next(table for table in document.tables if table.cell(0, 0).text == "Prepared by")
    assert not block._tbl.xpath("./w:tblPr/w:tblBorders/*")
    assert [bool(cell._tc.xpath(".//w:pBdr/w:top")) for cell in block.rows[2].cells] == [True] * 3
    assert block.cell(1, 2)._tc.xpath(".//w:drawing")
    assert block._tbl.xpath("preceding-sibling::w:p[1]/w:pPr/w:keepNext")


def test_pictures_have_ids_of_their_own_and_no_more_pixels_than_they_need(gateway):
    header = gateway.sections[0].header
    ids = gateway.element.xpath("//wp:docPr/@id") + header._element.xpath("//wp:docPr/@id")
    assert len(set(ids)) == len(ids) > 2
    (logo,) = pictures_in(header.part)
    assert 300 <= logo.height / 9 * 25.4 <= 600
    assert max(picture.width for picture in pictures_in(gateway.part)) / 174 * 25.4 == pytest.approx(220, abs=1)


@pytest.mark.parametrize("family", ["sans-serif", "monospace", "No Such Font", "Arial, Helvetica"])
def test_text_in_a_logo_is_drawn(lab, family):
    text = f'<text y="20" font-size="20" font-family="{family}" font-weight="bold">LAB</text>'
    write(lab / "logo.svg", f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 60 24">{text}</svg>')
    (logo,) = pictures_in(word_of(lab / "dish-link", layout="statement").sections[0].header.part)
    left, _, right, _ = logo.getbbox()
    assert right - left > logo.width / 2


def test_a_large_raster_logo_is_reduced(lab):
    Image.new("RGB", (2000, 1000), "navy").save(lab / "logo.png")
    edit(lab / "lab.toml", "logo.svg", "logo.png")
    (logo,) = pictures_in(word_of(lab / "dish-link", layout="statement").sections[0].header.part)
    assert logo.height < 220 and logo.getpixel((9, 9)) == (0, 0, 128)


def test_a_labs_own_markup_loses_no_text(lab):
    write(
        lab / "templates/layouts/own.html",
        """Loose <b>words</b><p>First</p>between <i>blocks</i><ul><li>Item</li></ul>
        <table><tr><td rowspan="2">Tall</td><td>Upper</td></tr><tr><td>Lower</td></tr></table>""",
    )
    document = word_of(lab / "dish-link", layout="own")
    assert [each.text for each in document.paragraphs][:4] == ["Loose words", "First", "between blocks", "Item"]
    assert [cell.text for cell in document.tables[0].rows[1].cells] == ["Tall", "Lower"]


def test_markup_in_a_cell_stays_text():
    name = "</w:t><w:br/> & <x>"
    assert name in word_text(api.render(evaluation_of(f"{HEADINGS}{name},x,2437,20,3\nOther,y,915,1,1\n"), "docx"))
