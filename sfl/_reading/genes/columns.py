"""Columns that name genes: their headings, and the ids in their cells."""

import re
from collections.abc import Sequence

from sfl._fields import LISTED_IN, OTHER_IDS
from sfl._reading.table import headings
from sfl._reading.table.grid import Grid
from sfl._reading.table.header import Table
from sfl._reading.table.numbers import EMPTY

# Patterns for `headings.key`, the likeliest first.
SYMBOL = (
    "(?!unigene)(\\w+_)?(gene_?)?symbols?",
    "(external_)?gene_?(short_)?names?|(standard|common)_name|ilmn_gene|feature_name",
    "identifier|hgnc|mgi|rgd|sgd",
)
GENE_ID = (
    "genes?",
    "(\\w+_)?(orf|locus(_tag)?|agi)|systematic_?name|ensembl(_?gene)?(_?id)?",
    "(\\w+_)?gene_?ids?|entrez\\w*",
)
# Rows of which a gene may have several.
PART_OF_GENE = ("id_ref|(\\w+_)?(probe|transcript|isoform|spot|clone|reporter|oligo)\\w*",)

# A comma or semicolon before a digit is part of a symbol, as in ARG5,6 and PIP1;2.
_BETWEEN_IDS = re.compile(r"\s*(?:/{2,3}|\||[,;](?!\d))\s*")
# GENCODE adds a number to the version of a gene that it lifted to another assembly.
_VERSIONED = re.compile(r"^(ens[a-z]+\d+|[nx][mr]_\d+)\.\d+(_\d+)?$")


def names_genes(heading: str) -> bool:
    """Whether `identify` has a use for this column of an expression table."""
    return headings.is_a(heading, SYMBOL, GENE_ID, ("name", LISTED_IN, OTHER_IDS))


def split_ids(cell: str) -> list[str]:
    """The ids in a cell.

    >>> split_ids("DDR1 /// MIR4640"), split_ids("ARG5,6"), split_ids("---"), split_ids("60.0")
    (['DDR1', 'MIR4640'], ['ARG5,6'], [], ['60'])
    """
    if cell.isalnum():  # By far the commonest case.
        return [] if _is_blank(cell) else [cell]
    ids = (whole_number(part) for part in _BETWEEN_IDS.split(cell))
    return [part for part in ids if not _is_blank(part)]


def split_symbols(cell: str) -> list[str]:
    """Symbols are shown, so only GEO's own separator parts them."""
    return [part for part in map(str.strip, cell.split("///")) if not _is_blank(part)]


def _is_blank(name: str) -> bool:
    """Affymetrix writes --- for no gene, and a GEO DataSet --Control."""
    return name.lower() in EMPTY or name == "-" or name.startswith("--")


def whole_number(text: str) -> str:
    """pandas writes 1 as 1.0 in a column with gaps."""
    return re.sub(r"^(-?\d+)\.0+$", r"\1", text) if ".0" in text else text


def loose_name(gene: str) -> str:
    """A gene's name without its letter case, or the version of an Ensembl or RefSeq id.

    >>> loose_name("ENSG0001.12"), loose_name("RP11-34P13.7")
    ('ensg0001', 'rp11-34p13.7')
    """
    gene = gene.lower() if gene.isascii() else headings.fold(gene)
    return _VERSIONED.sub(r"\1", gene) if "." in gene else gene


def mostly_distinct(cells: Sequence[str]) -> bool:
    """Ids are, and classes are not."""
    filled = [cell for cell in cells if cell]
    return 2 * len(set(filled)) > len(filled)


def headless_table(grid: Grid, at: int) -> Table:
    """The table whose first row of data is row `at` of the grid's head."""
    rows = [cells for _, cells in grid.head[at:]]
    width = max(map(len, rows))
    header = [f"column {i + 1}" for i in range(width)]
    body = [(cells + [""] * width)[:width] for cells in rows]
    return Table(grid, 0, header, grid.head[at][0], body)
