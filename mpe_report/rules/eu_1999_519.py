"""Council Recommendation 1999/519/EC, Annex III: reference levels for the general public. It sets none for workers."""

import math

from mpe_report.rules.table import DensityLimits, Law, Segment, Table

_SIX = Law("6")
_FALLING = Law("96052.6", -1.05)  # 68 / f^1.05 with f in GHz

LIMITS = DensityLimits(
    citation="Council Recommendation 1999/519/EC, Annex III",
    unit="W/m²",
    tables={
        "general": Table(
            "W/m**2",
            (
                Segment(10, 400, Law("2"), Law("28"), Law("0.073"), _SIX),
                Segment(400, 2000, Law("200", divides=True), Law("1.375", 0.5), Law("0.0037", 0.5), _SIX),
                Segment(2000, 10_000, Law("10"), Law("61"), Law("0.16"), _SIX),
                Segment(10_000, 300_000, Law("10"), Law("61"), Law("0.16"), _FALLING),
            ),
        ),
    },
    close_range_up_to_mhz=math.inf,
    close_range_reason="under 20 cm exposure is localised, and the reference levels of 1999/519/EC do not suit it",
)
