"""A comparison as a sentence for the revision history, and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from mpe_report.render.numbers import Formats
from mpe_report.review.changes import FIELDS, Change, Comparison


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    changes = [{**asdict(change), "text": str(change)} for change in comparison.changes]
    return {"format": 1, "same": not changes, "changes": changes, "revision_note": revision_note(comparison)}


def _rows(changes: Sequence[Change]) -> str:
    return " and ".join(each.subject for each in changes) if len(changes) < 3 else f"{len(changes)} rows"


def revision_note(comparison: Comparison) -> str:
    clauses = []
    inputs: dict[str, list[Change]] = {}
    for change in comparison.of("input"):
        inputs.setdefault(change.field, []).append(change)
    if "max_tune_up_dbm" in inputs:
        inputs = {key: own for key, own in inputs.items() if key not in ("target_dbm", "tolerance_db", "power_dbm")}
    for key, own in inputs.items():
        name, unit, _ = FIELDS[key]
        steps = {round(c.new - c.old, 2) if isinstance(c.old, float) and isinstance(c.new, float) else 0 for c in own}
        step = steps.pop() if len(steps) == 1 and unit.startswith("dB") else 0
        how = f"{'raised' if step > 0 else 'lowered'} by {abs(step):g} dB" if step else "changed"
        clauses.append(f"{name} {how} for {_rows(own)}")
    for kind in ("added", "removed"):
        if own := comparison.of(kind):
            clauses.append(f"{_rows(own)} {kind}")
    for kinds, clause in (
        (("setting",), "basis of assessment changed"),
        (("detail",), "device or report details updated"),
    ):
        clauses += [clause] if comparison.of(*kinds) else []
    if comparison.changes and not clauses:
        clauses.append("results recalculated" if comparison.of("result", "worst-case") else "editorial changes")
    old, new = comparison.old.result, comparison.new.result
    was, now = (each["worst_ratio"] and Formats().ratio(each["worst_ratio"]) for each in (old, new))
    if was and now and was != now:
        clauses.append(f"highest ratio now {now} (was {was})")
    if not clauses:
        return ""
    verdict = (
        "verdict unchanged"
        if old["verdict"] == new["verdict"]
        else f"verdict now {new['verdict']} (was {old['verdict']})"
    )
    sentence = "; ".join([*clauses, verdict])
    return f"{sentence[0].upper()}{sentence[1:]}."
