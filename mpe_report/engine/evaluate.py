"""One exhibit through every method that it names."""

from collections.abc import Sequence

from mpe_report.engine import checks, density, exclusion, exemption
from mpe_report.engine.allowance import allow
from mpe_report.engine.assumptions import assumptions
from mpe_report.engine.audit import audit
from mpe_report.engine.radios import together
from mpe_report.engine.results import Allowance, Assessment, Evaluation, Source
from mpe_report.engine.sources import missing_gain, settle
from mpe_report.errors import InputError, Problem
from mpe_report.files import digest
from mpe_report.model.findings import Finding
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Exposure, Method
from mpe_report.project.exhibit import Exhibit
from mpe_report.rules.methods import WITH_LEAST_DISTANCE
from mpe_report.units import decibels


def evaluate(exhibit: Exhibit) -> Evaluation:
    project = exhibit.project
    methods, exposure = methods_of(exhibit), project.exposure or "general"
    sources, gain_findings = settle(exhibit)
    if problems := _problems(sources, exhibit, methods):
        raise InputError(problems)
    allowances, cap_findings = list[Allowance](), list[Finding]()
    if project.max_gain_table:
        sources, allowances, cap_findings = allow(sources, exhibit, exposure)
    assessments = tuple(_assess(method, sources, exhibit, exposure) for method in methods)
    findings = [
        *exhibit.inputs.findings,
        *gain_findings,
        *cap_findings,
        *audit(exhibit.inputs, assessments, exposure),
        *checks.row_findings(sources, methods),
        *checks.project_findings(exhibit, methods),
        *checks.mimo_findings(sources),
    ]
    findings = checks.with_acceptances(findings, exhibit)
    findings.sort(key=lambda found: (found.severity != "warning", -1 if found.row is None else found.row))
    return Evaluation(
        exhibit=exhibit,
        exposure=exposure,
        sources=tuple(sources),
        assessments=assessments,
        allowances=tuple(allowances),
        assumptions=tuple(assumptions(sources, exhibit, methods)),
        findings=tuple(findings),
        fingerprint=_fingerprint(sources, exhibit, methods, exposure),
    )


def methods_of(exhibit: Exhibit) -> tuple[Method, ...]:
    portable = any(row.distance_cm < MOBILE_DISTANCE_CM for row in exhibit.inputs.transmitters)
    return tuple(dict.fromkeys(exhibit.project.methods)) or ("fcc-exemption" if portable else "fcc-mpe",)


def _assess(method: Method, sources: Sequence[Source], exhibit: Exhibit, exposure: Exposure) -> Assessment:
    if method == "fcc-exemption":
        return exemption.assess_fcc(sources, exhibit)
    if method == "ised-exemption":
        return exemption.assess_ised(sources, exhibit)
    if method == "fcc-sar-exclusion":
        return exclusion.assess(sources, exhibit)
    return density.assess(method, sources, exhibit, exposure)


def _needs_gain(source: Source, method: Method) -> bool:
    return method != "fcc-sar-exclusion" and not (method == "fcc-exemption" and exemption.within_one_milliwatt(source))


def _problems(sources: Sequence[Source], exhibit: Exhibit, methods: Sequence[Method]) -> list[Problem]:
    project, problems = exhibit.project, []
    if WITH_LEAST_DISTANCE.issubset(methods):
        message = (
            "fcc-exemption and fcc-sar-exclusion cannot stand in one exhibit: the FCC accepts either the 2021 "
            "exemptions (KDB 447498 D04) or KDB 447498 D01 v06, each in its entirety."
        )
        problems.append(Problem(exhibit.origins.get("methods"), message, "Keep one of the two."))
    if project.max_gain_table and "fcc-mpe" not in methods:
        message = "The table of highest gains rests on fcc-mpe, which is not among the methods."
        problems.append(Problem(exhibit.origins.get("max_gain_table"), message, "Add fcc-mpe, at 20 cm or more."))
    for source in sources:
        row = source.transmitter
        if source.eirp_dbm is None and not project.max_gain_table and any(_needs_gain(source, m) for m in methods):
            problems.append(missing_gain(row, exhibit.inputs))
    try:
        together(exhibit)
    except InputError as error:
        problems += error.problems
    return problems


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
    return digest(ascii(inputs).encode())[:12]


def _row_text(source: Source) -> str:
    row = source.transmitter
    levels = source.power_dbm, source.gain_dbi, source.eirp_dbm, row.cable_loss_db, decibels(row.duty)
    return "|".join([row.radio, row.label, *map(_figure_text, (*row.frequency_mhz, *levels, row.distance_cm))])


def _figure_text(figure: float | None) -> str:
    """Without the residue of a unit conversion, or the sign that it can leave on a zero."""
    return "" if figure is None else str(round(figure, 6) + 0.0)
