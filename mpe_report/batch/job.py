"""The work on one exhibit. It writes nothing, so it can run in any process, on any machine that sees the inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mpe_report.batch.outcome import FIRST_REVISION, Standing
from mpe_report.files import Sources

if TYPE_CHECKING:
    from mpe_report.engine.results import Evaluation


@dataclass(frozen=True)
class Made:
    outputs: Mapping[str, bytes]  # by format, or for one market as in "fcc.pdf"
    inputs: Mapping[str, str]
    standing: Standing
    result: bytes  # as JSON, for a later redline where no output holds it; otherwise empty
    size_warning: str
    note: str


def make(
    source: Path | bytes,
    settings: Mapping[str, Any],
    formats: Sequence[str],
    per_market: bool = False,
    shared: Sequence[Path] = (),
    make_pdf: Callable[..., bytes] | None = None,
) -> Made:
    # Imported here, so that a run with nothing to build never loads pandas or Pint.
    from mpe_report.engine.markets import for_market, markets_of
    from mpe_report.pipeline.load import load
    from mpe_report.pipeline.outputs import engine_note, outputs, size_warning
    from mpe_report.pipeline.verdict import evaluate

    sources = Sources()
    whole = evaluate(exhibit := load(source, settings, sources))
    parts = (
        {f"{each}.": evaluate(for_market(exhibit, each)) for each in markets_of(exhibit)} if per_market else {"": whole}
    )
    made = {
        prefix + suffix: content
        for prefix, evaluation in parts.items()
        for suffix, content in outputs(evaluation, formats, make_pdf).items()
    }
    result = b"" if made.keys() & {"html", "json"} else outputs(whole, ["json"])["json"]
    pdf = max((content for key, content in made.items() if key.endswith("pdf")), key=len, default=b"")
    return Made(
        made, sources.seen, standing_of(whole, shared), result, size_warning(whole, pdf), engine_note(whole, pdf)
    )


def standing_of(evaluation: "Evaluation", shared: Sequence[Path] = ()) -> Standing:
    """`shared` are the tables that other exhibits use too."""
    from mpe_report.pipeline.remedies import headroom_db, remedy

    project, asked = evaluation.exhibit.project, {question.text for question in evaluation.questions}
    return Standing(
        evaluation.verdict,
        evaluation.worst_ratio,
        evaluation.margin_db,
        evaluation.fingerprint,
        tuple(str(found) for found in evaluation.warnings if found.message not in asked),
        len(evaluation.findings) - len(evaluation.warnings),
        tuple(f"{question.id}: {question}" for question in evaluation.questions),
        evaluation.reservations,
        project.revisions[-1].number if project.revisions else FIRST_REVISION,
        project.report.draft or evaluation.provisional,
        str(remedy(evaluation)),
        tuple((str(table), headroom_db(evaluation, table.name)) for table in shared),
    )
