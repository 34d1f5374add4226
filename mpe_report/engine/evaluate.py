"""One exhibit through every method that it names."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mpe_report.engine import checks
from mpe_report.engine.allowance import GAIN_METHODS, allow
from mpe_report.engine.assumptions import assumptions
from mpe_report.engine.audit import audit
from mpe_report.engine.caveats import caveats
from mpe_report.engine.markets import market_results, markets_of, methods_of
from mpe_report.engine.methods import assess, exemption
from mpe_report.engine.methods.case import case_of, is_for
from mpe_report.engine.radios import together
from mpe_report.engine.results import Allowance, Assessment, Evaluation, OtherMarketRow, Source
from mpe_report.engine.sources import missing_gain, settle
from mpe_report.errors import InputError, Problem
from mpe_report.files import digest
from mpe_report.model.findings import finding
from mpe_report.model.terms import MARKET_NAMES, Exposure, Market, Method, market_of
from mpe_report.project.exhibit import Exhibit
from mpe_report.units import decibels


def evaluate(exhibit: Exhibit) -> Evaluation:
    methods, exposure = methods_of(exhibit), exhibit.project.exposure or "general"
    sources, gain_findings = settle(exhibit)
    if problems := [*_method_problems(exhibit, methods), *_row_problems(sources, exhibit, methods)]:
        raise InputError(problems)
    settled = {market: _in_market(market, sources, exhibit, methods) for market in markets_of(exhibit)}
    cases = [case_of(method, settled[market_of(method)][0], exhibit) for method in methods]
    allowed = {_gain_method(market, methods): tuple(own) for market, (_, own) in settled.items()}
    assessments = tuple(
        replace(_in_input_order(assess(case), sources), allowances=allowed.get(case.method, ())) for case in cases
    )
    # A source as the first method that takes it has it: a permitted gain differs from market to market.
    taken = {source.index: source for case in reversed(cases) for source in case.sources}
    used = [taken[index] for index in sorted(taken)]
    limits = list(caveats(assessments, exhibit))
    findings = [
        *exhibit.inputs.findings,
        *(found for found in gain_findings if found.row is None or found.row in taken),
        *(found for caveat in limits for found in caveat.findings),
        *audit(exhibit.inputs, assessments),
        *checks.row_findings(used),
        *checks.project_findings(exhibit, methods),
        *checks.sum_findings(assessments),
        *checks.mimo_findings(used),
    ]
    if unused := [source.transmitter for source in sources if source.index not in taken]:
        message = (
            f"Rows for other markets than this exhibit's are not assessed: {len(unused)}, from {unused[0].name} on."
        )
        findings.append(finding("left-aside", message, unused[0].origin))
    findings = checks.with_acceptances(findings, exhibit)
    findings.sort(key=lambda found: (found.severity != "warning", -1 if found.row is None else found.row))
    return Evaluation(
        exhibit=exhibit,
        exposure=exposure,
        sources=tuple(taken.get(source.index, source) for source in sources),
        assessments=assessments,
        markets=tuple(market_results(assessments)),
        allowances=tuple(each for own in allowed.values() for each in own),
        assumptions=(*assumptions(used, cases), *(each.sentence for each in limits if each.sentence)),
        findings=tuple(findings),
        fingerprint=_fingerprint(used, exhibit, methods, exposure),
        reservations=tuple(each.sentence for each in limits if each.qualifies),
        provisional=any(each.drafts for each in limits),
    )


def _gain_method(market: Market, methods: Sequence[Method]) -> Method | None:
    return next((method for method in GAIN_METHODS if method in methods and market_of(method) == market), None)


def _in_market(
    market: Market, sources: Sequence[Source], exhibit: Exhibit, methods: Sequence[Method]
) -> tuple[Sequence[Source], list[Allowance]]:
    """With the market's own permitted gain wherever none was declared."""
    method = _gain_method(market, methods)
    if not exhibit.project.max_gain_table or method is None:
        return sources, []
    opened, allowances = allow(case_of(method, sources, exhibit))
    return [opened.get(source.index, source) for source in sources], allowances


