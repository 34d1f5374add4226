"""The whole job in one browser, as a lab engineer does it."""

import re
import tomllib
import zipfile

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from mpe_report.render.pdf import render_pdf
from tests.reading_back import edit, exhibit_text, html_of, pdf_text
from tests.support import FIXTURES, HEADINGS, density, write
from tests.web.page import button, chromium, downloaded, drop, opened, served

# The router's worst row of each radio: its power, and the gains that combine as in KDB 662911
ROUTER = [(25.5, 3.4, 2.8), (26, 4.4, 4.1), (19.5, 4.3, 4.0), (10, 1.7)]
SUM = f"{sum(density(dbm) * sum(10 ** (g / 20) for g in gains) ** 2 / len(gains) for dbm, *gains in ROUTER):.4f}"
# 23 dBm at 20 cm is 0.03969 mW/cm², and 13 dBm a tenth of that.
FILED = """<style>td { border: 1px solid; padding: 4px } table { border-collapse: collapse }</style>
<h1>RF exposure</h1><table>
<tr><td>Mode<td>Frequency (MHz)<td>Power (dBm)<td>Gain (dBi)<td>Distance (cm)<td>Power density (mW/cm²)
<tr><td>802.11b<td>2437<td>20<td>3<td>20<td>0.0297
<tr><td>802.11g<td>2437<td>10<td>3<td>20<td>0.0040</table>"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser, address):
    with opened(browser, address) as shown:
        yield shown


def check_accessible(page):
    expect(page.locator(".stale")).to_have_count(0)
    # A framed document runs no script, so the check cannot enter it.
    violations = Axe().run(page, options={"iframes": False, "resultTypes": ["violations"]}).response["violations"]
    assert [(each["id"], each["nodes"][0]["target"]) for each in violations] == []


def test_the_router_goes_from_two_dropped_files_to_a_branded_pdf_in_ten_clicks(browser, address, home, tmp_path):
    with opened(browser, address) as page:
        page.evaluate("addEventListener('pointerdown', () => (window.clicks = (window.clicks ?? 0) + 1), true)")
        drop(page, *(FIXTURES / "router").glob("*.xlsx"))
        expect(page.locator("#verdict")).to_have_text("Pass")
        button(page, "Lab profile: Add your lab").click()
        page.get_by_label("Name of the lab").fill("Fictional Radio Lab")
        with page.expect_file_chooser() as chooser:
            page.get_by_text("Choose a logo").click()
        chooser.value.set_files(FIXTURES / "logo.svg")
        button(page, "Add a signatory").click()
        page.get_by_label("Name", exact=True).fill("Pat Placeholder")
        check_accessible(page)
        button(page, "Save profile").click()
        button(page, "Device").click()
        page.get_by_label("Report number").fill("RF-0042")
        pdf = downloaded(page, "Download PDF", tmp_path)
        assert page.evaluate("clicks") <= 10
        assert all(words in pdf_text(pdf.read_bytes()) for words in (SUM, "Fictional Radio Lab", "Pat Pl", "RF-0042"))

        page.reload()
        expect(page.get_by_label("Report number")).to_have_value("RF-0042")
        zipfile.ZipFile(downloaded(page, "Save project", tmp_path)).extractall(tmp_path)
        expect(page.get_by_role("checkbox", name="United States")).to_be_checked()
        page.get_by_role("checkbox", name="Canada").check()
        expect(page.locator(".market-head")).to_contain_text(["United States", "Canada"])
        page.get_by_role("checkbox", name="Canada").uncheck()
        button(page, "+1 dB").click()
        expect(page.locator(".verdict")).to_contain_text("Would be: FailWorst ratio 1.014")  # 0.8054 × 1.259
        button(page, "Exhibit").click()
        shown = downloaded(page, "Draft", tmp_path).read_text(encoding="utf-8")
        assert "RF-0042" in shown and exhibit_text(html_of(tmp_path / "MR-660/MR-660")) == exhibit_text(shown)
        page.frame_locator("iframe").locator("td[title^='antennas.xlsx']").first.click()
        expect(page.get_by_role("grid", name="antennas.xlsx")).to_be_visible()
        expect(page.locator(".lit")).to_be_in_viewport()
        expect(page.frame_locator("iframe").locator("main img").first).to_have_attribute("src", re.compile("svg"))
        assert page.frames[1].evaluate("document.documentElement.scrollWidth <= innerWidth")
        check_accessible(page)
    (profile,) = home.rglob("lab.toml")
    assert tomllib.loads(profile.read_text())["name"] == "Fictional Radio Lab"
    profile.unlink()


def test_an_answer_is_found_in_the_saved_project(browser, tmp_path):
    table = write(tmp_path / "job/t.csv", f"{HEADINGS}Wi-Fi,802.11b,2437,20,3\n\nMax output power: 36 dBm\n")
    project = write(tmp_path / "job/exhibit.toml", 'tables = ["t.csv"]  # as received\n')
    with served(tmp_path, "job") as address, opened(browser, address) as page:
        expect(page.locator("#verdict")).to_have_text("Awaiting an answer")
        button(page, "t.csv, A4").click()
        expect(page.locator(".lit")).to_be_in_viewport()
        # 39 and 23 dBm over 4π(20 cm)²
        expect(page.locator(".answers .badge")).to_have_text(["Fail 1.580", "Pass 0.03969"])
        check_accessible(page)
        page.locator(".answers button").first.click()
        expect(page.locator("#verdict")).to_have_text("Fail")
        assert "answers" not in project.read_text()
        button(page, "Save").click()
        expect(page.locator(".notice")).to_contain_text("Saved in")
        assert list(tomllib.loads(project.read_text())["answers"].values()) == ["conducted"]
        assert "# as received" in project.read_text()
        edit(table, "36 dBm", "33 dBm")
        expect(page.locator("#margins")).to_contain_text("0.7920")
        page.get_by_label("Mark changes since the start").check()
        expect(page.frame_locator("iframe").locator("ins").filter(has_text="0.7920").first).to_be_visible()
    assert sorted(path.name for path in table.parent.iterdir()) == ["exhibit.toml", "t.csv"]


def test_a_long_workbook_is_corrected_by_keyboard_alone(page, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Mode", "Frequency (MHz)", "Zork", "Gain (dBi)"])
    for number in range(500):
        workbook.active.append([f"Mode {number}", 2450, 30 if number == 499 else 10, 10])
    workbook.save(tmp_path / "long.xlsx")
    check_accessible(page)
    drop(page, tmp_path / "long.xlsx")
    expect(page.locator(".card").first).to_contain_text("Zork")
    expect(button(page, "Download PDF")).to_be_disabled()
    page.get_by_label("Remember for every file").press("Space")
    expect(page.get_by_label("Remember for every file")).to_be_checked()
    page.get_by_role("grid").focus()
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    check_accessible(page)
    button(page, "Max. power").press("Enter")
    expect(button(page, "dBm")).to_be_focused()  # the heading has no unit, and none is guessed
    page.keyboard.press("Enter")
    expect(page.get_by_role("grid")).to_be_focused()
    expect(page.locator("#verdict")).to_have_text("Fail")
    expect(page.locator("#margins")).to_contain_text("1.989")  # 10 W over 4π(20 cm)²
    page.locator("#margins button").first.press("Enter")
    expect(page.get_by_title("This row does not pass")).to_have_text("501")
    assert page.get_by_role("row").count() < 80

    page.get_by_role("grid").focus()
    for key in ("ArrowLeft", "ArrowLeft", *["Shift+ArrowRight"] * 3, "Shift+PageDown", "Enter"):
        page.keyboard.press(key)
    button(page, "Read only this range").press("Enter")
    expect(page.locator(".sheet-foot")).to_contain_text("Only A1:D16 is read")
    expect(page.locator("#margins")).to_contain_text("0.01989")
    page.keyboard.press("Control+z")
    expect(page.locator("#verdict")).to_have_text("Fail")

    button(page, "Device").press("Enter")
    page.get_by_label("Distance", exact=True).press_sequentially("3x")
    expect(page.get_by_label("Distance", exact=True)).to_have_attribute("aria-invalid", "true")
    check_accessible(page)
    page.keyboard.press("Backspace")
    page.keyboard.type("0")
    expect(page.locator("#margins")).to_contain_text("0.8842")  # at 30 cm
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_later_version_of_a_file_takes_its_place(page, tmp_path):
    drop(page, write(tmp_path / "power.csv", f"{HEADINGS}Wi-Fi,802.11b,2437,40,2\n"))
    expect(page.locator("#verdict")).to_have_text("Fail")
    drop(page, write(tmp_path / "power rev B.csv", f"{HEADINGS}Wi-Fi,802.11b,2437,20,2\n"))
    expect(page.locator("#verdict")).to_have_text("Pass")


def test_a_host_list_is_reissued(browser, tmp_path):
    module = write(tmp_path / "wm/module.csv", "Mode,Frequency (MHz),Max tune-up power (dBm)\n802.11b,2437,26\n")
    write(tmp_path / "wm/hosts.csv", "Host product,Model,Gain (dBi)\nKiosk,K-10,2\nBridge,BR-1,10\n")
    with served(tmp_path, "wm/hosts.csv") as address, opened(browser, address) as page:
        button(page, "Save that as a project").click()
        button(page, "Build all").click()
        expect(button(page, "PDF of wm/BR-1")).to_be_visible()
        edit(module, "26", "28")
        bridge = page.get_by_role("row").filter(has_text="BR-1")
        expect(bridge).to_contain_text("1.255")  # 38 dBm over 4π(20 cm)²
        expect(bridge).to_contain_text("Newly fails")
        check_accessible(page)
        button(page, "Reissue…").click()
        expect(page.get_by_role("dialog")).to_contain_text("raised by 2 dB")
        button(page, "Reissue 2 exhibits").click()
        button(page, "Redline of wm/BR-1").click()
        expect(page.frame_locator("iframe").locator(".summary")).to_contain_text("26 → 28 dBm")
        button(page, "Close").click()
        text = pdf_text(downloaded(page, "PDF of wm/BR-1", tmp_path).read_bytes())
        assert "1.255" in text and re.search(r"Rev(ision|\.) 2", text)
        button(page, "BR-1").click()
        expect(page.locator("#verdict")).to_have_text("Fail")
    assert "0.7920" in pdf_text(next((tmp_path / "out/_superseded").rglob("BR-1.pdf")).read_bytes())


def test_a_pdf_is_audited_and_compared_with_a_draft_in_which_no_script_runs(page, tmp_path):
    drop(page, write(tmp_path / "old.csv", f"{HEADINGS}Wi-Fi,802.11b,2437,13,2\n"))
    pdf, project = (downloaded(page, name, tmp_path) for name in ("Download PDF", "Save project"))
    button(page, "Audit").click()
    (tmp_path / "filed.pdf").write_bytes(render_pdf(FILED))
    drop(page, tmp_path / "filed.pdf")
    expect(page.get_by_role("list", name="Audited files")).to_contain_text("1 figure differs, 1 agrees")
    expect(page.frame_locator("iframe").locator("body")).to_contain_text("recomputed 0.03969")
    expect(page.frame_locator("iframe").get_by_role("img").first).to_be_visible()
    check_accessible(page)
    drop(page, pdf)
    expect(page.locator(".entry[aria-current]")).to_contain_text("old.pdfConfirmed")

    draft = write(tmp_path / "new.html", html_of(f"{HEADINGS}Wi-Fi,802.11b,2437,14,2\n"))
    edit(draft, "</main>", "<script>parent.ran = 1</script><img src=data:, onerror='parent.ran = 1'></main>")
    button(page, "Compare").click()
    drop(page, draft, onto="[data-side='1']")
    for old in (pdf, project):
        drop(page, old, onto="[data-side='0']")
        expect(page.frame_locator("iframe").locator(".summary")).to_contain_text(old.name)
        expect(page.frame_locator("iframe").locator(".summary")).to_contain_text("13 → 14 dBm")
    assert page.evaluate("window.ran") is None
    assert b"<ins>14.00</ins>" in downloaded(page, "HTML", tmp_path).read_bytes()
    check_accessible(page)
