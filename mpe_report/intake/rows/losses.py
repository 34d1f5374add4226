"""A row's cable loss, which lowers the result and so counts only where nothing has taken it off already."""

from collections.abc import Sequence

from mpe_report.errors import quoted
from mpe_report.intake.meanings.columns import pin_lines
from mpe_report.intake.meanings.entries import Record
from mpe_report.intake.rows.levels import Level
from mpe_report.intake.rows.scalars import decibels_of
from mpe_report.intake.words.headings import CONDUCTED
from mpe_report.units import linear


def cable_loss_db(record: Record, levels: Sequence[Level]) -> float:
    loss = decibels_of(record, "cable_loss", lowest=True)
    powers = [level for level in levels if level.role in CONDUCTED]
    if not loss or not powers:
        return loss or 0.0
    entry = record.of("cable_loss")[0]
    if entry.column.pinned or not (why := _why_not(record, powers, loss)):
        return loss
    fix = f"To take it off, say so in exhibit.toml:\n{pin_lines(entry.column, 'cable_loss dB')}"
    message = f"{quoted(entry.column.name)} is not taken off, since {why}. {fix}"
    record.report("reading-assumed", message, entry.heading_origin)
    return 0.0


def _why_not(record: Record, powers: Sequence[Level], loss: float) -> str:
    gains, entry = record.of("gain", "directional_gain"), record.of("cable_loss")[0]
    if gains and all(gain.column.has("loss", "net") for gain in gains):
        return f"{quoted(gains[0].column.name)} includes it"
    if all(level.entry.column.has("fed") for level in powers):
        return f"{quoted(powers[0].entry.column.name)} is the power after it"
    # A test report adds the loss of its own cable to the meter's reading.
    is_added = any(
        low.entry.precedes(entry) and entry.precedes(high.entry) and high.overlaps(low.times(linear(loss)))
        for low in powers
        for high in powers
        if not high.overlaps(low)
    )
    if is_added or any(level.entry.column.has("reading") for level in powers):
        return "it is that of the test set-up"
    return ""
