"""A row's frequency: as stated, or from the channel or band that it names."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from mpe_report.bands import ISM_2400, WIFI_5, WIFI_6, Band, band_around
from mpe_report.errors import InputError, quoted, refusal
from mpe_report.intake.meanings.asking import question_id
from mpe_report.intake.meanings.entries import Entry, Figure, Record, figures
from mpe_report.intake.meanings.stated_once import sharing_note
from mpe_report.intake.rows.in_scope import shared_frequencies
from mpe_report.intake.shapes.header import LOWEST_BARE_MHZ
from mpe_report.intake.words.amounts import Number, parse
from mpe_report.intake.words.names import ALL_WIFI, BLE_INDEX, BLE_RF, Named, channel_plans, home_band, named_band
from mpe_report.intake.words.vocabulary import UNITS, plain
from mpe_report.model.inputs import family
from mpe_report.model.terms import Span, megahertz
from mpe_report.units import factor

_SPAN_MHZ = (1e-4, 3e6)
_LOWEST_MHZ, _HIGHEST_MHZ = 0.009, 300_000
# "2412,2437" and "903,915,927" are lists; "2,412" is not.
_LISTING_COMMA = re.compile(r"(?<=\d{3}),(?=\d{4}(?!\d)|\d{3,4},|\d{3}$)")
_WIRELESS_POWER_MHZ = (6.765, 6.795)
_EDGE = 0.005  # channel 14, or a band quoted to its allocation's edge, is not outside it


@dataclass(frozen=True, slots=True)
class Frequency:
    mhz: Span
    from_name: bool = False
    bands: tuple[Band, ...] = ()  # the cellular bands or regional plans that the row names


def _is_usual(mhz: float) -> bool:
    return band_around((mhz, mhz)) != (mhz, mhz) or ISM_2400.low <= mhz <= 2500 or WIFI_5.low <= mhz <= WIFI_6.high


def stated_span(entry: Entry, record: Record, technology: str = "") -> Span:
    entry.check()
    text = _LISTING_COMMA.sub("/", plain(entry.cell.text))
    text = re.sub(r"(?<![a-z])(?:ch|channel)[ .#]*\d+|(?<![a-z])(?:low|mid|high)[a-z]*", " ", text)
    text = re.sub(r"(?<=\d) ?g$", " ghz", text)
    if not parse(text).whole:
        if (named := named_band(entry.cell.text, technology, is_band_column=True)) and named.exact:
            return named.band.span
        raise entry.refusal("is not a frequency", 'Type one, such as "2437 MHz" or "2402-2480 MHz".')
    read = figures(replace(entry, cell=replace(entry.cell, text=text)), ("frequency",), needs_unit=False)
    if len(read) > 1 and (entry.column.has("channel") or "(" in text) and read[-1].unit != UNITS["GHz"]:
        read = [max(read, key=lambda figure: figure.amount.number.value if figure.amount.number else 0)]  # "6 (2437)"
    edges = [
        edge
        for figure in read
        for edge in _edges(replace(figure, entry=entry, unit=figure.unit or read[-1].unit), record)
    ]
    if not _SPAN_MHZ[0] <= min(edges) <= max(edges) <= _SPAN_MHZ[1]:
        raise entry.refusal("is not a radio frequency", "Check the figure and its unit.")
    return min(edges), max(edges)


def _edges(figure: Figure, record: Record) -> Iterator[float]:
    amount = figure.amount
    if amount.bound:
        raise figure.entry.refusal("is open-ended", "Type the lowest and the highest frequency.")
    low = _megahertz(figure, None, record)
    high = _megahertz(replace(figure, unit=amount.to_unit or figure.unit), amount.to, record) if amount.to else low
    if high < low:
        raise figure.entry.refusal("runs from high to low", "Type the lowest frequency first, and both in full.")
    if amount.tolerance:
        width = replace(figure, unit=amount.tolerance.unit or figure.unit or UNITS["MHz"])
        if width.unit and width.unit.kind != "frequency":
            raise figure.entry.refusal("has a tolerance that is no frequency", "Type the range.")
        low, high = low - width.in_unit(amount.tolerance.down, "MHz"), high + width.in_unit(amount.tolerance.up, "MHz")
    yield from (low, high)


def _megahertz(figure: Figure, end: Number | None, record: Record) -> float:
    entry, stated = figure.entry, end or figure.amount.number
    if figure.unit is None:
        return _without_unit(figure, end, record)
    grouped_is_usual = stated is not None and _is_usual(figure.in_unit(stated.value * 1000, "MHz"))

    def plausible(value: float) -> bool:
        mhz = figure.in_unit(value, "MHz")
        return _is_usual(mhz) if grouped_is_usual and not _is_wireless_power(mhz) else mhz <= _HIGHEST_MHZ

    mhz = figure.in_unit(figure.number(plausible, end).value, "MHz")
    is_confirmed = figure.amount.unit or entry.column.pinned
    if figure.unit.name == "GHz" and mhz > _HIGHEST_MHZ:
        if is_confirmed or mhz / 1000 > _HIGHEST_MHZ:
            raise entry.refusal(f"is {mhz / 1000:g} GHz, beyond any radio frequency", "Check whether it is in MHz.")
        record.report(
            "how-read", f"{entry.column.called} cannot be in GHz, and was taken as MHz.", entry.heading_origin
        )
        return mhz / 1000
    if _looks_like_ghz(mhz) and not _is_wireless_power(mhz) and not is_confirmed:
        text = f"{quoted(entry.cell.text)} under {entry.column.called} looks like GHz. Is it?"
        answers = {"ghz": f"{mhz:g} GHz", "mhz": f"{mhz:g} MHz"}
        if entry.ask("unit", text, answers, assumed="ghz", subject="the frequency", arithmetic="settle") == "ghz":
            return round(mhz * 1000, 9)
    return mhz


def _without_unit(figure: Figure, end: Number | None, record: Record) -> float:
    entry, value = figure.entry, figure.number(lambda each: each >= LOWEST_BARE_MHZ, end).value
    if entry.setting or value <= 0:
        raise entry.unit_refusal("frequency")
    if LOWEST_BARE_MHZ <= value <= 100_000 or (_looks_like_ghz(value) and not float(value).is_integer()):
        unit = "MHz" if value >= LOWEST_BARE_MHZ else "GHz"  # 6 may be a channel
        message = f"The figures under {entry.column.called} have no unit and were taken as {unit}."
        record.report("how-read", message, entry.heading_origin)
    else:
        units = {
            each.lower(): each
            for each in ("MHz", "GHz", "kHz", "Hz")
            if _LOWEST_MHZ <= value * factor(each, "MHz") <= _HIGHEST_MHZ
        }
        if not units:
            raise entry.unit_refusal("frequency")
        text = f"In which unit are the figures under {entry.column.called}?"
        answers = {name: f"{value:g} {each}" for name, each in units.items()}
        policy = {"origin": entry.heading_origin, "assumed": None, "subject": "the frequency", "arithmetic": "settle"}
        unit = units[entry.ask("unit", text, answers, **policy)]
    return replace(figure, unit=UNITS[unit]).in_unit(value, "MHz")


def _looks_like_ghz(value: float) -> bool:
    return 2 < value < 8 and _is_usual(value * 1000)


def _is_wireless_power(mhz: float) -> bool:
    return _WIRELESS_POWER_MHZ[0] <= mhz <= _WIRELESS_POWER_MHZ[1]


def _own_names(record: Record, technology: str) -> list[Named]:
    labels = [(record.labels.get(role, ""), role == "band") for role in ("variant", "channel", "mode", "band", "radio")]
    labels += [(entry.cell.text, True) for entry in record.of("frequency") if _is_name(entry, technology)]
    return [named for label, is_band in labels if label and (named := named_band(label, technology, is_band))]


def _is_name(entry: Entry, technology: str) -> bool:
    """A band's name in a frequency column: "2.4 GHz Wi-Fi", "LTE B13", "Low"."""
    if entry.cell.fault or entry.cell.stored:
        return False
    text = entry.cell.text
    named = named_band(text, technology, is_band_column=True)
    nominal = bool(re.fullmatch(r"(2[.,]4|5|6) ?g(hz)?", plain(text))) and bool(technology or not entry.column.units)
    is_position = bool(re.fullmatch(r"(low|mid|high)[a-z ]*", plain(text)))
    return is_position or (named is not None and not named.exact and (nominal or not parse(text).whole))


