"""Each market's own methods, rows and verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mpe_report.engine.methods.case import is_for
from mpe_report.engine.results import Assessment, MarketResult
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Market, Method, Verdict, market_of, worst_verdict
from mpe_report.project.exhibit import Exhibit
from mpe_report.rules.methods import DENSITY_LIMITS

_IDENTIFIERS: dict[Market, tuple[str, ...]] = {"fcc": ("fcc_id",), "ised": ("ic_number", "hvin", "pmn", "fvin")}
_USUAL: dict[Market, tuple[Method, Method]] = {  # from 20 cm up, and closer
    "fcc": ("fcc-mpe", "fcc-exemption"),
    "ised": ("ised-mpe", "ised-sar-exemption"),
    "eu": ("eu-mpe", "eu-low-power"),
}
_Outcome = tuple[Method, Verdict, float | None]


def methods_of(exhibit: Exhibit) -> tuple[Method, ...]:
    if named := exhibit.project.methods:
        return tuple(dict.fromkeys(named))
    rows = exhibit.inputs.transmitters
    closest = min((row.distance_cm for row in rows if is_for(row, "fcc")), default=MOBILE_DISTANCE_CM)
    return (usual_method("fcc", 0 if exhibit.project.device.implant else closest),)


def usual_method(market: Market, distance_cm: float) -> Method:
    return _USUAL[market][distance_cm < MOBILE_DISTANCE_CM]


def markets_of(exhibit: Exhibit) -> tuple[Market, ...]:
    return tuple(dict.fromkeys(map(market_of, methods_of(exhibit))))


def for_market(exhibit: Exhibit, market: Market) -> Exhibit:
    """The exhibit for one authority, named NAME-market: its own methods, and so its own rows, and its identifiers."""
    project = exhibit.project
    foreign = {key: "" for other, keys in _IDENTIFIERS.items() if other != market for key in keys}
    own = tuple(method for method in methods_of(exhibit) if market_of(method) == market)
    narrowed = project.model_copy(update={"methods": own, "device": project.device.model_copy(update=foreign)})
    return replace(exhibit, name=f"{exhibit.name}-{market}", project=narrowed)


def market_results(assessments: Sequence[Assessment]) -> Iterator[MarketResult]:
    for market in dict.fromkeys(each.market for each in assessments):
        own = tuple(each for each in assessments if each.market == market)
        items = [decided(outcomes) for outcomes in zip(*map(_outcomes, own), strict=True)]
        ratios = [ratio for _, counted in items for ratio in counted]
        yield MarketResult(market, worst_verdict(verdict for verdict, _ in items), max(ratios, default=None), own)


def _outcomes(assessment: Assessment) -> Iterator[_Outcome]:
    """Of each row, each sum and the existing evaluations, in the same order under every method of a market."""
    method = assessment.method
    yield from ((method, row.verdict, row.ratio) for row in assessment.applying)
    yield from ((method, group.verdict, group.sum_of_ratios) for group in assessment.groups)
    yield method, assessment.evaluated_verdict, assessment.evaluated_ratio


def decided(outcomes: Sequence[_Outcome]) -> tuple[Verdict, list[float]]:
    """The verdict on one row or sum, and the ratios that it rests on.

    Exemption and evaluation are alternatives, 47 CFR 1.1307(b)(1)(i), but no exemption excuses an exceeded limit.
    """
    verdict = worst_verdict(own for _, own, _ in outcomes)
    evaluations = {own for method, own, _ in outcomes if method in DENSITY_LIMITS}
    exempt = any(own == "pass" for method, own, _ in outcomes if method not in DENSITY_LIMITS)
    if verdict != "fail" and (exempt or evaluations == {"pass"}):
        verdict = "pass"
    return verdict, [ratio for _, own, ratio in outcomes if ratio is not None and own in (verdict, "pass")]
