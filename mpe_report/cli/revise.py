import datetime
from pathlib import Path
from typing import Annotated

import typer

from mpe_report.cli import options
from mpe_report.errors import Origin, quoted, refusal


def revise(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT...", help="What was given to build.")],
    date: Annotated[str, typer.Option("--date", metavar="DATE", help="Of the new revision: 2026-03-02.")],
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Where the exhibits are.")] = Path("out"),
    formats: Annotated[
        str, typer.Option("--format", metavar="LIST", help="Any of pdf, html, json, docx; as last built unless given.")
    ] = "",
    jobs: Annotated[int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Exhibits at a time.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the revisions, and write nothing.")] = False,
    strict: options.Strict = False,
) -> None:
    """Give each exhibit that has changed its next revision, and build it."""
    from mpe_report.batch import revise as revising
    from mpe_report.batch.run import Options
    from mpe_report.cli.run_view import build_and_show, show_plan, show_waiting
    from mpe_report.files import format_list

    try:
        day = datetime.date.fromisoformat(date.strip())
    except ValueError:
        raise refusal(Origin("--date"), f"{quoted(date)} is no date.", "Write year-month-day: 2026-03-02.") from None
    chosen = Options(out, format_list(formats) if formats else (), jobs=jobs, dry_run=dry_run, waiting=show_waiting)
    plan = revising.revise(inputs, chosen, day)
    show_plan(plan)
    code = 0 if dry_run else build_and_show(inputs, plan.options, strict)
    raise typer.Exit(2 if plan.unusable else code)
