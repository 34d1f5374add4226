"""The methods that a document cites, as the settings under which its figures may have been calculated."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from mpe_report.intake.words.names import ticked
from mpe_report.model.terms import Market, Method
from mpe_report.rules.methods import DENSITY_LIMITS, SHORT_TITLES, TITLES

Settings = Mapping[str, Any]

_CANADA = r"RSS.?102|safety code 6|\bISED\b|industry canada|\bIC\s+(limit|MPE)"
# Every pattern of a method must be there. In the order of preference where the figures do not decide.
_CITED: Mapping[Method, Sequence[str]] = {
    "fcc-mpe": (r"1\.1310|2\.1091|\bOET\b|\bFCC\b", r"power\s+density|/\s*cm"),
    "fcc-sar-exclusion": (r"exclu(sion|ded)", r"447498|\b3\.0\b"),
    "fcc-exemption": (r"1\.1307\s*\(b\)\s*\(3\)|\bD04\b|\bP\s?th\b|(SAR|MPE).based|\b1.mW\b(?!\s*/)",),
    "fcc-aperture": (r"aperture|\bdish\b|parabolic", r"diameter"),
    "ised-mpe": (_CANADA, r"power\s+density|/\s*c?m"),
    "ised-exemption": (_CANADA, r"exempt", r"e\.?i\.?r\.?p"),
    "ised-sar-exemption": (_CANADA, r"exempt", r"\bSAR\b"),
    "eu-mpe": (r"62311|1999/519|5038[35]|50665|ICNIRP\D{0,20}1998",),
    "eu-low-power": (r"62479|50663",),
    "icnirp-2020": (r"ICNIRP\D{0,30}2020",),
}
_MARKETS: Mapping[Market, str] = {
    "fcc": r"\b(FCC|USA?)\b",
    "ised": r"\b(ISED|IC|RSS|Canada)\b",
    "eu": r"\b(EU|CE|EN|RED|ICNIRP|Europe)\b",
}
_DIAMETER = re.compile(
    r"diameter\D{0,30}?(\d+(?:\.\d+)? ?(?:cm|mm|m))\b|(\d+(?:\.\d+)? ?(?:cm|m)) (?:dish|in diameter)", re.I
)


def cited_settings(texts: Sequence[str], others: bool = False) -> list[Settings]:
    """Each names one method. With `others`, those of the methods that it does not cite."""
    text = " ".join(texts)
    cited = [method for method, signs in _CITED.items() if all(re.search(sign, text, re.I) for sign in signs)]
    methods = [each for each in _CITED if each not in cited and each != "fcc-aperture"] if others else cited
    classes = _exposure_classes(texts)
    return [
        {"methods": [method], "exposure": exposure, **options}
        for method in methods
        for exposure in (classes if method in DENSITY_LIMITS or method == "ised-sar-exemption" else ["general"])
        for options in _options(method, text)
    ]


def _exposure_classes(texts: Sequence[str]) -> list[str]:
    """Nearly every exhibit prints the occupational limits too, which is no claim to them."""
    chosen = [ticked(text) if "☒" in text else text for text in texts]
    general = [text for text in chosen if re.search(r"general p|uncontrolled", text, re.I)]
    occupational = [text for text in chosen if re.search(r"occupational|(?<!un)controlled (e|use)", text, re.I)]
    if not occupational:
        return ["general"]
    is_claimed = any(
        text not in general and not re.search(r"limits? (for|\()|^\W*\(?[Ai]\)", text, re.I) for text in occupational
    )
    return ["general", "occupational"] if is_claimed and general else ["general"] if general else ["occupational"]


def _options(method: Method, text: str) -> Iterator[Settings]:
    def has(pattern: str) -> bool:
        return bool(re.search(pattern, text, re.I))

    issues = [issue for issue in (6, 5) if has(rf"RSS.?102\W{{0,4}}issue\W{{0,2}}{issue}")] or [6, 5]
    for base in ({"rss_102_issue": issue} for issue in issues) if method.startswith("ised") else [{}]:
        if method == "fcc-aperture" and (found := _DIAMETER.search(text)):
            yield {"diameter": found[1] or found[2]}
            continue
        yield base
        if method in DENSITY_LIMITS and has(r"ground.{0,20}reflect|reflect.{0,30}ground"):
            yield {**base, "ground_reflection": True}
        if method in ("fcc-exemption", "fcc-sar-exclusion", "ised-sar-exemption") and has(r"extremit|limb"):
            yield {**base, "extremity": True}


def last_cited(method: Method, texts: Sequence[str]) -> int:
    """The place of the last text that cites a method, or -1."""
    sign = re.compile(f"{_CITED[method][0]}|{re.escape(TITLES[method])}", re.I)
    return next((at for at in reversed(range(len(texts))) if sign.search(texts[at])), -1)


def is_ours(texts: Iterable[str]) -> bool:
    return any("Calculated with mpe-report" in text for text in texts)


def groups_stated(texts: Sequence[str], radios: Collection[str]) -> list[list[str]] | None:
    """The radios that send together. Only our own exhibits are known to print a sum for every group."""
    if len(radios) < 2 or not is_ours(texts):
        return None
    name = "|".join(map(re.escape, sorted(radios, key=len, reverse=True)))
    term = rf"(?:{name})(?: \d\.[\d ]*\d)?"
    sums = (
        found
        for text in texts
        for found in re.findall(rf"(?:of|Sum:|transmission:) ({term}(?: \+ {term})+)(?= =|$| at | \(|[,.:])", text)
    )
    groups = [re.findall(name, each) for each in sums]
    is_whole = bool(groups) or not any(re.search(r"\w \+ [A-Z5]|[Ss]um of ratios", text) for text in texts)
    return [list(group) for group in dict.fromkeys(map(tuple, groups))] if is_whole else None


def methods_named(heading: str) -> list[Method]:
    """Those that a column can be for, where its heading names a market or a method."""
    markets = tuple(market for market, pattern in _MARKETS.items() if re.search(pattern, heading))
    exact = [method for method, title in SHORT_TITLES.items() if heading.endswith(f", {title}")]
    return exact or [method for method in _CITED if method.replace("icnirp", "eu").startswith(markets)]
