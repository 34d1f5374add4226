"""Which parts of the files a project pins, and which of its pins come to nothing."""

from collections.abc import Iterator, Mapping, Sequence

from mpe_report.errors import Origin, quoted, refusal, suggestion
from mpe_report.files import LAB_FILE
from mpe_report.intake.grid import Sheet, area, cropped
from mpe_report.intake.meanings.columns import Meaning
from mpe_report.intake.meanings.contents import Contents
from mpe_report.intake.meanings.recognise import pin_keys
from mpe_report.model.findings import Finding, finding
from mpe_report.project.schema import Pin


def pins_for(file: str, pins: Sequence[Pin]) -> list[Pin]:
    return [pin for pin in pins if pin.file.replace("\\", "/").rpartition("/")[2] in ("", file.rpartition("/")[2])]


def pinned_parts(
    sheets: Sequence[Sheet], pins: Sequence[Pin], origin: Origin | None
) -> tuple[list[Sheet], list[Finding]]:
    """Of a file with a pinned sheet or range, only what is pinned."""
    chosen, findings, used = list[Sheet](), list[Finding](), set[Pin]()
    for sheet in sheets:
        of_file = [pin for pin in pins_for(sheet.file, pins) if sheet.name or not pin.sheet]
        own = [pin for pin in of_file if pin.sheet.casefold() in ("", (sheet.name or "").casefold())]
        used.update(own)
        areas = [pin.range for pin in own if pin.sheet or pin.range]
        if not any(pin.sheet or pin.range for pin in of_file):
            chosen.append(sheet)
        elif areas:
            chosen += [cropped(sheet, area(each)) if each else sheet for each in dict.fromkeys(areas)]
        else:
            findings.append(finding("left-aside", "The project pins other sheets of this file.", sheet.origin()))
    if unused := next((pin for pin in pins if pin not in used), None):
        wanted = unused.sheet or unused.file
        names = [sheet.name or "" if unused.sheet else sheet.file for sheet in sheets]
        raise refusal(origin, f"There is no {quoted(wanted)} to read.", suggestion(wanted, filter(None, names)))
    return chosen, findings


def unused_meanings(meanings: Mapping[str, Meaning], contents: Sequence[Contents]) -> Iterator[Finding]:
    """A lab's own pins are for whichever of its customers' tables have such a column."""
    tables = [read.table for each in contents for read in (*each.tables, *each.sharing)] if meanings else []
    keys = {key for table in tables for field in table.fields for key in pin_keys(field, table)}
    keys |= {entry.column.name.casefold() for each in contents for entry in each.shared}
    for key, meaning in meanings.items():
        if key not in keys and not (meaning.origin and meaning.origin.file == LAB_FILE):
            yield finding(
                "unread-column", f"No column is called {quoted(key)}, so this pin does nothing.", meaning.origin
            )
