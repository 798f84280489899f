"""A DataFrame's cells as the text that a file would hold."""

import numpy as np
import pandas as pd

from sfl._reading.table import headings
from sfl._reading.table.source import Records


def as_records(frame: pd.DataFrame) -> Records:
    return headings.as_dict(
        (str(heading), [*map(headings.tidy, as_texts(column))]) for heading, column in frame.items()
    )


def as_texts(column: pd.Series | pd.Index) -> list[str]:
    if column.dtype == np.float32:  # 0.1, not 0.10000000149
        return ["" if np.isnan(value) else str(value) for value in column.to_numpy()]
    return [
        "" if gap else str(cell)
        for cell, gap in zip(column, pd.isna(column.to_numpy()), strict=True)
    ]
