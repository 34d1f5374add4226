"""The browser engine: print the pages, print what a browser leaves off them, and lay the one over the other."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any
from urllib.parse import unquote

from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, Fit, NameObject, StreamObject, TextStringObject

from mpe_report.errors import InputError, Problem
from mpe_report.render.pdf.fonts import FAMILY
from mpe_report.render.pdf.gaps import missing_glyph, missing_part
from mpe_report.render.pdf.tab import Tab, borrowed

_SLOT = "https://slot.invalid/"  # as in paged.js
_KEPT_OVERLAYS = 16
_NOTDEF = re.compile(rb"<(?:[0-9A-F]{4})*?0000(?:[0-9A-F]{4})*> Tj")  # glyph 0, the box of a missing character


@dataclass(frozen=True)
class _Place:
    page: int  # from 0
    top: float


@dataclass(frozen=True)
class _Number:
    """A page number and the slot that waits for it, in points from the top left."""

    slot: int
    page: int
    left: float
    top: float
    width: float
    height: float


@dataclass(frozen=True)
class _Sheet:
    """What is laid over a page. Most pages share one."""

    width: float
    height: float
    is_first: bool
    numbers: tuple[_Number, ...]


def render(html: str) -> bytes:
    with borrowed() as tab:
        document = tab.call("open", html)
        if problems := [*map(missing_part, document["missing"]), *map(_lacking, document["lacking"])]:
            raise InputError(problems)
        printed = _printed(tab)
        pdf, places = PdfWriter(clone_from=printed), _places(printed)
        sheets = [_sheet(page, at, document, places) for at, page in enumerate(pdf.pages)]
        if document["hasRunning"] or document["targets"]:
            distinct = list(dict.fromkeys(sheets))
            forms = {sheet: _form(page, pdf) for sheet, page in zip(distinct, _overlay(tab, distinct), strict=True)}
            for page, sheet in zip(pdf.pages, sheets, strict=True):
                _lay_over(page, forms[sheet])
    _add_bookmarks(pdf, document["bookmarks"], places)
    _describe(pdf, document)
    pdf.write(content := io.BytesIO())
    return content.getvalue()


def _lacking(feature: str) -> Problem:
    fix = "Use --engine weasyprint, or take it out of the lab's stylesheet."
    return Problem(None, f"The browser engine cannot print {feature}.", fix)


def _printed(tab: Tab) -> PdfReader:
    pdf = PdfReader(io.BytesIO(tab.print()))
    if any(b"0000" in content and _NOTDEF.search(content) for content in map(_content, pdf.pages)):
        raise InputError(map(missing_glyph, tab.call("undrawable", FAMILY) or [""]))
    return pdf


_overlays: dict[str, PdfReader] = {}  # by their HTML; a batch has one letterhead, and contents that are often alike


def _overlay(tab: Tab, sheets: Sequence[_Sheet]) -> Sequence[Any]:
    html = tab.call("overlay", list(map(asdict, sheets)))
    _overlays[html] = _overlays.pop(html) if html in _overlays else _printed(tab)
    if len(_overlays) > _KEPT_OVERLAYS:
        del _overlays[next(iter(_overlays))]
    return _overlays[html].pages


def _content(page: Any) -> bytes:
    return bytes(page["/Contents"].get_data())


def _places(pdf: Any) -> dict[str, _Place]:
    """Where each element that is linked to stands, by its id."""
    numbers = {page.indirect_reference.idnum: at for at, page in enumerate(pdf.pages)}
    targets = pdf.root_object.get("/Dests", DictionaryObject()).get_object()
    return {unquote(name[1:]): _Place(numbers[view[0].idnum], float(view[3])) for name, view in targets.items()}


def _sheet(page: Any, at: int, document: Mapping[str, Any], places: Mapping[str, _Place]) -> _Sheet:
    width, height = float(page.mediabox.width), float(page.mediabox.height)
    numbers = []
    for slot, (left, bottom, right, top) in _taken_slots(page):
        if place := places.get(document["targets"][slot]):
            number = place.page + document["firstPage"]
            numbers.append(_Number(slot, number, left, height - top, right - left, top - bottom))
    return _Sheet(width, height, at == 0 and document["firstDiffers"], tuple(numbers))


def _taken_slots(page: Any) -> Iterator[tuple[int, list[float]]]:
    """Takes away the links that only marked a place."""
    for link in list(page.annotations or ()):
        annotation = link.get_object()
        if (address := annotation.get("/A", {}).get("/URI", "")).startswith(_SLOT):
            page.annotations.remove(link)
            yield int(address.removeprefix(_SLOT)), list(map(float, annotation["/Rect"]))
            annotation.clear()


def _form(page: Any, pdf: PdfWriter) -> Any:
    """A page of another file as something that the pages of `pdf` can draw."""
    for font in page["/Resources"].get("/Font", {}).values():
        _retag(font.get_object())
    form = page["/Contents"]
    entries = {"/Subtype": NameObject("/Form"), "/BBox": ArrayObject(page.mediabox), "/Resources": page["/Resources"]}
    form.update({NameObject(key): value for key, value in entries.items()})
    return form.clone(pdf)


def _retag(font: Any) -> None:
    """Both printings tag their first subset AAAAAA, and different subsets need different tags (ISO 32000-1, 9.6.4)."""
    for key in font.keys() & {"/BaseFont", "/FontName"}:
        font[NameObject(key)] = NameObject(re.sub(r"^(/[A-Z]{5})A\+", r"\1Z+", font[key]))
    for inner in filter(None, [*font.get("/DescendantFonts", ()), font.get("/FontDescriptor")]):
        _retag(inner.get_object())


def _lay_over(page: Any, form: Any) -> None:
    drawable = page["/Resources"].setdefault(NameObject("/XObject"), DictionaryObject())
    drawable[NameObject("/Sheet")] = form.indirect_reference
    rise = float(page.mediabox.height) - float(form["/BBox"][3])  # so that their top edges meet
    content = StreamObject()
    content.set_data(b"q\n%b\nQ 1 0 0 1 0 %.2f cm /Sheet Do\n" % (_content(page), rise))
    page.replace_contents(content.flate_encode(level=3))


def _add_bookmarks(pdf: PdfWriter, bookmarks: Sequence[Mapping[str, Any]], places: Mapping[str, _Place]) -> None:
    above: list[tuple[int, Any]] = []
    for bookmark in bookmarks:
        if place := places.get(bookmark["target"]):
            above = [(level, item) for level, item in above if level < bookmark["level"]]
            parent = above[-1][1] if above else None
            view = Fit.xyz(0, place.top, 0)
            item = pdf.add_outline_item(title=bookmark["title"], page_number=place.page, parent=parent, fit=view)
            above.append((bookmark["level"], item))


def _describe(pdf: PdfWriter, document: Mapping[str, Any]) -> None:
    """As WeasyPrint does, from the HTML. The browser would give the time of day and the operating system."""
    meta = document["meta"]
    pdf.pdf_header = "%PDF-1.4"
    created = meta.get("dcterms.created", "").replace("-", "")
    entries = {
        "/Title": document["title"],
        "/Author": meta.get("author"),
        "/Subject": meta.get("description"),
        "/Keywords": meta.get("keywords"),
        "/Creator": meta.get("generator"),
        "/CreationDate": created and f"D:{created[:8]}",
        "/Producer": pdf.metadata and pdf.metadata.producer,
    }
    pdf.metadata = {key: value for key, value in entries.items() if value}
    if document["language"]:
        pdf.root_object[NameObject("/Lang")] = TextStringObject(document["language"])
