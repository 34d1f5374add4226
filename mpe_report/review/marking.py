"""Marking, inside the new draft's tree, how it differs from the old: block by block, cell by cell, word by word."""

import copy
import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any

from lxml.html import Element

from mpe_report.review.wording import text_of

CHANGED = "changed"
SUPERSEDED = "superseded"  # the old drawing of a chart, which only Word keeps, to go back to
_CONTAINERS = {"main", "div", "table", "thead", "tbody", "ul", "ol", "figure", "section"}
_UNMARKED = {"style", "colgroup", "nav"}
_TOKEN = re.compile(r"[ \n]+|[^ \n]+")
_MOST_COMPARED = 10_000
_Slot = tuple[Any, str]  # an element, and "text" or "tail"


def _is_container(element: Any) -> bool:
    return element.tag in _CONTAINERS and any(
        child.tag in _CONTAINERS | {"p", "tr", "li", "figcaption"} for child in element
    )


def _children(element: Any) -> list[Any]:
    return [child for child in element if isinstance(child.tag, str) and child.tag not in _UNMARKED]


def _content(element: Any) -> str:
    pictures = "".join(image.get("src", "") for image in element.iter("img"))
    drawn = "".join(shape.get("d", "") + shape.get("width", "") for shape in element.iter("path", "rect"))
    return " ".join(text_of(element).split()) + pictures + drawn


def _identity(element: Any) -> str:
    """Its id or that of its table, without the counter that tells equal labels apart."""
    table = element.find("table") if element.tag == "div" else None
    return re.sub(r"--\d+$", "", (element if table is None else table).get("id", ""))


def _likeness(old: Any, new: Any) -> float:
    if old.tag != new.tag:
        return 0
    words = SequenceMatcher(None, _content(old)[:2000].split(), _content(new)[:2000].split(), autojunk=False).ratio()
    if _identity(old) and _identity(old) == _identity(new):
        return 2 + words
    if old.tag == "tr" and _identity(old):
        return words if words > 0.8 else 0  # a renamed row, or another row altogether
    sole = old.tag in ("thead", "tbody", "svg", "img", "figcaption", "h1") or (
        old.get("class") and old.get("class") == new.get("class")
    )
    return words + 0.4 * bool(sole)


def _pairs(olds: Sequence[Any], news: Sequence[Any]) -> dict[Any, Any]:
    """For each new element that has one, its old one. Order plays no part, so a sorted table is unchanged."""
    pairs: dict[Any, Any] = {}
    unchanged: dict[tuple[str, str, str], list[Any]] = {}
    for old in reversed(olds):
        unchanged.setdefault((old.tag, _identity(old), _content(old)), []).append(old)
    for new in news:
        if same := unchanged.get((new.tag, _identity(new), _content(new))):
            pairs[new] = same.pop()
    free = {old for own in unchanged.values() for old in own}
    rest_old, rest_new = [old for old in olds if old in free], [new for new in news if new not in pairs]
    by_identity: dict[str, list[int]] = {}
    few = len(rest_old) * len(rest_new) <= _MOST_COMPARED
    for at, old in enumerate(rest_old):
        by_identity.setdefault("" if few else _identity(old), []).append(at)
    scored = [
        (-_likeness(rest_old[was], new), now, was)
        for now, new in enumerate(rest_new)
        for was in by_identity.get("" if few else _identity(new), [])[: None if few else 20]
    ]
    for score, now, was in sorted(scored):
        if score < -0.45 and rest_new[now] not in pairs and rest_old[was] in free:
            pairs[rest_new[now]] = rest_old[was]
            free.remove(rest_old[was])
    return pairs


def mark(old: Any, new: Any, columns: Sequence[int | None] | None = None) -> None:
    """`columns` gives, for each column of the enclosing new table, its place in the old one."""
    if new.tag == "table":
        columns = _columns(old, new)
    olds, news = _children(old), _children(new)
    pairs = _pairs(olds, news)
    for child in news:
        if child not in pairs:
            _mark_whole(child, "ins")
        elif _content(pairs[child]) != _content(child):
            _mark_pair(pairs[child], child, columns)
    successors, last = {was: now for now, was in pairs.items()}, None
    for child in olds:
        if child not in successors:
            successors[child] = struck = copy.deepcopy(child)
            struck.tail = "\n"
            _mark_whole(struck, "del")
            new.insert(0, struck) if last is None else last.addnext(struck)
        last = successors[child]


