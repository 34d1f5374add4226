"""The figures of five filed exhibits, recomputed from their inputs: from the spreadsheet to the text of the PDF."""

import openpyxl
import pytest

from mpe_report import api
from tests.reading_back import pdf_of, pdf_text
from tests.support import FIXTURES, density, evaluation_of

FIGURES = {
    "audio-dock": "0.003637 0.004006 0.003433 0.001166 0.001314 0.0008724 0.001448 0.001342 0.001086 0.006768",
    "home-hub": "0.00005607 0.0004454 0.001580 0.00004454 0.002126",
    "sync-emitter": "0.0005009",
    "wifi-camera": "0.02161 0.04352 0.03844 0.03897",
    "access-point": "0.07075 0.06695 0.03773 0.06036 0.007240 13.835",
}
# What those exhibits printed by mistake
SLIPS = {"sync-emitter": "0.000517", "access-point": "13.844", "wifi-camera": "180/f *", "home-hub": "15000"}


@pytest.mark.parametrize("fixture", FIGURES)
def test_the_pdf_prints_the_right_figures(fixture):
    text = pdf_text(pdf_of(FIXTURES / fixture))
    words = {word.strip(".,;:") for word in text.split()}
    assert set(FIGURES[fixture].split()) <= words
    assert SLIPS.get(fixture, "7.21 dBm") not in text


def test_without_typed_gains_the_peak_of_the_band_counts(lab):
    path = lab / "audio-dock" / "audio-dock.xlsx"
    workbook = openpyxl.load_workbook(path)
    workbook["Power"].delete_cols(4)
    workbook.save(path)
    text = pdf_text(pdf_of(path.parent))
    assert [figure for figure in ("0.004963", "0.001502", "0.001865", "0.008330") if figure not in text] == []


def test_limits_differ_within_a_sum():
    lora, wifi, ble = density(27 - 0.5 + 3) / (902.3 / 1500), density(20 + 2.5), density(8 + 2.5)
    (group,) = api.result(evaluation_of(FIXTURES / "sensor-gateway"))["assessments"][0]["simultaneous"]
    assert group["sum_of_ratios"] == pytest.approx(lora + wifi + ble)


def test_a_failing_device_is_told_what_would_pass():
    # 49 dBm EIRP is 79 433 mW: 79.505 cm at 1 mW/cm², and 11.987 dB over the limit at 20 cm.
    text = pdf_text(pdf_of(FIXTURES / "dish-link"))
    for phrase in ("exceeds the RF exposure limit", "79.51 cm", "11.99 dB", "15.01 dBm", "11.01 dBi"):
        assert phrase in text
    assert "compli" not in text.lower()


@pytest.mark.parametrize(
    ("fixture", "ratio"),
    [
        ("ble-wearable", 10**0.3 / 2.7172),
        ("key-fob", 1.4097 / 2 / 5 * 2.406**0.5 / 3),
        ("three-markets", 10**1.9 / 1000 / (0.0131 * 2412**0.6834) + 10**1.12 / 1000 / (0.0131 * 2405**0.6834)),
    ],
)
def test_the_other_examples(fixture, ratio):
    evaluation = evaluation_of(FIXTURES / fixture)
    assert (evaluation.verdict, evaluation.worst_ratio) == ("pass", pytest.approx(ratio, rel=1e-4))
