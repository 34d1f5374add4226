"""A cell under its column, read as figures with units. Every refusal here names the cell, its value and the fix."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mpe_report.errors import InputError, Origin, quoted, refusal
from mpe_report.intake.grid import FAULTS, Cell, Sheet
from mpe_report.intake.meanings.asking import Asking, question_id
from mpe_report.intake.meanings.columns import Column
from mpe_report.intake.words.amounts import Amount, DecimalMark, Number, parse
from mpe_report.intake.words.headings import GAINS, POWERS
from mpe_report.intake.words.vocabulary import UNITS, Unit
from mpe_report.model.findings import Finding, finding
from mpe_report.units import factor

_USUAL_UNITS = {
    "power": ("dBm", "mW"),
    "gain": ("dBi", "numeric"),
    "level": ("dB",),
    "frequency": ("MHz", "GHz"),
    "length": ("cm", "mm"),
    "field": ("dBµV/m", "V/m"),
    "percent": ("%",),
    "density": ("mW/cm²", "W/m²"),
    "sar": ("W/kg",),
}
_LINEAR_FORMS = {"dBm": "mW", "dBW": "W", "dBi": "numeric"}
_GREATEST_DECIBELS = 200


@dataclass(frozen=True, slots=True)
class Entry:
    column: Column
    cell: Cell
    sheet: Sheet
    mark: DecimalMark
    asking: Asking
    setting: Origin | None = None  # where it stands, if not on a sheet

    @property
    def origin(self) -> Origin:
        return self.setting or self.sheet.origin(self.cell)

    @property
    def heading_origin(self) -> Origin:
        return self.setting or self.sheet.origin(self.column.field.at)

    def precedes(self, other: "Entry") -> bool:
        """Tables calculate from left to right, and blocks from top to bottom."""
        return (self.cell.row, self.cell.column) < (other.cell.row, other.cell.column)

    def refusal(self, why: str, fix: str) -> InputError:
        under = f" under {quoted(self.column.name)}" if self.column.name and not self.setting else ""
        return refusal(self.origin, f"{quoted(self.cell.text)}{under} {why}.", fix)

    def check(self) -> None:
        if self.cell.fault:
            raise self.refusal(*FAULTS[self.cell.fault])

    def ask(self, topic: str, text: str, answers: Mapping[str, str], **policy: Any) -> str:
        """One question for the whole column. Whoever typed a setting can as well type it clearly."""
        if self.setting:
            raise self.refusal("can be read in several ways", f"Write it as {' or as '.join(answers.values())}.")
        name = question_id(topic, self.column.name or self.column.field.place)
        return self.asking.ask(name, text, answers, **{"origin": self.origin, "of_heading": True, **policy})

    def unit_refusal(self, kind: str) -> InputError:
        """Names the heading, so that a whole column makes one problem."""
        units = " or ".join(_USUAL_UNITS[kind])
        if self.setting:
            spelt = (quoted(f"{self.cell.text} {unit}") for unit in _USUAL_UNITS[kind])
            return self.refusal("has no unit", f"Write it with one, such as {' or '.join(spelt)}.")
        message = f"The figures under {self.column.called} have no unit."
        return refusal(self.heading_origin, message, f"Add it to the heading in brackets, such as {units}.")


@dataclass(frozen=True, slots=True)
class Figure:
    """An amount with its unit settled as far as the cell and the heading allow."""

    entry: Entry
    amount: Amount
    unit: Unit | None

    def number(self, plausible: Callable[[float], bool] | None = None, of: Number | None = None) -> Number:
        """The value, with any doubt about "2,412" settled by plausibility, then by the sheet's habit."""
        stated, entry = of or self.amount.number, self.entry
        if stated is None:
            raise entry.refusal("is a tolerance without a figure", "Type the figure that it applies to.")
        if not stated.thousands or entry.cell.stored or (stated.thousands == "." and entry.mark != ","):
            return stated
        if self.unit and not self.unit.pint:
            return stated  # no level has thousands of decibels
        grouped = Number(round(stated.value * 1000), 1)
        readings = [each for each in (stated, grouped) if plausible is None or plausible(each.value)]
        if len(readings) == 1:
            return readings[0]
        if entry.mark and stated.thousands == ",":
            return stated if entry.mark == "," else grouped
        answer = entry.ask(
            "digits",
            f"Is {quoted(entry.cell.text)} under {entry.column.called} {stated.value:g} or {grouped.value:g}?",
            {"decimals": f"{stated.value:.4f}", "thousands": f"{grouped.value:g}"},
            assumed="thousands" if entry.column.role in POWERS | GAINS else "decimals",  # the one with more exposure
            subject="a decimal mark",
            arithmetic="settle",
        )
        return grouped if answer == "thousands" else stated

    def in_unit(self, value: float, to: str) -> float:
        assert self.unit is not None
        return float(f"{value * factor(self.unit.pint, to):.13g}")

    def check_decibels(self, value: float) -> float:
        if not math.fabs(value) <= _GREATEST_DECIBELS:
            raise self.entry.refusal("is far beyond any real level in decibels", "Check the figure and its unit.")
        return value


