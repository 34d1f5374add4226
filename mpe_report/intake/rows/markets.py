"""The markets that a row is for, and the bands that it names as each market has them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import cast

from mpe_report import bands
from mpe_report.bands import Band
from mpe_report.errors import quoted
from mpe_report.intake.meanings.entries import Record
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.words.names import markets_in
from mpe_report.model.findings import Finding, finding
from mpe_report.model.terms import Market, megahertz

_PLACES = {"fcc": "the US", "ised": "Canada", "eu": "the EU"}
_EUROPEAN_900 = Band("915–921 MHz", 915, 921)


def markets_of(record: Record) -> frozenset[Market] | None:
    return cast("frozenset[Market] | None", markets_in(record.labels.get("market", "")))


def _applying(draft: Draft, markets: Collection[str]) -> set[str]:
    return {each for each in markets if draft.row.markets is None or each in draft.row.markets}


def with_national_bands(draft: Draft, markets: Collection[str]) -> Draft:
    """Where a name gives the frequencies, only those that the row's markets use."""
    applying = _applying(draft, markets)
    if "frequency" not in draft.row.assumed or not applying:
        return draft
    parts = draft.bands
    if bands.CELLULAR[77] in parts and "eu" not in applying:
        spans = bands.N77_IN["ised" if "ised" in applying else "fcc"]
        national = [replace(bands.CELLULAR[77], low=low, high=high) for low, high in spans]
        parts = tuple(each for band in parts for each in (national if band == bands.CELLULAR[77] else [band]))
    elif draft.row.technology == "DECT" and not parts:
        parts = tuple(band for band in (bands.DECT, bands.DECT_6) if applying & set(band.markets or ()))
    if parts == draft.bands:
        return draft
    span = min(band.low for band in parts), max(band.high for band in parts)
    named = next((found for found in draft.record.findings if found.code == "frequency-from-name"), None)
    if named:
        message = f"{named.message} Of that, {megahertz(span)} MHz is in use in this exhibit's markets, and counts."
        draft.record.findings[draft.record.findings.index(named)] = replace(named, message=message)
    return replace(draft.changed(frequency_mhz=span), bands=parts)


def band_by_band(draft: Draft) -> list[Draft]:
    """A row for each band of a list, where each is to get a gain of its own."""
    if len(draft.bands) < 2 or "frequency" not in draft.row.assumed:
        return [draft]
    row, is_list = draft.row, len({band.name for band in draft.bands}) > 1
    return [
        replace(
            draft.changed(frequency_mhz=band.span, band=band.name if is_list else row.band, printed=()), bands=(band,)
        )
        for band in draft.bands
    ]


def bands_not_in_market(drafts: Sequence[Draft], markets: Collection[str]) -> Iterator[Finding]:
    """Said once for each market."""
    for market in sorted(markets):
        foreign = [
            (index, band)
            for index, draft in enumerate(drafts)
            if draft.row.markets is None
            for band in _bands_of(draft)
            if band.markets is not None and market not in band.markets
        ]
        if foreign:
            names = list(dict.fromkeys(band.name for _, band in foreign))
            message = (
                f"{quoted(', '.join(names))} {'is' if len(names) == 1 else 'are'} not in use in {_PLACES[market]}, and "
                "counted all the same. A Market column limits a row to its own market."
            )
            yield finding("band-not-in-market", message, drafts[foreign[0][0]].row.origin, foreign[0][0])


def _bands_of(draft: Draft) -> Sequence[Band]:
    span = draft.row.frequency_mhz
    if draft.bands:
        return draft.bands
    if draft.row.technology in ("Cellular", "5G NR"):
        return [band for band in [bands.uplink_like(span)] if band]
    known = [bands.SUB_GHZ["EU868"], *([] if _EUROPEAN_900.holds(span) else [bands.SUB_GHZ["US915"]])]
    known += [bands.DECT, bands.DECT_6] if draft.row.technology == "DECT" else []
    return [replace(band, name=f"{megahertz(band.span)} MHz") for band in known if band.holds(span)]
