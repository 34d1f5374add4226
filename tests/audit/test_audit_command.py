"""What the audit says of other labs' exhibits."""

import json
import math
import re

import pytest
from pytest import approx

from mpe_report.audit.arithmetic import worked
from mpe_report.errors import Origin
from tests.audit.exhibits import HEAD, LORA, RULE, WIFI, in_pdf, in_word, row
from tests.formats.pages import docx, word_table
from tests.support import density


@pytest.fixture
def audit(cli, tmp_path):
    def run(content, *options):
        (tmp_path / "filed").write_bytes(content)
        done = cli("audit", "filed", "--json", *options)
        found = json.loads(done.out)["files"][0]
        assert done.code == ["confirmed", "differs", "unchecked"].index(found["outcome"])
        return found

    return run


def of(found, outcome):
    return [figure for figure in found["figures"] if figure["outcome"] == outcome]


@pytest.mark.parametrize("make", [in_word, in_pdf])
def test_a_right_exhibit_is_confirmed(audit, make):
    found = audit(make(WIFI, LORA))
    assert (found["outcome"], found["methods"], found["verdict"]) == ("confirmed", ["fcc-mpe"], "pass")
    assert [figure["computed"] for figure in found["figures"]] == approx([density(23), 1, density(29), 0.61])


@pytest.mark.parametrize(
    ("wrong", "understated", "changes"),
    [
        (row("LoRa", 915, 27, 2, printed="0.0997"), True, False),
        (row("LoRa", 915, 27, 2, printed="0.2580"), False, False),
        (row("LoRa", 915, 30, 6, printed="0.1989"), True, True),
        (row("LoRa", 915, 30, 6, limit="1.000"), True, True),
    ],
)
def test_a_wrong_figure_is_given_with_what_follows_from_it(audit, wrong, understated, changes):
    found = audit(in_word(WIFI, wrong))
    first = of(found, "differs")[0]
    assert first["origin"]["cell"] in ("table 2, cell E3", "table 2, cell F3")
    assert (first["understated"], first["verdict_changes"], found["verdict_changes"]) == (understated, changes, changes)


def test_a_pass_that_its_own_figures_deny(audit):
    found = audit(in_word(row("LoRa", 915, 30, 6)))
    assert [(figure["name"], figure["printed"]) for figure in of(found, "differs")] == [("verdict", "Pass")]


def test_each_table_has_the_method_that_it_follows(audit):
    limit = 0.02619 * 2437**0.6834  # RSS-102, in W/m²
    head = [*HEAD[:4], "Power density (W/m2)", "Limit (W/m2)"]
    canada = word_table([head, [*WIFI[:4], f"{10 * density(23):.3f}", f"{limit:.2f}"]])
    found = audit(in_word(WIFI, after=["For Canada, RSS-102 Issue 6 applies.", canada]))
    assert (found["outcome"], found["methods"]) == ("confirmed", ["fcc-mpe", "ised-mpe"])
    assert [len(each["rows"]) for each in found["result"]["assessments"]] == [1, 1]


def test_a_limit_of_a_rule_or_class_that_is_not_claimed_differs(audit):
    titles = ["Limits for Occupational/Controlled Exposure", "Limits for General Population/Uncontrolled Exposure"]
    occupational = row("802.11b", 2437, 20, 3, limit="5.0")
    assert audit(in_word(occupational, before=[RULE, *titles]))["outcome"] == "differs"
    claim = "This equipment is for occupational use only."
    assert audit(in_word(occupational, before=[RULE, *titles, claim]))["outcome"] == "confirmed"


