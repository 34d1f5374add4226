"""A row's conducted power: the highest of its maximum, its target plus tolerance, and what was measured."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mpe_report.errors import quoted, refusal
from mpe_report.intake.amounts import Tolerance, parse
from mpe_report.intake.entries import Entry, Figure, Record, figures
from mpe_report.intake.headings import CONDUCTED
from mpe_report.intake.levels import Level, highest, level_of, report_conversion, report_disagreement, rounding_db
from mpe_report.intake.vocabulary import UNITS
from mpe_report.model import Span
from mpe_report.units import decibels, linear

_WIDEST_TOLERANCE_DB = 5  # a bare figure above this, under "Tolerance (dBm)", is the maximum itself


@dataclass(frozen=True, slots=True)
class Allowed:
    """A tolerance in dB below and above."""

    db: Span
    entry: Entry


@dataclass(frozen=True, slots=True)
class Power:
    level: Level
    basis: str
    target: Level | None = None
    tolerance: Allowed | None = None
    maximum: Level | None = None
    measured: Level | None = None
    chains: tuple[Level, ...] = ()
    rounding_db: Span = (0, 0)


@dataclass(frozen=True)
class Statements:
    levels: list[Level]
    tolerances: list[Allowed]


def statements(record: Record, roles: Sequence[str]) -> Statements:
    found = Statements([], [])
    for entry in record.of(*roles):
        for figure in figures(entry, ("power", "level"), needs_unit=not _is_tolerance_alone(entry)):
            _add(found, figure, entry.column.role, record)
    for entry in record.of("tolerance"):
        _add_tolerance(found, entry, record)
    return found


def _is_tolerance_alone(entry: Entry) -> bool:
    return all(amount.number is None for amount in parse(entry.cell.text).amounts)


def _add(found: Statements, figure: Figure, role: str, record: Record) -> None:
    entry, tolerance = figure.entry, figure.amount.tolerance
    if figure.amount.number is None and tolerance:
        found.tolerances.append(_allowed(tolerance, entry, None))
        return
    if figure.unit is None or figure.unit.kind == "level":
        message = f"The figures under {quoted(entry.column.name)} were taken as dBm."
        record.report("reading-assumed", message, entry.sheet.origin(entry.column.field.at))
        figure = replace(figure, unit=UNITS["dBm"])
    level = level_of(figure, "target" if tolerance and role in CONDUCTED else role)
    found.levels.append(level)
    if tolerance:
        found.tolerances.append(_allowed(tolerance, entry, figure))


def _allowed(tolerance: Tolerance, entry: Entry, of: Figure | None) -> Allowed:
    unit = tolerance.unit or (of.unit if of else next(iter(entry.column.units), None))
    if unit is None or (not unit.pint and unit.kind in ("level", "power")):
        if max(tolerance.down, tolerance.up) > 100:
            raise entry.refusal("is far beyond any real tolerance", "Check the figure and its unit.")
        return Allowed((tolerance.down, tolerance.up), entry)
    if unit.kind == "percent":
        whole = 100.0
    elif of and unit == of.unit and of.number().value > 0:
        whole = of.number().value
    else:
        raise entry.refusal(f"is a tolerance in {unit.name}", "Give it in dB or in percent.")
    return Allowed((-decibels(max(1 - tolerance.down / whole, 1e-9)), decibels(1 + tolerance.up / whole)), entry)


def _add_tolerance(found: Statements, entry: Entry, record: Record) -> None:
    read = figures(entry, ("level", "percent", "power"), needs_unit=False)
    first = read[0]
    if len(read) > 1:  # "-2/1": the larger counts upwards
        up = max(abs(figure.number().value) for figure in read)
        found.tolerances.append(_allowed(Tolerance(up, up, first.unit), entry, None))
    elif first.amount.tolerance and first.amount.number:  # "12±1"
        _add(
            found,
            first if first.unit and first.unit.kind == "power" else replace(first, unit=UNITS["dBm"]),
            "target",
            record,
        )
    elif first.amount.tolerance:
        found.tolerances.append(_allowed(first.amount.tolerance, entry, None))
    elif _is_level(first, found):
        _add(found, first, "maximum", record)
    else:
        value, to = first.number().value, first.amount.to
        if value < 0 and to is None:
            raise entry.refusal("does not say how far the power may rise", 'Write it as "±1" or "+0/-1".')
        if first.unit is None and not found.levels[0].in_decibels:
            raise entry.unit_refusal("dB")
        found.tolerances.append(
            _allowed(Tolerance(abs(value), abs(to.value if to else value), first.unit), entry, None)
        )


def _is_level(figure: Figure, found: Statements) -> bool:
    """Labs head both the tolerance and the resulting maximum "Tune-up tolerance (dBm)"."""
    if not figure.unit or figure.unit.kind != "power":
        if not found.levels:
            raise figure.entry.refusal("is a tolerance, but the row has no power", "Type the target power.")
        return False
    entry, value = figure.entry, figure.number().value
    is_range = bool(figure.amount.to) and value >= 0
    worded = entry.column.has("power") and not any(level.role == "target" for level in found.levels)
    return bool(figure.unit.pint) or not found.levels or worded or is_range or not 0 <= value <= _WIDEST_TOLERANCE_DB


def conducted_power(record: Record, found: Statements, count: int | None, duty: float, loss_db: float) -> Power | None:
    """`count` is the number of chains, where the row states it."""
    levels = [level.times(1 / duty) if level.role == "averaged" else level for level in found.levels]
    levels = [level for level in levels if level.role in CONDUCTED]
    if not levels:
        return None
    own = [level for level in levels if not level.entry.column.has("total")]
    totals = [level for level in levels if level.entry.column.has("total")]
    shared = [level for level in own if not level.entry.column.heading.chain]
    names = list(dict.fromkeys(name for level in own if (name := level.entry.column.heading.chain)))

    def settled(group: Sequence[Level], chain: str = "") -> Power:
        tolerances = [each for each in found.tolerances if each.entry.column.heading.chain in ("", chain)]
        return _settled(record, group, tolerances, (1, duty, linear(-loss_db), duty * linear(-loss_db)))

    by_chain = [[level for level in own if level.entry.column.heading.chain == name] for name in names]
    if len(names) > 1 and shared and _is_total(shared, by_chain):
        totals, shared = [*totals, *shared], []
    chains = [settled([*group, *shared], name) for name, group in zip(names, by_chain, strict=True)]
    if not chains and shared:
        chains = [settled(shared)] * (count or 1)
    chains = _sending(record, chains, count)
    if len(chains) == 1 and not totals:
        return chains[0]
    return _summed(record, chains, settled(totals) if totals else None, totals, count)


def _is_total(shared: Sequence[Level], by_chain: Sequence[Sequence[Level]]) -> bool:
    """One power beside the chains' own is their total if it is enough to be; otherwise it holds for each."""
    if any(level.entry.column.has("each") for level in shared):
        return False
    return max(level.high for level in shared) >= sum(max(level.low for level in group) for group in by_chain)


