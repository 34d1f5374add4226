"""Whose device it is, as a cover sheet or a title says."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from mpe_report.errors import Origin
from mpe_report.intake.grid import Cell
from mpe_report.intake.meanings.contents import Contents
from mpe_report.intake.shapes.layout import Line
from mpe_report.intake.words.amounts import is_figure
from mpe_report.intake.words.headings import QUANTITIES, heading
from mpe_report.intake.words.vocabulary import IDENTITY, plain

_LONGEST = 120
_FORMS = {
    "fcc_id": re.compile(r"FCC[ _-]?ID\b\W{0,4}([A-Z2-9][A-Z0-9]{2}[A-Z0-9-]{2,16})\b"),
    "ic_number": re.compile(r"\b(?:IC|ISED)(?: ID| No| number)?\b\W{0,4}(\d{3,6}[A-Z]?-[A-Z0-9]{1,11})\b"),
}
_OF_ANOTHER = re.compile(r"contain|refer|certified|approved|based on|original", re.IGNORECASE)


def identity_in(every: Sequence[Contents]) -> dict[str, tuple[str, Origin]]:
    """By key of [device]. A key that the files give two values stays empty."""
    with_powers = {each.sheet.file for each in every if each.tune_ups}
    # An antenna's data sheet has a model and a maker of its own.
    of_antennas = [each for each in every if not each.tune_ups and any(read.kind == "antenna" for read in each.tables)]
    skipped = {each.sheet.file for each in of_antennas} - with_powers
    labelled: dict[str, dict[str, Origin]] = {}
    in_passing: dict[str, dict[str, Origin]] = {}
    for each in every:
        if each.sheet.file in skipped or (each in of_antennas and len(each.tables[0].table.anchors) > 1):
            continue
        lines = [Line(number, cells) for number, cells in each.sheet.rows.items() if _may_name(cells.values())]
        for key, text, cell in (found for line in lines for found in _labelled(line)):
            labelled.setdefault(key, {}).setdefault(text, each.sheet.origin(cell))
        for cell in (*(cell for line in lines for cell in line.own), *each.sheet.remarks):
            for key, form in _FORMS.items() if "I" in cell.text and not _OF_ANOTHER.search(cell.text) else ():
                for text in form.findall(cell.text):
                    in_passing.setdefault(key, {}).setdefault(text, each.sheet.origin(cell))
    return {key: next(iter(values.items())) for key, values in (in_passing | labelled).items() if len(values) == 1}


def _may_name(cells: Iterable[Cell]) -> bool:
    own = set(cells)
    return len(own) <= 6 and sum(map(is_figure, own)) <= 2


def _key(label: str) -> str:
    text = plain(label).strip(" :.") if len(label) < 40 else ""
    return next((key for key, pattern in IDENTITY.items() if pattern.fullmatch(text)), "") if text else ""


def _labelled(line: Line) -> Iterator[tuple[str, str, Cell]]:
    own = [cell for cell in line.own if cell.text != ":"]
    pairs = [(label.text, value.text, value) for label, value in list(pairwise(own))[::2]]
    # A line of headings may well open with "Model".
    if len(own) > 2 and not own[0].text.endswith(":") and not all(_key(label) for label, _, _ in pairs):
        pairs = []
    pairs += [(label, text, cell) for cell in own for label, _, text in [re.sub("：", ":", cell.text).partition(":")]]
    for label, text, cell in pairs:
        key, text = _key(label), text.strip(" :")
        is_heading = _key(text) or (
            heading(text).role in QUANTITIES and heading(text).units and not heading(text).unknown_words
        )
        if (
            key
            and 1 < len(text) <= _LONGEST
            and ":" not in text
            and not (cell.fault or is_heading or plain(text) in ("n/a", "tbd"))
        ):
            yield key, text, cell
