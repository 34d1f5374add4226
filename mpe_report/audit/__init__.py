"""Private. Recomputing the figures of a filed exhibit, whoever made it."""

from mpe_report.audit.checking import audit_file
from mpe_report.audit.records import Audit, Figure

__all__ = ["Audit", "Figure", "audit_file"]
