"""A PDF becomes the sheet that a person would type from it."""

import io

import pytest
from PIL import Image

from mpe_report.errors import InputError
from mpe_report.intake.formats import read_sheets
from mpe_report.intake.formats.documents import pdf as reader
from tests.formats.pages import lines_in, paragraphs, pdf, rule, table, text

HEAD = ["Mode", "Frequency", "Power"]
ROWS = [HEAD, ["BLE", "2402", "8.0"], ["Zigbee", "2405", "-1.5"], ["LoRa", "915", "20"]]
SCAN = "q 595 0 0 842 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID 80> EI Q\n"


def refusal(content, pages=""):
    with pytest.raises(InputError) as raised:
        read_sheets(content, "file", pages=pages)
    return str(raised.value)


@pytest.mark.parametrize(("across", "down"), [(True, True), (True, False), (False, True), (False, False)])
def test_a_table_with_any_rules(across, down):
    page = paragraphs("The declared powers follow.") + table(ROWS, across=across, down=down)
    assert lines_in(pdf(page)) == [["The declared powers follow."], *ROWS]


def test_merged_cells_and_an_empty_one():
    rows = [["Mode", "Power", "<"], ["^", "dBm", "mW"], ["BLE", "", "6.3"], ["^", "9", "7.9"]]
    expected = [["Mode", "Power", "Power"], ["Mode", "dBm", "mW"], ["BLE", "", "6.3"], ["BLE", "9", "7.9"]]
    assert lines_in(pdf(table(rows))) == expected


def test_shading_makes_no_edges():
    strips = "0.8 g 51 624 238 2 re f 51 626 238 16 re f 100 624 2 18 re f 0 g\n"
    assert lines_in(pdf(strips + table(ROWS))) == ROWS


def test_what_a_narrow_cell_broke_is_mended():
    rows = [["Maximu\nm\npower", "Output\npower", "Freque\nncy"], ["0.0035\n4", "27\n433", "2412-\n2462"]]
    expected = [["Maximum power", "Output power", "Frequency"], ["0.00354", "27; 433", "2412-2462"]]
    assert lines_in(pdf(table(rows, width=46))) == expected


def test_headings_over_several_lines_without_upright_rules():
    rows = [["\nMode", "Frequency\n(MHz)", "Power\n(dBm)"], ["Wi-Fi\nHT20", "2412-\n2462", "18"], *ROWS[1:]]
    expected = [["Mode", "Frequency (MHz)", "Power (dBm)"], ["Wi-Fi HT20", "2412-2462", "18"], *ROWS[1:]]
    assert lines_in(pdf(table(rows, down=False))) == expected


def test_raised_struck_and_doubly_printed_figures():
    marks = text(147, 226, "1", size=6) + text(215, 230, "25") + rule(215, 227, 227, 227) + text(233, 230, "20")
    page = table([HEAD, ["BLE", "20", ""]]) + marks + text(135.2, 230, "20")
    assert lines_in(pdf(page)) == [HEAD, ["BLE", "20", "20"]]


def test_text_that_is_set_letter_by_letter():
    page = "".join(text(50 + 6 * index, 200, letter) for index, letter in enumerate("The antenna gain is 2.5 dBi."))
    assert lines_in(pdf(page)) == [["The antenna gain is 2.5 dBi."]]


def test_a_fraction_stays_on_its_line():
    page = text(50, 200, "The sum is =") + text(127, 193, "0.112") + rule(126, 197, 158, 197) + text(127, 207, "0.466")
    assert lines_in(pdf(page + text(162, 200, "= 0.24"))) == [["The sum is = 0.112/0.466 = 0.24"]]


def test_a_paragraph_is_one_cell():
    lines = ("The antenna is installed so that it stays, at all times and for all people, at", "least 20 cm away.")
    page = text(50, 200, lines[0]) + text(50, 212, lines[1]) + text(50, 224, "Gain: 2 dBi")
    assert lines_in(pdf(page)) == [[" ".join(lines)], ["Gain: 2 dBi"]]


@pytest.mark.parametrize("down", [True, False])
@pytest.mark.parametrize("repeated", [[], [HEAD]])
def test_a_table_goes_on_past_the_running_heads(down, repeated):
    margins = [text(50, 40, "Report 17") + text(50, 810, f"Page {number} of 2") for number in (1, 2)]
    content = pdf(margins[0] + table(ROWS[:3], 690, down=down), margins[1] + table(repeated + ROWS[3:], 70, down=down))
    sheet = read_sheets(content, "file")[0]
    assert lines_in(content) == ROWS
    assert [cell.text for cell in sheet.remarks] == ["Report 17"]
    assert sheet.origin(sheet.rows[4][3]).cell == "page 2, table 1, cell C1"


