"""Worst cases, and the sums over radios that send together."""

import math
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import TypeVar

from mpe_report.engine.methods.case import Case
from mpe_report.engine.results import Assessment, Group, Row, Term
from mpe_report.model.terms import Evaluated, Verdict, worst_verdict
from mpe_report.units import complies

RowT = TypeVar("RowT", bound=Row)


def by_radio(rows: Iterable[RowT]) -> dict[str, list[RowT]]:
    grouped: dict[str, list[RowT]] = {}
    for row in rows:
        grouped.setdefault(row.transmitter.radio, []).append(row)
    return grouped


def worst_term(terms: Iterable[Term]) -> Term:
    """A radio sends one mode at a time, so its highest ratio counts; a ratio that is unknown could be the highest."""
    return max(terms, key=lambda term: math.inf if term.ratio is None else term.ratio)


def row_term(row: Row) -> Term:
    return Term(row.transmitter.radio, row.ratio, row)


def terms_of(
    case: Case, radios: Sequence[str], rows: Mapping[str, Sequence[RowT]], term: Callable[[RowT], Term] = row_term
) -> tuple[Term, ...]:
    """Where a radio has both rows and an existing evaluation, the higher ratio counts."""
    elsewhere = [Term(each.radio, each.ratio) for each in case.evaluated]
    return tuple(
        worst_term([*map(term, rows.get(radio, ())), *(each for each in elsewhere if each.radio == radio)])
        for radio in radios
    )


def evaluated_ratios(evaluated: Iterable[Evaluated]) -> dict[str, float]:
    """The highest of each radio's existing evaluations."""
    return {each.radio: each.ratio for each in sorted(evaluated, key=lambda each: each.ratio)}


def summed(terms: tuple[Term, ...], over: Verdict) -> Group:
    """The sum of the terms; `over` is the verdict on a sum above 1."""
    ratios = [term.ratio for term in terms if term.ratio is not None]
    if len(ratios) < len(terms):
        unknown = ", ".join(term.radio for term in terms if term.ratio is None)
        return Group(terms, None, "evaluation-required", f"no ratio that may be summed exists for {unknown}")
    total = math.fsum(ratios)
    return Group(terms, total, "pass") if complies(total) else Group(terms, total, over, "the sum of ratios is above 1")


def existing_verdict(case: Case, radios: Container[str] | None = None) -> Verdict:
    """On the existing evaluations. One that meets its own limit, but not this method's, has not failed."""

    def exceeded(evaluated: Iterable[Evaluated]) -> bool:
        return any(not complies(each.ratio) for each in evaluated if radios is None or each.radio in radios)

    if not exceeded(case.evaluated):
        return "pass"
    excused = case.exposure == "occupational" and not exceeded(case.exhibit.inputs.evaluated)
    return "evaluation-required" if excused else "fail"


def assessment(case: Case, rows: Sequence[Row], groups: Sequence[Group]) -> Assessment:
    worst = tuple(max(own, key=lambda row: row.severity) for own in by_radio(rows).values())
    existing = existing_verdict(case)
    verdict = worst_verdict([*(row.verdict for row in worst), *(group.verdict for group in groups), existing])
    return Assessment(case.method, verdict, tuple(rows), worst, tuple(groups), tuple(case.evaluated), existing)
