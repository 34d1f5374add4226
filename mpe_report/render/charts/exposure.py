"""Exposure beside its limit: by distance, and by radio."""

import math
from collections.abc import Iterator

from mpe_report.engine.results import Assessment, DensityRow, Group
from mpe_report.render import views
from mpe_report.render.charts import canvas
from mpe_report.render.charts.canvas import Chart, Frame, Name, Pen
from mpe_report.render.numbers import SUPERSCRIPTS, Formats

_LIMIT = Pen(canvas.LIMIT, 1.4)
_LEAST_BY_DISTANCE = 0.01  # below this ratio, the limit is reached only within a tenth of the separation
_LEAST_SHARED = 0.1  # below this sum, the bars are slivers
_MOST_CURVES, _MOST_BARS = 4, 20


def _curves(assessment: Assessment) -> Iterator[tuple[str, float]]:
    """Each with the distance at which its ratio is 1."""
    if sums := [group.min_distance_cm for group in assessment.groups if group.min_distance_cm]:
        yield "Sum" if len(sums) == 1 else "Highest sum", max(sums)
    for own in views.by_radio(assessment.rows):
        if distances := [row.min_distance_cm for row in own if isinstance(row, DensityRow) and row.min_distance_cm]:
            yield own[0].transmitter.radio, max(distances)


def distance_chart(assessment: Assessment, formats: Formats, accent: str) -> Chart | None:
    """Ratio against distance on logarithmic axes, where 1/R² is a straight line."""
    curves = sorted(_curves(assessment), key=lambda curve: -curve[1])[:_MOST_CURVES]
    declared = sorted({row.transmitter.distance_cm for row in assessment.rows})
    if not curves or (curves[0][1] / declared[0]) ** 2 < _LEAST_BY_DISTANCE:
        return None
    reach, frame, chart = curves[0][1], Frame(44, 16, 385, 106), Chart(132)
    nearest, farthest = min(reach, declared[0]) / 1.6, max(reach, declared[-1]) * 1.6

    def decades(crossing: float, cm: float) -> float:
        return 2 * math.log10(crossing / cm)

    bottom, top = math.floor(decades(reach, farthest) - 0.5), math.ceil(decades(reach, nearest))
    across = canvas.scale((math.log10(nearest), math.log10(farthest)), frame.left, frame.right)
    y = canvas.scale((bottom, top), frame.bottom, frame.top)

    def x(cm: float) -> float:
        return across(math.log10(cm))

    xs = {x(cm): formats.stated(cm) for cm in _round_distances(nearest, farthest)}
    ys = {y(n): _power_of_ten(n, formats) for n in range(bottom, top + 1) if n % (1 + (top - bottom) // 7) == 0}
    chart.axes(frame, xs, ys, ("Distance (cm)", "Exposure ratio"))
    chart.lines([[(frame.left, y(0)), (frame.right, y(0))]], _LIMIT)
    names = [Name("Limit", (frame.right, y(0)), canvas.LIMIT)]
    ends = [x(declared[0]), x(declared[-1])]
    chart.lines([[(at, frame.top - 3), (at, frame.bottom)] for at in dict.fromkeys(ends)], Pen(canvas.GREY, 1, "3 2"))
    chart.label(sum(ends) / 2, 6, f"Separation, {formats.span((declared[0], declared[-1]))} cm", "middle")
    for (name, crossing), pen in zip(curves, canvas.pens(accent), strict=False):
        if decades(crossing, farthest) >= bottom:  # or it would leave the plot before its label
            run = [(x(cm), y(decades(crossing, cm))) for cm in (nearest, farthest)]
            chart.lines([run], pen)
            names.append(Name(name, run[-1], pen.colour))
    chart.marks([(x(reach), y(0))], 3, canvas.INK)
    chart.label(x(reach) + 3, y(0) - 8, f"{formats.distance_up(reach)} cm")
    chart.names(frame, names, canvas.WIDTH - frame.right)
    return chart


def _round_distances(low: float, high: float) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    steps = (1, 2, 3, 5, 7) if high < 20 * low else (1, 2, 5) if high < 1000 * low else (1,)
    return [cm for power in powers for step in steps if low <= (cm := step * 10.0**power) <= high]


def _power_of_ten(exponent: int, formats: Formats) -> str:
    return formats.stated(10.0**exponent) if -4 < exponent < 5 else f"10{str(exponent).translate(SUPERSCRIPTS)}"


def share_chart(group: Group, formats: Formats, accent: str) -> Chart | None:
    """A bar for each radio, each starting where the last one ends, and one for the sum, beside the limit."""
    total = group.sum_of_ratios
    if not total or total < _LEAST_SHARED or not 1 < len(group.terms) <= _MOST_BARS:
        return None
    chart, start = Chart(13 * len(group.terms) + 29), 0.0
    bars = [(term.radio, term.ratio or 0, accent) for term in group.terms]
    left = min(max(canvas.text_width(name) for name in (*group.radios, "Sum")), 130) + 12
    x = canvas.scale((0, max(total, 1)), left, 435)
    for place, (name, ratio, fill) in enumerate([*bars, ("Sum", total, canvas.GREY)]):
        start, top = (0 if place == len(bars) else start), 14 + 13 * place
        chart.label(0, top + 4.5, canvas.shortened(name, left - 12))
        chart.add("rect", x=x(start), y=top, width=max(x(ratio) - x(0), 0.6), height=9, fill=fill)
        chart.label(canvas.WIDTH - 2, top + 4.5, f"{formats.percent(ratio)} %", "end")
        start += ratio
    chart.lines([[(x(0), 11), (x(0), chart.height)]], Pen(canvas.INK, 0.7))
    chart.lines([[(x(1), 11), (x(1), chart.height)]], _LIMIT)
    chart.label(x(1), 5, "Limit, 100 %", "middle", canvas.LIMIT)
    return chart
