"""The summary of a run, as index.html and summary.csv."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from mpe_report.batch.outcome import Outcome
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
    parts = [", ".join(f"{count} {name}" for name, count in counts.items()) for counts in (statuses, verdicts, newly)]
    return f"{len(outcomes)} {'exhibit' if len(outcomes) == 1 else 'exhibits'}: {'; '.join(filter(None, parts))}."


def _remarks(outcome: Outcome) -> list[str]:
    warnings = outcome.standing.warnings if outcome.standing else ()
    return [*map(str, outcome.problems), *warnings, *filter(None, [outcome.size_warning])]


def _inert(text: str) -> str:
    """Excel runs a cell that starts like a formula."""
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r") else text


def write_summary(outcomes: Sequence[Outcome], out: Path) -> None:
    def relative(paths: Sequence[Path]) -> list[str]:
        return [path.relative_to(out).as_posix() for path in paths]

    table, rows = io.StringIO(), []
    writer = csv.writer(table, quoting=csv.QUOTE_ALL)
    writer.writerow(_HEADINGS)
    for outcome in outcomes:
        (verdict, ratio, margin), remarks = headline(outcome), _remarks(outcome)
        files, stale = relative(outcome.files), relative(outcome.stale)
        now = outcome.standing
        number = f"{now.worst_ratio:.10g}" if now and ratio else ""
        texts = (" | ".join(" ".join(remark.split()) for remark in remarks[:20]), " ".join(files), " ".join(stale))
        figures = (
            verdict,
            number,
            margin.replace("−", "-"),
            outcome.change,
            outcome.status,
            len(now.warnings) if now else "",
        )
        writer.writerow((_inert(outcome.name), *figures, *map(_inert, texts)))
        links = [
            (quote(name, errors="replace"), name.rpartition(".")[2].upper(), name in stale) for name in (*files, *stale)
        ]
        rows.append((outcome.name, verdict, ratio, margin, outcome.change, remarks, links))
    page = environment().get_template("summary.html").render(rows=rows, tally=tally(outcomes))
    # With a byte-order mark, or Excel takes it for the local code page.
    write_whole(
        {out / INDEX: page.encode(errors="replace"), out / SUMMARY_CSV: table.getvalue().encode("utf-8-sig", "replace")}
    )
