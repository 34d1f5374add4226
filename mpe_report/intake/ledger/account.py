"""Each figure that no row took, held against the rows: the same, harmless, too small to matter, or asked about."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from mpe_report.errors import Problem, quoted
from mpe_report.intake.ledger.figures import Figure
from mpe_report.intake.meanings.asking import Asking, question_id
from mpe_report.intake.words.headings import heading
from mpe_report.intake.words.names import home_band, technologies
from mpe_report.intake.words.scope import Scope, alternative_in, scope_of
from mpe_report.intake.words.vocabulary import PROSE, plain
from mpe_report.model.findings import Finding, finding
from mpe_report.model.inputs import GainPoint, LeastGain, Transmitter, family
from mpe_report.model.terms import MOBILE_DISTANCE_CM
from mpe_report.rules.fcc_1307 import SAR_BASED_SPAN_CM
from mpe_report.units import DIPOLE_DBI, decibels, factor

_SAME_DB = 0.1
_GREATEST_DB = 200
_ASIDE = {"aside": "it does not hold for these rows"}


@dataclass
class Account:
    rows: list[Transmitter]
    points: Sequence[GainPoint]
    rows_on: dict[tuple[int, int], list[int]]  # by the sheet's id and the number of a line
    asking: Asking
    findings: list[Finding] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def settle_account(figures: Iterable[Figure], account: Account) -> None:
    seen = set()
    for figure in figures:
        line = id(figure.sheet), figure.cell.row
        key = figure.mention, figure.context, id(figure.sheet), line in account.rows_on and line
        # A report's prose is full of the rule's figures, so there only words that claim one for the device count.
        if key not in seen and (figure.about in ("device", "disputed") or not figure.sheet.is_document):
            seen.add(key)
            _BY_KIND[figure.mention.kind](figure, account)


def _in_scope(figure: Figure, account: Account) -> list[int]:
    """The rows of its own line, unless it is a length, which is the whole device's; or those that it names."""
    if figure.mention.kind != "length" and (own := account.rows_on.get((id(figure.sheet), figure.cell.row))):
        return own
    scope = _scope(figure)
    return [index for index, row in enumerate(account.rows) if scope.covers(_scope_of_row(row))]


def _scope(figure: Figure) -> Scope:
    texts = (figure.mention.words, *figure.context[:1])
    return next(filter(None, (replace(scope_of(text), port="") for text in texts)), Scope())


def _scope_of_row(row: Transmitter) -> Scope:
    families = frozenset([family(row.technology)] if row.technology else [])
    return Scope(families, row.frequency_mhz, alternative_in(row.alternative))


