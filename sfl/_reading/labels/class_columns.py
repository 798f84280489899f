"""A table with a column of genes for each class, as people type it, and as GSEA's GMX is."""

from pathlib import Path

from sfl._errors import InputError
from sfl._reading.genes.columns import GENE_ID, SYMBOL, mostly_distinct
from sfl._reading.genes.naming import Naming
from sfl._reading.labels.gene_sets import is_named, no_description
from sfl._reading.labels.listing import Listing
from sfl._reading.table import headings
from sfl._reading.table.grid import Grid
from sfl._reading.table.numbers import EMPTY
from sfl._wording import count

_MOST_TITLE_ROWS = 20
_LEAST_KNOWN = 0.25  # Of a column's names. The rest may not have been measured.


def find_class_columns(grid: Grid, naming: Naming, path: Path) -> tuple[int, int] | None:
    """The places in the grid's head of the classes' names, and of their first genes."""
    rows = [cells for _, cells in grid.head]
    if is_named(path, ".gmx"):
        return 0, 2
    at = next((i for i, cells in enumerate(rows[:_MOST_TITLE_ROWS]) if _n_filled(cells) > 1), None)
    if at is None or any(_is_usual_heading(cell) for cell in rows[at]):
        return None
    start = at + 1
    if start < len(rows) and all(map(no_description, rows[start])):
        start += 1
    columns = [
        [cells[i] for cells in rows[start:] if i < len(cells) and _is_filled(cells[i])]
        for i, heading in enumerate(rows[at])
        if heading
    ]
    columns = [names for names in columns if names]
    # A column that repeats itself holds the classes of an ordinary table.
    if not all(map(mostly_distinct, columns)):
        return None
    lists = [names for names in columns if _share_known(names, naming) >= _LEAST_KNOWN]
    if len(lists) < 2 or 2 * len(lists) <= len(columns):
        return None
    # Columns with different kinds of id name the same genes.
    if len({any(map(naming.is_row, names)) for names in lists}) > 1:
        return None
    # A GMT file, or a table without a header, has genes in its first line too.
    return (at, start) if 2 * sum(map(naming.knows, rows[at])) < len(columns) else None


def read_class_columns(grid: Grid, at: int, start: int) -> Listing:
    header = grid.head[at][1]
    sets: list[tuple[str, list[str]]] = [(heading, []) for heading in header]
    rows = grid.rows(grid.head[start][0]) if start < len(grid.head) else ()
    for line, cells in rows:
        for i, cell in enumerate(cells):
            if not _is_filled(cell):
                continue
            if i < len(header) and header[i]:
                sets[i][1].append(cell)
            elif i or not cell.strip().isdigit():  # R and pandas number the rows.
                raise InputError(
                    f"{grid.place(line)}: column {i + 1} has a gene but no heading. "
                    "Head each column with the name of its class."
                )
    sets = [(name, genes) for name, genes in sets if name]
    note = f"{Path(grid.name).name} has a column of genes for each of {count(len(sets), 'class')}."
    listing = Listing.of_sets(grid.name, sets, [note])
    listing.remarks = grid.remarks + listing.remarks
    return listing


def _n_filled(cells: list[str]) -> int:
    return 0 if cells[0].startswith("# ") else sum(map(bool, cells))


def _is_filled(cell: str) -> bool:
    """R pads the shorter columns with NA."""
    return cell.strip().lower() not in EMPTY


def _is_usual_heading(heading: str) -> bool:
    return headings.is_a(heading, headings.GENE[:3], headings.LOOSE_LABEL, GENE_ID, SYMBOL[:2])


def _share_known(names: list[str], naming: Naming) -> float:
    return sum(map(naming.knows, names)) / len(names)
