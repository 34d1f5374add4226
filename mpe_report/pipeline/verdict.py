"""An exhibit evaluated as read, and under each answer to its open questions."""

from collections.abc import Sequence

from mpe_report.engine import evaluate as engine
from mpe_report.engine.results import Evaluation
from mpe_report.engine.what_if import Change, changed
from mpe_report.project.exhibit import Exhibit


def evaluate(exhibit: Exhibit, changes: Sequence[Change] = ()) -> Evaluation:
    return engine.evaluate(changed(exhibit, changes) if changes else exhibit)
