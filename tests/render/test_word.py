import io
import re

import docx

from mpe_report import api
from tests.reading_back import pdf_text, word_text
from tests.support import FIXTURES, HEADINGS, evaluation_of, office_convert


def test_libreoffice_opens_it_with_the_figures_of_the_pdf_even_in_a_wide_font(tmp_path):
    names = ["sensor-gateway", "audio-dock", "home-hub", "sync-emitter", "wifi-camera", "access-point", "tri-band-ap"]
    cases = [(name, {}) for name in names] + [("home-hub", {"layout": "statement"})]
    evaluations = {
        tmp_path / f"{at}-{name}.docx": evaluation_of(FIXTURES / name, report={"figures": False}, **settings)
        for at, (name, settings) in enumerate(cases)
    }
    for path, evaluation in evaluations.items():
        document = docx.Document(io.BytesIO(api.render(evaluation, "docx")))
        calibri = [style for style in document.styles if hasattr(style, "font") and style.font.name == "Calibri"]
        assert calibri
        for style in calibri:
            style.font.name = "DejaVu Sans"
        document.save(path)
    for converted, evaluation in zip(
        office_convert(list(evaluations), "pdf", tmp_path), evaluations.values(), strict=True
    ):
        theirs, ours = (
            set(re.findall(r"\d+\.\d{2,}", pdf_text(pdf))) for pdf in (converted.read_bytes(), api.render(evaluation))
        )
        assert theirs == ours, converted.name


def test_it_is_made_of_words_own_parts():
    content = api.render(evaluation_of(FIXTURES / "sensor-gateway", report={"draft": True}), "docx")
    document = docx.Document(io.BytesIO(content))
    styles = {paragraph.text: paragraph.style.name for paragraph in document.paragraphs}
    assert (styles["1 Device"], styles["4.3 Results"]) == ("Heading 1", "Heading 2")
    results = next(table for table in document.tables if "Result" in [cell.text for cell in table.rows[0].cells])
    assert results.rows[0]._tr.xpath("./w:trPr/w:tblHeader") and not results.rows[1]._tr.xpath("./w:trPr/w:tblHeader")
    assert results.cell(1, 0).text == "LoRa, 125 kHz"
    assert len(document.inline_shapes) == 4  # three figures and a signature
    assert "S = (P G) / (4π R²)" in word_text(content)
    assert re.search("DRAFT.*2ZZZZ-SG900", document.sections[0].header.paragraphs[0].text)
    assert document.core_properties.author == "Fictional Test Laboratory"
    assert "tune-up.csv" not in word_text(content)


def test_markup_in_a_cell_stays_text():
    name = "</w:t><w:br/> & <x>"
    assert name in word_text(api.render(evaluation_of(f"{HEADINGS}{name},x,2437,20,3\nOther,y,915,1,1\n"), "docx"))
