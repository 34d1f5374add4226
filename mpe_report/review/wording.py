"""The changes of wording between two drafts, apart from the figures that merely follow their inputs."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from difflib import SequenceMatcher, get_close_matches
from typing import Any

import lxml.html

from mpe_report.files import digest

_FIGURE = r"[−+-]?\d[\d.\u202f]*(?:×10\S+)?"
_RUN = re.compile(r"#(?:[#\s,+:–]|MHz|ch\.)*")  # a list of masked names and figures, however long
_OWN_MARKS = re.compile(r"mpe-report \S+|fingerprint \w+|^(?:Table|Figure) \S+ |^[A-Z\d]+(?:\.\d+)+ |^\d+ ")
_MOST_COMPARED = 300


def main_of(html: str) -> Any:
    page = lxml.html.document_fromstring(
        html.encode(errors="replace"), lxml.html.HTMLParser(encoding="utf-8", huge_tree=True)
    )
    main = page.find(".//main")
    return lxml.html.Element("main") if main is None else main


def text_of(element: Any) -> str:
    parts = [element.text or ""]
    for child in element:
        gap = " " if child.tag in ("br", "td", "th") or child.get("class") == "under" else ""
        parts += [
            gap,
            text_of(child) if isinstance(child.tag, str) and child.tag not in ("style", "script") else "",
            child.tail or "",
        ]
    return "".join(parts)


def _passages(html: str, figures_changed: bool) -> Iterator[str]:
    main = main_of(html)
    for element in main.xpath(
        ".//p|.//li|.//tr|.//figcaption|.//h1|.//h2|.//h3|.//h4|.//h5|./div[not(p|table|div|h2)]"
    ):
        if element.xpath("ancestor::nav"):
            continue
        # Where figures changed, the rows of results are compared as data.
        if figures_changed and element.xpath("self::tr[@id]|ancestor::table[@id or contains(@class,'steps')]"):
            continue
        for sentence in re.split(r"(?<=\.)\n", text_of(element)):
            if text := " ".join(sentence.split()):
                yield _OWN_MARKS.sub("", text) if element.tag != "tr" else text
    for image in main.iter("img"):
        yield f"Picture {image.get('alt') or 'logo'} ({digest(image.get('src', '').encode())[:8]})"


def reworded(old: str, new: str, figures_changed: bool, explained: Collection[str]) -> Iterator[tuple[str, str, str]]:
    """Old text, new text and a description. `explained` are values whose change is reported elsewhere."""

    names = "|".join(map(re.escape, sorted(filter(None, explained), key=len, reverse=True)))
    masked = re.compile(rf"(?<!\w)(?:{names or '$^'})(?!\w)" + (f"|{_FIGURE}" if figures_changed else ""))

    def key(text: str) -> str:
        return _RUN.sub("# ", masked.sub("#", text))

    before, after = (list(_passages(html, figures_changed)) for html in (old, new))
    gone, come = _without(before, after, key), _without(after, before, key)
    for text in come:
        near = get_close_matches(text, gone[:_MOST_COMPARED], n=1, cutoff=0.5) if len(come) <= _MOST_COMPARED else []
        if near:
            gone.remove(near[0])
        yield (near[0], text, _described(near[0], text)) if near else ("", text, f'added "{text}"')
    yield from ((text, "", f'removed "{text}"') for text in gone)


def _without(texts: Sequence[str], others: Sequence[str], key: Callable[[str], str]) -> list[str]:
    left, rest = Counter(map(key, others)), []
    for text in texts:
        left[key(text)] -= 1
        if left[key(text)] < 0:
            rest.append(text)
    return rest


def _described(old: str, new: str) -> str:
    was, now = old.split(), new.split()
    spans = [span for span in SequenceMatcher(None, was, now, autojunk=False).get_opcodes() if span[0] != "equal"]
    start, old_end, new_end = max(spans[0][1] - 3, 0), spans[-1][2] + 3, spans[-1][4] + 3
    shown = [
        "… " * bool(start) + " ".join(words[start:end]) + " …" * (end < len(words))
        for words, end in ((was, old_end), (now, new_end))
    ]
    return f'"{shown[0]}" → "{shown[1]}"'
