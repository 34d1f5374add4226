"""The redline: the whole exhibit with its changes marked. Drafts are data here; nothing of them can run or load."""

from typing import Any

import lxml.html
import nh3
from markupsafe import Markup

from mpe_report.render.environment import environment
from mpe_report.render.numbers import Formats
from mpe_report.review.account import revision_note
from mpe_report.review.changes import Comparison
from mpe_report.review.marking import CHANGED, mark
from mpe_report.review.sides import Side
from mpe_report.review.wording import main_of

_DRAWING = set("d x y width height fill stroke stroke-width stroke-dasharray text-anchor transform".split())
_TAGS = set(
    "main div section p span b i em strong sub sup br ul ol li nav a ins del h1 h2 h3 h4 h5 "
    "table colgroup col thead tbody tr th td figure figcaption img svg path rect text".split()
)
_ATTRIBUTES = {
    "*": {"id", "class", "title"},
    "a": {"href"},
    "col": {"style"},
    "img": {"src", "alt"},
    "svg": _DRAWING | {"viewBox", "font-family", "font-size", "role", "aria-label"},
    "td": {"colspan"},
    "th": {"colspan"},
    **dict.fromkeys(("path", "rect", "text"), _DRAWING),
}


def _kept(tag: str, name: str, value: str) -> str | None:
    allowed = {"href": "#", "src": "data:image/"}
    return value if value.startswith(allowed.get(name, "")) and "url(" not in value.lower() else None


def _cleaned(html: str) -> str:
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


def redline_html(comparison: Comparison) -> str:
    old, new = comparison.old, comparison.new
    whole = old.html is not None and new.html is not None
    before, after = (main_of(side.html if whole and side.html else _results_page(side)) for side in (old, new))
    # The old draft's rules first: they still place the figures of rows that were removed.
    tables = [style.text or "" for style in before.iter("style")]
    sheets = [style.text or "" for style in after.getroottree().iter("style")]
    for main in (before, after):
        for element in main.xpath(".//style|.//script|.//comment()"):
            element.drop_tree()
    if comparison.changes:
        mark(before, after)
    count = _link_changes(after)
    return (
        environment()
        .get_template("review/redline.html")
        .render(
            comparison=comparison,
            note=revision_note(comparison),
            count=count,
            whole=whole,
            css=Markup("\n".join([*tables, *sheets]).replace("<", "\\3c ")),
            main=Markup(_cleaned(lxml.html.tostring(after, encoding="unicode", with_tail=False))),
        )
    )
