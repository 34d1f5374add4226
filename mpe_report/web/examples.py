"""Files to try the page on."""

import base64

from mpe_report.pipeline import starter

_WEARABLE = """\
Radio,Mode,Frequency (MHz),Tune-up power (dBm),Antenna gain (dBi),Distance (mm)
Bluetooth LE,1 Mbit/s,2402-2480,2±1,-0.7,5
"""


def examples() -> dict[str, dict[str, str]]:
    files = {
        "Gateway workbook": (starter.WORKBOOK, starter.starter_workbook()),
        "Wearable": ("wearable.csv", _WEARABLE.encode()),
    }
    return {label: {"name": name, "data": base64.b64encode(data).decode()} for label, (name, data) in files.items()}
