"""Rows by radio, band and mode, and what they say of the device."""

from collections.abc import Callable, Iterable, Sequence

from mpe_report.bands import ISM_900, ISM_2400, WIFI_5, WIFI_6, band_around
from mpe_report.engine.allowance import CELLULAR
from mpe_report.engine.methods import case
from mpe_report.engine.results import Assessment, Evaluation, Group, Row
from mpe_report.model.terms import Evaluated, Span
from mpe_report.units import complies

MOST_IN_BODY = 12  # rows of a report, beyond which the body keeps the worst of each band


def _grouped(rows: Iterable[Row], key: Callable[[Row], object]) -> list[list[Row]]:
    groups: dict[object, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return list(groups.values())


def by_radio(rows: Iterable[Row]) -> list[list[Row]]:
    return _grouped(rows, lambda row: row.transmitter.radio)


def in_radio_order(rows: Iterable[Row]) -> list[Row]:
    return [row for own in by_radio(rows) for row in own]


def by_mode(rows: Iterable[Row]) -> list[list[Row]]:
    return _grouped(
        in_radio_order(rows), lambda row: (row.transmitter.radio, row.transmitter.band, row.transmitter.mode)
    )


def band_of(row: Row) -> tuple[object, ...]:
    """Cellular bands overlap, so there the name counts too. Each of left and right units has its own."""
    each = row.transmitter
    name = each.band or (each.mode if "frequency" in each.assumed else "")
    return each.radio, each.alternative, row.band_mhz, name if each.technology in CELLULAR else ""


def worst_by_band(rows: Iterable[Row]) -> list[Row]:
    return [max(own, key=lambda row: row.severity) for own in _grouped(in_radio_order(rows), band_of)]


def summary_is_complete(assessment: Assessment) -> bool:
    """A second table is not worth printing for one row more than the worst cases."""
    further = len(assessment.rows) - len(worst_by_band(assessment.rows))
    return not further or (further == 1 and len(assessment.rows) <= MOST_IN_BODY)


def follows_from_rows(group: Group, assessment: Assessment) -> bool:
    """Whether each term of a sum is the ratio of a row that stands among the worst cases."""
    shown = {(row.source.index, row.ratio) for row in worst_by_band(assessment.rows)}
    return all(term.row and (term.row.source.index, term.ratio) in shown for term in group.terms)


def operating_ranges(rows: Iterable[Row]) -> list[tuple[str, list[Span]]]:
    """Each radio, from its lowest to its highest frequency in each band."""
    return [(own[0].transmitter.radio, _ranges(own)) for own in by_radio(rows)]


def _ranges(rows: Sequence[Row]) -> list[Span]:
    """Cellular uplinks lie close together, and the gaps between them are not the device's."""
    spans = {row.transmitter.frequency_mhz for row in rows}
    if all(row.transmitter.technology in CELLULAR for row in rows) and all(low < high for low, high in spans):
        return sorted(spans)
    return _merged(spans)


def operating_bands(assessment: Assessment) -> list[dict[str, object]]:
    """The same, as labs' copies of earlier templates ask for it."""
    ranges = operating_ranges(assessment.rows)
    return [{"radio": radio, "frequency_mhz": span} for radio, spans in ranges for span in spans]


def band_ticks(evaluation: Evaluation) -> list[tuple[Span | None, bool]]:
    """The licence-exempt bands, then None for any other, each with whether the device uses it."""
    used = {source.transmitter.frequency_mhz for source in evaluation.sources}
    listed = [band.span for band in (ISM_900, ISM_2400, WIFI_5, WIFI_6)]
    ticks = [(band, any(low <= band[1] and high >= band[0] for low, high in used)) for band in listed]
    return [*ticks, (None, any(not any(band[0] <= low and high <= band[1] for band in listed) for low, high in used))]


def _merged(spans: Iterable[Span], gap: float = 1.03) -> list[Span]:
    merged: list[Span] = []
    for low, high in sorted(spans):
        if merged and (low <= merged[-1][1] * gap or band_around((low, low)) == band_around((merged[-1][1],) * 2)):
            merged[-1] = merged[-1][0], max(merged[-1][1], high)
        else:
            merged.append((low, high))
    return merged


def distances(evaluation: Evaluation) -> Span:
    declared = [source.transmitter.distance_cm for source in evaluation.sources]
    return min(declared), max(declared)


def category(evaluation: Evaluation) -> str:
    return case.category(evaluation.exhibit.project.device, distances(evaluation)[0])


def sums_all(assessment: Assessment) -> bool:
    """Whether its only sum is the total of the worst rows, so that it can close their table."""
    groups = assessment.groups
    if len(groups) != 1 or groups[0].sum_of_ratios is None:
        return False
    return {(term.radio, term.ratio) for term in groups[0].terms} == {
        (row.transmitter.radio, row.ratio) for row in assessment.worst
    }


def exceeding(evaluated: Iterable[Evaluated]) -> list[Evaluated]:
    return [each for each in evaluated if not complies(each.ratio)]


def reasons(assessment: Assessment) -> list[tuple[str, list[str]]]:
    """Why the assessment does not pass, each reason with the radios that it holds for."""
    found: dict[str, dict[str, None]] = {}
    for row in assessment.rows:
        if row.reason:
            found.setdefault(row.reason, {})[row.transmitter.radio] = None
    for group in assessment.groups:
        if group.reason and not set(group.radios) <= set(found.get(group.reason, ())):
            found.setdefault(group.reason, {})[" + ".join(group.radios)] = None
    return [(reason, list(radios)) for reason, radios in found.items()]


def bands_used(evaluation: Evaluation) -> list[Span]:
    return _merged((source.transmitter.frequency_mhz for source in evaluation.sources), gap=1.25)
