from pathlib import Path
from typing import Annotated

import typer


def serve(
    source: Annotated[
        Path | None, typer.Argument(metavar="[INPUT]", help="A project, spreadsheet, host list or tree to follow.")
    ] = None,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Where a batch is built.")] = Path("out"),
    port: Annotated[int, typer.Option(min=0, max=65_535, metavar="N", help="0 takes any free port.")] = 8765,
    browser: Annotated[bool, typer.Option(help="Open the page, when run from a terminal.")] = True,
) -> None:
    """Work from a page in your browser, on this computer only."""
    import sys
    import webbrowser

    from mpe_report.web.server import serve_page

    def ready(address: str, to_open: str) -> None:
        print(f"Open {address} in your browser. Ctrl-C stops the server.", flush=True)
        if browser and sys.stdout.isatty():
            webbrowser.open(to_open)

    serve_page(source, out, port, ready)
