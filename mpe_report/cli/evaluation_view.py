"""An Evaluation in the terminal."""

from collections.abc import Callable, Sequence

from mpe_report.cli.questions_view import show_hope, show_questions
from mpe_report.cli.terminal import VERDICT_STYLES, say, show_table
from mpe_report.engine.results import Assessment, DensityRow, Evaluation, ExclusionRow, ExemptionRow, Row
from mpe_report.model.findings import Finding
from mpe_report.model.inputs import TableReading
from mpe_report.model.terms import MARKET_NAMES
from mpe_report.render import views
from mpe_report.render.numbers import Formats
from mpe_report.rules.methods import DENSITY_LIMITS, TITLES

_F = Formats()
_MOST_ROWS = 200
_MOST_OF_A_CODE = 25


def shown(value: float | None, as_text: Callable[[float], str]) -> str:
    return "" if value is None else as_text(value)


def show_reading(tables: Sequence[TableReading]) -> None:
    for table in tables:
        title = f' "{table.title[:60]}"' if table.title else ""
        say(f"{table.origin}{title}: {table.kind}, {table.rows} {'row' if table.rows == 1 else 'rows'}", "bold")
        for column in table.columns if table.kind != "left aside" else ():
            meaning = {"": "not known, left aside", "ignore": "left aside"}.get(column.meaning)
            meaning = meaning or column.meaning + (f" in {column.unit}" if column.unit else "")
            say(f"  {column.place:>3}  {column.heading or '(no heading)'} -> {meaning}")


def _own(row: Row, in_w_m2: bool) -> dict[str, str]:
    if isinstance(row, DensityRow):
        unit, as_text = ("W/m²", _F.w_m2) if in_w_m2 else ("mW/cm²", _F.significant)
        return {
            f"Density\n{unit}": as_text(row.power_density_mw_cm2),
            f"Limit\n{unit}": shown(row.limit_mw_cm2, as_text),
        }
    if isinstance(row, ExclusionRow):
        return {
            "Value": shown(row.exclusion_value_unrounded, _F.significant),
            "Rounded": shown(row.exclusion_value, _F.tenths),
            "Threshold\nmW": shown(row.threshold_mw, _F.significant),
        }
    route = row.route if isinstance(row, ExemptionRow) else None
    return {
        "Route": route.name if route else "",
        "Compared\nmW": shown(route.compared_mw if route else None, _F.significant),
        "Threshold\nmW": shown(route.threshold_mw if route else None, _F.significant),
    }


def _show_assessment(assessment: Assessment) -> None:
    say(f"\n{TITLES[assessment.method]} ({assessment.method})", "bold")
    rows = (
        assessment.applying
        if len(assessment.applying) <= _MOST_ROWS
        else views.worst_by_band(assessment.applying)[:_MOST_ROWS]
    )
    if len(rows) < len(assessment.applying):
        say(f"The worst of {len(assessment.applying)} rows in each band; --json gives them all.")
    if not rows:
        say("No row is for this market.")
        return
    in_w_m2 = assessment.method in DENSITY_LIMITS and DENSITY_LIMITS[assessment.method].unit == "W/m²"
    averaged = any(row.transmitter.duty < 1 for row in rows)
    lines = [
        {
            "Row": each.full_name,
            "MHz": _F.span(each.frequency_mhz),
            "Power\ndBm": shown(row.source.power_dbm, _F.db),
            "Gain\ndBi": shown(row.source.gain_dbi, _F.db),
            "Duty\n%": _F.duty(each.duty) if averaged else "",
            "cm": _F.stated(each.distance_cm),
            **_own(row, in_w_m2),
            "Ratio": shown(row.ratio, _F.ratio),
            "Verdict": row.verdict,
        }
        for row in rows
        for each in [row.transmitter]
    ]
    show_table(list(lines[0]), (list(line.values()) for line in lines), range(1, len(lines[0]) - 1))
    for row in assessment.worst[:_MOST_ROWS]:
        figures = (
            f"ratio {_F.ratio(row.ratio)}, margin {shown(row.margin_db, _F.db_down)} dB" if row.ratio else "no ratio"
        )
        if isinstance(row, DensityRow) and row.min_distance_cm:
            figures += f", minimum distance {_F.distance_up(row.min_distance_cm)} cm"
        each = row.transmitter
        say(f"Worst case of {each.radio}: {each.name} at {_F.stated(row.frequency_mhz)} MHz, {figures}")
    for group in assessment.groups:
        figures = f"sum of ratios {_F.ratio(group.sum_of_ratios)}, " if group.sum_of_ratios else ""
        figures += f"minimum distance {_F.distance_up(group.min_distance_cm)} cm, " if group.min_distance_cm else ""
        say(f"Together, {' + '.join(group.radios)}: {figures}{group.verdict}")
    for reason, radios in views.reasons(assessment):
        say(f"{', '.join(radios)}: {reason}.", "yellow")


