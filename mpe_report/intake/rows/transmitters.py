"""The records of one table as transmitters, with every problem of every row gathered on the way."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from mpe_report.errors import InputError, Problem, quoted, refusal
from mpe_report.intake.grid import MAX_STATEMENTS, too_large
from mpe_report.intake.meanings.columns import Column
from mpe_report.intake.meanings.entries import Record
from mpe_report.intake.rows import scalars
from mpe_report.intake.rows.chains import conducted_power
from mpe_report.intake.rows.defaults import Defaults
from mpe_report.intake.rows.duty import duty_cycle
from mpe_report.intake.rows.frequency import Frequency, channel_number, frequency_of
from mpe_report.intake.rows.gain import Gains, antenna_names, typed_gains
from mpe_report.intake.rows.levels import Level
from mpe_report.intake.rows.losses import cable_loss_db
from mpe_report.intake.rows.power import Path, Power
from mpe_report.intake.rows.printed import printed_results
from mpe_report.intake.rows.radiated import Radiated, radiated_power
from mpe_report.intake.rows.radios import technologies_of
from mpe_report.intake.rows.statements import POWER_ROLES, Statements, statements
from mpe_report.intake.words.headings import LABELS, POWERS, heading
from mpe_report.intake.words.names import technologies
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import MOBILE_DISTANCE_CM
from mpe_report.units import decibels, linear

T = TypeVar("T")
_MIMO = re.compile(
    r"mimo|(?<!\d)[2-8] ?[x×] ?[2-8](?!\d)|(?<![\d.])[2-8] ?tx?(?![a-z])(?! ?slot)|[2-8]t[2-8]r|beamform|txbf|\bcdd\b"
)
_ANTENNAS_TOGETHER = re.compile(r"^mimo|\w ?[+&] ?\w")


@dataclass(frozen=True)
class _Emission:
    power: Power | None
    radiated: Radiated | None


def transmitters_of(
    records: Sequence[Record], defaults: Defaults, problems: list[Problem]
) -> list[tuple[Transmitter, Record]]:
    kinds = technologies_of(records)
    channels: dict[tuple[str, str], set[int]] = {}
    for record, technology in zip(records, kinds, strict=True):
        if not record.of("frequency") and (number := channel_number(record)) is not None:
            channels.setdefault((technology, record.labels.get("mode", "")), set()).add(number)
    rows = []
    for record, technology in zip(records, kinds, strict=True):
        siblings = channels.get((technology, record.labels.get("mode", "")), ())
        if row := _transmitter(record, technology, siblings, defaults, problems):
            rows.append((row, record))
    return rows


def _transmitter(
    record: Record, technology: str, channels: Collection[int], defaults: Defaults, problems: list[Problem]
) -> Transmitter | None:
    before = len(problems)

    def attempt(step: Callable[[], T]) -> T | None:
        try:
            return step()
        except InputError as error:
            problems.extend(error.problems)
            return None

    if max(map(len, record.entries.values()), default=0) > MAX_STATEMENTS:
        problems += too_large(record.origin, f"{MAX_STATEMENTS} statements of one input for one row").problems
        return None
    for entry in record.of(*sorted(LABELS)):
        attempt(entry.check)
    frequency = attempt(lambda: frequency_of(record, technology, defaults.frequency_mhz, channels))
    distance = attempt(lambda: _distance_cm(record, defaults))
    found = attempt(lambda: statements(record))
    levels = found.levels if found else []
    duty = attempt(lambda: duty_cycle(record, levels)) or defaults.duty
    loss = attempt(lambda: cable_loss_db(record, levels)) or 0.0
    count = attempt(lambda: scalars.count_of(record, "chains"))
    gains = attempt(lambda: typed_gains(record))
    path = Path(duty.fraction if duty else 1, linear(-loss), gains.highest if gains else 1)
    emission = attempt(lambda: _emission(record, found, count, path)) if found else None
    array_gain = attempt(lambda: scalars.decibels_of(record, "array_gain", lowest=False))
    mimo_factor = attempt(lambda: scalars.decibels_of(record, "mimo_factor", lowest=False))
    combining = attempt(lambda: scalars.combining_of(record))
    streams = attempt(lambda: scalars.count_of(record, "streams"))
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
        technology=technology,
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
        diameter_cm=defaults.diameter_cm,
        printed=tuple(printed_results(record, defaults, with_radiated=emission.power is not None)),
    )
    row = _with_levels(_with_names(row, record), record, emission, gains)
    if mimo_factor is not None:
        # One figure for all that the other antennas add: the part that summing their powers has not counted yet.
        row = replace(row, array_gain_db=max(mimo_factor - decibels(len(row.chain_dbm) or 1), 0) + (array_gain or 0))
    _check_names(row, record)
    return row


def _assumed(distance: float | None, duty: object, frequency: Frequency) -> frozenset[str]:
    unstated = {"distance": distance is None, "duty": duty is None, "frequency": frequency.from_name}
    return frozenset(name for name, holds in unstated.items() if holds)


def _distance_cm(record: Record, defaults: Defaults) -> float | None:
    if entries := record.of("distance"):
        stated = [(scalars.length_cm(entry, defaults.zero_distance_allowed), entry) for entry in entries]
        return scalars.most_exposing(record, stated, "distance", lowest=True)[0]
    results = record.of("density", "ratio", "result", "threshold")
    in_headings = [cm for entry in results if (cm := entry.column.heading.at_cm)]
    titles = [named for title in record.context if (named := heading(title)).concepts & {"mpe", "density"}]
    in_titles = [named.at_cm for named in titles if named.at_cm and re.search(r"(\bat|@) ?\d", named.text)]
    return min(in_headings or in_titles[:1], default=defaults.distance_cm)


def _emission(record: Record, found: Statements, count: int | None, path: Path) -> _Emission:
    power = conducted_power(record, found, count, path)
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
    if variant and (technologies(variant) or not (heading(variant).variant or variant[0].isdigit())):
        row = replace(row, mode=f"{row.mode} {variant}".strip())
    elif variant:
        row = replace(
            row, channel="" if channel_number(record) == row.frequency_mhz[0] or "hz" in plain(variant) else variant
        )
    elif row.channel == f"{row.frequency_mhz[0]:g}":
        row = replace(row, channel="")
    return replace(row, table=title, mode=row.mode or row.band or title)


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
    gains_dbi = tuple(level.db for level in _of_sending_chains(gains.each, record))
    return replace(
        row, gains_dbi=gains_dbi, directional_dbi=_db(gains.directional), rounding_db=rounding, origins=record.origins
    )


def _of_sending_chains(gains: Sequence[Level], record: Record) -> Sequence[Level]:
    """Where powers and gains both have a column for each chain, only the antennas of chains with a power count."""
    sending = {entry.column.heading.chain for entry in record.of(*POWER_ROLES)} - {""}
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


def _check_names(row: Transmitter, record: Record) -> None:
    """What a label or a heading hints at, and the row's figures do not account for."""
    label, powers = plain(row.label), [entry.column for entry in record.of(*POWER_ROLES)]
    counted = row.counts_chains or record.of("chains")
    hints = [row.label] if row.technology != "Cellular" and _MIMO.search(label) else []
    antenna = record.labels.get("antenna", "")
    hints += [antenna] if _ANTENNAS_TOGETHER.search(plain(antenna)) else []
    hints += [column.name for column in powers if column.has("each") and column.has("chain", "antenna")]
    counts = [entry.column.name for entry in record.of("antenna") if re.fullmatch("[2-8]", entry.cell.text)]
    hints += [name for name in counts if "antennas" in plain(name)]
    if row.power_dbm is not None and hints and not counted:
        message = f"{quoted(hints[0])} points to several chains, but only one is counted. Add a Chains column."
        record.report("mimo-not-counted", message, row.origin)
    if "duty" in row.assumed and "slot" in label:
        message = "Slots named in a mode do not lower the duty cycle. Add a Slots column for that."
        record.report("how-read", message, row.origin)
    if row.duty < 1 and powers and all(map(_may_be_time_averaged, powers)):
        message = f"{quoted(powers[0].name)} was taken as the average over a burst, so the duty cycle lowers it."
        fix = 'If it includes the duty cycle, head it "Time-averaged".'
        record.report("reading-assumed", f"{message} {fix}", record.of(*POWER_ROLES)[0].heading_origin)


def _may_be_time_averaged(column: Column) -> bool:
    return column.has("average") and not column.has("time_averaged", "peak") and not column.pinned
