"""The rows against which each figure that none of them took is held, and how such a figure is asked about."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from mpe_report.errors import Problem, quoted
from mpe_report.intake.ledger.figures import Figure
from mpe_report.intake.meanings.asking import Asking, question_id
from mpe_report.intake.words.scope import Scope, alternative_in, scope_of
from mpe_report.intake.words.vocabulary import plain
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import GainPoint, Transmitter, family

_ASIDE = {"aside": "it does not hold for these rows"}


@dataclass
class Account:
    rows: list[Transmitter]
    points: Sequence[GainPoint]
    rows_on: dict[tuple[int, int], list[int]]  # by the sheet's id and the number of a line
    asking: Asking
    has_gain_setting: bool
    findings: list[Finding] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def rows_of(figure: Figure, account: Account) -> list[int]:
    """The rows of its own line, unless it is a length, which is the whole device's; or those that it names."""
    if figure.mention.kind != "length" and (own := account.rows_on.get((id(figure.sheet), figure.cell.row))):
        return own
    scope = scope_named(figure)
    return [index for index, row in enumerate(account.rows) if scope.covers(_scope_of_row(row))]


def scope_named(figure: Figure) -> Scope:
    texts = (figure.mention.words, *figure.context[:1])
    return next(filter(None, (replace(scope_of(text), port="") for text in texts)), Scope())


def _scope_of_row(row: Transmitter) -> Scope:
    families = frozenset([family(row.technology)] if row.technology else [])
    return Scope(families, row.frequency_mhz, alternative_in(row.alternative))


def ask(
    figure: Figure,
    account: Account,
    topic: str,
    text: str,
    answers: dict[str, str],
    *,
    subject: str,
    assumed: str = "aside",
    code: str = "unread-rows",
) -> str:
    """A figure that is known to be harmless is only pointed out."""
    if figure.about == "harmless":
        message = f"{shown(figure, whole=True)} was taken to have no bearing on exposure."
        account.findings.append(finding("left-aside", message, figure.origin))
        return "aside"
    words = re.sub(r"(?<![a-z])[\d.,]+", " ", plain(figure.words)).split()[-6:]
    name = question_id(topic, *(words or [figure.sheet.name or "note"]))
    return account.asking.ask(
        name,
        text,
        answers | _ASIDE,
        origin=figure.origin,
        subject=subject,
        assumed=assumed,
        code=code,
        accepted_as="aside",
    )


def shown(figure: Figure, whole: bool = False) -> str:
    """As it was typed, with its label."""
    text = figure.cell.text
    if len(text) > 70 and (at := plain(text).find(figure.mention.text.partition(" ")[0])) > 45:
        text = f"...{text[at - 45 :]}"
    value = text if whole else figure.mention.text
    return quoted(text if figure.mention.words or not figure.context else f"{figure.context[0].rstrip(':')}: {value}")


def ends(figure: Figure) -> list[float]:
    amount = figure.mention.amount
    return [end.value for end in (amount.number, amount.to) if end]
