"""Findings about the rows and the project as a whole."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mpe_report.engine.results import Assessment, Source
from mpe_report.errors import InputError, Problem, quoted, suggestion
from mpe_report.model.findings import SEVERITIES, Finding, finding
from mpe_report.model.terms import Market, Method, market_of
from mpe_report.project.exhibit import Exhibit
from mpe_report.project.schema import Acceptance, Project

# 47 CFR 2.926: a grantee code of three or five characters, then a product code of up to fourteen
_FCC_ID = re.compile(r"([A-Z][A-Z2-9]{2}|[2-9][A-Z2-9]{4})[A-Z0-9-]{1,14}")
_USUAL_DBI = (-30, 50)
_USUAL_DBM = (-80, 60)
_USUAL_EIRP_DBM = (-80, 110)
_USUAL_CM = 10_000
_USUAL_LOSS_DB = 15


def row_findings(sources: Sequence[Source]) -> Iterator[Finding]:
    seen: dict[tuple[object, ...], Source] = {}
    for source in sources:
        row = source.transmitter
        yield from _implausible(source)
        key = (row.radio, row.label, row.table, row.frequency_mhz, row.antennas, row.distance_cm, row.duty)
        first = seen.setdefault((*key, len(row.chain_dbm), row.markets), source)
        if row.label and (first.power_dbm, first.eirp_dbm) != (source.power_dbm, source.eirp_dbm):
            message = f"{row.name} also stands at {first.transmitter.origin} with another power or gain. Both count."
            yield finding("duplicate-rows", message, row.origin, source.index)


def _implausible(source: Source) -> Iterator[Finding]:
    row = source.transmitter
    for name, value, (low, high), unit in (
        ("power", row.power_dbm, _USUAL_DBM, "dBm"),
        ("radiated", row.radiated_dbm, _USUAL_EIRP_DBM, "dBm"),
        ("gain", source.gain_dbi, _USUAL_DBI, "dBi"),
        ("distance", row.distance_cm, (0, _USUAL_CM), "cm"),
        ("cable_loss", row.cable_loss_db, (0, _USUAL_LOSS_DB), "dB"),
        ("tolerance", row.tolerance_db and row.tolerance_db[1], (0, 6), "dB"),
    ):
        if value is not None and not low <= value <= high:
            words = "radiated power" if name == "radiated" else name.replace("_", " ")
            message = f"{row.name}: a {words} of {value:.5g} {unit} is unusual. Check it and its unit."
            yield finding("implausible", message, row.origins.get(name, row.origin), source.index)


def project_findings(exhibit: Exhibit, methods: Sequence[Method]) -> Iterator[Finding]:
    project, device = exhibit.project, exhibit.project.device
    if device.fcc_id and not _FCC_ID.fullmatch(device.fcc_id):
        message = (
            f"{quoted(device.fcc_id)} is not a well-formed FCC ID: a grantee code of 3 or 5 characters without 0 or 1, "
            "then up to 14 capitals, digits or hyphens."
        )
        yield finding("malformed-fcc-id", message, exhibit.origins.get("device.fcc_id"))
    markets = set(map(market_of, methods))
    # A bare table is being checked, not filed, even if its cover sheet names the device.
    is_bare = device.model_dump(exclude_defaults=True).keys() <= exhibit.inputs.identity.keys()
    for market, key, name in (
        ("fcc", "fcc_id", "FCC ID"),
        ("ised", "ic_number", "IC number"),
        ("ised", "hvin", "HVIN"),
    ):
        if market in markets and not getattr(device, key):
            fix = f'Give the host list a column "{name}".' if exhibit.host else f"Give it as {key} under [device]."
            missing = finding("missing-detail", f"A filing needs the {name}. {fix}")
            yield replace(missing, severity="note") if is_bare else missing
    yield from _doubtful_defaults(exhibit, methods, markets)
    yield from _unconfirmed(project, methods)


def _doubtful_defaults(exhibit: Exhibit, methods: Sequence[Method], markets: set[Market]) -> Iterator[Finding]:
    if exhibit.inputs.evaluated and len(markets) > 1:
        message = "An existing evaluation has one limit, and counts under every method. Give the lowest that applies."
        yield finding("reading-assumed", message, exhibit.origins.get("evaluated"))
    unstated = [row for row in exhibit.inputs.transmitters if "distance" in row.assumed]
    if unstated and "fcc-sar-exclusion" in methods:
        message = "SAR test exclusion is for devices used within 20 cm, but with no distance given, 20 cm was assumed."
        yield finding("reading-assumed", message, unstated[0].origin)


def _unconfirmed(project: Project, methods: Sequence[Method]) -> Iterator[Finding]:
    exclusion = "fcc-sar-exclusion" in methods
    for applies, message in (
        ("fcc-aperture" in methods, "P/A between the reflector and the ground is not confirmed in OET Bulletin 65."),
        (
            "eu-low-power" in methods and (project.extremity or project.exposure == "occupational"),
            "The levels of EN 62479 for limbs and for workers were seen in one report only.",
        ),
        (
            project.extremity and "fcc-exemption" in methods,
            "The extremity factor 2.5 is not confirmed in KDB 447498 D04.",
        ),
        (project.estimated_sar and exclusion, "The estimated SAR formula is not confirmed against KDB 447498 D01."),
        (
            project.low_frequency_factor and exclusion,
            "The frequency factor in step c) 2) is not confirmed against KDB 447498 D01.",
        ),
    ):
        if applies:
            yield finding("unconfirmed-rule", message)


def sum_findings(assessments: Sequence[Assessment]) -> Iterator[Finding]:
    if any(each.method == "eu-low-power" and each.groups for each in assessments):
        yield finding("unconfirmed-rule", "That sources add as fractions of their level is not confirmed in EN 62479.")


def mimo_findings(sources: Sequence[Source]) -> Iterator[Finding]:
    derived = [source.gain for source in sources if source.gain and source.gain.combining in ("cdd", "streams")]
    if any(gain.combining == "cdd" for gain in derived):
        yield finding("unconfirmed-rule", "That CDD needs no array gain for exposure is not confirmed in KDB 662911.")
    if any(len(set(gain.element_dbi)) > 1 for gain in derived):
        yield finding(
            "unconfirmed-rule", "That the highest of unequal gains stands for all is not confirmed in KDB 662911."
        )


def with_acceptances(findings: Sequence[Finding], exhibit: Exhibit) -> list[Finding]:
    acceptances, origin = exhibit.project.accept, exhibit.origins.get("accept")
    if unknown := [each.code for each in acceptances if each.code not in SEVERITIES]:
        raise InputError(
            Problem(origin, f"There is no finding {quoted(code)}.", suggestion(code, SEVERITIES)) for code in unknown
        )
    reasons = [next((each.reason for each in acceptances if _accepts(each, found)), None) for found in findings]
    unused = [each for each in acceptances if not any(_accepts(each, found) for found in findings)]
    return [replace(found, accepted=reason) for found, reason in zip(findings, reasons, strict=True)] + [
        finding("unused-acceptance", f"No finding matches the acceptance of {each.code}.", origin) for each in unused
    ]


def _accepts(acceptance: Acceptance, found: Finding) -> bool:
    cell, sheet = (found.origin.cell, found.origin.sheet) if found.origin else (None, None)
    return acceptance.code == found.code and acceptance.cell.upper() in ("", cell) and acceptance.sheet in ("", sheet)
