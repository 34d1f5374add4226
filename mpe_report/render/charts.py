"""Figures as lists of SVG shapes. Series differ in dash and marker, never in colour alone."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from mpe_report.engine.results import Assessment, DensityRow, Evaluation, Group
from mpe_report.model.inputs import GainPoint
from mpe_report.model.terms import Span
from mpe_report.render import views
from mpe_report.render.numbers import SUPERSCRIPTS, Formats

WIDTH = 493
_TOP, _BOTTOM, _LEFT, _RIGHT = 8, 108, 44, 350
_INK, _GRID = "#1c2128", "#d5d9de"
_DASHES = ("", "5 2", "1.5 2", "7 2 1.5 2", "3 3", "10 3")
_MOST_PANELS = 4
_LEGEND_CHARACTERS = 26
_Scale = Callable[[float], float]


@dataclass(frozen=True)
class Shape:
    tag: str
    attributes: Mapping[str, str]
    text: str = ""


@dataclass
class Chart:
    height: int = _BOTTOM + 30
    shapes: list[Shape] = field(default_factory=list)
    width: int = WIDTH

    def add(self, tag: str, text: str = "", **attributes: float | str) -> None:
        shown = {
            key.replace("_", "-"): value if isinstance(value, str) else f"{value:.1f}"
            for key, value in attributes.items()
        }
        self.shapes.append(Shape(tag, {key: value for key, value in shown.items() if value}, text))

    def line(self, points: Sequence[Span], stroke: str, width: float = 1, dash: str = "") -> None:
        self.lines([points], stroke, width, dash)

    def lines(self, runs: Sequence[Sequence[Span]], stroke: str, width: float = 1, dash: str = "") -> None:
        path = "".join(f"{'L' if at else 'M'}{x:.1f} {y:.1f}" for run in runs for at, (x, y) in enumerate(run))
        self.add("path", d=path, fill="none", stroke=stroke, stroke_width=width, stroke_dasharray=dash)

    def marks(self, points: Sequence[Span], size: float, fill: str) -> None:
        """Diamonds"""
        path = "".join(f"M{x - size:.1f} {y:.1f}l{size} -{size}l{size} {size}l-{size} {size}z" for x, y in points)
        self.add("path", d=path, fill=fill, stroke=_INK, stroke_width=0.7)

    def label(self, x: float, y: float, text: str, anchor: str = "") -> None:
        self.add("text", text, x=x, y=y, text_anchor=anchor)

    def legend(self, place: int, text: str) -> Span:
        """Where the entry's sample starts."""
        y = _TOP + 5 + 12 * place
        self.label(_RIGHT + 36, y + 2.6, _short(text, _LEGEND_CHARACTERS))
        return _RIGHT + 12, y

    def y_axis(self, ticks: Mapping[float, str], title: str) -> None:
        for y, text in ticks.items():
            self.label(_LEFT - 4, y + 2.6, text, "end")
        self.add("text", title, transform=f"translate(8 {(_TOP + _BOTTOM) / 2}) rotate(-90)", text_anchor="middle")

    def panel(self, left: float, right: float, xs: Mapping[float, str], ys: Sequence[float]) -> None:
        self.lines([*([(x, _TOP), (x, _BOTTOM)] for x in xs), *([(left, y), (right, y)] for y in ys)], _GRID, 0.5)
        self.line([(left, _TOP), (left, _BOTTOM), (right, _BOTTOM)], _INK, 0.7)
        for x, text in xs.items():
            self.label(x, _BOTTOM + 11, text, "middle")


def _short(text: str, most: int) -> str:
    most = most if text.isascii() else most * 2 // 3
    return text if len(text) <= most else text[: most - 1] + "…"


def _scale(domain: Span, start: float, end: float) -> _Scale:
    return lambda value: start + (value - domain[0]) / (domain[1] - domain[0]) * (end - start)


