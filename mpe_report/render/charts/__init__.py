"""Private. Figures as lists of SVG shapes. Each function returns None where its chart would say nothing."""

from mpe_report.render.charts.exposure import distance_chart, share_chart
from mpe_report.render.charts.gain import gain_chart

__all__ = ["distance_chart", "gain_chart", "share_chart"]
