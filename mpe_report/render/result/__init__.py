"""An Evaluation as the result JSON."""

import json
from collections.abc import Mapping
from typing import cast

from mpe_report import __version__
from mpe_report.engine.results import (
    Allowance,
    Assessment,
    DensityRow,
    Dish,
    Evaluation,
    ExclusionRow,
    ExemptionRow,
    Row,
)
from mpe_report.errors import Origin
from mpe_report.model.inputs import TableReading
from mpe_report.model.questions import Question
from mpe_report.render.result.keys import (
    AllowanceData,
    AnswerData,
    AssessmentData,
    ColumnData,
    DishData,
    FindingData,
    MarketData,
    OriginData,
    QuestionData,
    RegionData,
    Result,
    RowData,
    SumData,
    TableData,
)

__all__ = [
    "AllowanceData",
    "AnswerData",
    "AssessmentData",
    "ColumnData",
    "DishData",
    "FindingData",
    "MarketData",
    "OriginData",
    "QuestionData",
    "RegionData",
    "Result",
    "RowData",
    "SumData",
    "TableData",
    "json_lines",
    "origin_data",
    "question_data",
    "result_data",
    "result_json",
]


def origin_data(origin: Origin) -> OriginData:
    return {"file": origin.file, "sheet": origin.sheet, "cell": origin.cell}


def result_data(evaluation: Evaluation) -> Result:
    project = evaluation.exhibit.project
    return {
        "format": 1,
        "version": __version__,
        "fingerprint": evaluation.fingerprint,
        "verdict": evaluation.verdict,
        "worst_ratio": evaluation.worst_ratio,
        "margin_db": evaluation.margin_db,
        "exposure": evaluation.exposure,
        "device": project.device.model_dump(mode="json", exclude_defaults=True),
        "report": project.report.model_dump(mode="json", exclude_defaults=True),
        "revision": project.revisions[-1].number if project.revisions else None,
        "assumptions": list(evaluation.assumptions),
        "reservations": list(evaluation.reservations),
        "markets": [
            {"market": each.market, "verdict": evaluation.verdict_in(each), "worst_ratio": each.worst_ratio}
            for each in evaluation.markets
        ],
        "assessments": list(map(_assessment, evaluation.assessments)),
        "max_gain": list(map(_allowance, evaluation.allowances)),
        "findings": [
            {
                "code": found.code,
                "severity": found.severity,
                "message": found.message,
                "row": found.row,
                "origin": origin_data(found.origin) if found.origin else None,
                "accepted": found.accepted,
            }
            for found in evaluation.findings
        ],
        "tables": list(map(_table, evaluation.exhibit.inputs.tables)),
        "questions": list(map(question_data, evaluation.questions)),
    }


def question_data(question: Question) -> QuestionData:
    return {
        "id": question.id,
        "text": question.text,
        "origins": list(map(origin_data, question.origins)),
        "assumed": question.assumed,
        "answers": [
            {"id": each.id, "text": each.text, "verdict": each.verdict, "worst_ratio": each.worst_ratio}
            for each in question.answers
        ],
    }


def _assessment(assessment: Assessment) -> AssessmentData:
    return {
        "method": assessment.method,
        "verdict": assessment.verdict,
        "worst_ratio": assessment.worst_ratio,
        "margin_db": assessment.margin_db,
        "worst_rows": [row.source.index for row in assessment.worst],
        "rows": [_row(row, assessment.worst[0]) for row in assessment.rows],
        "simultaneous": [
            {
                "radios": list(group.radios),
                "ratios": [term.ratio for term in group.terms],
                "sum_of_ratios": group.sum_of_ratios,
                "min_distance_cm": group.min_distance_cm,
                "verdict": group.verdict,
                "reason": group.reason or None,
            }
            for group in assessment.groups
        ],
    }


