"""One file, from its bytes to what can be said of each of its figures."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mpe_report.audit import restated
from mpe_report.audit.arithmetic import worked
from mpe_report.audit.records import Audit, Figure
from mpe_report.engine.audit import Check
from mpe_report.engine.audit_values import is_in_decibels
from mpe_report.engine.results import DensityRow, Evaluation, Row
from mpe_report.errors import InputError, Origin, Problem
from mpe_report.files import Sources
from mpe_report.intake.grid import Sheet
from mpe_report.model.findings import Finding
from mpe_report.model.terms import Verdict, worst_verdict
from mpe_report.pipeline.cited import Settings, is_ours
from mpe_report.pipeline.filed import Filed, Trial, evaluation_of, filed_from, read_document, read_filed
from mpe_report.pipeline.verdict import as_problem
from mpe_report.project.layers import COMMAND_LINE
from mpe_report.render.result import result_data
from mpe_report.units import complies, linear

# What stands in for an input that the document leaves out, so that the rest can be checked.
_GAIN, _FREQUENCY = {"gain": "0 dBi"}, {"frequency": "2450 MHz"}
_WITHOUT_FREQUENCY = ("eirp", "erp", "density", "electric_field")
# The power of each kind of figure that the ratio follows
_EXPONENTS = {"limit": -1, "threshold": -1, "field_limit": -2, "electric_field": 2, "min_distance": 2}
_EXPONENTS |= dict.fromkeys(("density", "ratio", "result", "eirp", "erp"), 1)
_RESULTS = ("density", "ratio", "result", "electric_field")
_STATED_RESULTS = ("power density", "ratio", "sum", "total")
_STEPS = ("EIRP", "ERP", "conversion", "margin as written", "calculation as written", "sum as written")
_CONTRADICTIONS = ("printed-differs", "inputs-disagree", "frequency-outside-band")
_WORTH_SEEING = (
    "measured-above-tune-up",
    "gain-below-antenna-peak",
    "mimo-not-counted",
    "above-band-cap",
    "unread-rows",
    "unread-column",
)
_PASSES = re.compile(r"pass(ed)?|compli(es|ant|ance)|comply|exempt(ed)?|excluded", re.I)
_ADMITS_FAILURE = re.compile(r"\bfail|not compl|non.?complian|exceeds\b|evaluation (is )?required", re.I)


def audit_file(path: Path, settings: Settings | None = None, sources: Sources | None = None) -> Audit:
    """An unusable file is an outcome like the others, not an error."""
    settings, sources, sheets = settings or {}, sources or Sources(), list[Sheet]()
    try:
        content = sources.read(path, Origin(path.name))
        sheets = read_document(path, settings, sources)
    except InputError as error:
        return Audit(path.name, obstacles=error.problems)
    blank = Audit(path.name, sheets=sheets, content=content)
    try:
        is_document = all(sheet.is_document for sheet in sheets)
        return _audited(blank, filed_from(sheets, settings) if is_document else read_filed(path, settings, sources), {})
    except InputError as error:
        problems = error.problems
    for stand_ins in (_GAIN, _FREQUENCY, _GAIN | _FREQUENCY):
        if is_document and settings.keys().isdisjoint(stand_ins):
            with suppress(InputError):
                return _audited(blank, filed_from(sheets, {**settings, **stand_ins}), stand_ins, problems)
    return replace(blank, figures=list(_written_out(sheets)), obstacles=problems)


def _audited(blank: Audit, filed: Filed, stand_ins: Settings, problems: Sequence[Problem] = ()) -> Audit:
    sheets, main = filed.sheets, filed.trials[0].evaluation
    guesses = {index: _guessed(row, stand_ins, filed) for index, row in enumerate(main.assessments[0].rows)}
    figures = [_figure(check, trial, guesses) for check, trial in filed.checks]
    figures += _unlisted(list(_written_out(sheets)), figures)
    is_whole = not any("frequency" in own for own in guesses.values())
    is_one_calculation = len(guesses) == 1 and not any(check.printed.kind in _RESULTS for check, _ in filed.checks)
    totals = [
        figure for figure in figures if figure.name.startswith(("sum", "total")) and figure.outcome == "confirmed"
    ]
    known, checks = (
        restated.Known(filed.trials, totals, _is_ours(filed) or is_one_calculation),
        [check for check, _ in filed.checks],
    )
    if not any(check.printed.kind in _RESULTS for check in checks):
        figures = [
            (each.name.startswith("calculation") and restated.of_calculation(each, known)) or each for each in figures
        ]
    for sheet in (sheet for sheet in sheets if sheet.is_document):
        further = [
            each
            for cell in dict.fromkeys(sheet.cells())
            for each in restated.in_sentences(cell.text, sheet.origin(cell), known)
        ]
        further += restated.in_tables(sheet, checks, known)
        is_sure = not any(guesses.values())
        figures += [
            each
            if is_sure or (each.outcome == "confirmed" and is_whole)
            else _unchecked(each, "Its inputs are not all stated.")
            for each in _unlisted(further, figures)
        ]
    rows = _rows_as_judged(filed)
    figures += _verdicts(rows, sheets, len(filed.trials) == 1) if not any(guesses.values()) else ()
    obstacles = list(_obstacles(filed, figures))
    is_supported = is_whole and not (stand_ins and obstacles)
    evaluation = evaluation_of(filed)
    sums = [evaluation.worst_ratio] if _is_ours(filed) else list(_sums_of_ratios(figures))
    # Results that agree have shown what a heading means.
    awaited = [each for each in evaluation.awaiting if not each.of_heading or obstacles]
    obstacles += map(as_problem, awaited)
    return replace(
        blank,
        sheets=sheets,
        figures=sorted(figures, key=lambda figure: _order(figure.origin, sheets)),
        contradictions=_contradictions(filed),
        obstacles=[*(problems if figures and not is_supported else ()), *obstacles],
        remarks=list(dict.fromkeys(_remarks(filed, evaluation, guesses))),
        methods=filed.settings["methods"],
        verdict=_verdict(rows, sums, bool(awaited)) if is_supported else None,
        worst_ratio=max(filter(None, (*(row.ratio for row in rows), *sums)), default=None) if is_supported else None,
        result=result_data(evaluation) if is_supported else None,
    )


def _is_ours(filed: Filed) -> bool:
    return is_ours(cell.text for sheet in filed.sheets for cell in sheet.cells())


def _order(origin: Origin, sheets: Sequence[Sheet]) -> tuple[int, ...]:
    return next((sheet.position_of(origin) for sheet in sheets if sheet.place_of(origin)), ())


def _guessed(row: Row, stand_ins: Settings, filed: Filed) -> set[str]:
    """Which of a row's inputs the document does not state."""
    each, gain = row.transmitter, row.source.gain
    guessed = {"gain"} if "gain" in stand_ins and gain and gain.basis == "setting" else set()
    if "frequency" in stand_ins and each.origins.get("frequency", Origin(COMMAND_LINE)).file == COMMAND_LINE:
        guessed.add("frequency")
    needs_distance = any(trial.method not in ("eu-low-power", "ised-exemption") for trial in filed.trials)
    if needs_distance and "distance" in each.assumed and not any(printed.at_cm for printed in each.printed):
        texts = (cell.text for sheet in filed.sheets for cell in sheet.cells())
        guessed |= (
            set() if any(re.search(r"\b(20(\.0+)? ?c|0\.20? ?|200 ?m)m", text) for text in texts) else {"distance"}
        )
    return guessed


