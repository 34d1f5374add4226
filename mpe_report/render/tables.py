"""Laying out a table: which columns show, how wide they are, and where their decimal points stand.

Widths are fixed here because WeasyPrint's own table layout is slow and lets a wide table cross the margin.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, is_dataclass, replace
from functools import lru_cache

from markupsafe import Markup, escape

from mpe_report.errors import Origin
from mpe_report.model.inputs import Transmitter
from mpe_report.render.numbers import THIN_SPACE, Formats
from mpe_report.render.outline import Outline
from mpe_report.render.views.markup import origin_attributes

NONE = "–"
_POINTS = 8.4  # the usual type size of a table
_GENTLE_SCALE = 0.92
_TEXT_WIDTH_PT = 493
_DIGIT_EM = 0.497
_PADDING_EM = 0.9
_LONGEST_WORD_EM = 7
_LINES_ON_A_PAGE = 34  # table rows of one line that fit under a heading and a caption, on either paper
_FURTHER_LINE = 0.7  # of the height of such a row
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
    only_if: str = ""  # a path; the column is left out unless it leads to something true for some row


@dataclass(frozen=True)
class Cell:
    text: str
    style: str = ""
    origin: Origin | None = None
    span: int = 1

    def html(self, with_origin: bool, aligned: bool = True) -> Markup:
        """Made here, not in a macro, because a sandboxed call for each cell is slow in a long table."""
        style = f' class="{self.style}"' if self.style and aligned else ""
        span = f' colspan="{self.span}"' if self.span > 1 else ""
        origin = origin_attributes(self.origin) if self.origin and with_origin else ""
        return Markup(f"<td{span}{style}{origin}>{escape(self.text)}</td>")


@dataclass(frozen=True)
class Line:
    id: str
    cells: Sequence[Cell]
    flagged: bool = False
    is_total: bool = False
    origin: Origin | None = None  # of the input row

    def attributes(self, with_origin: bool) -> Markup:
        style = " ".join(["flagged"] * self.flagged + ["total"] * self.is_total)
        given = {"id": self.id, "class": style, "data-origin": self.origin if with_origin else None}
        return Markup("".join(f' {name}="{escape(value)}"' for name, value in given.items() if value))

    def html(self, with_origin: bool) -> Markup:
        return Markup("".join(cell.html(with_origin) for cell in self.cells))


@dataclass(frozen=True)
class Page:
    """As much of a table as fits on one page."""

    id: str
    lines: Sequence[Line]


@dataclass(frozen=True)
class Laid:
    id: str
    columns: Sequence[Column]
    lines: Sequence[Line]
    styles: Sequence[str]  # of the headings
    widths: Sequence[str]
    css: str
    heights: Sequence[float]  # of each line, where that of one without a wrap is 1

    @property
    def head(self) -> Markup:
        return Markup().join(
            Markup('<th class="mid">' if style else "<th>")
            + column.heading
            + (Markup("<br>({})").format(column.unit) if column.unit else "")
            + Markup("</th>")
            for column, style in zip(self.columns, self.styles, strict=True)
        )

    @property
    def css_by_class(self) -> str:
        """One stylesheet for all pages of the table: WeasyPrint tries every cell against every stylesheet."""
        return self.css.replace(f"#{self.id}", f".{self.id}")

    @property
    def pages(self) -> list[Page]:
        """Divided here because neither a PDF engine nor Word can mark a repeated heading as continued."""
        parts, room = list[list[Line]](), 0.0
        for line, height in zip(self.lines, self.heights, strict=True):
            if not parts or (height > room and not line.is_total):
                parts.append([])
                room = _LINES_ON_A_PAGE
            parts[-1].append(line)
            room -= height
        return [Page(f"{self.id}-part-{at + 1}" if at else self.id, lines) for at, lines in enumerate(parts)]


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
    return lambda value: NONE if value is None or value in ("", ()) else str(shown(value)) or NONE


@lru_cache(maxsize=4096)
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


@lru_cache(maxsize=4096)
def _whole_em(text: str) -> float:
    return _em(re.split(r"[.×]", text)[0])


def _transmitter(record: object) -> Transmitter | None:
    found = getattr(record, "transmitter", None)
    return found if isinstance(found, Transmitter) else None


def _identity(row: Transmitter) -> str:
    return " ".join((row.radio, row.label, f"{row.frequency_mhz[0]:g}", *row.antennas))


def _shows(column: Column, values: Sequence[object], rows: Sequence[object]) -> bool:
    if column.only_if and not any(value_at(row, column.only_if) for row in rows):
        return False
    return not all(value is None or value in ("", (), column.unless) for value in values)


def lay_out(
    name: str, records: Iterable[object], columns: Sequence[Column], formats: Formats, outline: Outline
) -> Laid:
    rows, table_id = list(records), outline.unique(f"table {name}")
    shown, texts = [], []
    for column in columns:
        values = [value_at(row, column.path) for row in rows]
        if _shows(column, values, rows):
            shown.append(column)
            texts.append(list(map(_formatter(column, formats), values)))
    numeric = [
        bool(column.format) and all(text == NONE or _NUMERIC.fullmatch(text) for text in own)
        for column, own in zip(shown, texts, strict=True)
    ]
    is_total = [bool(getattr(row, "is_total", False)) for row in rows]
    # The name of a total runs on under the inputs, which it has none of.
    sized = [
        [text for text, total in zip(own, is_total, strict=True) if at or not total] for at, own in enumerate(texts)
    ]
    widths, scale = _widths(shown, sized, numeric)
    plain = ["mid" if column.format else "" for column in shown]
    styles, rules = list[list[str]](), [f"#{table_id}{{font-size:{_POINTS * scale:.2f}pt}}"] if scale < 1 else []
    for at, own in enumerate(texts):
        if numeric[at]:
            classes, indents = _aligned(f"c{at + 1}", own, widths[at])
            rules += [f"#{table_id} .{style}{{padding:2.2pt 0 2.2pt {indent}ch}}" for style, indent in indents.items()]
        styles.append(classes if numeric[at] else [plain[at]] * len(own))
    lines, heights, judged = [], [], any(column.path in ("verdict", "outcome") for column in shown)
    for index, row in enumerate(rows):
        cells = [Cell(texts[at][index], styles[at][index], _origin(row, column)) for at, column in enumerate(shown)]
        wraps = max(
            (_em(cell.text) // (width - _PADDING_EM + 0.01) for cell, width in zip(cells, widths, strict=True)),
            default=0,
        )
        heights.append(1 + wraps * _FURTHER_LINE)
        if is_total[index]:
            span = next(
                at for at, column in enumerate(shown) if at and not column.path.startswith(("source", "transm"))
            )
            cells[:span] = [replace(cells[0], span=span)]
        sent = _transmitter(row)
        line_id = outline.unique(f"{table_id} {_identity(sent) if sent else cells[0].text if cells else ''}")
        flagged = judged and getattr(row, "verdict", "pass") != "pass"
        lines.append(Line(line_id, cells, flagged, is_total[index], sent.origin if sent else None))
    shares = [f"{width / sum(widths):.1%}" for width in widths]
    return Laid(table_id, shown, lines, plain, shares, "".join(rules), heights)


def _origin(record: object, column: Column) -> Origin | None:
    if "origin" in column.origin:
        found = value_at(record, column.origin)
        return found if isinstance(found, Origin) else None
    row = _transmitter(record) if column.origin else None
    # The declared power is in whichever of these cells the row has.
    names = ("target", "maximum", "power") if column.format == "declared" else (column.origin,)
    return next((row.origins[name] for name in names if name in row.origins), None) if row else None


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
