"""Matching the rows of two results by what they are, not by where they stand."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from mpe_report.render.result import RowData

INPUT_KEYS = (
    "target_dbm",
    "tolerance_db",
    "max_tune_up_dbm",
    "measured_dbm",
    "chains",
    "power_dbm",
    "cable_loss_db",
    "gain_dbi",
    "duty_percent",
    "distance_cm",
)
_MOST_COMPARED = 40_000  # pairs within one group of equal labels; beyond it, they pair in order of power


def _figures(row: Any) -> tuple[float | None, ...]:
    return tuple(None if row[key] is None else round(row[key], 6) for key in (*INPUT_KEYS, "eirp_dbm"))


def _label(row: RowData) -> tuple[str, ...]:
    return tuple(text.casefold() for text in (row["band"], row["mode"], row["channel"]))


def _mhz(row: RowData) -> tuple[float, ...]:
    return tuple(round(edge, 6) for edge in row["frequency_mhz"])


# From the surest sign that two rows are the same row to the weakest
_KEYS: Sequence[Callable[[RowData], Hashable]] = (
    lambda row: (row["radio"], _label(row), _mhz(row), tuple(row["antennas"]), _figures(row)),
    lambda row: (row["radio"], _label(row), _mhz(row), tuple(row["antennas"])),
    lambda row: (row["radio"], _label(row), _mhz(row)),
    lambda row: (_label(row), _mhz(row)),  # its radio was renamed
    lambda row: (row["radio"], _mhz(row), _figures(row)),  # its mode was renamed
    lambda row: (row["radio"], _label(row), round(row["frequency_mhz"][0] / 500), _figures(row)),  # its frequency moved
)


def _unlikeness(old: RowData, new: RowData) -> float:
    pairs = zip(_figures(old), _figures(new), strict=True)
    return sum(0 if a == b else 10 if a is None or b is None else 1 + abs(a - b) for a, b in pairs)


def _closest(
    olds: list[int], news: list[int], old: Sequence[RowData], new: Sequence[RowData]
) -> Iterator[tuple[int, int]]:
    if len(olds) * len(news) > _MOST_COMPARED:
        by_power = (sorted(own, key=lambda at: rows[at]["eirp_dbm"] or 0) for own, rows in ((olds, old), (news, new)))
        yield from zip(*by_power, strict=False)
        return
    taken_old, taken_new = set(), set()
    for *_, was, now in sorted(
        (_unlikeness(old[a], new[b]), abs(i - j), a, b) for i, a in enumerate(olds) for j, b in enumerate(news)
    ):
        if was not in taken_old and now not in taken_new:
            taken_old.add(was)
            taken_new.add(now)
            yield was, now


def pair_rows(
    old: Sequence[RowData], new: Sequence[RowData], keys: Sequence[Callable[[RowData], Hashable]] = _KEYS
) -> dict[int, int]:
    """For each new row that has one, the index of its old row."""
    pairs: dict[int, int] = {}
    for key in keys:
        groups: dict[Hashable, tuple[list[int], list[int]]] = {}
        for side, (rows, paired) in enumerate(((old, set(pairs.values())), (new, pairs))):
            for index, row in enumerate(rows):
                if index not in paired:
                    groups.setdefault(key(row), ([], []))[side].append(index)
        pairs |= {now: was for olds, news in groups.values() for was, now in _closest(olds, news, old, new)}
    return dict(sorted(pairs.items()))
