"""A module's rows as they are in one host: with its antennas, its distance and its cables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from mpe_report.engine.radios import together
from mpe_report.engine.results import Gain
from mpe_report.engine.sources import settle
from mpe_report.engine.what_if import raised, with_gains
from mpe_report.errors import InputError, Origin, Problem, quoted
from mpe_report.intake.meanings.asking import Asking
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import Inputs, Transmitter
from mpe_report.model.terms import megahertz
from mpe_report.pipeline.hosts import doubts
from mpe_report.pipeline.hosts.scopes import closest, is_named, is_vague, leaves_part_open, shares_band
from mpe_report.project.exhibit import Exhibit
from mpe_report.project.host import Figure, Host, Kind
from mpe_report.units import decibels

_ROUNDING_DB = 0.005


@dataclass
class _Fitting:
    exhibit: Exhibit
    host: Host
    asking: Asking
    figures: Sequence[Figure]
    findings: list[Finding] = field(default_factory=list)

    def of(self, kind: Kind) -> list[Figure]:
        return [each for each in self.figures if each.kind == kind]

    def stated(self, kind: Kind, rows: Sequence[Transmitter]) -> list[list[Figure]]:
        """For each row, what the list says of it."""
        return closest([each for each in self.of(kind) if each.value is not None or each.not_used], rows)

    def report(self, code: str, message: str, origin: Origin | None) -> None:
        self.findings.append(finding(code, message, origin))


def fitted(exhibit: Exhibit) -> Exhibit:
    """For inputs as they were just read. Without a host, nothing changes."""
    host, inputs = exhibit.host, exhibit.inputs
    if host is None:
        return exhibit
    asking = Asking(exhibit.project.answers, exhibit.origins)
    fitting = _Fitting(exhibit, host, asking, doubts.with_units(host.figures, asking))
    # The module's own results belong to its own antenna.
    rows = [replace(row, printed=()) for row in inputs.transmitters]
    for step in (_with_powers, _with_losses, _with_distances, _with_duty):
        rows = step(rows, fitting)
    kept, on_own_gain = _with_antennas(rows, fitting)
    if not kept:
        asking.problems.append(Problem(host.origin, "This product uses no band of the module.", "Type its gains."))
    if asking.problems:
        raise InputError(asking.problems)
    places = {old: new for new, old in enumerate(kept)}
    earlier = [
        replace(found, row=None if found.row is None else places[found.row])
        for found in inputs.findings
        if found.row is None or found.row in places
    ]
    inputs = replace(
        inputs if on_own_gain else replace(inputs, gain_points=(), default_gain_dbi=None),
        transmitters=tuple(kept.values()),
        printed_totals=(),
        findings=(*host.findings, *dict.fromkeys(fitting.findings), *earlier),
        tables=(*inputs.tables, *filter(None, [host.reading])),
        idle_settings=inputs.idle_settings - host.settings.keys(),
    )
    exhibit = replace(exhibit, not_used=tuple(dict.fromkeys(_band(r) for at, r in enumerate(rows) if at not in kept)))
    exhibit = doubts.with_remarks(_without_radios(exhibit, inputs), host.remarks, asking)
    return replace(exhibit, inputs=replace(exhibit.inputs, questions=(*inputs.questions, *asking.open.values())))


def _without_radios(exhibit: Exhibit, inputs: Inputs) -> Exhibit:
    """With these inputs, and without the names of radios that the host does not use."""
    after, stated = replace(exhibit, inputs=inputs), exhibit.project.simultaneous
    if not (stated and exhibit.not_used):
        return after
    groups = (tuple(n for n in group if _has_radio(after, n) or not _has_radio(exhibit, n)) for group in stated)
    return _sending(after, tuple(filter(None, groups)))


def _sending(exhibit: Exhibit, groups: tuple[tuple[str, ...], ...]) -> Exhibit:
    return replace(exhibit, project=exhibit.project.model_copy(update={"simultaneous": groups}))


def _has_radio(exhibit: Exhibit, name: str) -> bool:
    try:
        together(_sending(exhibit, ((name,),)))
    except InputError:
        return False
    return True


def _value(figure: Figure) -> float:
    assert figure.value is not None
    return figure.value


def _band(row: Transmitter) -> str:
    return f"{row.radio} at {megahertz(row.frequency_mhz)} MHz"


def _with_powers(rows: Sequence[Transmitter], fitting: _Fitting) -> list[Transmitter]:
    """A host list is no tune-up table, so a power in it only counts where it is the higher."""
    stated, rises = fitting.stated("power", rows), dict[Figure, float]()
    for figure in dict.fromkeys(each for own in stated for each in own):
        powers = [row.power_dbm for row, own in zip(rows, stated, strict=True) if figure in own and row.power_dbm]
        rises[figure] = rise = _value(figure) - max(powers, default=_value(figure))
        if abs(rise) > _ROUNDING_DB:
            side = "above" if rise > 0 else "below"
            message = f"{quoted(figure.text)} is {abs(rise):.2f} dB {side} the module's power. The higher one counts."
            fitting.report("inputs-disagree", message, figure.origin)
    ups = [max((rises[each] for each in own), default=0) for own in stated]
    return [raised(row, up) if up > _ROUNDING_DB else row for row, up in zip(rows, ups, strict=True)]


def _with_losses(rows: Sequence[Transmitter], fitting: _Fitting) -> list[Transmitter]:
    changed = list(rows)
    for at, own in enumerate(fitting.stated("cable_loss", rows)):
        # An EIRP with no power behind it already holds whatever cable the module had.
        if own and rows[at].power_dbm is not None:
            least = min(own, key=_value)
            origins = {**rows[at].origins, "cable_loss": least.origin}
            changed[at] = replace(rows[at], cable_loss_db=_value(least), origins=origins)
    return changed


def _with_distances(rows: Sequence[Transmitter], fitting: _Fitting) -> list[Transmitter]:
    changed = list(rows)
    given = [each for each in fitting.of("distance") if each.value is not None]
    for at, (row, own) in enumerate(zip(rows, fitting.stated("distance", rows), strict=True)):
        if own:
            nearest = min(own, key=_value)
            if "distance" not in row.assumed and row.distance_cm != nearest.value:
                message = f"The host's {nearest.value:g} cm takes the place of the module's {row.distance_cm:g} cm."
                fitting.report("how-read", message, nearest.origin)
            origins = {**row.origins, "distance": nearest.origin}
            changed[at] = replace(row, distance_cm=_value(nearest), assumed=row.assumed - {"distance"}, origins=origins)
        elif "distance" in row.assumed and any(_value(each) < row.distance_cm for each in given):
            message = f"{_band(row)} has no distance, and another radio of this product is used closer than 20 cm."
            fitting.asking.problems.append(Problem(fitting.host.origin, message, "Give it a column of its own."))
        elif "distance" in row.assumed and (blanks := fitting.of("distance")):
            message = f"This product has no distance, so {row.distance_cm:g} cm is assumed."
            fitting.report("reading-assumed", message, blanks[0].origin)
    return changed


def _with_duty(rows: Sequence[Transmitter], fitting: _Fitting) -> list[Transmitter]:
    """As a setting it has filled in for rows that give none; it must not lose to a lower one either."""
    duty = doubts.duty_of(fitting.exhibit) if "duty" in fitting.host.settings else None
    if duty and any(row.duty != duty for row in rows):
        message = "The module's table gives duty cycles too. On each row the higher one counts."
        fitting.report("inputs-disagree", message, fitting.host.cells["duty"])
    return [replace(row, duty=duty, duty_basis="") if duty and duty > row.duty else row for row in rows]


def _gains_of(rows: Sequence[Transmitter], exhibit: Exhibit) -> list[Gain | None]:
    """As the module's own files give them."""
    try:
        sources = settle(replace(exhibit, inputs=replace(exhibit.inputs, transmitters=tuple(rows))))[0]
    except InputError:
        return [None] * len(rows)
    return [source.gain for source in sources]


