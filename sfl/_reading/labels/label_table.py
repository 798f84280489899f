"""A table with a row for each labeled gene."""

from dataclasses import dataclass
from pathlib import Path

from sfl._errors import InputError
from sfl._reading.genes.columns import (
    SYMBOL,
    headless_table,
    mostly_distinct,
    names_genes,
    whole_number,
)
from sfl._reading.genes.naming import Naming
from sfl._reading.labels.gene_sets import as_list
from sfl._reading.labels.listing import Listing
from sfl._reading.table import headings
from sfl._reading.table.body import read_columns
from sfl._reading.table.grid import Grid
from sfl._reading.table.header import Table, table_at
from sfl._reading.table.numbers import is_number
from sfl._wording import columns, count, examples, quoted, setting

_MOST_GUESSED_CLASSES = 20
_AS_A_LIST = "To use its genes as one class, keep only their column."


@dataclass(frozen=True)
class AskedColumns:
    """The headings that the user asked for."""

    gene: str | None = None
    label: str | None = None
    gene_found_elsewhere: bool = False  # The option may have been meant for the expression table.


def header_row(grid: Grid, naming: Naming, wanted: AskedColumns) -> int | None:
    """The first row with the headings that were asked for, or with a usual one."""
    rows = [(at, cells) for at, (_, cells) in enumerate(grid.head[:50]) if len(cells) > 1]
    for name in filter(None, (wanted.label, wanted.gene)):
        for at, cells in rows:
            if headings.named(cells, name):
                return at
    for at, cells in rows:
        if any(cells[1:]) and headings.is_a(cells[0], headings.GENE):
            return at
        # Beyond the first cell, a word such as protein may be a class; after a gene, any word may.
        if naming.knows(cells[0]):
            break
        if any(cells[1:]) and headings.ranked(cells, (*headings.GENE[:3], *headings.LABEL)):
            return at
    return None


def read_label_table(
    grid: Grid, list_name: str, naming: Naming, wanted: AskedColumns, one_of_several: bool
) -> Listing:
    """A table without classes is a list, if it only names genes or is `one_of_several` files."""
    table = _find_table(grid, naming, wanted)
    place, header = grid.name, table.header
    label = headings.find(place, header, headings.LABEL, wanted.label, "label_column")
    gene = _gene_column(table, label, naming, wanted)
    guessed = label is None
    others = _possible_labels(table, gene)
    if guessed and len(others) == 1:
        label = others[0]
    if guessed and one_of_several and label is not None:
        is_class = headings.is_a(header[label], headings.LOOSE_LABEL)
        label = label if is_class or _repeats(table.column(label)) else None
    if label == gene or (label is None and others and not one_of_several):
        raise InputError(
            f"{place}: it is not clear which column holds the labels. It needs the columns gene "
            f"and label; or set {setting('label_column')} to one of {columns(header)}. {_AS_A_LIST}"
        )

    symbol = next((i for i in headings.ranked(header, SYMBOL) if i not in (gene, label)), None)
    used = [i for i in (gene, label, symbol) if i is not None]
    texts, remarks = read_columns(table, used)
    cells = dict(zip(used, texts, strict=True))
    if label is None:
        listing = as_list(place, list_name, cells[gene])
    else:
        listing = _pair(place, cells[gene], cells[label])
        if guessed:
            _check_guess(table, label, listing, naming)
        listing.remarks.notes.append(
            f"Labels are from column {quoted(header[label])} of {Path(place).name}, "
            f"by {quoted(header[gene])}."
        )
    if symbol is not None:
        listing.symbols = dict(zip(cells[gene], cells[symbol], strict=True))
    listing.remarks = remarks + listing.remarks
    return listing


def _find_table(grid: Grid, naming: Naming, wanted: AskedColumns) -> Table:
    if (at := header_row(grid, naming, wanted)) is not None:
        return table_at(grid, at)
    rows = [cells for _, cells in grid.head]
    at = next((at for at, cells in enumerate(rows) if sum(map(bool, cells)) > 1), 0)
    if at and rows[at - 1] in (["x"], ["", "x"]):  # As R writes a vector.
        return table_at(grid, at - 1)
    # A first row that names a gene, or a class that recurs below, is no header.
    recurs = any(cells[1:2] == rows[at][1:2] for cells in rows[at + 1 :]) and len(rows[at]) == 2
    if recurs or any(map(naming.knows, rows[at][:2])):
        return headless_table(grid, at)
    return table_at(grid, at)


def _gene_column(table: Table, label: int | None, naming: Naming, wanted: AskedColumns) -> int:
    header = table.header
    if wanted.gene and (headings.named(header, wanted.gene) or not wanted.gene_found_elsewhere):
        return headings.find(table.grid.name, header, (), wanted.gene, "gene_column") or 0
    filled = [i for i in range(len(header)) if any(table.column(i)) and not _numbers_rows(table, i)]
    likely = [i for i in headings.ranked(header, headings.GENE) + filled if i != label]
    # The rows' own names count twice, since they are the surest.
    return max(
        likely or [0],
        key=lambda i: sum(naming.knows(n) + naming.is_row(n) for n in set(table.column(i))),
    )


def _possible_labels(table: Table, gene: int) -> list[int]:
    header = table.header
    rest = [
        i
        for i, heading in enumerate(header)
        if i != gene
        and any(table.column(i))
        and not _numbers_rows(table, i)
        and not (names_genes(heading) and mostly_distinct(table.column(i)))
    ]
    headed = [i for i in rest if header[i]] or rest
    return [i for i in headed if headings.is_a(header[i], headings.LOOSE_LABEL)] or headed


def _numbers_rows(table: Table, column: int) -> bool:
    """R and pandas write row numbers first, under an empty heading."""
    cells = table.column(column)
    counts = (range(start, start + len(cells)) for start in (0, 1))
    unheaded = column == 0 and not table.header[0]
    return unheaded and any(cells == [*map(str, numbers)] for numbers in counts)


def _repeats(cells: list[str]) -> bool:
    """Whether a column could be several classes, and not a score or a constant."""
    return not mostly_distinct(cells) and len(set(cells)) > 1


def _pair(place: str, names: list[str], labels: list[str]) -> Listing:
    pairs = list(zip(names, labels, strict=True))
    listing = Listing.of_pairs(place, pairs)
    if nameless := [label for name, label in pairs if label and not name]:
        listing.remarks.warnings.append(
            f"{Path(place).name}: skipped {count(len(nameless), 'label')} without a gene name. "
            "Fill in the name, or delete the row."
        )
    return listing


def _check_guess(table: Table, label: int, listing: Listing, naming: Naming) -> None:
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
            f"under the headings gene and label, or set {setting('label_column')} to one of "
            f"{columns(table.header)}. If each column is a class, head it with a name that is no "
            f"gene's. {_AS_A_LIST}"
        )
