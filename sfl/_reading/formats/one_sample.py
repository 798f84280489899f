"""One sample's file, as a tool that counts or estimates reads writes it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sfl._reading import tools
from sfl._reading.formats.known import value_columns
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.body import Body
from sfl._reading.table.grid import Grid
from sfl._reading.table.header import Table, extent, numeric_columns, table_at
from sfl._reading.table.numbers import is_number
from sfl._reading.table.source import Rows, check_shape
from sfl._reading.tools import HTSEQ, STAR, Tool, Values

_NO_VALUES = (*headings.TIME, *headings.LOOSE_LABEL, *headings.REPLICATE, *headings.ANNOTATION)


@dataclass(frozen=True)
class SampleFile:
    tool: Tool
    table: Table
    columns: dict[Values, int]  # Where each quantity is.

    def read(
        self, quantities: list[Values], decimal: str | None
    ) -> tuple[Rows, np.ndarray, Remarks]:
        """Every row, totals included, with a column for each of the quantities."""
        grid, header = self.table.grid, self.table.header
        check_shape(grid.name, grid.max_rows - 2, 1)
        gene = tools.column(header, *self.tool.ids) or 0
        about = headings.ranked(header, ("gene_(id|name)",))
        texts = list(dict.fromkeys([gene, *about]))
        body = Body(self.table, texts, [self.columns[values] for values in quantities], decimal)
        chunks = list(body)
        names, *cells = ([c for chunk in chunks for c in chunk.texts[i]] for i in range(len(texts)))
        others = {header[i]: column for i, column in zip(texts[1:], cells, strict=True)}
        values = np.vstack([chunk.values for chunk in chunks])
        return Rows(grid.name, [*map(str.strip, names)], header[gene], others), values, body.remarks


def as_sample_file(grid: Grid, path: Path) -> SampleFile | None:
    """None if the grid is no sample's file. Any list of names and numbers passes for htseq's."""
    uncommented = (at for at, (_, cells) in enumerate(grid.head) if not cells[0].startswith("#"))
    at = next(uncommented, len(grid.head))
    if at + 1 >= len(grid.head):
        return None
    first = grid.head[at][1]
    for tool in tools.writers_of(first):
        columns = value_columns(table := table_at(grid, at), tool)
        numbers = table.numeric - {tools.column(table.header, *tool.ids)}
        numeric = {values: [i for i in some if i in numbers] for values, some in columns.items()}
        has_one_each = {*map(len, numeric.values())} == {1}
        if has_one_each and (tool.one_sample or tool is tools.FEATURECOUNTS):
            return SampleFile(tool, table, {values: some[0] for values, some in numeric.items()})
        return None

    width = extent(grid.head[at + 1][1])
    numbers = numeric_columns(grid.head[at:]) - {0}
    is_stars = tools.match(STAR.totals, first[0]) or tools.match(
        f".*{STAR.file_ending}.*", path.name
    )
    is_headed = not is_number(first[extent(first) - 1])
    if is_stars and width == 4 and numbers == {1, 2, 3}:
        tool, header = STAR, ["gene", *(values.title for values in STAR.values)]
    elif width > 1 and numbers == {width - 1} and (width < 4 or not is_headed):
        # htseq-count's --additional-attr puts the symbol, and any more, between the two.
        attributes = ["gene_name", *(f"attribute {i}" for i in range(2, width))]
        tool, header = HTSEQ, ["gene", *attributes[: width - 2], "count"]
        if is_headed and any(headings.is_a(cell, _NO_VALUES) for cell in first[1:]):
            return None
    else:
        return None
    rows = grid.head[at + is_headed :]
    body = [(cells + [""] * width)[:width] for _, cells in rows]
    table = Table(grid, 0, header, rows[0][0], body, numeric=numbers)
    return SampleFile(tool, table, dict(zip(tool.values, sorted(numbers), strict=True)))


def headless_writer(grid: Grid, path: Path) -> Tool | None:
    """The tool that wrote this file for one sample, if it is one of those that write no header."""
    line, first = grid.head[0]
    if len(first) > 4 or headings.is_a(first[0], headings.GENE, headings.TIME):
        return None
    file = as_sample_file(grid, path)
    return file.tool if file and file.table.start == line else None
