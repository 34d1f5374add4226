import ctypes
import io
import os
import re
import shutil
import subprocess
import sys
import zlib

import pypdf
import pypdfium2
import pytest
from pypdf.generic import DictionaryObject

from mpe_report import api
from mpe_report.render import pdf as press
from tests.reading_back import POINTS_PER_MM, edit, html_of, needs_browser, pages_of, pdf_of, pdf_text
from tests.support import FIXTURES, HEADINGS, ROOT, program, without, write

PLAIN = HEADINGS + "Wi-Fi,802.11b,2437,20,3\n"


@pytest.fixture(params=["weasyprint", "browser"])
def engine(request):
    if request.param == "browser":
        needs_browser()
    return request.param


def test_a_long_table_repeats_its_header_and_keeps_its_rows_whole(engine):
    mode = "802.11ax HE160 beamforming with resource unit 242 at the upper band edge"
    headings = "Radio,Mode,Frequency (MHz)," + ",".join(f"Chain {n} power (dBm)" for n in range(4)) + ",Gain (dBi)\n"
    rows = "".join(f"Wi-Fi,first{n}x {mode} last{n}x,5500,{n % 30 - 20},-20,-20,-20,3\n" for n in range(70))
    pages = pages_of(pdf_of(headings + rows, layout="statement", engine=engine))
    with_rows = [page for page in pages if len(re.findall(r"first\d+x", page.text)) > 2]
    assert len(with_rows) > 2
    for page in with_rows:
        assert "Transmitter" in page.text and "(MHz)" in page.text
        assert re.findall(r"first(\d+)x", page.text) == re.findall(r"last(\d+)x", page.text)
        assert max(box[2] for box in page.boxes) <= page.width - 18 * POINTS_PER_MM + 1
    assert len({n for page in pages for n in re.findall(r"first(\d+)x", page.text)}) == 70


def test_figures_line_up_on_the_decimal_point(engine):
    table = HEADINGS + "".join(f"Wi-Fi,Mode {n},2437,{dbm},0\n" for n, dbm in enumerate((-12.5, 3, 25, 50)))
    points = []
    for page in pypdfium2.PdfDocument(pdf_of(table, layout="statement", engine=engine)):
        text = page.get_textpage()
        for row in re.finditer(r"Wi-Fi, Mode \d 2437 .*(Pass|Fail)", text.get_text_range()):
            points.append([text.get_charbox(row.start() + at)[0] for at, char in enumerate(row[0]) if char == "."])
    assert len(points) == 4
    without_whole_numbers = [[x for x in row if any(abs(x - other) < 6 for other in points[3])] for row in points]
    for column in zip(*without_whole_numbers, strict=True):
        assert max(column) - min(column) < 0.4


def test_what_a_filing_needs_of_the_file(engine):
    pdf = pdf_of(FIXTURES / "sensor-gateway", engine=engine)
    document = pypdfium2.PdfDocument(pdf)
    metadata = document.get_metadata_dict()
    assert metadata["Title"] == "RF exposure evaluation: Sensor gateway, SG-900"
    assert (metadata["Author"], metadata["CreationDate"][:10]) == ("Fictional Test Laboratory", "D:20260302")
    assert pypdfium2.raw.FPDF_GetSecurityHandlerRevision(document) == -1 and document.count_attachments() == 0
    fonts = set()
    for page in document:
        for piece in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT]):
            font, name = pypdfium2.raw.FPDFTextObj_GetFont(piece), ctypes.create_string_buffer(100)
            pypdfium2.raw.FPDFFont_GetBaseFontName(font, name, 100)
            fonts.add((name.value.partition(b"+")[2][:12], pypdfium2.raw.FPDFFont_GetIsEmbedded(font)))
        assert not list(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))  # the figures are vector graphics
    assert fonts == {({"weasyprint": b"Exhibit-Sans", "browser": b"SourceSansPr"}[engine], 1)}
    assert {mark.level for mark in document.get_toc()} == {0, 1}
    subsets = {
        (font.get_object()["/BaseFont"], font.idnum)
        for page in pypdf.PdfReader(io.BytesIO(pdf)).pages
        for owner in (page, *page["/Resources"].get("/XObject", {}).values())
        for font in owner.get_object()["/Resources"].get("/Font", DictionaryObject()).get_object().values()
    }
    assert len({name for name, _ in subsets}) == len(subsets) > 2
    pages = pages_of(pdf)
    assert not re.search(r"\.csv|\.toml|For the reviewer", pdf_text(pdf))
    for number, page in enumerate(pages, 1):
        assert "Fictional Test Laboratory" in page.header and "FCC ID: 2ZZZZ-SG900" in page.header
        assert "It is not a filing." in page.footer and f"Page {number} of {len(pages)}" in page.footer
        assert not page.overprinted


