"""An Evaluation as templates get it, so that no template, a lab's included, can print what does not hold."""

from dataclasses import replace

from mpe_report.engine.results import Evaluation, Row
from mpe_report.model.terms import MARKET_NAMES


def as_printed(evaluation: Evaluation) -> Evaluation:
    """Without the rows of other markets, and a draft while it is provisional."""
    assessments = {each.method: replace(each, rows=each.applying) for each in evaluation.assessments}
    markets = [
        replace(each, assessments=tuple(assessments[own.method] for own in each.assessments))
        for each in evaluation.markets
    ]
    allowances, exhibit = evaluation.allowances, evaluation.exhibit
    if len(markets) > 1:  # a template that knows of no markets lists all in one table
        allowances = tuple(replace(each, band=f"{each.band} ({MARKET_NAMES[each.market]})") for each in allowances)
    if evaluation.provisional:
        report = exhibit.project.report.model_copy(update={"draft": True})
        exhibit = replace(exhibit, project=exhibit.project.model_copy(update={"report": report}))
    return replace(
        evaluation,
        exhibit=exhibit,
        sources=tuple(row.source for row in rows_of(evaluation)),
        assessments=tuple(assessments.values()),
        markets=tuple(markets),
        allowances=allowances,
    )


def rows_of(evaluation: Evaluation) -> list[Row]:
    """In input order, each under the first method that applies to it."""
    first = {row.source.index: row for each in reversed(evaluation.assessments) for row in each.applying}
    return [first[index] for index in sorted(first)]
