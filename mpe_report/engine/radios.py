"""Which radios send together."""

import re
from collections.abc import Collection, Sequence

from mpe_report.errors import InputError, Problem, quoted, suggestion
from mpe_report.model.inputs import family
from mpe_report.project.exhibit import Exhibit


def radios_of(exhibit: Exhibit) -> list[str]:
    inputs = exhibit.inputs
    return list(dict.fromkeys([*(row.radio for row in inputs.transmitters), *(e.radio for e in inputs.evaluated)]))


def together(exhibit: Exhibit) -> list[tuple[str, ...]]:
    """The groups of two or more radios. Unless the project or its files say otherwise, all radios form one."""
    stated, apart = exhibit.project.simultaneous, exhibit.inputs.apart
    groups = _largest(radios_of(exhibit), apart) if stated is None else []
    named = _named(exhibit)
    for group in stated or ():
        # Radios that are named one by one send together whatever a note says.
        singly = {named[name][0] for name in group if len(named[name]) == 1}
        members = list(dict.fromkeys(radio for name in group for radio in named[name]))
        groups += _largest(members, [pair for pair in apart if not pair <= singly])
    distinct = {frozenset(group): group for group in groups}
    return [group for group in distinct.values() if len(group) > 1]


def in_no_group(exhibit: Exhibit) -> list[str]:
    """The radios that `simultaneous` does not mention, where it names any."""
    named = {radio for radios in _named(exhibit).values() for radio in radios}
    return [radio for radio in radios_of(exhibit) if named and radio not in named]


def _named(exhibit: Exhibit) -> dict[str, list[str]]:
    """What each name in `simultaneous` stands for: a radio, or else every radio of a technology, as "Wi-Fi" does."""

    def squeezed(name: str) -> str:
        return re.sub(r"[\s_-]", "", name.casefold())

    radios, rows, named = radios_of(exhibit), exhibit.inputs.transmitters, {}
    for name in (name for group in exhibit.project.simultaneous or () for name in group):
        named[name] = (
            [radio for radio in radios if radio.casefold() == name.casefold()]
            or [radio for radio in radios if squeezed(radio) == squeezed(name)]
            or list(dict.fromkeys(row.radio for row in rows if squeezed(family(row.technology)) == squeezed(name)))
        )
    if unknown := [name for name, found in named.items() if not found]:
        origin = exhibit.origins.get("simultaneous")
        raise InputError(
            Problem(origin, f"There is no radio {quoted(name)} in the tables.", suggestion(name, radios))
            for name in unknown
        )
    return named


def _largest(radios: Sequence[str], apart: Collection[frozenset[str]]) -> list[tuple[str, ...]]:
    """The largest groups that hold no pair of `apart`."""
    groups = {frozenset(radios)}
    for pair in apart:
        groups = {group - {radio} if pair <= group else group for group in groups for radio in pair}
        groups = {group for group in groups if not any(group < other for other in groups)}
    places = sorted([at for at, radio in enumerate(radios) if radio in group] for group in groups)
    return [tuple(radios[at] for at in group) for group in places]
