"""The plain form of labels and sets: a column of genes and a column of sets.

Either may hold lists. So this also reads what eggNOG-mapper, InterProScan, BioMart and topGO write,
with a gene and its terms on each line, and the enrichment tools, with a term and its genes.
"""

from collections import Counter, defaultdict
from itertools import cycle
from pathlib import Path

from sfl._errors import InputError
from sfl._reading.genes.columns import SYMBOL, whole_number
from sfl._reading.genes.naming import Naming
from sfl._reading.labels import cell_lists
from sfl._reading.labels.gene_sets import as_list
from sfl._reading.labels.listing import Listing
from sfl._reading.labels.table_columns import (
    AS_A_LIST,
    AskedColumns,
    Columns,
    find_columns,
    find_table,
    has_a_row_for_each_set,
)
from sfl._reading.table import headings
from sfl._reading.table.body import read_columns
from sfl._reading.table.grid import Grid
from sfl._reading.table.header import Table
from sfl._reading.table.numbers import is_number
from sfl._wording import columns, count, examples, quoted, setting

_MOST_GUESSED_CLASSES = 20
# Headings of the other columns that are of use, the likeliest first.
_TERM_ID = ("(term_|go_)?id|native",)
_TERM_TEXT = ("(go_)?term(_name)?|go_(name|description)", "(\\w+_)?(description|name)")
_QUERY = ("cluster|query|contrast|comparison|direction",)
_QUALIFIER = ("qualifiers?",)

Cells = dict[int, list[str]]  # By column.


def read_label_table(
    grid: Grid, list_name: str, naming: Naming, wanted: AskedColumns, one_of_several: bool
) -> Listing:
    """A table without classes is a list, if it only names genes or is `one_of_several` files."""
    table = find_table(grid, naming, wanted)
    found = find_columns(table, naming, wanted, may_be_list=one_of_several)
    header, gene = table.header, found.genes[0]
    helpful = headings.ranked(header, (*SYMBOL, *_TERM_ID, *_TERM_TEXT, *_QUERY, *_QUALIFIER))
    used = list(dict.fromkeys([*found.genes, *found.sets, *helpful]))
    texts, remarks = read_columns(table, used)
    cells = dict(zip(used, texts, strict=True))

    mark = cell_lists.gene_mark([cell for i in found.genes for cell in cells[i]], naming)
    if not found.sets:
        lists = cell_lists.gene_lists(cells[gene], mark, naming)
        listing = as_list(grid.name, list_name, [name for names in lists for name in names])
    elif mark or has_a_row_for_each_set(grid, naming):
        listing = _by_set(table, found, cells, mark, naming, is_asked=bool(wanted.label))
    else:
        listing = _by_gene(table, found, cells)
    if found.is_guess:
        _check_guess(table, found.sets[0], listing, naming, wanted)

    symbols = [i for i in headings.ranked(header, SYMBOL) if i not in found.genes + found.sets]
    if symbols and not mark:
        listing.symbols = dict(zip(cells[gene], cells[symbols[0]], strict=True))
    if found.sets:
        listing.remarks.notes.append(
            f"Labels are from column {examples([header[i] for i in found.sets])} of "
            f"{Path(grid.name).name}, by {quoted(header[gene])}."
        )
    listing.remarks = remarks + listing.remarks
    listing.is_table = True
    return listing


def _by_gene(table: Table, found: Columns, cells: Cells) -> Listing:
    """A row has one gene."""
    place, genes = table.grid.name, cells[found.genes[0]]
    qualifiers = [cells[i] for i in headings.ranked(table.header, _QUALIFIER)]
    denied = {row for column in qualifiers for row, cell in enumerate(column) if cell[:3] == "NOT"}
    pairs, has_lists = [], False
    # Several columns are parted alike, though one may happen to hold no list.
    stacked = [cell for column in found.sets for cell in cells[column]]
    for row, sets in zip(cycle(range(len(genes))), cell_lists.set_lists(stacked)):
        has_lists |= len(sets) > 1
        if row not in denied:
            pairs += [(genes[row], name) for name in sets]

    listing = Listing.of_pairs(place, pairs)
    names = cells[found.sets[0]]
    are_terms = cell_lists.holds_go_ids(names)
    listing.are_sets = are_terms or has_lists
    if are_terms or cell_lists.holds_ids(names):
        listing.descriptions = _descriptions(table, found, cells)
    if nameless := [name for gene, name in pairs if name and not gene]:
        listing.remarks.warnings.append(
            f"{Path(place).name}: skipped {count(len(nameless), 'label')} without a gene name. "
            "Fill in the name, or delete the row."
        )
    return listing


