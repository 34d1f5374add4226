import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.reading_back import edit, html_of, pdf_of, pdf_text, word_text
from tests.review.page import chromium, drop, opened, served
from tests.support import HEADINGS, write


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def address():
    with served() as running:
        yield running


@pytest.fixture
def page(browser, address):
    page, errors, requests = opened(browser, address), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    yield page
    page.close()
    assert errors == [] and all(url.startswith((address, "blob:", "data:")) for url in requests)


def downloaded(page, button):
    with page.expect_download(timeout=120_000) as download:
        page.get_by_role("button", name=button, exact=True).click()
    return download.value.path()


def test_from_a_dropped_workbook_through_a_corrected_column_to_a_pdf(page, tmp_path):
    workbook = openpyxl.Workbook()
    for row in (
        ["Radio", "Mode", "Frequency (MHz)", "Zork", "Gain (dBi)"],
        ["A", "b", 2412, 18.06, 2.3],
        ["B", "g", 2412, 21.1, 2.3],
    ):
        workbook.active.append(row)
    workbook.save(tmp_path / "customer.xlsx")
    drop(page, "#drop", tmp_path / "customer.xlsx")
    expect(page.locator("#problems")).to_contain_text("customer.xlsx, sheet Sheet, D1")
    expect(page.get_by_role("button", name="Download PDF")).to_be_disabled()
    page.get_by_label("D: Zork").select_option("maximum dBm")
    expect(page.locator("#verdict")).to_have_text("Pass")
    expect(page.locator("#margins")).to_contain_text("0.06514")  # 0.021614 + 0.043524
    page.get_by_role("group", name="Group 1").get_by_label("B").uncheck()
    expect(page.locator("#margins")).not_to_contain_text("A + B")
    page.get_by_label("FCC ID").fill("2ZZZZ-PAGE")
    page.get_by_label("Date").fill("2026-03-02")
    page.get_by_label("Layout").select_option("statement")
    expect(page.frame_locator("#preview").locator("h1")).to_have_text("RF exposure statement")
    pdf = downloaded(page, "Download PDF").read_bytes()
    assert all(figure in pdf_text(pdf) for figure in ("0.02161", "0.04352", "2ZZZZ-PAGE"))
    assert "0.04352" in word_text(downloaded(page, "Word").read_bytes())
    with zipfile.ZipFile(downloaded(page, "Project")) as archive:
        archive.extractall(tmp_path)
    assert pdf_of(tmp_path / "exhibit") == pdf


def test_a_pasted_table_by_keyboard_at_laptop_width(page):
    page.get_by_text("Paste a table").focus()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.insert_text("Mode\tFrequency (MHz)\tPower (dBm)\tGain (dBi)\nFSK\t2450\t30\t10\n")
    expect(page.locator("#verdict")).to_have_text("Fail")
    page.get_by_label("Distance", exact=True).press_sequentially("30")
    expect(page.locator("#problems")).to_contain_text("has no unit")
    page.keyboard.type(" cm")
    expect(page.locator("#margins")).to_contain_text("0.8842")  # 10 W over 4π(30 cm)²
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize(("example", "method"), [("Gateway workbook", "fcc-mpe"), ("Wearable", "fcc-exemption")])
def test_the_examples(page, example, method):
    page.get_by_role("button", name=example).click()
    expect(page.locator("#margins")).to_contain_text(method)


def test_two_dropped_drafts_give_a_redline_in_which_no_script_runs(page, tmp_path):
    old, new = (write(tmp_path / f"{dbm}.html", html_of(f"{HEADINGS}Wi-Fi,b,2437,{dbm},2\n")) for dbm in (13, 14))
    edit(new, "</main>", "<script>parent.ran = 1</script><img src=data:, onerror='parent.ran = 1'></main>")
    page.get_by_role("button", name="Compare drafts").click()
    drop(page, "#old", old)
    drop(page, "#new", new)
    redline = page.frame_locator("#redline")
    expect(redline.locator(".summary")).to_contain_text("maximum tune-up 13 → 14 dBm")
    redline.get_by_text("Go to the first").click()
    redline.locator("#change-1").get_by_title("Next change").click()
    expect(redline.locator("#change-2")).to_be_in_viewport()
    assert page.evaluate("window.ran") is None
    assert b"<ins>14.00</ins>" in downloaded(page, "Download redline").read_bytes()


def test_it_follows_a_project_and_never_writes_to_it(browser, lab):
    table = lab / "sensor-gateway/tune-up.csv"
    with served(table.parent) as address:
        page = opened(browser, address)
        expect(page.locator("#margins")).to_contain_text("0.2948")
        edit(table, "902.3-914.9,26,±1,27", "902.3-914.9,oops,±1,28")
        expect(page.locator("#problems")).to_contain_text("tune-up.csv, D2")
        edit(table, "oops", "27")
        saved = {path: path.read_bytes() for path in lab.rglob("*") if path.is_file()}
        expect(page.locator("#margins")).to_contain_text("0.3711")
        expect(page.frame_locator("#preview").locator("#table-fcc-mpe ins").first).to_have_text("28.00")
        page.get_by_label("Model", exact=True).fill("SG-901")
        expect(page.frame_locator("#preview").locator(".summary")).to_contain_text("SG-900 → SG-901")
        with zipfile.ZipFile(downloaded(page, "Project")) as archive:
            archive.extractall(lab.parent / "unpacked")
        page.close()
    assert html_of(lab.parent / "unpacked/lab/sensor-gateway") == html_of(table.parent, device={"model": "SG-901"})
    assert {path: path.read_bytes() for path in lab.rglob("*") if path.is_file()} == saved
