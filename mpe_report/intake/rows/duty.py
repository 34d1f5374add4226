"""A row's duty cycle: as stated, or as the table's own averaging shows it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mpe_report.errors import quoted
from mpe_report.intake.meanings.entries import Entry, Record, only_figure
from mpe_report.intake.rows.levels import Level
from mpe_report.intake.rows.scalars import most_exposing, whole_number
from mpe_report.intake.rows.statements import POWER_ROLES
from mpe_report.intake.words.headings import CONDUCTED
from mpe_report.intake.words.vocabulary import plain
from mpe_report.rules import frame_duty
from mpe_report.units import DIPOLE_DBI, linear, magnitude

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
    stated = [duty for entry in entries if (duty := duty_of(entry))]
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


def duty_of(entry: Entry) -> Duty | None:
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
    fraction = _fraction(entry)
    if fraction is not None and not _LEAST_DUTY <= fraction <= 1:
        raise entry.refusal("is not a duty cycle above 0 and up to 100 %", 'Write it as "50 %" or "1/2".')
    return None if fraction is None else Duty(fraction, "", entry)


def _fraction(entry: Entry) -> float | None:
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
    return value if figure.unit is None and value <= 1 else value / 100


def implied_duty(record: Record, levels: Sequence[Level], stated: Duty | None, gain: float) -> Duty | None:
    """The duty cycle that counts where the table's time-averaged power is lower than its other figures allow."""
    means = [level for level in levels if level.role == "averaged" and level.value > 0]
    bursts = [level for level in levels if level.role in CONDUCTED - {"averaged"} and level.value > 0]
    if not means or not bursts:
        return stated
    mean, fraction = max(means, key=lambda level: level.value), stated.fraction if stated else 1
    if mean.high * _SAME_AVERAGE >= min(level.low for level in bursts) * fraction:
        return stated
    burst = max(bursts, key=lambda level: level.value)
    radiated = {"EIRP": gain, "ERP": gain / linear(DIPOLE_DBI)}
    cause = next((name for name, factor in radiated.items() if mean.overlaps(burst.times(fraction * factor))), "")
    if stated or cause:
        message = (
            f"The table gives {mean.shown} as the time-averaged conducted power, but {burst.shown} gives "
            f"{burst.value * fraction:.4g} mW. Exposure was understated."
            f"{cause and f' Likely cause: that is the {cause}.'}"
        )
        record.report("printed-differs", message, mean.entry.origin)
        return stated
    answer = mean.entry.ask(
        "averaging",
        f"{mean.entry.column.called} is below {burst.entry.column.called}, and no duty cycle is given. Which counts?",
        {"burst": "the higher, as if it were sent all the time", "averaged": "the time-averaged power"},
        assumed="burst",
        subject="the duty cycle",
        arithmetic="settle",
    )
    return Duty(mean.value / burst.value, "", mean.entry) if answer == "averaged" else None


def unless_averaged(record: Record, duty: Duty | None) -> Duty | None:
    """An "average power" is most often that of a burst, but it may have the duty cycle in it already."""
    powers = record.of(*POWER_ROLES)
    may_be = [
        e.column.has("average") and not e.column.has("time_averaged", "peak") and not e.column.pinned for e in powers
    ]
    if not duty or duty.fraction == 1 or not powers or not all(may_be):
        return duty
    answer = powers[0].ask(
        "averaging",
        f"Is {powers[0].column.called} the average over a burst, or does it include the duty cycle?",
        {"burst": "over a burst, so the duty cycle lowers it", "averaged": "it includes the duty cycle"},
        origin=powers[0].heading_origin,
        assumed="burst",
        subject="the duty cycle",
        arithmetic="settle",
        code="reading-assumed",
    )
    return duty if answer == "burst" else Duty(1, "", duty.entry)
