"""Settling each row's gain and EIRP."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache

from mpe_report.bands import band_around
from mpe_report.engine.antennas import NEAR_BAND, antenna_key, is_port, look_up
from mpe_report.engine.results import Gain, Source
from mpe_report.errors import InputError, Problem, quoted, suggestion
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import Inputs, Transmitter
from mpe_report.model.terms import Combining, Span, megahertz
from mpe_report.project.exhibit import Exhibit
from mpe_report.project.schema import Project
from mpe_report.rules import kdb_662911
from mpe_report.units import RESIDUE, from_dbi, from_dbm, to_dbi

_LookUp = Callable[[Transmitter], Mapping[str, Gain]]
_DIRECTIONAL_ROUNDING_DB = 0.05  # labs state a directional gain to one decimal


def settle(exhibit: Exhibit) -> tuple[list[Source], list[Finding]]:
    """A source for each transmitter; its gain is None where nothing states one."""
    inputs, project = exhibit.inputs, exhibit.project

    @cache
    def found(radio: str, names: tuple[str, ...], frequency: Span, technology: str) -> Mapping[str, Gain]:
        return look_up(inputs.gain_points, radio, names, frequency, project.gain_policy, technology)

    def listed(row: Transmitter) -> Mapping[str, Gain]:
        return found(row.radio, row.antennas, row.frequency_mhz, row.technology)

    typed = _highest_typed(inputs.transmitters)
    sources, findings, problems = [], [], list[Problem]()
    for index, transmitter in enumerate(inputs.transmitters):
        try:
            gain = _gain(transmitter, exhibit, listed, typed)
        except InputError as error:
            problems += error.problems
            continue
        source = _source(index, transmitter, gain)
        sources.append(source)
        findings += _findings(source, listed(transmitter))
    if problems:
        raise InputError(problems)
    return sources, findings


def _highest_typed(transmitters: Sequence[Transmitter]) -> dict[tuple[str, Span], Transmitter]:
    with_gain = sorted((each for each in transmitters if each.gains_dbi), key=lambda each: max(each.gains_dbi))
    return {(each.radio, band_around(each.frequency_mhz)): each for each in with_gain}


def _lender(row: Transmitter, typed: Mapping[tuple[str, Span], Transmitter]) -> Transmitter | None:
    """The row with the highest typed gain among those of the same radio in or across its band."""
    low, high = own = band_around(row.frequency_mhz)
    near = [
        other
        for (radio, band), other in typed.items()
        if radio == row.radio and (band == own or (band[0] < high and low < band[1]))
    ]
    return max(near, key=lambda other: max(other.gains_dbi), default=None)


def _gain(
    row: Transmitter, exhibit: Exhibit, listed: _LookUp, typed: Mapping[tuple[str, Span], Transmitter]
) -> Gain | None:
    gain: Gain | None
    if row.directional_dbi is not None:
        gain = _stated_directional(row, row.directional_dbi, exhibit.project)
    else:
        elements = [_at_least(each, row, is_directional=False) for each in _element_gains(row, exhibit, listed, typed)]
        gain = _combined(row, elements, exhibit.project) if elements else None
    return gain and _at_least(_at_least(gain, row, is_directional=False), row, is_directional=True)


def _at_least(gain: Gain, row: Transmitter, is_directional: bool) -> Gain:
    for least in row.least_gains:
        if least.is_directional == is_directional and least.dbi > gain.dbi + _DIRECTIONAL_ROUNDING_DB:
            gain = Gain(least.dbi, "row", least.origin, gain.antenna)
    return gain


def _combined(row: Transmitter, elements: Sequence[Gain], project: Project) -> Gain:
    highest = max(elements, key=lambda gain: gain.dbi)
    chains = len(row.chain_dbm)
    if row.array_gain_db is not None:
        return replace(highest, dbi=highest.dbi + row.array_gain_db, element_dbi=(highest.dbi,))
    if not chains:
        return highest
    # Unless there is one antenna for each chain, any chain may be on the best of them.
    are_ports = row.antennas_paired or all(gain.basis == "row" or is_port(gain.antenna) for gain in elements)
    one_each = len(elements) == chains and are_ports
    element_dbi = tuple(gain.dbi for gain in elements) if one_each else (highest.dbi,) * chains
    combining, streams = _combining(row, project)
    return _directional(row, replace(highest, element_dbi=element_dbi, combining=combining, streams=streams))


def _directional(row: Transmitter, gain: Gain) -> Gain:
    """The KDB's figure for these antennas, or what the chains radiate with their own powers if that is more."""
    assert gain.combining is not None
    dbi, powers, gains = (
        _directional_dbi(gain.element_dbi, gain.combining, gain.streams),
        row.chain_dbm,
        gain.element_dbi,
    )
    if len(set(powers)) < 2 or len(gains) != len(powers):
        return replace(gain, dbi=dbi)
    if not row.antennas_paired:  # which chain feeds which is not known, so the strongest has the best antenna
        powers, gains = tuple(sorted(powers)), tuple(sorted(gains))
    weighted = float(
        to_dbi(kdb_662911.weighted_gain(from_dbm(powers), from_dbi(gains), gain.combining == "correlated"))
    )
    return replace(gain, dbi=max(dbi, weighted), weighted=weighted > dbi + RESIDUE)