def _each_dbi(gain: Gain) -> float:
    """Of the best antenna."""
    return max(gain.element_dbi, default=gain.dbi)


def _with_antennas(rows: Sequence[Transmitter], fitting: _Fitting) -> tuple[dict[int, Transmitter], bool]:
    """The rows that the host uses, by their place in the module's table, and whether any keeps the module's gain."""
    stated, names = fitting.stated("gain", rows), closest([each for each in fitting.of("antenna") if each.text], rows)
    idle = _idle_gains(stated, rows, fitting)
    kept, on_own_gain = {}, False
    for at, (row, own) in enumerate(zip(rows, _gains_of(rows, fitting.exhibit), strict=True)):
        antennas = tuple(dict.fromkeys(each.text for each in names[at]))
        figures = [each for each in stated[at] if not each.not_used]
        if stated[at] and not figures:
            fitting.report("left-aside", f"{_band(row)} is not used in this product.", stated[at][0].origin)
            continue
        if figures:
            figures += list(_higher_idle([each for each, overruled in idle if overruled[at]], figures, fitting))
            if all(is_vague(each.scope, row) for each in figures) and any(
                is_named(f.scope) for f in fitting.of("gain")
            ):
                message = f"It is not clear which radio this gain is for. It was taken for {_band(row)}."
                fitting.report("reading-assumed", message, figures[0].origin)
                figures += _borrowed(row, Gain(max(map(_value, figures)), "row"), fitting)
            if leaves_part_open(figures, row):
                message = f"The gain that is stated for a part of {_band(row)} was taken for all of it."
                fitting.report("reading-assumed", message, figures[0].origin)
        figures = figures or _from_antenna_table(row, names[at], fitting)
        blanks = closest([each for each in fitting.of("gain") if each.value is None], rows)[at] if not figures else []
        figures = figures or ([] if blanks else _borrowed(row, own, fitting))
        if figures:
            kept[at] = _with_gain(row, own, figures, antennas, fitting)
        elif (
            own
            or not blanks
            or fitting.exhibit.project.max_gain_table
            or not doubts.is_not_used(blanks[0], fitting.asking)
        ):
            kept[at], on_own_gain = row, True
            _report_no_gain(row, own, [*blanks, *names[at]], fitting)
        else:
            fitting.report("left-aside", f"{_band(row)} is not used in this product.", blanks[0].origin)
    return kept, on_own_gain