def _narrowest(names: Sequence[Named]) -> Named | None:
    """The nearest label decides; one further away may narrow it."""
    inside = [named for named in names if names[0].band.holds(named.band.span)]
    return min(inside, key=lambda named: named.band.high - named.band.low, default=None)


def channel_number(record: Record) -> int | None:
    for label in (record.labels.get("variant", ""), record.labels.get("channel", "")):
        if match := re.fullmatch(
            r"(?:(?:low|mid|high)[a-z]*\W*)?(?:(?:ch|channel)[ .#]*)?(\d{1,6})(?:\W*(?:low|mid|high)[a-z]*)?\W*",
            plain(label),
        ):
            return int(match[1])
    match = re.search(r"(?<![a-z])(?:ch|channel)[ .#]*(\d{1,3})(?![\d/,~-])", plain(record.labels.get("mode", "")))
    return int(match[1]) if match else None


def frequency_of(record: Record, technology: str, setting: Span | None, channels: Collection[int]) -> Frequency:
    """`channels` are the numbers used by the rows of the same mode; together they often settle the channel plan."""
    own = _own_names(record, technology)
    if entries := [entry for entry in record.of("frequency") if not _is_name(entry, technology)]:
        spans = [stated_span(entry, record, technology) for entry in entries]
        # Beside a band's range, a channel's frequency is the finer statement; two single figures are a range's ends.
        finer = [one for one in spans if not any(other != one and Band("", *one).holds(other) for other in spans)]
        span = min(low for low, _ in finer), max(high for _, high in finer)
        record.origins["frequency"] = entries[0].origin
        _check_against_name(record, span, own, technology)
        return Frequency(span, bands=next((named.parts for named in own if named.parts), ()))
    around = [named for label in record.context if (named := named_band(label, technology))]
    named = _narrowest([*own, *around])
    if named and named.exact and named.band.low == named.band.high:
        return Frequency(named.band.span)
    if mhz := _channel_frequency(record, technology, named, channels):
        return Frequency((mhz, mhz), from_name=True)
    if named and named.exact:
        return Frequency(named.band.span)
    band = named.band if named else home_band(technology)
    if named and (home := home_band(technology)) and named.band.holds(home.span):
        band = home
    # A row that names a cellular band has its own frequencies, whatever is said of the device as a whole.
    if fallback := _stated_elsewhere(record, technology, band, setting, of_device=not (named and named.parts)):
        return Frequency(fallback, bands=named.parts if named else ())
    if band is None:
        message = f"{record.name} has no frequency, and names no band that is known."
        fix = 'Type the frequency, or give one for all such rows with --frequency "LOW-HIGH MHz".'
        raise refusal(record.blanks.get("frequency", record.origin), message, fix)
    if band.name == f"{megahertz(band.span)} MHz":
        message = f"No frequency is given but the nominal {band.name}."
    else:
        message = f"No frequency is given, so {band.name} was taken as {megahertz(band.span)} MHz."
    record.report("reading-assumed" if band == ALL_WIFI else "frequency-from-name", message, record.origin)
    return Frequency(band.span, from_name=True, bands=named.parts if named else ())


