"""Peak gain against frequency, with the gain that was used."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mpe_report.engine.results import Evaluation
from mpe_report.model.inputs import GainPoint
from mpe_report.model.terms import Span
from mpe_report.render import views
from mpe_report.render.charts import canvas
from mpe_report.render.charts.canvas import Chart, Frame, Name, Pen
from mpe_report.render.numbers import Formats

_MOST_PANELS, _MOST_LEVELS = 4, 2
_ROW, _PLOT, _AXIS = 112, 80, 34  # the height of a row of panels and of their plots; the width of an axis
_USED = Pen("#b9bfc6", 4)


@dataclass(frozen=True)
class _Panel:
    curves: Mapping[str, Sequence[Span]]  # MHz and dBi, by antenna
    used: Mapping[float, Span]  # the frequencies over which each gain was used

    @property
    def has_a_shape(self) -> bool:
        """A table gives a constant, or two points, as well as a chart does."""
        return any(len(curve) > 2 and len({dbi for _, dbi in curve}) > 1 for curve in self.curves.values())


def _panel(evaluation: Evaluation, points: Sequence[GainPoint], band: Span) -> _Panel:
    curves: dict[str, list[Span]] = {}
    for point in points:
        # A gain stated for a whole band is no point of a curve.
        if point.frequency_mhz and len(set(point.frequency_mhz)) == 1 and views.near_band(point, band):
            curves.setdefault(point.antenna, []).append((point.frequency_mhz[0], point.peak_dbi))
    used: dict[float, Span] = {}
    for source in evaluation.sources:
        low, high = source.transmitter.frequency_mhz
        if source.gain and source.gain.basis not in ("eirp", "permitted") and band[0] <= low <= band[1]:
            dbi = round(max(source.gain.element_dbi, default=source.gain.dbi), 6)
            so_far = used.get(dbi, (low, high))
            used[dbi] = min(so_far[0], low), max(so_far[1], high)
    return _Panel({name: sorted(set(curve)) for name, curve in curves.items()}, used)


def gain_chart(evaluation: Evaluation, formats: Formats, accent: str) -> Chart | None:
    """A panel for each band in which the gain was measured and varies."""
    points, bands = views.points_in_use(evaluation), views.bands_used(evaluation)
    panels = [panel for band in bands if (panel := _panel(evaluation, points, band)).has_a_shape]
    antennas = list(dict.fromkeys(name for panel in panels for name in panel.curves))
    if not 0 < len(panels) <= _MOST_PANELS or len(antennas) > canvas.MOST_LINES:
        return None
    pens = dict(zip(antennas, canvas.pens(accent), strict=False))
    chart, width = Chart(_ROW * ((len(panels) + 1) // 2)), canvas.WIDTH / min(len(panels), 2)
    for at, panel in enumerate(panels):
        row, column = divmod(at, 2)
        _draw(chart, panel, Frame(column * width, row * _ROW, (column + 1) * width, (row + 1) * _ROW), pens, formats)
    return chart


def _draw(chart: Chart, panel: _Panel, area: Frame, pens: Mapping[str, Pen], formats: Formats) -> None:
    # Gains that follow the curve channel by channel would pile up, so of many only the highest is shown.
    few = len(panel.used) <= _MOST_LEVELS
    used = {dbi: span for dbi, span in panel.used.items() if few or dbi == max(panel.used)}
    labels = {dbi: f"{'Used' if few else 'Highest used'}: {formats.db(dbi)}" for dbi in used}
    longest = max(map(canvas.text_width, [*labels.values(), *(name or "Peak gain" for name in panel.curves)]))
    room = min(longest + 12, 0.38 * (area.right - area.left))
    frame = Frame(area.left + _AXIS, area.top + 6, area.right - room, area.top + 6 + _PLOT)
    points = [point for curve in panel.curves.values() for point in curve]
    gains = [*(dbi for _, dbi in points), *used]
    frequencies = [*(mhz for mhz, _ in points), *(mhz for span in used.values() for mhz in span)]
    low, high = min(frequencies), max(frequencies)
    ys = canvas.ticks(min(gains) - 0.2, max(gains) + 0.2, 4)
    xs = [mhz for mhz in canvas.ticks(low, high, int((frame.right - frame.left) / 28)) if low <= mhz <= high]
    x = canvas.scale((low, high), frame.left + 6, frame.right - 4)
    y = canvas.scale((ys[0], ys[-1]), frame.bottom, frame.top)
    marked_xs, marked_ys = {x(mhz): formats.stated(mhz) for mhz in xs}, {y(dbi): formats.stated(dbi) for dbi in ys}
    chart.axes(frame, marked_xs, marked_ys, ("Frequency (MHz)", "" if area.left else "Peak gain (dBi)"))
    names = []
    for dbi, (start, end) in used.items():
        chart.lines([[(x(start) - 4, y(dbi)), (x(end) + 4, y(dbi))]], _USED)
        names.append(Name(labels[dbi], (x(end) + 4, y(dbi)), canvas.INK))
    for antenna, curve in panel.curves.items():
        run, pen = [(x(mhz), y(dbi)) for mhz, dbi in curve], pens[antenna]
        chart.lines([run], pen)
        if len(run) * 8 < frame.right - frame.left:
            chart.marks(run, 1.8, pen.colour)
        names.append(Name(antenna or "Peak gain", run[-1], pen.colour))
    chart.names(frame, names, room)
