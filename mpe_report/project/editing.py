"""Changing a user's exhibit.toml or lab.toml with its comments and layout kept."""

import codecs
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from mpe_report.files import toml_text


def edited(content: bytes, change: Callable[[tomlkit.TOMLDocument], None]) -> bytes:
    """In the encoding and with the line ends that the file had."""
    text = toml_text(content)
    document = tomlkit.parse(text.replace("\r\n", "\n"))
    change(document)
    changed = tomlkit.dumps(document).replace("\n", "\r\n" if "\r\n" in text else "\n")
    marks = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
    mark = next((each for each in marks if content.startswith(each)), b"")
    return mark + changed.encode(marks.get(mark, "utf-8"))


def with_answer(document: tomlkit.TOMLDocument, table: Sequence[str], question: str, answer: str) -> None:
    """`table` is the path of keys to the answers, which is made where it is missing."""
    place: Any = document
    for key in table:
        if key not in place:
            is_inline = isinstance(place, InlineTable)
            place[key] = tomlkit.inline_table() if is_inline else tomlkit.table(is_super_table=key != table[-1])
        place = place[key]
    place[question] = answer


def new_project(tables: Sequence[str], settings: Mapping[str, Any]) -> bytes:
    return tomlkit.dumps({"format": 1, "tables": list(tables), **settings}).encode()
