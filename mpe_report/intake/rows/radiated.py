"""A row's EIRP, where it states one, an ERP, or a field strength."""

from collections.abc import Sequence
from dataclasses import dataclass

from mpe_report.intake.meanings.entries import Entry, Figure, Record, figures
from mpe_report.intake.rows.levels import Level, highest, report_conversion, report_disagreement, rounding_db
from mpe_report.intake.rows.power import Power
from mpe_report.intake.rows.scalars import length_cm
from mpe_report.intake.rows.statements import Statements
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import GAINS
from mpe_report.model.terms import Span
from mpe_report.rules.kdb_412172 import eirp_from_field
from mpe_report.units import DIPOLE_DBI, decibels, from_dbuv_m, linear, magnitude, quantity

_USUAL_METRES = (3.0, 10.0, 1.0)


@dataclass(frozen=True, slots=True)
class Radiated:
    level: Level
    rounding_db: Span
    field_strength: tuple[float, float] | None


def radiated_power(record: Record, found: Statements, power: Power | None, duty: float) -> Radiated | None:
    stated = [level for level in found.levels if level.role in ("eirp", "erp")]
    levels = [_as_eirp(record, level, duty, power) for level in stated]
    fields = [_from_field(record, entry, [*levels, *found.levels]) for entry in record.of("field_strength")]
    if not levels and not fields:
        return None
    every = [*levels, *(level for level, _ in fields)]
    level = highest(every)
    if power is None:  # otherwise these are results, and the audit checks them
        tuned = [each for each, raw in zip(levels, stated, strict=True) if _is_tuned_up(raw, found)]
        rise = linear(max((each.db[1] for each in found.tolerances), default=0))
        _compare(record, every, level, (1, duty, rise, rise * duty))
        level = highest(each if any(map(each.overlaps, tuned)) else each.times(rise) for each in every)
    elif not record.of("gain", "directional_gain") and power.level.value > level.high and _precedes(level, power):
        level = power.level
    strongest = max(fields, key=lambda field: field[0].value)[1] if fields else None
    return Radiated(level, rounding_db(level, every), strongest)


def _is_tuned_up(level: Level, found: Statements) -> bool:
    """Whether a radiated level has the tolerance in it already."""
    column = level.entry.column
    if any(each.entry is level.entry for each in found.tolerances):
        return False
    by_heading = (column.has("tune_up") and column.has("maximum")) or (
        column.has("including") and column.has("tolerance")
    )
    return by_heading or found.includes_tolerance(level)


def _precedes(level: Level, power: Power) -> bool:
    """A table without gain that gives a radiated level first and tune-up after it is tuning that level."""
    return power.maximum is not None and level.entry.precedes(power.level.entry)


def _as_eirp(record: Record, level: Level, duty: float, power: Power | None) -> Level:
    column = level.entry.column
    if power and record.of(*GAINS) and column.has("eirp") and column.has("erp") and not column.pinned:
        return level  # only a result, and at least this much
    # Beside a power and a gain it is only a result, which the audit checks with and without the duty cycle.
    averaged = column.has("time_averaged") and not (power and record.of(*GAINS))
    return level.times((linear(DIPOLE_DBI) if level.role == "erp" else 1) / (duty if averaged else 1))


def _compare(record: Record, levels: Sequence[Level], best: Level, factors: Sequence[float]) -> None:
    exact = [level for level in levels if level.in_decibels]
    for level in levels:
        is_conversion = bool(exact) and not level.in_decibels
        if any(level.overlaps(each.times(k)) for each in (exact if is_conversion else [best]) for k in factors):
            continue
        if is_conversion:
            report_conversion(record, level, highest(exact), "radiated power")
        elif (
            level.in_decibels == best.in_decibels
            and level.entry.column.heading.concepts == best.entry.column.heading.concepts
        ):
            report_disagreement(record, level, best, "radiated power")


def _from_field(record: Record, entry: Entry, others: Sequence[Level]) -> tuple[Level, tuple[float, float]]:
    """The EIRP of a field strength, with the field in dBµV/m and the metres at which it was measured."""
    read = figures(entry, ("field", "length"))
    field = next((figure for figure in read if figure.unit and figure.unit.kind == "field"), None)
    if field is None or field.amount.to or field.amount.tolerance or field.amount.bound in (">", "≥"):
        raise entry.refusal("is not one field strength", "Give the highest in dBµV/m.")
    stated = [length_cm(each) for each in record.of("field_distance")]
    stated += [each.in_unit(each.number().value, "cm") for each in read if each.unit and each.unit.kind == "length"]
    cm = max(stated, default=entry.column.heading.at_cm or 0)
    dbuv_m, half = _dbuv_m(field)
    for metres in [cm / 100] if cm else _USUAL_METRES:
        if not 0 < metres < 1e5:
            break
        mw = float(magnitude(eirp_from_field(from_dbuv_m(dbuv_m), quantity(metres, "m")), "mW"))
        # Labs round the constant 104.77 to 104.7 or 104.8.
        level = Level(mw, mw / linear(half + 0.03), mw * linear(half + 0.07), entry, "eirp", in_decibels=True)
        if cm or any(map(level.overlaps, others)):
            return level, (dbuv_m, metres)
    fix = 'Add the distance to the heading, as in "Field strength at 3 m (dBµV/m)".'
    raise entry.refusal("is a field strength with no measuring distance", fix)


def _dbuv_m(field: Figure) -> tuple[float, float]:
    """With half a unit of its last digit."""
    number = field.number()
    if field.unit and not field.unit.pint:
        return field.check_decibels(number.value), min(number.step, 0.1) / 2
    if not 1e-9 < number.value < 1e9 or len(parse(field.entry.cell.text).amounts) > 2:
        raise field.entry.refusal("is not a field strength above zero", "Check the figure and its unit.")
    return 2 * decibels(field.in_unit(number.value, "uV/m")), 0.05
