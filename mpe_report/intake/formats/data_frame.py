"""A caller's DataFrame as a sheet: headings in row 1, data from row 2."""

import datetime
import math
from collections.abc import Iterator
from numbers import Real

import pandas as pd

from mpe_report.errors import Origin
from mpe_report.intake.grid import Budget, Cell, Sheet, number_cell, rows_of, tidy


def sheet_of(frame: pd.DataFrame, name: str) -> Sheet:
    if any(frame.index.names):
        frame = frame.reset_index()
    return Sheet(name, None, rows_of(_cells(frame), Origin(name), Budget(name)))


def _cells(frame: pd.DataFrame) -> Iterator[Cell]:
    for column, name in enumerate(frame.columns, 1):
        yield Cell(1, column, tidy(" ".join(map(str, name if isinstance(name, tuple) else (name,)))))
    for row, values in enumerate(frame.itertuples(index=False, name=None), 2):
        for column, value in enumerate(values, 1):
            if pd.isna(value) is True:
                continue
            if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
                yield number_cell(row, column, float(value), "")
            else:
                yield Cell(row, column, tidy(str(value)), fault="date" if isinstance(value, datetime.date) else "")
