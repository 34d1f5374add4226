"""Small pieces of HTML that are easier to get right in Python."""

import re

from markupsafe import Markup, escape

from mpe_report.errors import Origin
from mpe_report.rules.table import Law

_CLAUSE = re.compile(
    r"""(<svg.*?</svg>|<[^>]*>)|((?:
        47\ CFR\ \d+\.\d+(?:\(\w+\))*
      | KDB\ \d+\ D\d+(?:\ v\d+)?
      | (?:RSS|CNR)-102(?:\ Issue\ \d)?
      | EN\ (?:IEC\ )?\d{5}(?::\d{4})?
      | \d{4}/\d+/E[CU]
      | OET\ Bulletin\ 65 | Safety\ Code\ 6
      | (?:[Ss]ection|[Aa]rticle|clause)\ \d+(?:\.\d+)*(?:\(\w\))*
      | (?<=,\ )(?:Table\ \d+|Annex\ [IVX]+)
    )[,.;:)]*)  # WeasyPrint can break a line far too early where punctuation follows a span
    """,
    re.VERBOSE | re.DOTALL,
)


def with_whole_clauses(html: str) -> str:
    """A clause number never breaks across lines."""
    return _CLAUSE.sub(lambda found: found[1] or f'<span class="clause">{found[2]}</span>', html)


def origin_attributes(origin: Origin | None) -> Markup:
    """For a figure in the draft. What is filed names no file or cell."""
    return Markup(' title="{0}" data-origin="{0}"').format(origin) if origin else Markup()


def law(formula: Law | None) -> Markup:
    """As the rule prints it."""
    if formula is None:
        return Markup("–")
    if formula.divides:
        return Markup("<i>f</i>/{}").format(formula.coefficient)
    power = abs(formula.exponent)
    term = Markup("<i>f</i><sub>GHz</sub>" if formula.in_ghz else "<i>f</i>") + (
        "" if power == 1 else "²" if power == 2 else Markup("<sup>{:g}</sup>").format(power)
    )
    return Markup("{}{}").format(
        formula.coefficient, "" if not power else ("/" if formula.exponent < 0 else " ") + term
    )


def math(text: str) -> Markup:
    """Single letters as variables; "_th" is a subscript and "^x" a superscript."""
    marked = re.sub(r"(?<![A-Za-z&_])([A-Za-z])(?![A-Za-z;])", r"<i>\1</i>", str(escape(text)))
    marked = re.sub(r"\^(<i>.</i>|[\d.]+)", r"<sup>\1</sup>", marked)
    return Markup(re.sub(r"_([a-z\d]+)", r"<sub>\1</sub>", marked))
