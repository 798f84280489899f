"""A DataFrame as a table, so that it may be wide, long or transposed, as a file may."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._reading.formats.frames import without_minus_one
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.excel import NumberCell
from sfl._reading.table.grid import Chunk, Grid, Row
from sfl._reading.table.header import Table, table_at

_NAMES_ROWS = (*headings.GENE, *headings.SAMPLE, *headings.TIME[:2])


def as_table(frame: pd.DataFrame) -> Table:
    header = [" ".join(map(str, h)) if isinstance(h, tuple) else str(h) for h in frame.columns]
    columns: list[pd.Series | pd.Index] = [
        without_minus_one(column) if headings.is_a(heading, headings.LABEL) else column
        for heading, (_, column) in zip(header, frame.items(), strict=True)
    ]
    index = frame.index
    numbered = index.name is None and pd.api.types.is_integer_dtype(index)
    if not (numbered and headings.ranked(header, _NAMES_ROWS)):
        header[:0] = ["" if name is None else str(name) for name in index.names]
        columns[:0] = map(index.get_level_values, range(index.nlevels))
    grid = _FrameGrid(header, columns)
    if frame.empty or len(grid.head) < 2:
        raise InputError(f"{grid.name}: is empty. Give it a row per gene and a column per sample.")
    table = table_at(grid, 0)
    table.categories = {
        i: [*map(str, column.dtype.categories)]
        for i, column in enumerate(columns)
        if isinstance(column.dtype, pd.CategoricalDtype)
    }
    return table


class _FrameGrid(Grid):
    name = "the DataFrame"
    row_word = "row"
    first_line = 0  # The headings, so that the rows count from 1.

    def __init__(self, header: list[str], columns: list[pd.Series | pd.Index]) -> None:
        self.header, self.columns = header, columns
        self.max_rows, self.remarks = len(columns[0]) + 1, Remarks()

    def rows(self, start: int) -> Iterator[Row]:
        body = ([*map(_cell, values)] for values in zip(*self.columns, strict=True))
        numbered = islice(enumerate(chain([self.header], body)), start, None)
        return (row for row in numbered if any(row[1]))

    def typed(self, texts: list[int], numbers: list[int]) -> Chunk | None:
        if not numbers or any(self.columns[i].dtype.kind not in "iuf" for i in numbers):
            return None
        values = np.column_stack(
            [self.columns[i].to_numpy(float, na_value=np.nan) for i in numbers]
        )
        return Chunk([[*map(str, map(_cell, self.columns[i]))] for i in texts], values)


def _cell(value: object) -> str:
    if pd.isna(value) is True:
        return ""
    return NumberCell(value) if isinstance(value, float) else str(value)
