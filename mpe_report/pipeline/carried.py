"""The figures for a new project, from a customer's files and last year's exhibit."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mpe_report.bands import band_around
from mpe_report.engine.antennas import look_up
from mpe_report.engine.results import Source
from mpe_report.engine.sources import settle
from mpe_report.errors import InputError, Origin
from mpe_report.files import Sources, absolute
from mpe_report.intake.words.chain_counts import MIMO, count_in
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.inputs import GainPoint, Transmitter
from mpe_report.model.terms import megahertz
from mpe_report.pipeline import verdict
from mpe_report.pipeline.cited import Settings
from mpe_report.pipeline.filed import Filed, evaluation_of, filed_from, read_document
from mpe_report.pipeline.load import load
from mpe_report.project.exhibit import Exhibit


@dataclass(frozen=True)
class CarriedRow:
    source: Source
    taken: Sequence[tuple[str, Origin]] = ()  # the inputs that come from another file than the row


@dataclass
class Carried:
    rows: list[CarriedRow] = field(default_factory=list)
    points: Sequence[GainPoint] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def carried_from(paths: Sequence[Path], settings: Settings) -> Carried:
    """Of two statements the newer counts: a tune-up table's or a data sheet's, before an exhibit's."""
    filed = {path: found for path in paths if (found := _as_exhibit(path, settings))}
    others = [path for path in paths if path not in filed]
    if not filed:
        return _plain(_loaded(others, settings))
    parts = [_plain(evaluation_of(each).exhibit) for each in filed.values()]
    old = Carried([row for part in parts for row in part.rows], [p for part in parts for p in part.points])
    # A new report has a number and a date of its own.
    old.settings = {key: value for part in reversed(parts) for key, value in part.settings.items() if key != "report"}
    old.settings["methods"] = list(dict.fromkeys(method for part in parts for method in part.settings["methods"]))
    old.notes = [note for part in parts for note in part.notes]
    if not others:
        return old
    try:
        new = _loaded(others, settings)
    except InputError as error:  # they may be data sheets, with no power of their own
        with suppress(InputError):
            names = {path.name for path in others}
            inputs = _loaded(paths, settings).inputs
            if points := [point for point in inputs.gain_points if point.origin.file in names]:
                return _updated(old, Carried(points=points))
        raise error from None
    gains = [row.source.gain_dbi for row in old.rows if row.source.gain_dbi is not None]
    return _updated(old, _plain(new, max(gains, default=0)))


def _as_exhibit(path: Path, settings: Settings) -> Filed | None:
    """A document that has results of its own."""
    sheets = read_document(path, settings, Sources())
    with suppress(InputError):
        filed = filed_from(sheets, settings) if all(sheet.is_document for sheet in sheets) else None
        if filed and any(check.printed.kind not in ("eirp", "erp") for check, _ in filed.checks):
            return filed
    return None


def _loaded(paths: Sequence[Path], settings: Settings) -> Exhibit:
    return load(paths[0], {**settings, "tables": [str(absolute(path)) for path in paths]})


def _plain(exhibit: Exhibit, likely_dbi: float = 0) -> Carried:
    """Raises InputError where a pass would rest on an open question, since the workbook would no longer ask it."""
    inputs, sources = exhibit.inputs, settle(exhibit)[0]
    weighed = exhibit
    if any(source.eirp_dbm is None for source in sources) and not exhibit.project.max_gain_table:
        project = exhibit.project.model_copy(update={"gain": f"{likely_dbi:.2f} dBi"})
        weighed = replace(exhibit, project=project, inputs=replace(inputs, default_gain_dbi=likely_dbi))
    evaluation = verdict.evaluate(weighed)
    if evaluation.awaiting:
        raise InputError(map(verdict.as_problem, evaluation.awaiting), evaluation.awaiting)
    notes = [
        f"{each.text} Taken as: {next(a.text for a in each.answers if a.id == each.assumed)}."
        for each in evaluation.questions
    ]
    asked = {each.text for each in evaluation.questions}
    # The workbook's own warnings come with the first check; those of the reading would be lost.
    lost = (each for each in evaluation.warnings if each in inputs.findings or each.code == "printed-differs")
    notes += [f"{each.origin}: {each.message}" for each in lost if each.message not in asked]
    if "as-typed" in exhibit.project.answers.values():
        sources = list(map(_with_chains_counted, sources))
    settings = exhibit.project.model_dump(mode="json", exclude_defaults=True)
    return Carried([CarriedRow(source) for source in sources], inputs.gain_points, settings, notes)


