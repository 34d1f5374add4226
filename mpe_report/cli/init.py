from pathlib import Path
from typing import Annotated

import typer


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of the new project.")]) -> None:
    """Start a project from an example workbook."""
    from mpe_report.cli.terminal import say
    from mpe_report.files import PROJECT_FILE, write_new
    from mpe_report.pipeline import starter

    write_new({folder / starter.WORKBOOK: starter.starter_workbook(), folder / PROJECT_FILE: starter.PROJECT.encode()})
    named = f'"{folder}"' if " " in str(folder) else folder
    say(f"Wrote {folder / starter.WORKBOOK} and {folder / PROJECT_FILE}.")
    say(f"Put your device's figures in the workbook, then run: mpe-report build {named}")
