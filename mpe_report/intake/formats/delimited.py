""".csv, .tsv, and tables pasted as text."""

import csv
import html
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from mpe_report.errors import Origin, refusal
from mpe_report.intake.formats import SAVE_AGAIN
from mpe_report.intake.formats.encoding import decode
from mpe_report.intake.grid import Budget, Cell, Fault, Sheet, rows_of, tidy, too_large

_MAX_LINE = 1_000_000
_MAX_LINES = 2**20 + 1
_SAMPLE = 400
_FIGURE = re.compile(r" *[-+±]?\d[\d.,]*( ?[a-zA-Z%]+)? *")
_SPACES = "  "  # columns lined up with two spaces or more
_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|N/A|NAME\?|NUM!|NULL!|SPILL!|CALC!|#+)|Err:\d+|=\$?[A-Z]+[$\d(].*")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = re.compile(
    rf"\d\d?[- ]{_MONTH}(-\d+)?|{_MONTH}-\d+|20\d\d([-/])\d\d?\4\d\d?|\d\d?/\d\d?/20\d\d|\d+月\d+日", re.I
)
_MARKUP = re.compile(r"</?(?:u|i|b|em|strong|sub|sup)>|\*\*(?=\S)|(?<=\S)\*\*")


def read_delimited(content: bytes, file: str, encoding: str) -> Sheet:
    if content.startswith(b"%PDF") or content.lstrip()[:6].lower() in (b"<html>", b"<html ", b"<?xml ", b"<!doct"):
        fix = "Copy its table into Excel and save that as .xlsx, or name the spreadsheet that it was made from."
        raise refusal(Origin(file), "This is a PDF, a web page or XML, not a table of text.", fix)
    text, guessed = decode(content, file, encoding)
    if "\0" in text.rstrip("\0"):
        raise refusal(Origin(file), "The file is neither a workbook nor text.", SAVE_AGAIN)
    if max(text.count("\n"), text.count("\r")) > _MAX_LINES:
        raise too_large(Origin(file), f"{_MAX_LINES - 1:,} lines")
    declared = re.match(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', text)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _delimiter(text, file)
    try:
        rows = rows_of(_cells(text, delimiter, file), Origin(file), Budget(file))
    except csv.Error as error:
        raise refusal(Origin(file), f"The text is not a table: {error}.", "Look for a stray quote mark.") from None
    return Sheet(file, None, rows, note=guessed and f"The text is not UTF-8 and was read as {guessed}.")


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


def _cells(text: str, delimiter: str, file: str) -> Iterator[Cell]:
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
        for column, field in enumerate(record, 1):
            if field:
                plain, fault = _content(field)
                yield Cell(row, column, plain, fault=fault)


@lru_cache(maxsize=4096)
def _content(field: str) -> tuple[str, Fault]:
    text = _plain(field)
    return text, "error" if _ERROR.fullmatch(text) else "date" if _DATE.fullmatch(text) else ""


def _plain(field: str) -> str:
    """Without the markup that text copied from a converted PDF or a web page brings along."""
    text = tidy(field)
    if "<" in text or "**" in text:
        text = re.sub(r'<input[^>]*type="checkbox"[^>]*>', lambda box: "☒" if "checked" in box[0] else "☐", text)
        text = re.sub(r"(?<=\d)<sup>\d\)?</sup>", "", text)
        text = tidy(_MARKUP.sub(lambda mark: " " if mark[0] == "**" else "", text.replace("<br>", " ")))
    text = re.sub(r"&(amp|lt|gt|nbsp|plusmn);", lambda entity: html.unescape(entity[0]), text)
    # Excel's ways of keeping a figure as text
    return re.sub(r"""^="(.*)"$|^'(?=[-+±\d])""", r"\1", text).strip()
