"""A caller's DataFrame as a sheet: headings in row 1, data from row 2."""

import datetime
import math
from numbers import Real

import pandas as pd

from mpe_report.intake.formats.draft import Budget, Draft
from mpe_report.intake.grid import Sheet


def sheet_of(frame: pd.DataFrame, name: str) -> Sheet:
    if any(frame.index.names):
        frame = frame.reset_index()
    draft = Draft(Budget(name))
    for column, heading in enumerate(frame.columns, 1):
        draft.text(1, column, " ".join(map(str, heading if isinstance(heading, tuple) else (heading,))))
    for row, values in enumerate(frame.itertuples(index=False, name=None), 2):
        for column, value in enumerate(values, 1):
            if pd.isna(value) is True:
                continue
            if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
                draft.number(row, column, float(value))
            elif isinstance(value, datetime.date):
                draft.fault(row, column, "date", str(value))
            else:
                draft.text(row, column, str(value))
    return draft.sheet()
