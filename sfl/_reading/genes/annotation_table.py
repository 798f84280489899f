"""The columns of an annotation that is a table, or a GEO platform's file."""

import csv
import re
from collections.abc import Collection, Iterator
from itertools import chain, islice
from pathlib import Path

from sfl._errors import InputError
from sfl._files.text import examine, first_bytes
from sfl._reading.genes.columns import GENE_ID, SYMBOL, headless_table, loose_name
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.body import read_columns
from sfl._reading.table.containers import open_grid
from sfl._reading.table.grid import Grid
from sfl._reading.table.header import table_at
from sfl._reading.table.source import MAX_GENES

Columns = list[tuple[str, list[str]]]  # heading, cells

_GEO_START = re.compile(rb"(?i)\W*(\^(annotation|platform|database)|!(annotation|platform)_|#id =)")
_MOST_TITLE_ROWS = 20
# Columns that describe a gene or a spot, and name neither.
_NO_IDS = (
    "(\\w+_)?(go|ontology|title|desc\\w*|definition|sequence|chr\\w*|cytoband|date|species)(_\\w+)?",
    "(\\w+_)?(start|end|stop|strand|length|row|col|block|type|biotype|source|organism)",
    "pathway|mrna_assignment",
)
# Affymetrix's "accession // symbol // title // band // Entrez id /// ...".
_ASSIGNMENT, _ASSIGNED = "gene_assignment", {"symbol": 1, "entrez": 4, "accession": 0}


def is_from_geo(path: Path) -> bool:
    return bool(_GEO_START.match(first_bytes(path).replace(b"\0", b"")))


def read_id_columns(
    path: Path, known: Collection[str], encoding: str | None
) -> tuple[Columns, Remarks]:
    """The columns that may hold ids. `known` has the `loose_name` of each row."""
    if is_from_geo(path):
        return _read_platform(path, known, encoding), Remarks()
    return _read_table(path, known, encoding)


def _read_table(
    path: Path, known: Collection[str], encoding: str | None
) -> tuple[Columns, Remarks]:
    def fits(grid: Grid) -> bool:
        return any(_names_a_row(cells, known) for _, cells in grid.head)

    grid = open_grid(path, fits=fits, role="annotation", encoding=encoding)
    at, is_header = _first_row([cells for _, cells in grid.head], known)
    table = table_at(grid, at) if is_header else headless_table(grid, at)
    _check_length(path, grid.max_rows)
    wanted = _id_columns(table.header)
    texts, remarks = read_columns(table, wanted)
    return [(table.header[i], cells) for i, cells in zip(wanted, texts, strict=True)], remarks


def _first_row(rows: list[list[str]], known: Collection[str]) -> tuple[int, bool]:
    """Where the table starts, under any titles and comments, and whether that is a header."""
    wide = [at for at, cells in enumerate(rows) if any(cells[1:]) and cells[0][:1] != "#"] or [0]
    for at in wide[:_MOST_TITLE_ROWS]:
        if headings.ranked(rows[at], (*SYMBOL, *GENE_ID, "id")):
            return at, True
        if _names_a_row(rows[at], known):
            break
    return wide[0], not _names_a_row(rows[wide[0]], known)


def _names_a_row(cells: list[str], known: Collection[str]) -> bool:
    return any(loose_name(cell) in known for cell in cells)


def _read_platform(path: Path, known: Collection[str], encoding: str | None) -> Columns:
    rows = _platform_rows(path, encoding)
    head = [[*map(_unquoted, cells)] for cells in islice(rows, _MOST_TITLE_ROWS)] or [[""]]
    at, _ = _first_row(head, known)
    table: dict[int, list[str]] = {i: [] for i in _id_columns(head[at])}
    for n_rows, cells in enumerate(chain(head[at + 1 :], rows)):
        _check_length(path, n_rows)
        for i, column in table.items():
            column.append(_unquoted(cells[i]) if i < len(cells) else "")
    return [(head[at][i], column) for i, column in table.items()]


def _platform_rows(path: Path, encoding: str | None) -> Iterator[list[str]]:
    with examine(path, encoding).open() as text:
        opened, separator = False, ""
        for line in text:
            start = line[:40].strip('" \t\n').lower()
            if start.startswith("!platform_table_end"):
                return
            opened = opened or start.startswith("!platform_table_begin")
            if start and start[0] not in "^!#":
                separator = separator or next((mark for mark in "\t;," if mark in line), "")
                yield _split(line, separator)
    if opened:
        raise InputError(f"{path}: is cut off before !platform_table_end. Download it again.")


def _split(line: str, separator: str) -> list[str]:
    """GEO writes tabs, and stray quotation marks. A spreadsheet that writes commas quotes well."""
    if separator in (",", ";") and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=separator))
    return line.split(separator or "\t")


def _unquoted(cell: str) -> str:
    return headings.tidy(cell).strip('"')


def _id_columns(header: list[str]) -> list[int]:
    return [i for i, heading in enumerate(header) if not headings.is_a(heading, _NO_IDS)]


def _check_length(path: Path, n_rows: int) -> None:
    if n_rows > MAX_GENES:
        raise InputError(
            f"{path}: more than the limit of {MAX_GENES:,} rows. Keep only your table's probes."
        )


def with_assignments(table: Columns) -> Columns:
    """Unpack a column of gene assignments into plain columns."""
    plain = [column for column in table if headings.key(column[0]) != _ASSIGNMENT]
    for heading, cells in table:
        if headings.key(heading) == _ASSIGNMENT:
            records = [[part.split(" // ") for part in cell.split(" /// ")] for cell in cells]
            plain += [
                (name, [" /// ".join(p[at] for p in parts if len(p) > at) for parts in records])
                for name, at in _ASSIGNED.items()
            ]
    return plain
