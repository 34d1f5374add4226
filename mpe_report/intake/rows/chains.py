"""A row's conducted power over all of its chains."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from mpe_report.errors import refusal
from mpe_report.intake.meanings.entries import Record
from mpe_report.intake.rows.levels import Level, rounding_db
from mpe_report.intake.rows.power import Path, Power, is_eirp, settled_power
from mpe_report.intake.rows.statements import Statements
from mpe_report.intake.words.headings import CONDUCTED

_WHOLE = 0.05


def conducted_power(record: Record, found: Statements, count: int | None, path: Path) -> Power | None:
    """`count` is the number of chains, where the row states it."""
    levels = [level for level in found.levels if level.role in CONDUCTED]
    levels = [level.times(1 / path.duty) if level.role == "averaged" else level for level in levels]
    if not levels:
        return None
    own = [level for level in levels if not level.entry.column.has("total")]
    totals = [level for level in levels if level.entry.column.has("total")]
    if abs(path.gain - round(path.gain)) > _WHOLE:  # or else the total could as well be that of several chains
        totals = [level for level in totals if not is_eirp(record, level, own, path)]
    shared = [level for level in own if not level.entry.column.heading.chain]
    names = list(dict.fromkeys(name for level in own if (name := level.entry.column.heading.chain)))

    def settled(group: Sequence[Level], chain: str = "") -> Power:
        tolerances = [each for each in found.tolerances if each.entry.column.heading.chain in ("", chain)]
        return settled_power(record, group, tolerances, path)

    by_chain = [[level for level in own if level.entry.column.heading.chain == name] for name in names]
    if len(names) > 1 and shared and _is_total(shared, by_chain):
        totals, shared = [*totals, *shared], []
    chains = [settled([*group, *shared], name) for name, group in zip(names, by_chain, strict=True)]
    if not chains and shared:
        chains = [settled(shared)] * (count or 1)
    chains = _sending(record, chains, count)
    if len(chains) < len(names):
        record.ports = ()  # which of them send is not known
    if len(chains) == 1 and not totals:
        return chains[0]
    return _summed(record, chains, settled(totals) if totals else None, totals, count)


def _is_total(shared: Sequence[Level], by_chain: Sequence[Sequence[Level]]) -> bool:
    """One power beside the chains' own is their total if it is enough to be; otherwise it holds for each."""
    if any(level.entry.column.has("each") for level in shared):
        return False
    return max(level.high for level in shared) >= sum(max(level.low for level in group) for group in by_chain)


def _sending(record: Record, chains: list[Power], count: int | None) -> list[Power]:
    if count is None and re.search(r"\bsiso\b", record.labels.get("mode", "").lower()):
        count = 1
    if count and chains and count > len(chains):
        message = f"The row has {count} chains but a power for only {len(chains)}."
        raise refusal(record.origin, message, "Type the power of each chain.")
    if count and count < len(chains):
        return sorted(chains, key=lambda chain: -chain.level.value)[:count]
    return chains


def _sum(levels: Sequence[Level]) -> Level:
    value, low, high = (math.fsum(getattr(level, name) for level in levels) for name in ("value", "low", "high"))
    return replace(max(levels, key=lambda level: level.value), value=value, low=low, high=high, in_decibels=True)


def _summed(
    record: Record, chains: Sequence[Power], total: Power | None, totals: Sequence[Level], count: int | None
) -> Power:
    if not chains:
        assert total is not None
        return replace(total, chains=(total.level.times(1 / count),) * count if count and count > 1 else ())
    summed = _sum([chain.level for chain in chains])
    strongest = max(chains, key=lambda chain: chain.level.value)
    each = tuple(chain.level for chain in chains) if len(chains) > 1 else ()
    power = replace(strongest, level=summed, chains=each)
    if total is None:
        return power
    parts = [[chain.measured for chain in chains], [chain.target for chain in chains]]
    known = [summed, *(_sum([level for level in part if level]) for part in parts if all(part))]
    for stated in totals:
        if each and stated.role in ("power", "measured") and not any(map(stated.overlaps, known)):
            side = "understated" if stated.value < summed.value else "overstated"
            message = (
                f"The table gives {stated.shown} as the total power, but the chains add up to {summed.db:.2f} dBm."
            )
            record.report("printed-differs", f"{message} Exposure was {side}.", stated.entry.origin)
    if total.level.overlaps(summed) and total.level.in_decibels and each:  # the declared figure is the one to print
        level = replace(summed, value=total.level.value, entry=total.level.entry)
        top = total.maximum or power.maximum
        return replace(power, level=level, maximum=top, rounding_db=rounding_db(level, [summed, *totals]))
    if total.level.low <= summed.high:
        if total.maximum and not total.level.overlaps(summed):
            message = f"The chains add up to {summed.db:.2f} dBm, above the total {total.level.shown}. The sum counts."
            code = "measured-above-tune-up" if strongest.basis in ("measured", "stated") else "inputs-disagree"
            record.report(code, message, total.level.entry.origin)
        return replace(power, rounding_db=rounding_db(summed, totals))
    is_measured = each and strongest.basis == "measured"
    return replace(total, chains=each, measured=total.measured or (_sum(each) if is_measured else None))
