"""Which radio a row belongs to where no column says."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby

from mpe_report.bands import ISM_900, MOBILE_UPLINKS, WIFI_5, WIFI_6, uplink_like
from mpe_report.errors import quoted
from mpe_report.intake.meanings.asking import Asking, question_id
from mpe_report.intake.meanings.entries import Record
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.rows.technology import technologies_of
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import Span

_NUMBERED = re.compile(
    r"(?<![a-z])(?:radio|module|transmitter|chip(?:set)?)[ #_-]*(?:\d{1,2}|(?<=[ #_-])[a-d])(?![a-z\d.])", re.I
)
_PLAIN_SHEET = re.compile(
    r"(sheet|tabelle|feuil|hoja|工作表|シート|시트)? ?\d*|.*(tune|power|data|table|result).*", re.I
)
_MODEM = "Cellular"
_SAME_BAND = 1.1  # rows of unknown technology within this ratio of frequency are taken as one radio


def _technology_name(row: Transmitter) -> str:
    if row.technology != "Wi-Fi":
        return row.technology
    low, high = row.frequency_mhz
    if high < WIFI_5.low / 2:
        return "Wi-Fi 2.4 GHz" if low > 2000 else "Wi-Fi"
    if low >= WIFI_6.low:
        return "Wi-Fi 6 GHz"
    return "Wi-Fi 5 GHz" if low > WIFI_5.low / 2 and high < WIFI_6.low else "Wi-Fi"


def with_radios(drafts: Sequence[Draft], several_sheets: bool, named: Collection[str], asking: Asking) -> list[Draft]:
    """`named` are the radios that the project speaks of. Each keeps the rows that its name has always stood for."""
    wanted = {name.casefold() for name in named}
    radios = _one_modem(drafts, _inferred(drafts, several_sheets, finest=False), asking if not wanted else None)
    radios = radios if wanted else _with_unnamed_modes(drafts, radios, asking)
    is_numbered = any(re.fullmatch(r"radio \d+", name) for name in wanted)
    if missing := wanted - (set() if is_numbered else {radio.casefold() for radio in radios}):
        tables = groupby(drafts, key=lambda draft: draft.row.table_number)
        first = [each for _, own in tables for each in technologies_of([d.record for d in own], first_spellings=True)]
        plainer = [draft.changed(technology=technology) for draft, technology in zip(drafts, first, strict=True)]
        finest = _inferred(plainer, several_sheets, finest=True)
        radios = finest if missing & {radio.casefold() for radio in finest} else radios
    return [
        each if radio == each.row.radio else each.changed(radio=radio)
        for each, radio in zip(drafts, radios, strict=True)
    ]


def _inferred(drafts: Sequence[Draft], several_sheets: bool, finest: bool) -> list[str]:
    """A title such as "Radio 1" holds until the next, for the technology that it starts with."""
    numbered = [_numbered(draft.record) for draft in drafts]
    has_classic = any(draft.row.technology == "Bluetooth" and not draft.row.radio for draft in drafts)
    owner, owned, owner_sheet = "", "", ("", "")
    first_owner: dict[str, str] = {}
    unknown: dict[int, list[tuple[float, str]]] = {}  # by table
    taken = {draft.row.radio for draft in drafts} | set(numbered)
    free = (name for number in count(1) if (name := f"Radio {number}") not in taken)
    spellings: dict[str, str] = {}
    radios = []
    for draft, number in zip(drafts, numbered, strict=True):
        row = draft.row
        if row.technology == "Bluetooth LE" and has_classic and not finest:
            row = replace(row, technology="Bluetooth")
        sheet = (row.origin.file, row.origin.sheet or "")
        if (number and number != owner) or sheet != owner_sheet:
            owner, owned, owner_sheet = number, row.technology, sheet
        if row.radio:
            radio = row.radio
        elif owner and row.technology == owned:
            radio = owner
        elif radio := _technology_name(row):
            radio = radio if first_owner.setdefault(radio, owner) == owner or not owner else f"{owner} {radio}"
        else:
            radio = _own_name(draft.record, several_sheets)
            radio = radio or _by_frequency(row.frequency_mhz[0], unknown.setdefault(row.table_number, []), free)
        # "Wi-Fi", "WiFi" and "WI-FI" in a Radio column are one radio.
        radios.append(spellings.setdefault(radio.casefold() if finest else re.sub(r"[\s_-]", "", plain(radio)), radio))
    return radios


def _numbered(record: Record) -> str:
    named = (_NUMBERED.findall(label) for label in (*record.labels.values(), *record.context))
    return next((each[0] for each in named if len(each) == 1), "")


def _own_name(record: Record, several_sheets: bool) -> str:
    """For a radio of unknown technology."""
    sheet, band = record.origin.sheet or "", record.labels.get("band", "")
    own_sheet = sheet if several_sheets and not _PLAIN_SHEET.fullmatch(sheet) else ""
    return band if re.search(r"[^\W\d]{4}", band) else own_sheet


def _by_frequency(mhz: float, known: list[tuple[float, str]], free_names: Iterator[str]) -> str:
    """The radio of an earlier row of the table in the same band, or else a new one."""
    for other, name in known:
        if 1 / _SAME_BAND < mhz / other < _SAME_BAND:
            return name
    known.append((mhz, next(free_names)))
    return known[-1][1]


def _one_modem(drafts: Sequence[Draft], radios: list[str], asking: Asking | None) -> list[str]:
    """Rows that name no technology, but whose frequencies are those of cellular uplinks, are a modem's bands."""
    spans: dict[str, list[Span]] = {}
    for draft, radio in zip(drafts, radios, strict=True):
        if not draft.row.radio and not draft.row.technology and not _numbered(draft.record):
            spans.setdefault(radio, []).append(draft.row.frequency_mhz)
    possible = [radio for radio, own in spans.items() if all(map(_is_in_an_uplink, own))]
    if len({*possible, *({_MODEM} & set(radios))}) < 2:
        return radios
    sure = [radio for radio in possible if all(map(uplink_like, spans[radio]))]
    if sure != possible and asking:
        answer = asking.ask(
            "one-modem",
            "Several rows name no radio, and lie in cellular bands. Are they the bands of one modem?",
            {"one": "yes, so it sends in one at a time", "several": "no, they are radios that can send together"},
            origin=drafts[radios.index(possible[0])].row.origin,
            subject="which radios send together",
            assumed="one",
            only_if_decisive=True,
        )
        sure = possible if answer == "one" else sure
    return [_MODEM if radio in sure else radio for radio in radios]


