"""The command line."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from mpe_report import __version__
from mpe_report.cli import audit, build, check, diff, init, revise, serve, template, validate
from mpe_report.cli.arguments import expanded
from mpe_report.cli.encoding import spell_out_what_cannot_be_printed
from mpe_report.errors import InputError

UNUSABLE, INTERRUPTED = 2, 130

_COMMANDS = (
    init.init,
    check.check,
    build.build,
    audit.audit,
    revise.revise,
    diff.diff,
    serve.serve,
    template.template,
    validate.validate,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"mpe-report {__version__}")
        raise typer.Exit


def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """RF exposure exhibits from a test lab's spreadsheets."""
    from mpe_report.worker import favour_speed

    favour_speed()


def _app(arguments: Sequence[str]) -> typer.Typer:
    # Plain help: Rich's would double the time that --help takes.
    app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback()(_about)
    for command in _COMMANDS:
        # Reading a command's options is slow, and the list in --help needs only its name and summary.
        settings = {"allow_extra_args": command is check.check}  # to say what to do with several files
        register = app.command(command.__name__, help=command.__doc__, context_settings=settings)
        register(command if command.__name__ in arguments else lambda: None)
    return app


def run(arguments: list[str] | None = None) -> int:
    """The exit code of a command."""
    if arguments is None and os.name == "nt":  # given a list, Click expands no wildcards of its own
        arguments = expanded(sys.argv[1:])
    try:
        _app(sys.argv[1:] if arguments is None else arguments)(arguments, prog_name="mpe-report")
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
    spell_out_what_cannot_be_printed()
    atexit.register(gc.freeze)  # or Python spends a tenth of a second collecting what it is about to drop
    try:
        sys.exit(run())
    except Exception:
        import traceback

        # Python's own exit code for a fault is 1, which here would read as a verdict.
        traceback.print_exc()
        print(f"This is a fault of mpe-report {__version__} on {os.name}; please report it.", file=sys.stderr)
        sys.exit(UNUSABLE)
