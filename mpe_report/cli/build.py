from pathlib import Path
from typing import Annotated

import typer

from mpe_report.cli import options


def build(
    inputs: Annotated[
        list[Path],
        typer.Argument(metavar="INPUT...", help="Spreadsheets, projects, trees of them, or - for a pasted table."),
    ],
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Where the exhibits go.")] = Path("out"),
    formats: Annotated[
        str, typer.Option("--format", metavar="LIST", help="Any of pdf, html, json, docx.")
    ] = "pdf,html,json",
    layout: Annotated[
        str | None,
        typer.Option("--layout", metavar="NAME", help="report, statement, tune-up, appendix, per-mode or chapter."),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", "-j", min=1, metavar="N", help="Exhibits at a time; one for each core unless given."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Build even what is up to date.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would be built, and why.")] = False,
    draft: Annotated[bool, typer.Option("--draft", help="Mark every page DRAFT.")] = False,
    pdf_a: Annotated[bool, typer.Option("--pdf-a", help="Write PDF/A-3u.")] = False,
    engine: Annotated[
        str | None,
        typer.Option("--engine", metavar="NAME", help="What makes the PDF: weasyprint, or browser for Edge or Chrome."),
    ] = None,
    per_market: Annotated[
        bool, typer.Option("--per-market", help="Write NAME-fcc, NAME-ised and NAME-eu, each for its own authority.")
    ] = False,
    timeout: Annotated[
        int, typer.Option(min=1, max=86_400, metavar="SECONDS", help="Give up on an exhibit after this long.")
    ] = 600,
    strict: options.Strict = False,
    method: options.Methods = None,
    exposure: options.Exposure = None,
    distance: options.Distance = None,
    frequency: options.Frequency = None,
    gain: options.Gain = None,
    duty: options.Duty = None,
    max_gain: options.MaxGain = False,
    answer: options.Answers = None,
) -> None:
    """Write the exhibits that are out of date, and say what changed."""
    from mpe_report.batch.run import Options
    from mpe_report.cli.run_view import build_and_show
    from mpe_report.files import format_list

    settings = options.given(
        methods=method, exposure=exposure, layout=layout, engine=engine, report=options.given(draft=draft, pdf_a=pdf_a)
    )
    settings |= options.given(distance=distance, frequency=frequency, gain=gain, duty=duty, max_gain_table=max_gain)
    settings |= options.given(answers=options.answers(answer))
    chosen = Options(out, format_list(formats), settings, jobs, force, dry_run, timeout=timeout, per_market=per_market)
    raise typer.Exit(build_and_show(inputs, chosen, strict))