def _unchecked(figure: Figure, reason: str) -> Figure:
    return Figure(
        figure.origin, figure.subject, figure.name, figure.printed, "unchecked", reason=reason, value=figure.value
    )


def _figure(check: Check, trial: Trial, guesses: dict[int, set[str]]) -> Figure:
    printed, row = check.printed, None if check.row is None else trial.evaluation.assessments[0].rows[check.row]
    subject, value = row.transmitter.name if row else "", printed.value / printed.scale
    figure = Figure(
        printed.origin,
        subject,
        check.name,
        printed.text,
        check.outcome,
        check.computed,
        printed.shown_unit,
        value=value,
    )
    guessed = set().union(*guesses.values()) if check.row is None else guesses.get(check.row, set())
    if check.outcome == "unchecked" or check.computed is None:
        return _unchecked(figure, "None of the methods that the document cites gives such a figure.")
    if "frequency" in guessed and printed.kind not in _WITHOUT_FREQUENCY:
        return _unchecked(figure, "The document gives no frequency for it.")
    if check.outcome == "confirmed":
        return figure
    if (missing := sorted(guessed - {"frequency"})) and printed.kind not in ("limit", "threshold", "field_limit"):
        return _unchecked(figure, f"The document gives no {' and no '.join(missing)} for it.")
    cause = f"Likely cause: {check.causes[0]}." if check.causes else ""
    changes = None if "frequency" in guessed else _changes_verdict(check, row)
    return replace(figure, understated=check.understated, verdict_changes=changes, reason=cause)


