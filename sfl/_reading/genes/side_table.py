"""The calls that formats/ is about to offer, on today's ones."""

from collections.abc import Callable
from pathlib import Path

from sfl._reading.formats import containers, layout
from sfl._reading.formats.body import read_texts
from sfl._reading.formats.grid import Grid
from sfl._reading.headings import tidy
from sfl._reading.remarks import Remarks
from sfl._reading.request import Request


def open_grid(path: Path, fits: Callable[[Grid], bool], role: str, encoding: str | None) -> Grid:
    return containers.open_grid(path, Request(encoding=encoding), fits, role)


def table_at(grid: Grid, at: int) -> layout.Table:
    return layout.table_at(grid, at, Request())


def read_columns(table: layout.Table, columns: list[int]) -> tuple[list[list[str]], Remarks]:
    request = Request()
    texts = [[*map(tidy, column)] for column in read_texts(table, columns, request)]
    return texts, Remarks(request.notes, request.warnings)