def test_a_sar_exclusion(audit):
    head = ["Mode", "Frequency (MHz)", "Power (mW)", "Distance (mm)", "Result", "Limit"]
    table = word_table([head, ["BLE", "2480", "2.5", "5", f"{2.5 / 5 * math.sqrt(2.48):.2f}", "3.0"]])
    found = audit(docx("SAR test exclusion under KDB 447498 D01 v06", table))
    assert (found["outcome"], found["methods"]) == ("confirmed", ["fcc-sar-exclusion"])


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        (
            "The sensor works at 2405 MHz. Its conducted power is 19.0 dBm and the antenna gain is 3.0 dBi, so the "
            "power density at 20 cm is {} mW/cm2, below the limit of 1.0 mW/cm2.",
            f"{density(22):.4f}",
            f"{density(19):.4f}",
        ),
        (
            "The tune-up power is 2.5 dBm (1.78 mW) at 2480 MHz. The separation distance is 5 mm.|"
            "(1.78 mW / 5 mm) * √2.48 GHz = {} < 3.0|By KDB 447498, SAR testing is excluded.",
            f"{1.78 / 5 * math.sqrt(2.48):.2f}",
            "0.36",
        ),
    ],
    ids=["density", "exclusion"],
)
def test_an_exhibit_of_sentences(audit, text, right, wrong):
    outcomes = [audit(docx(*text.format(figure).split("|")))["outcome"] for figure in (right, wrong)]
    assert outcomes == ["confirmed", "differs"]


def test_the_highest_ratio_is_that_of_a_printed_sum(audit):
    total = density(23) + density(29) / 0.61
    found = audit(in_word(WIFI, LORA, after=[f"Together: {WIFI[4]}/1 + {LORA[4]}/0.61 = {total:.3f}"]))
    assert found["worst_ratio"] == approx(total, rel=0.001)


def test_a_higher_power_in_the_tune_up_table_is_pointed_out(audit):
    powers = [HEAD[:3], ["802.11b", "2437", "21.5"], ["802.11g", "2437", "19"], ["Zigbee", "2405", "10"]]
    found = audit(in_word(WIFI, before=[RULE, word_table(powers), "Results"]))
    assert len(found["result"]["assessments"][0]["rows"]) == 1
    assert [words in " ".join(found["remarks"]) for words in ('"21.5" is above', "Zigbee has a power")] == [True, True]


def test_like_tables_of_two_antennas_stay_two_rows(audit):
    found = audit(in_word(WIFI, before=[RULE, "Main board"], after=["Extension board", word_table([HEAD, WIFI])]))
    assert len(found["result"]["assessments"][0]["rows"]) == 2


SUM = density(23) + density(29) / 0.61


def sums(ratio, total):
    head = ["Mode", "Ratio", "Sum of ratios"]
    merged = f'<w:tc><w:tcPr><w:vMerge w:val="restart"/></w:tcPr><w:p><w:r><w:t>{total}</w:t></w:r></w:p></w:tc>'
    return word_table(
        [head, ["802.11b", WIFI[4], merged], ["LoRa", ratio, "<w:tc><w:tcPr><w:vMerge/></w:tcPr></w:tc>"]]
    )


@pytest.mark.parametrize(
    ("after", "wrong"),
    [
        (f"Together: {WIFI[4]}/1 + {LORA[4]}/0.61 = {SUM:.3f} < 1", []),
        (f"Together: {WIFI[4]}/1 + {LORA[4]}/0.61 = 0.198 < 1", [0.198]),
        (f"The highest power density is {LORA[4]} mW/cm2.", []),
        ("The highest power density is 0.0158 mW/cm2.", [0.0158]),
        (sums(f"{density(29) / 0.61:.4f}", f"{SUM:.4f}"), []),
        (sums("0.1580", "0.1977"), [0.158]),
        (sums(f"{density(29) / 0.61:.4f}", "0.2598"), [0.2598]),
    ],
    ids=range(7),
)
def test_sums_and_results_that_are_stated_again(audit, after, wrong):
    found = audit(in_word(WIFI, LORA, after=[after]))
    assert len(found["figures"]) > 4 and not of(found, "unchecked")
    assert [figure["value"] for figure in of(found, "differs")][:1] == wrong