def _stated_elsewhere(
    record: Record, technology: str, band: Band | None, setting: Span | None, of_device: bool
) -> Span | None:
    """By a block or a table, or else by the setting, or else in prose."""
    stated = []
    for entry in shared_frequencies(record, technology) if of_device else ():
        with suppress(InputError):
            span = stated_span(entry, record, technology)
            stated += [(span, entry)] if band is None or _overlaps(band, span) else []
    in_tables = [(span, entry) for span, entry in stated if not entry.column.field.in_prose]
    if not in_tables and setting and (band is None or _overlaps(band, setting)):
        record.settings_taken.add("frequency")
        return setting
    if not stated:
        return None
    spans, entries = zip(*(in_tables or stated), strict=True)
    record.findings += map(sharing_note, entries)
    record.origins["frequency"] = entries[0].origin
    return min(low for low, _ in spans), max(high for _, high in spans)


def _overlaps(band: Band, span: Span) -> bool:
    return span[0] <= band.high * (1 + _EDGE) and span[1] >= band.low * (1 - _EDGE)


def _channel_frequency(record: Record, technology: str, named: Named | None, channels: Collection[int]) -> float | None:
    number = channel_number(record)
    if number is None:
        return None
    origin = next((entry.origin for entry in record.of("channel")), record.origin)
    if _is_frequency_itself(number, technology, named):
        record.report("frequency-from-name", "The channel is given as a frequency and was taken as MHz.", origin)
        return number
    plans = channel_plans(technology, named.band.span if named else None, " ".join(record.labels.values()))
    if not plans:
        return None
    readings = _readings(number, plans, channels)
    if not readings:
        message = f"{technology} has no channel {number} in this band."
        raise refusal(origin, message, "Add a frequency column, or name the band on the row.")
    record.report("frequency-from-name", f"No frequency is given, so it follows from the {technology} channel.", origin)
    by_id = {question_id("", name.partition(" ")[2]).strip("-"): name for name in readings}
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    answer = record.asking.ask(
        question_id("channels", technology, record.labels.get("mode", "")),
        f"Channel {number} of {record.labels.get('mode', technology)} stands for two frequencies. Which is meant?",
        {key: f"{name}, {readings[name]:g} MHz" for key, name in by_id.items()},
        origin=origin,
        assumed=next(iter(by_id)),
        subject="the frequency",
    )
    return readings[by_id[answer]]


