"""The antenna gains typed on a row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from mpe_report.intake.meanings.entries import Entry, Figure, Record, figures
from mpe_report.intake.rows.levels import Level, highest, level_of, report_conversion, rounding_db
from mpe_report.model.terms import Span

_KINDS = ("gain", "level", "power")  # labs label numeric gain "mW"


@dataclass(frozen=True, slots=True)
class Gains:
    each: tuple[Level, ...]  # one for each antenna
    directional: Level | None
    rounding_db: Span

    @property
    def highest(self) -> float:
        """Numeric; 1 where none is typed."""
        return max((level.value for level in (*self.each, self.directional) if level), default=1)


def gain_levels(entries: Sequence[Entry]) -> list[Level]:
    read = [figures(entry, _KINDS, needs_unit=False) for entry in entries]
    # In "6 dBi (numeric gain: 3.98)", the figure without a unit is the numeric one.
    if unitless := next((of_cell[0] for of_cell in read if not any(figure.unit for figure in of_cell)), None):
        raise unitless.entry.unit_refusal("gain")
    return [_level(figure) for of_cell in read for figure in of_cell]


def _level(figure: Figure) -> Level:
    entry, unit, tolerance = figure.entry, figure.unit, figure.amount.tolerance
    if unit and unit.kind == "power" and unit.name != "mW":
        raise entry.refusal(f"is in {unit.name}, which does not suit a gain", "Give it in dBi.")
    level = level_of(figure, entry.column.role, numeric=True)
    if tolerance and not level.in_decibels:
        raise entry.refusal("is a numeric gain with a tolerance", "Type the highest gain.")
    return level.times(10 ** (figure.check_decibels(tolerance.up) / 10)) if tolerance else level


def typed_gains(record: Record) -> Gains:
    levels = gain_levels(record.of("gain", "directional_gain"))
    exact = [level for level in levels if level.in_decibels]
    # Each gain in decibels, with the numeric figures that restate it
    statements = {id(level): [level] for level in exact or levels}
    for level in levels if exact else ():
        if not level.in_decibels:
            source = next(filter(level.overlaps, exact), None)
            if source is None:
                chain = level.entry.column.heading.chain
                source = highest([each for each in exact if each.entry.column.heading.chain == chain] or exact)
                report_conversion(record, level, source, "numeric gain")
            statements[id(source)].append(level)
    each = [highest(group) for group in statements.values() if group[0].role == "gain"]
    directional = [highest(group) for group in statements.values() if group[0].role != "gain"]
    rounding = rounding_db(highest(directional or each), levels) if levels else (0, 0)
    return Gains(tuple(each), highest(directional) if directional else None, rounding)


def antenna_names(record: Record) -> tuple[str, ...]:
    """A cell may name several, as in ANT1+ANT2 or Dipole, Patch."""
    text = record.labels.get("antenna", "")
    return tuple(filter(None, (name.strip() for name in re.split(r"[+,;&]|\s/\s|(?<=\d)/| or ", text))))
