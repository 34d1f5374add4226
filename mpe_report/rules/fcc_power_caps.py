"""47 CFR parts 22, 24, 27, 30, 90 and 96: caps on the radiated power of cellular equipment."""

from dataclasses import dataclass

from mpe_report.units import DIPOLE_DBI, Quantity, decibels, exact, linear, magnitude, quantity


@dataclass(frozen=True)
class Cap:
    low_mhz: float
    high_mhz: float
    watts: float
    kind: str  # "ERP" or "EIRP"
    citation: str

    @property
    def text(self) -> str:
        """In the unit that the rule uses."""
        is_round = float(f"{self.watts:.3g}") == self.watts
        return f"{self.watts:g} W {self.kind}" if is_round else f"{decibels(self.watts * 1000):.0f} dBm {self.kind}"


_BAND_71 = Cap(663, 698, 3, "ERP", "27.50(c)(10)")
CBRS_MHZ = (3550, 3700)

# Where a rule allows mobile stations more than hand-held ones, the lower figure stands here.
# A cap for each 5 or 10 MHz is held against the whole power, which is the stricter reading.
MOBILE_CAPS = (
    _BAND_71,
    Cap(698, 746, 3, "ERP", "27.50(c)(10)"),
    Cap(776, 788, 3, "ERP", "27.50(b)(10)"),
    Cap(788, 798, 3, "ERP", "90.542(a)(7)"),
    Cap(824, 849, 7, "ERP", "22.913(a)"),
    Cap(1390, 1392, 4, "EIRP", "27.50(e)(2)"),
    Cap(1392, 1395, 1, "EIRP", "27.50(e)(2)"),
    Cap(1670, 1675, 4, "EIRP", "27.50(f)(2)"),
    Cap(1695, 1780, 1, "EIRP", "27.50(d)(4)"),
    Cap(1850, 1915, 2, "EIRP", "24.232(c)"),
    Cap(1915, 1920, 0.3, "EIRP", "27.50(d)(9)"),
    Cap(2000, 2005, 0.005, "EIRP", "27.50(d)(7)"),
    Cap(2005, 2020, 2, "EIRP", "27.50(d)(7)"),
    Cap(2305, 2315, 0.25, "EIRP", "27.50(a)(3)(i)"),
    Cap(2350, 2360, 0.25, "EIRP", "27.50(a)(3)(i)"),
    Cap(2496, 2690, 2, "EIRP", "27.50(h)(2)"),
    Cap(3450, 3550, 1, "EIRP", "27.50(k)(3)"),
    Cap(*CBRS_MHZ, linear(23) / 1000, "EIRP", "96.41(b)"),
    Cap(3700, 3980, 1, "EIRP", "27.50(j)(3)"),
    *(
        Cap(low, high, linear(43) / 1000, "EIRP", "30.202(b)")
        for low, high in ((24_250, 27_500), (27_500, 28_350), (37_000, 40_000), (47_200, 48_200))
    ),
)
# Those that are known for fixed equipment. At 2496–2690 MHz only its transmitter output is capped: 27.50(h)(2).
FIXED_CAPS = (
    _BAND_71,
    Cap(1710, 1755, 1, "EIRP", "27.50(d)(4)"),
    Cap(2305, 2315, 20, "EIRP", "27.50(a)(2)"),
    Cap(*CBRS_MHZ, 1, "EIRP", "96.41(b), category A"),
)


def cap_eirp(cap: Cap) -> Quantity:
    return quantity(cap.watts * (linear(DIPOLE_DBI) if cap.kind == "ERP" else 1), "W")


def cap_for(low: Quantity, high: Quantity, fixed: bool = False, skips_cbrs: bool = False) -> Cap | None:
    """The lowest cap of the bands that a frequency range reaches into. A neighbour that shares an edge is not one.

    n77 and n78 lie on both sides of CBRS and skip it, unless the range lies wholly inside.
    """
    start, stop = exact(low, "MHz"), exact(high, "MHz")
    reached = [
        cap
        for cap in (FIXED_CAPS if fixed else MOBILE_CAPS)
        if (cap.low_mhz <= start <= cap.high_mhz if start == stop else start < cap.high_mhz and stop > cap.low_mhz)
    ]
    if skips_cbrs and (start < CBRS_MHZ[0] or stop > CBRS_MHZ[1]):
        reached = [cap for cap in reached if (cap.low_mhz, cap.high_mhz) != CBRS_MHZ]
    return min(reached, key=lambda cap: float(magnitude(cap_eirp(cap), "W")), default=None)


def gain_under_cap(cap: Cap, burst_power: Quantity) -> Quantity:
    """Caps hold while transmitting, so no duty cycle applies: 24.232(e), 27.50(b)(11)."""
    return quantity(magnitude(cap_eirp(cap), "mW") / magnitude(burst_power, "mW"), "isotropic")