def _ask(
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
        message = f"{_shown(figure, whole=True)} was taken to have no bearing on exposure."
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


def _shown(figure: Figure, whole: bool = False) -> str:
    """As it was typed, with its label."""
    text = figure.cell.text
    if len(text) > 70 and (at := plain(text).find(figure.mention.text.partition(" ")[0])) > 45:
        text = f"...{text[at - 45 :]}"
    value = text if whole else figure.mention.text
    return quoted(text if figure.mention.words or not figure.context else f"{figure.context[0].rstrip(':')}: {value}")


def _ends(figure: Figure) -> list[float]:
    amount = figure.mention.amount
    return [end.value for end in (amount.number, amount.to) if end]


def _decibels(figure: Figure) -> float | None:
    """The top of a power in dBm, or of a gain in dBi. Without a unit, it is taken as in decibels."""
    amount, value = figure.mention.amount, max(_ends(figure))
    unit, rise = amount.unit, amount.tolerance.up if amount.tolerance else 0
    if unit and unit.pint:
        scale = factor(unit.pint, "mW") if unit.kind == "power" else 1
        return decibels(value * scale) if 1e-20 < value < 1e20 else None
    db = value + rise + {"dBW": 30, "dBd": DIPOLE_DBI}.get(unit.name if unit else "", 0)
    return db if abs(db) < _GREATEST_DB else None


def _among(db: float, known: Iterable[float | None]) -> bool:
    return any(each is not None and abs(each - db) <= _SAME_DB for each in known)


def _power(figure: Figure, account: Account) -> None:
    dbm, indexes = _decibels(figure), _in_scope(figure, account)
    if dbm is None:
        return
    concepts = heading(figure.words[-120:]).concepts | heading(figure.mention.after[:40]).concepts
    is_radiated = bool(concepts & {"eirp", "erp", "radiated"})
    dbm += DIPOLE_DBI if "erp" in concepts and "eirp" not in concepts else 0
    if not indexes:
        _another_transmitter(figure, dbm, is_radiated, account)
        return
    rows = [account.rows[index] for index in indexes]
    known = [each for row in rows for each in (_radiated(row) if is_radiated else _conducted(row))]
    if _among(dbm, known):
        return
    strongest = {
        account.rows[at].radio: at for at in sorted(indexes, key=lambda at: _highest(account.rows[at], is_radiated))
    }
    weaker = [at for at in strongest.values() if _highest(account.rows[at], is_radiated) < dbm]
    if not weaker:
        if (
            figure.about == "device"
            and not figure.sheet.is_document
            and concepts & {"maximum", "tune_up", "eirp", "erp"}
            and "typical" not in figure.words
        ):
            message = f"{_shown(figure)} is in no row, and was left aside. If it is another transmitter, give it a row."
            account.findings.append(finding("unread-rows", message, figure.origin))
        return
    radios = ", ".join(account.rows[at].radio for at in weaker[:3])
    answers = {} if is_radiated else {"conducted": f"it is the highest conducted power of {radios}"}
    answers |= (
        {"eirp": f"it is the highest radiated power of {radios}"} if is_radiated or "power" not in concepts else {}
    )
    text = f"{_shown(figure)} is above the power in the table. Does it count?"
    answer = _ask(figure, account, "power", text, answers, subject="the transmit power")
    for at in weaker if answer != "aside" else ():
        account.rows[at] = _raised(account.rows[at], dbm, answer == "eirp", figure)


def _conducted(row: Transmitter) -> list[float | None]:
    own = [row.power_dbm, row.target_dbm, row.maximum_dbm, row.measured_dbm, *row.chain_dbm]
    if row.power_dbm is None:
        return _radiated(row)
    return [*own, row.power_dbm + decibels(row.duty), row.power_dbm - row.cable_loss_db]


def _radiated(row: Transmitter) -> list[float | None]:
    gains = [dbi for dbi in (*row.gains_dbi, row.directional_dbi) if dbi is not None]
    powers = [dbm for dbm in (row.power_dbm, row.measured_dbm, row.target_dbm) if dbm is not None]
    levels = [dbm - row.cable_loss_db + dbi for dbm in powers for dbi in gains]
    levels += [] if row.radiated_dbm is None else [row.radiated_dbm]
    return [level + shift for level in levels for shift in (0, decibels(row.duty))]


def _highest(row: Transmitter, is_radiated: bool) -> float:
    known = _radiated(row) if is_radiated else _conducted(row)
    return max((each for each in known if each is not None), default=-math.inf)


def _raised(row: Transmitter, dbm: float, is_radiated: bool, figure: Figure) -> Transmitter:
    if is_radiated or row.power_dbm is None:
        radiated = dbm + (0 if is_radiated else max(row.gains_dbi, default=0))
        rounding = {**row.rounding_db, "radiated": (_SAME_DB, _SAME_DB)}
        origins = {**row.origins, "radiated": figure.origin}
        return replace(row, radiated_dbm=radiated, field_strength=None, origins=origins, rounding_db=rounding)
    chains = tuple(each + dbm - row.power_dbm for each in row.chain_dbm)
    origins = {**row.origins, "power": figure.origin, "maximum": figure.origin}
    return replace(row, power_dbm=dbm, maximum_dbm=dbm, power_basis="maximum", chain_dbm=chains, origins=origins)


def _another_transmitter(figure: Figure, dbm: float, is_radiated: bool, account: Account) -> None:
    text = f"{_shown(figure)} is of a radio or a band that has no row. Is it another transmitter?"
    answers = {"transmitter": "yes, it is another transmitter"}
    if _ask(figure, account, "power", text, answers, subject="the list of transmitters") == "aside":
        return
    technology = next(
        (each for words in (figure.mention.words, *figure.context[:1]) for each in technologies(words)), ""
    )
    home = home_band(technology)
    if not (span := _scope(figure).band or (home and home.span)):
        account.problems.append(Problem(figure.origin, f"{_shown(figure)} has no frequency.", "Give it a row."))
        return
    nearest = min(account.rows, key=lambda row: row.distance_cm)
    level = "radiated" if is_radiated else "power"
    account.rows.append(
        Transmitter(
            radio=technology or "Further radio",
            mode="",
            origin=figure.origin,
            frequency_mhz=span,
            distance_cm=nearest.distance_cm,
            technology=technology,
            power_dbm=None if is_radiated else dbm,
            power_basis="stated",
            radiated_dbm=dbm if is_radiated else None,
            assumed=frozenset({"duty", "frequency"}) | nearest.assumed & {"distance"},
            origins={level: figure.origin},
        )
    )


def _gain(figure: Figure, account: Account) -> None:
    dbi, indexes = _decibels(figure), _in_scope(figure, account) or range(len(account.rows))
    rows = [account.rows[index] for index in indexes]
    if dbi is None or _among(dbi, (each for row in rows for each in (*row.gains_dbi, row.directional_dbi))):
        return
    if not all(row.gains_dbi for row in rows) and _among(
        dbi, (point.peak_dbi for point in account.points if point.origin == figure.origin)
    ):
        indexes = [index for index in indexes if account.rows[index].gains_dbi]  # the others take it as it is
    is_directional = bool(heading(figure.words[-120:]).concepts & {"directional", "array", "total", "multiple"})
    with_chains = [index for index in indexes if account.rows[index].counts_chains]
    lower = [
        index
        for index in (with_chains if is_directional and with_chains else indexes)
        if max(account.rows[index].gains_dbi, default=-math.inf) < dbi
    ]
    is_listed = _among(dbi, (point.peak_dbi for point in account.points if point.origin != figure.origin))
    if not lower or (is_listed and not any(row.gains_dbi for row in rows)):
        return
    text = f"{_shown(figure)} is above the gain that is used. Does it count?"
    answers = {"counts": f"it is the {'directional' if is_directional else 'antenna'} gain, {dbi:.4g} dBi"}
    if _ask(figure, account, "gain", text, answers, subject="the antenna gain") == "counts":
        for index in lower:
            row = account.rows[index]
            account.rows[index] = replace(
                row, least_gains=(*row.least_gains, LeastGain(dbi, figure.origin, is_directional))
            )


def _length(figure: Figure, account: Account) -> None:
    unit, indexes = figure.mention.amount.unit, _in_scope(figure, account) or range(len(account.rows))
    stated = min(_ends(figure))
    cm = stated * factor(unit.pint, "cm") if unit else stated / (10 if stated <= 15 else 1)
    used = [account.rows[index].distance_cm for index in indexes]
    if cm < 0 or any(math.isclose(cm, each, rel_tol=0.02) for each in used) or _is_calculated(figure):
        return
    if cm == MOBILE_DISTANCE_CM and re.search("or more|at least|or greater", figure.mention.sentence):
        return  # what makes any device a mobile one
    if cm > max(used):
        if figure.about == "device" and not figure.sheet.is_document:
            account.findings.append(
                finding("left-aside", f"This speaks of {cm:g} cm, which no row uses.", figure.origin)
            )
        return
    cm = cm or SAR_BASED_SPAN_CM[0]  # in contact, which the rules take as 5 mm
    if cm >= max(used):
        return
    is_unstated = all("distance" in account.rows[index].assumed for index in indexes)
    answer = _ask(
        figure,
        account,
        "distance",
        f"{_shown(figure)} is less than the separation that is used. Is the device used that close to people?",
        {"counts": f"yes, the separation is {cm:g} cm"},
        subject="the separation distance",
        assumed="counts" if figure.about == "device" and is_unstated else "aside",
        code="reading-assumed",
    )
    for index in indexes if answer == "counts" else ():
        row = account.rows[index]
        if row.distance_cm > cm:
            origins = {**row.origins, "distance": figure.origin}
            account.rows[index] = replace(row, distance_cm=cm, assumed=row.assumed - {"distance"}, origins=origins)


def _is_calculated(figure: Figure) -> bool:
    """In a report, a safe distance is a result."""
    return figure.sheet.is_document and bool(
        PROSE["calculated"].search(plain(f"{figure.words} {figure.mention.sentence}"))
    )


def _duty(figure: Figure, account: Account) -> None:
    value, indexes = max(_ends(figure)), _in_scope(figure, account)
    duty = min(value if value <= 1 and not figure.mention.amount.unit else value / 100, 1)
    used = [account.rows[index].duty for index in indexes]
    if (
        figure.about != "device"
        or not used
        or duty <= min(used)
        or any(math.isclose(duty, each, rel_tol=0.02) for each in used)
    ):
        return
    text = f"{_shown(figure)} is above the duty cycle that is used. Does it count?"
    if (
        _ask(figure, account, "duty", text, {"counts": f"the duty cycle is {duty * 100:g} %"}, subject="the duty cycle")
        == "counts"
    ):
        for index in indexes:
            if (row := account.rows[index]).duty < duty:
                account.rows[index] = replace(
                    row, duty=duty, duty_basis="", origins={**row.origins, "duty": figure.origin}
                )


_BY_KIND: dict[str, Callable[[Figure, Account], None]] = {
    "power": _power,
    "gain": _gain,
    "length": _length,
    "percent": _duty,
}
