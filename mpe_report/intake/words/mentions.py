"""The figures in running text, each with the words that say what it is of."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from mpe_report.intake.words.amounts import Amount, parse
from mpe_report.intake.words.headings import GAINS, POWERS, heading
from mpe_report.intake.words.names import technologies
from mpe_report.intake.words.vocabulary import (
    HARMLESS_FIGURE,
    OWN_FIGURE,
    PROSE,
    UNIT_PATTERN,
    compiled,
    plain,
    unit_named,
)

# Whose figure it is: the device's, of no account, disputed by its words, or with none to tell.
About = Literal["device", "harmless", "disputed", ""]

_NUMBER = r"(?:\d{1,3}(?: \d{3})+(?![\d.])|\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d\d?)?"
_SIGNED = rf"(?:(?<![a-z\d)])[-+])?{_NUMBER}"
_SPREAD = rf"(?: ?(?:-|~|to) ?-?{_NUMBER})?(?: ?(?:±|\+/-) ?{_NUMBER})?"
_UNIT = rf"{UNIT_PATTERN}(?![\d/^])|{UNIT_PATTERN}(?=/ ?[-\d])"
_FIGURE = compiled(
    # "±1.5 dB"; "2/3 dBi", "23 dBm ± 2 dB" or "5 (mm)"; and a figure after its label, as in "Gain (dBi): 2"
    rf"(?:±|\+/-) ?{_NUMBER} ?db(?![a-z])"
    rf"|(?<![a-z\d.,])(?P<listed>(?:{_SIGNED}(?: ?[/&x×*] ?| and | or ))*)(?P<figure>{_SIGNED}{_SPREAD})"
    rf"(?:[ -]?(?P<unit>{_UNIT})| ?\((?P<bracketed>{UNIT_PATTERN})\))"
    rf"(?P<more> ?(?:±|\+/-) ?{_NUMBER} ?(?:db|%)(?![a-z])| ?(?:-|~|to) ?{_NUMBER} ?[kmg]hz)?"
    rf"|(?:(?<=[:=])|(?<=[:=] )|(?<= is )|(?<=\) ))(?P<bare>{_SIGNED}(?:/\d+)?{_SPREAD})"
    r"(?=$|[,;)]|\.(?!\d)| [<≤(]| and )"
)
_SENTENCE_END = compiled(r"(?<!\bmax)(?<!\bmin)(?<!\bno)(?<!\bant)(?<!approx)(?<![.(][a-z])[.!?] (?=[a-z*(])|。")
_BREAK = compiled(r"[,;，|](?!\d)| and | / |\)(?! ?[=:]| is )")
_TRAILS = compiled(r" ?(?:[(@]|(?:for|at|in|on|from|of|to|e\.?i?\.?r\.?p)(?![a-z]))")
_LEADS_TO_ITS_VALUE = compiled(
    r"(?:[:=]|\b(?:is|of|gain|power)|gewinn|ganancia|增益|利得|이득) ?$"
)  # then plain dB is a gain or a power
_HELD_AGAINST = compiled(
    r"(?:,|, which is|, and is| and is) (?:well |far )?(?:below|under|within|less than|lower than) .*"
)
_KINDS_BY_ROLE = {
    **dict.fromkeys(POWERS, "power"),
    **dict.fromkeys(GAINS, "gain"),
    "distance": "length",
    "duty": "percent",
}
_MOST_WORDS = 9
_SMALL = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
_IN_WORDS = {
    **{word: value for value, word in enumerate(f"{_SMALL} seventeen eighteen nineteen".split())},
    **{word: 10 * tens for tens, word in enumerate("twenty thirty forty fifty sixty seventy eighty ninety".split(), 2)},
    **{"half a": 0.5, "half an": 0.5},
}
_WORD = "|".join(_IN_WORDS)
_SPELT = re.compile(
    rf"\b({_WORD})(?:[ -]({_WORD}))?( hundred)?(?: \(\d+\))?"
    r"(?=[ -](?:(?:centi|milli)?(?:met(?:re|er)|watt)s?|inch(?:es)?|f(?:oo|ee)t|[cm]m|mw|db[imd]?|per ?cent)\b)",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class Mention:
    text: str  # the figure, with its unit if it has one
    amount: Amount
    kind: str  # of its unit, or else of its label
    before: str  # its own words on either side
    after: str
    earlier: tuple[str, ...]  # the words of the figures before it in its sentence, nearest first
    sentence: str
    is_size: bool = False  # as in 80 × 40 mm

    @property
    def words(self) -> str:
        return f"{self.before} {self.after}".strip()

    @property
    def label(self) -> str:
        """The words before it, as short as a heading is."""
        words = re.sub(r"(?:[\s:=≈(-]|\b(?:is|was|are|of|about|equals)\b)+$", "", self.before).split()
        return " ".join(words[-_MOST_WORDS:])


@lru_cache(maxsize=20_000)
def mentions(text: str) -> tuple[Mention, ...]:
    text = _SPELT.sub(_in_digits, text)
    text = re.sub(r"(\d*) ?([½¼¾])", lambda match: f" {int(match[1] or 0) + unicodedata.numeric(match[2]):g}", text)
    text = re.sub(r'(?<=\d)(?:"|″|”)', " inch", text) if text.count('"') % 2 or "″" in text else text
    if not any(map(str.isdigit, text)):
        return ()
    sentences = _SENTENCE_END.split(re.sub(r"\(?note ?\d+[):]?", " ", plain(text)))
    return tuple(mention for sentence in sentences for mention in _in_sentence(sentence))


def _in_digits(match: re.Match[str]) -> str:
    """ "Twenty-five" before its unit."""
    value = sum(_IN_WORDS[word.lower()] for word in match.group(1, 2) if word)
    return f"{value * (100 if match[3] else 1):g}"


def _in_sentence(sentence: str) -> Iterator[Mention]:
    found = [match for match in _FIGURE.finditer(sentence) if not _is_part_of_a_name(match)]
    # A frequency may say what another figure holds for, so it stays among that figure's words.
    others = [match for match in found if not _is_frequency(match)]
    earlier: tuple[str, ...] = ()
    for match in found:
        stops = found if _is_frequency(match) else others
        start = max((each.end() for each in stops if each.end() <= match.start()), default=None)
        end = min((each.start() for each in stops if each.start() >= match.end()), default=None)
        before = sentence[: match.start()] if start is None else _parted(sentence[start : match.start()])[1]
        after = sentence[match.end() :] if end is None else _parted(sentence[match.end() : end])[0]
        for figure, amount in _figures(match, before):
            kind = amount.unit.kind if amount.unit else "tolerance" if amount.number is None else kind_of_label(before)
            if kind == "level" and _LEADS_TO_ITS_VALUE.search(before) and kind_of_label(before) in ("gain", "power"):
                kind = kind_of_label(before)
            is_size = bool(
                re.search("[x×*]", match["listed"] or "")
                or re.match(r" ?(?:\([lwhd]\) ?)?[x×*] ?\d", sentence[match.end() :])
            )
            is_size |= bool(re.search(r"(?:\d|m|\)) ?[x×*] ?$", sentence[: match.start()]))
            yield Mention(
                figure, amount, kind, before.strip(), _BREAK.split(after)[0].strip(), earlier, sentence, is_size
            )
        earlier = (before.strip(), *earlier)


def _is_frequency(match: re.Match[str]) -> bool:
    return (match["unit"] or match["bracketed"] or "").endswith("hz")


def _is_part_of_a_name(match: re.Match[str]) -> bool:
    """As in the model "TK-200W", or the data rate of "LE 2M"."""
    unit, text = match["unit"] or "", match.string
    is_tight = unit in ("w", "m", "mm", "cm") and " " not in match[0]
    return is_tight and bool(re.search(r"[a-z]-$" if unit != "m" else r"(?:[a-z]-|le |t )$", text[: match.start()]))


def _parted(between: str) -> tuple[str, str]:
    """The words between two figures: those that trail the first, and those that lead to the second."""
    if cut := _BREAK.search(between):
        return between[: cut.start()], between[cut.end() :]
    return (
        (between, "") if _TRAILS.match(between) and not between.rstrip().endswith((":", "=", " is")) else ("", between)
    )


def _figures(match: re.Match[str], before: str) -> Iterator[tuple[str, Amount]]:
    if match["bare"]:
        units = re.findall(rf"(?<![a-z\d]){UNIT_PATTERN}(?=[)\]]? ?(?:[:=]|is)? ?$)", before)
        texts = [f"{match['bare']} {units[-1] if units and unit_named(units[-1]) else ''}".strip()]
    elif match["figure"]:
        unit = match["unit"] or match["bracketed"]
        listed = re.findall(_SIGNED, match["listed"])
        texts = [*(f"{each} {unit}" for each in listed), f"{match['figure']} {unit}{match['more'] or ''}"]
    else:
        texts = [match[0]]
    for text in texts:
        yield from ((text, amount) for amount in parse(text).amounts[:1])


def kind_of_label(label: str) -> str:
    """Of a figure that has no unit."""
    return _KINDS_BY_ROLE.get(heading(" ".join(label.split()[-_MOST_WORDS:]).rstrip(":= ")).role, "")


def about(mention: Mention, context: tuple[str, ...] = (), is_document: bool = False) -> About:
    """The nearest words that say anything decide. `context` holds the label or heading of its cell."""
    if mention.kind == "length" and (mention.is_size or re.search(r"/m\)? ?(?:at|@)? ?$", mention.before)):
        return "harmless"
    is_legend = mention.kind == "percent" and re.search(r"(?<![\w.])1(?:\.0+)? ?=$", mention.before)  # "1 = 100 %"
    if is_legend or _is_of_a_rule(mention, is_document) or _is_of_a_test_site(mention, context):
        return "harmless"
    unit = mention.amount.unit
    own = OWN_FIGURE.get(mention.kind)
    harmless = HARMLESS_FIGURE.get("watts" if mention.kind == "power" and unit and unit.pint else mention.kind)
    if own is None or harmless is None:
        return ""
    labelled = mention.words if mention.before or not context else f"{plain(context[0])} {mention.after}"
    for words in (labelled, *mention.earlier, *map(plain, context)):
        if found := _as_a_limit(mention, words, is_document):
            return found
        rest, harmless_words = harmless.subn(" ", words)
        is_own = bool(own.search(rest))
        if harmless_words and mention.kind == "gain":  # "average gain" is a gain still
            return "disputed" if re.search("peak|max", rest) or technologies(rest) else "harmless"
        if harmless_words and mention.kind == "power":  # a supply has an output too
            is_own = bool(own.search(re.sub("output|功率|出力|출력", " ", rest))) and not re.search(r"\bmin", words)
        if harmless_words or is_own:
            return "device" if not harmless_words else "disputed" if is_own else "harmless"
    return ""


def _is_of_a_test_site(mention: Mention, context: tuple[str, ...]) -> bool:
    unit, number = mention.amount.unit, mention.amount.number
    is_usual = unit is not None and unit.name == "m" and number is not None and number.value in (1, 3, 10, 30)
    return is_usual and bool(PROSE["site"].search(plain(" ".join((mention.sentence, *context[:1])))))


def _as_a_limit(mention: Mention, words: str, is_document: bool) -> About:
    """A customer's "must not exceed 6 dBi" may be what the device does, and a tune-up limit always is."""
    is_limit = PROSE["limit"].search(words)
    if not (is_limit or PROSE["bound"].search(words)) or re.search("tune|upper", words):
        return ""
    if mention.kind == "length" and PROSE["device"].search(mention.sentence):
        return ""
    is_sure = is_document or PROSE["citation"].search(f"{words} {mention.sentence}")
    return "harmless" if is_sure or (is_limit and mention.kind != "length") else "disputed"


def _is_of_a_rule(mention: Mention, is_document: bool) -> bool:
    """A report is full of the rule's own sentences; in a workbook, one must cite its rule."""
    # "The power density is 0.02 mW/cm², below the limit of 1" only ends on the rule.
    sentence = (
        _HELD_AGAINST.sub("", mention.sentence)
        if re.search(r"(?:\bis|=) [-\d]", mention.sentence)
        else mention.sentence
    )
    if PROSE["device"].search(sentence) or not PROSE["rule"].search(sentence):
        return False
    is_labelled = bool(re.search(r"[:=] ?[<>≤≥]? ?$", mention.before)) and not PROSE["rule"].search(mention.label)
    is_bound = bool(re.search(r"(?:than|within|up to|beyond|[<>≤≥]) ?$", mention.before)) or "or less" in mention.after
    is_bound |= bool(re.search(r"\b(?:when|if)\b", sentence) and re.match("(?:is|shall be) applied", mention.after))
    return not is_labelled and (is_document or (is_bound and bool(PROSE["citation"].search(sentence))))
