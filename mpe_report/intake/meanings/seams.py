"""Where one label/value block ends and the next begins, when no title says so. Two transmitters are never merged."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from mpe_report.errors import quoted
from mpe_report.intake.meanings.asking import question_id
from mpe_report.intake.meanings.columns import Column, Guidance, with_role
from mpe_report.intake.meanings.recognise import first_meanings
from mpe_report.intake.shapes.layout import Field, Table
from mpe_report.intake.words.amounts import is_figure, parse
from mpe_report.intake.words.headings import CONDUCTED, GAINS, INPUTS, LABELS, POWERS, RADIATED
from mpe_report.units import DIPOLE_DBI, decibels

_SAME_DB = 0.25
_KINDS = {**dict.fromkeys(POWERS, "power"), **dict.fromkeys(GAINS, "gain")}
_ONCE_EACH = frozenset({"frequency", "gain", "distance", "mode", "band", "radio", "duty", "cable_loss"})
_SUBJECT = "which figures belong to which transmitter"


def with_seams(tables: Sequence[Table], guidance: Guidance) -> list[Table]:
    parted = [part for table in tables for part in _parted(table, guidance)]
    for index in range(len(parted) - 1):
        if _run_together(parted[index], parted[index + 1]):
            parted[index : index + 2] = _recut(parted[index], parted[index + 1], guidance)
    return parted


def _is_block(table: Table) -> bool:
    return table.transposed and len(table.anchors) == 1


def _block(table: Table, fields: Sequence[Field], titles: tuple[str, ...]) -> Table:
    anchor = next((cell for each in fields for cell in each.values if is_figure(cell)), fields[0].values[0])
    return replace(table, titles=titles, fields=fields, anchors=[anchor])


def _kinds(columns: Sequence[Column]) -> set[str]:
    return {_KINDS.get(column.role, column.role) for column in columns if column.filled}


def _parted(table: Table, guidance: Guidance) -> Iterator[Table]:
    """Two transmitters in different words or units repeat no label, so each side of every line is tried."""
    columns = first_meanings(table, guidance.pins) if _is_block(table) else []
    cuts = [at for at in _between_lines(columns) if _may_be_two(columns[:at], columns[at:], guidance)]
    if not cuts:
        yield table
        return
    cut = max(cuts, key=lambda at: _fitness(columns[:at], columns[at:]))
    upper, lower = columns[:cut], columns[cut:]
    if _frequencies(upper) and _frequencies(lower) and _frequencies(upper).isdisjoint(_frequencies(lower)):
        answer = "two"
    else:
        repeats, restates = _kinds(upper) & _kinds(lower) & _ONCE_EACH, _restates(upper, lower)
        answer = guidance.asking.ask(
            question_id("blocks", table.sheet.name or "", table.title, upper[0].name, lower[0].name),
            f"Does a second transmitter begin at {lower[0].called}?",
            {"two": "yes, these are two transmitters", "one": "no, these lines restate the one above"},
            origin=table.sheet.origin(lower[0].field.at),
            subject=_SUBJECT,
            assumed="two" if repeats and not restates else "one",
            only_if_decisive=not repeats or (restates and "frequency" not in repeats),  # as real tables often do
            code="reading-assumed" if "frequency" in repeats else "",
            accepted_as="one",
        )
    if answer == "one":
        yield table
    else:
        yield _block(table, table.fields[:cut], table.titles)
        yield from _parted(_block(table, table.fields[cut:], ()), guidance)


def _between_lines(columns: Sequence[Column]) -> list[int]:
    return [at for at in range(1, len(columns)) if columns[at].field.at != columns[at - 1].field.at]


def _fitness(upper: Sequence[Column], lower: Sequence[Column]) -> tuple[int, bool, int]:
    """Both sides as whole as can be; then at an empty row; then as late as can be, since results come last."""
    whole = sum(len(_kinds(side) & {"power", "gain", "frequency"}) for side in (upper, lower))
    whole += sum("gain" not in _kinds(side) and bool(with_role(side, *RADIATED)) for side in (upper, lower))
    whole -= sum(len(with_role(side, role)) > 1 for side in (upper, lower) for role in ("duty", "cable_loss"))
    return whole, lower[0].field.at.row > upper[-1].field.at.row + 1, len(upper)


def _frequencies(columns: Sequence[Column]) -> set[float]:
    own = [
        each for each in with_role(columns, "frequency") if not (each.heading.variant or each.has("minimum", "maximum"))
    ]
    return {mhz for each in own for mhz in each.values("frequency", "MHz")[:1]}


def _may_be_two(upper: Sequence[Column], lower: Sequence[Column], guidance: Guidance) -> bool:
    if "power" not in _kinds(upper) & _kinds(lower):
        return False
    repeats = _kinds(upper) & _kinds(lower) & _ONCE_EACH
    above, below = _frequencies(upper), _frequencies(lower)
    # One calculation may well give its frequency and power in two units each; seldom its gain again after both.
    if above and below and (above.isdisjoint(below) or "gain" in repeats or with_role(lower, *RADIATED)):
        return True
    if _restates(upper, lower):  # or else a twin, if it could do without a frequency of its own
        return "gain" in repeats and (guidance.frequency_given or not above)
    # A power and a gain make a transmitter, and so does an EIRP.
    are_whole = all("gain" in _kinds(side) or with_role(side, *RADIATED) for side in (upper, lower))
    has_more = len(_kinds(lower) & (_ONCE_EACH | {"power"})) > 1
    return bool(repeats - {"frequency"}) or (are_whole and has_more)


def _decibels(columns: Sequence[Column], *roles: str) -> list[float]:
    """Each line's first figure in dBm, dBi or dB, in every way that it can be read."""
    found = []
    for column in with_role(columns, *roles):
        for amount in parse(column.filled[0].text).amounts[:1]:
            unit, value = amount.unit or column.unit, amount.number.value if amount.number else 0
            if column.role in POWERS and unit and unit.kind == "power":
                levels = [decibels(mw) for mw in column.values("power", "mW")[:1] if mw > 0]
            elif unit and not unit.pint:
                levels = [value + (DIPOLE_DBI if unit.name == "dBd" else 0)]
            else:
                scale = _whole_of(column, value) if column.role == "duty" else 1
                levels = [*([decibels(value / scale)] if value > 0 else []), *([] if unit else [value])]
            rises = (0, amount.tolerance.up) if amount.tolerance else (0,)
            found += [level + rise + (DIPOLE_DBI if column.role == "erp" else 0) for level in levels for rise in rises]
    return found


