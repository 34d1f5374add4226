"""The work on one exhibit. It writes nothing, so it can run in any process, on any machine that sees the inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpe_report.batch.outcome import Standing
from mpe_report.files import Sources


@dataclass(frozen=True)
class Made:
    outputs: Mapping[str, bytes]
    inputs: Mapping[str, str]
    standing: Standing
    size_warning: str


def make(
    source: Path | bytes,
    settings: Mapping[str, Any],
    formats: Sequence[str],
    make_pdf: Callable[[str, bool], bytes] | None = None,
) -> Made:
    # Imported here, so that a run with nothing to build never loads pandas or Pint.
    from mpe_report.pipeline.load import load
    from mpe_report.pipeline.outputs import outputs, size_warning
    from mpe_report.pipeline.verdict import evaluate

    sources = Sources()
    evaluation = evaluate(load(source, settings, sources))
    made = outputs(evaluation, formats, make_pdf)
    warnings = tuple(map(str, evaluation.warnings))
    headline = evaluation.verdict, evaluation.worst_ratio, evaluation.margin_db, evaluation.fingerprint
    standing = Standing(*headline, warnings, len(evaluation.findings) - len(warnings))
    return Made(made, sources.seen, standing, size_warning(evaluation, made.get("pdf", b"")))
