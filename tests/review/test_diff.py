import json
import shutil

import lxml.html
import pytest

from tests.reading_back import edit, html_of, pdf_text
from tests.support import HEADINGS, write

ROWS = ["Wi-Fi,802.11b,2437,13.5,2\n", "Wi-Fi,802.11g,2437,13,2\n", "Wi-Fi,802.11g,2462,12,2\n"]
RAISED = "802.11b, 2437 MHz: maximum tune-up 13.5 → 14.5 dBm (+1.0 dB)"


@pytest.fixture
def diff(cli, tmp_path):
    def compare(old, new, *options):
        for name, rows in (("old", old), ("new", new)):
            write(tmp_path / f"{name}.csv", HEADINGS + "".join(rows))
        return cli("diff", "old.csv", "new.csv", *options)

    return compare


def changes(done, *kinds):
    return [change["text"] for change in json.loads(done.out)["changes"] if not kinds or change["kind"] in kinds]


@pytest.mark.parametrize("old", ["old.csv", "out/old.html", "out/old.json"])
@pytest.mark.parametrize("new", ["new.csv", "out/new.html", "out/new.json", "project"])
def test_any_two_kinds_compare(cli, tmp_path, old, new):
    write(tmp_path / "old.csv", HEADINGS + "".join(ROWS))
    write(tmp_path / "new.csv", HEADINGS + "".join(ROWS).replace("13.5", "14.5"))
    write(tmp_path / "project/exhibit.toml", 'tables = ["../new.csv"]')
    for name in ("old.csv", "new.csv"):
        cli("build", name, "--format", "html,json")
    done = cli("diff", old, new, "--json", "-o", "redline.html")
    assert done.code == 1 and changes(done, "input", "wording", "added", "hand-edit") == [RAISED]
    assert "<del>13.50</del> <ins>14.50</ins>" in (tmp_path / "redline.html").read_text(encoding="utf-8")
    assert cli("diff", old, "old.csv").code == 0


def test_the_account_starts_with_the_verdict_and_offers_a_sentence(diff):
    done = diff(ROWS, [ROWS[0].replace("13.5", "36"), *ROWS[1:]])
    headings = [line for line in done.out.splitlines() if not line.startswith(" ")]
    assert headings[:4] == ["Verdict", "Worst cases", "Inputs", "Results that follow"]
    assert headings[-1].startswith("For the revision history: Maximum tune-up raised by 22.5 dB for 802.11b, 2437 MHz;")
    assert headings[-1].endswith("verdict now fail (was pass).")


