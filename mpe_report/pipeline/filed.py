"""An exhibit that somebody else made, with no project: each of its tables under the method that its figures follow."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mpe_report.engine import evaluate as engine
from mpe_report.engine.audit import Check, checks_of
from mpe_report.engine.results import Evaluation
from mpe_report.errors import InputError, Origin
from mpe_report.files import Sources
from mpe_report.intake.formats import read_sheets
from mpe_report.intake.grid import Sheet
from mpe_report.intake.read import read_inputs
from mpe_report.model.terms import Market, Method, market_of
from mpe_report.pipeline import verdict
from mpe_report.pipeline.cited import Settings, cited_settings, groups_stated, is_ours, last_cited, methods_named
from mpe_report.pipeline.identity import with_identity
from mpe_report.pipeline.load import load
from mpe_report.pipeline.readings import with_answers
from mpe_report.project import layers
from mpe_report.project.exhibit import Exhibit
from mpe_report.project.schema import Lab, Project


@dataclass(frozen=True, eq=False)
class Trial:
    """The whole document under one method."""

    settings: Settings
    evaluation: Evaluation
    checks: Sequence[Check]

    @property
    def applies(self) -> bool:
        """Whether every row is inside the method's conditions."""
        return not any(row.ratio is None or row.reason for row in self.evaluation.assessments[0].applying)

    @property
    def method(self) -> Method:
        return self.evaluation.assessments[0].method


@dataclass(frozen=True)
class Filed:
    sheets: Sequence[Sheet]
    trials: Sequence[Trial]  # those that some table follows, the main one first
    checks: Sequence[tuple[Check, Trial]]
    markets: Mapping[Origin, frozenset[Market]] = field(default_factory=dict)  # of the rows that are not for all

    @property
    def settings(self) -> dict[str, Any]:
        """Those of a project that says the same."""
        merged = {key: value for trial in reversed(self.trials) for key, value in trial.settings.items()}
        methods = [each.method for trial in self.trials for each in trial.evaluation.assessments]
        # The FCC takes one or the other.
        rivals = [method for method in methods if method in ("fcc-exemption", "fcc-sar-exclusion")]
        kept = [method for method in dict.fromkeys(methods) if method not in rivals or method == rivals[0]]
        is_occupational = any(trial.settings.get("exposure") == "occupational" for trial in self.trials)
        return merged | {"methods": kept} | ({"exposure": "occupational"} if is_occupational else {})


def read_document(path: Path, settings: Settings, sources: Sources) -> list[Sheet]:
    pages = ",".join(pin.get("pages", "") for pin in settings.get("read", ()))
    return read_sheets(sources.read(path, Origin(path.name)), path.name, pages=pages)


def read_filed(path: Path, settings: Settings, sources: Sources | None = None) -> Filed:
    """The user's own settings go before what the document cites. A spreadsheet is read as `check` reads it."""
    sources = sources or Sources()
    project_of(path.name, settings)
    sheets = read_document(path, settings, sources)
    if any(sheet.is_document for sheet in sheets):
        return filed_from(sheets, settings)
    trial = _trial(load(path, settings, sources), settings)
    return Filed(trial.evaluation.exhibit.sheets, [trial], [(check, trial) for check in trial.checks])


def filed_from(sheets: Sequence[Sheet], settings: Settings) -> Filed:
    texts = [cell.text for sheet in sheets for cell in dict.fromkeys((*sheet.cells(), *sheet.remarks))]
    trials, errors = _trials(sheets, _wanted(cited_settings(texts), texts, settings))
    checks = _by_evidence(trials, sheets[0])
    # An extract may cite nothing, and a report may cite another rule than it follows.
    if not settings.get("methods") and (not (trials or errors) or any(_is_open_result(check) for check, _ in checks)):
        more, failures = _trials(sheets, _wanted(cited_settings(texts, others=True), texts, settings))
        trials, errors = [*trials, *more], [*errors, *failures]
    # An exclusion needs no gain, but is not what a table of power densities shows.
    is_compared = any(check.outcome != "unchecked" for trial in trials for check in trial.checks)
    if errors and not is_compared and not any(trial.method == "fcc-mpe" for trial in trials):
        raise errors[0]
    checks = _by_evidence(trials, sheets[0])
    followed = {trial for check, trial in checks if check.outcome != "unchecked" and check.row is not None}
    used = sorted(followed or {max(trials, key=lambda trial: trial.applies)}, key=trials.index)
    rows = used[0].evaluation.exhibit.inputs.transmitters
    markets, groups = _markets_of_rows(checks), groups_stated(texts, {row.radio for row in rows})
    if markets or groups is not None:
        used = [_narrowed(trial, markets, groups) for trial in used]
    checks = _by_evidence(used, sheets[0])
    return Filed(sheets, used, checks, markets)


def _wanted(cited: Sequence[Settings], texts: Sequence[str], settings: Settings) -> list[Settings]:
    if named := settings.get("methods"):
        every = [*cited, *cited_settings(texts, others=True)]
        cited = [
            each for name in named for each in [e for e in every if e["methods"] == [name]] or [{"methods": [name]}]
        ]
    given = {key: value for key, value in settings.items() if key != "methods"}
    return list({repr(merged): merged for merged in ({**each, **given} for each in cited)}.values())


def _trials(sheets: Sequence[Sheet], wanted: Sequence[Settings]) -> tuple[list[Trial], list[InputError]]:
    trials, errors = [], []
    for each in wanted:
        try:
            trials.append(_trial(exhibit_of(sheets, each), each))
        except InputError as error:
            errors.append(error)
    return trials, errors


