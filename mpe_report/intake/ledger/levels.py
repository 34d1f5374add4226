"""A power, a gain or a duty cycle that no row took: the same as a row's, too small to matter, or asked about."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

from mpe_report.errors import Problem
from mpe_report.intake.ledger.account import Account, ask, ends, rows_of, scope_named, shown
from mpe_report.intake.ledger.figures import Figure
from mpe_report.intake.words.headings import heading
from mpe_report.intake.words.names import home_band, technologies
from mpe_report.model.findings import finding
from mpe_report.model.inputs import LeastGain, Transmitter
from mpe_report.units import DIPOLE_DBI, decibels, factor

_SAME_DB = 0.1
_GREATEST_DB = 200


def _decibels(figure: Figure) -> float | None:
    """The top of a power in dBm, or of a gain in dBi. Without a unit, it is taken as in decibels."""
    amount, value = figure.mention.amount, max(ends(figure))
    unit, rise = amount.unit, amount.tolerance.up if amount.tolerance else 0
    if unit and unit.pint:
        scale = factor(unit.pint, "mW") if unit.kind == "power" else 1
        return decibels(value * scale) if 1e-20 < value < 1e20 else None
    db = value + rise + {"dBW": 30, "dBd": DIPOLE_DBI}.get(unit.name if unit else "", 0)
    return db if abs(db) < _GREATEST_DB else None


def _among(db: float, known: Iterable[float | None]) -> bool:
    return any(each is not None and abs(each - db) <= _SAME_DB for each in known)


def settle_power(figure: Figure, account: Account) -> None:
    dbm, indexes = _decibels(figure), rows_of(figure, account)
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
            message = f"{shown(figure)} is in no row, and was left aside. If it is another transmitter, give it a row."
            account.findings.append(finding("unread-rows", message, figure.origin))
        return
    radios = ", ".join(account.rows[at].radio for at in weaker[:3])
    answers = {} if is_radiated else {"conducted": f"it is the highest conducted power of {radios}"}
    answers |= (
        {"eirp": f"it is the highest radiated power of {radios}"} if is_radiated or "power" not in concepts else {}
    )
    text = f"{shown(figure)} is above the power in the table. Does it count?"
    answer = ask(figure, account, "power", text, answers, subject="the transmit power")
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
    return row.with_maximum(dbm, figure.origin)


def _another_transmitter(figure: Figure, dbm: float, is_radiated: bool, account: Account) -> None:
    text = f"{shown(figure)} is of a radio or a band that has no row. Is it another transmitter?"
    answers = {"transmitter": "yes, it is another transmitter"}
    if ask(figure, account, "power", text, answers, subject="the list of transmitters") == "aside":
        return
    technology = next(
        (each for words in (figure.mention.words, *figure.context[:1]) for each in technologies(words)), ""
    )
    home = home_band(technology)
    if not (span := scope_named(figure).band or (home and home.span)):
        account.problems.append(Problem(figure.origin, f"{shown(figure)} has no frequency.", "Give it a row."))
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


def settle_gain(figure: Figure, account: Account) -> None:
    dbi, indexes = _decibels(figure), rows_of(figure, account) or range(len(account.rows))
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
    has_gain = account.has_gain_setting or account.points or any(account.rows[index].gains_dbi for index in lower)
    text = f"{shown(figure)} is {'above the gain that is used' if has_gain else 'in no table'}. Does it count?"
    answers = {"counts": f"it is the {'directional' if is_directional else 'antenna'} gain, {dbi:.4g} dBi"}
    if ask(figure, account, "gain", text, answers, subject="the antenna gain") == "counts":
        for index in lower:
            row = account.rows[index]
            account.rows[index] = replace(
                row, least_gains=(*row.least_gains, LeastGain(dbi, figure.origin, is_directional))
            )


def settle_addition(figure: Figure, account: Account) -> None:
    db, indexes = max(ends(figure)), rows_of(figure, account) or range(len(account.rows))
    is_gain = "array" in heading(figure.words[-120:]).concepts
    rows = {index: account.rows[index] for index in indexes}
    if db > _GREATEST_DB or _among(
        db, (each for row in rows.values() for each in (row.array_gain_db, row.tolerance_db and row.tolerance_db[1]))
    ):
        return
    if re.search("target|nominal", figure.mention.sentence):  # a maximum is above those already
        rows = {index: row for index, row in rows.items() if row.maximum_dbm is None}
    if is_gain:  # where chains are counted, so is what they add
        rows = {index: row for index, row in rows.items() if not row.counts_chains and row.power_dbm is not None}
    text = f"{shown(figure, whole=True)} speaks of {db:g} dB more. Does that come on top of the table's figures?"
    answers = {"counts": f"yes, add it to the {'gain' if is_gain else 'power'}"}
    if rows and ask(figure, account, "more", text, answers, subject="the radiated power") == "counts":
        for index, row in rows.items():
            if is_gain:
                account.rows[index] = replace(row, array_gain_db=db)
            else:
                account.rows[index] = _raised(row, _highest(row, False) + db, row.power_dbm is None, figure)


def settle_duty(figure: Figure, account: Account) -> None:
    value, indexes = max(ends(figure)), rows_of(figure, account)
    duty = min(value if value <= 1 and not figure.mention.amount.unit else value / 100, 1)
    used = [account.rows[index].duty for index in indexes]
    if (
        figure.about != "device"
        or not used
        or duty <= min(used)
        or any(math.isclose(duty, each, rel_tol=0.02) for each in used)
    ):
        return
    text = f"{shown(figure)} is above the duty cycle that is used. Does it count?"
    if (
        ask(figure, account, "duty", text, {"counts": f"the duty cycle is {duty * 100:g} %"}, subject="the duty cycle")
        == "counts"
    ):
        for index in indexes:
            if (row := account.rows[index]).duty < duty:
                account.rows[index] = replace(
                    row, duty=duty, duty_basis="", origins={**row.origins, "duty": figure.origin}
                )