def _is_frequency_itself(number: int, technology: str, named: Named | None) -> bool:
    """Labs write the frequency under "Channel"; a cellular channel number can be as large."""
    if family(technology) == "Cellular":
        return named is not None and named.band.holds((number, number))
    return number >= LOWEST_BARE_MHZ and (_is_usual(number) or bool(technology))


def _readings(number: int, plans: Mapping[str, Mapping[int, float]], channels: Collection[int]) -> dict[str, float]:
    """The channel's frequency in each plan that the mode's other channels leave open."""
    readings = {name: plan[number] for name, plan in plans.items() if number in plan}
    fitting = [name for name in readings if all(each in plans[name] for each in channels)]
    if BLE_INDEX in plans and {0, 39} <= set(channels) and 37 not in channels:
        fitting = [BLE_RF]  # of the link-layer indexes, 37 would be the lowest
    elif BLE_INDEX in plans and set(channels) == {37, 38, 39}:
        fitting = [BLE_INDEX]
    return {name: mhz for name, mhz in readings.items() if len(fitting) != 1 or name in fitting}


def _check_against_name(record: Record, span: Span, own: Sequence[Named], technology: str) -> None:
    bands = [named.band for named in own if named.band.low < named.band.high]
    if not bands and technology != "Zigbee" and (home := home_band(technology)) and not own:
        bands = [home]
    for band in bands:
        if not (_overlaps(band, (span[0], span[0])) and _overlaps(band, (span[1], span[1]))):
            message = f"{megahertz(span)} MHz lies outside {band.name}, {megahertz(band.span)} MHz. It is used."
            record.report("frequency-outside-band", message, record.origins["frequency"])
            return