def _columns(old: Any, new: Any) -> list[int | None] | None:
    before, after = ([_content(cell) for cell in table.xpath("./thead/tr[1]/th")] for table in (old, new))
    return None if len(before) == len(after) else [before.index(name) if name in before else None for name in after]


def _mark_pair(old: Any, new: Any, columns: Sequence[int | None] | None) -> None:
    if _is_container(new) and _is_container(old):
        mark(old, new, columns)
    elif new.tag == "svg":
        new.addprevious(struck := copy.deepcopy(old))
        _flag(struck, "removed")
        _flag(struck, SUPERSEDED)
        _flag(new, "added")
        _flag(new.getparent(), "redrawn")
    elif new.tag == "img":
        new.addprevious(struck := copy.deepcopy(old))
        _flag(struck, "removed")
        _flag(new, "added")
        _flag(new.getparent(), CHANGED)
    elif new.tag == "tr":
        places = columns if columns and len(columns) == len(new) else range(len(new))
        for cell, place in zip(new, places, strict=True):
            _mark_words(old[place] if place is not None and place < len(old) else Element("td"), cell)
        _flag(new, CHANGED)
    else:
        _mark_words(old, new)
        _flag(new, CHANGED)


def _flag(element: Any, name: str) -> None:
    element.classes.add(name)


def _slots(element: Any) -> Iterator[_Slot]:
    yield element, "text"
    for child in list(element):
        if isinstance(child.tag, str) and child.tag not in ("svg", "style"):
            yield from _slots(child)
        yield child, "tail"


def _fill(slot: _Slot, pieces: Sequence[tuple[str, str]]) -> None:
    """Replace a slot's text with pieces, each plain or inside an ins or del."""
    element, part = slot
    setattr(element, part, "")
    for tag, text in pieces:
        if not tag:
            setattr(element, part, (getattr(element, part) or "") + text)
            continue
        marked = Element(tag)
        marked.text = text
        if part == "text":
            element.insert(0, marked)
        else:
            parent = element.getparent()
            parent.insert(parent.index(element) + 1, marked)
        element, part = marked, "tail"


def _mark_whole(element: Any, tag: str) -> None:
    for slot in list(_slots(element)) if element.tag != "svg" else ():
        if (text := getattr(*slot) or "").strip():
            _fill(slot, [(tag, text)])
    _flag(element, CHANGED)
    _flag(element, "added" if tag == "ins" else "removed")
    for inner in element.iter("*") if tag == "del" else ():
        if inner.tag != "table":
            inner.attrib.pop("id", None)


def _mark_words(old: Any, new: Any) -> None:
    slots = list(_slots(new))
    before = [token for slot in _slots(old) for token in (getattr(*slot) or "").replace("\n", " ").split(" ") if token]
    tokens = [(at, token) for at, slot in enumerate(slots) for token in _TOKEN.findall(getattr(*slot) or "")]
    words = [index for index, (_, token) in enumerate(tokens) if token.strip(" \n")]
    tags, struck = [""] * len(tokens), dict[int, str]()
    for kind, i1, i2, j1, j2 in SequenceMatcher(
        None, before, [tokens[i][1] for i in words], autojunk=False
    ).get_opcodes():
        # Words that only come or only go take a space with them, so that either text reads as it was written.
        if kind in ("insert", "replace"):
            start, end = words[j1], words[j2 - 1] + 1
            if kind == "insert" and j2 < len(words):
                end = words[j2]
            elif kind == "insert" and j1:
                start = words[j1 - 1] + 1
            tags[start:end] = ["ins"] * (end - start)
        if kind == "replace":
            struck[words[j1]] = " ".join(before[i1:i2])
        elif kind == "delete" and j1 < len(words):
            struck[words[j1]] = " ".join(before[i1:i2]) + " "
        elif kind == "delete":
            struck[words[-1] + 1 if words else len(tokens)] = " " * bool(words) + " ".join(before[i1:i2])
    pieces: dict[int, list[tuple[str, str]]] = {}
    for index, ((at, token), tag) in enumerate(zip([*tokens, (len(slots) - 1, "")], [*tags, ""], strict=True)):
        own = pieces.setdefault(at, [])
        own += [("del", struck[index])] if index in struck else []
        own.append((tag, own.pop()[1] + token if own and own[-1][0] == tag else token))
    for at, own in pieces.items():
        _fill(slots[at], own)
    if new.tag == "td" and (struck or any(tags)):
        _flag(new, "altered")
