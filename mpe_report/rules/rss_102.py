"""ISED RSS-102 and Safety Code 6 (2015). These figures are confirmed for Issue 5; that Issue 6 keeps them is not."""

import math
from collections.abc import Mapping

from mpe_report.model.terms import MOBILE_DISTANCE_CM, Method
from mpe_report.rules.scope import NO_IMPLANT, Condition, from_cm
from mpe_report.rules.table import DensityLimits, Law, Segment, Table

CURRENT_ISSUE = 6
CITATIONS: Mapping[int, Mapping[Method, str]] = {
    5: {
        "ised-mpe": "RSS-102 Issue 5, section 4 (Safety Code 6)",
        "ised-exemption": "RSS-102 Issue 5, section 2.5.2",
        "ised-sar-exemption": "RSS-102 Issue 5, section 2.5.1",
    },
    6: {
        "ised-mpe": "RSS-102 Issue 6, section 5.3.2 (Safety Code 6)",
        "ised-exemption": "RSS-102 Issue 6, section 6.6",
        "ised-sar-exemption": "RSS-102 Issue 6, section 6.3",
    },
}

_SIX, _FALLING = Law("6"), Law("616000", -1.2)

# Safety Code 6, Tables 5 and 6
LIMITS = DensityLimits(
    citation=CITATIONS[CURRENT_ISSUE]["ised-mpe"],
    unit="W/m²",
    tables={
        "general": Table(
            "W/m**2",
            (
                Segment(10, 20, Law("2"), minutes=_SIX),
                Segment(20, 48, Law("8.944", -0.5), minutes=_SIX),
                Segment(48, 300, Law("1.291"), minutes=_SIX),
                Segment(300, 6000, Law("0.02619", 0.6834), minutes=_SIX),
                Segment(6000, 15_000, Law("10"), minutes=_SIX),
                Segment(15_000, 150_000, Law("10"), minutes=_FALLING),
                Segment(150_000, 300_000, Law("0.0000667", 1), minutes=_FALLING),
            ),
        ),
        "occupational": Table(
            "W/m**2",
            (
                Segment(10, 20, Law("10"), minutes=_SIX),
                Segment(20, 48, Law("44.72", -0.5), minutes=_SIX),
                Segment(48, 100, Law("6.455"), minutes=_SIX),
                Segment(100, 6000, Law("0.6455", 0.5), minutes=_SIX),
                Segment(6000, 15_000, Law("50"), minutes=_SIX),
                Segment(15_000, 150_000, Law("50"), minutes=_FALLING),
                Segment(150_000, 300_000, Law("0.000333", 1), minutes=_FALLING),
            ),
        ),
    },
    conditions=(
        NO_IMPLANT,
        Condition(
            "under 20 cm, RSS-102 calls for SAR or local power density in place of the reference levels",
            within_cm=from_cm(MOBILE_DISTANCE_CM),
        ),
    ),
)

# Time-averaged e.i.r.p. The table is open at both ends; it is kept to the scope of RSS-102.
EXEMPTION_THRESHOLDS = Table(
    "W",
    (
        Segment(0.003, 20, Law("1")),
        Segment(20, 48, Law("4.49", -0.5)),
        Segment(48, 300, Law("0.6")),
        Segment(300, 6000, Law("0.0131", 0.6834)),
        Segment(6000, 300_000, Law("5")),
    ),
    edge="row above",
)
NERVE_STIMULATION = Condition("below 10 MHz nerve stimulation must still be assessed", within_mhz=(10, math.inf))
EXEMPTION_CONDITIONS = (
    Condition("the frequency lies outside the scope of RSS-102", within_mhz=EXEMPTION_THRESHOLDS.span_mhz),
    NO_IMPLANT,
    Condition("the e.i.r.p. exemption does not apply under 20 cm", within_cm=from_cm(MOBILE_DISTANCE_CM)),
)


def edition(issue: int) -> str:
    return f"RSS-102 Issue {issue}"