def _idle_gains(
    stated: Sequence[Sequence[Figure]], rows: Sequence[Transmitter], fitting: _Fitting
) -> list[tuple[Figure, list[bool]]]:
    """Those that count for no row and repeat no other, each with the rows for which another overruled it."""
    used = [_value(each) for own in stated for each in own if each.value is not None]
    given = [each for each in fitting.of("gain") if each.value is not None]
    unused = [each for each in given if not any(each in own for own in stated) and each.value not in used]
    idle = [(each, list(map(bool, closest([each], rows)))) for each in unused]
    for each in (each for each, overruled in idle if not any(overruled)):
        code = "unread-column" if _value(each) > max(used, default=-99) else "left-aside"
        fitting.report(code, f"The gain {quoted(each.text)} is for no band or radio of the module.", each.origin)
    return idle


def _higher_idle(idle: Sequence[Figure], figures: Sequence[Figure], fitting: _Fitting) -> Iterator[Figure]:
    """A gain for the whole product, such as that of an optional antenna, must not be hidden by those for each band."""
    for each in idle:
        if _value(each) > max(map(_value, figures)):
            message = f"{quoted(each.text)} is above the gain that is stated for a band. The higher one counts."
            fitting.report("inputs-disagree", message, each.origin)
            yield each


def _from_antenna_table(row: Transmitter, names: Sequence[Figure], fitting: _Fitting) -> list[Figure]:
    bare = replace(row, gains_dbi=(), directional_dbi=None, array_gain_db=None, chain_dbm=())
    gains = _gains_of([replace(bare, antennas=(each.text,)) for each in names], fitting.exhibit)
    return [
        Figure("gain", name.scope, gain.dbi, name.text, gain.origin or name.origin)
        for name, gain in zip(names, gains, strict=True)
        if gain and gain.basis == "antenna-table" and gain.antenna
    ]


