"""An audit as a page that needs no other file: each source page, with the doubtful cells outlined."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from urllib.parse import quote

from mpe_report.audit.records import OUTCOME_NAMES, Audit, Outcome
from mpe_report.errors import Origin
from mpe_report.intake.grid import Box, Cell, Sheet
from mpe_report.render.environment import environment
from mpe_report.rules.methods import TITLES

_MOST_ROWS = 2_000  # of a sheet that is shown as text


@dataclass(frozen=True)
class Mark:
    origin: Origin | None
    outcome: Outcome
    text: str
    number: int = 0  # in the list of doubts


@dataclass(frozen=True)
class Picture:
    number: int
    source: str
    boxes: Sequence[tuple[Box, Mark]]


def audit_page(audit: Audit) -> str:
    doubts: list[tuple[Origin | None, Outcome, str]]
    doubts = [(each.origin, each.outcome, str(each)) for each in audit.of("differs")]
    doubts += [(each.origin, "differs", each.message) for each in audit.contradictions]
    doubts += [(each.origin, each.outcome, str(each)) for each in audit.of("unchecked")]
    listed = [Mark(*doubt, number) for number, doubt in enumerate(doubts, 1)]
    agreed = [Mark(each.origin, each.outcome, str(each)) for each in audit.of("confirmed")]
    marks = {mark.origin: mark for mark in (*agreed, *reversed(listed))}
    pictures = [picture for sheet in audit.sheets for picture in _pictures(sheet, audit.content, marks)]
    return (
        environment()
        .get_template("audit/page.html")
        .render(
            audit=audit,
            outcome=OUTCOME_NAMES[audit.outcome],
            methods=[TITLES[method] for method in audit.methods],
            doubts=[(mark, marks[mark.origin].number) for mark in listed],
            pictures=pictures,
            blocks=[] if pictures else [block for sheet in audit.sheets for block in _blocks(sheet, marks)],
        )
    )


def index_page(audits: Sequence[tuple[str, Audit]]) -> str:
    """Each audit with the name of its page. Those that differ come first."""
    order = ("differs", "unchecked", "confirmed")
    rows = [(quote(name), audit, OUTCOME_NAMES[audit.outcome]) for name, audit in audits]
    return (
        environment()
        .get_template("audit/index.html")
        .render(rows=sorted(rows, key=lambda row: order.index(row[1].outcome)))
    )


def _pictures(sheet: Sheet, content: bytes, marks: dict[Origin | None, Mark]) -> Iterator[Picture]:
    from mpe_report.intake.formats.documents.pdf import page_picture

    places = [(place, mark) for origin, mark in marks.items() if origin and (place := sheet.place_of(origin))]
    for number in sorted({place.page for place in sheet.places.values() if place.box}):
        picture = base64.b64encode(page_picture(content, sheet.file, number)).decode()
        boxes = [(place.box, mark) for place, mark in places if place.page == number and place.box]
        yield Picture(number, f"data:image/png;base64,{picture}", boxes)


def _blocks(sheet: Sheet, marks: dict[Origin | None, Mark]) -> Iterator[list[list[tuple[str, int, Mark | None]]]]:
    """A Word file or a spreadsheet has no pictures of its pages, so its text is set as it was read."""

    def shown(number: int) -> Iterator[tuple[str, int, Mark | None]]:
        row = sheet.rows[number]
        for cell, same in groupby(row.get(column, Cell(number, column)) for column in range(1, max(row) + 1)):
            is_own = cell.row == number and bool(cell.text)
            yield cell.text * is_own, len(list(same)), marks.get(sheet.origin(cell)) if is_own else None

    for _, run in groupby(enumerate(list(sheet.rows)[:_MOST_ROWS]), lambda pair: pair[1] - pair[0]):
        yield [list(shown(number)) for _, number in run]
