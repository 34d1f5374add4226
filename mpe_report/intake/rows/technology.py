"""Which technology a row uses."""

import re
from collections.abc import Collection, Sequence

from mpe_report.bands import ISM_2400, Band
from mpe_report.intake.meanings.entries import Record
from mpe_report.intake.words.names import named_band, names_a_cellular_band, technologies
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.inputs import family

_OF_BLUETOOTH = re.compile(r"(?:le|gfsk|[12] ?m(?:bps)?|3 ?mbps|coded|phy|s ?= ?[28]|[ ()/_,-])+")


def _named_by(labels: Sequence[str], first_spellings: bool) -> str:
    """The first label that names one technology decides; "BLE" narrows a "Bluetooth" beside it."""
    found = [technologies(label, first_spellings) for label in labels if label]
    if any(each == ("Bluetooth LE",) for each in found):
        return "Bluetooth LE"
    return next((each[0] if len(each) == 1 else _of_several(each) for each in found if each), "")


def _of_several(names: Sequence[str]) -> str:
    if set(names) == {"Bluetooth", "Bluetooth LE"}:
        return "Bluetooth"
    return names[0] if set(names) <= {"Zigbee", "Thread", "802.15.4"} or set(names) == {"5G NR", "Cellular"} else ""


def technologies_of(records: Sequence[Record], first_spellings: bool = False) -> list[str]:
    """For each row of one table."""
    own = [
        _named_by([*record.labels.values(), *_written_frequencies(record)], first_spellings)
        or _named_by([entry.column.name for entry in record.of("channel", "mode")], first_spellings)
        for record in records
    ]
    around = [
        next(filter(None, (_named_by([label], first_spellings) for label in record.context)), "") for record in records
    ]
    # Where rows name other technologies than the title does, the title does not speak for the rest either.
    pairs = zip(own, around, strict=True)
    mixed = any(mine and theirs and mine.removesuffix(" LE") != theirs.removesuffix(" LE") for mine, theirs in pairs)
    found = [mine or ("" if mixed else theirs) for mine, theirs in zip(own, around, strict=True)]
    return found if first_spellings else [_implied(*each, set(found)) for each in zip(records, found, strict=True)]


def _written_frequencies(record: Record) -> list[str]:
    return [entry.cell.text for entry in record.of("frequency") if not entry.cell.stored]


def _implied(record: Record, technology: str, in_table: Collection[str]) -> str:
    """By a band's number, or by a modulation among rows of Bluetooth."""
    labels = (record.labels.get("band", ""), record.labels.get("mode", ""), *_written_frequencies(record))
    by_band = next(filter(None, map(names_a_cellular_band, labels)), "")
    if by_band and (
        technology == "Cellular" or (not technology and "Wi-Fi" not in in_table and _may_be_cellular(record))
    ):
        return by_band
    is_bluetooth = "Bluetooth" in map(family, in_table) and _OF_BLUETOOTH.fullmatch(plain(labels[1]))
    return "Bluetooth" if not technology and is_bluetooth and _is_within(record, ISM_2400) else technology


def _megahertz(record: Record) -> list[float]:
    return [mhz for entry in record.of("frequency") for mhz in entry.column.values_in(entry.cell, "frequency", "MHz")]


def _is_within(record: Record, band: Band) -> bool:
    """Whichever way "2,402" is read."""
    return all(band.holds((mhz, mhz)) or band.holds((1000 * mhz, 1000 * mhz)) for mhz in _megahertz(record))


def _may_be_cellular(record: Record) -> bool:
    """Wi-Fi and other radios number their bands too."""
    labels = (record.labels.get("band", ""), record.labels.get("mode", ""), *_written_frequencies(record))
    return any((named := named_band(each, "Cellular", True)) and _is_within(record, named.band) for each in labels)
