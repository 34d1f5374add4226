"""`init --from`: the files of a new project, with the starter workbook filled from the user's own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomli_w

from mpe_report.errors import InputError, Origin, Problem, refusal
from mpe_report.files import PROJECT_FILE, Sources
from mpe_report.intake.formats import read_sheets
from mpe_report.intake.grid import Sheet
from mpe_report.intake.meanings.device_sheet import SETTING_KEYS
from mpe_report.model.terms import megahertz
from mpe_report.pipeline import starter
from mpe_report.pipeline.carried import Carried, CarriedRow, carried_from
from mpe_report.pipeline.cited import Settings
from mpe_report.pipeline.filed import project_of, read_document
from mpe_report.pipeline.hosts.project import holds_host_list
from mpe_report.pipeline.hosts.tables import is_host_list

_ON_THE_ROWS = ("distance", "frequency", "gain", "duty")
_DIGITS = 10
_OF_HOSTS = "{} lists products, so each of them gets an exhibit. It was copied as it is."


@dataclass(frozen=True)
class NewProject:
    files: Mapping[str, bytes]
    notes: Sequence[str] = ()
    problems: Sequence[Problem] = field(default=())  # that are left to mend in the workbook


def project_from(paths: Sequence[Path], settings: Settings) -> NewProject:
    project_of("", settings)
    contents = {path: Sources().read(path, Origin(path.name)) for path in dict.fromkeys(paths)}
    lists = [
        path
        for path, content in contents.items()
        if path.suffix.lower() != ".pdf" and holds_host_list(content, path.name)
    ]
    tables = [path for path in contents if path not in lists]
    if len(lists) > 1:
        raise refusal(
            Origin(lists[1].name), f"This and {lists[0].name} are both lists of products.", "Give one of them."
        )
    if lists and not any(path.suffix.lower() in (".pdf", ".docx") for path in tables):
        return _as_they_are(contents, lists[0])
    problems: Sequence[Problem] = ()
    try:
        carried = carried_from(tables, settings)
        workbook, notes = _workbook(carried, is_module=bool(lists)), list(_notes(carried, bool(lists)))
    except InputError as error:
        sheets = [sheet for path in tables for sheet in read_document(path, settings, Sources())]
        # A spreadsheet can be mended as it is, and a question can be answered.
        if error.questions or not any(sheet.is_document for sheet in sheets):
            raise
        workbook, problems = starter.copied_workbook([_rows_of(sheet) for sheet in sheets]), error.problems
        notes = ["The figures could not all be read, so the workbook holds the text and tables as they stand."]
    files = {starter.WORKBOOK: workbook, PROJECT_FILE: starter.PROJECT.encode()}
    for path in lists:
        name = path.name if path.name.casefold() not in files else f"hosts{path.suffix}"
        line = tomli_w.dumps({"hosts": name})
        files |= {name: contents[path], PROJECT_FILE: starter.PROJECT.replace("\n\n", f"\n{line}\n", 1).encode()}
        notes.append(_OF_HOSTS.format(path.name))
    return NewProject(files, notes, problems)


def _as_they_are(contents: Mapping[Path, bytes], hosts: Path) -> NewProject:
    """A module's workbook is revised by its maker, so it stays a file of its own that the next version can replace."""
    tables = [path.name for path in contents if path != hosts] or [hosts.name]
    if len(contents) == 1 and all(map(is_host_list, read_sheets(contents[hosts], hosts.name))):
        raise refusal(Origin(hosts.name), "This is a list of products.", "Give the module's tune-up table with it.")
    if len({path.name.casefold() for path in contents}) < len(contents):
        raise refusal(Origin(tables[0]), "Two of the files have the same name.", "Rename one.")
    project = tomli_w.dumps({"format": 1, "tables": tables, "hosts": hosts.name})
    files = {path.name: content for path, content in contents.items()} | {PROJECT_FILE: project.encode()}
    return NewProject(files, [_OF_HOSTS.format(hosts.name), "To take in a revised table, replace its copy."])


def _rows_of(sheet: Sheet) -> tuple[str, list[list[str]]]:
    """A merged cell is repeated down its rows, but not across them."""
    lines = [sheet.rows.get(number, {}) for number in range(1, max(sheet.rows, default=0) + 1)]
    rows = [
        [
            cell.text if (cell := line.get(at)) and (cell.column == at or len(set(line.values())) > 1) else ""
            for at in range(1, max(line, default=0) + 1)
        ]
        for line in lines
    ]
    return sheet.name or Path(sheet.file).stem, [*rows, [], *([remark.text] for remark in sheet.remarks)]


