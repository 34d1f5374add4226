"""The results that a table carries, kept for the audit."""

from collections.abc import Iterator

from mpe_report.errors import InputError, quoted
from mpe_report.intake.amounts import parse
from mpe_report.intake.entries import Entry, Figure, Record, figures
from mpe_report.intake.headings import PRINTED
from mpe_report.model import Printed
from mpe_report.units import DIPOLE_DBI

_BASE_UNITS = {"power": "mW", "length": "cm", "density": "mW/cm**2", "field": "V/m"}
_KINDS = {
    "eirp": ("power", "level"),
    "erp": ("power", "level"),
    "density": ("density",),
    "limit": ("density",),
    "ratio": ("percent",),
    "result": ("percent",),
    "threshold": ("power",),
    "min_distance": ("length",),
    "max_gain": ("gain", "level"),
    "margin": ("level",),
    "electric_field": ("field",),
}
_DB_OFFSETS = {"dBW": 30.0, "dBd": DIPOLE_DBI}


def printed_results(record: Record, with_radiated: bool) -> Iterator[Printed]:
    """Each under its own entry's column; an EIRP is a result only beside a conducted power."""
    for entry in record.of(*sorted(PRINTED), *(("eirp", "erp") if with_radiated else ())):
        if not entry.column.has("total") or entry.column.role in ("eirp", "erp"):
            yield from printed_in(entry, record)


def printed_in(entry: Entry, record: Record) -> Iterator[Printed]:
    if entry.cell.fault:
        record.report(
            "unread-column", f"{quoted(entry.cell.text)} is not a figure, so it was not checked.", entry.origin
        )
    if entry.cell.fault or not parse(entry.cell.text).whole:
        return
    try:
        read = figures(entry, _KINDS[entry.column.role], needs_unit=False)
        yield from [_printed(figure) for figure in read if not (figure.amount.bound or figure.amount.to)]
    except InputError as error:  # the result does not rest on it
        record.report("unread-column", f"{error.problems[0].message} It was not checked.", entry.origin)


def _printed(figure: Figure) -> Printed:
    entry, unit, number = figure.entry, figure.unit, figure.number()
    kind = entry.column.role
    if unit is None and kind in ("eirp", "erp", "min_distance", "max_gain", "electric_field"):
        raise entry.refusal("has no unit", "Add one.")
    shown = unit.name if unit else ""
    text = entry.cell.text if figure.amount.unit or not unit else f"{entry.cell.text} {shown}"
    if unit and not unit.pint:
        db = figure.check_decibels(number.value) + _DB_OFFSETS.get(shown, 0)
        shown = {"dBW": "dBm", "dBd": "dBi"}.get(shown, shown)
        return Printed(kind, db, min(number.step, 1), shown, text, entry.origin, shown_unit=shown)
    base = _BASE_UNITS.get(unit.kind, "") if unit else ""
    scale = figure.in_unit(1, base) if base else 1
    at_cm = entry.column.heading.at_cm
    return Printed(
        kind, number.value * scale, number.step * scale, base or shown, text, entry.origin, at_cm, shown, scale
    )
