"""The next revision of each exhibit that has changed since it was issued."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import tomlkit

from mpe_report.batch import history
from mpe_report.batch.outcome import FIRST_REVISION
from mpe_report.batch.run import Options, locked
from mpe_report.batch.state import State
from mpe_report.errors import InputError, Origin, Problem, refusal
from mpe_report.files import DEFAULT_FORMATS, Sources, write_whole
from mpe_report.pipeline.discover import Found, discover
from mpe_report.pipeline.load import load
from mpe_report.pipeline.verdict import evaluate
from mpe_report.project.editing import edited
from mpe_report.project.revisions import next_number, revisions_file
from mpe_report.project.schema import Revision
from mpe_report.render.result import result_json
from mpe_report.review.account import revision_note
from mpe_report.review.changes import compare
from mpe_report.review.sides import stored_side

_NEW_FILE = b"# The revision history that mpe-report revise keeps. You may reword it.\nformat = 1\n"


@dataclass(frozen=True)
class Revised:
    """One exhibit's new revision."""

    found: Found
    revision: Revision
    earlier: tuple[Revision, ...]  # as the exhibit had them
    first_issue: Revision | None  # to be recorded too, where it had none

    @property
    def file(self) -> Path:
        """Where it is recorded. A workbook is the customer's, and is never written."""
        is_own_project = self.found.source.suffix.lower() == ".toml" and not self.found.host
        return self.found.file if is_own_project else revisions_file(self.found.file)


@dataclass(frozen=True)
class Plan:
    options: Options  # with which to build them
    revised: Sequence[Revised]
    unchanged: Sequence[str]
    never_built: Sequence[str]
    unusable: Mapping[str, Sequence[Problem]]


def revise(inputs: Iterable[Path], options: Options, date: datetime.date) -> Plan:
    """Records the revisions, unless it is a dry run. Then build with `run(inputs, plan.options)`."""
    exhibits = discover(inputs)
    options = as_last_built(exhibits, options)
    state = State(options.out, options.settings, options.per_market)
    revised, unchanged, never_built, unusable = [], [], [], dict[str, Sequence[Problem]]()
    with locked(options):
        for done, found in enumerate(exhibits):
            options.progress(done, len(exhibits))
            try:
                if found.problems:
                    raise InputError(found.problems)
                if not any(map(Path.is_file, state.results(found.name))):
                    never_built.append(found.name)
                elif each := _revised(found, state, date):
                    revised.append(each)
                else:
                    unchanged.append(found.name)
            except InputError as error:
                unusable[found.name] = error.problems
        if never_built and not (revised or unchanged or unusable):
            fix = "Name the folder that holds the issued exhibits with -o, or make the first issue with build."
            raise refusal(Origin(str(options.out)), "Nothing of this was built here, so nothing can be revised.", fix)
        contents = _recorded(revised)
        if not options.dry_run:
            write_whole(contents)
    # One that could not be revised must not go out with new figures under its old number.
    return Plan(replace(options, refused=unusable), revised, unchanged, never_built, unusable)


def as_last_built(exhibits: Sequence[Found], options: Options) -> Options:
    """Other options would show changes that nobody made. Those that are given now go on top."""
    records = list(filter(None, map(State(options.out, {}).built, exhibits)))
    if len({(each.settings, each.per_market) for each in records}) > 1:
        message = "These exhibits were last built with different options."
        raise refusal(Origin(str(options.out)), message, "Revise each group by itself, or build them all again first.")
    last: dict[str, Any] = records[0].given if records else {}
    # A revision is for issue.
    if report := {key: value for key, value in last.pop("report", {}).items() if key != "draft"}:
        last["report"] = report
    formats = tuple(dict.fromkeys(key.rpartition(".")[2] for each in records for key in each.outputs))
    return replace(
        options,
        formats=options.formats or formats or DEFAULT_FORMATS,
        settings={**last, **options.settings},
        per_market=options.per_market or any(each.per_market for each in records),
    )


def _revised(found: Found, state: State, date: datetime.date) -> Revised | None:
    built = state.built(found)
    is_current = built and not state.why_out_of_date(found, built, ())
    if built and is_current and not (built.earlier and built.earlier.unrevised):
        return None
    evaluation = evaluate(load(found.source, state.settings))
    project = evaluation.exhibit.project
    number = project.revisions[-1].number if project.revisions else FIRST_REVISION
    standing = built.standing if built else state.standing_in_result(found.name)
    if folder := history.first_of(state.out, found.name, number):
        issued = history.kept_side(folder, found.name)
    elif standing and (standing.draft or standing.revision not in (None, number)):
        return None  # this revision has not been issued yet
    else:
        issued = history.side_of(*state.results(found.name))
    if issued is None:
        message = "Its earlier draft and result cannot be read, so what changed is not known."
        raise refusal(Origin(found.name), message, "Add the revision by hand, or put those files back.")
    # Without the drafts, since a new template or a new version of the product changes no exhibit's substance.
    comparison = compare(replace(issued, html=None), stored_side(found.name, result_json(evaluation).encode()))
    changes = [each for each in comparison.of(*history.FIGURES, "detail") if each.field != "date"]
    if not changes:
        return None
    issue_date = issued.result["report"].get("date")
    first = None if project.revisions else Revision(number=FIRST_REVISION, date=issue_date, change="First issue.")
    known = [first] if first else project.revisions
    if known[-1].date and date < known[-1].date:
        message = f"Revision {known[-1].number} is of {known[-1].date}, which is later than {date}."
        raise refusal(Origin("--date"), message, "Give the date of the new revision.")
    note = revision_note(replace(comparison, changes=tuple(changes)))
    return Revised(found, Revision(number=next_number(known), date=date, change=note), project.revisions, first)


def _recorded(revised: Sequence[Revised]) -> dict[Path, bytes]:
    by_file: dict[Path, list[Revised]] = {}
    for each in revised:
        by_file.setdefault(each.file, []).append(each)
    return {
        file: edited(Sources().read(file, Origin(file.name)) if file.exists() else _NEW_FILE, partial(_add, own))
        for file, own in by_file.items()
    }


def _add(revised: Sequence[Revised], document: tomlkit.TOMLDocument) -> None:
    for each in revised:
        is_project = each.file == each.found.file
        # A project's own list replaces the one that it had from its lab.
        inherited = each.earlier if is_project and "revisions" not in document else ()
        if is_project:
            if "report" not in document:
                document["report"] = tomlkit.table()
            document["report"]["date"] = each.revision.date
        entries: Any = document.setdefault("revisions", tomlkit.aot())
        for revision in filter(None, (*inherited, each.first_issue, each.revision)):
            is_inline = not isinstance(entries, tomlkit.items.AoT)
            entry = tomlkit.inline_table() if is_inline else tomlkit.table()
            entry.update({"host": each.found.host} if each.found.host else {})
            entry.update(revision.model_dump(exclude_none=True))
            if not is_inline:
                entry.trivia.indent = "\n"
                for item in _take_tail(entries[-1]) if entries else ():
                    entry.add(item)
            entries.append(entry)


def _take_tail(table: tomlkit.items.Table) -> list[Any]:
    """The blank line after an entry, and any comments below it, which belong to whatever follows."""
    body = table.value.body
    last = max((at for at, (key, _) in enumerate(body) if key), default=0)
    start = next(
        (at for at in range(last + 1, len(body)) if isinstance(body[at][1], tomlkit.items.Whitespace)), len(body)
    )
    tail = [item for _, item in body[start:]]
    del body[start:]
    return tail
