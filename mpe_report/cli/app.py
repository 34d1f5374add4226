"""The command line."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from mpe_report import __version__
from mpe_report.cli import audit, build, check, diff, init, revise, serve, template, validate
from mpe_report.cli.arguments import expanded
from mpe_report.errors import InputError

UNUSABLE, INTERRUPTED = 2, 130

# Plain help: Rich's would double the time that --help takes.
app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for command in (
    init.init,
    check.check,
    build.build,
    audit.audit,
    revise.revise,
    diff.diff,
    serve.serve,
    template.template,
    validate.validate,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"mpe-report {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """RF exposure exhibits from a test lab's spreadsheets."""
    from mpe_report.worker import favour_speed

    favour_speed()


def run(arguments: list[str] | None = None) -> int:
    """The exit code of a command."""
    if arguments is None and os.name == "nt":  # given a list, Click expands no wildcards of its own
        arguments = expanded(sys.argv[1:])
    try:
        app(arguments, prog_name="mpe-report")
    except InputError as error:
        from mpe_report.cli.terminal import show_problems

        show_problems(error.problems)
        return UNUSABLE
    except KeyboardInterrupt:
        return INTERRUPTED
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


def main() -> None:
    # A Windows pipe or an old console may lack ± or ², which is no reason to stop.
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    atexit.register(gc.freeze)  # or Python spends a tenth of a second collecting what it is about to drop
    try:
        sys.exit(run())
    except Exception:
        import traceback

        # Python's own exit code for a fault is 1, which here would read as a verdict.
        traceback.print_exc()
        print(f"This is a fault of mpe-report {__version__} on {os.name}; please report it.", file=sys.stderr)
        sys.exit(UNUSABLE)