def test_sorting_is_no_change_even_with_ties(diff, cli, lab):
    assert diff(ROWS, ROWS[::-1]).code == 0
    copy = shutil.copytree(lab / "home-hub", lab / "copy")
    heading, *rows = (copy / "tune-up.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    write(copy / "tune-up.csv", "".join([heading, *reversed(rows)]))
    for layout in ("tune-up", "report", "statement", "chapter", "per-mode", "appendix"):
        old, new = (write(lab / f"{each.name}.html", html_of(each, layout=layout)) for each in (lab / "home-hub", copy))
        assert changes(cli("diff", old, new, "--json")) == []


def test_an_inserted_row_is_one_change(diff):
    assert changes(diff(ROWS, ["Wi-Fi,802.11n,2437,10,2\n", *ROWS], "--json")) == [
        "802.11n, 2437 MHz: power 10 dBm, ratio 0.003153"
    ]


def test_rows_with_equal_labels_pair_by_their_figures(diff):
    old, new = ([f"Wi-Fi,b,2437,{dbm},2\n" for dbm in powers] for powers in ((10, 15, 20), (20, 3, 15.5, 10)))
    done = diff(old, new, "--json")
    assert changes(done, "input") == ["b, 2437 MHz: maximum tune-up 15 → 15.5 dBm (+0.5 dB)"]
    assert len(changes(done, "added")) == 1 and not changes(done, "removed")


def test_a_renamed_mode_is_not_a_new_row(diff):
    done = diff(ROWS, [*ROWS[:2], ROWS[2].replace("802.11g", "OFDM")], "--json")
    assert changes(done, "input", "added", "removed") == ["OFDM, 2462 MHz: mode 802.11g → OFDM"]


def test_details_and_wording(cli, lab):
    old = write(lab / "old.html", html_of(lab / "sensor-gateway"))
    edit(lab / "sensor-gateway/exhibit.toml", "2ZZZZ-SG900", "2ZZZZ-SG901")
    edit(lab / "lab.toml", "only in full", "only as a whole")
    assert changes(cli("diff", old, lab / "sensor-gateway", "--json")) == [
        "FCC ID: 2ZZZZ-SG900 → 2ZZZZ-SG901",
        '"… be reproduced only in full." → "… be reproduced only as a whole."',
    ]


@pytest.mark.parametrize("power", ["13.5", "14.5"])
def test_a_figure_edited_by_hand_is_found_even_among_real_changes(cli, tmp_path, power):
    old = write(tmp_path / "old.html", html_of(HEADINGS + "".join(ROWS)))
    new = write(tmp_path / "new.html", html_of(HEADINGS + "".join(ROWS).replace("13.5", power)))
    edit(new, ">0.004997<", ">0.001997<")
    done = cli("diff", old, new, "--json")
    (found,) = changes(done, "hand-edit")
    assert done.code == 1 and found.startswith("In the new draft") and "0.001997" in found


def test_the_redline_marks_cells_rows_and_words(diff, tmp_path):
    diff(ROWS, [ROWS[0].replace("13.5", "14.5"), "Wi-Fi,HT40,2422,9,2\n", ROWS[2]], "-o", "redline.html")
    page = lxml.html.parse(tmp_path / "redline.html").getroot()
    raised, removed, added, same = page.xpath("//table[@id='table-fcc-mpe']/tbody/tr")
    assert [each.text for each in raised.iter("del")][:2] == ["13.50", "15.50"] and not raised[1].xpath(".//ins|.//del")
    assert "802.11g" in removed.xpath("string(.//del)") and "HT40" in added.xpath("string(.//ins)")
    assert not same.xpath(".//ins|.//del")
    assert RAISED in page.find_class("summary")[0].text_content()
    targets = {link[1:] for link in page.xpath("//a/@href") if "change" in link}
    assert len(targets) > 5 and targets <= set(page.xpath("//@id"))
    for mark in page.xpath("//main//del|//span[@class='steps-nav']"):
        mark.drop_tree()
    assert "The worst case is Wi-Fi, 802.11b, at 2437 MHz." in page.text_content()
    diff(ROWS, [ROWS[0].replace("13.5", "14.5")], "-o", "redline.pdf")
    assert RAISED in pdf_text((tmp_path / "redline.pdf").read_bytes())


def test_nothing_in_a_draft_can_run_or_load_in_the_redline(cli, tmp_path):
    old = write(tmp_path / "old.html", html_of(HEADINGS + ROWS[0]))
    new = shutil.copy(old, tmp_path / "new.html")
    live = '<script>x()</script><p onclick="x()"><a href="javascript:x()">a</a><img src="x.png" onerror="x()">'
    live += '</p><iframe src="x"></iframe>'
    edit(new, "</main>", live + "<svg><style></style><img src=x onerror=x()></style></svg></main>")
    assert cli("diff", old, new, "-o", "redline.html").code == 1
    page = lxml.html.parse(tmp_path / "redline.html").getroot()
    assert not page.xpath("//script|//iframe|//@*[starts-with(name(), 'on')]")
    assert all(link.startswith(("#", "data:image/")) for _, _, link, _ in page.iterlinks())


@pytest.mark.parametrize("built", [False, True])
def test_folders_compare_exhibit_by_exhibit(cli, tmp_path, built):
    for name, rows in {
        "a/same": ROWS,
        "b/same": ROWS,
        "a/sub/x": ROWS,
        "b/sub/x": ROWS[:2],
        "a/gone": ROWS,
        "b/come": ROWS,
    }.items():
        write(tmp_path / f"{name}.csv", HEADINGS + "".join(rows))
    for name in "ab" if built else "":
        cli("build", name, "-o", f"out-{name}", "--format", "html,json", "-j", "1")
    folders = ["out-a", "out-b"] if built else ["a", "b"]
    done = cli("diff", *folders, "--json", "-o", "redlines")
    data = json.loads(done.out)
    assert (done.code, data["added"], data["removed"]) == (1, ["come"], ["gone"])
    assert {name: each["same"] for name, each in data["exhibits"].items()} == {"same": True, "sub/x": False}
    assert [path.name for path in (tmp_path / "redlines").rglob("*.html")] == ["x.html"]
    assert "1 of 2 exhibits differ" in cli("diff", *folders).out


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("x.json", '{"format": 2}', "newer mpe-report"),
        ("x.json", '{"format": 1}', "no whole result"),
        ("x.json", "[", "not an HTML draft"),
        ("x.html", "<p>Hello</p>", "not an HTML draft"),
        ("x.pdf", "%PDF-", "damaged"),
    ],
)
def test_a_file_that_cannot_be_compared(cli, tmp_path, name, content, cause):
    write(tmp_path / name, content)
    done = cli("diff", name, name, "-o", "redline.html")
    assert done.code == 2 and cause in done.err and not (tmp_path / "redline.html").exists()


def test_a_redline_never_replaces_a_draft(cli, tmp_path):
    draft = write(tmp_path / "old.html", html_of(HEADINGS + ROWS[0]))
    assert cli("diff", draft, draft, "-o", "old.html").code == 2
