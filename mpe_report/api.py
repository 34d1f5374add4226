"""The public API. The names in `__all__`, with the attributes that docs/api.md lists, keep working in later releases.

>>> evaluation = evaluate(load("tune-up.xlsx", distance="20 cm"))
>>> pdf = render(evaluation, "pdf")
"""

import os
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from mpe_report.batch import run as _batch
from mpe_report.batch.outcome import Outcome, Standing
from mpe_report.engine.results import Evaluation
from mpe_report.errors import InputError, Origin, Problem
from mpe_report.model.findings import Finding
from mpe_report.pipeline import load as _loading
from mpe_report.pipeline import outputs as _outputs
from mpe_report.pipeline import verdict as _verdict
from mpe_report.project.exhibit import Exhibit
from mpe_report.render import result as _result

__all__ = [
    "Evaluation",
    "Exhibit",
    "Finding",
    "InputError",
    "Origin",
    "Outcome",
    "Problem",
    "Standing",
    "build",
    "evaluate",
    "load",
    "render",
    "result",
]


def load(source: str | os.PathLike[str] | pd.DataFrame | Sequence[pd.DataFrame], **settings: Any) -> Exhibit:
    """Read a spreadsheet, an exhibit.toml, a project folder, or one or more DataFrames.

    `settings` are keys of exhibit.toml, and override it. Raises InputError with every problem found.
    """
    return _loading.load(source, settings)


def evaluate(exhibit: Exhibit) -> Evaluation:
    """Calculate every row and sum under each method. Raises InputError if an input that a method needs is missing."""
    return _verdict.evaluate(exhibit)


def result(evaluation: Evaluation) -> dict[str, Any]:
    """Every figure, unrounded, as in the result JSON."""
    return dict(_result.result_data(evaluation))


def render(evaluation: Evaluation, to: Literal["pdf", "html", "json", "docx"] = "pdf") -> bytes:
    """The content of one output file. HTML and JSON are UTF-8. Make PDFs from one thread at a time."""
    return _outputs.outputs(evaluation, [to])[to]


def build(
    inputs: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    out: str | os.PathLike[str],
    *,
    formats: Sequence[str] = ("pdf", "html", "json"),
    jobs: int | None = None,
    force: bool = False,
    dry_run: bool = False,
    executor: Executor | None = None,
    timeout: float = 600,
    **settings: Any,
) -> list[Outcome]:
    """Do what `mpe-report build` does, and return an Outcome for each exhibit, the most urgent first.

    Without an `executor`, processes are spawned, so call this under `if __name__ == "__main__":`.
    """
    paths = [inputs] if isinstance(inputs, str | os.PathLike) else inputs
    options = _batch.Options(Path(out), tuple(formats), settings, jobs, force, dry_run, executor, timeout)
    return _batch.run(map(Path, paths), options)
