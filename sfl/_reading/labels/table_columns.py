"""Find the header of a table of labels or sets, its column of genes, and its column of sets."""

from dataclasses import dataclass
from typing import NamedTuple

from sfl._errors import InputError
from sfl._reading.genes.columns import headless_table, mostly_distinct, names_genes
from sfl._reading.genes.naming import Naming
from sfl._reading.labels import cell_lists
from sfl._reading.table import headings
from sfl._reading.table.grid import Grid
from sfl._reading.table.header import Table, table_at
from sfl._wording import columns, setting

AS_A_LIST = "To use its genes as one class, keep only their column."
_MOST_TITLE_ROWS = 50
# Headings of a table with a row for each set, as enrichment tools write it. The likeliest first.
_SET_NAME = ("term(_name)?", "pathway", "name", "description", "gene_?set|set(_name)?", "id")
_MEMBERS = (
    "user_ids",
    "(overlapping_)?genes|gene_?ids?|core_enrichment|leading_?edge|lead_genes|members|symbols",
    "intersections?(?!_size)(_\\w+)?",
)
_GO_BRANCH = ("(\\w+_)?(process|function|component)|bp|mf|cc|[pfc]",)
_PROSE = ("(\\w+_)?(definition|comment|note)s?",)  # It may cite other terms.
_OF_A_CONTRAST = ("padj|fdr|adj_p_val|log2?_?(fc|foldchange)",)
_OF_ENRICHMENT = ("overlap|combined_score|term_size|generatio|setsize|fold_enrichment|list_total",)


@dataclass(frozen=True)
class AskedColumns:
    """The headings that the user asked for, and the options by which the command takes them."""

    gene: str | None = None
    label: str | None = None
    gene_found_elsewhere: bool = False  # The option may have been meant for the expression table.
    gene_option: str = "gene_column"
    label_option: str = "label_column"


class Columns(NamedTuple):
    genes: list[int]  # Several, where each of g:Profiler's queries has its own.
    sets: list[int]  # Several for the branches of GO; none for a list of genes.
    is_guess: bool  # Whether nothing but the want of others speaks for the column of sets.


def header_row(grid: Grid, naming: Naming, wanted: AskedColumns) -> int | None:
    """The first row with the headings that were asked for, or with a usual one."""
    head = enumerate(cells for _, cells in grid.head[:_MOST_TITLE_ROWS])
    rows = [(at, cells) for at, cells in head if len(cells) > 1]
    for name in filter(None, (wanted.label, wanted.gene)):
        for at, cells in rows:
            if headings.named(cells, name):
                return at
    for at, cells in rows:
        if _heads_sets(cells) or (any(cells[1:]) and headings.is_a(cells[0], headings.GENE)):
            return at
        # Beyond the first cell, a word such as protein may be a class; after a gene, any word may.
        if naming.knows(cells[0]):
            break
        if any(cells[1:]) and headings.ranked(cells, (*headings.GENE[:3], *headings.LABEL)):
            return at
    return None


def find_table(grid: Grid, naming: Naming, wanted: AskedColumns) -> Table:
    if (at := header_row(grid, naming, wanted)) is not None:
        return table_at(grid, at)
    rows = [cells for _, cells in grid.head]
    at = next((at for at, cells in enumerate(rows) if sum(map(bool, cells)) > 1), 0)
    if at and rows[at - 1] in (["x"], ["", "x"]):  # As R writes a vector.
        return table_at(grid, at - 1)
    if _is_data(rows[at:], naming):
        return headless_table(grid, at)
    # A header that lacks several cells, as an old eggNOG-mapper's does, cannot name the columns.
    below = rows[at + 1 :]
    is_short = bool(below) and 2 * sum(len(row) > len(rows[at]) + 1 for row in below) > len(below)
    if is_short and _is_data(below, naming):
        return headless_table(grid, at + 1)
    return table_at(grid, at)


def has_a_row_for_each_set(grid: Grid, naming: Naming) -> bool:
    """By its headings and its lists of genes. Such a table resembles several other forms."""
    at = header_row(grid, naming, AskedColumns())
    if at is None or not _heads_sets(grid.head[at][1]):
        return False
    table = table_at(grid, at)
    members = (table.column(i) for i in headings.ranked(table.header, _MEMBERS))
    return _is_enrichment(table.header) or any(cell_lists.gene_mark(c, naming) for c in members)


