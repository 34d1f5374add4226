"""What differs between two sides, most important first."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mpe_report.render.numbers import Formats
from mpe_report.render.result import AssessmentData, Result, RowData
from mpe_report.render.seal import edits
from mpe_report.review.pairing import INPUT_KEYS, pair_rows
from mpe_report.review.sides import Side
from mpe_report.review.wording import reworded

# Kind, and the heading that it is listed under
KINDS = {
    "verdict": "Verdict",
    "hand-edit": "Edited by hand",
    "worst-case": "Worst cases",
    "setting": "Methods and settings",
    "input": "Inputs",
    "result": "Results that follow",
    "added": "Rows added",
    "removed": "Rows removed",
    "detail": "Device and report details",
    "wording": "Wording",
}
_F = Formats()
_DETAIL_NAMES = {"fcc_id": "FCC ID", "ic_number": "IC number", "hvin": "HVIN", "pmn": "PMN", "fvin": "FVIN"}


def _plain(value: float) -> str:
    return _F.stated(round(value, 4))


# Key: name, unit, format
FIELDS: Mapping[str, tuple[str, str, Callable[[Any], str]]] = {
    "radio": ("radio", "", str),
    "mode": ("mode", "", str),
    "band": ("band", "", str),
    "channel": ("channel", "", str),
    "antennas": ("antenna", "", ", ".join),
    "frequency_mhz": ("frequency", "MHz", _F.span),
    "target_dbm": ("target power", "dBm", _plain),
    "tolerance_db": ("tolerance", "dB", _plain),
    "max_tune_up_dbm": ("maximum tune-up", "dBm", _plain),
    "measured_dbm": ("measured power", "dBm", _plain),
    "chains": ("chains", "", str),
    "power_dbm": ("power", "dBm", _plain),
    "cable_loss_db": ("cable loss", "dB", _plain),
    "gain_dbi": ("antenna gain", "dBi", _plain),
    "duty_percent": ("duty cycle", "%", _plain),
    "distance_cm": ("distance", "cm", _plain),
    "eirp_dbm": ("EIRP", "dBm", _F.db),
    "power_density_mw_cm2": ("power density", "mW/cm²", _F.significant),
    "limit_mw_cm2": ("limit", "mW/cm²", _F.significant),
    "route": ("route", "", str),
    "threshold_mw": ("threshold", "mW", _F.significant),
    "exclusion_value": ("exclusion value", "", _F.tenths),
    "ratio": ("ratio", "", _F.ratio),
    "sum_of_ratios": ("sum of ratios", "", _F.ratio),
    "margin_db": ("margin", "dB", _F.db_down),
    "permitted_gain_dbi": ("permitted gain", "dBi", _F.db_down),
    "verdict": ("verdict", "", str),
}
_LABEL_KEYS = ("radio", "band", "mode", "channel", "antennas", "frequency_mhz")
_RESULT_KEYS = ("power_density_mw_cm2", "limit_mw_cm2", "route", "threshold_mw", "exclusion_value", "ratio", "verdict")


@dataclass(frozen=True)
class Change:
    kind: str
    subject: str
    field: str
    old: object
    new: object
    text: str

    def __str__(self) -> str:
        return f"{self.subject}: {self.text}" if self.subject else self.text


@dataclass(frozen=True)
class Comparison:
    old: Side
    new: Side
    changes: tuple[Change, ...]

    def of(self, *kinds: str) -> list[Change]:
        return [change for change in self.changes if change.kind in kinds]

    def grouped(self) -> Iterator[tuple[str, list[str]]]:
        """Each heading with its lines; the changes of one row share a line."""
        for kind, heading in KINDS.items():
            lines: list[str] = []
            previous: Change | None = None
            for change in self.of(kind):
                joins = previous and change.subject == previous.subject and change.field != previous.field
                lines += [f"{lines.pop()}; {change.text}" if joins and change.subject else str(change)]
                previous = change
            if lines:
                yield heading, lines


def same(old: object, new: object) -> bool:
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(same, old, new))
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-15)
    return old == new


def _fields(
    kind: str, subject: str, old: Mapping[str, Any], new: Mapping[str, Any], keys: Sequence[str]
) -> Iterator[Change]:
    for key in keys:
        was, now = old.get(key), new.get(key)
        if not same(was, now):
            name, unit, as_text = FIELDS[key]
            shown = ["none" if value in (None, "", []) else as_text(value) for value in (was, now)]
            text = f"{name} {shown[0]} → {shown[1]} {unit if now is not None else ''}".strip()
            if unit.startswith("dB") and was is not None and now is not None:
                text += f" ({f'{now - was:+.2f}'.removesuffix('0').replace('-', '−')} dB)"
            yield Change(kind, subject, key, was, now, text)


def _name(row: RowData, with_radio: bool) -> str:
    labels = dict.fromkeys(
        (row["radio"] if with_radio or not row["mode"] else "", row["band"], row["mode"], row["channel"])
    )
    return ", ".join([*filter(None, labels), f"{_F.span((row['frequency_mhz'][0], row['frequency_mhz'][1]))} MHz"])


def _inputs(subject: str, old: RowData, new: RowData) -> Iterator[Change]:
    keys = [*_LABEL_KEYS, *INPUT_KEYS]
    # The power used only repeats the tune-up or measured figure that it was taken from.
    if any(
        all(same(row["power_dbm"], dict(row)[key]) for row in (old, new)) for key in ("max_tune_up_dbm", "measured_dbm")
    ):
        keys.remove("power_dbm")
    changes = list(_fields("input", subject, old, new, keys))
    derived = any(
        change.field in ("power_dbm", "max_tune_up_dbm", "measured_dbm", "gain_dbi", "cable_loss_db")
        for change in changes
    )
    yield from changes
    yield from _fields("result" if derived else "input", subject, old, new, ["eirp_dbm"])


def _rows(old: Result, new: Result, shared: Sequence[tuple[AssessmentData, AssessmentData, str]]) -> Iterator[Change]:
    old_rows, new_rows = old["assessments"][0]["rows"], new["assessments"][0]["rows"]
    pairs = pair_rows(old_rows, new_rows)
    several = len({row["radio"] for row in (*old_rows, *new_rows)}) > 1
    for now, was in pairs.items():
        subject = _name(new_rows[now], several)
        yield from _inputs(subject, old_rows[was], new_rows[now])
        for before, after, prefix in shared:
            yield from _fields("result", prefix + subject, before["rows"][was], after["rows"][now], _RESULT_KEYS)
    for kind, rows, paired in (("added", new_rows, set(pairs)), ("removed", old_rows, set(pairs.values()))):
        for row in (row for index, row in enumerate(rows) if index not in paired):
            figures = ", ".join(
                f"{FIELDS[key][0]} {FIELDS[key][2](value)} {FIELDS[key][1]}".strip()
                for key in ("power_dbm", "ratio")
                if (value := dict(row)[key]) is not None
            )
            yield Change(
                kind,
                _name(row, several),
                "row",
                None if kind == "added" else row,
                row if kind == "added" else None,
                figures or "no figures",
            )


def _worst_cases(old: AssessmentData, new: AssessmentData, prefix: str) -> Iterator[Change]:
    before, after = ({each["rows"][at]["radio"]: each["rows"][at] for at in each["worst_rows"]} for each in (old, new))
    for radio in (radio for radio in after if radio in before):
        changes = list(_fields("worst-case", prefix + radio, before[radio], after[radio], ("ratio", "margin_db")))
        names = [_name(row, with_radio=False) for row in (before[radio], after[radio])]
        if changes and names[0] != names[1]:
            yield Change("worst-case", prefix + radio, "row", names[0], names[1], f"now {names[1]} (was {names[0]})")
        yield from changes
    old_sums, new_sums = (
        {" + ".join(sorted(group["radios"])): group for group in each["simultaneous"]} for each in (old, new)
    )
    for radios in dict.fromkeys([*new_sums, *old_sums]):
        if radios in old_sums and radios in new_sums:
            yield from _fields(
                "worst-case", prefix + radios, old_sums[radios], new_sums[radios], ("sum_of_ratios", "verdict")
            )
        else:
            is_new = radios in new_sums
            text = "now transmit together" if is_new else "no longer form a group that transmits together"
            yield Change("setting", prefix + radios, "simultaneous", not is_new, is_new, text)
            yield from _fields("worst-case", prefix + radios, {}, new_sums.get(radios, {}), ("sum_of_ratios",))


def _values(
    kind: str, names: Mapping[str, str], old: Mapping[str, Any], new: Mapping[str, Any], prefix: str = ""
) -> Iterator[Change]:
    for key in dict.fromkeys([*old, *new]):
        if (was := old.get(key)) != (now := new.get(key)):
            shown = [
                "none" if value is None else ", ".join(map(str, value)) if isinstance(value, list) else value
                for value in (was, now)
            ]
            yield Change(
                kind, "", key, was, now, f"{names.get(key, prefix + key.replace('_', ' '))}: {shown[0]} → {shown[1]}"
            )


def _gains(result: Result) -> dict[str, Mapping[str, Any]]:
    markets = ((each.get("market", "fcc"), each) for each in result["max_gain"])
    return {
        f"{market.upper()}, " * (market != "fcc") + f"{each['radio']}, {each['band']}": each for market, each in markets
    }


def _of_results(old: Result, new: Result) -> Iterator[Change]:
    before, after = ({each["method"]: each for each in result["assessments"]} for result in (old, new))
    shared = [
        (before[method], after[method], f"{method}, " if len(after) > 1 else "") for method in after if method in before
    ]
    yield from _fields("verdict", "", old, new, ["verdict"])
    for was, now, prefix in shared:
        yield from _fields("verdict", now["method"], was, now, ["verdict"] if prefix else [])
        yield from _worst_cases(was, now, prefix)
    yield from _values("setting", {}, {"methods": sorted(before)}, {"methods": sorted(after)})
    yield from _values("setting", {}, {"exposure": old["exposure"]}, {"exposure": new["exposure"]})
    yield from _rows(old, new, shared)
    old_gains, new_gains = (_gains(result) for result in (old, new))
    for band in dict.fromkeys([*new_gains, *old_gains]):
        yield from _fields("result", band, old_gains.get(band, {}), new_gains.get(band, {}), ["permitted_gain_dbi"])
    yield from _values("detail", _DETAIL_NAMES, old["device"], new["device"])
    yield from _values("detail", {}, old["report"], new["report"], "report ")


def _of_drafts(old: Side, new: Side, others: Sequence[Change]) -> Iterator[Change]:
    if old.html is None or new.html is None:
        for text in sorted(set(old.result["assumptions"]) ^ set(new.result["assumptions"])):
            is_new = text in new.result["assumptions"]
            yield Change(
                "wording",
                "",
                "assumption",
                None if is_new else text,
                text if is_new else None,
                f"{'added' if is_new else 'removed'}: {text}",
            )
        return
    (old_edits, old_cuts), (new_edits, new_cuts) = edits(old.html), edits(new.html)
    for name, own, other, cuts in (
        ("old", old_edits, new_edits, old_cuts - new_cuts),
        ("new", new_edits, old_edits, new_cuts - old_cuts),
    ):
        lines = [f'"{line}"' for line in own if line not in other] + [f"lines deleted: {cuts}"] * (cuts > 0)
        yield from (Change("hand-edit", f"In the {name} draft", "text", None, None, line) for line in lines)
    explained = {str(value) for each in others if each.kind == "detail" for value in (each.old, each.new) if value}
    before, after = (side.result["assessments"][0]["rows"] for side in (old, new))
    # Sorting the rows can change which of two equal ones the prose names as the worst.
    moved = [_name(row, with_radio=True) for row in before] != [_name(row, with_radio=True) for row in after]
    if figures_changed := moved or any(change.kind != "detail" for change in others):
        explained |= {
            name for row in (*before, *after) for name in (row["radio"], row["band"], row["mode"], row["channel"])
        }
    for was, now, text in reworded(old.html, new.html, figures_changed, explained):
        yield Change("wording", "", "text", was or None, now or None, text)


def compare(old: Side, new: Side) -> Comparison:
    if old.is_printed or new.is_printed:
        from mpe_report.review.printed import comparable

        before, after = comparable(old.result, new.result, old.is_printed)
        figures = compare(Side(old.name, before, None), Side(new.name, after, None))
        # Its highest ratio would be that of our own grouping, from rounded inputs.
        sides = (
            replace(each, html=None, result={**each.result, "worst_ratio": None} if each.is_printed else each.result)
            for each in (old, new)
        )
        return Comparison(next(sides), next(sides), figures.changes)
    changes = list(_of_results(old.result, new.result))
    changes += list(_of_drafts(old, new, changes))
    return Comparison(old, new, tuple(sorted(changes, key=lambda change: list(KINDS).index(change.kind))))
