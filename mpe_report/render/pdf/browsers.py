"""Finding Edge, Chrome or Chromium where their installers put them."""

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from mpe_report.errors import Origin, refusal

VARIABLE = "MPE_REPORT_BROWSER"
INSTALL = f"Install Edge, Chrome or Chromium, or set {VARIABLE} to the path of one."
_ON_WINDOWS = (
    "Microsoft/Edge/Application/msedge.exe",
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
)
_ON_MACOS = ("Microsoft Edge", "Google Chrome", "Chromium")
_COMMANDS = (
    "microsoft-edge",
    "msedge",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "chromium",
    "chromium-browser",
)


def _usual_places(platform: str) -> Iterator[Path]:
    if platform == "win32":
        roots = [
            root for name in ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA") if (root := os.environ.get(name))
        ]
        yield from (Path(root, program) for program in _ON_WINDOWS for root in roots)
    elif platform == "darwin":
        folders = Path("/Applications"), Path.home() / "Applications"
        yield from (folder / f"{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS for folder in folders)
    # Absolute only: Windows would also find a program of that name among a customer's files in the current folder.
    yield from (Path(found) for found in map(shutil.which, _COMMANDS) if found and Path(found).is_absolute())


def installed(platform: str = sys.platform) -> list[Path]:
    """In the order in which they are tried."""
    if named := os.environ.get(VARIABLE, "").strip('" '):
        if not (found := shutil.which(named)):
            raise refusal(Origin(VARIABLE), f"There is no program {named}.", "Correct the path, or unset the variable.")
        return [Path(found)]
    return [path for path in _usual_places(platform) if path.is_file()]