def array_gain_db(row: Transmitter, project: Project) -> float:
    """What sending together adds to the gain of one of several equal antennas."""
    return _combined(row, [Gain(0, "row")], project).dbi


def _stated_directional(row: Transmitter, dbi: float, project: Project) -> Gain:
    """The stated figure, unless the rest of its row shows it to be too low."""
    stated = Gain(dbi, "row", row.origins.get("directional_gain"), ", ".join(row.antennas))
    if not row.gains_dbi:
        return stated
    if row.array_gain_db is not None or (row.combining and row.chain_dbm):
        least = _combined(row, [replace(stated, dbi=each) for each in row.gains_dbi], project)
    else:  # no way of combining antennas gives less than uncorrelated signals do, unless the figure shows which it is
        correlated = abs(dbi - _directional_dbi(row.gains_dbi, "correlated", 1)) <= _DIRECTIONAL_ROUNDING_DB
        combining: Combining = "correlated" if correlated else "uncorrelated"
        least = _directional(row, replace(stated, element_dbi=row.gains_dbi, combining=combining))
    return least if least.dbi > dbi + _DIRECTIONAL_ROUNDING_DB else stated


def _combining(row: Transmitter, project: Project) -> tuple[Combining, int]:
    chains = len(row.chain_dbm)
    streams = min(row.streams or project.spatial_streams, chains)
    return kdb_662911.applicable(row.combining or project.mimo, chains), streams


@cache
def _directional_dbi(element_dbi: tuple[float, ...], combining: Combining, streams: int) -> float:
    return float(to_dbi(kdb_662911.directional_gain(from_dbi(element_dbi), combining, streams)))


def _element_gains(
    row: Transmitter, exhibit: Exhibit, listed: _LookUp, typed: Mapping[tuple[str, Span], Transmitter]
) -> list[Gain]:
    inputs = exhibit.inputs
    found = listed(row)
    is_overruled = row.gain_in_note and any(gain.dbi > max(row.gains_dbi) for gain in found.values())
    if row.gains_dbi and not is_overruled:
        return [Gain(dbi, "row", row.origins.get("gain"), ", ".join(row.antennas)) for dbi in row.gains_dbi]
    missing = [name for name in row.antennas if antenna_key(name) not in found and "" not in found]
    if found and missing:
        raise InputError([_unlisted(row, missing[0], inputs)])
    if row.antennas_paired and found and "" not in found:
        return [found[antenna_key(name)] for name in row.antennas]
    if found:
        return [max(found.values(), key=lambda gain: gain.dbi)] if row.antennas_paired else list(found.values())
    if inputs.default_gain_dbi is not None:
        return [Gain(inputs.default_gain_dbi, "setting", exhibit.origins.get("gain"))]
    if not row.has_gain_column and (other := _lender(row, typed)):
        return [Gain(max(other.gains_dbi), "other-table", other.origins.get("gain"))]
    return [Gain(least.dbi, "row", least.origin) for least in row.least_gains[-1:]]