def _in_input_order(assessment: Assessment, sources: Sequence[Source]) -> Assessment:
    own = {row.source.index: row for row in assessment.rows}
    rows = tuple(
        own.get(each.index) or OtherMarketRow(each, each.transmitter.frequency_mhz[0], None, "pass", "")
        for each in sources
    )
    return replace(assessment, rows=rows)


def _method_problems(exhibit: Exhibit, methods: Sequence[Method]) -> Iterator[Problem]:
    rows, origin = exhibit.inputs.transmitters, exhibit.origins.get("methods")
    if {"fcc-exemption", "fcc-sar-exclusion"}.issubset(methods):
        message = (
            "fcc-exemption and fcc-sar-exclusion cannot stand in one exhibit: the FCC accepts either the 2021 "
            "exemptions (KDB 447498 D04) or KDB 447498 D01 v06, each in its entirety."
        )
        yield Problem(origin, message, "Keep one of the two.")
    if "fcc-aperture" in methods and not any(row.diameter_cm for row in rows):
        yield Problem(origin, "fcc-aperture needs the diameter of the dish.", 'Give it as diameter = "60 cm".')
    for market in markets_of(exhibit):
        name = MARKET_NAMES[market]
        if not any(is_for(row, market) for row in rows):
            fix = f"Correct the Market column, or name the methods of other markets than {market}."
            yield Problem(origin or rows[0].origin, f"No row is for the market of {market} ({name}).", fix)
        if exhibit.project.max_gain_table and _gain_method(market, methods) is None:
            message = f"The table of highest gains rests on {market}-mpe, which is not among the methods."
            yield Problem(exhibit.origins.get("max_gain_table"), message, f"Add {market}-mpe, at 20 cm or more.")


def _needs_gain(source: Source, method: Method) -> bool:
    if not is_for(source.transmitter, market_of(method)):
        return False
    return method != "fcc-sar-exclusion" and not (method == "fcc-exemption" and exemption.within_one_milliwatt(source))


def _row_problems(sources: Sequence[Source], exhibit: Exhibit, methods: Sequence[Method]) -> Iterator[Problem]:
    for source in sources if not exhibit.project.max_gain_table else ():
        if source.eirp_dbm is None and any(_needs_gain(source, method) for method in methods):
            yield missing_gain(source.transmitter, exhibit.inputs)
    try:
        together(exhibit)
    except InputError as error:
        yield from error.problems


def _fingerprint(sources: Sequence[Source], exhibit: Exhibit, methods: Sequence[Method], exposure: Exposure) -> str:
    """Of the figures and choices that the results follow from, whatever the files' format, units or row order."""
    project = exhibit.project
    choices = project.ground_reflection, project.extremity, project.estimated_sar, project.low_frequency_factor
    inputs = (
        sorted(map(_row_text, sources)),
        sorted(methods),
        exposure,
        (*choices, project.max_gain_table),
        sorted(map(sorted, together(exhibit))),
        sorted((each.radio, _figure_text(each.ratio)) for each in exhibit.inputs.evaluated),
        _figure_text(exhibit.inputs.antenna_spacing_cm),
    )
    # These count only where they are set, so that other exhibits keep the fingerprint that they were filed with.
    device = project.device
    further = {
        "implant": device.implant,
        "licensed": device.licensed,
        "fixed": device.fixed and project.max_gain_table,
        "issue 5": project.rss_102_issue == 5,
    }
    return digest(ascii((*inputs, *(name for name, is_set in further.items() if is_set))).encode())[:12]


def _row_text(source: Source) -> str:
    row = source.transmitter
    levels = source.power_dbm, source.gain_dbi, source.eirp_dbm, row.cable_loss_db, decibels(row.duty)
    figures = *row.frequency_mhz, *levels, row.distance_cm, *filter(None, [row.diameter_cm])
    return "|".join([row.radio, row.label, *map(_figure_text, figures), *sorted(row.markets or ())])


def _figure_text(figure: float | None) -> str:
    """Without the residue of a unit conversion, or the sign that it can leave on a zero."""
    return "" if figure is None else str(round(figure, 6) + 0.0)
