"""The zip archives and the XML that Office and OpenDocument files are made of, within the size limits."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Any
from urllib.parse import unquote

from lxml import etree

from mpe_report.errors import Origin
from mpe_report.files import MEGABYTE
from mpe_report.intake.grid import MAX_CELLS, too_large

MAX_UNPACKED_BYTES = 1000 * MEGABYTE  # a sheet formatted to its last row is mostly empty cells, skipped unparsed
MAX_PARSED_BYTES = 60 * MEGABYTE
MAX_PARTS = 5_000
_MAX_ELEMENTS = 5 * MAX_CELLS

Element = Any  # lxml has no type information

_ROW_START = re.compile(rb"<(?:\w+:)?row[ >]")
_EMPTY_CELL = re.compile(rb'<c r="[^>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^>]*(?:/>|></row>)')
_UNADDRESSED = re.compile(rb'<(?:c|row)(?:/?>| (?!r="))')


class Package:
    """Part names are matched without case, and with either kind of slash, as Office does."""

    def __init__(self, content: bytes, file: str) -> None:
        self.file, self._archive = file, zipfile.ZipFile(io.BytesIO(content))
        parts = self._archive.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise too_large(Origin(file), f"{MAX_UNPACKED_BYTES // MEGABYTE:,} MB or {MAX_PARTS:,} parts, unpacked")
        self._parts = {_key(part.filename): part for part in parts}
        self._size = self._elements = 0

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._parts

    def read(self, name: str) -> bytes:
        part = self._parts[_key(name)]
        self._spend(part.file_size)
        return self._archive.read(part)

    def xml(self, name: str, lenient: bool = False) -> Element:
        return self._parsed([self.read(name)], lenient)

    def sheet_xml(self, name: str) -> Element:
        """Without the cells that are only formatted."""
        with self._archive.open(self._parts[_key(name)]) as stream:
            return self._parsed(self._without_empty_cells(stream))

    def links(self, part: str = "") -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.get("Id"): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.get("Target", "").replace("\\", "/")))[1:],
            )
            for link in (self.xml(listing).iter("{*}Relationship") if listing in self else ())
            if link.get("TargetMode") != "External"
        }

    def linked(self, part: str, *kinds: str) -> list[str]:
        return [name for kind, name in self.links(part).values() if kind in kinds and name in self]

    def _spend(self, size: int) -> None:
        self._size += size
        if self._size > MAX_PARSED_BYTES:
            raise too_large(Origin(self.file), f"{MAX_PARSED_BYTES // MEGABYTE} MB of unpacked content")

    def _parsed(self, chunks: Iterable[bytes], lenient: bool = False) -> Element:
        content = b"".join(chunks)
        self._elements += content.count(b"<") - content.count(b"</")
        if self._elements > _MAX_ELEMENTS:
            raise too_large(Origin(self.file), f"{MAX_CELLS:,} cells")
        return parse_xml(content, self.file, lenient)

    def _without_empty_cells(self, stream: IO[bytes]) -> Iterator[bytes]:
        rest = b""
        while block := stream.read(2 * MEGABYTE):
            chunk = rest + block
            cut = max(chunk.rfind(b"<row "), chunk.rfind(b"<x:row "), 0) or len(chunk)
            rows, rest = chunk[:cut], chunk[cut:]
            # Most of a sheet that is formatted to its last row goes here, at the speed of a search.
            if rest and _ROW_START.match(rows) and not re.search(rb"[</:](?:v|is|f)[ >/]", rows):
                continue
            # A cell without an address takes its place from the one before, empty or not.
            kept = rows if _UNADDRESSED.search(rows) else _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", rows))
            self._spend(len(kept))
            yield kept
        yield rest


def _key(name: str) -> str:
    return unquote(name).replace("\\", "/").lstrip("/").lower()


def parse_xml(content: bytes, file: str, lenient: bool = False) -> Element:
    if content.count(b"<") - content.count(b"</") > _MAX_ELEMENTS:
        raise too_large(Origin(file), f"{MAX_CELLS:,} cells")
    parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True, recover=lenient)
    root = etree.fromstring(content.lstrip(), parser)
    if root is None or root.getroottree().docinfo.internalDTD is not None:
        raise ValueError("no Office file declares entities")
    return root


def tag(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def attributes(element: Element | None) -> dict[str, str]:
    """Without namespaces, which differ between Strict and ordinary files. Of two with one name, the last counts."""
    return {} if element is None else {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


def is_on(element: Element | None) -> bool:
    """A switch such as <strike/>, which may also be there to say "off"."""
    return element is not None and attributes(element).get("val", "1") not in ("0", "false", "off", "none")
