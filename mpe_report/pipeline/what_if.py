"""Questions such as "Wi-Fi=+1 dB", put to an exhibit without touching its files."""

from collections.abc import Sequence
from typing import Literal

from mpe_report.engine.results import Evaluation
from mpe_report.engine.what_if import Change
from mpe_report.errors import InputError, Origin, quoted, refusal, suggestion
from mpe_report.intake.rows.defaults import decibel_change, gain_dbi, setting
from mpe_report.intake.rows.scalars import length_cm
from mpe_report.pipeline.verdict import evaluate
from mpe_report.project.exhibit import Exhibit

_READERS = {"power": decibel_change, "gain": gain_dbi, "distance": length_cm}


def parse_change(what: Literal["power", "gain", "distance"], text: str, flag: str) -> Change:
    name, _, value = text.rpartition("=")
    return Change(what, _READERS[what](setting(value, what, Origin(flag))), name.strip())


def now_and_before(exhibit: Exhibit, changes: Sequence[Change]) -> tuple[Evaluation, Evaluation | None]:
    """With the changes, and without. The same one twice if they pick none of its rows."""
    if not changes:
        return evaluate(exhibit), None
    if not any(change.picks(row) for change in changes for row in exhibit.inputs.transmitters):
        return (same := evaluate(exhibit)), same
    now = evaluate(exhibit, changes)
    try:
        return now, evaluate(exhibit)
    except InputError:  # the what-if may supply a gain that the files lack
        return now, None


def check_picks(changes: Sequence[Change], exhibits: Sequence[Exhibit]) -> None:
    """A misspelt name would otherwise answer that nothing changes."""
    rows = [row for exhibit in exhibits for row in exhibit.inputs.transmitters]
    for change in changes:
        if rows and not any(map(change.picks, rows)):
            names = dict.fromkeys(name for row in rows for name in (row.radio, row.band, row.mode) if name)
            raise refusal(None, f"No radio or mode is named {quoted(change.name)}.", suggestion(change.name, names))
