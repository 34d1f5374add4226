"""The results that a table carries, kept for the audit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mpe_report.errors import InputError, quoted
from mpe_report.intake.meanings.entries import Entry, Figure, Record, figures
from mpe_report.intake.rows.defaults import MARKETS, Defaults
from mpe_report.intake.words.amounts import parse
from mpe_report.intake.words.headings import PRINTED
from mpe_report.model.inputs import Printed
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
    "field_limit": ("field",),
    "other_result": ("density", "length", "sar"),
}
_DB_OFFSETS = {"dBW": 30.0, "dBd": DIPOLE_DBI}


def printed_results(record: Record, defaults: Defaults, with_radiated: bool) -> Iterator[Printed]:
    """Each under its own entry's column; an EIRP is a result only beside a conducted power."""
    for role in (*sorted(PRINTED), *(("eirp", "erp") if with_radiated else ())):
        if entries := record.of(role):
            checked = _of_this_exhibit(entries, record, defaults) if role in PRINTED else _tuned_up(entries, record)
            for entry in (each for each in entries if not each.column.has("total") or each in checked):
                for printed in printed_in(entry, record):
                    yield printed if entry in checked else replace(printed, kind="other_result")


def _tuned_up(radiated: Sequence[Entry], record: Record) -> Sequence[Entry]:
    """An EIRP that stands before the tune-up is not of the power that counts, and "ERP/EIRP" could be either."""
    tune_ups = record.of("tolerance", "maximum")[:1]
    after = [entry for entry in radiated if not any(map(entry.precedes, tune_ups))]
    return [entry for entry in after if not (entry.column.has("eirp") and entry.column.has("erp"))]


def _of_this_exhibit(entries: Sequence[Entry], record: Record, defaults: Defaults) -> list[Entry]:
    """Without totals, or results for one chain or for another market, exposure class or test position."""
    own = [entry for entry in entries if not entry.column.has("total") and not entry.column.heading.chain]
    if own and own[0].column.role not in ("density", "electric_field"):
        own = [entry for entry in own if entry.column.has(*defaults.markets) or not entry.column.has(*MARKETS)]
    # On its own, the limit of the other class is a slip for the audit to name.
    own = [entry for entry in own if not entry.column.has(*defaults.other_classes)] or own
    positions = {entry.column.field.parts[-1:]: entry.origin for entry in record.of("distance")}
    nearest = record.origins.get("distance")
    return [entry for entry in own if positions.get(entry.column.field.parts[-1:], nearest) == nearest]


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
    if unit is None and kind in ("eirp", "erp", "min_distance", "max_gain", "electric_field", "field_limit"):
        raise entry.refusal("has no unit", "Add one.")
    shown = unit.name if unit else ""
    text = entry.cell.text if figure.amount.unit or not unit else f"{entry.cell.text} {shown}"
    if unit and not unit.pint:
        kind = "other_result" if unit.kind == "field" else kind
        db = figure.check_decibels(number.value) + _DB_OFFSETS.get(shown, 0)
        shown = {"dBW": "dBm", "dBd": "dBi"}.get(shown, shown)
        return Printed(kind, db, min(number.step, 1), shown, text, entry.origin, None, shown, 1, entry.column.name)
    base = _BASE_UNITS.get(unit.kind, "") if unit else ""
    scale = figure.in_unit(1, base) if base else 1
    at_cm = entry.column.heading.at_cm
    return Printed(
        kind,
        number.value * scale,
        number.step * scale,
        base or shown,
        text,
        entry.origin,
        at_cm,
        shown,
        scale,
        entry.column.name,
    )
