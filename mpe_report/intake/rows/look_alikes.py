"""Rows and radios that count apart, though their names suggest that they belong together."""

import re
from collections.abc import Iterator, Sequence

from mpe_report.errors import quoted
from mpe_report.intake.meanings.entries import Record
from mpe_report.intake.words.headings import heading
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import Span

_ONE_AT_A_TIME = re.compile(r"siso|diversity|(?<![\d.])1 ?(?:[x×] ?1|tx?)(?![a-z\d])")


def port_of(record: Record) -> str:
    """As in "Ant 1", "Chain B" or "Aux", unless the row says how many send. A type, such as "Dipole", is no port."""
    names = (*record.labels.values(), *record.context)
    if record.of("chains") or _ONE_AT_A_TIME.search(plain(" ".join(names))):
        return ""
    bare = f"port {record.labels.get('antenna', '')}"
    return next(filter(None, (heading(name).chain for name in (bare, *names))), "")


def chains_on_own_rows(rows: Sequence[Transmitter], ports: Sequence[str]) -> Iterator[Finding]:
    """Rows of one radio are alternatives, which understates if they are its chains. Said once for each radio."""
    settled = {row.radio for row in rows if row.counts_chains}
    first: dict[tuple[str, Span], int] = {}
    for index, (row, port) in enumerate(zip(rows, ports, strict=True)):
        if not port or row.radio in settled:
            continue
        other = first.setdefault((row.radio, row.frequency_mhz), index)
        if ports[other] != port:
            settled.add(row.radio)
            message = (
                f"{row.radio} has a row for each antenna, here and at {rows[other].origin}, and only the worst counts. "
                "If they send together, give each a power column on one row. If not, add a Chains column with 1."
            )
            yield finding("mimo-not-counted", message, row.origin, index)


def radios_spelt_alike(rows: Sequence[Transmitter]) -> Iterator[Finding]:
    """They are not merged, since that would take one of them out of a sum."""
    spellings: dict[str, str] = {}
    told = set()
    for row in rows:
        other = spellings.setdefault(re.sub(r"[\s_-]", "", plain(row.radio)), row.radio)
        if other != row.radio and row.radio not in told:
            told.add(row.radio)
            message = f"{quoted(row.radio)} and {quoted(other)} count as two radios. If they are one, spell them alike."
            yield finding("reading-assumed", message, row.origins.get("radio", row.origin))