def _with_chains_counted(source: Source) -> Source:
    """Where power and gain were said to need nothing added, the gain is a directional one, and nothing asks again."""
    row, label = source.transmitter, plain(source.transmitter.label)
    if row.counts_chains or not (MIMO.search(label) or count_in(label, row.technology)):
        return source
    return replace(source, transmitter=replace(row, directional_dbi=source.gain_dbi))


def _updated(old: Carried, new: Carried) -> Carried:
    rows = [_completed(row, old.rows) for row in new.rows]
    kept = [
        row for row in old.rows if not any(row in _counterparts(each.source.transmitter, old.rows) for each in new.rows)
    ]
    rows += [_with_data_sheet(row, new.points) for row in kept]
    device = {**old.settings.get("device", {}), **new.settings.get("device", {})}
    settings = {**old.settings, **new.settings, "device": device}
    if new.rows:  # its radios may have other names
        settings = {key: value for key, value in settings.items() if key != "simultaneous" or key in new.settings}
    return Carried(rows, new.points, settings, [*_account(rows, new, kept), *new.notes])


def _counterparts(row: Transmitter, old: Sequence[CarriedRow]) -> list[CarriedRow]:
    """The old rows of the same band, and of the same technology where both name one."""
    low, high = band_around(row.frequency_mhz)
    near = [each for each in old if (span := each.source.transmitter.frequency_mhz)[0] <= high and span[1] >= low]
    known = [each for each in near if each.source.transmitter.technology in (row.technology, "")]
    return known if row.technology else near


def _completed(row: CarriedRow, old: Sequence[CarriedRow]) -> CarriedRow:
    source, taken = row.source, []
    others = [each.source for each in _counterparts(source.transmitter, old)]
    with_gain = [each for each in others if each.gain]
    if source.gain is None and source.eirp_dbm is None and with_gain:
        best = max(with_gain, key=lambda each: each.gain_dbi or 0)
        assert best.gain is not None
        source = replace(source, gain=replace(best.gain, basis="row", element_dbi=()))
        taken.append(("gain", best.gain.origin or best.transmitter.origin))
    if "distance" in source.transmitter.assumed:
        nearest = min(
            (each.transmitter for each in others or [row.source for row in old]), key=lambda each: each.distance_cm
        )
        stated = source.transmitter.assumed - {"distance"} | (nearest.assumed & {"distance"})
        source = replace(
            source, transmitter=replace(source.transmitter, distance_cm=nearest.distance_cm, assumed=stated)
        )
        taken += [] if "distance" in stated else [("distance", nearest.origins.get("distance", nearest.origin))]
    return CarriedRow(source, taken)


def _with_data_sheet(row: CarriedRow, points: Sequence[GainPoint]) -> CarriedRow:
    """A directional gain or an EIRP cannot be worked out again from one antenna's gain."""
    source, each = row.source, row.source.transmitter
    listed = look_up(points, each.radio, (), each.frequency_mhz, "band-max").values()
    if not listed or source.combines or each.counts_chains or source.eirp_stated:
        return row
    gain = max(listed, key=lambda gain: gain.dbi)
    return CarriedRow(replace(source, gain=replace(gain, basis="row")), [("gain", gain.origin or each.origin)])


def _account(rows: Sequence[CarriedRow], new: Carried, kept: Sequence[CarriedRow]) -> Iterator[str]:
    def files(origins: Iterator[Origin]) -> str:
        return " and ".join(dict.fromkeys(origin.file for origin in origins))

    yield f"The powers are from {files(row.source.transmitter.origin for row in new.rows or kept)}."
    for name in ("gain", "distance"):
        if names := files(origin for row in rows for key, origin in row.taken if key == name):
            yield f"The {name}s are from {names}."
    if new.rows:
        yield "No duty cycle or cable loss was carried over; type any that still holds."
        for each in (row.source.transmitter for row in kept):
            yield f"{each.full_name}, {megahertz(each.frequency_mhz)} MHz, is only in {each.origin.file} and was kept."