def _is_open_result(check: Check) -> bool:
    return (
        check.outcome == "unchecked"
        and check.row is not None
        and check.printed.kind in ("density", "result", "threshold")
    )


def _markets_of_rows(checks: Sequence[tuple[Check, Trial]]) -> dict[Origin, frozenset[Market]]:
    """Where a row has results for only some of the document's markets, it is not sold in the others."""
    own: dict[Origin, set[Market]] = {}
    for check, trial in checks:
        if check.row is not None and check.outcome != "unchecked" and check.printed.kind not in ("eirp", "erp"):
            row = trial.evaluation.exhibit.inputs.transmitters[check.row]
            own.setdefault(row.origin, set()).add(market_of(trial.method))
    every = set().union(*own.values())
    return {origin: frozenset(markets) for origin, markets in own.items() if markets != every}


def _in_markets(exhibit: Exhibit, markets: Mapping[Origin, frozenset[Market]]) -> Exhibit:
    rows = tuple(replace(row, markets=markets.get(row.origin, row.markets)) for row in exhibit.inputs.transmitters)
    return replace(exhibit, inputs=replace(exhibit.inputs, transmitters=rows))


def _narrowed(trial: Trial, markets: Mapping[Origin, frozenset[Market]], groups: list[list[str]] | None) -> Trial:
    exhibit = _in_markets(trial.evaluation.exhibit, markets)
    if groups is None:
        return _trial(exhibit, trial.settings)
    project = exhibit.project.model_copy(update={"simultaneous": tuple(map(tuple, groups))})
    return _trial(replace(exhibit, project=project), {**trial.settings, "simultaneous": groups})


def project_of(file: str, settings: Settings) -> tuple[Project, dict[str, Origin]]:
    stack = [layers.Layer(file, {"tables": [file or "-"]}), layers.Layer(layers.COMMAND_LINE, settings)]
    return layers.validated(Project, stack, file), layers.origins(stack)


def exhibit_of(sheets: Sequence[Sheet], settings: Settings) -> Exhibit:
    """Without any lab.toml, whose defaults are not the author's."""
    file = sheets[0].file
    project, origins = project_of(file, settings)
    inputs = read_inputs(sheets, project, origins)
    exhibit = Exhibit(Path(file).stem, project, Lab(), inputs, origins, sheets=tuple(sheets))
    if not is_ours(cell.text for sheet in sheets for cell in sheet.cells()):
        return with_identity(exhibit)
    # What our own exhibit prints was settled before it was built. It names the product with its model.
    answers = {each.id: each.accepted_as or each.assumed or each.answers[0].id for each in inputs.questions}
    exhibit = with_identity(with_answers(exhibit, answers) if answers else exhibit)
    device = exhibit.project.device
    name, _, model = device.name.rpartition(", ")
    if name and not device.model and any(map(str.isdigit, model)):
        device = device.model_copy(update={"name": name, "model": model})
    return replace(exhibit, project=exhibit.project.model_copy(update={"device": device}))


def evaluation_of(filed: Filed) -> Evaluation:
    """Under all the methods that the document follows, or under its main one where they cannot stand together."""
    exhibit = filed.trials[0].evaluation.exhibit
    with suppress(InputError):
        return verdict.evaluate(
            _in_markets(exhibit_of(filed.sheets, filed.settings), filed.markets) if len(filed.trials) > 1 else exhibit
        )
    return verdict.evaluate(exhibit)


def _trial(exhibit: Exhibit, settings: Settings) -> Trial:
    evaluation = engine.evaluate(exhibit)
    return Trial(settings, evaluation, checks_of(evaluation))


def _merit(checks: Sequence[Check]) -> tuple[int, int]:
    outcomes = [check.outcome for check in checks]
    return outcomes.count("confirmed"), outcomes.count("differs")


def _by_evidence(trials: Sequence[Trial], sheet: Sheet) -> list[tuple[Check, Trial]]:
    """A table follows one method, but for columns that name another or that this one says nothing of."""
    tables: dict[Hashable, dict[tuple[str, bool], dict[Trial, list[Check]]]] = {}
    for trial in trials:
        for check in trial.checks:
            place = sheet.place_of(check.printed.origin)
            # Each sum in a sentence stands alone; the results of a calculation in prose go together.
            loose = check.printed.origin if check.row is None else None
            table = loose if place is None or place.table is None else place.table
            by_trial = tables.setdefault(table, {}).setdefault((check.printed.heading, check.row is None), {})
            by_trial.setdefault(trial, []).append(check)
    chosen: list[tuple[Check, Trial]] = []
    for columns in tables.values():
        plain = [column for (heading, _), column in columns.items() if not methods_named(heading)]
        first = next(iter(next(iter(columns.values())).values()))[0].printed.origin
        above = [next(iter(row.values())).text for n, row in sheet.rows.items() if n < sheet.position_of(first)[0]]
        # Some rules share their limits; then the one that was cited last holds.
        main = max(
            trials,
            key=lambda t: (
                _merit([c for each in plain for c in each.get(t, ())]),
                last_cited(t.method, above),
                t.applies,
            ),
        )
        for (heading, is_total), column in columns.items():
            named = [trial for trial in column if trial.method in methods_named(heading)]
            if not named and any(_merit(column.get(main, ()))):
                best = main
            else:
                best = max(named or column, key=lambda trial: (_merit(column[trial]), trial is main))
            # Only a heading that names a method can tie a wrong figure to it.
            is_stray = not named and best is not main and not _merit(column[best])[0] and not is_total
            chosen += [(replace(c, outcome="unchecked", computed=None) if is_stray else c, best) for c in column[best]]
    return chosen
