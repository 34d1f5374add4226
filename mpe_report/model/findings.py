"""What a person should see before signing."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from mpe_report.errors import Origin

Severity = Literal["warning", "note"]

SEVERITIES: Mapping[str, Severity] = {
    "printed-differs": "warning",
    "inputs-disagree": "warning",
    "measured-above-tune-up": "warning",
    "gain-below-antenna-peak": "warning",
    "gain-borrowed": "warning",
    "hidden-rows": "warning",
    "struck-through": "warning",
    "unread-column": "warning",
    "unread-rows": "warning",
    "reading-assumed": "warning",
    "no-tolerance": "warning",
    "frequency-outside-band": "warning",
    "duplicate-rows": "warning",
    "implausible": "warning",
    "mimo-not-counted": "warning",
    "near-field": "warning",
    "above-band-cap": "warning",
    "malformed-fcc-id": "warning",
    "missing-detail": "warning",
    "unused-option": "warning",
    "unused-answer": "warning",
    "radio-in-no-group": "warning",
    "band-not-in-market": "warning",
    "rule-not-checked": "warning",
    "superseded-rule": "warning",
    "unrevised": "warning",
    "unchecked": "note",
    "measured-only": "note",
    "frequency-from-name": "note",
    "radios-inferred": "note",
    "how-read": "note",
    "left-aside": "note",
    "unconfirmed-rule": "note",
    "unused-acceptance": "note",
}


@dataclass(frozen=True, slots=True)
class Finding:
    """Something that a person should see before signing. `row` indexes the result rows from 0."""

    code: str
    severity: Severity
    message: str
    origin: Origin | None = None
    row: int | None = None
    accepted: str | None = None  # the project's written reason

    def __str__(self) -> str:
        return f"{self.code}: {f'{self.origin}: ' if self.origin else ''}{self.message}"


def finding(code: str, message: str, origin: Origin | None = None, row: int | None = None) -> Finding:
    return Finding(code, SEVERITIES[code], message, origin, row)
