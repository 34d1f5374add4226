from pathlib import Path
from typing import Annotated

import typer


def template(
    name: Annotated[
        str, typer.Argument(metavar="[NAME]", help="A section, such as conclusion. Without it, all are listed.")
    ] = "",
    lab: Annotated[
        Path, typer.Option("--lab", metavar="DIR", help="The folder with lab.toml, or one below it.")
    ] = Path(),
) -> None:
    """Copy a built-in section into the lab's template folder, to edit."""
    from mpe_report.cli.terminal import say
    from mpe_report.pipeline.lab_templates import built_in, copy_template

    if name:
        say(f"Wrote {copy_template(name, lab)}. Exhibits below the lab's folder now use it.")
    else:
        say("\n".join(built_in()))
