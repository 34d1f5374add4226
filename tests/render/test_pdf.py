import ctypes
import os
import re
import shutil
import subprocess
import sys
import zlib

import pypdfium2
import pytest

from mpe_report import api
from mpe_report.render import pdf as press
from tests.reading_back import POINTS_PER_MM, pages_of, pdf_of, pdf_text
from tests.support import FIXTURES, HEADINGS, program, without, write

PLAIN = HEADINGS + "Wi-Fi,802.11b,2437,20,3\n"


def test_a_long_table_repeats_its_header_and_keeps_its_rows_whole():
    mode = "802.11ax HE160 beamforming with resource unit 242 at the upper band edge"
    headings = "Radio,Mode,Frequency (MHz)," + ",".join(f"Chain {n} power (dBm)" for n in range(4)) + ",Gain (dBi)\n"
    rows = "".join(f"Wi-Fi,first{n}x {mode} last{n}x,5500,{n % 30 - 20},-20,-20,-20,3\n" for n in range(300))
    pages = pages_of(pdf_of(headings + rows, layout="statement"))
    with_rows = [page for page in pages if len(re.findall(r"first\d+x", page.text)) > 2]
    assert len(with_rows) > 10
    for page in with_rows:
        assert "Transmitter" in page.text and "(MHz)" in page.text
        assert re.findall(r"first(\d+)x", page.text) == re.findall(r"last(\d+)x", page.text)
        assert max(piece[2] for piece in page.pieces) <= page.width - 18 * POINTS_PER_MM + 1
    assert len({n for page in pages for n in re.findall(r"first(\d+)x", page.text)}) == 300


def test_figures_line_up_on_the_decimal_point():
    table = HEADINGS + "".join(f"Wi-Fi,Mode {n},2437,{dbm},0\n" for n, dbm in enumerate((-12.5, 3, 25, 50)))
    points = []
    for page in pypdfium2.PdfDocument(pdf_of(table, layout="statement")):
        text = page.get_textpage()
        for row in re.finditer(r"Wi-Fi, Mode \d 2437 .*(Pass|Fail)", text.get_text_range()):
            points.append([text.get_charbox(row.start() + at)[0] for at, char in enumerate(row[0]) if char == "."])
    assert len(points) == 4
    without_whole_numbers = [[x for x in row if any(abs(x - other) < 6 for other in points[3])] for row in points]
    for column in zip(*without_whole_numbers, strict=True):
        assert max(column) - min(column) < 0.4


def test_what_a_filing_needs_of_the_file():
    pdf = pdf_of(FIXTURES / "sensor-gateway")
    document = pypdfium2.PdfDocument(pdf)
    metadata = document.get_metadata_dict()
    assert metadata["Title"] == "RF exposure evaluation: Sensor gateway, SG-900"
    assert (metadata["Author"], metadata["CreationDate"][:10]) == ("Fictional Test Laboratory", "D:20260302")
    assert "4.3 Results" in [bookmark.get_title() for bookmark in document.get_toc()]
    assert pypdfium2.raw.FPDF_GetSecurityHandlerRevision(document) == -1 and document.count_attachments() == 0
    fonts = set()
    for page in document:
        for piece in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT]):
            font, name = pypdfium2.raw.FPDFTextObj_GetFont(piece), ctypes.create_string_buffer(100)
            pypdfium2.raw.FPDFFont_GetBaseFontName(font, name, 100)
            fonts.add((name.value.partition(b"+")[2][:12], pypdfium2.raw.FPDFFont_GetIsEmbedded(font)))
        assert not list(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))  # the figures are vector graphics
    assert fonts == {(b"Exhibit-Sans", 1)}
    pages = pages_of(pdf)
    assert not re.search(r"\.csv|\.toml|For the reviewer", pdf_text(pdf))
    listed = re.search(r"7 Conclusion[ .]*(\d)", pages[1].text)
    assert "complies" in pages[int(listed[1]) - 1].text


def test_fitting_into_a_larger_report():
    pages = pages_of(pdf_of(FIXTURES / "access-point"))
    assert (round(pages[0].width), round(pages[0].height)) == (612, 792)
    assert "Page 12 of 86" in pages[0].text and "Page 13 of 86" in pages[1].text
    (first, *_) = pages_of(pdf_of(PLAIN, layout="appendix", report={"first_page": 7, "appendix": "C"}))
    assert "Appendix C" in first.text and re.search(r"Page 7(?! of)", first.text)


def test_draft_and_archive_options():
    assert all("DRAFT" in page.text.replace(" ", "") for page in pages_of(pdf_of(PLAIN, report={"draft": True})))
    archival = pdf_of(PLAIN, report={"pdf_a": True})
    streams = re.findall(rb"/Metadata[^>]*>>\nstream\n(.*?)\nendstream", archival, re.DOTALL)
    assert [b'pdfaid:part="3"' in zlib.decompress(stream) for stream in streams] == [True]
    assert b"/Metadata" not in pdf_of(PLAIN)


def test_same_bytes_in_two_processes_and_two_folders(tmp_path):
    for name, seed in (("one", "1"), ("other folder", "2")):
        lab = shutil.copytree(FIXTURES, tmp_path / name)
        command = [
            sys.executable,
            "-m",
            "mpe_report",
            "build",
            "audio-dock",
            "--format",
            "pdf,html,json,docx",
            "--pdf-a",
        ]
        subprocess.run(command, cwd=lab, env={**os.environ, "PYTHONHASHSEED": seed}, check=True, capture_output=True)
    for path in (tmp_path / "one" / "out").glob("audio-dock.*"):
        assert path.read_bytes() == (tmp_path / "other folder" / "out" / path.name).read_bytes()
    pdf_of(FIXTURES / "dish-link")  # what a process made before leaves no trace
    assert pdf_of(FIXTURES / "audio-dock", report={"pdf_a": True}) == (tmp_path / "one/out/audio-dock.pdf").read_bytes()


def test_a_glyph_that_no_font_has_is_named():
    for _ in range(2):
        with pytest.raises(api.InputError, match="U\\+10FFFD"):
            pdf_of(PLAIN, device={"applicant": "Example \U0010fffd"})


def test_chinese_japanese_and_korean_names_print():
    if not subprocess.run([program("fc-list"), ":lang=ko"], capture_output=True, check=True).stdout:
        without("A CJK font")
    assert "示例公司 サンプル 예시" in pdf_text(pdf_of(PLAIN, device={"applicant": "示例公司 サンプル 예시"}))


@pytest.mark.parametrize(
    "markup", ['<img src="{}">', '<link rel="attachment" href="{}">', '<link rel="stylesheet" href="{}">']
)
def test_rendering_reads_no_file(tmp_path, markup):
    secret = write(tmp_path / "secret.svg", '<svg xmlns="http://www.w3.org/2000/svg"/>')
    with pytest.raises(api.InputError, match="could not be made"):
        press.render_pdf(markup.format(secret.as_uri()))


@pytest.mark.parametrize(("platform", "advice"), [("win32", "MSYS2"), ("darwin", "brew install"), ("linux", "apt-get")])
def test_without_pango_only_the_pdf_is_refused(monkeypatch, platform, advice):
    evaluation = api.evaluate(api.load(FIXTURES / "sensor-gateway"))
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    assert all(api.render(evaluation, kind) for kind in ("html", "json", "docx"))
    monkeypatch.setattr(press, "sys", type("Platform", (), {"platform": platform}))
    with pytest.raises(api.InputError, match=advice):
        api.render(evaluation, "pdf")