def _changes_verdict(check: Check, row: Row | None) -> bool:
    """Whether the row or the sum lands on the other side of its limit than the printed figure puts it."""
    printed, ours = check.printed, check.computed or 0
    theirs = printed.value / printed.scale
    if row is None:
        whole = 100 if printed.unit == "%" else 1
        return complies(ours / whole) != complies(theirs / whole)
    factor = linear(theirs - ours) if is_in_decibels(printed) else theirs / ours if ours and theirs > 0 else 1e-9
    exponent = 1 if check.name == "result" else _EXPONENTS.get(printed.kind, 0)
    return row.ratio is not None and complies(row.ratio) != complies(row.ratio * factor**exponent)


def _written_out(sheets: Sequence[Sheet]) -> Iterator[Figure]:
    for sheet in sheets:
        for cell in dict.fromkeys(sheet.cells()):
            yield from worked(cell.text, sheet.origin(cell)) if "=" in cell.text or "margin" in cell.text else ()


def _unlisted(further: Sequence[Figure], figures: Sequence[Figure]) -> list[Figure]:
    """A figure is listed once, unless a second look finds fault with it."""
    listed = {(figure.origin, figure.value): figure.outcome for figure in figures}
    return [
        each
        for each in further
        if listed.get((each.origin, each.value), "") in ("", *["confirmed"] * (each.outcome == "differs"))
    ]


def _rows_as_judged(filed: Filed) -> list[Row]:
    """Each row under the methods of the tables in which it has results."""
    pairs = {
        (trial, check.row)
        for check, trial in filed.checks
        if check.row is not None and check.outcome != "unchecked" and check.printed.kind not in ("eirp", "erp")
    }
    judged = {index for _, index in pairs}
    return [
        row
        for trial in filed.trials
        for assessment in trial.evaluation.assessments
        for index, row in enumerate(assessment.rows)
        if row.applies and ((trial, index) in pairs or (index not in judged and trial is filed.trials[0]))
    ]


def _sums_of_ratios(figures: Sequence[Figure]) -> Iterator[float]:
    """Those that the document prints, as recomputed. Which other radios send together is not known."""
    for each in (each for each in figures if each.name.startswith(("sum", "total")) and each.unit in ("", "%")):
        # A sum without a unit may be one of percentages.
        if each.computed and (each.unit or (each.value or 0) <= 2):
            yield each.computed / (100 if each.unit else 1)


