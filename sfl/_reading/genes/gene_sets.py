"""Files of gene sets: GMT, with a set to a line, and plain lists, with a set to a file."""

import re
from collections.abc import Iterator
from pathlib import Path

from sfl._errors import InputError
from sfl._reading import headings
from sfl._reading.formats.grid import Grid, Row
from sfl._reading.formats.source import MAX_ROWS
from sfl._reading.genes.listing import Listing
from sfl._reading.genes.naming import Naming
from sfl._reading.remarks import Remarks
from sfl._wording import count, quoted

_COMMENT = ("#", ">")
_WEIGHT = re.compile(r",-?\d+\.\d+$")  # As Enrichr's libraries have after each gene.
_PACKED = re.compile(r"(?i)\.(gz|bz2|xz)$")


def list_name(path: Path) -> str:
    """The class that a list's file name stands for.

    >>> list_name(Path("lists/day0.5.txt.gz")), list_name(Path("day0.5"))
    ('day0.5', 'day0.5')
    """
    return headings.tidy(re.sub(r"(?<=.)\.[A-Za-z]{2,5}$", "", _PACKED.sub("", path.name)))


def is_named_gmt(path: Path) -> bool:
    return _PACKED.sub("", path.name).lower().removesuffix(".txt").endswith(".gmt")


def looks_like_gmt(grid: Grid, naming: Naming) -> bool:
    """Whether rows start with distinct names that are no genes, and go on with several genes."""
    rows = [cells for cells in _head(grid) if len(cells) > 2]
    names = [cells[0] for cells in rows]
    n_genes = [sum(map(naming.knows, set(cells[2:]))) for cells in rows]
    if max(n_genes, default=0) < 2 or len(set(names)) < len(names):
        return False
    headed = not n_genes[0] and len({len(cells) for cells in rows}) == 1
    return not headed and 2 * sum(map(naming.knows, names)) < len(names)


def read_gmt(grid: Grid, naming: Naming) -> Listing:
    rows = []
    for line, cells in _rows(grid):
        if not cells[0]:
            raise InputError(
                f"{grid.place(line)}: the set has no name. Write it in the first cell."
            )
        rows.append([*cells, ""])
    remarks = Remarks([f"{Path(grid.name).name} is a GMT file of {count(len(rows), 'gene set')}."])
    start = 2
    if all(row[1] != row[0] and not row[1].isdigit() and naming.knows(row[1]) for row in rows):
        start = 1
        remarks.notes.append("Its second column holds genes, not descriptions.")
    sets = [(row[0], [_WEIGHT.sub("", gene) for gene in row[start:]]) for row in rows]
    return Listing.of_sets(grid.name, sets, remarks)


def looks_like_list(grid: Grid, naming: Naming) -> bool:
    """Whether the names stand in one column, or on one line."""
    rows = _head(grid)
    if len(rows) == 1:
        names = [cell for cell in rows[0] if cell]
        return 2 * sum(map(naming.knows, names)) > len(names) or len(names) == 1
    return len({i for cells in rows for i, cell in enumerate(cells) if cell}) == 1


def read_list(grid: Grid, name: str, naming: Naming) -> Listing:
    genes = [cell for _, cells in _rows(grid) for cell in cells if cell]
    # R heads a bare vector x, and MSigDB heads a list with its name.
    if genes and not naming.knows(genes[0]):
        first = genes[0]
        if first in ("x", name) or headings.is_a(first, headings.GENE):
            del genes[0]
    return as_list(grid.name, name, genes)


def as_list(place: str, name: str, genes: list[str]) -> Listing:
    note = f"{Path(place).name} is a list of genes, for the class {quoted(name)}."
    return Listing.of_sets(place, [(name, genes)], Remarks([note]))


def _head(grid: Grid) -> list[list[str]]:
    return [cells for _, cells in grid.head if not cells[0].startswith(_COMMENT)]


def _rows(grid: Grid) -> Iterator[Row]:
    n_cells = 0
    for line, cells in grid.rows(grid.first_line):
        if (n_cells := n_cells + len(cells)) > MAX_ROWS:
            raise InputError(
                f"{grid.name}: more than the limit of {MAX_ROWS:,} names. Keep fewer gene sets."
            )
        cells = [*map(headings.tidy, cells)]
        if any(cells) and not cells[0].startswith(_COMMENT):
            yield line, cells