def _sending(record: Record, chains: list[Power], count: int | None) -> list[Power]:
    if count is None and re.search(r"\bsiso\b", record.labels.get("mode", "").lower()):
        count = 1
    if count and chains and count > len(chains):
        message = f"The row has {count} chains but a power for only {len(chains)}."
        raise refusal(record.origin, message, "Type the power of each chain.")
    if count and count < len(chains):
        return sorted(chains, key=lambda chain: -chain.level.value)[:count]
    return chains


def _sum(levels: Sequence[Level]) -> Level:
    value, low, high = (math.fsum(getattr(level, name) for level in levels) for name in ("value", "low", "high"))
    return replace(max(levels, key=lambda level: level.value), value=value, low=low, high=high, in_decibels=True)


def _summed(
    record: Record, chains: Sequence[Power], total: Power | None, totals: Sequence[Level], count: int | None
) -> Power:
    if not chains:
        assert total is not None
        return replace(total, chains=(total.level.times(1 / count),) * count if count and count > 1 else ())
    summed = _sum([chain.level for chain in chains])
    strongest = max(chains, key=lambda chain: chain.level.value)
    each = tuple(chain.level for chain in chains) if len(chains) > 1 else ()
    power = replace(strongest, level=summed, chains=each)
    if total is None:
        return power
    parts = [[chain.measured for chain in chains], [chain.target for chain in chains]]
    known = [summed, *(_sum([level for level in part if level]) for part in parts if all(part))]
    for stated in totals:
        if each and stated.role in ("power", "measured") and not any(map(stated.overlaps, known)):
            side = "understated" if stated.value < summed.value else "overstated"
            message = (
                f"The table gives {stated.shown} as the total power, but the chains add up to {summed.db:.2f} dBm."
            )
            record.report("printed-differs", f"{message} Exposure was {side}.", stated.entry.origin)
    if total.level.low <= summed.high:
        if total.maximum and not total.level.overlaps(summed):
            message = f"The chains add up to {summed.db:.2f} dBm, above the total {total.level.shown}. The sum counts."
            code = "measured-above-tune-up" if strongest.basis in ("measured", "stated") else "inputs-disagree"
            record.report(code, message, total.level.entry.origin)
        return replace(power, rounding_db=rounding_db(summed, totals))
    return replace(
        total, chains=each, measured=total.measured or (_sum(each) if each and not strongest.maximum else None)
    )