def _by_set(
    table: Table, found: Columns, cells: Cells, mark: str, naming: Naming, is_asked: bool
) -> Listing:
    """A row has a list of genes."""
    names, descriptions = _set_names(table, found, cells, is_asked)
    are_lists = any(map(cell_lists.is_list_of_ids, names))
    of_rows = cell_lists.set_lists(names) if are_lists else [[name] for name in names]
    sets: list[tuple[str, list[str]]] = []
    for column in found.genes:
        lists = cell_lists.gene_lists(cells[column], mark, naming)
        for own, genes in zip(of_rows, lists, strict=True):
            sets += [(name, genes) for name in own if name]

    listing = Listing.of_sets(table.grid.name, sets)
    listing.descriptions = descriptions
    # Such as the title of each of DAVID's clusters.
    if empty := [name for name, genes in listing.members.items() if not genes]:
        listing.members = {name: genes for name, genes in listing.members.items() if genes}
        listing.remarks.notes.append(f"Skipped the rows without genes: {examples(empty, 3)}.")
    return listing


def _set_names(
    table: Table, found: Columns, cells: Cells, is_asked: bool
) -> tuple[list[str], dict[str, str]]:
    """Each row's name, and their descriptions. Ids do not divide a column that the user chose."""

    def beside(kind: tuple[str, ...]) -> list[str]:
        others = (cells[i] for i in headings.ranked(table.header, kind) if i not in found.sets)
        return next(others, [])

    names, ids, queries = cells[found.sets[0]], beside(_TERM_ID), beside(_QUERY)
    if ids and not is_asked:
        names = _told_apart(names, ids)  # KEGG and Reactome both have a Cell cycle.
        texts = ids
    else:
        described = _descriptions(table, found, cells) if cell_lists.holds_ids(names) else {}
        texts = [described.get(name, "") for name in names]
    if queries and _told_apart(names, queries) != names:
        names = [f"{name} ({query})" for name, query in zip(names, queries, strict=True)]
    return names, dict(zip(names, texts, strict=True))


def _told_apart(names: list[str], marks: list[str]) -> list[str]:
    """A name that has several marks takes each in brackets."""
    pairs = list(zip(names, marks, strict=True))
    n_marks = Counter(name for name, _ in {(headings.fold(name), mark) for name, mark in pairs})
    return [
        f"{name} ({mark})" if n_marks[headings.fold(name)] > 1 else name for name, mark in pairs
    ]


def _descriptions(table: Table, found: Columns, cells: Cells) -> dict[str, str]:
    """From the first column that has one text for each id. Another would describe the genes."""
    names = cells[found.sets[0]]
    for column in headings.ranked(table.header, _TERM_TEXT):
        texts = defaultdict(set)
        for name, text in zip(names, cells[column], strict=True):
            texts[name].add(text)
        is_of_sets = all(len(some) == 1 for name, some in texts.items() if name)
        is_free = column not in found.genes + found.sets
        if is_free and is_of_sets and not any(map(cell_lists.is_list_of_ids, texts)):
            return {name: some.pop() for name, some in texts.items()}
    return {}


def _check_guess(
    table: Table, label: int, listing: Listing, naming: Naming, wanted: AskedColumns
) -> None:
    classes = listing.members.keys() - {""}
    are_genes = 2 * sum(naming.knows(c) and not c.isdigit() for c in classes) > len(classes)
    are_scores = len(classes) > 2 and all(
        is_number(c) and not whole_number(c).isdigit() for c in classes
    )
    are_many = 2 * len(classes) > sum(map(len, listing.members.values()))
    if are_many and (len(classes) > _MOST_GUESSED_CLASSES or are_genes or are_scores):
        raise InputError(
            f"{listing.place}: column {quoted(table.header[label])} "
            f"({examples(sorted(classes), 3)}) does not look like classes. Give each gene a row, "
            f"under the headings gene and label, or set {setting(wanted.label_option)} to one of "
            f"{columns(table.header)}. If each column is a class, head it with a name that is no "
            f"gene's. {AS_A_LIST}"
        )