def _notes(carried: Carried, is_module: bool) -> Iterator[str]:
    yield from dict.fromkeys(carried.notes)
    sources = [row.source for row in carried.rows]
    if not is_module and (lacking := sum(each.gain is None and each.eirp_dbm is None for each in sources)):
        yield f"Rows without an antenna gain: {lacking}. Type it on the row, or fill in the Antennas sheet."
    if "simultaneous" not in carried.settings and len({each.transmitter.radio for each in sources}) > 1:
        yield "All radios are taken to transmit together; Simultaneous on the Device sheet can say otherwise."


def _workbook(carried: Carried, is_module: bool) -> bytes:
    settings = {key: value for key, value in carried.settings.items() if key not in _ON_THE_ROWS}
    for table in ("device", "report"):
        own = settings.pop(table, {})
        settings |= {} if is_module else {f"{table}.{key}": value for key, value in own.items()}
    rows = [_row(row) for row in carried.rows]
    points = [
        {
            "Antenna": point.antenna,
            "Frequency (MHz)": megahertz(point.frequency_mhz) if point.frequency_mhz else "",
            "Peak gain (dBi)": _rounded(point.peak_dbi),
            "Average gain (dBi)": _rounded(point.average_dbi),
            "Efficiency (%)": _rounded(point.efficiency_percent),
            "Radio": point.radio,
            "Remarks": f"From {point.origin}",
        }
        for point in carried.points
    ]
    stated = {key: _setting(key, value) for key, value in settings.items() if key in SETTING_KEYS.values()}
    return starter.filled_workbook(stated, rows, points)


def _setting(key: str, value: Any) -> str:
    if key == "simultaneous":
        return "; ".join(" + ".join(group) for group in value) or "never"
    return ", ".join(value) if isinstance(value, list) else str(value)


def _rounded(figure: float | None) -> float | None:
    return None if figure is None else round(figure, _DIGITS)


def _row(row: CarriedRow) -> dict[str, object]:
    """Its own statements where they lead to its power; for several chains, their total and their directional gain."""
    source, each, gain = row.source, row.source.transmitter, row.source.gain
    combines = source.combines or each.counts_chains
    tolerance = each.tolerance_db if each.target_dbm is not None else None
    tuned_up = each.target_dbm + tolerance[1] if each.target_dbm is not None and tolerance else None
    stated = [power for power in (tuned_up, each.maximum_dbm, each.measured_dbm) if power is not None]
    is_own = not combines and _rounded(max(stated, default=None)) == _rounded(each.power_dbm)
    is_listed = gain is not None and gain.basis == "antenna-table" and not combines
    typed = None if gain is None or is_listed or gain.basis in ("eirp", "permitted") else _rounded(gain.dbi)
    remarks = [f"From {each.origin}", *(f"{name} from {origin}" for name, origin in row.taken)]
    remarks += ["the power is that of all chains together"] * combines
    return {
        "Radio": each.radio,
        "Mode": each.mode,
        "Band": each.band,
        "Channel": each.channel,
        "Frequency (MHz)": megahertz(each.frequency_mhz),
        "Target power (dBm)": _rounded(each.target_dbm) if is_own and tolerance else None,
        "Tolerance (dB)": f"+{tolerance[1]:.10g}/-{tolerance[0]:.10g}"
        if is_own and tolerance and tolerance[0] != tolerance[1]
        else f"±{tolerance[1]:.10g}"
        if is_own and tolerance
        else None,
        "Max tune-up power (dBm)": None
        if is_own and _rounded(tuned_up) == _rounded(each.maximum_dbm)
        else _rounded(each.maximum_dbm if is_own else each.power_dbm),
        "Measured power (dBm)": _rounded(each.measured_dbm) if is_own else None,
        "Antenna": ", ".join(each.antennas) if is_listed or not (combines or row.taken) else "",
        "Directional gain (dBi)" if combines else "Antenna gain (dBi)": typed,
        "Cable loss (dB)": _rounded(each.cable_loss_db) or None,
        "EIRP (dBm)": _rounded(source.eirp_dbm) if source.eirp_stated or (gain and gain.basis == "eirp") else None,
        "Duty cycle (%)": None if "duty" in each.assumed else f"{100 * each.duty:.12g} %",
        "Distance (cm)": None if "distance" in each.assumed else _rounded(each.distance_cm),
        "Market": "" if each.markets is None else ", ".join(sorted(each.markets)).upper() or "Other",
        "Dish diameter (cm)": _rounded(each.diameter_cm),
        "Remarks": "; ".join(remarks),
    }
