"""The table of readers. A format is told by a file's content, never by its name."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pandas as pd
from anndata import AnnData

from sfl._files.text import first_bytes
from sfl._reading.formats.data_frame import as_table
from sfl._reading.formats.frames import read_anndata
from sfl._reading.formats.geo import read_series_matrix, read_soft
from sfl._reading.formats.h5ad import read_h5ad
from sfl._reading.formats.known import one_sample_error, read_known
from sfl._reading.formats.long import is_long, read_long
from sfl._reading.formats.one_sample import headless_writer
from sfl._reading.formats.transposed import is_transposed, read_transposed
from sfl._reading.formats.wide import read_gct, read_wide
from sfl._reading.options import FormatOptions
from sfl._reading.table.containers import open_grid
from sfl._reading.table.grid import Grid
from sfl._reading.table.header import Table, find_table, numeric_columns
from sfl._reading.table.source import Source


def _read_table(path: Path, options: FormatOptions) -> Source:
    grid = open_grid(path, _holds_values, "", options.encoding, options.sheet)
    if tool := headless_writer(grid, path):
        raise one_sample_error(grid.name, tool)
    return _read_by_layout(find_table(grid), options)


def _read_by_layout(table: Table, options: FormatOptions) -> Source:
    # Tools' files that were stacked, with a column for the sample, are a long table.
    is_stacked = is_long(table, replace(options, value_column=None))
    if not is_stacked and (source := read_known(table, options)):
        return source
    if is_long(table, options):
        return read_long(table, options)
    if is_transposed(table, options):
        return read_transposed(table, options)
    # A PCL file is a wide table with weights, which the layout has set aside.
    is_pcl = "GWEIGHT" in table.header or any(row[0] == "EWEIGHT" for _, row in table.grid.head[:9])
    return read_wide(table, options, "PCL" if is_pcl else "wide table")


def _holds_values(grid: Grid) -> bool:
    return len(numeric_columns(grid.head)) > 1


# How a file starts, and its reader. The first match counts.
READERS: dict[bytes, Callable[[Path, FormatOptions], Source]] = {
    rb"\x89HDF": read_h5ad,
    rb"(?i)\W*!(series|sample)_": read_series_matrix,
    rb"(?i)\W*\^(database|dataset|series|platform|sample) *=": read_soft,
    rb"\W*#1\.[23]\s": read_gct,
    rb"": _read_table,
}


def open_source(table: Path | AnnData | pd.DataFrame, options: FormatOptions) -> Source:
    if isinstance(table, AnnData):
        return read_anndata(table, options)
    if isinstance(table, pd.DataFrame):
        return _read_by_layout(as_table(table), options)
    start = first_bytes(table).replace(b"\0", b"")  # so that UTF-16 matches too
    reader = next(reader for pattern, reader in READERS.items() if re.match(pattern, start))
    return reader(table, options)