def test_contents_and_bookmarks_lead_to_their_headings(engine):
    pdf = pdf_of(PLAIN, methods=["fcc-mpe", "ised-mpe"], report={"first_page": 98}, engine=engine)
    pages = pages_of(pdf)
    marks = {mark.get_title(): mark for mark in pypdfium2.PdfDocument(pdf).get_toc()}
    at = {title: mark.get_dest().get_index() for title, mark in marks.items()}
    for title, mark in marks.items():
        top = mark.get_dest().get_view()[1][1]
        assert title in pages[at[title]].text_within(0, top - 120, 999, top)
    listed = [
        entry.groups()
        for page in pages
        for box in page.links
        if (entry := re.fullmatch(r"(.*[a-z]{3}.*?)[ .]*(\d+)", page.text_within(*box)))
    ]
    assert len(listed) > 5 and len({number for _, number in listed}) > 1
    assert [int(number) for _, number in listed] == [98 + at[title] for title, _ in listed]
    assert b".invalid" not in pdf


def test_fitting_into_a_larger_report(engine):
    pages = pages_of(pdf_of(FIXTURES / "access-point", engine=engine))
    assert (round(pages[0].width), round(pages[0].height)) == (612, 792)
    assert "Page 12 of 86" in pages[0].text and "Page 13 of 86" in pages[1].text
    (first, *_) = pages_of(pdf_of(PLAIN, layout="appendix", report={"first_page": 7, "appendix": "C"}, engine=engine))
    assert "Appendix C" in first.text and re.search(r"Page 7(?! of)", first.text)


def test_a_draft_is_marked_on_every_page(engine):
    pages = pages_of(pdf_of(PLAIN, report={"draft": True}, engine=engine))
    assert len(pages) > 1 and all("DRAFT" in page.text.replace(" ", "") for page in pages)


def test_pdf_a_is_written_by_weasyprint_and_refused_by_the_browser():
    with pytest.raises(api.InputError, match="browser engine cannot write PDF/A"):
        pdf_of(PLAIN, report={"pdf_a": True}, engine="browser")
    archival = pdf_of(PLAIN, report={"pdf_a": True})
    streams = re.findall(rb"/Metadata[^>]*>>\nstream\n(.*?)\nendstream", archival, re.DOTALL)
    assert [b'pdfaid:part="3"' in zlib.decompress(stream) for stream in streams] == [True]
    assert b"/Metadata" not in press.render_pdf("<p>Plain")


def test_same_bytes_in_two_processes_and_two_folders(tmp_path, engine):
    settings = {"engine": engine, "report": {"pdf_a": engine == "weasyprint"}}
    formats = ("pdf", "html", "json", "docx")
    lab = shutil.copytree(FIXTURES, tmp_path / "other folder")
    script = f"from mpe_report import api; api.build('audio-dock', 'out', formats={formats}, **{settings})"
    subprocess.run([sys.executable, "-c", script], cwd=lab, env={**os.environ, "PYTHONHASHSEED": "1"}, check=True)
    pdf_of(PLAIN, layout="statement", engine=engine)  # what a process made before leaves no trace
    evaluation = api.evaluate(api.load(FIXTURES / "audio-dock", **settings))
    for kind in formats:
        assert api.render(evaluation, kind) == (lab / f"out/audio-dock.{kind}").read_bytes()


