from pathlib import Path
from typing import Annotated

import typer


def validate(
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Where the record goes.")] = Path("out"),
    formats: Annotated[str, typer.Option("--format", metavar="LIST", help="html, pdf or both.")] = "html,pdf",
) -> None:
    """Run the test vectors through this installation and write a record."""
    from mpe_report.cli.terminal import say
    from mpe_report.files import write_whole
    from mpe_report.validation.record import record_files, tally
    from mpe_report.validation.vectors import run_vectors

    documents = run_vectors()
    files = {out / name: content for name, content in record_files(documents, formats.split(",")).items()}
    write_whole(files)
    mismatches = [
        (each, check) for document in documents for each in document.sets for check in each.checks if not check.agrees
    ]
    for each, check in mismatches:
        say(f"MISMATCH {each.source}: {check.inputs}: expected {check.expected}, computed {check.computed}", "bold red")
    say(f"{tally(documents)}\nWrote {', '.join(map(str, files))}")
    say("For Canada, check the record's tables of RSS-102 against your copy, and note that in lab.toml as it shows.")
    raise typer.Exit(int(bool(mismatches)))
