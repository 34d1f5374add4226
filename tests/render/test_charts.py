import math
import re
from itertools import pairwise

import pytest

from mpe_report.render.charts import distance_chart, gain_chart, share_chart
from mpe_report.render.numbers import Formats
from tests.support import HEADINGS, density, evaluation_of

ACCENT = "#1f3a5f"
LOOK = Formats(), ACCENT
CHANNELS = "Mode,Frequency (MHz),Max tune-up power (dBm)\n" + "".join(f"a,{mhz},17\n" for mhz in range(5180, 5840, 20))
ANTENNAS = "\nAntenna,Frequency (MHz),Peak gain (dBi)\n"


def assessed(*dbm):
    rows = "".join(f"Radio {'ABCD'[n]},x,2437,{each},0\n" for n, each in enumerate(dbm))
    return evaluation_of(HEADINGS + rows).assessments[0]


def texts(chart):
    return {shape.text: shape.attributes for shape in chart.shapes if shape.tag == "text"}


def lines(chart, width):
    """The colour and the coordinates of each."""
    return [
        (shape.attributes["stroke"], list(map(float, re.findall(r"-?[\d.]+", shape.attributes["d"]))))
        for shape in chart.shapes
        if shape.attributes.get("stroke-width") == width
    ]


@pytest.mark.parametrize("policy", ["band-max", "interpolate"])
def test_six_antennas_are_told_apart_and_many_channels_make_one_mark(policy):
    table = "".join(f"Ant {n},{mhz},{3 + n / 50 + mhz / 9000}\n" for n in range(6) for mhz in (5150, 5500, 5850))
    chart = gain_chart(evaluation_of(CHANNELS + ANTENNAS + table, gain_policy=policy), *LOOK)
    labels = [texts(chart)[f"Ant {n}"] for n in range(6)]
    assert [label["fill"] for label in labels] == [colour for colour, _ in lines(chart, "1.2")]
    assert len({label["fill"] for label in labels}) == 6
    levels = [float(label["y"]) for label in labels]
    assert all(lower - upper >= 8.9 for lower, upper in pairwise(levels)) and 0 < levels[-1] < levels[0] < chart.height
    assert 1 <= len(lines(chart, "4.0")) <= 2 and any(re.search(r"[Uu]sed: 3\.7\d", text) for text in texts(chart))


@pytest.mark.parametrize(
    "table",
    ["A,5150-5850,3\nB,5150-5850,4\n", "A,5150,3\nA,5500,3\nA,5850,3\n", "A,5150-5470,3\nA,5470-5850,4\n"],
    ids=["two constants", "flat", "by band"],
)
def test_constant_gains_get_no_chart(table):
    assert gain_chart(evaluation_of(CHANNELS + ANTENNAS + table), *LOOK) is None


def test_shares_are_drawn_to_the_scale_of_the_limit():
    chart = share_chart(assessed(30, 27).groups[0], *LOOK)
    (_, (zero, *_)), (_, (limit, *_)) = *lines(chart, "0.7"), *lines(chart, "1.4")
    widths = [float(shape.attributes["width"]) / (limit - zero) for shape in chart.shapes if shape.tag == "rect"]
    assert widths == pytest.approx([density(30), density(27), density(30) + density(27)], abs=0.001)
    assert "Limit, 100 %" in texts(chart)


def test_a_sum_above_the_limit_crosses_its_line():
    chart = share_chart(assessed(36, 36).groups[0], *LOOK)
    *_, total = (shape.attributes for shape in chart.shapes if shape.tag == "rect")
    assert lines(chart, "1.4")[0][1][0] < float(total["x"]) + float(total["width"]) < chart.width


def test_far_below_the_limit_there_is_no_chart():
    assert share_chart(assessed(17, 17).groups[0], *LOOK) is None
    assert distance_chart(assessed(10, 10), *LOOK) is None


def test_the_sum_meets_the_limit_at_the_minimum_distance_and_no_label_lacks_its_line():
    chart = distance_chart(assessed(37, 35, -10), *LOOK)
    reach = 20 * math.sqrt(density(37) + density(35) + density(-10))
    (_, (x1, y1, x2, y2)), *radios = lines(chart, "1.2")
    ((_, (_, limit, *_)),) = lines(chart, "1.4")
    at_20, at_30 = (float(texts(chart)[cm]["x"]) + 4 for cm in ("20", "30"))
    crossing = x1 + (limit - y1) / (y2 - y1) * (x2 - x1)
    assert 20 * 1.5 ** ((crossing - at_20) / (at_30 - at_20)) == pytest.approx(reach, rel=0.005)
    assert {"Sum", "Radio A", "Radio B", "Limit", f"{math.ceil(reach * 100) / 100:.2f} cm"} <= texts(chart).keys()
    assert len(radios) == 2 and "Radio C" not in texts(chart)