def test_a_labs_copies_of_the_first_page_templates_print(lab, engine):
    for name in ("page.html", "css/exhibit.css", "sections/running.html", "sections/contents.html"):
        write(lab / "templates" / name, (ROOT / "tests/stored/templates-1" / name).read_text(encoding="utf-8"))
    with (lab / "templates/css/exhibit.css").open("a", encoding="utf-8") as css:
        css.write("@page :first { @top-left { content: none } } @page wide { size: A4 landscape } .end { page: wide }")
    first, *others = pages_of(pdf_of(lab / "sensor-gateway", engine=engine))
    assert "Fictional" not in first.header and "2ZZZZ-SG900" in first.header
    assert all("Fictional Test Laboratory" in page.header and "2ZZZZ-SG900" in page.header for page in others)
    assert others[-1].width > others[-1].height and "It is not a filing." in others[-1].footer


def test_a_glyph_that_no_font_has_is_named(engine):
    for _ in range(2):
        with pytest.raises(api.InputError, match="U\\+10FFFD"):
            press.render_pdf('<p style="font-family:Exhibit Sans">Example ± \U0010fffd', engine=engine)
    with pytest.raises(api.InputError, match="U\\+10FFFD"):
        pdf_of(PLAIN, layout="statement", report={"number": "in the header \U0010fffd"}, engine=engine)


def test_chinese_japanese_and_korean_names_print(engine):
    if not subprocess.run([program("fc-list"), ":lang=ko"], capture_output=True, check=True).stdout:
        without("A CJK font")
    name = "示例公司 サンプル 예시"
    assert name in pdf_text(pdf_of(PLAIN, layout="statement", device={"applicant": name}, engine=engine))


@pytest.mark.parametrize(
    "markup",
    [
        '<img src="{}">',
        '<link rel="attachment" href="{}">',
        '<link rel="stylesheet" href="{}">',
        "<style>@import '{}';</style>",
        '<p style="background: url({})">Text',
        '<img src="data:image/png;base64,AAAA">',
    ],
)
def test_no_file_is_read_and_no_picture_left_out(tmp_path, markup, engine):
    secret = write(tmp_path / "secret.svg", '<svg xmlns="http://www.w3.org/2000/svg"/>')
    with pytest.raises(api.InputError, match="could not be made"):
        press.render_pdf(markup.format(secret.as_uri()), engine=engine)


@pytest.mark.parametrize(
    ("number", "revisions", "shown"),
    [("RF-1", "12", "Report: RF-1, revision 2"), ("", "B", "Revision: B"), ("RF-1", "", "Report: RF-1")],
)
def test_the_last_revision_stands_in_the_header(number, revisions, shown):
    history = [{"number": each, "change": "Issued"} for each in revisions]
    assert f'<div class="identity">{shown}</div>' in html_of(PLAIN, report={"number": number}, revisions=history)


def test_one_exhibits_header_and_contents_never_reach_the_next(lab):
    needs_browser()

    def printed(fcc_id, first_page=1):
        settings = {"device": {"fcc_id": fcc_id}, "report": {"first_page": first_page}}
        return pdf_of(lab / "sensor-gateway", engine="browser", **settings)

    first = printed("2ZZZZ-A")
    assert all('FCC ID: 2ZZZZ-"B\\ 1' in page.header for page in pages_of(printed('2ZZZZ-"B\\ 1')))
    contents = pages_of(printed("2ZZZZ-A", first_page=701))[1]
    assert re.search(r"70\d$", contents.text_within(*contents.links[0]))
    edit(lab / "lab.toml", "Fictional Test", "Renamed")
    assert "Renamed Laboratory" in pages_of(printed("2ZZZZ-A"))[0].header
    edit(lab / "lab.toml", "Renamed", "Fictional Test")
    assert printed("2ZZZZ-A") == first
