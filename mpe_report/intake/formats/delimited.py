""".csv, .tsv, and tables pasted as text."""

import csv
import html
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from mpe_report.errors import Origin, refusal
from mpe_report.intake.formats import SAVE_AGAIN
from mpe_report.intake.formats.draft import Budget, Draft
from mpe_report.intake.formats.encoding import decode
from mpe_report.intake.formats.rich_text import Run
from mpe_report.intake.grid import Sheet, too_large

_MAX_LINE = 1_000_000
_MAX_LINES = 2**20 + 1
_SAMPLE = 400
_FIGURE = re.compile(r" *[-+±]?\d[\d.,]*( ?[a-zA-Z%]+)? *")
_SPACES = "  "  # columns lined up with two spaces or more
_MARKUP = re.compile(r"</?(?:u|i|b|em|strong|sub)>|\*\*(?=\S)|(?<=\S)\*\*")
_RAISED_OR_STRUCK = re.compile(r"<sup>(.{0,40}?)</sup>|(?:<(?:s|del)>|~~)(.{1,200}?)(?:</(?:s|del)>|~~)")


def read_delimited(content: bytes, file: str, encoding: str) -> Sheet:
    text, guessed = decode(content, file, encoding)
    if "\0" in text.rstrip("\0"):
        raise refusal(Origin(file), "The file is neither a workbook nor text.", SAVE_AGAIN)
    if max(text.count("\n"), text.count("\r")) > _MAX_LINES:
        raise too_large(Origin(file), f"{_MAX_LINES - 1:,} lines")
    declared = re.match(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', text)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _delimiter(text, file)
    draft = Draft(Budget(file), notes=[f"The text is not UTF-8 and was read as {guessed}."] if guessed else [])
    try:
        for row, column, field in _fields(text, delimiter, file):
            draft.text(row, column, _runs(field), exported=True)
    except csv.Error as error:
        raise refusal(Origin(file), f"The text is not a table: {error}.", "Look for a stray quote mark.") from None
    return draft.sheet()


def _lines(text: str, file: str) -> Iterator[str]:
    for line in io.StringIO(text, newline=""):
        if len(line) > _MAX_LINE:
            raise too_large(Origin(file), f"{_MAX_LINE:,} characters in a line")
        yield line


def _records(text: str, delimiter: str, file: str) -> Iterator[list[str]]:
    if delimiter == _SPACES:
        return (re.split(r"\s{2,}", line.strip()) for line in _lines(text, file))
    if delimiter == "|":
        return (line.strip().removeprefix("|").split("|") for line in _lines(text, file))
    return csv.reader(_lines(text, file), delimiter=delimiter, skipinitialspace=delimiter != " ")


def _delimiter(text: str, file: str) -> str:
    """The one that splits most lines and frees most figures. A comma also stands in prose and numbers."""
    start, split, scores = text[:_MAX_LINE], {}, {}
    for delimiter in ("\t", ";", "|", ","):
        try:
            several = (record for record in _records(start, delimiter, file) if len(record) > 1)
            records = list(islice(several, _SAMPLE))
        except csv.Error:
            records = []
        widths = Counter(len(record) for record in records if max(map(len, record)) < 80 or len(record) > 3)
        figures = sum(bool(_FIGURE.fullmatch(field)) for record in records for field in record[:_SAMPLE])
        weight = 0.5 if delimiter == "," else 1
        split[delimiter] = (widths.total() + max(widths.values(), default=0)) * weight
        scores[delimiter] = split[delimiter] + 2 * figures * weight
    best = max(scores, key=lambda delimiter: scores[delimiter])
    lined_up = sum(bool(re.search(r"[^\s,] {2,}[^\s,]", line)) for line in islice(_lines(start, file), _SAMPLE))
    return _SPACES if lined_up > split[best] else best


def _fields(text: str, delimiter: str, file: str) -> Iterator[tuple[int, int, str]]:
    width = 0
    for row, record in enumerate(_records(text, delimiter, file), 1):
        if not "".join(record).strip(" -:=+") and (delimiter in ("|", _SPACES) or not any(record)):
            continue  # empty, or the rule under a heading
        if any(field.count("\n") > 1 and field.count(delimiter) > 3 for field in record):
            message = "A quote mark opens here and swallows the lines below."
            raise refusal(Origin(file, cell=f"row {row}"), message, "Close or remove it.")
        if delimiter == _SPACES and len(record) > 1:
            if width and len(record) != width:
                message = "The columns are lined up with spaces, and this line has a gap in an unknown column."
                raise refusal(
                    Origin(file, cell=f"row {row}"), message, "Paste it into Excel, or separate it with tabs."
                )
            width = len(record)
        yield from ((row, column, field) for column, field in enumerate(record, 1) if field)


def _runs(field: str) -> str | list[Run]:
    """Without the markup that text copied from a converted PDF or a web page brings along."""
    if not re.search(r"[<*&='~]", field):
        return field
    text = re.sub(r'<input[^<>]*type="checkbox"[^<>]*>', lambda box: "☒" if "checked" in box[0] else "☐", field)
    text = _MARKUP.sub(lambda mark: " " if mark[0] == "**" else "", re.sub(r"<br ?/?>", "\n", text))
    text = re.sub(r"&(amp|lt|gt|nbsp|plusmn);", lambda entity: html.unescape(entity[0]), text)
    # Excel's ways of keeping a figure as text
    text = re.sub(r"""^="(.*)"$|^'(?=[-+±\d])""", r"\1", text.strip())
    fonts = (Run(""), Run("", "raised"), Run("", struck=True))
    return [fonts[index % 3]._replace(text=piece or "") for index, piece in enumerate(_RAISED_OR_STRUCK.split(text))]
