"""The verdict, and the margin of each radio and sum in each market."""

from typing import Any

from mpe_report.engine.results import Assessment, Evaluation, Row, margin_db
from mpe_report.model.terms import MARKET_NAMES, Verdict
from mpe_report.render.numbers import Formats
from mpe_report.rules.methods import TITLES


def figures(ratio: float | None, verdict: Verdict) -> dict[str, Any]:
    formats, margin = Formats(), margin_db(ratio)
    return {
        "verdict": verdict,
        "share": ratio,
        "ratio": "–" if ratio is None else formats.ratio(ratio),
        "margin": "–" if margin is None else formats.db_down(margin),
    }


def _line(name: str, ratio: float | None, verdict: Verdict, rows: list[Row], reason: str) -> dict[str, Any]:
    origins = [str(row.transmitter.origin) for row in rows]
    return {"name": name, "rows": origins, "reason": reason, "is_sum": False, **figures(ratio, verdict)}


def margins(assessment: Assessment) -> list[dict[str, Any]]:
    """The sums first, then the worst case of each radio. The order holds while figures change."""
    sums = [
        _line(" + ".join(g.radios), g.sum_of_ratios, g.verdict, [t.row for t in g.terms if t.row], g.reason)
        | {"is_sum": True}
        for g in assessment.groups
    ]
    return sums + [_line(row.transmitter.radio, row.ratio, row.verdict, [row], row.reason) for row in assessment.worst]


def standing(evaluation: Evaluation) -> dict[str, Any]:
    markets = [
        {
            "id": market.market,
            "name": MARKET_NAMES[market.market],
            **figures(market.worst_ratio, evaluation.verdict_in(market)),
            "methods": [{"title": TITLES[each.method], "lines": margins(each)} for each in market.assessments],
        }
        for market in evaluation.markets
    ]
    return {
        **figures(evaluation.worst_ratio, evaluation.verdict),
        "markets": markets,
        "awaiting": [question.subject for question in evaluation.awaiting],
        "reservations": evaluation.reservations,
    }
