"""The summary of a run, as index.html and summary.csv."""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from urllib.parse import quote

from mpe_report.batch.outcome import Outcome
from mpe_report.errors import InputError, Problem
from mpe_report.files import SUMMARY_CSV, write_whole
from mpe_report.render.environment import environment
from mpe_report.render.numbers import Formats

INDEX = "index.html"
_HEADINGS = (
    "Exhibit",
    "Verdict",
    "Worst ratio",
    "Margin (dB)",
    "Change",
    "Status",
    "Warnings",
    "Findings",
    "Files",
    "Stale files",
    "Open questions",
    "Revision",
    "To pass",
    "Redline",
)


def headline(outcome: Outcome) -> tuple[str, str, str]:
    """Verdict, worst ratio and margin, as printed."""
    now, formats = outcome.standing, Formats()
    if now is None:
        return "error", "", ""
    if now.worst_ratio is None or now.margin_db is None:
        return now.verdict, "", ""
    return now.verdict, formats.ratio(now.worst_ratio), formats.db_down(now.margin_db)


def tally(outcomes: Sequence[Outcome]) -> str:
    statuses = Counter(each.status.replace("-", " ").replace("error", "not built") for each in outcomes)
    verdicts = Counter(each.standing.verdict for each in outcomes if each.standing)
    newly = Counter("newly failing" for each in outcomes if each.newly_fails)
    asking = Counter("with open questions" for each in outcomes if each.standing and each.standing.questions)
    unrevised = Counter("with new figures under an old revision number" for each in outcomes if each.unrevised)
    counted = statuses, verdicts, newly, asking, unrevised
    parts = [", ".join(f"{count} {name}" for name, count in counts.items()) for counts in counted]
    return f"{len(outcomes)} {'exhibit' if len(outcomes) == 1 else 'exhibits'}: {'; '.join(filter(None, parts))}."


def _remarks(outcome: Outcome) -> list[str]:
    return [*map(str, outcome.problems), *outcome.warnings, *filter(None, [outcome.size_warning])]


def _one_cell(lines: Sequence[str]) -> str:
    return " | ".join(" ".join(line.split()) for line in lines[:20])


def _inert(text: str) -> str:
    """Excel runs a cell that starts like a formula."""
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r") else text


def advice(outcome: Outcome) -> str:
    """What to do about one that does not pass."""
    now = outcome.standing
    if now is None or now.verdict == "pass":
        return ""
    return now.remedy or ("Answer its open questions." if now.questions else "mpe-report check says why.")


def headroom(outcomes: Sequence[Outcome]) -> list[str]:
    """For each table that exhibits share, how far its powers can rise before the first of them fails."""
    rises: dict[str, list[tuple[float, str]]] = {}
    for each in outcomes:
        for table, db in each.standing.headroom if each.standing else ():
            rises.setdefault(table, []).extend([] if db is None else [(db, each.name)])
    lines, formats = [], Formats()
    names = Counter(Path(table).name for table in rises)
    for table, own in rises.items():
        if len(own) > 1:
            (db, first), path = min(own), Path(table)
            name = path.name if names[path.name] == 1 else f"{path.parent.name}/{path.name}"
            rise = f"can rise by {formats.db_down(db)} dB before the first of {len(own)} exhibits fails"
            fall = f"must fall by {formats.db_up(-db)} dB for the last of {len(own)} exhibits to pass"
            lines.append(f"The powers in {name} {rise if db >= 0 else fall}: {first}.")
    return lines


def _csv(outcomes: Sequence[Outcome], out: Path) -> str:
    table = io.StringIO()
    writer = csv.writer(table, quoting=csv.QUOTE_ALL)
    writer.writerow(_HEADINGS)
    for outcome in outcomes:
        (verdict, ratio, margin), now = headline(outcome), outcome.standing
        number = f"{now.worst_ratio:.10g}" if now and ratio else ""
        count = len(outcome.warnings) if now else ""
        texts = (
            _one_cell(_remarks(outcome)),
            *(" ".join(_relative(paths, out)) for paths in (outcome.files, outcome.stale)),
            _one_cell(now.questions if now else ()),
            (now and now.revision) or "",
            advice(outcome),
            outcome.earlier.redline if outcome.earlier else "",
        )
        figures = verdict, number, margin.replace("−", "-"), outcome.change, outcome.status, count
        writer.writerow((_inert(outcome.name), *figures, *map(_inert, texts)))
    return table.getvalue()


def _relative(paths: Sequence[Path], out: Path) -> list[str]:
    return [path.relative_to(out).as_posix() for path in paths]


def _links(outcome: Outcome, out: Path) -> Iterator[tuple[str, str, bool]]:
    """Address, text, and whether it is stale."""
    for name in _relative((*outcome.files, *outcome.stale), out):
        text = name.removeprefix(outcome.name)[1:].replace(".", " ").upper()
        yield quote(name, errors="replace"), text, out / name in outcome.stale


def _page(outcomes: Sequence[Outcome], passed_over: Sequence[str], out: Path) -> str:
    rows = [(each, *headline(each), advice(each), _remarks(each), list(_links(each, out))) for each in outcomes]
    said = {"tally": tally(outcomes), "headroom": headroom(outcomes), "passed_over": passed_over}
    return environment().get_template("summary.html").render(rows=rows, quote=partial(quote, errors="replace"), **said)


def write_summary(outcomes: Sequence[Outcome], passed_over: Sequence[str], out: Path) -> list[Problem]:
    """Each file on its own, since Excel may hold the table open. Gives what kept either from being written."""
    contents = {
        INDEX: _page(outcomes, passed_over, out).encode(errors="replace"),
        # With a byte-order mark, or Excel takes it for the local code page.
        SUMMARY_CSV: _csv(outcomes, out).encode("utf-8-sig", "replace"),
    }
    problems: list[Problem] = []
    for name, content in contents.items():
        try:
            write_whole({out / name: content})
        except InputError as error:
            problems += error.problems
    return problems