def _source(index: int, row: Transmitter, gain: Gain | None) -> Source:
    power, stated = row.power_dbm, row.radiated_dbm
    if power is None:
        assert stated is not None
        conducted = None if gain is None else stated - gain.dbi + row.cable_loss_db
        return Source(index, row, conducted, gain, stated, eirp_stated=True)
    if gain is None:
        implied = None if stated is None else Gain(stated - power + row.cable_loss_db, "eirp", row.origins["radiated"])
        return Source(index, row, power, implied, stated)
    eirp = power - row.cable_loss_db + gain.dbi
    open_db = sum(
        row.rounding_db.get(name, (0, 0))[side] for name, side in (("power", 1), ("gain", 1), ("radiated", 0))
    )
    if stated is not None and stated > eirp + open_db + RESIDUE:
        return Source(index, row, power, gain, stated, eirp_stated=True)
    return Source(index, row, power, gain, eirp)


def with_gain(source: Source, gain: Gain) -> Source:
    return _source(source.index, source.transmitter, gain)


def _findings(source: Source, listed: Mapping[str, Gain]) -> list[Finding]:
    row, gain, found = source.transmitter, source.gain, []
    if gain and gain.basis == "row" and listed:
        peak = max(listed.values(), key=lambda each: each.dbi)
        typed = max(row.gains_dbi, default=gain.dbi)
        if peak.dbi > typed + 0.005:
            message = (
                f"{row.name}: the gain typed on the row, {typed:.4g} dBi, is used, but the antenna table has "
                f"{peak.dbi:.4g} dBi for this band ({peak.origin}). Clear the cell to use that."
            )
            found.append(finding("gain-below-antenna-peak", message, gain.origin, source.index))
    if gain and gain.basis == "other-table":
        message = (
            f"{row.name}: its table has no gain, so the highest typed for this radio and band counts ({gain.origin})."
        )
        found.append(finding("gain-borrowed", message, row.origin, source.index))
    if gain and source.eirp_stated and row.power_dbm is not None:
        message = (
            f"{row.name}: the stated EIRP, {source.eirp_dbm:.2f} dBm, is above power − loss + gain, "
            f"{row.power_dbm - row.cable_loss_db + gain.dbi:.2f} dBm. The higher one counts."
        )
        found.append(finding("inputs-disagree", message, row.origins["radiated"], source.index))
    if gain and row.directional_dbi is not None and gain.dbi > row.directional_dbi:
        message = (
            f"{row.name}: the stated directional gain, {row.directional_dbi:.2f} dBi, is below the least that "
            f"its antennas can give, {gain.dbi:.2f} dBi. The higher one counts."
        )
        found.append(finding("inputs-disagree", message, gain.origin, source.index))
    return found


def _unlisted(row: Transmitter, name: str, inputs: Inputs) -> Problem:
    known = dict.fromkeys(point.antenna for point in inputs.gain_points if point.antenna)
    origin = row.origins.get("antenna", row.origin)
    if antenna_key(name) not in map(antenna_key, known):
        return Problem(origin, f"The antenna {quoted(name)} is in no antenna table.", suggestion(name, known))
    return _out_of_band(row, f"the antenna {quoted(name)}")


def _out_of_band(row: Transmitter, what: str) -> Problem:
    message = (
        f"{row.name}: {what} has no gain within {NEAR_BAND * 100:.0f} % of the band of "
        f"{megahertz(row.frequency_mhz)} MHz, and gain is never extrapolated."
    )
    return Problem(row.origins.get("gain", row.origin), message, "Add a point in that band, or type a gain on the row.")


def missing_gain(row: Transmitter, inputs: Inputs) -> Problem:
    if row.antennas and any(point.antenna for point in inputs.gain_points):
        return _unlisted(row, row.antennas[0], inputs)
    if inputs.gain_points:
        return _out_of_band(row, "the antenna table")
    fix = (
        'Type it on the row, give --gain "VALUE dBi", or add an antenna table (mpe-report init DIR --from BOTH FILES).'
    )
    fix += " For a module, --max-gain finds the highest."
    return Problem(row.origins.get("gain", row.origin), f"{row.name} has no antenna gain.", fix)
