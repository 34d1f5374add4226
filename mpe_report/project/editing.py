"""Changing a user's exhibit.toml or lab.toml with its comments and layout kept."""

import codecs
from collections.abc import Callable

import tomlkit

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
