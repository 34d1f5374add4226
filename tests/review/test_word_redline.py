"""Accepting every tracked change gives the new exhibit, and rejecting them the old."""

import io
import re

import docx
import pytest
from docx.oxml.ns import qn

from mpe_report import api
from mpe_report.review.changes import compare
from mpe_report.review.redline import redline_file
from mpe_report.review.sides import read_side
from tests.reading_back import edit, pdf_text
from tests.support import HEADINGS, evaluation_of, office_convert

WIFI, BLE, LORA = "Wi-Fi,802.11b,2437,20,3\n", "Bluetooth,LE,2480,8,3\n", "LoRa,CSS,915,27,2\n"
BEFORE = {"device": {"name": "Garden hub mark one", "fcc_id": "2ZZZZ-A"}}
AFTER = {"device": {"name": "New garden hub", "fcc_id": "2ZZZZ-B"}, "report": {"paper": "Letter"}}


def drafts(folder, *evaluations):
    paths = folder / "old.html", folder / "new.html"
    for path, evaluation in zip(paths, evaluations, strict=True):
        path.write_bytes(api.render(evaluation, "html"))
    return paths


def redline(paths):
    return redline_file(compare(*map(read_side, paths)), ".docx")


def words(content, without):
    """The words of the header and the body, once the changes of one kind are taken out. The contents are fields."""
    document = docx.Document(io.BytesIO(content))
    paragraphs = []
    for part in (document.sections[0].header._element, document.element):
        for paragraph in part.xpath("//w:p[not(w:hyperlink)]"):
            texts = paragraph.xpath(f"(.//w:t|.//w:delText|.//w:br)[not(ancestor::w:{without})]")
            paragraphs.append("".join(" " if each.tag == qn("w:br") else each.text or "" for each in texts))
    return " ".join(paragraphs).split()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (WIFI + BLE, WIFI.replace("20", "21.5") + BLE),
        (WIFI + BLE + LORA, WIFI + LORA),
        (WIFI + LORA, WIFI + BLE + LORA),
    ],
    ids=["changed", "removed", "added"],
)
def test_accepted_it_is_the_new_exhibit_and_rejected_the_old(tmp_path, old, new):
    sides = evaluation_of(HEADINGS + old, **BEFORE), evaluation_of(HEADINGS + new, **AFTER)
    content = redline(drafts(tmp_path, *sides))
    assert words(content, without="del") == words(api.render(sides[1], "docx"), without="del")
    assert words(content, without="ins") == words(api.render(sides[0], "docx"), without="ins")
    document = docx.Document(io.BytesIO(content))
    ids = document.element.xpath("//w:ins/@w:id|//w:del/@w:id|//w:bookmarkStart/@w:id")
    assert len(set(ids)) == len(ids)
    assert not document.element.xpath("//w:del//w:t|//w:delText[not(ancestor::w:del)]")
    for change, side, other in (("ins", new, old), ("del", old, new)):
        rows = document.element.xpath(f"//w:tr[w:trPr/w:{change}]")
        assert any("Bluetooth" in row.xpath("string()") for row in rows) == (BLE in side and BLE not in other)
    assert round(document.sections[0].page_width.mm) == 216


def test_libreoffice_shows_both_figures_and_the_summary_is_a_comment(tmp_path):
    old, new = (evaluation_of(HEADINGS + WIFI.replace("20", dbm) + LORA) for dbm in ("20", "21.5"))
    (tmp_path / "redline.docx").write_bytes(redline(drafts(tmp_path, old, new)))
    document = docx.Document(tmp_path / "redline.docx")
    (comment,) = document.comments
    assert "For the revision history" in comment.text and "21.5" in comment.text
    assert document.element.xpath("//w:del//w:drawing") and document.element.xpath("//w:ins//w:drawing")
    (converted,) = office_convert([tmp_path / "redline.docx"], "pdf", tmp_path)
    assert re.search(r"20\.00 ?21\.50", pdf_text(converted.read_bytes()))


def test_a_draft_edited_by_hand_brings_nothing_in_from_outside(tmp_path):
    paths = drafts(tmp_path, *[evaluation_of(HEADINGS + WIFI)] * 2)
    odd = '<p>Added<img src="logo.png"></p><table><tr><td colspan="x">Cell</td></tr><tr></tr></table><table></table>'
    edit(paths[1], "</main>", f"{odd}</main>")
    content = redline(paths)
    assert words(content, without="del")[-2:] == ["Added", "Cell"] and "Added" not in words(content, without="ins")
