"""Powers and gains as linear values with the rounding of their printed form, and how two statements are reconciled."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from mpe_report.errors import quoted
from mpe_report.intake.meanings.entries import Entry, Figure, Record
from mpe_report.model.terms import Span
from mpe_report.units import DIPOLE_DBI, decibels, linear

# A declared "2 dBi" means 2.0, not anything from 1.5 to 2.5.
_COARSEST_DB_STEP = 0.1
_DB_OFFSETS = {"dBW": 30.0, "dBd": DIPOLE_DBI}
_LINEAR_SPAN = (1e-20, 1e20)
_CLOSE = 1.0005  # 1.64 for 2.15 dB, and the like


@dataclass(frozen=True, slots=True)
class Level:
    """A power in mW or a numeric gain; `low` and `high` round to what was printed."""

    value: float
    low: float
    high: float
    entry: Entry
    role: str
    in_decibels: bool

    @property
    def db(self) -> float:
        return round(decibels(self.value), 11) + 0.0  # without the residue of the way there and back

    def times(self, factor: float) -> "Level":
        return replace(self, value=self.value * factor, low=self.low * factor, high=self.high * factor)

    def overlaps(self, other: "Level") -> bool:
        return self.low <= other.high * _CLOSE and other.low <= self.high * _CLOSE

    @property
    def shown(self) -> str:
        return f"{quoted(self.entry.cell.text)} ({self.entry.origin.cell})"


def level_of(figure: Figure, role: str, numeric: bool = False) -> Level:
    """Of a range or an upper bound, the top counts. With `numeric`, any linear unit stands for a plain number."""
    entry, amount = figure.entry, figure.amount
    if amount.bound in (">", "≥"):
        raise entry.refusal("has no upper bound", "Type the highest value.")
    ends = [figure.number(), *([figure.number(of=amount.to)] if amount.to else [])]
    if amount.to and (amount.to_unit != amount.unit or ends[1].value < ends[0].value):
        raise entry.refusal("is not a range from low to high in one unit", "Type the highest value alone.")
    top, unit = ends[-1], figure.unit
    if unit and not unit.pint:
        db, half = (
            figure.check_decibels(top.value) + _DB_OFFSETS.get(unit.name, 0),
            min(top.step, _COARSEST_DB_STEP) / 2,
        )
        return Level(linear(db), linear(db - half), linear(db + half), entry, role, in_decibels=True)
    scale = 1 if numeric or unit is None else figure.in_unit(1, "mW")
    value, half = top.value * scale, top.step * scale / 2
    if value and not _LINEAR_SPAN[0] < value < _LINEAR_SPAN[1]:
        raise entry.refusal("is negative or far beyond any real value", "Check the figure, and whether it is in dB.")
    return Level(value, value - half, value + half, entry, role, in_decibels=False)


def highest(levels: Iterable[Level]) -> Level:
    """A figure that only rounds a level in decibels does not outrank it."""
    found = list(levels)
    exact = [level for level in found if level.in_decibels]
    own = [level for level in found if level.in_decibels or not any(_rounds(level, source) for source in exact)]
    best = max(own, key=lambda level: level.value)
    if best.value <= 0:
        raise best.entry.refusal("is zero", "Type the real value with more digits, or remove the row.")
    return best


def _rounds(level: Level, source: Level) -> bool:
    return level.low <= source.value * _CLOSE and source.value <= level.high * _CLOSE


def report_disagreement(record: Record, first: Level, second: Level, what: str) -> None:
    higher = max(first, second, key=lambda level: level.value)
    message = f"{first.shown} and {second.shown} disagree on the {what}. The higher, {higher.shown}, counts."
    record.report("inputs-disagree", message, higher.entry.origin)


def report_conversion(record: Record, printed: Level, source: Level, what: str) -> None:
    """A linear figure that does not follow from the decibels beside it is both a misprint and a second statement."""
    cause = ""
    if printed.overlaps(replace(source, low=source.low**0.5, high=source.high**0.5)):
        cause = " Likely cause: the decibels were divided by 20, not 10."
    elif any(printed.overlaps(source.times(10.0**n)) for n in (-3, -2, -1, 1, 2, 3)):
        cause = " Likely cause: a slip by a power of ten, as from mixed units."
    side = "understated" if printed.value < source.value else "overstated"
    message = (
        f"The table gives {printed.shown} as the {what}, but {source.shown} is {source.value:.4g}"
        f"{'' if 'gain' in what else ' mW'}. Exposure was {side}.{cause}"
    )
    record.report("printed-differs", message, printed.entry.origin)
    report_disagreement(record, source, printed, what)


def rounding_db(chosen: Level, levels: Sequence[Level]) -> Span:
    """How far from the chosen value the table's author may have calculated, down and up."""
    low, high = chosen.low, chosen.high
    if not chosen.in_decibels:  # "1 W" is one watt, not half a watt to one and a half
        low, high = max(low, chosen.value / 1.05), min(high, chosen.value * 1.05)
    for level in levels:
        if level.value > 0 and level.overlaps(chosen):
            low, high = min(low, level.value), max(high, level.value)
    return decibels(chosen.value / low), decibels(high / chosen.value)