def _borrowed(row: Transmitter, own: Gain | None, fitting: _Fitting) -> list[Figure]:
    """The gain for another radio in the same band, unless the module states a higher one for this."""
    near = [each for each in fitting.of("gain") if each.value is not None and shares_band(each.scope, row)]
    best = max(near, key=_value, default=None)
    if best is None or (own and _each_dbi(own) >= _value(best)):
        return []
    message = f"The list has no gain for {row.radio}, so that for another radio in its band counts, {best.value:g} dBi."
    fitting.report("gain-borrowed", message, best.origin)
    return [best]


def _report_no_gain(row: Transmitter, own: Gain | None, cells: Sequence[Figure], fitting: _Fitting) -> None:
    if own:
        message = f"This product has no gain for {_band(row)}, so the module's counts, {_each_dbi(own):g} dBi."
        is_due = bool(cells) or any(not is_named(each.scope) for each in fitting.of("gain"))
        fitting.report("gain-borrowed" if is_due else "how-read", message, cells[0].origin if cells else own.origin)
    elif not (fitting.asking.open.keys() & doubts.NO_GAIN or fitting.exhibit.project.max_gain_table) and (
        row.radiated_dbm is None and (cells or fitting.of("gain"))
    ):
        fix = 'Give it a column, such as "5 GHz gain (dBi)", and type "not used" for a product that does without it.'
        origin = cells[0].origin if cells else fitting.host.origin
        fitting.asking.problems.append(Problem(origin, f"The host list has no gain for {_band(row)}.", fix))


def _with_gain(
    row: Transmitter, own: Gain | None, figures: Sequence[Figure], antennas: tuple[str, ...], fitting: _Fitting
) -> Transmitter:
    best = max(figures, key=_value)
    elements = [each for each in figures if not each.directional]
    chains = {each.chain: _value(each) for each in sorted(elements, key=_value)}
    # Without a column for each chain, any of them may be on the best antenna.
    is_paired = "" not in chains and len(chains) == len(row.chain_dbm)
    gains = tuple(chains[chain] for chain in sorted(chains)) if is_paired else (max(chains.values(), default=0),)
    if own and own.basis != "setting" and abs(_each_dbi(own) - _value(best)) > _ROUNDING_DB:
        message = f"The host's {best.value:g} dBi takes the place of the module's {_each_dbi(own):.4g} dBi."
        fitting.report("how-read", message, best.origin)
    if row.power_dbm is None and own is None:
        message = "The module's table has an EIRP but no gain, so its own antenna is taken as 0 dBi."
        fitting.report("reading-assumed", message, best.origin)
    changed = with_gains(row, gains, own.dbi if own else None)
    if directional := [_value(each) for each in figures if each.directional]:
        changed = replace(changed, directional_dbi=max(directional), gains_dbi=gains if elements else ())
    elif row.directional_dbi is not None and not changed.counts_chains:
        message = (
            f"The module's table has a directional gain but no number of chains, so {quoted(best.text)} is taken for "
            f"all antennas together. Two such antennas may give {decibels(2):.0f} dB more."
        )
        fitting.report("mimo-not-counted", message, best.origin)
    origins = {**row.origins, "gain": best.origin, "directional_gain": best.origin}
    return replace(changed, antennas=antennas, origins=origins, has_gain_column=True)