def _row(row: Row, sample: Row) -> RowData:
    """A row of another market has the keys of a `sample` row of this method, without their values."""
    source, each = row.source, row.transmitter
    data: RowData = {
        "radio": each.radio,
        "mode": each.mode,
        "band": each.band,
        "channel": each.channel,
        "antennas": list(each.antennas),
        "origin": origin_data(each.origin),
        "frequency_mhz": list(map(float, each.frequency_mhz)),
        "target_dbm": each.target_dbm,
        "tolerance_db": each.tolerance_db[1] if each.tolerance_db else None,
        "max_tune_up_dbm": each.maximum_dbm,
        "measured_dbm": each.measured_dbm,
        "chains": source.chains,
        "power_dbm": source.power_dbm,
        "cable_loss_db": each.cable_loss_db,
        "gain_dbi": source.gain_dbi,
        "gain_basis": source.gain.basis if source.gain else None,
        "eirp_dbm": source.eirp_dbm,
        "duty_percent": round(each.duty * 100.0, 12),
        "average_power_dbm": source.average_power_dbm,
        "distance_cm": each.distance_cm,
        "worst_frequency_mhz": float(row.frequency_mhz),
        "ratio": row.ratio,
        "margin_db": row.margin_db,
        "verdict": row.verdict if row.applies else "not-applicable",
        "reason": row.reason or None,
        "applies": row.applies,
    }
    if not row.applies:
        own = _row(sample, sample).keys() - {"exposure", "field_limit_v_m", "dish"}
        return cast(RowData, {**data, **dict.fromkeys(sorted(own - data.keys()))})
    if isinstance(row, DensityRow):
        data["power_density_mw_cm2"], data["field_strength_v_m"] = row.power_density_mw_cm2, row.field_strength_v_m
        data["limit_mw_cm2"], data["min_distance_cm"] = row.limit_mw_cm2, row.min_distance_cm
        data["max_gain_dbi"], data["max_power_dbm"] = row.max_gain_dbi, row.max_power_dbm
        data["exposure"] = row.exposure
        if row.field_limit_v_m:
            data["field_limit_v_m"] = row.field_limit_v_m
        if row.dish:
            data["dish"] = _dish(row.dish)
    elif isinstance(row, ExemptionRow):
        data["route"] = row.route.name if row.route else None
        data["compared_mw"] = row.route.compared_mw if row.route else None
        data["threshold_mw"] = row.route.threshold_mw if row.route else None
    elif isinstance(row, ExclusionRow):
        data["step"], data["threshold_mw"] = row.step, row.threshold_mw
        data["exclusion_value"], data["exclusion_value_unrounded"] = row.exclusion_value, row.exclusion_value_unrounded
        data["estimated_sar_w_kg"] = row.estimated_sar_w_kg
    return data


def _dish(dish: Dish) -> DishData:
    return {
        "efficiency": dish.efficiency,
        "near_field_end_cm": dish.near_field_end_cm,
        "far_field_start_cm": dish.far_field_start_cm,
        "region": dish.region,
        "regions": [
            {"name": each.name, "power_density_mw_cm2": each.power_density_mw_cm2, "verdicts": dict(each.verdicts)}
            for each in dish.regions
        ],
        "min_distances_cm": dict(dish.min_distances_cm),
    }


def _allowance(allowance: Allowance) -> AllowanceData:
    return {
        "market": allowance.market,
        "radio": allowance.radio,
        "band": allowance.band,
        "frequency_mhz": list(map(float, allowance.frequency_mhz)),
        "mpe_gain_dbi": allowance.mpe_gain_dbi,
        "cap_gain_dbi": allowance.cap_gain_dbi,
        "permitted_gain_dbi": allowance.each_dbi,
        "permitted_directional_gain_dbi": allowance.permitted_dbi,
    }


def _table(table: TableReading) -> TableData:
    columns: list[ColumnData] = [
        {
            "place": column.place,
            "heading": column.heading,
            "meaning": column.meaning or None,
            "unit": column.unit or None,
        }
        for column in table.columns
    ]
    return {
        "origin": origin_data(table.origin),
        "title": table.title,
        "kind": table.kind,
        "rows": table.rows,
        "columns": columns,
    }


def result_json(evaluation: Evaluation) -> str:
    return json_lines(result_data(evaluation)) + "\n"


def json_lines(value: object, depth: int = 0, spread: bool = True) -> str:
    """JSON with one row, sum or finding to a line, so that a plain diff shows which of them changed."""
    inner = "\n" + "  " * (depth + 1)
    if (
        isinstance(value, Mapping)
        and value
        and (spread or isinstance(value.get("rows", value.get("assessments")), list))
    ):
        items = (f"{json.dumps(key)}: {json_lines(item, depth + 1)}" for key, item in value.items())
        return "{" + inner + f",{inner}".join(items) + inner[:-2] + "}"
    if isinstance(value, list) and value and isinstance(value[0], Mapping | str):
        return (
            "["
            + inner
            + f",{inner}".join(json_lines(item, depth + 1, spread=False) for item in value)
            + inner[:-2]
            + "]"
        )
    return json.dumps(value, allow_nan=False)