def _show_findings(findings: Sequence[Finding]) -> None:
    say("\nFindings" if findings else "\nNo findings.", "bold")
    counts: dict[str, int] = {}
    for found in findings:
        counts[found.code] = counts.get(found.code, 0) + 1
        if counts[found.code] <= _MOST_OF_A_CODE:
            kind = f"accepted ({found.accepted})" if found.accepted else found.severity
            say(f"{kind} {found}", "yellow" if kind == "warning" else "")
    for code, count in counts.items():
        if count > _MOST_OF_A_CODE:
            say(f"... and {count - _MOST_OF_A_CODE} more of {code}; --json gives them all.")


def show_evaluation(evaluation: Evaluation) -> None:
    if evaluation.verdict_as_read != "pass":
        show_hope(evaluation.questions)
    show_reading(evaluation.exhibit.inputs.tables)
    for assessment in evaluation.assessments:
        _show_assessment(assessment)
    if evaluation.allowances:
        say("\nHighest permitted antenna gain", "bold")
        gains = [
            (
                each.radio,
                each.band,
                MARKET_NAMES[each.market] if len(evaluation.markets) > 1 else "",
                *(shown(dbi, _F.db_down) for dbi in (each.mpe_gain_dbi, each.cap_gain_dbi, each.each_dbi)),
            )
            for each in evaluation.allowances
        ]
        show_table(
            ("Radio", "Band", "Market", "By MPE\ndBi", "By cap\ndBi", "Permitted for each\nantenna, dBi"),
            gains,
            (3, 4, 5),
        )
    if assumptions := [each for each in evaluation.assumptions if each not in evaluation.reservations]:
        say("\nAssumptions", "bold")
        say("\n".join(assumptions))
    asked = {question.text for question in evaluation.questions}
    _show_findings([found for found in evaluation.findings if found.message not in asked])
    show_questions(evaluation.questions)
    say()
    for market in evaluation.markets if len(evaluation.markets) > 1 else ():
        verdict = evaluation.verdict_in(market)
        ratio = shown(market.worst_ratio, lambda ratio: f" (worst ratio {_F.ratio(ratio)})")
        say(f"{MARKET_NAMES[market.market]}: {verdict}{ratio}", VERDICT_STYLES[verdict])
    for reservation in evaluation.reservations:
        say(reservation, "yellow")
    say(f"Verdict: {standing(evaluation)}", VERDICT_STYLES[evaluation.verdict])


def standing(evaluation: Evaluation) -> str:
    ratio = evaluation.worst_ratio
    figures = f" (worst ratio {_F.ratio(ratio)}, margin {shown(evaluation.margin_db, _F.db_down)} dB)" if ratio else ""
    subjects = " and ".join(dict.fromkeys(question.subject for question in evaluation.awaiting))
    return evaluation.verdict + figures + (f"; it passes as read, but {subjects} must be confirmed" if subjects else "")