@pytest.mark.parametrize(
    ("text", "outcomes"),
    [
        ("S = 100 mW × 2.0 / (4π × (20 cm)²) = 0.0398 mW/cm²", ["confirmed"]),
        ("S = 100*2.0/(4*3.14*20^2) = 0.796", ["differs"]),
        ("[2.5 / 5] · [√2.48] = 0.79 < 3.0", ["confirmed"]),
        ("EIRP = 18.0 dBm + 2.5 dBi = 21.5 dBm = 141 mW", ["differs", "confirmed"]),
        ("Wi-Fi 2.4 GHz 0.0397 + LoRa 0.2591 = 0.2988", ["confirmed"]),
        ("S = 100 * 2.0 / 4 * π * 400 = 0.0398", []),
        ("S = 0.1 W × 2.0 / (4π × 20²) = 0.0398 mW/cm²", []),
        ("P = 20 dBm = 100 mW, where f = 2437", ["confirmed"]),
        ("The ratio is 0.5000, a margin of 3.01 dB", ["confirmed"]),
        ("The ratio is 0.5000, a margin of 6.02 dB", ["differs"]),
        ("G = 3.00 dBi = 1.41", ["differs"]),
    ],
)
def test_written_arithmetic(text, outcomes):
    assert [figure.outcome for figure in worked(text, Origin("file"))] == outcomes


def test_nothing_is_confirmed_that_was_not_compared(audit):
    def without(column, *rows):
        return docx(RULE, word_table([[*each[:column], *each[column + 1 :]] for each in (HEAD, *rows)]))

    no_gain = audit(without(3, WIFI))
    assert (no_gain["outcome"], no_gain["verdict"]) == ("unchecked", None)
    assert [figure["name"] for figure in of(no_gain, "unchecked")] == ["power density"]
    assert audit(without(3, WIFI), "--gain", "3 dBi")["outcome"] == "confirmed"
    no_frequency = audit(without(1, ["Link", *row("", 915, 27, 2, printed="0.0997")[1:]]))
    assert [(figure["name"], figure["outcome"]) for figure in no_frequency["figures"]] == [
        ("power density", "differs"),
        ("limit", "unchecked"),
    ]
    assert (
        audit(in_word(WIFI, after=["The power density of the other module is 0.1234 mW/cm2."]))["outcome"]
        == "unchecked"
    )
    letter = audit(docx(word_table([HEAD[:4], WIFI[:4]])))
    assert (letter["outcome"], "prints no result" in letter["summary"]) == ("unchecked", True)


def test_a_folder_gets_pages_and_an_index(cli, tmp_path):
    (tmp_path / "in").mkdir()
    for name, content in {
        "a.pdf": in_pdf(WIFI, row("<b>", 915, 27, 2, printed="0.0997")),
        "a.docx": in_word(WIFI),
    }.items():
        (tmp_path / "in" / name).write_bytes(content)
    assert cli("audit", "in", "-o", "out").code == 1
    page = (tmp_path / "out" / "a.pdf.html").read_text(encoding="utf-8")
    (inset,) = re.findall(r'class="mark differs"[^>]*inset: ([^"]*)', page)
    top, right, bottom, left = map(float, inset.replace("%", "").split())
    # The fifth column of the third row, as the table was drawn
    assert (left * 5.95, 595 - right * 5.95, top * 8.42, 842 - bottom * 8.42) == approx((340, 420, 260, 278), abs=0.5)
    assert "data:image/png" in page and "&lt;b&gt;, power density" in page
    index = (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    assert re.findall(r'href="./([^"]*)"', index) == ["a.pdf.html", "a.docx.html"]
    (tmp_path / "in" / "b.pdf").write_bytes(b"%PDF-")
    done = cli("audit", "in")
    assert (done.code, "a.docx: confirmed" in done.out, "damaged" in done.err) == (2, True, True)
