"""Keep the rows' other ids in `obs`, so that names can be matched long after reading.

A cell of `obs["other_ids"]` has a line for each gene that its row measures: the gene, and then
each kind of id and the id, all between tabs. Cells may be joined with line ends.
"""

import re
from collections import defaultdict

import pandas as pd

from sfl._fields import GENE, OTHER_IDS, SYMBOL
from sfl._reading.genes.columns import split_symbols
from sfl._reading.genes.naming import Naming

_REPEAT = re.compile(r"#\d+$")  # As `headings.make_unique` numbers the rows of one name.


def other_ids(naming: Naming) -> list[str]:
    """A cell for each row. It is empty where the row's name and gene say it all."""
    if not naming.ids:
        return [""] * len(naming.names)
    ids_of: dict[str, str] = defaultdict(str)
    for kind, ids in naming.ids.items():
        for name, genes in ids.items():
            for gene in genes:
                ids_of[gene] += f"\t{kind}\t{name}"
    cells = []
    for name in naming.names:
        lines = [gene + ids_of.get(gene, "") for gene in naming.genes_of(name)]
        cells.append("" if len(lines) == 1 and "\t" not in lines[0] else "\n".join(lines))
    return cells


def naming_of(obs: pd.DataFrame) -> Naming:
    """What was known of these rows when they were read. `obs` may lack any of the columns."""
    genes, symbols, cells = (_texts(obs, column) for column in (GENE, SYMBOL, OTHER_IDS))
    rows = [*map(str, obs.index)]
    names = [
        _REPEAT.sub("", row) if "#" in row and gene not in ("", row) else row
        for row, gene in zip(rows, genes, strict=True)
    ]
    return stored_naming(names, genes, symbols, cells)


def stored_naming(
    names: list[str], genes: list[str], symbols: list[str], cells: list[str]
) -> Naming:
    """From each row's name, and its cells of `obs`."""
    naming = Naming(names)
    for name, gene, symbol, cell in zip(names, genes, symbols, cells, strict=True):
        if symbol:
            naming.symbols[name] = split_symbols(symbol)
        if cell:
            _add_cell(naming, name, cell)
        elif gene not in ("", name):
            naming.genes[name] = [gene]
            if gene not in naming.exact_rows:
                naming.add_id(GENE, gene, gene)
        # A symbol may come from a file of labels, or from a file that an earlier release wrote.
        if symbol and f"\t{symbol}" not in cell and len(own := naming.genes_of(name)) == 1:
            for each in naming.symbols[name]:
                naming.add_id(SYMBOL, each, own[0])
    return naming


def _add_cell(naming: Naming, name: str, cell: str) -> None:
    genes = []
    for line in filter(None, cell.split("\n")):
        gene, *pairs = line.split("\t")
        genes.append(gene)
        for kind, other in zip(pairs[::2], pairs[1::2], strict=False):
            naming.add_id(kind, other, gene)
    if genes and genes != [name]:
        naming.genes[name] = list(dict.fromkeys(naming.genes.get(name, []) + genes))


def _texts(obs: pd.DataFrame, column: str) -> list[str]:
    if column not in obs:
        return [""] * len(obs)
    return [cell if isinstance(cell, str) else "" for cell in obs[column].tolist()]
