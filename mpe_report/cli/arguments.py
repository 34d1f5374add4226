"""The wildcards that a Windows shell leaves to the program."""

# ruff: noqa: PTH111, PTH207 (these are arguments, and not all of them are paths)
import glob
import os
from collections.abc import Iterable


def expanded(arguments: Iterable[str]) -> list[str]:
    """Only * and ? are wildcards, as in Windows. Click's own expansion reads `power [2].csv` as `power 2.csv`."""
    found = []
    for argument in arguments:
        path = argument if os.path.lexists(argument) else os.path.expandvars(os.path.expanduser(argument))
        is_pattern = "*" in path or "?" in path
        found += (sorted(glob.glob(path.replace("[", "[[]"), recursive=True)) if is_pattern else []) or [path]
    return found