def _whole_of(duty: Column, value: float) -> float:
    """What a duty cycle is a share of: the 4 of "1/4", 100 or 1."""
    parts = [each.number.value for each in parse(duty.filled[0].text).amounts if each.number]
    return parts[1] if len(parts) == 2 and parts[1] > 0 else 100 if duty.unit or value > 1 else 1


def _restates(upper: Sequence[Column], lower: Sequence[Column]) -> bool:
    """Whether the lower lines' powers and gains follow from the upper ones, along the way to the antenna."""

    def among(own: Sequence[float], known: Sequence[float]) -> bool:
        return not own or any(abs(mine - theirs) <= _SAME_DB for mine in own for theirs in known)

    both = [*upper, *lower]
    gains = _decibels(upper, *GAINS)
    steps = [_decibels(both, "duty"), [-db for db in _decibels(both, "cable_loss")], _decibels(both, "tolerance")]
    shifts = [sum(chosen) for chosen in product(*([0, *each[:3]] for each in steps))]
    conducted = [level + shift for level in _decibels(upper, *CONDUCTED) for shift in shifts]
    radiated = [level + gain for level in conducted for gain in _decibels(both, *GAINS) or [0]]
    radiated += [level + shift for level in _decibels(upper, *RADIATED) for shift in shifts]
    conducted += [level - gain for level in _decibels(upper, *RADIATED) for gain in _decibels(both, *GAINS) or [0]]
    known = [*conducted, *radiated] if conducted or radiated else _decibels(lower, *POWERS)  # a field strength
    first = with_role(lower, *POWERS)[:1]
    return among(_decibels(first, *POWERS), known) and (not gains or among(_decibels(lower, *GAINS), gains))


def _run_together(upper: Table, lower: Table) -> bool:
    if not (_is_block(upper) and _is_block(lower)) or (lower.titles and lower.titles != upper.titles):
        return False
    last, first = upper.fields[-1].at, lower.fields[0].at
    return first.row == last.row + 1 and first.column == upper.fields[0].at.column


def _recut(upper: Table, lower: Table, guidance: Guidance) -> tuple[Table, Table]:
    """A block runs on until a label comes round again, so it takes whatever the next one opens with."""
    above, below = (first_meanings(each, guidance.pins) for each in (upper, lower))
    if next((each.role for each in below if each.role not in ("", "ignore")), "") in LABELS:
        return upper, lower
    lines, cuts = [*above, *below], [len(above)]
    for at in reversed(_between_lines(above)):
        moved = [each.role for each in above[at:] if each.role not in ("", "ignore")]
        is_free = all(role in INPUTS | LABELS and _KINDS.get(role, role) not in _kinds(below) for role in moved)
        if not is_free or "power" not in _kinds(above[:at]):
            break
        cuts += [at] * (above[at].role not in ("", "ignore"))
    if "power" not in _kinds(below):  # it needs one of the upper block's, unless those are all one calculation
        cuts = [at for at in cuts if "power" in _kinds(lines[at:]) and not _restates(lines[:at], lines[at:])] or cuts[
            :1
        ]
    wholest = max(_fitness(lines[:at], lines[at:])[0] for at in cuts)
    cuts = [at for at in cuts if _fitness(lines[:at], lines[at:])[0] == wholest]
    by_id = {question_id("at", lines[at].name): at for at in cuts}
    cut = max(cuts, key=lambda at: _fitness(lines[:at], lines[at:]))
    if len(by_id) > 1:
        answer = guidance.asking.ask(
            question_id("seam", upper.sheet.name or "", upper.title, *sorted(by_id)),
            f"Two blocks run together. Does {quoted(above[-1].name)} belong to the one above or to the one below?",
            {
                name: f"the lower block begins at {lines[at].called}, row {lines[at].field.at.row}"
                for name, at in by_id.items()
            },
            origin=upper.sheet.origin(above[-1].field.at),
            subject=_SUBJECT,
            assumed=question_id("at", lines[cut].name),
            arithmetic="settle",
            code="reading-assumed",
            accepted_as=next(iter(by_id)),
        )
        cut = by_id[answer]
    if cut == len(above):
        return upper, lower
    fields = [*upper.fields, *lower.fields]
    return _block(upper, fields[:cut], upper.titles), _block(lower, fields[cut:], lower.titles)
