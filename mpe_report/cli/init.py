from pathlib import Path
from typing import Annotated

import typer

from mpe_report.cli import options
from mpe_report.cli.audit import Pages
from mpe_report.errors import Origin, refusal

_FROM = "Fill the workbook from these: tune-up tables, antenna data, last year's exhibit, a list of host products."


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of the new project.")],
    more: Annotated[list[Path] | None, typer.Argument(metavar="[FILE]", help="More files for --from.")] = None,
    first: Annotated[list[Path] | None, typer.Option("--from", metavar="FILE...", help=_FROM)] = None,
    pages: Pages = None,
    method: options.Methods = None,
    exposure: options.Exposure = None,
    distance: options.Distance = None,
    frequency: options.Frequency = None,
    gain: options.Gain = None,
    duty: options.Duty = None,
    answer: options.Answers = None,
) -> None:
    """Start a project from an example workbook, or from your own files."""
    from mpe_report.cli.terminal import say, show_problems
    from mpe_report.files import PROJECT_FILE, write_new
    from mpe_report.pipeline import starter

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
    named = f'"{folder}"' if " " in str(folder) else folder
    if not first:
        if more or settings:
            raise refusal(
                Origin("init"), "Files and settings go with --from.", "Write: mpe-report init DIR --from FILE"
            )
        write_new(
            {folder / starter.WORKBOOK: starter.starter_workbook(), folder / PROJECT_FILE: starter.PROJECT.encode()}
        )
        say(f"Wrote {folder / starter.WORKBOOK} and {folder / PROJECT_FILE}.")
        say(f"Put your device's figures in the workbook, then run: mpe-report build {named}")
        return
    from mpe_report.pipeline.filling import project_from

    project = project_from([*first, *(more or ())], settings)
    write_new({folder / name: content for name, content in project.files.items()})
    say(f"Wrote {', '.join(str(folder / name) for name in project.files)}.")
    for note in project.notes:
        say(note)
    if project.problems:
        show_problems(project.problems)
    say(f"Look the figures over, then run: mpe-report {'check' if project.problems else 'build'} {named}")
    raise typer.Exit(int(bool(project.problems)))
