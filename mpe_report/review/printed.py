"""A PDF or a Word file as a side. It has only rounded figures, and fewer of them than a draft."""

import copy
import math
import re
from collections.abc import Callable, Hashable, Sequence
from itertools import compress
from typing import Any

from mpe_report.bands import band_around
from mpe_report.pipeline.filed import Filed, evaluation_of
from mpe_report.render.result import Result, result_data
from mpe_report.review.pairing import pair_rows

_PRINTED_KEYS = {
    "density": "power_density_mw_cm2",
    "limit": "limit_mw_cm2",
    "threshold": "threshold_mw",
    "ratio": "ratio",
    "result": "exclusion_value",
}
_LABELS = ("radio", "mode", "band", "channel", "antennas")
_WORKINGS = ("target_dbm", "tolerance_db", "max_tune_up_dbm", "measured_dbm", "chains")
_DECIBELS = {"power_dbm": 0.006, "gain_dbi": 0.006, "cable_loss_db": 0.006, "eirp_dbm": 0.016, "margin_db": 0.02}
_RELATIVE = 0.005  # what three figures rounded to 0.01 dB, and the result's own digits, leave open

_Row = Any


def printed_result(filed: Filed) -> Result:
    """Recomputed from the document's inputs, but with any result that it prints otherwise."""
    evaluation = evaluation_of(filed)
    result = result_data(evaluation)
    for check, trial in filed.checks:
        printed, key = check.printed, _PRINTED_KEYS.get(check.printed.kind)
        for assessment in result["assessments"] if check.outcome == "differs" and check.row is not None else ():
            row: _Row = assessment["rows"][check.row or 0]
            if assessment["method"] == trial.method and key in row and not printed.unit.startswith("dB"):
                row[key] = printed.value / (100 if printed.unit == "%" else 1)
    return result


def comparable(old: Result, new: Result, old_is_printed: bool) -> tuple[Result, Result]:
    """The printed side takes the other's names and digits wherever it does not contradict them."""
    old, new = copy.deepcopy(old), copy.deepcopy(new)
    for result in (old, new):  # a row that is for none of the exhibit's markets is not printed
        shown = [
            any(row.get("applies", True) for row in rows)
            for rows in zip(*(each["rows"] for each in result["assessments"]), strict=True)
        ]
        for each in result["assessments"]:
            # Which radios send together is not read from every document, so worst cases and sums are not compared.
            each.update({"rows": list(compress(each["rows"], shown)), "worst_rows": [], "simultaneous": []})
    printed: Any
    other: Any
    printed, other = (old, new) if old_is_printed else (new, old)
    theirs, own = (_by_figures(each["assessments"][0]["rows"]) for each in (other, printed))
    pairs = pair_rows(theirs, own, _KEYS)
    models = {each["method"]: each for each in other["assessments"]}
    for assessment in printed["assessments"]:
        model = models.get(assessment["method"], other["assessments"][0])
        for at, partner in pairs.items():
            _align(assessment["rows"][at], model["rows"][partner])
    for table in ("device", "report"):
        shared = printed[table].keys() & other[table].keys()
        printed[table], other[table] = ({key: each[table][key] for key in sorted(shared)} for each in (printed, other))
    printed["assumptions"], printed["max_gain"] = other["assumptions"], other["max_gain"]
    return old, new


def _by_figures(rows: Sequence[_Row]) -> list[_Row]:
    """With one label, and figures to the digits that an exhibit prints."""
    return [
        {
            **row,
            **dict.fromkeys(_WORKINGS),
            **{key: row[key] and round(row[key], 2) for key in ("power_dbm", "gain_dbi", "eirp_dbm", "duty_percent")},
            "mode": " ".join(
                sorted(set(re.findall(r"[\w.]+", " ".join(row[key] for key in _LABELS[:4]).casefold())) - {"ch."})
            ),
        }
        for row in rows
    ]


def _levels(row: _Row) -> Hashable:
    return row["power_dbm"], row["gain_dbi"]


def _band(row: _Row) -> Hashable:
    return band_around((row["frequency_mhz"][0], row["frequency_mhz"][1]))


_KEYS: Sequence[Callable[[_Row], Hashable]] = (
    lambda row: (row["mode"], tuple(row["frequency_mhz"])),
    lambda row: (tuple(row["frequency_mhz"]), _levels(row)),
    lambda row: (row["mode"], _band(row)),
    lambda row: (row["radio"], tuple(row["frequency_mhz"])),
    lambda row: (row["radio"], _band(row)),
    lambda row: tuple(row["frequency_mhz"]),
)


def _align(row: _Row, model: _Row) -> None:
    for key, value in row.items():
        theirs = model.get(key)
        is_figure = isinstance(value, int | float) and isinstance(theirs, int | float)
        if (
            key in _LABELS
            or key in _WORKINGS
            or (
                is_figure
                and math.isclose(
                    value, theirs, rel_tol=0 if key in _DECIBELS else _RELATIVE, abs_tol=_DECIBELS.get(key, 0)
                )
            )
        ):
            row[key] = theirs
    if row["power_dbm"] != model["power_dbm"]:  # or the comparison would look for the change in the workings
        for each in (row, model):
            each.update(max_tune_up_dbm=None, measured_dbm=None)
