"""The records of one table as transmitters, with every problem of every row gathered on the way."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from mpe_report.errors import InputError, Problem, quoted, refusal
from mpe_report.intake.grid import MAX_STATEMENTS, too_large
from mpe_report.intake.meanings.entries import Entry, Record
from mpe_report.intake.rows import scalars
from mpe_report.intake.rows.chains import conducted_power
from mpe_report.intake.rows.defaults import Defaults
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.rows.duty import duty_cycle, implied_duty, unless_averaged
from mpe_report.intake.rows.frequency import Frequency, channel_number, frequency_of
from mpe_report.intake.rows.gain import Gains, antenna_names, typed_gains
from mpe_report.intake.rows.in_scope import alternative_of, take_shared
from mpe_report.intake.rows.levels import Level
from mpe_report.intake.rows.losses import cable_loss_db
from mpe_report.intake.rows.markets import markets_of
from mpe_report.intake.rows.power import Overruled, Path, Power
from mpe_report.intake.rows.printed import printed_results
from mpe_report.intake.rows.radiated import Radiated, radiated_power
from mpe_report.intake.rows.statements import Statements, statements
from mpe_report.intake.rows.technology import technologies_of
from mpe_report.intake.words.headings import LABELS, POWERS, heading
from mpe_report.intake.words.names import technologies
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.inputs import LeastGain, Transmitter
from mpe_report.model.terms import MOBILE_DISTANCE_CM
from mpe_report.rules.fcc_1307 import SAR_BASED_SPAN_CM
from mpe_report.units import decibels, linear

T = TypeVar("T")


@dataclass(frozen=True)
class _Emission:
    power: Power | None
    radiated: Radiated | None


def transmitters_of(records: Sequence[Record], defaults: Defaults, problems: list[Problem]) -> list[Draft]:
    kinds = technologies_of(records)
    channels: dict[tuple[str, str], set[int]] = {}
    for record, technology in zip(records, kinds, strict=True):
        if not record.of("frequency") and (number := channel_number(record)) is not None:
            channels.setdefault((technology, record.labels.get("mode", "")), set()).add(number)
    rows = []
    for record, technology in zip(records, kinds, strict=True):
        siblings = channels.get((technology, record.labels.get("mode", "")), ())
        if row := _transmitter(record, technology, siblings, defaults, problems):
            rows.append(row)
    return rows


def _transmitter(
    record: Record, technology: str, channels: Collection[int], defaults: Defaults, problems: list[Problem]
) -> Draft | None:
    before = len(problems)

    def attempt(step: Callable[[], T]) -> T | None:
        try:
            return step()
        except InputError as error:
            problems.extend(error.problems)
            return None

    for entry in record.of(*sorted(LABELS)):
        attempt(entry.check)
    frequency = attempt(lambda: frequency_of(record, technology, defaults.frequency_mhz, channels))
    take_shared(record, technology, frequency.mhz if frequency else None)
    if max(map(len, record.entries.values()), default=0) > MAX_STATEMENTS:
        problems += too_large(record.origin, f"{MAX_STATEMENTS} statements of one input for one row").problems
        return None
    distance = attempt(lambda: _distance_cm(record, defaults))
    found = attempt(lambda: statements(record))
    levels = found.levels if found else []
    duty = attempt(lambda: duty_cycle(record, levels))
    if duty is None and defaults.duty:
        duty = defaults.duty
        record.settings_taken.add("duty")
    loss = attempt(lambda: cable_loss_db(record, levels)) or 0.0
    count = attempt(lambda: scalars.count_of(record, "chains"))
    count = count or (len(record.ports) if record.labels.get("use") else None)
    gains = attempt(lambda: typed_gains(record))
    duty = unless_averaged(record, implied_duty(record, levels, duty, gains.highest if gains else 1))
    path = Path(duty.fraction if duty else 1, linear(-loss), gains.highest if gains else 1)
    emission = attempt(lambda: _emission(record, found, count, path)) if found else None
    array_gain = attempt(lambda: scalars.decibels_of(record, "array_gain", lowest=False))
    mimo_factor = attempt(lambda: scalars.decibels_of(record, "mimo_factor", lowest=False))
    combining = attempt(lambda: scalars.combining_of(record))
    streams = attempt(lambda: scalars.count_of(record, "streams"))
    diameter = attempt(lambda: min(map(scalars.length_cm, record.of("diameter")), default=None))
    if len(problems) > before or frequency is None or gains is None or emission is None:
        return None
    row = Transmitter(
        radio=record.labels.get("radio", ""),
        mode=record.labels.get("mode", ""),
        origin=record.origin,
        frequency_mhz=frequency.mhz,
        distance_cm=MOBILE_DISTANCE_CM if distance is None else distance,
        band=record.labels.get("band", ""),
        channel=record.labels.get("channel", ""),
        bandwidth=_bandwidth(record),
        alternative=alternative_of(record),
        technology=technology,
        markets=markets_of(record),
        antennas=antenna_names(record),
        array_gain_db=array_gain,
        combining=combining,
        streams=streams,
        cable_loss_db=loss,
        duty=duty.fraction if duty else 1.0,
        duty_basis=duty.basis if duty else "",
        assumed=_assumed(distance, duty, frequency),
        has_gain_column="gain" in record.blanks,
        origins=record.origins,
        diameter_cm=diameter or defaults.diameter_cm,
        printed=tuple(printed_results(record, defaults, with_radiated=emission.power is not None)),
    )
    row = _with_levels(_with_names(row, record), record, emission, gains)
    row = _with_gain_setting(row, record, defaults.gain_dbi)
    if mimo_factor is not None:
        # One figure for all that the other antennas add: the part that summing their powers has not counted yet.
        row = replace(row, array_gain_db=max(mimo_factor - decibels(len(row.chain_dbm) or 1), 0) + (array_gain or 0))
    if "duty" in row.assumed and "slot" in plain(row.label):
        message = "Slots named in a mode do not lower the duty cycle. Add a Slots column for that."
        record.report("how-read", message, row.origin)
    return Draft(row, record, frequency.bands)


def _bandwidth(record: Record) -> str:
    entry = next(iter(record.of("bandwidth")), None)
    unit = entry.column.units[0].name if entry and entry.column.units and entry.cell.text[-1].isdigit() else ""
    return f"{entry.cell.text} {unit}".strip() if entry else ""


def _assumed(distance: float | None, duty: object, frequency: Frequency) -> frozenset[str]:
    unstated = {"distance": distance is None, "duty": duty is None, "frequency": frequency.from_name}
    return frozenset(name for name, holds in unstated.items() if holds)


def _distance_cm(record: Record, defaults: Defaults) -> float | None:
    results = record.of("density", "ratio", "result", "threshold")
    in_headings = [at_cm for entry in results if (at_cm := entry.column.heading.at_cm)]
    titles = [named for title in record.context if (named := heading(title)).concepts & {"mpe", "density"}]
    in_titles = [named.at_cm for named in titles if named.at_cm and re.search(r"(\bat|@) ?\d", named.text)]
    own = min(in_headings or in_titles[:1], default=None)
    if entries := record.of("distance"):
        stated = [(_separation_cm(entry, defaults), entry) for entry in entries]
        cm, entry = scalars.most_exposing(record, stated, "distance", lowest=True)
        if "distance" not in record.from_elsewhere:
            return cm
        if not (own and entry.column.field.in_prose) and _holds_for_all(record, cm, entry, defaults.distance_cm):
            return cm
    if own is None:
        record.settings_taken.add("distance")
    return own or defaults.distance_cm


def _separation_cm(entry: Entry, defaults: Defaults) -> float:
    """A note that speaks of contact is no slip of typing. The rules take contact as 5 mm."""
    if entry.column.field.in_prose and not defaults.zero_distance_allowed:
        return scalars.length_cm(entry, zero_allowed=True) or SAR_BASED_SPAN_CM[0]
    return scalars.length_cm(entry, defaults.zero_distance_allowed)


def _holds_for_all(record: Record, cm: float, entry: Entry, setting_cm: float | None) -> bool:
    """Whether a distance from outside the table stands. It may not quietly move the device further away."""
    if setting_cm is not None and setting_cm < cm:
        message = f"{quoted(entry.cell.text)} is more than the project's distance, {setting_cm:g} cm, which counts."
        record.report("inputs-disagree", message, entry.origin)
        return False
    if not entry.column.field.in_prose or cm <= (setting_cm or MOBILE_DISTANCE_CM):
        return True
    answer = entry.ask(
        "distance",
        f"Is {quoted(entry.cell.text)}, in a note, the least separation between the device and people?",
        {"counts": f"yes, {cm:g} cm", "aside": f"no, take {MOBILE_DISTANCE_CM:g} cm"},
        subject="the separation distance",
        assumed="counts",
        of_heading=False,
        only_if_decisive=True,
    )
    return answer == "counts"


def _with_gain_setting(row: Transmitter, record: Record, setting_dbi: float | None) -> Transmitter:
    """A note and the project both speak of all rows, so the higher gain counts."""
    if setting_dbi is None or not row.gain_in_note or setting_dbi <= max(row.gains_dbi):
        return row
    origin = record.origins["gain"]
    message = f"This gain is below the project's, {setting_dbi:g} dBi, which counts."
    record.report("inputs-disagree", message, origin)
    return replace(row, least_gains=(LeastGain(setting_dbi, origin),))


def _emission(record: Record, found: Statements, count: int | None, path: Path) -> _Emission:
    try:
        power = conducted_power(record, found, count, path)
    except Overruled as overruled:
        kept = [level for level in found.levels if level.entry.column.field is not overruled.entry.column.field]
        return _emission(record, replace(found, levels=kept), count, path)
    radiated = radiated_power(record, found, power, path.duty)
    if power is None and radiated is None:
        raise _no_power(record)
    return _Emission(power, radiated)


def _no_power(record: Record) -> InputError:
    blank = next((origin for role, origin in record.blanks.items() if role in POWERS), record.origin)
    message = f"{record.name} has no power."
    return refusal(blank, message, "Type it, or remove the row. A power is never carried down from the row above.")


def _with_names(row: Transmitter, record: Record) -> Transmitter:
    title = _title(record)
    variant = record.labels.get("variant", "")
    variant = "" if variant == row.alternative else variant
    if variant and (technologies(variant) or not (heading(variant).variant or variant[0].isdigit())):
        row = replace(row, mode=f"{row.mode} {variant}".strip())
    elif variant:
        row = replace(
            row, channel="" if channel_number(record) == row.frequency_mhz[0] or "hz" in plain(variant) else variant
        )
    elif row.channel == f"{row.frequency_mhz[0]:g}":
        row = replace(row, channel="")
    mode, use = row.mode or row.band or title, record.labels.get("use", "")
    return replace(row, table=title, mode=mode if plain(use) in plain(mode) else f"{mode} {use}".strip())


def _title(record: Record) -> str:
    """The nearest title that names something, without the figure that some labs put after it."""
    titles = [title for title in record.context if title != record.origin.sheet]
    naming = [each for each in titles[:2] if technologies(each) and len(each) < 100]
    naming += [each for each in titles[:1] if len(each) < 40 and heading(each).concepts <= LABELS | {"frequency"}]
    title = next(iter(naming), "")
    return re.sub(r"^[-•*\s]+|^.* for |\s*:.*$|\s+MPE$", "", title)


def _with_levels(row: Transmitter, record: Record, emission: _Emission, gains: Gains) -> Transmitter:
    power, radiated = emission.power, emission.radiated
    rounding = {"gain": gains.rounding_db}
    levels: dict[str, Level | None] = {"directional_gain": gains.directional, "gain": next(iter(gains.each), None)}
    if blank := record.blanks.get("gain"):
        record.origins["gain"] = blank
    for entry in record.of("antenna"):
        record.origins["antenna"] = entry.origin
    if power:
        rounding["power"] = power.rounding_db
        levels |= {"power": power.level, "target": power.target, "maximum": power.maximum, "measured": power.measured}
        if power.tolerance:
            record.origins["tolerance"] = power.tolerance.entry.origin
        row = replace(
            row,
            power_dbm=power.level.db,
            power_basis=power.basis,
            target_dbm=_db(power.target),
            tolerance_db=power.tolerance.db if power.tolerance and power.target else None,
            maximum_dbm=_db(power.maximum),
            measured_dbm=_db(power.measured),
            chain_dbm=tuple(level.db for level in power.chains),
        )
    if radiated:
        rounding["radiated"], levels["radiated"] = radiated.rounding_db, radiated.level
        row = replace(row, radiated_dbm=radiated.level.db, field_strength=radiated.field_strength)
    record.origins |= {name: level.entry.origin for name, level in levels.items() if level}
    sending = _of_sending_chains(gains.each, record)
    ports = tuple(level.entry.column.heading.chain for level in sending)
    is_paired = len(row.chain_dbm) == len(sending) > 1 and sorted(ports) == sorted(record.ports)
    if is_paired:  # in the order of the gains
        row = replace(row, chain_dbm=tuple(row.chain_dbm[record.ports.index(port)] for port in ports))
        record.ports = ports
    return replace(
        row,
        gains_dbi=tuple(level.db for level in sending),
        gain_in_note=bool(sending) and "gain" in record.from_elsewhere,
        antennas_paired=is_paired,
        directional_dbi=_db(gains.directional),
        rounding_db=rounding,
        origins=record.origins,
    )


def _of_sending_chains(gains: Sequence[Level], record: Record) -> Sequence[Level]:
    """Where powers and gains both have a column for each chain, only the antennas of chains with a power count."""
    sending = set(record.ports)
    typed = {level.entry.column.heading.chain for level in gains}
    if not sending or "" in typed or not sending & typed:
        return gains
    if missing := sending - typed:
        record.report(
            "reading-assumed",
            f"Chain {min(missing)} has no gain, so the highest on the row stands for it.",
            record.origin,
        )
        return [max(gains, key=lambda level: level.value)]
    return [level for level in gains if level.entry.column.heading.chain in sending]


def _db(level: Level | None) -> float | None:
    return level.db if level and level.value > 0 else None
