"""Which technology a row uses, and which radio it belongs to where no column says."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from mpe_report.bands import WIFI_5, WIFI_6
from mpe_report.intake.meanings.entries import Record
from mpe_report.intake.words.names import technologies
from mpe_report.model.inputs import Transmitter

_NUMBERED = re.compile(
    r"(?<![a-z])(?:radio|module|transmitter|chip(?:set)?)[ #_-]*(?:\d{1,2}|(?<=[ #_-])[a-d])(?![a-z\d.])", re.I
)
_PLAIN_SHEET = re.compile(
    r"(sheet|tabelle|feuil|hoja|工作表|シート|시트)? ?\d*|.*(tune|power|data|table|result).*", re.I
)
_SAME_BAND = 1.1  # rows of unknown technology within this ratio of frequency are taken as one radio


@dataclass(frozen=True, slots=True)
class Clues:
    table: int
    numbered: str  # such as "Radio 1", in a label or a title
    fallback: str  # a name for a radio of unknown technology


def _named_by(labels: Sequence[str]) -> str:
    """The first label that names one technology decides; "BLE" narrows a "Bluetooth" beside it."""
    found = [technologies(label) for label in labels if label]
    if any(each == ("Bluetooth LE",) for each in found):
        return "Bluetooth LE"
    return next((each[0] if len(each) == 1 else _of_several(each) for each in found if each), "")


def _of_several(names: Sequence[str]) -> str:
    if set(names) == {"Bluetooth", "Bluetooth LE"}:
        return "Bluetooth"
    return names[0] if set(names) <= {"Zigbee", "Thread", "802.15.4"} or set(names) == {"5G NR", "Cellular"} else ""


def technologies_of(records: Sequence[Record]) -> list[str]:
    """For each row of one table."""
    own = [
        _named_by([*record.labels.values(), *(e.cell.text for e in record.of("frequency") if not e.cell.stored)])
        or _named_by([entry.column.name for entry in record.of("channel", "mode")])
        for record in records
    ]
    around = [next(filter(None, (_named_by([label]) for label in record.context)), "") for record in records]
    # Where rows name other technologies than the title does, the title does not speak for the rest either.
    pairs = zip(own, around, strict=True)
    mixed = any(mine and theirs and mine.removesuffix(" LE") != theirs.removesuffix(" LE") for mine, theirs in pairs)
    return [mine or ("" if mixed else theirs) for mine, theirs in zip(own, around, strict=True)]


def clues_of(record: Record, table: int, several_sheets: bool) -> Clues:
    named = (_NUMBERED.findall(label) for label in (*record.labels.values(), *record.context))
    numbered = next((each for each in named if len(each) == 1), None)
    sheet = record.origin.sheet or ""
    band = record.labels.get("band", "")
    own_sheet = sheet if several_sheets and not _PLAIN_SHEET.fullmatch(sheet) else ""
    return Clues(table, numbered[0] if numbered else "", band if re.search(r"[^\W\d]{4}", band) else own_sheet)


def _technology_name(row: Transmitter) -> str:
    if row.technology != "Wi-Fi":
        return row.technology
    low, high = row.frequency_mhz
    if high < WIFI_5.low / 2:
        return "Wi-Fi 2.4 GHz" if low > 2000 else "Wi-Fi"
    if low >= WIFI_6.low:
        return "Wi-Fi 6 GHz"
    return "Wi-Fi 5 GHz" if low > WIFI_5.low / 2 and high < WIFI_6.low else "Wi-Fi"


def with_radios(rows: Sequence[Transmitter], clues: Sequence[Clues]) -> list[Transmitter]:
    """A title such as "Radio 1" holds until the next, for the technology that it starts with."""
    owner, owned, owner_sheet = "", "", ("", "")
    first_owner: dict[str, str] = {}
    unknown: dict[int, list[tuple[float, str]]] = {}  # by table
    taken = {row.radio for row in rows} | {each.numbered for each in clues}
    free = (name for number in count(1) if (name := f"Radio {number}") not in taken)
    spellings: dict[str, str] = {}
    result = []
    for row, clue in zip(rows, clues, strict=True):
        sheet = (row.origin.file, row.origin.sheet or "")
        if (clue.numbered and clue.numbered != owner) or sheet != owner_sheet:
            owner, owned, owner_sheet = clue.numbered, row.technology, sheet
        if row.radio:
            radio = row.radio
        elif owner and row.technology == owned:
            radio = owner
        elif radio := _technology_name(row):
            radio = radio if first_owner.setdefault(radio, owner) == owner or not owner else f"{owner} {radio}"
        else:
            radio = clue.fallback or _by_frequency(row.frequency_mhz[0], unknown.setdefault(clue.table, []), free)
        # "Wi-Fi" and "WI-FI" in a Radio column are one radio.
        radio = spellings.setdefault(radio.casefold(), radio)
        result.append(row if radio == row.radio else replace(row, radio=radio))
    return result


def _by_frequency(mhz: float, known: list[tuple[float, str]], free_names: Iterator[str]) -> str:
    """The radio of an earlier row of the table in the same band, or else a new one."""
    for other, name in known:
        if 1 / _SAME_BAND < mhz / other < _SAME_BAND:
            return name
    known.append((mhz, next(free_names)))
    return known[-1][1]
