"""Files of gene sets that are no tables: a set to a line (GMT), a gene to a line, a plain list."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from sfl._errors import InputError
from sfl._reading.genes.naming import Naming
from sfl._reading.labels.cell_lists import are_ids_of_one_kind, is_filled
from sfl._reading.labels.listing import Listing
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.grid import Grid, Row
from sfl._reading.table.source import MAX_ROWS
from sfl._wording import count, quoted

_COMMENT = ("#", ">")
_MOST_HEADINGS = 5  # Lines above a list's genes.
# As Enrichr's libraries have after each gene. ARG5,6 is a symbol.
_WEIGHT = re.compile(r"(?i),-?\d+(\.\d+(e[-+]?\d+)?|e[-+]?\d+) *(?=\0|$)")
_NO_TEXT = re.compile(r"(?i)(na|n/a|null|none|\W*)$|https?://\S*$")
_PACKED = re.compile(r"(?i)\.(gz|bz2|xz)$")


def list_name(path: Path) -> str:
    """The class that a list's file name stands for.

    >>> list_name(Path("lists/day0.5.txt.gz")), list_name(Path("day0.5"))
    ('day0.5', 'day0.5')
    """
    return headings.tidy(re.sub(r"(?<=.)\.[A-Za-z]{2,5}$", "", _PACKED.sub("", path.name)))


def no_description(cell: str) -> bool:
    """Whether a cell only holds the place of a set's description."""
    return bool(_NO_TEXT.match(cell))


def is_named(path: Path, suffix: str) -> bool:
    return _PACKED.sub("", path.name).lower().removesuffix(".txt").endswith(suffix)


def looks_like_gmt(grid: Grid, naming: Naming) -> bool:
    """Whether rows start with distinct names that are no genes, and go on with several genes."""
    rows = [cells for cells in _head(grid, naming) if len(cells) > 2]
    names = [cells[0] for cells in rows]
    n_genes = [sum(map(naming.knows, set(cells[2:]))) for cells in rows]
    if max(n_genes, default=0) < 2 or len(set(names)) < len(names):
        return False
    headed = not n_genes[0] and len({len(cells) for cells in rows}) == 1
    return not headed and 2 * sum(map(naming.knows, names)) < len(names)


def read_gmt(grid: Grid, naming: Naming) -> Listing:
    seconds: list[tuple[str, str]] = []  # Each line's name and second cell.

    def sets() -> Iterator[tuple[str, list[str]]]:
        for line, cells in _rows(grid, naming):
            name, second = map(headings.tidy, [*cells[:2], ""][:2])
            if not name:
                raise InputError(
                    f"{grid.place(line)}: the set has no name. Write it in the first cell."
                )
            seconds.append((name, second if second != name and not second.isdigit() else ""))
            yield name, _without_weights(cells[2:])

    listing = Listing.of_sets(grid.name, sets())
    notes = [f"{Path(grid.name).name} is a GMT file of {count(len(seconds), 'gene set')}."]
    are_words = not any(" " in second or no_description(second) for _, second in seconds)
    if are_words and all(naming.knows(second) for _, second in seconds):
        notes.append("Its second column holds genes, not descriptions.")
        for name, gene in seconds:
            listing.members[name].insert(0, gene)
    else:
        listing.descriptions = {name: text for name, text in seconds if not no_description(text)}
    # The grid's warning is on a guessed code page, which may have garbled the names.
    listing.remarks = Remarks(notes, [*grid.remarks.warnings])
    return listing


def _without_weights(genes: list[str]) -> list[str]:
    text = "\0".join(genes)  # One search of a line is much quicker than one of each cell.
    return _WEIGHT.sub("", text).split("\0") if "," in text else genes


def looks_like_gene_lines(grid: Grid, naming: Naming) -> bool:
    """Whether each row's sets run on over any number of cells. They are ids of one kind."""
    head = _head(grid, naming)
    if len(head) < 2:
        return False
    first, *runs = ([*filter(is_filled, cells[1:])] for cells in head)
    ids, lengths = {cell for run in runs for cell in run}, {len(run) for run in runs if run}
    if len(lengths) < 2 or not are_ids_of_one_kind(ids) or any(map(naming.knows, ids)):
        return False
    # Under a heading each, the cells are columns, and may mean different things.
    return are_ids_of_one_kind(first) or len(first) < max(lengths)


def read_gene_lines(grid: Grid, naming: Naming) -> Listing:
    rows = ([*map(headings.tidy, cells)] for _, cells in _rows(grid, naming))
    lines = [(gene, [*filter(is_filled, sets)]) for gene, *sets in rows]
    has_header = not are_ids_of_one_kind(lines[0][1])
    pairs = ((gene, name) for gene, sets in lines[has_header:] for name in sets)
    note = f"{Path(grid.name).name} has a line for each gene, with a cell for each of its sets."
    listing = Listing.of_pairs(grid.name, pairs)
    return replace(listing, are_sets=True, is_table=True, remarks=grid.remarks + Remarks([note]))


def looks_like_list(grid: Grid, naming: Naming) -> bool:
    """Whether the names stand in one column, or on one line."""
    rows = _head(grid, naming)
    if len(rows) == 1:
        names = [cell for cell in rows[0] if cell]
        known = [*map(naming.knows, names)]
        # A GMT line starts with two cells that are no genes.
        return len(names) == 1 or (any(known[:2]) and 2 * sum(known) > len(names))
    # A stray tab may indent a name, or join two. One line alone makes no table of classes.
    strays = [names for cells in rows if len(names := [*filter(None, cells)]) > 1]
    lone = len(strays) == 1 and not headings.ranked(strays[0], headings.GENE + headings.LABEL)
    return 2 * len(strays) < len(rows) and (lone or all(naming.knows(s[1]) for s in strays))


def read_list(grid: Grid, name: str, naming: Naming) -> Listing:
    genes = [gene for _, cells in _rows(grid, naming) for gene in map(headings.tidy, cells) if gene]
    above = takewhile(lambda cell: not naming.knows(cell), genes[:_MOST_HEADINGS])
    # R heads a bare vector x, and MSigDB heads a list with its name.
    ends = [
        end
        for end, cell in enumerate(above, 1)
        if cell in ("x", name) or headings.is_a(cell, headings.GENE)
    ]
    return as_list(grid.name, name, genes[max(ends, default=0) :])


def as_list(place: str, name: str, genes: list[str]) -> Listing:
    note = f"{Path(place).name} is a list of genes, for the class {quoted(name)}."
    return Listing.of_sets(place, [(name, genes)], [note])


def _head(grid: Grid, naming: Naming) -> list[list[str]]:
    return [cells for _, cells in grid.head if not _is_comment(cells, naming)]


def _rows(grid: Grid, naming: Naming) -> Iterator[Row]:
    n_cells = 0
    for line, cells in grid.rows(grid.first_line):
        if (n_cells := n_cells + len(cells)) > MAX_ROWS:
            raise InputError(
                f"{grid.name}: more than the limit of {MAX_ROWS:,} names. Keep fewer gene sets."
            )
        if not _is_comment(cells, naming):
            yield line, cells


def _is_comment(cells: list[str], naming: Naming) -> bool:
    """A set may be called >2fold or #1. Unlike a comment, its line goes on with genes."""
    if not cells[0].lstrip().startswith(_COMMENT):
        return False
    return not any(naming.knows(headings.tidy(gene)) for gene in _without_weights(cells[2:]))