def figures(entry: Entry, kinds: Collection[str], needs_unit: bool = True) -> list[Figure]:
    """The figures of a cell whose unit is of one of the kinds; the first kind is the usual one."""
    entry.check()
    parsed, units = parse(entry.cell.text), entry.column.units
    usual = next(iter(kinds))
    example = _USUAL_UNITS[usual][0]
    if not parsed.whole:
        raise entry.refusal("is not a figure that can be read", f"Type a number in {example}.")
    if len(units) > 1 and len(parsed.amounts) != len(units) and not all(each.unit for each in parsed.amounts):
        raise entry.refusal(f"could be in {' or '.join(unit.name for unit in units)}", "Write the unit in the cell.")
    found = []
    for index, amount in enumerate(parsed.amounts):
        unit = amount.unit or (units[index if len(units) > 1 else 0] if units else None)
        if unit is None and needs_unit:
            raise entry.unit_refusal(usual)
        if unit and unit.kind not in kinds:
            what = entry.column.role.replace("_", " ")
            raise entry.refusal(f"is in {unit.name}, which does not suit the {what}", f"Give it in {example}.")
        found.append(Figure(entry, _with_heading_tolerance(amount, entry.column), unit))
    return _with_restatement(found) if len(found) == 2 and "(" in entry.cell.text else found


def _with_heading_tolerance(amount: Amount, column: Column) -> Amount:
    if not column.heading.tolerance or amount.tolerance or column.role not in POWERS | GAINS:
        return amount
    return amount if column.has("including") else replace(amount, tolerance=column.heading.tolerance)


def _with_restatement(pair: list[Figure]) -> list[Figure]:
    """In "13 (11 dBi)" or "13.5 (22.4)", one figure is the other in linear form, whatever the heading says."""
    for index, figure in enumerate(pair):
        level, own = pair[1 - index], figure.amount.number
        if figure.amount.unit or not (own and figure.unit and level.unit and level.amount.number):
            continue
        if figure.unit == level.unit and level.unit.name in _LINEAR_FORMS:
            converted = 10 ** (min(level.amount.number.value, _GREATEST_DECIBELS) / 10)
            if level.amount.unit or abs(own.value - converted) <= max(own.step / 2, converted * 0.012):
                return [
                    replace(each, unit=UNITS[_LINEAR_FORMS[level.unit.name]]) if each is figure else each
                    for each in pair
                ]
    return pair


def only_figure(entry: Entry, kinds: Collection[str], needs_unit: bool = True) -> Figure:
    found = figures(entry, kinds, needs_unit)
    if len(found) > 1 or found[0].amount.tolerance:
        raise entry.refusal("holds more than one figure", "Keep the one that counts.")
    return found[0]


@dataclass
class Record:
    """One data row, by role, while it is being read."""

    origin: Origin
    context: tuple[str, ...]  # its subtitle, the titles above and the sheet's name, nearest first
    labels: dict[str, str]
    entries: dict[str, list[Entry]]  # those that are not blank
    blanks: dict[str, Origin]
    asking: Asking = field(default_factory=Asking)
    origins: dict[str, Origin] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    shared: Sequence[Entry] = ()  # stated once for many rows, and perhaps for this one
    from_elsewhere: set[str] = field(default_factory=set)  # the roles that such a statement supplied
    settings_taken: set[str] = field(default_factory=set)
    line: int = 0  # of the sheet
    ports: tuple[str, ...] = ()  # of the chains that send, where columns name them

    @property
    def name(self) -> str:
        labels = " ".join(filter(None, self.labels.values()))
        return f"The row {quoted(labels)}" if labels else "This row"

    def of(self, *roles: str) -> list[Entry]:
        if len(roles) == 1:  # asked some fifty times of every row
            return list(self.entries.get(roles[0], ()))
        return [entry for role in roles for entry in self.entries.get(role, ())]

    def report(self, code: str, message: str, origin: Origin) -> None:
        self.findings.append(finding(code, message, origin))
