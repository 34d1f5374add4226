"""The one door: sheets and answers in; transmitters, gain points and open questions out, or every problem at once."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from mpe_report.errors import InputError, Origin, Problem, quoted
from mpe_report.intake.device.apart import radios_apart
from mpe_report.intake.device.blank_gains import with_gains_from_above
from mpe_report.intake.device.chain_rows import with_chains
from mpe_report.intake.device.radios import with_radios
from mpe_report.intake.device.repeats import merge_repeats
from mpe_report.intake.grid import Sheet
from mpe_report.intake.ledger import unread
from mpe_report.intake.ledger.closing import announcements, close_account
from mpe_report.intake.meanings.asking import Asking
from mpe_report.intake.meanings.columns import Guidance, pinned_meanings
from mpe_report.intake.meanings.contents import Contents, contents_of
from mpe_report.intake.meanings.device_sheet import is_device_sheet
from mpe_report.intake.meanings.identity import identity_in
from mpe_report.intake.meanings.pins import pinned_parts, pins_for, unused_meanings
from mpe_report.intake.rows.antennas import with_antennas_paired
from mpe_report.intake.rows.defaults import Defaults, defaults_of
from mpe_report.intake.rows.draft import Draft
from mpe_report.intake.rows.markets import band_by_band, bands_not_in_market, with_national_bands
from mpe_report.intake.rows.tables import Gathered, gather
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import Inputs, TableReading
from mpe_report.model.questions import Question
from mpe_report.model.terms import MOBILE_DISTANCE_CM
from mpe_report.project.schema import Project

__all__ = ["UnreadableTables", "pins_for", "read_inputs"]

# Said once, however many rows they hold for
_SAID_ONCE = ("frequency-from-name", "how-read", "measured-only", "no-tolerance", "reading-assumed", "unread-column")
_OF_ROWS = frozenset({"mode", "channel", "distance", "duty"})  # roles that antenna data do without
_CAUSE = re.compile(r" Likely cause: .*")


class UnreadableTables(InputError):
    """Carries how far the tables were understood, so that a wrong reading can be shown and corrected."""

    def __init__(
        self, problems: Iterable[Problem], readings: Sequence[TableReading] = (), questions: Iterable[Question] = ()
    ) -> None:
        super().__init__(problems, questions)
        self.readings = tuple(readings)


def read_inputs(sheets: Sequence[Sheet], project: Project, origins: Mapping[str, Origin]) -> Inputs:
    asking = Asking(project.answers, origins)
    defaults = _defaults(project, origins, asking.problems)
    guidance = Guidance(
        pinned_meanings(project.columns, origins), asking, project.distance is not None, project.frequency is not None
    )
    settings = list(filter(is_device_sheet, sheets))
    parts, passed_over = pinned_parts(
        [each for each in sheets if not is_device_sheet(each)], project.read, origins.get("read")
    )
    every = contents_of(parts, guidance)
    parts = [each.sheet for each in every]
    gathered = gather(every, defaults)
    _refuse([*gathered.problems, *_unusable(every, gathered)], gathered, asking)
    merge_repeats(gathered, every)
    drafts = _across_rows(gathered, every, project, defaults, asking)
    apart = radios_apart(drafts, parts, asking, may_ask=project.simultaneous is None)
    account = close_account(drafts, gathered, parts, settings, asking, project)
    _refuse(account.problems, gathered, asking)
    rows = account.rows
    radios = {row.radio.casefold(): row.radio for row in rows}
    findings = [
        *passed_over,
        *unused_meanings(guidance.pins, every),
        *asking.notes,
        *_of_rows(drafts, gathered),
        *announcements(every, gathered),
        *account.findings,
        *bands_not_in_market(drafts, defaults.markets),
        *asking.unused_answers(),
    ]
    return Inputs(
        transmitters=tuple(rows),
        # A radio that only the antenna table names must not hide that table's gains.
        gain_points=tuple(p if p.radio.casefold() in radios else replace(p, radio="") for p in gathered.points),
        default_gain_dbi=defaults.gain_dbi,
        antenna_spacing_cm=defaults.antenna_spacing_cm,
        evaluated=tuple(replace(e, radio=radios.get(e.radio.casefold(), e.radio)) for e in defaults.evaluated),
        printed_totals=tuple(
            (total, tuple(index for index, row in enumerate(rows) if table in (None, row.table_number)))
            for total, table in gathered.totals
        ),
        findings=(*_said_once(findings), *_grouping(drafts)),
        tables=tuple(gathered.readings),
        questions=tuple(asking.open.values()),
        idle_settings=frozenset(_idle_settings(drafts, defaults)),
        apart=apart,
        identity=identity_in(every),
    )


def _defaults(project: Project, origins: Mapping[str, Origin], problems: list[Problem]) -> Defaults:
    try:
        return defaults_of(project, origins)
    except InputError as error:  # stand-ins, so that the tables' own problems are found too
        problems += error.problems
        return Defaults(distance_cm=MOBILE_DISTANCE_CM, frequency_mhz=(2400, 2400) if project.frequency else None)


def _refuse(problems: Sequence[Problem], gathered: Gathered, asking: Asking) -> None:
    if problems or asking.problems:
        asked = [
            each for each in asking.open.values() if each.arithmetic in ("", "settle") and not each.only_if_decisive
        ]
        raise UnreadableTables([*asking.problems, *problems], gathered.readings, asked)


def _across_rows(
    gathered: Gathered, every: Sequence[Contents], project: Project, defaults: Defaults, asking: Asking
) -> list[Draft]:
    """What no row says on its own: its radio, the chains that send with it, and their antennas."""
    drafts = [with_national_bands(draft, defaults.markets) for draft in gathered.drafts]
    if not (gathered.points or project.max_gain_table or project.gain):
        drafts = with_gains_from_above(drafts)
    elif gathered.points or project.max_gain_table:
        drafts = [each for draft in drafts for each in ([draft] if draft.row.gains_dbi else band_by_band(draft))]
    named = [*(name for group in project.simultaneous or () for name in group), *(e.radio for e in project.evaluated)]
    drafts = with_radios(drafts, sum(bool(each.tune_ups) for each in every) > 1, named, asking)
    chained = with_chains(drafts, [each.sheet for each in every])
    return _with_nearest_distance(with_antennas_paired(chained, gathered.points), asking)


def _with_nearest_distance(drafts: Sequence[Draft], asking: Asking) -> list[Draft]:
    """20 cm is no safe assumption for a device that is used closer."""
    nearest = min((draft.row for draft in drafts), key=lambda row: row.distance_cm)

    def placed(draft: Draft) -> Draft:
        if nearest.distance_cm >= MOBILE_DISTANCE_CM or "distance" not in draft.row.assumed:
            return draft
        answer = asking.ask(
            "rows-without-distance",
            f"Some rows give no distance, and others give {nearest.distance_cm:g} cm. Which holds for them?",
            {"nearest": f"{nearest.distance_cm:g} cm", "mobile": f"{MOBILE_DISTANCE_CM:g} cm"},
            origin=draft.row.origin,
            subject="the separation distance",
            assumed="nearest",
        )
        is_near = answer == "nearest"
        return (
            draft.changed(distance_cm=nearest.distance_cm, assumed=draft.row.assumed - {"distance"})
            if is_near
            else draft
        )

    return list(map(placed, drafts))


def _unusable(every: Sequence[Contents], gathered: Gathered) -> Iterator[Problem]:
    for table in gathered.tables:
        yield from unread.spilt_rows(table.read.table, table.read.columns) if table.read.kind == "tune-up" else ()
    if not gathered.drafts and not gathered.problems:
        yield _no_table(every)
        return
    identified = {origin.file for _, origin in identity_in(every).values()} if len(every) > 1 else set()
    for file in dict.fromkeys(each.sheet.file for each in every):
        own = [each for each in every if each.sheet.file == file]
        if (
            not any(each.shared or any(read.kind != "other" for read in each.tables) for each in own)
            and file not in identified
        ):
            message = "This file is listed, but holds no table of powers or gains, and nothing else that is needed."
            yield Problem(
                Origin(file), message, "Check that it is the right file and its headings, or take it off the list."
            )


def _no_table(every: Sequence[Contents]) -> Problem:
    tables = [read for each in every for read in (*each.tables, *each.sharing)]
    if antennas := next((read for read in tables if read.kind == "antenna" and not read.has(_OF_ROWS)), None):
        fix = "If its powers are in another file, join the two: mpe-report init DIR --from POWERS ANTENNAS"
        return Problem(antennas.origin, "No table with a transmit power was found, only antenna data.", fix)
    for read in tables:
        if names := [quoted(each.name) for each in read.columns if not each.role and each.filled and each.name]:
            message = f"No column of this table is a power. Headings that are not known: {', '.join(names)}."
            fix = 'Head the power "Max tune-up power", with its unit, or give its meaning under [columns].'
            return Problem(read.origin, message, fix)
    fix = 'Give a table with headings such as "Mode", "Frequency (MHz)" and "Max tune-up power (dBm)".'
    files = ", ".join(dict.fromkeys(each.sheet.file for each in every))
    origin = tables[0].origin if tables else Origin(files) if files else None
    return Problem(origin, "No table with a transmit power was found.", fix)


def _idle_settings(drafts: Sequence[Draft], defaults: Defaults) -> Iterator[str]:
    """One that only repeats what a row says misleads nobody."""
    rows, taken = [draft.row for draft in drafts], {name for draft in drafts for name in draft.record.settings_taken}
    is_repeated = {
        "distance": defaults.distance_cm is None
        or math.isclose(min(row.distance_cm for row in rows), defaults.distance_cm),
        "frequency": defaults.frequency_mhz is None or any(row.frequency_mhz == defaults.frequency_mhz for row in rows),
        "duty": defaults.duty is None or math.isclose(max(row.duty for row in rows), defaults.duty.fraction),
    }
    return (name for name, repeats in is_repeated.items() if not repeats and name not in taken)


def _of_rows(drafts: Sequence[Draft], gathered: Gathered) -> Iterator[Finding]:
    sheets = {table.number: table.contents.sheet for table in gathered.tables}
    found = [
        (draft.row.table_number, replace(each, row=index))
        for index, draft in enumerate(drafts)
        for each in (*draft.record.findings, *unread.concealed(draft.record, sheets[draft.row.table_number]))
    ]
    # A cause is named only if it explains the table's other wrong conversions too.
    causes: dict[int, set[str]] = {}
    for table, each in found:
        if each.code == "printed-differs":
            causes.setdefault(table, set()).add("".join(_CAUSE.findall(each.message)))
    for table, each in found:
        yield replace(each, message=_CAUSE.sub("", each.message)) if len(causes.get(table, ())) > 1 else each


def _said_once(findings: Sequence[Finding]) -> list[Finding]:
    """A finding about a column or a sheet belongs to no one row."""

    def key(found: Finding) -> object:
        general = found.code in _SAID_ONCE or not (found.origin and found.origin.cell)
        return (
            (found.code, found.message, found.origin and (found.origin.file, found.origin.sheet)) if general else found
        )

    counts, first = Counter(map(key, findings)), dict[object, Finding]()
    for found in findings:
        first.setdefault(key(found), found)
    return [replace(found, row=None) if counts[each] > 1 and each != found else found for each, found in first.items()]


def _grouping(drafts: Sequence[Draft]) -> list[Finding]:
    inferred = Counter(draft.row.radio for draft in drafts if not draft.record.labels.get("radio"))
    if inferred.total() < 2:
        return []
    radios = "; ".join(f"{radio} ({count} {'row' if count == 1 else 'rows'})" for radio, count in inferred.items())
    message = f"Rows were grouped into radios by what they name: {radios}. A Radio column overrides this."
    return [finding("radios-inferred", message)]
