"""Running the vectors in data/. Each set is a small table that goes through the product like any user's.

In a set's table, a heading that starts with "=" holds expected values. With `across`, the other headings are values of
that input, and every cell is the expected `result`. `fixed` columns are the same for all rows.
"""

import csv
import io
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from mpe_report.engine.evaluate import evaluate
from mpe_report.engine.results import Evaluation
from mpe_report.pipeline.load import load
from mpe_report.rules.methods import DENSITY_LIMITS
from mpe_report.units import DIPOLE_DBI, decibels

DATA = Path(__file__).with_name("data")


def _threshold(row: Any, route: str) -> float | None:
    return next((each.threshold_mw for each in row.routes if each.name == route), None)


def _field_limit(row: Any, evaluation: Evaluation, column: str) -> float | None:
    table = DENSITY_LIMITS[evaluation.assessments[0].method].tables[evaluation.exposure]
    laws = [getattr(s, column) for s in table.segments if s.low_mhz <= row.frequency_mhz <= s.high_mhz]
    return min((float(law.at(np.asarray(row.frequency_mhz))) for law in laws if law), default=None)


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def _allowance(row: Any, evaluation: Evaluation) -> Any:
    return next(each for each in evaluation.allowances if row.source.index in each.rows)


_RESULTS: Mapping[str, Callable[[Any, Evaluation], float | str | None]] = {
    "verdict": lambda row, _: row.verdict,
    "power density (mW/cm²)": lambda row, _: row.power_density_mw_cm2,
    "power density (W/m²)": lambda row, _: row.power_density_mw_cm2 * 10,
    "limit (mW/cm²)": lambda row, _: row.limit_mw_cm2,
    "limit (W/m²)": lambda row, _: _times(row.limit_mw_cm2, 10),
    "electric field limit (V/m)": lambda row, evaluation: _field_limit(row, evaluation, "electric"),
    "magnetic field limit (A/m)": lambda row, evaluation: _field_limit(row, evaluation, "magnetic"),
    "averaging time (min)": lambda row, evaluation: _field_limit(row, evaluation, "minutes"),
    "field strength (V/m)": lambda row, _: row.field_strength_v_m,
    "minimum distance (m)": lambda row, _: _times(row.min_distance_cm, 0.01),
    "maximum gain (dBi)": lambda row, _: row.max_gain_dbi,
    "power (dBm)": lambda row, _: row.source.power_dbm,
    "average power (mW)": lambda row, _: row.source.available_mw,
    "duty (%)": lambda row, _: row.transmitter.duty * 100,
    "duty (dB)": lambda row, _: decibels(row.transmitter.duty),
    "gain (dBi)": lambda row, _: row.source.gain_dbi,
    "EIRP (dBm)": lambda row, _: row.source.eirp_dbm,
    "EIRP (mW)": lambda row, _: row.source.eirp_mw,
    "ERP (dBm)": lambda row, _: row.source.eirp_dbm - DIPOLE_DBI,
    "ERP (mW)": lambda row, _: row.source.average_erp_mw,
    "SAR-based threshold (mW)": lambda row, _: _threshold(row, "sar-based"),
    "MPE-based threshold (W)": lambda row, _: _times(_threshold(row, "mpe-based"), 0.001),
    "e.i.r.p. threshold (W)": lambda row, _: _times(_threshold(row, "eirp"), 0.001),
    "threshold (mW)": lambda row, _: row.route and row.route.threshold_mw,
    "power compared (mW)": lambda row, _: row.route and row.route.compared_mw,
    "efficiency": lambda row, _: row.dish.efficiency,
    "surface density (W/m²)": lambda row, _: row.dish.regions[0].power_density_mw_cm2 * 10,
    "near-field density (W/m²)": lambda row, _: row.dish.regions[1].power_density_mw_cm2 * 10,
    "end of near field (m)": lambda row, _: row.dish.near_field_end_cm / 100,
    "start of far field (m)": lambda row, _: row.dish.far_field_start_cm / 100,
    "λ/2π (m)": lambda row, _: row.radian_length_cm / 100,
    "exclusion value": lambda row, _: row.exclusion_value,
    "exclusion value unrounded": lambda row, _: row.exclusion_value_unrounded,
    "exclusion threshold (mW)": lambda row, _: row.threshold_mw,
    "estimated SAR (W/kg)": lambda row, _: row.estimated_sar_w_kg,
    "gain by MPE (dBi)": lambda row, evaluation: _allowance(row, evaluation).mpe_gain_dbi,
    "gain by cap (dBi)": lambda row, evaluation: _allowance(row, evaluation).cap_gain_dbi,
    "permitted gain (dBi)": lambda row, evaluation: _allowance(row, evaluation).permitted_dbi,
}