def test_a_figure_at_the_top_of_every_page_is_no_running_head():
    pages = [table([["Power (dBm)", "24"], ["Frequency", mhz]], 70, down=False) for mhz in ("777", "824")]
    assert lines_in(pdf(*pages)).count(["Power (dBm)", "24"]) == 2


def test_a_row_that_the_page_parts_is_made_whole():
    content = pdf(table([HEAD, ["U-NII-", "5180", "17"]], 700), table([["1", "", ""], ROWS[1]], 70))
    assert lines_in(content) == [HEAD, ["U-NII-1", "5180", "17"], ROWS[1]]


def test_contents_are_left_out_but_a_value_after_dots_is_kept():
    contents = paragraphs("Contents", "Antenna gain ........ 5", "Output power ........ 30")
    assert lines_in(pdf(contents, paragraphs("Antenna gain (dBi) ........ 5"))) == [["Antenna gain (dBi)", "5"]]


def test_the_axes_of_a_chart_are_no_table():
    curve = "100 500 m 200 560 l 300 520 l S\n"
    axes = "".join(text(90 + 100 * n, 354, mhz) for n, mhz in enumerate(("2400", "2450", "2500"))) + text(80, 300, "9")
    assert lines_in(pdf(paragraphs("Peak gain over frequency") + curve + axes)) == [["Peak gain over frequency"]]


@pytest.mark.parametrize(
    ("turn", "keys"),
    [("", ""), ("0 1 -1 0 842 0 cm\n", "/Rotate 90"), ("0 1 -1 0 842 0 cm\n", ""), ("", "/Rotate 270")],
)
def test_a_cell_is_found_on_the_picture_of_a_turned_page(turn, keys):
    content = pdf(turn + "1 0 0 rg 214 410 72 10 re f 0 g\n" + table(ROWS, top=400), page_keys=keys)
    assert lines_in(content) == ROWS
    left, top, right, bottom = read_sheets(content, "file")[0].places[2, 3].box
    picture = Image.open(io.BytesIO(reader.page_picture(content, "file", 1, 300))).convert("RGB")
    red, green, _ = picture.getpixel(
        (int((left + right) / 2 * picture.width), int((top + bottom) / 2 * picture.height))
    )
    assert red > 200 > 60 > green


def long_report():
    tests = ("Radiated emission", "Band edge", "Occupied bandwidth")
    pages = [paragraphs(f"{n // 60 + 2} {tests[n % 3]}") + table([HEAD, ["CW", "2402", "99"]]) for n in range(200)]
    pages[0] = paragraphs("Test report of the model EX-1")
    pages[149] = table(ROWS) + paragraphs("8 RF exposure", "The limit is 1 mW/cm2.", top=400) + table(ROWS[:2], top=450)
    pages[150] = paragraphs("9 Band edge") + table(ROWS)
    return pdf(*pages)


def test_the_exposure_section_of_a_long_report_is_found_or_pinned():
    section = [["8 RF exposure"], ["The limit is 1 mW/cm2."], *ROWS[:2]]
    assert lines_in(long_report()) == [["Test report of the model EX-1"], *section]
    assert "page 150" in read_sheets(long_report(), "file")[0].note
    assert lines_in(long_report(), pages="151") == [["9 Band edge"], *ROWS]


LOCK = f"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{'1' * 64}>/U<{'2' * 64}>>>/ID[<00><00>]"


@pytest.mark.parametrize(
    ("content", "pages", "words"),
    [
        (pdf(SCAN), "", "a scan"),
        (pdf(SCAN + "3 Tr " + table(ROWS, across=False, down=False)), "", "a scan"),
        (pdf(table(ROWS), trailer=LOCK), "", "password"),
        (b"%PDF-1.7 cut short", "", "damaged"),
        (pdf(table(ROWS)), "1-2", "no page 2"),
        (pdf(*[text(50, 200, "Words")] * 101), "", "100 pages"),
        (pdf(*[""] * 2001), "", "2,000 pages"),
    ],
    ids=["scan", "recognised-scan", "locked", "damaged", "pin", "long", "longer"],
)
def test_what_cannot_be_read_is_refused_plainly(content, pages, words):
    assert words in refusal(content, pages)


def test_time_is_limited(monkeypatch):
    monkeypatch.setattr(reader, "MAX_SECONDS", -1)
    assert "seconds" in refusal(pdf(paragraphs("A page that no other test reads")))


def test_one_scanned_page_among_others_is_a_warning():
    assert "page 2" in read_sheets(pdf(table(ROWS), SCAN), "file")[0].warning
