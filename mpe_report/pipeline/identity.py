"""The last steps of loading: what needs no person is settled, and the files fill in what the project leaves empty."""

from mpe_report.pipeline.readings import settled
from mpe_report.pipeline.verdict import require_answers
from mpe_report.project.exhibit import Exhibit


def with_identity(exhibit: Exhibit) -> Exhibit:
    exhibit = settled(exhibit)
    require_answers(exhibit)
    return exhibit
