"""The power of one chain: the highest of its maximum, its target plus tolerance, and what was measured."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mpe_report.errors import quoted, refusal
from mpe_report.intake.meanings.entries import Entry, Record
from mpe_report.intake.rows.levels import Level, highest, report_conversion, report_disagreement, rounding_db
from mpe_report.intake.rows.statements import Allowed
from mpe_report.model.terms import Span
from mpe_report.units import decibels, linear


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


@dataclass(frozen=True, slots=True)
class Path:
    """The factors between the transmitter and the air. A table may print the power again after any of them."""

    duty: float
    loss: float
    gain: float

    @property
    def reductions(self) -> tuple[float, ...]:
        return 1, self.duty, self.loss, self.duty * self.loss


class Overruled(Exception):
    """The answer to a question has set one of a row's powers aside."""

    def __init__(self, entry: Entry) -> None:
        self.entry = entry


def settled_power(record: Record, levels: Sequence[Level], tolerances: Sequence[Allowed], path: Path) -> Power:
    tolerance = max(tolerances, key=lambda each: each.db[1], default=None)
    rise = linear(tolerance.db[1]) if tolerance else 1
    if all(level.role == "averaged" for level in levels):  # the duty cycle is out of them by now
        levels = [replace(level, role=_role_of_averaged(level)) for level in levels]
    kept = list(_without_restatements(record, levels, rise, path))
    target, maximum, measured, stated, averaged = (
        _one_of(record, [level for level in kept if level.role == role])
        for role in ("target", "maximum", "measured", "power", "averaged")
    )
    if tolerance and not target and not maximum:
        target, stated = stated or measured, None
    top = target.times(rise) if target else None
    declared = _declared(record, target, top if tolerance else None, maximum)
    level = highest([each for each in (maximum, top, measured, stated) if each] or kept)
    if averaged and averaged.low > level.high:
        report_disagreement(record, level, averaged, "power, once the duty cycle is taken out")
        level = averaged
    down, up = rounding_db(level, levels)
    if declared and level.value > declared.value and level in (measured, stated):
        _report_above_tune_up(record, level, declared)
        down += decibels(level.value / declared.value)
    observed = measured or (stated if declared and stated and stated.in_decibels else None)
    basis = "stated" if level.role in ("power", "averaged") else "target" if level is top else level.role
    if basis == "measured" and not declared:
        message = "Only a measured power is given, with no tune-up tolerance. It is used as it is."
        record.report("measured-only", message, level.entry.heading_origin)
    return Power(level, basis, target, tolerance, declared, observed, (), (down, up))


def _role_of_averaged(level: Level) -> str:
    return "maximum" if level.entry.column.has("tolerance") else "power"


def _declared(record: Record, target: Level | None, top: Level | None, maximum: Level | None) -> Level | None:
    """The tune-up maximum; `top` is the target plus its tolerance."""
    if top and maximum and not top.overlaps(maximum):
        message = f"The maximum {maximum.shown} is not the target plus tolerance, {top.db:.2f} dBm."
        record.report("inputs-disagree", f"{message} The higher one counts.", maximum.entry.origin)
    if target and not top and not maximum:
        _report_missing_tolerance(record, target)
    stated = [each for each in (maximum, top or target) if each]
    return highest(stated) if stated else None


def _report_above_tune_up(record: Record, level: Level, declared: Level) -> None:
    if level.in_decibels or not level.overlaps(declared):
        message = f"The power {level.shown} is above the tune-up maximum, {declared.db:.2f} dBm."
        record.report("measured-above-tune-up", f"{message} The higher one counts.", level.entry.origin)


def _without_restatements(record: Record, levels: Sequence[Level], rise: float, path: Path) -> Iterator[Level]:
    """Leave out each figure that only gives another again: in mW, or further along the path."""
    exact = [level for level in levels if level.in_decibels and level.role != "averaged"]
    for level in levels:
        twins = [each for each in exact if each.role == level.role]
        if level.in_decibels:
            earlier = (each for each in exact if each.entry.precedes(level.entry))
            is_fed = path.loss < 1 and level.entry.column.has("fed")
            if not (is_fed and any(level.overlaps(each.times(path.loss)) for each in earlier)):
                yield level
        elif level.role == "averaged" or not (twins or (exact and level.role == "power")):
            yield level
        else:
            sources = exact if level.role == "power" else twins
            sources = [*sources, *(source.times(rise) for source in sources if source.role != "maximum")]
            if not _converts(record, level, sources, path):
                _report_misprint(record, level, max(sources, key=lambda source: source.value), levels)
                yield level
            elif any(level.overlaps(twin) for twin in twins):
                yield level


def _converts(record: Record, level: Level, sources: Sequence[Level], path: Path) -> bool:
    reduced = [source.times(factor) for source in sources for factor in path.reductions]
    return any(map(level.overlaps, reduced)) or is_eirp(record, level, reduced, path)


def is_eirp(record: Record, level: Level, sources: Sequence[Level], path: Path) -> bool:
    """Whether a "power" in mW that follows the gain is another power times that gain."""
    after_gain = any(entry.precedes(level.entry) for entry in record.of("gain", "directional_gain"))
    if level.in_decibels or level.role != "power" or not after_gain:
        return False
    if not any(level.overlaps(each.times(path.gain)) for each in sources):
        return False
    message = f"{quoted(level.entry.column.name)} is power times gain, so it was taken as the EIRP."
    record.report("how-read", message, level.entry.heading_origin)
    return True


def _report_misprint(record: Record, level: Level, source: Level, levels: Sequence[Level]) -> None:
    if any(not other.in_decibels and other.overlaps(source) for other in levels):
        _choose_between(level, source)  # the conversion stands elsewhere, so this is something else
    report_conversion(record, level, source, "power")


def _one_of(record: Record, levels: Sequence[Level]) -> Level | None:
    if not levels:
        return None
    best = highest(levels)
    for other in levels:
        if other.overlaps(best) or other.in_decibels != best.in_decibels or other.entry is best.entry:
            continue
        _choose_between(other, best)
        if other.entry.column.has("peak") == best.entry.column.has("peak"):
            report_disagreement(record, other, best, "power")
    return best


def _choose_between(one: Level, other: Level) -> None:
    """A bare "P" that contradicts a worded heading may not be a second statement of the same power."""
    if one.entry.column.heading.symbol != other.entry.column.heading.symbol:
        symbol, worded = sorted((one, other), key=lambda level: not level.entry.column.heading.symbol)
        answer = symbol.entry.ask(
            "power",
            f"{worded.entry.column.called} and {symbol.entry.column.called} differ. Which is the power to use?",
            {"worded": worded.entry.column.called, "symbol": symbol.entry.column.called},
            assumed="worded" if worded.value > symbol.value else "symbol",
            subject="the transmit power",
            arithmetic="settle",
        )
        raise Overruled(symbol.entry if answer == "worded" else worded.entry)


def _report_missing_tolerance(record: Record, target: Level) -> None:
    column = target.entry.column
    if blank := record.blanks.get("tolerance") or record.blanks.get("maximum"):
        message = f"The target power {target.shown} has neither a tolerance nor a maximum."
        raise refusal(blank, message, "Type one of them; type 0 if there is no tolerance.")
    if not column.has("maximum"):
        message = f"{quoted(column.name)} comes with no tolerance, so it is used as the highest power."
        record.report("no-tolerance", message, target.entry.heading_origin)
