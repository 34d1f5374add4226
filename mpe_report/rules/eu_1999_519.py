"""Council Recommendation 1999/519/EC, Annex III: reference levels for the general public. It sets none for workers."""

from mpe_report.model.terms import MOBILE_DISTANCE_CM
from mpe_report.rules.scope import NO_IMPLANT, Condition, from_cm
from mpe_report.rules.table import DensityLimits, Law, Segment, Table

_SIX = Law("6")
_FALLING = Law("68", -1.05, in_ghz=True)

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
    conditions=(
        Condition("1999/519/EC sets no limit for occupational exposure", exposure="general"),
        NO_IMPLANT,
        Condition(
            "under 20 cm exposure is localised, and the reference levels of 1999/519/EC do not suit it",
            within_cm=from_cm(MOBILE_DISTANCE_CM),
        ),
    ),
    as_field_strength=True,
)
