"""A row's duty cycle. It lowers the result, so a figure that could mean two things is asked about."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mpe_report.errors import quoted
from mpe_report.intake.meanings.entries import Entry, Figure, Record, only_figure
from mpe_report.intake.rows.levels import Level
from mpe_report.intake.rows.scalars import most_exposing, whole_number
from mpe_report.intake.words.headings import CONDUCTED
from mpe_report.intake.words.vocabulary import plain
from mpe_report.rules import frame_duty
from mpe_report.units import linear, magnitude

_LEAST_DUTY = 1e-9
_SLOTS_IN_MODE = re.compile(r"(?<![\d.])([1-8]) ?(?:(?:tx|ul|up|uplink) ?)?(?:time ?)?slot")
_SAME_AVERAGE = 1.05  # labs take one slot of eight as 9 dB, 9.03 dB or 9.19 dB


@dataclass(frozen=True, slots=True)
class Duty:
    fraction: float
    basis: str
    entry: Entry


def duty_cycle(record: Record, levels: Sequence[Level]) -> Duty | None:
    entries = record.of("duty", "slots", "tdd")
    stated = [duty for entry in entries if (duty := duty_of(entry, record))]
    stated = stated or [duty for duty in _hinted(record) if _is_applied(duty, levels)]
    if not stated:
        _report_unapplied(record)
        return None
    _, entry = most_exposing(record, [(duty.fraction, duty.entry) for duty in stated], "duty cycle", lowest=False)
    return next(duty for duty in stated if duty.entry is entry)


def _hinted(record: Record) -> Iterator[Duty]:
    """Duty cycles that count only where the table itself averages by them."""
    for entry in record.of("mode", "band"):
        if slots := _SLOTS_IN_MODE.search(plain(entry.cell.text)):
            yield _of_slots(int(slots[1]), entry)
    for entry in record.of("duty"):  # a positive figure in dB
        figure = only_figure(entry, ("level",))
        yield Duty(linear(-figure.check_decibels(figure.number().value)), "", entry)


def _is_applied(duty: Duty, levels: Sequence[Level]) -> bool:
    return any(
        1 / _SAME_AVERAGE < burst.value * duty.fraction / mean.value < _SAME_AVERAGE
        for mean in levels
        if mean.value and mean.entry.column.has("time_averaged", "average")
        for burst in levels
        if burst.entry.precedes(mean.entry) and (burst.role in CONDUCTED) == (mean.role in CONDUCTED)
    )


def _report_unapplied(record: Record) -> None:
    for entry in record.of("duty"):
        message = (
            f"A positive {quoted(entry.column.name)} is not applied: it may be a reduction, or a correction to add to "
            "the measured power. Check that the power includes it, and give any duty cycle in percent."
        )
        record.report("unread-column", message, entry.heading_origin)


def _of_slots(slots: int, entry: Entry) -> Duty:
    return Duty(float(magnitude(frame_duty.gsm_duty(slots), "")), f"{slots} of 8 slots", entry)


def duty_of(entry: Entry, record: Record) -> Duty | None:
    """None for a positive figure in dB, which does not say which way it works."""
    entry.check()
    text, role = plain(entry.cell.text), entry.column.role
    if role == "slots" or "slot" in text:
        pattern = r"(\d+)(?: ?/ ?8)?(?: ?(?:tx|ul|up|uplink))?(?: ?(?:time ?)?slots?)?"
        return _of_slots(whole_number(entry, pattern, 1, frame_duty.GSM_SLOTS), entry)
    if text == "fdd":
        return Duty(1, "", entry)
    if role == "tdd" or re.search("conf|cfg|tdd", text):
        pattern = r"(?:lte ?)?(?:tdd ?)?(?:(?:config(?:uration)?|conf|cfg)\.? ?#?)?(\d+)"
        configuration = whole_number(entry, pattern, 0, len(frame_duty.LTE_TDD_SUBFRAMES) - 1)
        share = float(magnitude(frame_duty.lte_tdd_duty(configuration), ""))
        return Duty(share, f"TDD configuration {configuration}", entry)
    fraction = _fraction(entry, record)
    if fraction is not None and not _LEAST_DUTY <= fraction <= 1:
        raise entry.refusal("is not a duty cycle above 0 and up to 100 %", 'Write it as "50 %" or "1/2".')
    return None if fraction is None else Duty(fraction, "", entry)


def _fraction(entry: Entry, record: Record) -> float | None:
    if parts := re.fullmatch(r"(\d+(?:[.,]\d+)?) ?[/:] ?(\d+(?:[.,]\d+)?)", plain(entry.cell.text)):
        on, period = (float(part.replace(",", ".")) for part in parts.groups())
        return on / period if period else 0
    figure = only_figure(entry, ("percent", "level"), needs_unit=False)
    ends = (figure.amount.number, figure.amount.to)
    value = max(figure.number(lambda percent: percent <= 100, end).value for end in ends if end)
    if figure.unit and figure.unit.kind == "level":
        return linear(figure.check_decibels(value)) if value <= 0 else None
    if figure.amount.bound in (">", "≥") and 0 < value <= 100:
        return 1
    if figure.unit is None:
        return _without_unit(entry, value)
    if 0 < value <= 1 and figure.amount.unit is None and not entry.column.pinned:
        return _small_percentage(figure, value, record)
    return value / 100


def _without_unit(entry: Entry, value: float) -> float:
    """A "factor" of 8 may be an eighth, and a "correction" is more often in dB."""
    column = entry.column
    is_doubtful = column.has("corrected") or (column.has("contribution") and 1 < value < 100)
    if is_doubtful and value != 1 and not column.pinned:
        raise entry.unit_refusal("%" if value > 1 else "dB")
    return value if value <= 1 else value / 100


def _small_percentage(figure: Figure, value: float, record: Record) -> float:
    """Under a heading with %, 0.5 is half a percent, or 50 % that has lost its format."""
    entry = figure.entry
    if entry.column.has("ratio"):
        return value
    message = f"The duty cycle {quoted(entry.cell.text)} was taken as {value:g} %, not {value * 100:g} %."
    record.report("implausible", f'{message} Type "{value:g} %" to confirm it.', entry.origin)
    return value / 100
