"""The redline: the whole exhibit with its changes marked. Drafts are data here; nothing of them can run or load."""

import re
from typing import Any

import lxml.html
import nh3
from markupsafe import Markup

from mpe_report.project.schema import Lab
from mpe_report.render.environment import environment
from mpe_report.render.numbers import Formats
from mpe_report.render.pdf import render_pdf
from mpe_report.review.account import revision_note
from mpe_report.review.changes import Comparison
from mpe_report.review.marking import CHANGED, SUPERSEDED, mark
from mpe_report.review.sides import Side
from mpe_report.review.wording import main_of

SUFFIXES = (".html", ".htm", ".pdf", ".docx")
_MOST_LINES = 10  # under each heading of the comment in Word
_DRAWING = set("d x y width height fill stroke stroke-width stroke-dasharray text-anchor transform font-weight".split())
_TAGS = set(
    "main div section p span b i em strong sub sup br ul ol li nav a ins del h1 h2 h3 h4 h5 "
    "table colgroup col thead tbody tr th td figure figcaption img svg path rect text".split()
)
_ATTRIBUTES = {
    "*": {"id", "class", "title", "lang"},
    "a": {"href"},
    "col": {"style"},
    "img": {"src", "alt"},
    "svg": _DRAWING | {"viewBox", "font-family", "font-size", "role", "aria-label"},
    "td": {"colspan", "rowspan"},
    "th": {"colspan", "rowspan"},
    **dict.fromkeys(("path", "rect", "text"), _DRAWING),
}


def _kept(tag: str, name: str, value: str) -> str | None:
    allowed = {"href": "#", "src": "data:image/"}
    return value if value.startswith(allowed.get(name, "")) and "url(" not in value.lower() else None


def _cleaned(main: Any) -> str:
    html = lxml.html.tostring(main, encoding="unicode", with_tail=False)
    return nh3.clean(html, _TAGS, attributes=_ATTRIBUTES, attribute_filter=_kept, url_schemes={"data"}, link_rel=None)


def _results_page(side: Side) -> str:
    return environment().get_template("review/results.html").render(result=side.result, f=Formats())


def _link_changes(main: Any) -> int:
    """Previous and next are plain links, so that the page needs no script."""
    changed = main.find_class(CHANGED)
    for number, element in enumerate(changed, 1):
        host = next(element.iter("td", "th", "p", "li", "figcaption"), element)
        steps = lxml.html.fragment_fromstring(
            f'<span class="steps-nav" id="change-{number}"><a href="#change-{number - 1}" title="Previous change">↑</a>'
            f'<a href="#change-{(number + 1) % (len(changed) + 1)}" title="Next change">↓</a></span>'
        )
        if host.tag in ("img", "svg"):
            host.addprevious(steps)
        else:
            steps.tail, host.text = host.text, ""
            host.insert(0, steps)
    return len(changed)


def _marked(comparison: Comparison) -> tuple[Any, str, bool]:
    """The new exhibit with its changes marked, its stylesheets, and whether it has the wording too."""
    old, new = comparison.old, comparison.new
    whole = old.html is not None and new.html is not None
    before, after = (main_of(side.html if whole and side.html else _results_page(side)) for side in (old, new))
    # The old draft's rules first: they still place the figures of rows that were removed.
    css = [style.text or "" for style in (*before.iter("style"), *after.getroottree().iter("style"))]
    for main in (before, after):
        for element in main.xpath(".//style|.//script|.//comment()"):
            element.drop_tree()
    if comparison.changes:
        mark(before, after)
    return after, "\n".join(css), whole


def redline_html(comparison: Comparison) -> str:
    main, css, whole = _marked(comparison)
    for drawing in main.find_class(SUPERSEDED):
        drawing.drop_tree()
    for struck in main.xpath(".//del[following-sibling::node()[1][self::ins]]"):
        struck.tail = " "
    count = _link_changes(main)
    return (
        environment()
        .get_template("review/redline.html")
        .render(
            comparison=comparison,
            note=revision_note(comparison),
            count=count,
            whole=whole,
            css=Markup(css.replace("<", "\\3c ")),
            main=Markup(_cleaned(main)),
        )
    )


def redline_docx(comparison: Comparison) -> bytes:
    """The new exhibit with tracked changes, and their summary as a comment."""
    from mpe_report.render.word.document import Stationery, parsed, word_file

    main, css, _ = _marked(comparison)
    accent = re.search(r"\bh1, h2[^{]*\{[^}]*?\bcolor: #([0-9a-fA-F]{6})\b", css)
    first, total = re.search(r"counter-reset: page (\d{1,5})", css), re.search(r'" of (\d{1,5})"', css)
    stationery = Stationery(
        accent[1] if accent else Lab().accent[1:],
        "Letter" if "size: Letter" in css else "A4",
        int(first[1]) if first else 1,
        int(total[1]) if total else None,
    )
    summary = [f"From {comparison.old.name} to {comparison.new.name}."]
    for heading, lines in comparison.grouped():
        summary += [f"{heading}:", *lines[:_MOST_LINES]]
        summary += [f"... and {len(lines) - _MOST_LINES} more."] * (len(lines) > _MOST_LINES)
    summary.append(
        f"For the revision history: {revision_note(comparison)}" if comparison.changes else "No differences."
    )
    page = parsed(_cleaned(main))
    for picture in page.xpath("//img[not(@src)]"):  # it lay outside the draft
        picture.drop_tree()
    return word_file(page, css, stationery, summary)


def redline_file(comparison: Comparison, suffix: str) -> bytes:
    """`suffix` is one of SUFFIXES, in either case."""
    if suffix.lower() == ".docx":
        return redline_docx(comparison)
    html = redline_html(comparison)
    return render_pdf(html) if suffix.lower() == ".pdf" else html.encode(errors="replace")
