"""An audit of a result JSON: each ratio and sum worked out again from the inputs that stand beside it."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from mpe_report.audit import Audit, Figure
from mpe_report.audit.records import Outcome
from mpe_report.engine.evaluate import evaluate
from mpe_report.errors import InputError, Origin, Problem
from mpe_report.pipeline.load import load
from mpe_report.render.result import AssessmentData, Result, RowData
from mpe_report.rules.methods import TITLES

_COLUMNS = {
    "radio": "Radio",
    "power_dbm": "Max tune-up power (dBm)",
    "cable_loss_db": "Cable loss (dB)",
    "gain_dbi": "Antenna gain (dBi)",
    "eirp_dbm": "EIRP (dBm)",
    "duty_percent": "Duty cycle",
    "distance_cm": "Distance (cm)",
}
# A result does not hold these settings, so each choice of them is tried, the fewest first.
_OPT_INS: dict[str, dict[str, Any]] = {
    "ground reflection": {"ground_reflection": True},
    "use on a limb only": {"extremity": True},
    "RSS-102 Issue 5": {"rss_102_issue": 5},
    "estimated SAR": {"estimated_sar": True},
    "the low-frequency factor": {"low_frequency_factor": True},
}


def audit_result(file: str, result: Result) -> Audit:
    audits = []
    for opt_ins in (chosen for count in range(len(_OPT_INS) + 1) for chosen in combinations(_OPT_INS, count)):
        audits.append(_audit(file, result, opt_ins))
        if not audits[-1].of("differs"):
            break
    return min(audits, key=lambda audit: (len(audit.obstacles), len(audit.of("differs"))))


def _audit(file: str, result: Result, opt_ins: Sequence[str]) -> Audit:
    figures, obstacles = list[Figure](), list[Problem]()
    settings = {key: value for name in opt_ins for key, value in _OPT_INS[name].items()}
    for assessment in result["assessments"]:
        try:
            figures += list(_figures(file, result, assessment, dict(settings)))
        except InputError:
            message = f"The result does not hold all the inputs of {TITLES[assessment['method']]}."
            obstacles.append(Problem(Origin(file), message, "Audit the PDF or the project instead."))
    remarks = [f"The figures follow only with {name}. See that this is meant." for name in opt_ins]
    return Audit(file, figures, (), obstacles, remarks, [each["method"] for each in result["assessments"]])


def _table(rows: list[RowData]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["Mode", "Frequency (MHz)", *_COLUMNS.values()])
    for number, row in enumerate(rows):
        cells: dict[str, Any] = {key: row.get(key) for key in _COLUMNS}
        cells["duty_percent"] = f"{row['duty_percent']:.12f} %"
        cells["cable_loss_db"] = cells["cable_loss_db"] if row["power_dbm"] is not None else 0
        edges = "-".join(f"{edge:.6f}" for edge in dict.fromkeys(row["frequency_mhz"]))
        writer.writerow([f"row {number}", edges, *(f"{v:.12f}" if isinstance(v, float) else v for v in cells.values())])
    return text.getvalue().encode()


def _figures(file: str, result: Result, stored: AssessmentData, settings: dict[str, Any]) -> Iterator[Figure]:
    rows = [row for row in stored["rows"] if row.get("applies", True)]
    settings |= {"methods": [stored["method"]], "exposure": result["exposure"], "device": result["device"]}
    settings["simultaneous"] = [group["radios"] for group in stored["simultaneous"]]
    ours = evaluate(load(_table(rows), settings)).assessments[0]
    pairs = [
        (f"{row['radio']}, {row['mode']}".strip(", "), "ratio", row["ratio"], own.ratio)
        for row, own in zip(rows, ours.rows, strict=True)
    ]
    pairs += [
        (" + ".join(group["radios"]), "sum of ratios", group["sum_of_ratios"], own.sum_of_ratios)
        for group, own in zip(stored["simultaneous"], ours.groups, strict=False)
    ]
    for subject, name, printed, computed in pairs:
        if printed is not None and computed is not None:
            outcome: Outcome = "confirmed" if math.isclose(printed, computed, rel_tol=1e-6) else "differs"
            consequence = printed < computed, (printed > 1) != (computed > 1)
            origin = Origin(file, cell=f"{stored['method']}, {subject}")
            yield Figure(origin, subject, name, f"{printed:.6g}", outcome, computed, "", *consequence)
