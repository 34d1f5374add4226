"""Everything that a row's cells say of its power: levels and tolerances, not yet weighed against each other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

from mpe_report.errors import quoted
from mpe_report.intake.meanings.entries import Entry, Figure, Record, figures, only_figure
from mpe_report.intake.rows.levels import Level, level_of
from mpe_report.intake.words.amounts import Tolerance, parse
from mpe_report.intake.words.headings import CONDUCTED
from mpe_report.intake.words.vocabulary import UNITS, Unit
from mpe_report.model.terms import Span
from mpe_report.units import decibels, linear

POWER_ROLES = sorted(CONDUCTED | {"eirp", "erp"})
_WIDEST_TOLERANCE_DB = 5  # a bare figure above this, under "Tolerance (dBm)", is the maximum itself
_GREATEST_RISE_DB = 12


@dataclass(frozen=True, slots=True)
class Allowed:
    """A tolerance in dB below and above."""

    db: Span
    entry: Entry


@dataclass(frozen=True)
class Statements:
    levels: list[Level]
    tolerances: list[Allowed]

    def includes_tolerance(self, level: Level) -> bool:
        """Whether a level stands after the tolerance and is another level plus that tolerance."""
        if not self.tolerances:
            return False
        kin = [
            other
            for other in self.levels
            if other.entry.precedes(level.entry)
            and other.entry.column.heading.chain == level.entry.column.heading.chain
            and (other.role in CONDUCTED) == (level.role in CONDUCTED)
        ]
        named_maximum = level.entry.column.has("maximum")
        return any(
            level.overlaps(other.times(linear(each.db[1]))) and not level.overlaps(other)
            for each in self.tolerances
            for other in kin
            if each.entry.precedes(level.entry) or (named_maximum and other.entry.column.has("target"))
        )


def statements(record: Record) -> Statements:
    found = Statements([], [])
    for entry in record.of(*POWER_ROLES):
        for figure in _as_chains_or_not(figures(entry, ("power", "level"), needs_unit=False)):
            _add(found, figure, parse(entry.cell.text).radiated or entry.column.role, record)
    _add_tolerances(found, record)
    for index, level in enumerate(found.levels):
        is_own = level.in_decibels or level.entry.column.has("total")  # other figures in mW are conversions
        if level.role in ("power", "target") and is_own and found.includes_tolerance(level):
            found.levels[index] = replace(level, role="maximum")
    added = [only_figure(entry, ("level",)) for entry in record.of("added_db")]
    factor = linear(sum(each.check_decibels(each.number().value) for each in added))
    found.levels[:] = [level.times(factor) if level.role in CONDUCTED else level for level in found.levels]
    return found


def _as_chains_or_not(of_cell: Sequence[Figure]) -> Sequence[Figure]:
    alike = [figure for figure in of_cell if figure.unit == of_cell[0].unit and not figure.amount.tolerance]
    entry = of_cell[0].entry
    if len(alike) < 2 or entry.column.has("minimum"):
        return of_cell
    answer = entry.ask(
        "several",
        f"{quoted(entry.cell.text)} under {entry.column.called} holds several powers. Do they add up?",
        {"highest": "no, the highest counts", "chains": "yes, each is that of one chain"},
        assumed="highest",
        subject="the number of transmit chains",
        code="reading-assumed",
    )
    if answer == "highest":
        return of_cell
    chains = (replace(entry.column, heading=replace(entry.column.heading, chain=f"#{n}")) for n in count(1))
    return [replace(figure, entry=replace(entry, column=column)) for figure, column in zip(alike, chains, strict=False)]


def _add(found: Statements, figure: Figure, role: str, record: Record) -> None:
    entry, tolerance = figure.entry, figure.amount.tolerance
    if figure.amount.number is None and tolerance:
        found.tolerances.append(_allowed(tolerance, entry, None))
        return
    if figure.unit is None:
        raise entry.unit_refusal("power")
    if figure.unit.kind == "level":
        record.report("how-read", f"The dB under {entry.column.called} were taken as dBm.", entry.heading_origin)
        figure = replace(figure, unit=UNITS["dBm"])
    level = level_of(figure, role)
    if tolerance and role == "averaged":
        level = level.times(linear(_allowed(tolerance, entry, figure).db[1]))
    elif tolerance:
        level = replace(level, role="target") if role in CONDUCTED else level
        found.tolerances.append(_allowed(tolerance, entry, figure))
    found.levels.append(level)


def _allowed(tolerance: Tolerance, entry: Entry, of: Figure | None) -> Allowed:
    unit = tolerance.unit or (of.unit if of else next(iter(entry.column.units), None))
    if unit is None or (not unit.pint and unit.kind in ("level", "power")):
        if tolerance.up > _GREATEST_RISE_DB or tolerance.down > 100:
            raise entry.refusal("is far beyond any real tolerance", "Check the figure and its unit.")
        return Allowed((tolerance.down, tolerance.up), entry)
    if unit.kind == "percent" and max(tolerance.down, tolerance.up) <= 1000:
        whole = 100.0
    elif of and unit == of.unit and tolerance.up < 10 * of.number().value:
        whole = of.number().value
    else:
        raise entry.refusal(f"is no tolerance that can be used in {unit.name}", "Give it in dB or in percent.")
    return Allowed((-decibels(max(1 - tolerance.down / whole, 1e-9)), decibels(1 + tolerance.up / whole)), entry)


def _add_tolerances(found: Statements, record: Record) -> None:
    entries = record.of("tolerance")
    # Of a column for each direction, the one downwards is only shown.
    lower = [entry for entry in entries if _is_downwards(entry)] if len(entries) > 1 else []
    lower = lower if len(lower) < len(entries) else []
    for entry in entries:
        if entry not in lower:
            _add_tolerance(found, entry, record)
    for entry in lower[:1] if found.tolerances else ():
        figure = figures(entry, ("level", "percent", "power"), needs_unit=False)[0]
        down = _allowed(Tolerance(abs(figure.number().value), 0, figure.unit), entry, None).db[0]
        found.tolerances[-1] = replace(found.tolerances[-1], db=(down, found.tolerances[-1].db[1]))


def _is_downwards(entry: Entry) -> bool:
    amounts = parse(entry.cell.text).amounts
    if len(amounts) != 1 or not amounts[0].number or amounts[0].to or amounts[0].tolerance:
        return False
    in_dbm = entry.column.unit is not None and entry.column.unit.kind == "power"
    return not in_dbm and (entry.column.has("minimum") or amounts[0].number.value < 0)


def _add_tolerance(found: Statements, entry: Entry, record: Record) -> None:
    first, *others = figures(entry, ("level", "percent", "power"), needs_unit=False)
    amount = first.amount
    if amount.tolerance and amount.number:  # "12±1"
        in_power_unit = first.unit and first.unit.kind == "power"
        for figure in (first, *others):
            _add(found, figure if in_power_unit else replace(figure, unit=UNITS["dBm"]), "target", record)
    elif others:  # "-2/1": the larger counts upwards
        up = max(abs(figure.number().value) for figure in (first, *others))
        found.tolerances.append(_allowed(Tolerance(up, up, first.unit), entry, None))
    elif amount.tolerance:
        found.tolerances.append(_allowed(amount.tolerance, entry, None))
    elif _is_level(first, found, has_field=bool(record.of("field_strength"))):
        _add(found, first, "maximum", record)
    else:
        value = first.number().value
        if value < 0 and amount.to is None:
            raise entry.refusal("does not say how far the power may rise", 'Write it as "±1" or "+0/-1".')
        if first.unit is None and not any(level.in_decibels for level in found.levels):
            first = replace(first, unit=_unit_of_tolerance(entry, value))
        ends = sorted((value, amount.to.value)) if amount.to else (value, value)
        found.tolerances.append(_allowed(Tolerance(abs(ends[0]), abs(ends[1]), first.unit), entry, None))


def _unit_of_tolerance(entry: Entry, value: float) -> Unit:
    """Beside a power in watts."""
    if max(entry.column.bare, default=value) > _GREATEST_RISE_DB:
        return UNITS["%"]
    answer = entry.ask(
        "unit",
        f"In which unit are the figures under {entry.column.called}?",
        {"db": f"{value:g} dB", "percent": f"{value:g} %"},
        origin=entry.heading_origin,
        assumed="db",
        subject="the tune-up tolerance",
        arithmetic="settle",
    )
    return UNITS["dB" if answer == "db" else "%"]


def _is_level(figure: Figure, found: Statements, has_field: bool) -> bool:
    """Labs head both the tolerance and the resulting maximum "Tune-up tolerance (dBm)"."""
    if not figure.unit or figure.unit.kind != "power":
        if not found.levels and not has_field:
            raise figure.entry.refusal("is a tolerance, but the row has no power", "Type the target power.")
        return False
    value = figure.number().value
    is_small = 0 <= value <= _WIDEST_TOLERANCE_DB and not figure.amount.to
    is_around_zero = figure.amount.to is not None and figure.amount.to.value == -value
    if figure.unit.pint or not found.levels or not (is_small or is_around_zero):
        return True
    return figure.entry.column.has("power") and not any(level.role == "target" for level in found.levels)
