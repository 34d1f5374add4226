"""A formula of the HTML as an equation of Word's own (Office Math, ECMA-376 part 1, 22.1)."""

import re
from typing import Any

from mpe_report.render.word.inline import classes, xml_text

_TOKEN = re.compile(r"[A-Za-z]+|\d[\d.\u202f]*|[⁻⁰¹²³⁴-⁹]+|\S|[ \xa0]+(?=[A-Za-z\d])")
_PLAIN_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")
_OPERATORS = "=+−×/≤≥<>"


def equation_xml(formula: Any) -> str:
    left = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    return f"<m:oMathPara>{left}<m:oMath>{_inside(formula)}</m:oMath></m:oMathPara>"


def _symbol(text: str) -> str:
    return f"<m:r>{_FONT}<m:t>{xml_text(text)}</m:t></m:r>"


def _words(text: str) -> str:
    return f'<m:r><m:rPr><m:nor/></m:rPr>{_FONT}<m:t xml:space="preserve">{xml_text(text)}</m:t></m:r>'


_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_OPENING, _ROOT, _SIGNS = _symbol("("), _symbol("√"), {*map(_symbol, _OPERATORS)}


def _inside(element: Any, is_variable: bool = False) -> str:
    terms: list[str] = []
    _add_text(terms, element.text, is_variable)
    for child in element:
        if isinstance(child.tag, str):
            _add_element(terms, child)
        _add_text(terms, child.tail, is_variable)
    return "".join(terms)


def _add_text(terms: list[str], text: str | None, is_variable: bool) -> None:
    for token in _TOKEN.findall((text or "").replace("\n", " ")):
        if token.isspace():
            # Word spaces signs by itself, but would run a figure into its unit.
            terms += [_words(" ")] * bool(terms and terms[-1] not in _SIGNS)
        elif token.translate(_PLAIN_DIGITS) != token:
            _attach(terms, "Sup", _symbol(token.translate(_PLAIN_DIGITS)))
        elif token == ")" and _OPENING in terms:
            start = len(terms) - terms[::-1].index(_OPENING)
            terms[start - 1 :] = [f"<m:d><m:e>{''.join(terms[start:])}</m:e></m:d>"]
        elif token in "Σ,;:" or (token.isascii() and token.isalpha() and not is_variable):
            terms.append(_words(token))
        else:
            terms.append(_symbol(token))


def _add_element(terms: list[str], element: Any) -> None:
    own = classes(element)
    if element.tag == "sub":
        _attach(terms, "Sub", _words(element.text_content()))
    elif element.tag == "sup":
        _attach(terms, "Sup", _inside(element))
    elif "frac" in own and len(element) == 2:
        terms.append(f"<m:f><m:num>{_inside(element[0])}</m:num><m:den>{_inside(element[1])}</m:den></m:f>")
    elif "root" in own:
        if terms[-1:] == [_ROOT]:
            terms.pop()
        terms.append(f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{_inside(element)}</m:e></m:rad>')
    elif "also" in own:
        terms.append(_words(f"\u2003{element.text_content()}\u2003"))
    else:
        terms.append(_inside(element, is_variable=element.tag == "i"))


def _attach(terms: list[str], place: str, script: str) -> None:
    base, tag = terms.pop() if terms else "", place.lower()
    if base.endswith(closing := f"</m:{tag}></m:s{place}>"):  # the second half of one subscript
        terms.append(base.removesuffix(closing) + script + closing)
    else:
        terms.append(f"<m:s{place}><m:e>{base}</m:e><m:{tag}>{script}{closing}")
