"""Which radios send together."""

from mpe_report.errors import InputError, Problem, quoted, suggestion
from mpe_report.project.exhibit import Exhibit


def radios_of(exhibit: Exhibit) -> list[str]:
    inputs = exhibit.inputs
    return list(dict.fromkeys([*(row.radio for row in inputs.transmitters), *(e.radio for e in inputs.evaluated)]))


def together(exhibit: Exhibit) -> list[tuple[str, ...]]:
    """The groups of two or more radios; unless the project says otherwise, all radios form one."""
    radios = radios_of(exhibit)
    stated = exhibit.project.simultaneous
    known = {radio.casefold(): radio for radio in radios}
    origin = exhibit.origins.get("simultaneous")
    problems = [
        Problem(origin, f"There is no radio {quoted(name)} in the tables.", suggestion(name, radios))
        for group in stated or ()
        for name in group
        if name.casefold() not in known
    ]
    if problems:
        raise InputError(problems)
    groups = [radios] if stated is None else [[known[name.casefold()] for name in group] for group in stated]
    distinct = {frozenset(group): tuple(dict.fromkeys(group)) for group in groups}
    return [group for group in distinct.values() if len(group) > 1]


def in_no_group(exhibit: Exhibit) -> list[str]:
    """The radios that `simultaneous` does not mention, where it names any."""
    named = {name.casefold() for group in exhibit.project.simultaneous or () for name in group}
    return [radio for radio in radios_of(exhibit) if named and radio.casefold() not in named]
