from pathlib import Path
from typing import Annotated

import typer

from mpe_report.cli import options

Pages = Annotated[str | None, typer.Option("--pages", metavar="PAGES", help='Read only these of a document: "12-14".')]


def audit(
    inputs: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Exhibits as PDF or Word, or folders of them.")
    ],
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="DIR", help="Write a page for each, with its doubts outlined.")
    ] = None,
    as_json: options.AsJson = False,
    pages: Pages = None,
    method: options.Methods = None,
    exposure: options.Exposure = None,
    distance: options.Distance = None,
    frequency: options.Frequency = None,
    gain: options.Gain = None,
    duty: options.Duty = None,
    answer: options.Answers = None,
) -> None:
    """Recompute the figures of filed exhibits. Exits with 1 if one differs, with 2 if one could not be checked."""
    from mpe_report.cli.audit_view import audit_all

    settings = options.given(
        methods=method,
        exposure=exposure,
        distance=distance,
        frequency=frequency,
        gain=gain,
        duty=duty,
        answers=options.answers(answer),
        read=[{"pages": pages}] if pages else None,
    )
    raise typer.Exit(audit_all(inputs, settings, out, as_json))
