"""Several methods in one table: a line for each row or sum, with its ratio under each."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from mpe_report.engine.markets import decided
from mpe_report.engine.results import Assessment, Evaluation, Group, Row, Source
from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import Method, Verdict, market_of, worst_verdict
from mpe_report.render.views.rows import worst_by_band


@dataclass(frozen=True)
class OverviewLine:
    """Without a source it is a sum."""

    name: str
    source: Source | None
    ratios: Mapping[Method, float | None]
    verdict: Verdict

    @property
    def transmitter(self) -> Transmitter | None:
        return self.source.transmitter if self.source else None

    @property
    def is_total(self) -> bool:
        return self.source is None


def relied_on(evaluation: Evaluation) -> list[Assessment]:
    """Without a method that misses where another clears the device in the same market."""
    cleared = {each.market for each in evaluation.assessments if each.verdict == "pass"}
    cleared &= {each.market for each in evaluation.markets if each.verdict == "pass"}
    return [each for each in evaluation.assessments if each.verdict == "pass" or each.market not in cleared]


def _line(name: str, source: Source | None, own: Mapping[Method, tuple[Verdict, float | None]]) -> OverviewLine:
    markets = {market_of(method) for method in own}
    verdict = worst_verdict(
        decided([(method, *outcome) for method, outcome in own.items() if market_of(method) == market])[0]
        for market in markets
    )
    return OverviewLine(name, source, {method: ratio for method, (_, ratio) in own.items()}, verdict)


def _row_lines(assessments: Sequence[Assessment], wanted: Iterable[Row]) -> list[OverviewLine]:
    """A row whose permitted gain differs between markets has a line for each gain."""
    by_input: dict[tuple[int, float | None], dict[Method, tuple[Verdict, float | None]]] = {}
    for each in assessments:
        for row in each.rows:
            by_input.setdefault((row.source.index, row.source.gain_dbi), {})[each.method] = row.verdict, row.ratio
    sources = {(row.source.index, row.source.gain_dbi): row.source for row in wanted}
    radios = list(dict.fromkeys(source.transmitter.radio for source in sources.values()))
    order = sorted(sources, key=lambda key: (radios.index(sources[key].transmitter.radio), key[0]))
    return [_line(sources[key].transmitter.full_name, sources[key], by_input[key]) for key in order]


def worst_lines(evaluation: Evaluation) -> list[OverviewLine]:
    shown = relied_on(evaluation)
    return _row_lines(shown, (row for each in shown for row in worst_by_band(each.rows)))


def all_lines(evaluation: Evaluation, radio: str) -> list[OverviewLine]:
    shown = relied_on(evaluation)
    return _row_lines(shown, (row for each in shown for row in each.rows if row.transmitter.radio == radio))


def sum_lines(evaluation: Evaluation) -> list[OverviewLine]:
    sums: dict[tuple[str, ...], dict[Method, Group]] = {}
    for each in relied_on(evaluation):
        for group in each.groups:
            sums.setdefault(group.radios, {})[each.method] = group
    return [
        _line(
            f"Sum: {' + '.join(radios)}", None, {key: (each.verdict, each.sum_of_ratios) for key, each in own.items()}
        )
        for radios, own in sums.items()
    ]
