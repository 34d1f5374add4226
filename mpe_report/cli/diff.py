from pathlib import Path
from typing import Annotated

import typer

from mpe_report.cli import options

_SIDE = "An HTML draft, a result JSON, a PDF or Word exhibit, a spreadsheet, a project, or a folder of them."


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help=_SIDE)],
    new: Annotated[Path, typer.Argument(metavar="NEW", help=_SIDE)],
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="FILE",
            help="Write a redline as .html, .pdf, or .docx with tracked changes; for folders, a folder of them.",
        ),
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Say what changed between two drafts. Exits with 1 if they differ."""
    from mpe_report.cli.diff_view import diff_folders, diff_pair
    from mpe_report.review.sides import is_collection

    compare = diff_folders if is_collection(old) or is_collection(new) else diff_pair
    raise typer.Exit(compare(old, new, out, as_json))