def _settled(
    record: Record, levels: Sequence[Level], tolerances: Sequence[Allowed], reductions: Sequence[float]
) -> Power:
    tolerance = max(tolerances, key=lambda each: each.db[1], default=None)
    rise = linear(tolerance.db[1]) if tolerance else 1
    kept = list(_without_conversions(record, levels, rise, reductions))
    target, maximum, measured, stated, averaged = (
        _one_of(record, [level for level in kept if level.role == role])
        for role in ("target", "maximum", "measured", "power", "averaged")
    )
    if target is None and maximum is None and tolerance and (stated or measured):
        target, stated = stated or measured, None
    if target and not tolerance and not maximum:
        _report_missing_tolerance(record, target)
    top = target.times(rise) if target else None
    if top and maximum and tolerance and not top.overlaps(maximum):
        message = (
            f"The maximum {maximum.shown} is not the target plus tolerance, {top.db:.2f} dBm. The higher one counts."
        )
        record.report("inputs-disagree", message, maximum.entry.origin)
    declared = highest(filter(None, (maximum, top))) if maximum or top else None
    level = highest(filter(None, (maximum, top, measured, stated))) if declared or measured or stated else averaged
    assert level is not None
    if averaged and averaged.low > level.high:
        report_disagreement(record, level, averaged, "power, once the duty cycle is taken out")
        level = averaged
    down, up = rounding_db(level, levels)
    if declared and level.value > declared.value and level in (measured, stated):
        if level.in_decibels or not level.overlaps(declared):
            message = (
                f"The power {level.shown} is above the tune-up maximum, {declared.db:.2f} dBm. The higher one counts."
            )
            record.report("measured-above-tune-up", message, level.entry.origin)
        down += decibels(level.value / declared.value)
    observed = measured or (stated if declared and stated and stated.in_decibels else None)
    basis = "stated" if level.role in ("power", "averaged") else "target" if level is top else level.role
    if basis == "measured" and not declared:
        message = "Only a measured power is given, with no tune-up tolerance. It is used as it is."
        record.report("measured-only", message, level.entry.sheet.origin(level.entry.column.field.at))
    return Power(level, basis, target, tolerance, declared, observed, (), (down, up))


def _without_conversions(
    record: Record, levels: Sequence[Level], rise: float, reductions: Sequence[float]
) -> Iterator[Level]:
    """Leave out each linear figure that only converts one in decibels, perhaps after the duty cycle or the cable."""
    exact = [level for level in levels if level.in_decibels and level.role != "averaged"]
    for level in levels:
        twins = [each for each in exact if each.role == level.role]
        if level.in_decibels or level.role == "averaged" or not (twins or (exact and level.role == "power")):
            yield level
            continue
        sources = exact if level.role == "power" else twins
        sources = [*sources, *(source.times(rise) for source in sources if source.role != "maximum")]
        if not any(level.overlaps(source.times(factor)) for source in sources for factor in reductions):
            source = max(sources, key=lambda source: source.value)
            if any(not other.in_decibels and other.overlaps(source) for other in levels):
                _refuse_rival(level, source)  # the conversion stands elsewhere, so this is something else
            report_conversion(record, level, source, "power")
            yield level
        elif any(level.overlaps(twin) for twin in twins):
            yield level


def _one_of(record: Record, levels: Sequence[Level]) -> Level | None:
    if not levels:
        return None
    best = highest(levels)
    for other in levels:
        if other.overlaps(best) or other.in_decibels != best.in_decibels or other.entry is best.entry:
            continue
        _refuse_rival(other, best)
        if other.entry.column.has("peak") == best.entry.column.has("peak"):
            report_disagreement(record, other, best, "power")
    return best


def _refuse_rival(one: Level, other: Level) -> None:
    """A bare "P" that contradicts a worded heading may not be a second statement of the same power."""
    if one.entry.column.heading.symbol != other.entry.column.heading.symbol:
        message = f"{one.shown} and {other.shown} both look like the power into the antenna, and they differ."
        fix = 'Give a duty cycle if one is time-averaged, or set one to "ignore" under [columns] in exhibit.toml.'
        raise refusal(one.entry.origin, message, fix)


def _report_missing_tolerance(record: Record, target: Level) -> None:
    column = target.entry.column
    if blank := record.blanks.get("tolerance") or record.blanks.get("maximum"):
        message = f"The target power {target.shown} has neither a tolerance nor a maximum."
        raise refusal(blank, message, "Type one of them; type 0 if there is no tolerance.")
    if not column.has("maximum"):
        message = f"{quoted(column.name)} comes with no tolerance, so it is used as the highest power."
        record.report("no-tolerance", message, target.entry.sheet.origin(column.field.at))
