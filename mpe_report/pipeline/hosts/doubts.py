"""What a host list leaves open. Each question is asked once for the whole list, and answered in its project."""

from collections.abc import Sequence
from dataclasses import replace

from mpe_report.engine.sources import settle
from mpe_report.engine.what_if import Change, changed_row
from mpe_report.errors import InputError, quoted
from mpe_report.intake.meanings.asking import OF_HOSTS, Asking, question_id
from mpe_report.intake.rows.defaults import defaults_of
from mpe_report.intake.words.vocabulary import UNITS
from mpe_report.model.inputs import Transmitter
from mpe_report.pipeline.hosts.cells import in_usual_unit
from mpe_report.pipeline.hosts.scopes import speaks_of
from mpe_report.project.exhibit import Exhibit
from mpe_report.project.host import Figure

NO_GAIN = frozenset({f"{OF_HOSTS}-empty-gain", f"{OF_HOSTS}-marked-gain"})
_UNITS = {"gain": ("dBi", "numeric"), "distance": ("cm", "mm")}  # the first is assumed
_SUBJECTS = {"gain": "the antenna gain", "distance": "the separation distance"}
_ROUNDING_DB = 0.051  # of a level that is stated to one decimal


def with_units(figures: Sequence[Figure], asking: Asking) -> list[Figure]:
    settled = list(figures)
    for at, figure in enumerate(figures):
        if figure.unitless and figure.value is not None and figure.kind in _UNITS:
            units = {name.casefold(): UNITS[name] for name in _UNITS[figure.kind]}
            answer = asking.ask(
                f"{OF_HOSTS}-{figure.kind}-unit",
                f"The host list gives the {figure.kind} without a unit. Which is it?",
                {name: unit.name for name, unit in units.items()},
                origin=figure.origin,
                subject=_SUBJECTS[figure.kind],
                assumed=next(iter(units)),
            )
            if figure.value > 0:  # anything less can only be in decibels
                settled[at] = replace(figure, value=in_usual_unit(figure.value, units[answer]))
    return settled


def is_not_used(blank: Figure, asking: Asking) -> bool:
    """A gain that nothing gives is never assumed, and neither is that the band is switched off."""
    name = f"{OF_HOSTS}-{'marked' if blank.text else 'empty'}-gain"
    asking.ask(
        name,
        f"The cell for this gain {f'says {quoted(blank.text)}' if blank.text else 'is empty'}, and the module has none "
        "either. Type the gain, or confirm that the band is not used.",
        {"not-used": "wherever a cell is like this, the product does not transmit in that band"},
        origin=blank.origin,
        subject=_SUBJECTS["gain"],
        assumed=None,
    )
    return name not in asking.open


def duty_of(exhibit: Exhibit) -> float | None:
    duty = defaults_of(exhibit.project, exhibit.origins).duty
    return duty.fraction if duty else None


def with_remarks(exhibit: Exhibit, remarks: Sequence[Figure], asking: Asking) -> Exhibit:
    """A figure in a title, a note or an unknown column is asked about wherever it would give more exposure."""
    for remark in remarks:
        rows = exhibit.inputs.transmitters
        # Where nothing else gives the distance, it is most likely meant for that.
        fills_in = remark.kind == "distance" and all("distance" in row.assumed for row in rows)
        if (changed := _as_remarked(exhibit, remark, fills_in)) == rows:
            continue
        answer = asking.ask(
            question_id(
                f"{OF_HOSTS}-{remark.kind if remark.kind in _SUBJECTS else 'power'}-in",
                "".join(each for each in remark.text if not each.isdigit()),
            ),
            f"The host list says {quoted(remark.text)}. Does that hold for its products?",
            {"yes": "it counts for them", "no": "it is about something else"},
            origin=remark.origin,
            subject=_SUBJECTS.get(remark.kind, "the transmit power"),
            assumed="yes" if fills_in else "no",
        )
        if answer == "yes":
            exhibit = replace(exhibit, inputs=replace(exhibit.inputs, transmitters=changed))
    return exhibit


def _as_remarked(exhibit: Exhibit, remark: Figure, fills_in: bool) -> tuple[Transmitter, ...]:
    assert remark.value is not None
    rows = exhibit.inputs.transmitters
    try:
        sources = settle(exhibit)[0]
    except InputError:
        return rows  # evaluating it will say why
    radios = list(dict.fromkeys(row.radio for row in rows))
    own = {each.index: each for each in sources if speaks_of(remark.scope, each.transmitter, radios)}
    if remark.kind == "gain":
        change = Change("gain", remark.value, only="up")
    elif remark.kind == "distance":
        change = Change("distance", remark.value, only="" if fills_in else "down")
    else:
        levels = (each.eirp_dbm if remark.kind == "eirp" else each.power_dbm for each in own.values())
        highest = max((dbm for dbm in levels if dbm is not None), default=remark.value)
        change = Change("power", remark.value if remark.kind == "power_rise" else remark.value - highest)
        if change.value < _ROUNDING_DB:
            return rows
    return tuple(changed_row(own[at], [change]) if at in own else row for at, row in enumerate(rows))
