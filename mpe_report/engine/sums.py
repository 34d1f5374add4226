"""Worst cases, and the sums over radios that send together."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from mpe_report.engine.results import Assessment, Group, Row, Term
from mpe_report.errors import InputError, Problem, quoted, suggestion
from mpe_report.model import Method, Verdict, worst_verdict
from mpe_report.project.exhibit import Exhibit
from mpe_report.units import complies

RowT = TypeVar("RowT", bound=Row)


def radios_of(exhibit: Exhibit) -> list[str]:
    inputs = exhibit.inputs
    return list(dict.fromkeys([*(row.radio for row in inputs.transmitters), *(e.radio for e in inputs.evaluated)]))


def together(exhibit: Exhibit) -> list[tuple[str, ...]]:
    """The groups of two or more radios; unless the project says otherwise, all radios form one."""
    radios = radios_of(exhibit)
    stated = exhibit.project.simultaneous
    known = {radio.casefold(): radio for radio in radios}
    origin = exhibit.origins.get("simultaneous")
    problems = [
        Problem(origin, f"There is no radio {quoted(name)} in the tables.", suggestion(name, radios))
        for group in stated or ()
        for name in group
        if name.casefold() not in known
    ]
    if problems:
        raise InputError(problems)
    groups = [radios] if stated is None else [[known[name.casefold()] for name in group] for group in stated]
    distinct = {frozenset(group): tuple(dict.fromkeys(group)) for group in groups}
    return [group for group in distinct.values() if len(group) > 1]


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
    radios: Sequence[str], rows: Mapping[str, Sequence[RowT]], exhibit: Exhibit, term: Callable[[RowT], Term] = row_term
) -> tuple[Term, ...]:
    """Where a radio has both rows and an existing evaluation, the higher ratio counts."""
    elsewhere = [Term(each.radio, each.ratio) for each in exhibit.inputs.evaluated]
    return tuple(
        worst_term([*map(term, rows.get(radio, ())), *(each for each in elsewhere if each.radio == radio)])
        for radio in radios
    )


def evaluated_ratios(exhibit: Exhibit) -> dict[str, float]:
    """The highest of each radio's existing evaluations."""
    return {each.radio: each.ratio for each in sorted(exhibit.inputs.evaluated, key=lambda each: each.ratio)}


def summed(terms: tuple[Term, ...], over: Verdict) -> Group:
    """The sum of the terms; `over` is the verdict on a sum above 1."""
    ratios = [term.ratio for term in terms if term.ratio is not None]
    if len(ratios) < len(terms):
        unknown = ", ".join(term.radio for term in terms if term.ratio is None)
        return Group(terms, None, "evaluation-required", f"no ratio that may be summed exists for {unknown}")
    total = math.fsum(ratios)
    return Group(terms, total, "pass") if complies(total) else Group(terms, total, over, "the sum of ratios is above 1")


def assessment(method: Method, rows: Sequence[Row], groups: Sequence[Group], exhibit: Exhibit) -> Assessment:
    worst = tuple(max(own, key=lambda row: row.severity) for own in by_radio(rows).values())
    verdicts = [*(row.verdict for row in worst), *(group.verdict for group in groups)]
    evaluated = max(evaluated_ratios(exhibit).values(), default=None)
    if evaluated is not None and not complies(evaluated):
        verdicts.append("fail")
    return Assessment(method, worst_verdict(verdicts), tuple(rows), worst, tuple(groups), evaluated)
