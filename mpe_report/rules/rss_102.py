"""ISED RSS-102 Issue 5 and Safety Code 6 (2015). The field-strength columns and SAR exemptions are not confirmed."""

import math

from mpe_report.rules.table import DensityLimits, Law, Segment, Table

_SIX, _FALLING = Law("6"), Law("616000", -1.2)

# Section 4; Safety Code 6, Tables 5 and 6
LIMITS = DensityLimits(
    citation="RSS-102 Issue 5, section 4 (Safety Code 6)",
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
    close_range_up_to_mhz=math.inf,
    close_range_reason="under 20 cm, RSS-102 calls for SAR or local power density in place of the reference levels",
)

# 2.5.2: time-averaged e.i.r.p. The table is open at both ends; it is kept to the scope of RSS-102.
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
NERVE_STIMULATION_BELOW_MHZ = 10.0
