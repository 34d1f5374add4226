"""47 CFR 1.1310: limits for maximum permissible exposure and for SAR."""

from mpe_report.model.terms import MOBILE_DISTANCE_CM, Evaluated
from mpe_report.rules.scope import NO_IMPLANT, Condition, from_cm
from mpe_report.rules.table import DensityLimits, Law, Segment, Table
from mpe_report.units import factor

_SIX, _THIRTY = Law("6"), Law("30")
SAR_UP_TO_MHZ = 6000
LEAST_DISTANCE_CM = 5.0
U_NII_MHZ = ((5150, 5895), (5925, 7125))
_UNLICENSED_PCS_MHZ = (1920, 1930)
_SAR_IN_PLACE_OF_MPE = Condition(
    "under 20 cm and up to 6 GHz, 47 CFR 1.1310(d)(2) calls for SAR or an exemption in place of MPE",
    binds_mhz=(0, SAR_UP_TO_MHZ),
    within_cm=from_cm(MOBILE_DISTANCE_CM),
)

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
    conditions=(
        NO_IMPLANT,
        _SAR_IN_PLACE_OF_MPE,
        # 2.1093(d) as it stood until 2021. No later text that allows a calculation any closer was seen.
        Condition(
            "under 5 cm the far-field formula does not give the local power density",
            within_cm=from_cm(LEAST_DISTANCE_CM),
        ),
    ),
    always_general_mhz=(*U_NII_MHZ, _UNLICENSED_PCS_MHZ),  # 2.1091(d)(1), 15.407(f)
)

# 1.1310(a) and (d): the sources for which a value that was found elsewhere can stand
SAR_CONDITIONS = (Condition("SAR applies from 100 kHz to 6 GHz", within_mhz=(0.1, SAR_UP_TO_MHZ)),)
DENSITY_CONDITIONS = (NO_IMPLANT, _SAR_IN_PLACE_OF_MPE)

# 1.1310(c): general population, W/kg
SAR_LIMIT_1G = 1.6
SAR_LIMIT_10G = 4.0
_OCCUPATIONAL_FACTOR = 5
_WHOLE_BODY_OCCUPATIONAL = 0.4
_PINT_UNITS = str.maketrans({"²": "**2", "µ": "u"})


def general_limit(evaluated: Evaluated, for_workers: bool) -> float:
    """The general-population limit that goes with an existing evaluation, whichever class its own limit is of.

    From 1 mW/cm² up a density limit can be of either class, so the class of the exhibit decides.
    """
    if evaluated.unit == "W/kg":
        occupational = evaluated.limit > SAR_LIMIT_10G or evaluated.limit == _WHOLE_BODY_OCCUPATIONAL
    else:
        mw_cm2 = round(evaluated.limit * factor(evaluated.unit.translate(_PINT_UNITS), "mW/cm**2"), 9)
        occupational = mw_cm2 == _OCCUPATIONAL_FACTOR or (for_workers and mw_cm2 >= 1)
    return evaluated.limit / (_OCCUPATIONAL_FACTOR if occupational else 1)
