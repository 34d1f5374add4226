"""What may put the device closer to people than its rows do: a length that none took, or words such as "worn"."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mpe_report.errors import Origin, quoted
from mpe_report.intake.grid import Sheet
from mpe_report.intake.ledger.account import Account, ask, ends, rows_of, shown
from mpe_report.intake.ledger.figures import Figure
from mpe_report.intake.words.names import ticked
from mpe_report.intake.words.vocabulary import PROSE, plain
from mpe_report.model.findings import finding
from mpe_report.model.terms import MOBILE_DISTANCE_CM
from mpe_report.rules.fcc_1307 import SAR_BASED_SPAN_CM
from mpe_report.units import factor

_CLAUSE_END = re.compile(r"[.;!?] |。|, but ")
_DECLINED = re.compile(r"no|n/?a|none|false|-|☐|否")


def settle_length(figure: Figure, account: Account) -> None:
    unit, indexes = figure.mention.amount.unit, rows_of(figure, account) or range(len(account.rows))
    stated = min(ends(figure))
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
    answer = ask(
        figure,
        account,
        "distance",
        f"{shown(figure)} is less than the separation that is used. Is the device used that close to people?",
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


def ask_about_closeness(sheets: Sequence[Sheet], account: Account) -> None:
    unplaced = [index for index, row in enumerate(account.rows) if "distance" in row.assumed]
    found = next((each for sheet in sheets for each in _statements(sheet)), None) if unplaced else None
    if found is None:
        return
    words, origin = found
    answer = account.asking.ask(
        "used-on-the-body",
        f"No separation is stated, but {quoted(words)} points to use near the body. How close is the device used?",
        {"mobile": f"{MOBILE_DISTANCE_CM:g} cm or more from people", "body": "on the body, which counts as 5 mm"},
        origin=origin,
        subject="the separation distance",
        assumed="mobile",
        only_if_decisive=True,
    )
    for index in unplaced if answer == "body" else ():
        row = account.rows[index]
        account.rows[index] = replace(
            row,
            distance_cm=SAR_BASED_SPAN_CM[0],
            assumed=row.assumed - {"distance"},
            origins={**row.origins, "distance": origin},
        )


def _statements(sheet: Sheet) -> Iterator[tuple[str, Origin]]:
    for row in (*sheet.rows.values(), *({0: cell} for cell in sheet.remarks)):
        cells = [cell for cell in dict.fromkeys(row.values()) if not cell.stored]
        for at, cell in enumerate(cells):
            words = _closeness_in(ticked(cell.text), sheet.is_document)
            if words and not any(_DECLINED.fullmatch(plain(each.text)) for each in cells[at + 1 : at + 2]):
                yield words, sheet.origin(cell)


def _closeness_in(text: str, is_document: bool) -> str:
    """A report defines portable devices whatever its own is, so there a sentence must speak of the device."""
    if not PROSE["close"].search(plain(text)) or text.startswith("☐"):
        return ""
    for clause in _CLAUSE_END.split(text):
        lower = plain(clause)
        is_own = not is_document or PROSE["own"].search(lower) or len(lower.split()) < 4
        if is_own and (found := PROSE["close"].search(lower)) and not PROSE["never"].search(lower[: found.start()]):
            return clause
    return ""