def find_columns(table: Table, naming: Naming, wanted: AskedColumns, may_be_list: bool) -> Columns:
    """With `may_be_list`, a table in which no column is plainly of sets has none."""
    place, header = table.grid.name, table.header
    label = headings.find(place, header, headings.LABEL, wanted.label, wanted.label_option)
    genes = _gene_columns(table, label, naming, wanted)
    if label is not None and label not in genes:
        return Columns(genes, [label], is_guess=False)
    is_list = (
        may_be_list and bool(headings.ranked(header, _OF_A_CONTRAST)) and not _heads_sets(header)
    )
    if label is None and not is_list and (plain := _plain_sets(table, genes, naming)):
        return Columns(genes, plain, is_guess=False)

    others = _possible_sets(table, genes[0])
    if label is None and len(others) == 1 and (not may_be_list or _holds_classes(table, others[0])):
        return Columns(genes, others, is_guess=True)
    if label is None and (may_be_list or not others):
        return Columns(genes, [], is_guess=False)
    raise InputError(
        f"{place}: it is not clear which column holds the labels. It needs the columns gene and "
        f"label; or set {setting(wanted.label_option)} to one of {columns(header)}. {AS_A_LIST}"
    )


def _heads_sets(cells: list[str]) -> bool:
    # A table of genes and their classes may have been joined to an enrichment tool's.
    if headings.ranked(cells, ("gene", *headings.LABEL[:1])):
        return False
    has_members = bool(headings.ranked(cells, _MEMBERS))
    return bool(headings.ranked(cells, _SET_NAME)) and (has_members or _is_enrichment(cells))


def _is_enrichment(header: list[str]) -> bool:
    return bool(headings.ranked(header, _OF_ENRICHMENT))


def _is_data(rows: list[list[str]], naming: Naming) -> bool:
    """A first row that names a gene or a term, or whose cells recur below, is no header."""
    first = rows[0]
    if any(map(naming.knows, first[:2])) or any(map(cell_lists.GO_ID.search, first)):
        return True
    if len(first) == 2:
        return any(cells[1:2] == first[1:2] for cells in rows[1:])
    n_recurring = sum(
        any(cells[i : i + 1] == [cell] for cells in rows[1:])
        for i, cell in enumerate(first)
        if cell
    )
    return n_recurring > 1 and first not in rows[1:]


def _gene_columns(
    table: Table, label: int | None, naming: Naming, wanted: AskedColumns
) -> list[int]:
    place, header = table.grid.name, table.header
    if wanted.gene and (headings.named(header, wanted.gene) or not wanted.gene_found_elsewhere):
        return [headings.find(place, header, (), wanted.gene, wanted.gene_option) or 0]

    def n_known(column: int) -> int:
        cells = table.column(column)
        lists = cell_lists.gene_lists(cells, cell_lists.gene_mark(cells, naming), naming)
        names = {name for names in lists for name in names}
        # The rows' own names count twice, since they are the surest.
        return sum(naming.knows(name) + naming.is_row(name) for name in names)

    members = headings.ranked(header, _MEMBERS) if _heads_sets(header) else []
    if _heads_sets(header) and _is_enrichment(header):
        if not members:
            raise InputError(
                f"{place}: seems to be an enrichment tool's table, but lacks the terms' genes. "
                "Export it again with all its columns; in g:Profiler, with evcodes=TRUE."
            )
        of_queries = headings.ranked(header, _MEMBERS[-1:])
        return of_queries or [max(members, key=n_known)]
    filled = [i for i in range(len(header)) if any(table.column(i)) and not _numbers_rows(table, i)]
    likely = [i for i in members + headings.ranked(header, headings.GENE) + filled if i != label]
    return [max(likely or [0], key=n_known)]


def _plain_sets(table: Table, genes: list[int], naming: Naming) -> list[int]:
    """The name beside a list of genes, or else the columns of GO terms."""
    header = table.header
    others = [i for i in range(len(header)) if i not in genes]
    are_lists = _is_enrichment(header) or cell_lists.gene_mark(table.column(genes[0]), naming)
    if are_lists and (names := [i for i in headings.ranked(header, _SET_NAME) if i in others]):
        return names[:1]
    # The user's own classes come before the GO terms that annotate them.
    for column in headings.ranked(header, headings.LOOSE_LABEL):
        if not all(headings.is_a(cell, _GO_BRANCH) for cell in table.column(column) if cell):
            return []
    prose = headings.ranked(header, _PROSE)
    return [i for i in others if i not in prose and cell_lists.holds_go_ids(table.column(i))]


def _possible_sets(table: Table, gene: int) -> list[int]:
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


def _holds_classes(table: Table, column: int) -> bool:
    """Whether a column could be several classes, and not a score or a constant."""
    cells = table.column(column)
    repeats = not mostly_distinct(cells) and len(set(cells)) > 1
    return repeats or headings.is_a(table.header[column], headings.LOOSE_LABEL)
