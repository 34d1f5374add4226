"""What limits a result. Each is a finding for the engineer and a sentence for the exhibit."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from mpe_report.engine.allowance import CELLULAR, cap_of
from mpe_report.engine.methods import aperture
from mpe_report.engine.methods.columns import columns_of, floats
from mpe_report.engine.results import Assessment, DensityRow, ExemptionRow, Source
from mpe_report.model.findings import Finding, finding
from mpe_report.model.terms import MOBILE_DISTANCE_CM
from mpe_report.project.exhibit import Exhibit
from mpe_report.rules import fcc_power_caps, oet_65, oet_65_aperture, rss_102
from mpe_report.rules.methods import DENSITY_LIMITS
from mpe_report.units import RESIDUE, complies, decibels, magnitude, quantity


@dataclass(frozen=True)
class Caveat:
    """`sentence` may be filed. One that `qualifies` stands beside the verdict; one that `drafts` marks every page."""

    sentence: str
    findings: Sequence[Finding] = ()
    qualifies: bool = False
    drafts: bool = False


def caveats(assessments: Sequence[Assessment], exhibit: Exhibit) -> Iterator[Caveat]:
    evaluations = [each for each in assessments if each.method in DENSITY_LIMITS]
    yield from _reactive(_sources(evaluations))
    yield from _near_a_dish(_sources(each for each in assessments if each.method != "fcc-aperture"))
    yield from _no_dish(_sources(each for each in assessments if each.method == "fcc-aperture"))
    yield from _of_rows([row for each in evaluations for row in each.rows if isinstance(row, DensityRow)], exhibit)
    yield from _above_caps(_sources(each for each in assessments if each.market == "fcc"), exhibit)
    yield from _canadian([each for each in assessments if each.market == "ised"], exhibit)


def _sources(assessments: Iterable[Assessment]) -> list[Source]:
    return list({row.source.index: row.source for each in assessments for row in each.applying}.values())


def _radios(sources: Iterable[Source]) -> str:
    return ", ".join(dict.fromkeys(source.transmitter.radio for source in sources))


def _at(code: str, source: Source, cell: str, message: str) -> Finding:
    row = source.transmitter
    origin = source.gain.origin if cell == "gain" and source.gain else None
    return finding(code, f"{row.name}: {message}", origin or row.origins.get(cell, row.origin), source.index)


def _reactive(sources: Sequence[Source]) -> Iterator[Caveat]:
    lengths = floats(oet_65.radian_length(columns_of(sources).low), "cm")
    inside = [(source, cm) for source, cm in zip(sources, lengths, strict=True) if source.transmitter.distance_cm < cm]
    doubt = "where a far-field estimate may not bound the fields."
    if inside:
        yield Caveat(
            f"For {_radios(source for source, _ in inside)}, the separation lies in the reactive near field, "
            f"closer than λ/2π, {doubt}",
            [
                _at(
                    "near-field",
                    each,
                    "distance",
                    f"{each.transmitter.distance_cm:g} cm is inside λ/2π, {cm:.3g} cm, {doubt}",
                )
                for each, cm in inside
            ],
        )


def _near_a_dish(sources: Sequence[Source]) -> Iterator[Caveat]:
    inside = []
    for source in sources:
        row = source.transmitter
        if row.diameter_cm:
            start = oet_65_aperture.far_field_start(
                quantity(row.diameter_cm, "cm"), quantity(row.frequency_mhz[1], "MHz")
            )
            if row.distance_cm < magnitude(start, "cm"):
                inside.append((source, float(magnitude(start, "m"))))
    advice = "The far-field formula overstates the density there; fcc-aperture follows the beam."
    if inside:
        yield Caveat(
            f"For {_radios(source for source, _ in inside)}, the separation lies in the near field of the dish, whose "
            f"far field begins at {max(m for _, m in inside):.4g} m. Far-field figures overstate exposure there.",
            [
                _at("near-field", each, "distance", f"the dish's far field begins at {m:.4g} m. {advice}")
                for each, m in inside
            ],
        )


def _no_dish(sources: Sequence[Source]) -> Iterator[Caveat]:
    shares = [(source, aperture.efficiency(source)) for source in sources]
    least = oet_65_aperture.LEAST_EFFICIENCY
    odd = [
        _at("implausible", source, "gain", f"its gain and diameter give an efficiency of {share:.2g}. Check both.")
        for source, share in shares
        if share is not None and not least <= share <= 1.01
    ]
    if others := [source for source, share in shares if share is None or share < least]:
        yield Caveat(
            f"The far-field formula is used for {_radios(others)}, for want of a dish that fits the gain.", odd
        )
    elif odd:
        yield Caveat("The declared gain is more than a dish of this diameter can give; it is used as declared.", odd)


def _of_rows(rows: Sequence[DensityRow], exhibit: Exhibit) -> Iterator[Caveat]:
    decided = [row for row in rows if row.verdict != "evaluation-required"]
    if close := [row.source for row in decided if row.transmitter.distance_cm < MOBILE_DISTANCE_CM]:
        yield Caveat(
            f"For {_radios(close)}, power density is calculated closer than 20 cm, as it may be above 6 GHz from 5 cm "
            "outwards. The FCC may still ask for the density averaged over 4 cm², and from 6 to 7 GHz for SAR.",
            [_at("near-field", each, "distance", "a far-field estimate is used under 20 cm.") for each in close],
        )
    declared = exhibit.project.exposure or "general"
    if public := [row.source for row in rows if row.exposure != declared]:
        advice = "it takes the general-population limit. If it is licensed, set licensed = true under [device]."
        yield Caveat(
            f"{_radios(public)}: U-NII and unlicensed PCS devices always take the FCC’s limits for the general "
            "population, under 47 CFR 2.1091(d)(1).",
            [_at("reading-assumed", public[0], "frequency", f"in a U-NII or unlicensed PCS band {advice}")],
        )
    if any(row.field_limit_derived for row in rows):
        yield Caveat(
            "The Recommendation rounds its columns separately. Where its field strength would give another result "
            "than its power density, the limit shown is the plane-wave equivalent of the power density."
        )


def _above_caps(sources: Sequence[Source], exhibit: Exhibit) -> Iterator[Caveat]:
    project, above = exhibit.project, dict[fcc_power_caps.Cap, list[tuple[Source, float]]]()
    for source in sources:
        row = source.transmitter
        capped = row.technology in CELLULAR or (project.max_gain_table and not row.technology)
        if capped and source.eirp_dbm is not None and (cap := cap_of(row, row.frequency_mhz, project)):
            excess = source.eirp_dbm - decibels(float(magnitude(fcc_power_caps.cap_eirp(cap), "mW")))
            if excess > RESIDUE:
                above.setdefault(cap, []).append((source, excess))
    for cap, found in above.items():
        limit, (worst, most) = f"{cap.text} cap of 47 CFR {cap.citation}", max(found, key=lambda each: each[1])
        yield Caveat(
            f"{worst.transmitter.full_name} radiates {max(most, 0.01):.2f} dB more than the {limit}. "
            "Its power or antenna gain must be lowered for use in the United States.",
            [_at("above-band-cap", each, "gain", _excess_text(each, excess, limit)) for each, excess in found],
            qualifies=True,
        )


def _excess_text(source: Source, excess: float, limit: str) -> str:
    if source.gain_dbi is None:
        return f"its EIRP is {excess:.2f} dB above the {limit}."
    return f"{source.gain_dbi:.2f} dBi is above the {source.gain_dbi - excess:.2f} dBi that the {limit} allows."


def _canadian(assessments: Sequence[Assessment], exhibit: Exhibit) -> Iterator[Caveat]:
    issue = exhibit.project.rss_102_issue
    edition = rss_102.edition(issue)
    if assessments and issue < rss_102.CURRENT_ISSUE:
        sentence = f"{edition} is applied; ISED has accepted only Issue {rss_102.CURRENT_ISSUE} since 15 December 2024."
        yield Caveat(sentence, [finding("superseded-rule", sentence, exhibit.origins.get("rss_102_issue"))])
    if any(each.rule == edition for each in exhibit.lab.checked):
        return
    drafts = any(_rests_on_unconfirmed(each, issue) for each in assessments)
    if drafts or (assessments and issue == rss_102.CURRENT_ISSUE):
        message = (
            f"Only part of the figures of {edition} could be confirmed{', so this exhibit is marked DRAFT' * drafts}. "
            "Check the tables that mpe-report validate prints against your copy, and record it in lab.toml: "
            f'checked = [{{ rule = "{edition}", by = "Your name", date = YYYY-MM-DD }}]'
        )
        sentence = f"This is a draft: figures taken from {edition} have yet to be checked against the standard."
        yield Caveat(sentence * drafts, [finding("rule-not-checked", message)], qualifies=drafts, drafts=drafts)


def _rests_on_unconfirmed(assessment: Assessment, issue: int) -> bool:
    if assessment.method != "ised-sar-exemption":
        return False
    routes = [row.route for row in assessment.rows if isinstance(row, ExemptionRow) and row.route]
    # An exempt source's share of a sum is confirmed for Issue 5 only. It matters where the whole fractions exceed 1.
    needs_shares = issue == rss_102.CURRENT_ISSUE and any(
        group.verdict == "pass" and not complies(sum(t.route.ratio if t.route else t.ratio or 0 for t in group.terms))
        for group in assessment.groups
    )
    return needs_shares or not all(route.confirmed for route in routes)