def _ticks(low: float, high: float, most: int) -> list[float]:
    """Round values that enclose a range."""
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(decade * each for each in (1, 2, 5, 10) if (high - low) / (decade * each) <= most)
    return [round(n * step, 9) for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def gain_chart(evaluation: Evaluation, formats: Formats, accent: str) -> Chart | None:
    """Peak gain against frequency, a panel for each band in use, with the gains that the rows use."""
    points = [point for point in evaluation.exhibit.inputs.gain_points if point.frequency_mhz]
    panels = [
        (band, near)
        for band in views.bands_used(evaluation)
        if (near := [p for p in points if views.near_band(p, band)])
    ]
    names = list(dict.fromkeys(point.antenna for _, near in panels for point in near))
    if not 0 < len(panels) <= _MOST_PANELS or len(names) > len(_DASHES):
        return None
    used = sorted(
        {
            (mhz, max(source.gain.element_dbi, default=source.gain.dbi))
            for source in evaluation.sources
            for mhz in source.transmitter.frequency_mhz
            if source.gain
        }
    )
    gains = [*(point.peak_dbi for _, near in panels for point in near), *(dbi for _, dbi in used)]
    ticks = _ticks(min(gains) - 0.3, max(gains) + 0.3, 5)
    chart, y = Chart(), _scale((ticks[0], ticks[-1]), _BOTTOM, _TOP)
    chart.y_axis({y(tick): formats.stated(tick) for tick in ticks}, "Peak gain (dBi)")
    width = (_RIGHT - _LEFT + 26) / len(panels)
    for index, (band, near) in enumerate(panels):
        edges = [*band, *(edge for point in near for edge in _ends(point))]
        xs = _ticks(min(edges) * 0.9995, max(edges) * 1.0005, max(7 // len(panels), 1))
        left = _LEFT + index * width
        x = _scale((xs[0], xs[-1]), left, left + width - 26)
        chart.panel(x(xs[0]), x(xs[-1]), {x(tick): formats.stated(tick) for tick in xs}, list(map(y, ticks)))
        for name, dash in zip(names, _DASHES, strict=False):
            run = sorted({(x(edge), y(p.peak_dbi)) for p in near if p.antenna == name for edge in _ends(p)})
            if run:
                chart.line(run, accent, 1.2, dash)
                chart.marks(run, 1.2, accent)
        chart.marks([(x(mhz), y(dbi)) for mhz, dbi in used if band[0] <= mhz <= band[1]], 3.2, "#fff")
    for place, (name, dash) in enumerate(zip(names, _DASHES, strict=False)):
        left, level = chart.legend(place, name or "Antenna data")
        chart.line([(left, level), (left + 20, level)], accent, 1.2, dash)
    left, level = chart.legend(len(names), "Gain used")
    chart.marks([(left + 10, level)], 3.2, "#fff")
    chart.label((_LEFT + _RIGHT) / 2, _BOTTOM + 24, "Frequency (MHz)", "middle")
    return chart


def _ends(point: GainPoint) -> Span:
    return point.frequency_mhz or (0, 0)


def _curves(assessment: Assessment) -> Iterator[tuple[str, float]]:
    """Each with the distance at which its ratio is 1."""
    if sums := [group.min_distance_cm for group in assessment.groups if group.min_distance_cm]:
        yield "Sum" if len(sums) == 1 else "Highest sum", max(sums)
    radios = [
        (own[0].transmitter.radio, max(distances))
        for own in views.by_radio(assessment.rows)
        if (distances := [row.min_distance_cm for row in own if isinstance(row, DensityRow) and row.min_distance_cm])
    ]
    yield from sorted(radios, key=lambda radio: -radio[1])


def distance_chart(assessment: Assessment, formats: Formats, accent: str) -> Chart | None:
    """Ratio against distance on logarithmic axes, where 1/R² is a straight line."""
    curves = [(name, math.log10(cm)) for name, cm in _curves(assessment)][: len(_DASHES)]
    declared = sorted({row.transmitter.distance_cm for row in assessment.rows})
    if not curves:
        return None
    marks = [curves[0][1], math.log10(declared[0]), math.log10(declared[-1])]
    left, right = math.floor(min(marks) - 0.1), math.ceil(max(marks) + 0.1)
    bottom, top = (
        min(math.floor(2 * (curves[0][1] - marks[2]) - 1), -2),
        max(math.ceil(2 * (curves[0][1] - marks[1])), 1),
    )
    chart, x, y = Chart(), _scale((left, right), _LEFT, _RIGHT), _scale((bottom, top), _BOTTOM, _TOP)
    levels = [n for n in range(bottom, top + 1) if n % (1 + (top - bottom) // 7) == 0]
    decades = range(left, right + 1, 1 + (right - left) // 8)
    chart.y_axis({y(n): _power_of_ten(n, formats) for n in levels}, "Ratio to the limit")
    xs = {x(n): _power_of_ten(n, formats) for n in decades}
    if right - left <= 2:
        xs |= {x(n + math.log10(k)): formats.stated(k * 10.0**n) for n in range(left, right) for k in (2, 5)}
    chart.panel(_LEFT, _RIGHT, xs, list(map(y, levels)))
    chart.line([(_LEFT, y(0)), (_RIGHT, y(0))], _INK, 1.4)
    chart.label(_RIGHT - 2, y(0) - 3, "Limit", "end")
    for cm in dict.fromkeys((declared[0], declared[-1])):
        chart.line([(x(math.log10(cm)), _TOP), (x(math.log10(cm)), _BOTTOM)], "#7b838c", 2.2)
    for place, ((name, crossing), dash) in enumerate(zip(curves, _DASHES, strict=False)):
        start, end = max(left, crossing - top / 2), min(right, crossing - bottom / 2)
        if start < end:
            chart.line([(x(at), y(2 * (crossing - at))) for at in (start, end)], accent, 1.2, dash)
        sample, level = chart.legend(place, name)
        chart.line([(sample, level), (sample + 20, level)], accent, 1.2, dash)
    sample, level = chart.legend(
        len(curves), f"Separation, {formats.stated(declared[0])} cm" if len(declared) == 1 else "Separations"
    )
    chart.line([(sample + 10, level - 4), (sample + 10, level + 4)], "#7b838c", 2.2)
    chart.label((_LEFT + _RIGHT) / 2, _BOTTOM + 24, "Distance (cm)", "middle")
    return chart


def _power_of_ten(exponent: int, formats: Formats) -> str:
    return formats.stated(10.0**exponent) if -4 < exponent < 5 else f"10{str(exponent).translate(SUPERSCRIPTS)}"


def share_chart(group: Group, formats: Formats, accent: str) -> Chart | None:
    """A bar for each radio, each starting where the last one ends, and one for the sum."""
    total = group.sum_of_ratios
    if not total or len(group.terms) > 20:
        return None
    chart = Chart(13 * len(group.terms) + 18)
    x, start = _scale((0, total), 130, 395), 0.0
    bars = [(term.radio, term.ratio or 0, accent) for term in group.terms]
    for place, (name, ratio, fill) in enumerate([*bars, ("Sum", total, "#aab1b9")]):
        start, top = (0 if place == len(bars) else start), 3 + 13 * place
        chart.label(124, top + 7.2, _short(name, 30), "end")
        chart.add("rect", x=x(start), y=top, width=max(x(ratio) - x(0), 0.6), height=9, fill=fill)
        chart.label(WIDTH - 2, top + 7.2, f"{formats.percent(ratio)} % of the limit", "end")
        start += ratio
    chart.line([(x(0), 0), (x(0), chart.height)], _INK, 0.7)
    if total > 1:
        chart.line([(x(1), 0), (x(1), chart.height)], _INK, 1.2, "3 2")
    return chart
