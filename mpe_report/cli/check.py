import sys
from pathlib import Path
from typing import Annotated

import typer

from mpe_report.cli import options
from mpe_report.errors import Origin, refusal

_Changes = list[str] | None


def check(
    context: typer.Context,
    source: Annotated[
        Path, typer.Argument(metavar="INPUT", help="A spreadsheet, an exhibit.toml, a folder, or - for a pasted table.")
    ],
    as_json: options.AsJson = False,
    strict: options.Strict = False,
    method: options.Methods = None,
    exposure: options.Exposure = None,
    distance: options.Distance = None,
    frequency: options.Frequency = None,
    gain: options.Gain = None,
    duty: options.Duty = None,
    max_gain: options.MaxGain = False,
    answer: options.Answers = None,
    ask: Annotated[bool, typer.Option("--ask", help="Put the open questions, and keep the answers.")] = False,
    raise_by: Annotated[
        _Changes,
        typer.Option("--raise", metavar="[NAME=]DB", help='What if the power of a radio or mode rose: "Wi-Fi=1 dB".'),
    ] = None,
    set_gain: Annotated[
        _Changes, typer.Option("--set-gain", metavar="[NAME=]GAIN", help='What if the gain were: "5 dBi".')
    ] = None,
    set_distance: Annotated[
        _Changes, typer.Option("--set-distance", metavar="[NAME=]DISTANCE", help='What if the distance were: "30 cm".')
    ] = None,
) -> None:
    """Show how the input was read, its results and findings. Writes nothing, unless with --ask."""
    from mpe_report.cli.checking import check_one
    from mpe_report.files import MAX_FILE_BYTES
    from mpe_report.pipeline.discover import is_tree, search
    from mpe_report.pipeline.what_if import parse_change

    if context.args:
        files = " ".join(f'"{each}"' for each in (source, *context.args))
        fix = f"For one device in several files, make a project: mpe-report init DIR --from {files}"
        raise refusal(Origin("check"), "It takes one input.", fix)
    settings = options.given(
        methods=method,
        exposure=exposure,
        distance=distance,
        frequency=frequency,
        gain=gain,
        duty=duty,
        max_gain_table=max_gain,
        answers=options.answers(answer),
    )
    changes = [parse_change("gain", text, "--set-gain") for text in set_gain or ()]
    changes += [parse_change("power", text, "--raise") for text in raise_by or ()]
    changes += [parse_change("distance", text, "--set-distance") for text in set_distance or ()]
    if ask and (as_json or str(source) == options.STANDARD_INPUT):
        raise refusal(Origin("--ask"), "It needs the terminal for its questions.", "Use --answer ID=ANSWER instead.")
    if str(source) == options.STANDARD_INPUT:
        raise typer.Exit(check_one(sys.stdin.buffer.read(MAX_FILE_BYTES + 1), settings, changes, as_json, strict))
    searched = search([source])
    if ask:
        from mpe_report.cli.asking import ask_about

        kept = [ask_about(each.source, settings) for each in searched.found]
        searched = search(kept if source.is_file() and len(kept) == 1 else [source])
    if searched.passed_over:
        from mpe_report.cli.run_view import show_passed_over

        show_passed_over(searched.passed_over)
    if is_tree([source], searched.found):
        from mpe_report.cli.check_many import check_many

        raise typer.Exit(check_many(searched.found, settings, changes, as_json, strict))
    raise typer.Exit(check_one(searched.found[0].source, settings, changes, as_json, strict))
