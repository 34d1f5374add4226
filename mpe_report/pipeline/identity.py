"""What a customer's files say of the device fills what the project leaves empty."""

from mpe_report.project.exhibit import Exhibit


def with_identity(exhibit: Exhibit) -> Exhibit:
    return exhibit
