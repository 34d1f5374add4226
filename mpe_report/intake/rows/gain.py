"""The antenna gains typed on a row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mpe_report.errors import quoted
from mpe_report.intake.meanings.entries import Entry, Figure, Record, figures
from mpe_report.intake.rows.levels import Level, highest, level_of, report_conversion, rounding_db
from mpe_report.intake.words.vocabulary import UNITS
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


def gain_levels(record: Record, entries: Sequence[Entry]) -> list[Level]:
    read = [figure for entry in entries for figure in figures(entry, _KINDS, needs_unit=False)]
    return [_level(record, figure, read) for figure in read]


def _level(record: Record, figure: Figure, beside: Sequence[Figure]) -> Level:
    entry, unit, tolerance = figure.entry, figure.unit, figure.amount.tolerance
    if unit and unit.kind == "power" and unit.name != "mW":
        raise entry.refusal(f"is in {unit.name}, which does not suit a gain", "Give it in dBi.")
    if unit is None and figure.number().value <= 0:
        figure = replace(figure, unit=UNITS["dBi"])  # no numeric gain is zero or less
    elif unit is None and any(_is_numeric_form(other, figure) for other in beside):
        figure = replace(figure, unit=UNITS["dBi"])
    elif unit is None and not any(other.unit and not other.unit.pint for other in beside):
        if not entry.column.heading.symbol:
            raise entry.unit_refusal("dBi")
        message = f"{quoted(entry.column.name)} has no unit and was taken as numeric gain, as in S = PG/4πR²."
        record.report("reading-assumed", message, entry.heading_origin)
    level = level_of(figure, entry.column.role, numeric=True)
    if tolerance and not level.in_decibels:
        raise entry.refusal("is a numeric gain with a tolerance", "Type the highest gain.")
    return level.times(10 ** (figure.check_decibels(tolerance.up) / 10)) if tolerance else level


def _is_numeric_form(other: Figure, of: Figure) -> bool:
    if other.unit != UNITS["numeric"]:
        return False
    return level_of(other, "gain", numeric=True).overlaps(level_of(replace(of, unit=UNITS["dBi"]), "gain"))


def typed_gains(record: Record) -> Gains:
    levels = gain_levels(record, record.of("gain", "directional_gain"))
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
