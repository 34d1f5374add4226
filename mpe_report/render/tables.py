"""Laying out a table: which columns show, how wide they are, and where their decimal points stand.

Widths are fixed here because WeasyPrint's own table layout is slow and lets a wide table cross the margin.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, is_dataclass

from markupsafe import Markup, escape

from mpe_report.engine.results import Row
from mpe_report.render.numbers import THIN_SPACE, Formats
from mpe_report.render.outline import Outline

NONE = "–"
_POINTS = 8.4  # the usual type size of a table
_GENTLE_SCALE = 0.92
_TEXT_WIDTH_PT = 493
_DIGIT_EM = 0.497
_PADDING_EM = 0.9
_LONGEST_WORD_EM = 7
_NUMERIC = re.compile(rf"[−\d][\d{THIN_SPACE}]*(\.[\d{THIN_SPACE}]+)?(×10\S+)?")


@dataclass(frozen=True)
class Column:
    """`path` leads from a row to its value; `format` names a method of Formats."""

    heading: str
    path: str
    format: str = ""
    unit: str = ""
    origin: str = ""  # the input whose cell the draft shows
    unless: object = None  # the column is left out when every row has this value, or none
    words: Mapping[str, str] | None = None


@dataclass(frozen=True)
class Cell:
    text: str
    style: str = ""
    origin: str = ""

    def html(self, with_origin: bool, aligned: bool = True) -> Markup:
        """Made here, not in a macro, because a sandboxed call for each cell is slow in a long table."""
        style = f' class="{self.style}"' if self.style and aligned else ""
        origin = f' title="{escape(self.origin)}"' if self.origin and with_origin else ""
        return Markup(f"<td{style}{origin}>{escape(self.text)}</td>")


@dataclass(frozen=True)
class Line:
    id: str
    cells: Sequence[Cell]
    flagged: bool = False

    def html(self, with_origin: bool) -> Markup:
        return Markup("".join(cell.html(with_origin) for cell in self.cells))


@dataclass(frozen=True)
class Laid:
    id: str
    columns: Sequence[Column]
    lines: Sequence[Line]
    styles: Sequence[str]  # of the headings
    widths: Sequence[str]
    css: str


def value_at(record: object, path: str) -> object:
    for name in filter(None, path.split(".")):
        if record is None:
            break
        if isinstance(record, Mapping):
            record = record.get(name)
        elif isinstance(record, tuple | list) and name.isdecimal():
            record = record[int(name)] if int(name) < len(record) else None
        elif name in getattr(type(record), "model_fields", ()) or (is_dataclass(record) and name[0] != "_"):
            record = getattr(record, name)
        else:
            raise ValueError(f"a column cannot show {name}")
    return record


def _formatter(column: Column, formats: Formats) -> Callable[[object], str]:
    if column.format.startswith("_"):
        raise ValueError(f"there is no format {column.format}")
    words = column.words or {}
    shown = getattr(formats, column.format) if column.format else lambda value: words.get(value, str(value))
    return lambda value: NONE if value is None or value in ("", ()) else str(shown(value))


def _em(text: str) -> float:
    """Roughly how wide the text sets in Source Sans."""
    return sum(
        0.25
        if char in f" .,:;()il/{THIN_SPACE}"
        else _DIGIT_EM
        if char.isdigit() or char in "−–"
        else 1
        if unicodedata.east_asian_width(char) in "WF"
        else 0.84
        if char in "mwMW%"
        else 0.62
        if char.isupper()
        else 0.52
        for char in text
    )


def _whole_em(text: str) -> float:
    return _em(re.split(r"[.×]", text)[0])


def _identity(record: object) -> str:
    row = record if isinstance(record, Row) else getattr(record, "row", None)
    if isinstance(row, Row):
        each = row.transmitter
        return " ".join((each.radio, each.label, f"{each.frequency_mhz[0]:g}", *each.antennas))
    return ""


def lay_out(
    name: str, records: Iterable[object], columns: Sequence[Column], formats: Formats, outline: Outline
) -> Laid:
    rows, table_id = list(records), outline.unique(f"table {name}")
    shown, texts = [], []
    for column in columns:
        values = [value_at(row, column.path) for row in rows]
        if not all(value is None or value in ("", (), column.unless) for value in values):
            shown.append(column)
            texts.append(list(map(_formatter(column, formats), values)))
    numeric = [
        bool(c.format) and all(text == NONE or _NUMERIC.fullmatch(text) for text in own)
        for c, own in zip(shown, texts, strict=True)
    ]
    widths, scale = _widths(shown, texts, numeric)
    plain = ["mid" if column.format else "" for column in shown]
    styles, rules = list[list[str]](), [f"#{table_id}{{font-size:{_POINTS * scale:.2f}pt}}"] if scale < 1 else []
    for at, own in enumerate(texts):
        if numeric[at]:
            classes, indents = _aligned(f"c{at + 1}", own, widths[at])
            rules += [f"#{table_id} .{style}{{padding:2.2pt 0 2.2pt {indent}ch}}" for style, indent in indents.items()]
        styles.append(classes if numeric[at] else [plain[at]] * len(own))
    lines, judged = [], any(column.path == "verdict" for column in shown)
    for index, row in enumerate(rows):
        origins = row.transmitter.origins if isinstance(row, Row) else {}
        cells = [
            Cell(texts[at][index], styles[at][index], _origin(row, column, origins)) for at, column in enumerate(shown)
        ]
        line_id = outline.unique(f"{table_id} {_identity(row) or (cells[0].text if cells else '')}")
        flagged = judged and getattr(row, "verdict", "pass") != "pass"
        lines.append(Line(line_id, cells, flagged))
    return Laid(table_id, shown, lines, plain, [f"{width / sum(widths):.1%}" for width in widths], "".join(rules))


def _origin(row: object, column: Column, origins: Mapping[str, object]) -> str:
    if not column.origin:
        return ""
    found = value_at(row, column.origin) if "origin" in column.origin else origins.get(column.origin)
    return str(found or "")


def _widths(
    columns: Sequence[Column], texts: Sequence[Sequence[str]], numeric: Sequence[bool]
) -> tuple[list[float], float]:
    """In em, and the share of the usual type size at which they fit. Only words wrap, never figures."""
    least, wanted = [], []
    for column, own, is_numeric in zip(columns, map(set, texts), numeric, strict=True):
        heading = max(map(_em, [*column.heading.split(), f"({column.unit})"])) * 1.04 + 0.25
        if is_numeric:
            content = word = max(map(_whole_em, own)) + max(_em(text) - _whole_em(text) for text in own)
        else:
            content = max(map(_em, own))
            word = max(_em(word) for text in own for word in text.split(" "))
            word = word if column.format else min(max(word, content / 3), _LONGEST_WORD_EM + min(content / 8, 4))
        least.append(max(heading, word) + _PADDING_EM)
        wanted.append(max(heading, content) + _PADDING_EM)
    # Slightly smaller type is better than wrapped labels; much smaller only where the figures need it.
    usual = _TEXT_WIDTH_PT / _POINTS
    room = max(min(sum(wanted), usual / _GENTLE_SCALE), usual)
    if sum(least) >= room:
        return least, usual / sum(least)
    if sum(wanted) > room:
        share = (room - sum(least)) / (sum(wanted) - sum(least))
        return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)], usual / room
    return [width + (room - sum(wanted)) / len(wanted) for width in wanted], usual / room


def _aligned(prefix: str, texts: Sequence[str], width: float) -> tuple[list[str], dict[str, str]]:
    """Each cell's class depends on its own digits alone, so that one changed figure changes one line of the source."""
    whole = {text: _whole_em(text) for text in set(texts)}
    point = (width + max(whole.values()) - max(_em(text) - whole[text] for text in whole)) / 2
    names = {
        text: f"n {prefix}-{len(re.split(r'[.×]', text)[0])}{'s' * (THIN_SPACE in text.split('.')[0])}"
        for text in whole
    }
    indents = {names[text][2:]: f"{(point - whole[text]) / _DIGIT_EM:.2f}" for text in sorted(whole)}
    return [names[text] for text in texts], dict(sorted(indents.items()))