def _verdict(rows: Sequence[Row], sums: Sequence[float | None], is_awaiting: bool) -> Verdict:
    is_over = not all(map(complies, filter(None, sums))) and all(row.verdict == "pass" for row in rows)
    over: Verdict = "fail" if any(isinstance(row, DensityRow) for row in rows) else "evaluation-required"
    return worst_verdict(
        [*(row.verdict for row in rows), over if is_over else "evaluation-required" if is_awaiting else "pass"]
    )


def _verdicts(rows: Sequence[Row], sheets: Sequence[Sheet], has_one_method: bool) -> Iterator[Figure]:
    """A pass that the document claims for a row which is over its limit."""
    is_admitted = any(_ADMITS_FAILURE.search(cell.text) for sheet in sheets for cell in sheet.cells())
    for row in (row for row in rows if row.verdict == "fail" or (has_one_method and not complies(row.ratio or 0))):
        each = row.transmitter
        for sheet in (sheet for sheet in sheets if sheet.place_of(each.origin)):
            claim = next(
                (c for c in sheet.rows[sheet.position_of(each.origin)[0]].values() if _PASSES.fullmatch(c.text)), None
            )
            if claim or (row.verdict == "fail" and not is_admitted):
                origin, text = (sheet.origin(claim), claim.text) if claim else (each.origin, "as compliant")
                yield Figure(origin, each.name, "verdict", text, "differs", row.ratio, "times the limit", None, True)


def _obstacles(filed: Filed, figures: Sequence[Figure]) -> Iterator[Problem]:
    """A limit or an EIRP that agrees says nothing of a result that was not compared."""
    file = Origin(filed.sheets[0].file)
    compared = {figure.origin for figure in figures if figure.outcome != "unchecked"}
    results = [check for check, _ in filed.checks if check.printed.kind in _RESULTS]
    done = {check.row for check in results if check.printed.origin in compared}
    missed = {check.printed.origin for check in results if check.row not in done}
    unchecked = [figure for figure in figures if figure.outcome == "unchecked"]
    if first := next((each for each in unchecked if each.origin in missed or each.name in _STATED_RESULTS), None):
        fix = "Check it by eye, or supply what is missing: --method, --gain, --distance or --frequency."
        yield Problem(first.origin, f"The {first.name} {first.printed} was not compared. {first.reason}", fix)
    elif not any(
        figure.outcome == "differs" or (figure.outcome == "confirmed" and figure.name not in _STEPS)
        for figure in figures
    ):
        message = "The document's powers were read, but it prints no result that could be compared with them."
        yield Problem(file, message, "To calculate the results, run: mpe-report check")
    yield from (Problem(file, sheet.warning, "Check that part by eye.") for sheet in filed.sheets if sheet.warning)


def _contradictions(filed: Filed) -> list[Finding]:
    evaluation = filed.trials[0].evaluation
    checked = {check.printed.origin for check in filed.trials[0].checks}
    return [
        each
        for each in evaluation.findings
        if each.code in _CONTRADICTIONS and not (each.code == "printed-differs" and each.origin in checked)
    ]


def _remarks(filed: Filed, evaluation: Evaluation, guesses: dict[int, set[str]]) -> Iterator[str]:
    guessed = set().union(*guesses.values())
    yield from ["The document states no antenna gain; 0 dBi was tried."] * ("gain" in guessed)
    yield from ["The document states no distance; 20 cm was tried."] * ("distance" in guessed)
    yield from (sheet.note for sheet in filed.sheets if sheet.note)
    yield from (f"{each.origins[0].cell}: {each.text}" if each.origins else each.text for each in evaluation.questions)
    asked = {each.text for each in evaluation.questions}
    # Which antenna a row uses is not printed, and ours was held against its own when it was built.
    for each in () if _is_ours(filed) else evaluation.findings:
        if each.code in _WORTH_SEEING and each.message not in asked:
            yield f"{each.origin.cell}: {each.message}" if each.origin and each.origin.cell else each.message
