"""What the engine hands on. Prose, tables, charts and JSON all print these records and calculate nothing."""

from mpe_report.engine.results.evaluation import Allowance, Assessment, Evaluation, MarketResult
from mpe_report.engine.results.rows import (
    DensityRow,
    Dish,
    ExclusionRow,
    ExemptionRow,
    Group,
    OtherMarketRow,
    Region,
    Route,
    Row,
    Term,
    margin_db,
)
from mpe_report.engine.results.source import Gain, Source

__all__ = [
    "Allowance",
    "Assessment",
    "DensityRow",
    "Dish",
    "Evaluation",
    "ExclusionRow",
    "ExemptionRow",
    "Gain",
    "Group",
    "MarketResult",
    "OtherMarketRow",
    "Region",
    "Route",
    "Row",
    "Source",
    "Term",
    "margin_db",
]
