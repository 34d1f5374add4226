"""ICNIRP 2020 (Health Physics 118(5), 483–524): whole-body reference levels. Up to 30 MHz it sets only E and H."""

from mpe_report.model.terms import MOBILE_DISTANCE_CM
from mpe_report.rules.scope import NO_IMPLANT, Condition, from_cm
from mpe_report.rules.table import DensityLimits, Law, Segment, Table

_THIRTY = Law("30")


def _whole_body(low: str, divisor: str, high: str) -> Table:
    segments = (
        Segment(30, 400, Law(low), minutes=_THIRTY),
        Segment(400, 2000, Law(divisor, divides=True), minutes=_THIRTY),
        Segment(2000, 300_000, Law(high), minutes=_THIRTY),
    )
    return Table("W/m**2", segments, edge="row below")


LIMITS = DensityLimits(
    citation="ICNIRP 2020, whole-body reference levels",
    unit="W/m²",
    tables={"general": _whole_body("2", "200", "10"), "occupational": _whole_body("10", "40", "50")},
    conditions=(
        NO_IMPLANT,
        Condition(
            "under 20 cm exposure is localised, and whole-body reference levels do not decide it",
            within_cm=from_cm(MOBILE_DISTANCE_CM),
        ),
    ),
)
