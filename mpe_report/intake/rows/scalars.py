"""The single figures of a row: distance, cable loss and counts."""

import re
from collections.abc import Sequence
from typing import get_args

from mpe_report.errors import quoted, suggestion
from mpe_report.intake.meanings.entries import Entry, Record, figures, only_figure
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.terms import Combining

_LEAST_DISTANCE_CM = 0.5
_DISTANCE_SPAN_CM = (1e-4, 1e9)
_MOST_CHAINS = 256


def length_cm(entry: Entry, zero_allowed: bool = False) -> float:
    """Of a range, or of one distance in two units, the nearest counts."""
    read = figures(entry, ("length",))
    if any(figure.amount.tolerance for figure in read):
        raise entry.refusal("is a distance with a tolerance", "Type the smallest separation.")
    ends = [(figure, end) for figure in read for end in (figure.amount.number, figure.amount.to) if end]
    cm = min(figure.in_unit(figure.number(of=end).value, "cm") for figure, end in ends)
    if (
        read[0].amount.bound in ("<", "≤")
        and not (zero_allowed and cm <= _LEAST_DISTANCE_CM)
        and cm != _LEAST_DISTANCE_CM
    ):
        raise entry.refusal("has no lower bound", "Type the smallest separation.")
    if not (_DISTANCE_SPAN_CM[0] <= cm <= _DISTANCE_SPAN_CM[1] or (cm == 0 and zero_allowed)):
        fix = "Type the separation. For contact with the body, name fcc-exemption or fcc-sar-exclusion as the method."
        raise entry.refusal("is not a real distance above zero", fix)
    return cm


def most_exposing(
    record: Record, stated: Sequence[tuple[float, Entry]], what: str, lowest: bool
) -> tuple[float, Entry]:
    """Of several statements of one input, the one that gives more exposure."""
    value, entry = (min if lowest else max)(stated, key=lambda pair: pair[0])
    for other, where in stated:
        if abs(other - value) > 0.02 * abs(value):
            overruled = f"{quoted(where.cell.text)} ({where.origin.cell})"
            message = f"{overruled} disagrees on the {what}; {quoted(entry.cell.text)} counts."
            record.report("inputs-disagree", message, entry.origin)
    record.origins[what.replace(" cycle", "").replace(" ", "_")] = entry.origin
    return value, entry


def whole_number(entry: Entry, pattern: str, least: int, most: int) -> int:
    entry.check()
    match = re.fullmatch(pattern, re.sub(r"[.,]0+$", "", plain(entry.cell.text)))
    if not match or not least <= int(match[1][:6]) <= most:
        raise entry.refusal(f"is not a whole number from {least} to {most}", "Type one, or leave the cell empty.")
    return int(match[1])


def count_of(record: Record, role: str) -> int | None:
    """Of chains or streams: 2, 2x2, 2T2R, 2Tx."""
    pattern = r"(?:mimo ?)?(\d+)(?: ?[x×*] ?\d+| ?tx?(?: ?\d ?rx?)?| ?ss| ?chains?)?(?: ?mimo)?"
    counts = [1 if "siso" in plain(e.cell.text) else whole_number(e, pattern, 1, _MOST_CHAINS) for e in record.of(role)]
    return (min if role == "streams" else max)(counts, default=None)


def decibels_of(record: Record, role: str, lowest: bool) -> float | None:
    """A loss or an added gain; neither can be negative."""
    stated = []
    for entry in record.of(role):
        figure = only_figure(entry, ("level",), needs_unit=False)
        ends = [
            figure.number(lambda db: db < 100, end).value for end in (figure.amount.number, figure.amount.to) if end
        ]
        if min(ends) < 0 or figure.amount.bound in (("<", "≤") if lowest else (">", "≥")):
            raise entry.refusal("is negative or open-ended", "Type it as a positive number of dB.")
        stated.append((figure.check_decibels(min(ends) if lowest else max(ends)), entry))
    return most_exposing(record, stated, role.replace("_", " "), lowest)[0] if stated else None


def combining_of(record: Record) -> Combining | None:
    names: dict[str, Combining] = {name: name for name in get_args(Combining)}
    names |= {"yes": "correlated", "no": "uncorrelated", "beamforming": "correlated", "spatial streams": "streams"}
    for entry in record.of("combining"):
        if (text := plain(entry.cell.text)) not in names:
            raise entry.refusal("does not say how the chains combine", suggestion(text, get_args(Combining)))
        return names[text]
    return None
