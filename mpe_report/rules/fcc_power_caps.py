"""47 CFR parts 22, 24, 27, 90 and 96: caps on the radiated power of cellular user equipment."""

from dataclasses import dataclass

from mpe_report.units import DIPOLE_DBI, Quantity, exact, linear, magnitude, quantity


@dataclass(frozen=True)
class Cap:
    low_mhz: float
    high_mhz: float
    watts: float
    kind: str  # "ERP" or "EIRP"
    citation: str

    @property
    def text(self) -> str:
        return f"{self.watts:.3g} W {self.kind}"


# Where a rule allows mobile stations more than hand-held ones, the lower figure stands here.
# A cap for each 5 or 10 MHz is held against the whole power, which is the stricter reading.
CAPS = (
    Cap(663, 698, 3, "ERP", "27.50(c)(10)"),
    Cap(699, 716, 3, "ERP", "27.50(c)(10)"),
    Cap(777, 787, 3, "ERP", "27.50(b)(10)"),
    Cap(788, 798, 3, "ERP", "90.542(a)(7)"),
    Cap(824, 849, 7, "ERP", "22.913(a)"),
    Cap(1710, 1780, 1, "EIRP", "27.50(d)(4)"),
    Cap(1850, 1915, 2, "EIRP", "24.232(c)"),
    Cap(2305, 2315, 0.25, "EIRP", "27.50(a)(3)(i)"),
    Cap(2496, 2690, 2, "EIRP", "27.50(h)(2)"),
    Cap(3550, 3700, linear(23) / 1000, "EIRP", "96.41(b)"),
)


def cap_eirp(cap: Cap) -> Quantity:
    return quantity(cap.watts * (linear(DIPOLE_DBI) if cap.kind == "ERP" else 1), "W")


def cap_for(low: Quantity, high: Quantity) -> Cap | None:
    """The lowest cap of the bands that a frequency range reaches into. A neighbour that shares an edge is not one."""
    start, stop = exact(low, "MHz"), exact(high, "MHz")
    reached = [
        cap
        for cap in CAPS
        if (cap.low_mhz <= start <= cap.high_mhz if start == stop else start < cap.high_mhz and stop > cap.low_mhz)
    ]
    return min(reached, key=lambda cap: float(magnitude(cap_eirp(cap), "W")), default=None)


def gain_under_cap(cap: Cap, burst_power: Quantity) -> Quantity:
    """Caps hold while transmitting, so no duty cycle applies: 24.232(e), 27.50(b)(11)."""
    return quantity(magnitude(cap_eirp(cap), "mW") / magnitude(burst_power, "mW"), "isotropic")
