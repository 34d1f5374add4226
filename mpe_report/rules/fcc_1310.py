"""47 CFR 1.1310: limits for maximum permissible exposure and for SAR."""

from mpe_report.rules.table import DensityLimits, Law, Segment, Table

_SIX, _THIRTY = Law("6"), Law("30")

# 1.1310(e)(1), Table 1
LIMITS = DensityLimits(
    citation="47 CFR 1.1310(e)(1), Table 1",
    unit="mW/cm²",
    tables={
        "occupational": Table(
            "mW/cm**2",
            (
                Segment(0.3, 3, Law("100"), Law("614"), Law("1.63"), _SIX, plane_wave_equivalent=True),
                Segment(3, 30, Law("900", -2), Law("1842", -1), Law("4.89", -1), _SIX, plane_wave_equivalent=True),
                Segment(30, 300, Law("1.0"), Law("61.4"), Law("0.163"), _SIX),
                Segment(300, 1500, Law("300", divides=True), minutes=_SIX),
                Segment(1500, 100_000, Law("5"), minutes=_SIX),
            ),
        ),
        "general": Table(
            "mW/cm**2",
            (
                Segment(0.3, 1.34, Law("100"), Law("614"), Law("1.63"), _THIRTY, plane_wave_equivalent=True),
                Segment(1.34, 30, Law("180", -2), Law("824", -1), Law("2.19", -1), _THIRTY, plane_wave_equivalent=True),
                Segment(30, 300, Law("0.2"), Law("27.5"), Law("0.073"), _THIRTY),
                Segment(300, 1500, Law("1500", divides=True), minutes=_THIRTY),
                Segment(1500, 100_000, Law("1.0"), minutes=_THIRTY),
            ),
        ),
    },
    # 1.1310(d)(2), (d)(3)
    close_range_up_to_mhz=6000,
    close_range_reason="under 20 cm and up to 6 GHz, 47 CFR 1.1310(d)(2) calls for SAR or an exemption in place of MPE",
)

# 1.1310(c): general population, W/kg
SAR_LIMIT_1G = 1.6
SAR_LIMIT_10G = 4.0
