"""The highest antenna gain for each band of a module: the lower of what MPE and the band's power cap allow."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mpe_report.bands import band_around
from mpe_report.engine import sums
from mpe_report.engine.density import density_rows
from mpe_report.engine.radios import together
from mpe_report.engine.results import Allowance, DensityRow, Gain, Source
from mpe_report.engine.sources import array_gain_db, with_gain
from mpe_report.errors import refusal
from mpe_report.model.findings import Finding, finding
from mpe_report.model.terms import Exposure
from mpe_report.project.exhibit import Exhibit
from mpe_report.rules import fcc_1310, fcc_power_caps
from mpe_report.units import RESIDUE, decibels, from_dbm, quantity, to_dbi

_CAPPED = ("", "Cellular", "5G NR")  # a row that names no technology is matched by its frequency alone


def allow(
    sources: Sequence[Source], exhibit: Exhibit, exposure: Exposure
) -> tuple[list[Source], list[Allowance], list[Finding]]:
    """The allowances, and the sources with the permitted gain wherever they had none."""
    unknown = {source.index for source in sources if source.eirp_dbm is None}
    settled = [with_gain(each, Gain(0, "permitted")) if each.index in unknown else each for each in sources]
    rows = _rows(settled, exhibit, exposure)
    # Radios without a gain share equally what the others leave.
    taken = _ratios([row for row in rows if row.source.index not in unknown], exhibit)
    sharing = {sources[index].transmitter.radio for index in unknown}
    for band in _bands([row for row in rows if row.source.index in unknown]):
        radio = band[0].transmitter.radio
        allowance = _allowance(band, _room(radio, taken, sharing, exhibit))
        if allowance.permitted_dbi is None:  # the sum fails whatever the gain; show the radio at its own limit
            allowance = _allowance(band, 1)
        assert allowance.permitted_dbi is not None
        for index in allowance.rows:
            settled[index] = with_gain(sources[index], Gain(allowance.permitted_dbi, "permitted"))
    rows = _rows(settled, exhibit, exposure)
    final = _ratios(rows, exhibit)
    allowances = []
    for band in _bands(rows):
        radio = band[0].transmitter.radio
        shared = any(row.source.index in unknown for row in band)
        room = _room(radio, taken, sharing, exhibit) if shared else _room(radio, final, set(), exhibit)
        allowances.append(_for_each_antenna(_allowance(band, room), band, exhibit))
    return settled, allowances, _above_cap(allowances, settled)


def _rows(sources: Sequence[Source], exhibit: Exhibit, exposure: Exposure) -> list[DensityRow]:
    rows = density_rows(fcc_1310.LIMITS, sources, exposure, exhibit.project.ground_reflection)
    for row in rows:
        undecided = row.verdict == "evaluation-required"
        if undecided or row.source.power_dbm is None:
            why = row.reason if undecided else "its conducted power is unknown"
            message = f"No highest gain can be found for {row.transmitter.name}: {why}."
            raise refusal(row.transmitter.origin, message, "Correct the row, or turn max_gain_table off.")
    return rows


def _ratios(rows: Sequence[DensityRow], exhibit: Exhibit) -> dict[str, float]:
    by_radio = sums.by_radio(rows)
    terms = sums.terms_of([*by_radio, *sums.evaluated_ratios(exhibit)], by_radio, exhibit)
    return {term.radio: term.ratio or 0 for term in terms}


def _room(radio: str, taken: Mapping[str, float], sharing: set[str], exhibit: Exhibit) -> float:
    rooms = [
        (1 - sum(taken.get(other, 0) for other in group if other != radio)) / len(sharing.intersection(group) | {radio})
        for group in together(exhibit)
        if radio in group
    ]
    return max(min(rooms, default=1), 0)


def _bands(rows: Sequence[DensityRow]) -> list[list[DensityRow]]:
    bands: dict[tuple[object, ...], list[DensityRow]] = {}
    for row in rows:
        each = row.transmitter
        bands.setdefault((each.radio, each.band, band_around(each.frequency_mhz)), []).append(row)
    return list(bands.values())


def _allowance(rows: Sequence[DensityRow], room: float) -> Allowance:
    tightest = min(rows, key=lambda row: row.max_gain_dbi or 0)
    strongest = max(rows, key=lambda row: (row.source.power_dbm or 0) - row.transmitter.cable_loss_db)
    first = rows[0].transmitter
    span = min(row.transmitter.frequency_mhz[0] for row in rows), max(row.transmitter.frequency_mhz[1] for row in rows)
    burst_dbm = strongest.source.power_dbm or 0
    cap = fcc_power_caps.cap_for(quantity(span[0], "MHz"), quantity(span[1], "MHz"))
    allowance = Allowance(
        radio=first.radio,
        band=first.band or ", ".join(dict.fromkeys(row.transmitter.mode for row in rows)),
        frequency_mhz=span,
        power_dbm=burst_dbm,
        average_power_dbm=tightest.source.average_power_dbm or 0,
        limit_mw_cm2=tightest.limit_mw_cm2 or 0,
        room=room,
        mpe_gain_dbi=(tightest.max_gain_dbi or 0) + decibels(room) if room > 0 else None,
        cap=cap if first.technology in _CAPPED else None,
        cap_gain_dbi=None,
        permitted_dbi=None,
        rows=tuple(row.source.index for row in rows),
    )
    if allowance.cap:
        into_antenna = from_dbm(burst_dbm - strongest.transmitter.cable_loss_db)
        cap_gain = float(to_dbi(fcc_power_caps.gain_under_cap(allowance.cap, into_antenna)))
        allowance = replace(allowance, cap_gain_dbi=cap_gain)
    if allowance.mpe_gain_dbi is None:
        return allowance
    lower = min(gain for gain in (allowance.mpe_gain_dbi, allowance.cap_gain_dbi) if gain is not None)
    return replace(allowance, permitted_dbi=_as_granted(lower))


def _as_granted(dbi: float) -> float:
    return math.floor(dbi * 100 + RESIDUE) / 100  # a grant states two decimals


def _for_each_antenna(allowance: Allowance, rows: Sequence[DensityRow], exhibit: Exhibit) -> Allowance:
    if allowance.permitted_dbi is None:
        return allowance
    array_db = max(array_gain_db(row.transmitter, exhibit.project) for row in rows)
    return replace(allowance, each_dbi=_as_granted(allowance.permitted_dbi - array_db))


def _above_cap(allowances: Sequence[Allowance], sources: Sequence[Source]) -> list[Finding]:
    findings = []
    for allowance in allowances:
        for source in (sources[index] for index in allowance.rows):
            cap, highest, gain = allowance.cap, allowance.cap_gain_dbi, source.gain
            if cap and gain and highest is not None and gain.dbi > highest + RESIDUE:
                message = (
                    f"{source.transmitter.name}: {gain.dbi:.2f} dBi is above the {highest:.2f} dBi that the "
                    f"{cap.text} cap of 47 CFR {cap.citation} allows."
                )
                findings.append(finding("above-band-cap", message, gain.origin, source.index))
    return findings
