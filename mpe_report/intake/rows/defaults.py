"""The quantities in a project's settings, read the way cells are."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from mpe_report.errors import InputError, Origin, Problem
from mpe_report.intake.grid import Cell, Sheet, tidy
from mpe_report.intake.meanings.asking import Asking
from mpe_report.intake.meanings.columns import Column
from mpe_report.intake.meanings.entries import Entry, Record, only_figure
from mpe_report.intake.rows.duty import Duty, duty_of
from mpe_report.intake.rows.frequency import stated_span
from mpe_report.intake.rows.gain import gain_levels
from mpe_report.intake.rows.levels import highest
from mpe_report.intake.rows.scalars import length_cm
from mpe_report.intake.shapes.layout import Field
from mpe_report.intake.words.headings import heading
from mpe_report.model.terms import Evaluated, Span
from mpe_report.project.schema import EvaluatedSource, Project
from mpe_report.rules.methods import WITH_LEAST_DISTANCE

T = TypeVar("T")
MARKETS = frozenset({"fcc", "ised", "eu"})
_CLASSES = frozenset({"general", "occupational", "extremity"})


@dataclass(frozen=True)
class Defaults:
    """What fills in for rows that give none."""

    zero_distance_allowed: bool = False
    distance_cm: float | None = None
    frequency_mhz: Span | None = None
    gain_dbi: float | None = None
    duty: Duty | None = None
    antenna_spacing_cm: float | None = None
    evaluated: tuple[Evaluated, ...] = ()
    # Concepts of headings, which tell whether a printed limit is one that this exhibit applies
    markets: frozenset[str] = MARKETS
    other_classes: frozenset[str] = frozenset()
    diameter_cm: float | None = None


def setting(text: str, role: str, origin: Origin) -> Entry:
    cell = Cell(0, 0, tidy(text))
    column = Column(Field((role,), cell, role, [cell]), heading(""), role, (), pinned=True)
    return Entry(column, cell, Sheet(origin.file, origin.sheet, {}), "", Asking(), origin)


def _scratch(entry: Entry) -> Record:
    return Record(entry.origin, (), {}, {}, {})


def gain_dbi(entry: Entry) -> float:
    only_figure(entry, ("gain", "level"))
    return highest(gain_levels([entry])).db


def decibel_change(entry: Entry) -> float:
    figure = only_figure(entry, ("level",), needs_unit=False)
    return figure.check_decibels(figure.number().value)


def defaults_of(project: Project, origins: Mapping[str, Origin]) -> Defaults:
    problems: list[Problem] = []
    zero_allowed = bool(project.methods) and WITH_LEAST_DISTANCE.issuperset(project.methods)

    def read(key: str, reader: Callable[[Entry], T]) -> T | None:
        text = getattr(project, key)
        try:
            return None if text is None else reader(setting(text, key, origins[key]))
        except InputError as error:
            problems.extend(error.problems)
            return None

    evaluated = []
    for source in project.evaluated:
        try:
            evaluated.append(_evaluated(source, origins["evaluated"]))
        except InputError as error:
            problems += error.problems
    defaults = Defaults(
        zero_allowed,
        read("distance", lambda entry: length_cm(entry, zero_allowed)),
        read("frequency", lambda entry: stated_span(entry, _scratch(entry))),
        read("gain", gain_dbi),
        read("duty", lambda entry: duty_of(entry) or _no_duty(entry)),
        read("antenna_spacing", length_cm),
        tuple(evaluated),
        frozenset(method.partition("-")[0].replace("icnirp", "eu") for method in project.methods or ("fcc",)),
        _CLASSES - {project.exposure or "general", "extremity" if project.extremity else ""},
        read("diameter", length_cm),
    )
    if problems:
        raise InputError(problems)
    return defaults


def _no_duty(entry: Entry) -> Duty:
    raise entry.refusal("is not a duty cycle", 'Write it as "50 %" or "1/2".')


def _evaluated(source: EvaluatedSource, origin: Origin) -> Evaluated:
    value, limit = (
        only_figure(setting(text, "evaluation", origin), ("sar", "density")) for text in (source.value, source.limit)
    )
    assert value.unit is not None and limit.unit is not None
    if value.unit.kind != limit.unit.kind:
        raise limit.entry.refusal(f"cannot be compared with {source.value}", "Give both as SAR, or both as density.")
    amounts = value.number().value, limit.in_unit(limit.number().value, value.unit.pint)
    for figure, amount in zip((value, limit), amounts, strict=True):
        if not 1e-12 < amount < 1e12 or figure.amount.to or figure.amount.bound in (">", "≥"):
            raise figure.entry.refusal("is not one value above zero", "Type it as the report gives it.")
    return Evaluated(source.radio, *amounts, value.unit.name, source.reference)
