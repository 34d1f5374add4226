"""The highest antenna gain for each band in one market: the lower of what exposure and a power cap allow."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from mpe_report.bands import band_around
from mpe_report.engine.methods import assess, sums
from mpe_report.engine.methods.case import Case
from mpe_report.engine.results import Allowance, DensityRow, Gain, Row, Source
from mpe_report.engine.sources import array_gain_db, with_gain
from mpe_report.errors import refusal
from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import Method, Span, market_of
from mpe_report.project.schema import Project
from mpe_report.rules import fcc_power_caps
from mpe_report.units import RESIDUE, decibels, from_dbm, quantity, to_dbi

# The methods whose ratio follows the gain; of a market's, the first here sets the permitted gain.
GAIN_METHODS: tuple[Method, ...] = ("fcc-mpe", "ised-mpe", "ised-exemption", "eu-mpe", "icnirp-2020")
CELLULAR = ("Cellular", "5G NR")


def allow(case: Case) -> tuple[dict[int, Source], list[Allowance]]:
    """By index, the sources that had no gain, now with the permitted one; and the allowances.

    All radios may have their permitted gains at once.
    """
    unknown = {source.index: source for source in case.sources if source.eirp_dbm is None}
    opened = {index: with_gain(source, Gain(0, "permitted")) for index, source in unknown.items()}
    rows = _rows(case, opened)
    # Radios without a gain share equally what the others leave.
    taken = _ratios(case, [row for row in rows if row.source.index not in unknown])
    sharing = {source.transmitter.radio for source in unknown.values()}
    for band in _bands(row for row in rows if row.source.index in unknown):
        allowance = _allowance(case, band, _equal_share(case, band[0].transmitter.radio, taken, sharing))
        if allowance.permitted_dbi is None:  # the sum fails whatever the gain; show the radio at its own limit
            allowance = _allowance(case, band, 1)
        assert allowance.permitted_dbi is not None
        gain = Gain(allowance.permitted_dbi, "permitted")
        opened |= {index: with_gain(unknown[index], gain) for index in allowance.rows}
    rows = _rows(case, opened)
    final, allowances = _ratios(case, rows), []
    for band in _bands(rows):
        radio = band[0].transmitter.radio
        shared = any(row.source.index in unknown for row in band)
        room = _equal_share(case, radio, taken, sharing) if shared else _scaled_share(case, radio, final, sharing)
        allowances.append(_for_each_antenna(_allowance(case, band, room), band, case.project))
    return opened, allowances


def _rows(case: Case, opened: Mapping[int, Source]) -> Sequence[Row]:
    rows = assess(replace(case, sources=[opened.get(each.index, each) for each in case.sources], groups=())).rows
    for row in rows:
        # A missed exemption is undecided too, but less gain mends that.
        undecided = row.ratio is None or (row.verdict == "evaluation-required" and isinstance(row, DensityRow))
        if undecided or row.source.power_dbm is None:
            why = row.reason if undecided else "its conducted power is unknown"
            message = f"No highest gain can be found for {row.transmitter.name}: {why}."
            raise refusal(row.transmitter.origin, message, "Correct the row, or turn max_gain_table off.")
    return rows


def _ratios(case: Case, rows: Sequence[Row]) -> dict[str, float]:
    by_radio = sums.by_radio(rows)
    terms = sums.terms_of(case, [*by_radio, *sums.evaluated_ratios(case.evaluated)], by_radio)
    return {term.radio: term.ratio or 0 for term in terms}


def _equal_share(case: Case, radio: str, taken: Mapping[str, float], sharing: set[str]) -> float:
    rooms = [
        (1 - sum(taken.get(other, 0) for other in group if other != radio)) / len(sharing.intersection(group))
        for group in case.groups
        if radio in group
    ]
    return max(min(rooms, default=1), 0)


def _scaled_share(case: Case, radio: str, ratios: Mapping[str, float], sharing: set[str]) -> float:
    """The radio's ratio once all with a declared gain have moved by the same decibels to fill the limit."""
    moving = ({source.transmitter.radio for source in case.sources} - sharing) | {radio}
    if radio in sharing and any(radio in group for group in case.groups):  # the others count on it staying
        return min(ratios[radio], 1)
    rooms = [
        (1 - sum(ratios[other] for other in group if other not in moving))
        * ratios[radio]
        / sum(ratios[other] for other in group if other in moving)
        for group in case.groups
        if radio in group
    ]
    return max(min(rooms, default=1), 0)


def _bands(rows: Iterable[Row]) -> list[list[Row]]:
    bands: dict[tuple[object, ...], list[Row]] = {}
    for row in rows:
        each = row.transmitter
        bands.setdefault((each.radio, each.band, band_around(each.frequency_mhz)), []).append(row)
    return list(bands.values())


def _gain_at_limit(row: Row) -> float:
    return (row.source.gain_dbi or 0) + (row.margin_db or 0)


def _allowance(case: Case, rows: Sequence[Row], room: float) -> Allowance:
    tightest = min(rows, key=_gain_at_limit)
    strongest = max(rows, key=lambda row: (row.source.power_dbm or 0) - row.transmitter.cable_loss_db).source
    first, market = rows[0].transmitter, market_of(case.method)
    span = min(row.transmitter.frequency_mhz[0] for row in rows), max(row.transmitter.frequency_mhz[1] for row in rows)
    # A row that names no technology is matched by its frequency alone.
    cap = cap_of(first, span, case.project) if market == "fcc" and first.technology in ("", *CELLULAR) else None
    by_exposure = _gain_at_limit(tightest) + decibels(room) if room > 0 else None
    by_cap = gain_under(cap, strongest) if cap else None
    lower = by_exposure if by_exposure is None or by_cap is None else min(by_exposure, by_cap)
    return Allowance(
        market=market,
        radio=first.radio,
        band=first.band or ", ".join(dict.fromkeys(row.transmitter.mode for row in rows)),
        frequency_mhz=span,
        power_dbm=strongest.power_dbm or 0,
        average_power_dbm=tightest.source.average_power_dbm or 0,
        limit_mw_cm2=tightest.limit_mw_cm2 if isinstance(tightest, DensityRow) else None,
        room=room,
        mpe_gain_dbi=by_exposure,
        cap=cap,
        cap_gain_dbi=by_cap,
        permitted_dbi=None if lower is None else _as_granted(lower),
        rows=tuple(row.source.index for row in rows),
    )


def cap_of(row: Transmitter, span: Span, project: Project) -> fcc_power_caps.Cap | None:
    skips_cbrs = bool(re.search(r"n ?7[78]\b", row.label, re.IGNORECASE)) and "48" not in row.label
    return fcc_power_caps.cap_for(quantity(span[0], "MHz"), quantity(span[1], "MHz"), project.device.fixed, skips_cbrs)


def gain_under(cap: fcc_power_caps.Cap, source: Source) -> float:
    into_antenna = from_dbm((source.power_dbm or 0) - source.transmitter.cable_loss_db)
    return float(to_dbi(fcc_power_caps.gain_under_cap(cap, into_antenna)))


def _as_granted(dbi: float) -> float:
    return math.floor(dbi * 100 + RESIDUE) / 100  # a grant states two decimals


def _for_each_antenna(allowance: Allowance, rows: Sequence[Row], project: Project) -> Allowance:
    if allowance.permitted_dbi is None:
        return allowance
    array_db = max(array_gain_db(row.transmitter, project) for row in rows)
    return replace(allowance, each_dbi=_as_granted(allowance.permitted_dbi - array_db))