@dataclass(frozen=True)
class Check:
    inputs: str
    result: str
    expected: str
    computed: str
    difference: str
    agrees: bool


@dataclass(frozen=True)
class VectorSet:
    source: str
    published: bool
    conditions: str
    remark: str
    checks: tuple[Check, ...]


@dataclass(frozen=True)
class Document:
    rule: str
    read: str  # whether in the rule itself or at second hand
    sets: tuple[VectorSet, ...]


def run_vectors() -> list[Document]:
    return [run_document(path) for path in sorted(DATA.glob("*.toml"))]


def run_document(path: Path) -> Document:
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    return Document(data["rule"], data["read"], tuple(map(_run_set, data["set"])))


def _cases(stated: Mapping[str, Any]) -> Iterator[tuple[dict[str, str], dict[str, str]]]:
    """Inputs and expected results."""
    for line in csv.DictReader(stated["table"].strip().splitlines(), skipinitialspace=True):
        if "across" in stated:
            first, *others = line.items()
            yield from (
                (dict([first, (stated["across"], at)]), {stated["result"]: value}) for at, value in others if value
            )
        else:
            inputs = {heading: value for heading, value in line.items() if heading[0] != "="}
            yield inputs, {heading[2:]: value for heading, value in line.items() if heading[0] == "=" and value}


def _run_set(stated: Mapping[str, Any]) -> VectorSet:
    cases, fixed, settings = list(_cases(stated)), stated.get("fixed", {}), stated["settings"]
    table = io.StringIO()
    writer = csv.DictWriter(table, [*cases[0][0], *fixed])
    writer.writeheader()
    writer.writerows(inputs | fixed for inputs, _ in cases)
    evaluation = evaluate(load(table.getvalue().encode(), {"simultaneous": [], **settings}))
    checks = tuple(
        _check(_described(inputs), name, value, _RESULTS[name](row, evaluation), stated)
        for (inputs, expected), row in zip(cases, evaluation.assessments[0].rows, strict=True)
        for name, value in expected.items()
    )
    shown = {key: ", ".join(value) if isinstance(value, list | dict) else str(value) for key, value in settings.items()}
    conditions = _described(shown | fixed)
    return VectorSet(stated["source"], stated["status"] == "published", conditions, stated.get("remark", ""), checks)


def _described(inputs: Mapping[str, str]) -> str:
    parts = [(*heading.removesuffix(")").partition(" (")[::2], value) for heading, value in inputs.items() if value]
    return "; ".join(f"{name} {value} {unit}".strip() for name, unit, value in parts)


def _check(inputs: str, name: str, expected: str, computed: float | str | None, stated: Mapping[str, Any]) -> Check:
    """A figure agrees if it rounds to the expected one, in the way that the set says its source rounds."""
    if computed is None or isinstance(computed, str) or expected == "none":
        shown = "none" if computed is None else str(computed)
        return Check(inputs, name, expected, shown, "", shown == expected)
    step, difference = 10.0 ** int(Decimal(expected).as_tuple().exponent), computed - float(expected)
    allowed = stated.get("tolerance", step / 2)
    low, high = {"nearest": (-allowed, allowed), "up": (-step, 0)}[stated.get("rounding", "nearest")]
    agrees = low - step * 1e-6 <= difference <= high + step * 1e-6
    return Check(inputs, name, expected, f"{computed:.9g}", f"{round(difference, 12) + 0.0:+.2g}", agrees)