def _is_in_an_uplink(span: Span) -> bool:
    return not ISM_900.holds(span) and any(band.holds(span) for band in MOBILE_UPLINKS)


def _with_unnamed_modes(drafts: Sequence[Draft], radios: list[str], asking: Asking) -> list[str]:
    """A mode of unknown name, in the table and the band of one known radio, may well be that radio's."""
    known: dict[int, dict[str, float]] = {}  # by table, a frequency of each radio
    for draft, radio in zip(drafts, radios, strict=True):
        if draft.row.technology and not draft.row.radio:
            known.setdefault(draft.row.table_number, {}).setdefault(radio, draft.row.frequency_mhz[0])

    def placed(row: Transmitter, radio: str) -> str:
        others = known.get(row.table_number, {}) if not (row.radio or row.technology) else {}
        near = [name for name, mhz in others.items() if 1 / _SAME_BAND < row.frequency_mhz[0] / mhz < _SAME_BAND]
        if len(near) != 1 or near[0] == radio or not re.fullmatch(r"Radio \d+", radio):
            return radio
        answer = asking.ask(
            question_id("mode-of", near[0]),
            f"{quoted(row.name)} names no known technology. Is it a mode of {near[0]}?",
            {"own": "no, it is a radio of its own", "same": f"yes, so it does not add to {near[0]}"},
            origin=row.origin,
            subject="which radios send together",
            assumed="own",
            only_if_decisive=True,
            assumes_worst=True,
        )
        return near[0] if answer == "same" else radio

    return (
        [
            radio if _numbered(draft.record) else placed(draft.row, radio)
            for draft, radio in zip(drafts, radios, strict=True)
        ]
        if known and not all(draft.row.technology for draft in drafts)
        else radios
    )
