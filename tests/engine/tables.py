"""Small tables for the engine's tests, and the parts of an evaluation that they look at."""

import math
from typing import get_args

from mpe_report.model.terms import Method
from tests.support import evaluation_of

SPHERE = 4 * math.pi * 20**2  # cm², at 20 cm: the mW of EIRP that give 1 mW/cm²
DIPOLE = 10**0.215
TWO_GAINS = {"Ant 1 gain (dBi)": 2, "Ant 2 gain (dBi)": 8}
METHODS = tuple(method for method in get_args(Method) if method != "fcc-aperture")  # which needs a dish
DENSITY_METHODS = ("fcc-mpe", "ised-mpe", "eu-mpe", "icnirp-2020")

_HEADINGS = {
    "radio": "Radio",
    "band": "Band",
    "mode": "Mode",
    "mhz": "Frequency (MHz)",
    "dbm": "Power (dBm)",
    "mw": "Power (mW)",
    "target": "Target power (dBm)",
    "tolerance": "Tolerance (dB)",
    "measured": "Measured power (dBm)",
    "chains": "Chains",
    "streams": "Streams",
    "combining": "Correlation",
    "antenna": "Antenna",
    "dbi": "Antenna gain (dBi)",
    "directional": "Directional gain (dBi)",
    "array": "Beamforming gain (dB)",
    "loss": "Cable loss (dB)",
    "eirp": "EIRP (dBm)",
    "duty": "Duty cycle (%)",
    "cm": "Distance (cm)",
}


def table(*rows, **shared):
    """Each row is a dict, keyed by a heading or its short name. `shared` columns fill in for every row."""
    filled = [{"radio": "A", "mhz": 2450, **shared, **row} for row in rows or [{}]]
    keys = list(dict.fromkeys(key for row in filled for key, value in row.items() if value is not None))
    lines = [[_HEADINGS.get(key, key) for key in keys]]
    lines += [["" if row.get(key) is None else str(row[key]) for key in keys] for row in filled]
    return "".join(",".join(line) + "\n" for line in lines)


def antennas(*points):
    """An antenna table to put under another, from (name, MHz, dBi)."""
    return "\n\nAntenna,Frequency (MHz),Peak gain (dBi)\n" + "".join(f"{a},{f},{g}\n" for a, f, g in points)


def assessed(text, method="fcc-mpe", **settings):
    return evaluation_of(text, methods=[method], **settings).assessments[0]


def row_of(text, method="fcc-mpe", **settings):
    (row,) = assessed(text, method, **settings).rows
    return row


def found(text, code, **settings):
    return [each for each in evaluation_of(text, **settings).findings if each.code == code]


def existing(**ratios):
    """The setting for radios with an existing SAR evaluation."""
    return [
        {"radio": radio, "value": f"{ratio * 1.6:.6f} W/kg", "limit": "1.6 W/kg"} for radio, ratio in ratios.items()
    ]


def db(ratio):
    return 10 * math.log10(ratio)
