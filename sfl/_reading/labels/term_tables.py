"""The result tables of enrichment tools: a row for each term, with its genes in one cell."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from sfl._errors import InputError
from sfl._reading.labels.listing import Listing
from sfl._reading.table import headings
from sfl._reading.table.grid import Grid
from sfl._reading.table.header import Table, table_at
from sfl._reading.table.numbers import EMPTY
from sfl._wording import count, quoted


class TermColumns(NamedTuple):
    """Headings are patterns for `headings.key`, the likeliest first."""

    tool: str
    marks: tuple[str, ...]  # The headings that show the tool. All must be there.
    name: tuple[str, ...]
    genes: tuple[str, ...]
    term_id: tuple[str, ...] = ()
    to_get_genes: str = "Export the table again, with all its columns."


LAYOUTS = (
    TermColumns(
        "DAVID",
        marks=("category", "term", "count", "p_?value"),
        name=("term",),
        genes=("user_ids", "genes"),
    ),
    TermColumns(
        "Enrichr",
        marks=("term(_name)?", "overlap|combined_score"),
        name=("term(_name)?",),
        genes=("(overlapping_)?genes",),
    ),
    TermColumns(
        "g:Profiler",  # The site, and R.
        marks=("term_name", "term_id", "term_size|source"),
        name=("term_name",),
        genes=("intersections?(?!_size)(_\\w+)?",),  # Each of several queries has a column.
        term_id=("term_id",),
        to_get_genes="Run gost with evcodes=TRUE, or download the site's CSV or GEM file.",
    ),
    TermColumns(
        "g:Profiler",  # Python.
        marks=("native", "name", "term_size"),
        name=("name",),
        genes=("intersections",),
        term_id=("native",),
        to_get_genes="Run the query with no_evidences=False.",
    ),
    TermColumns(
        "g:Profiler",  # Its GEM file.
        marks=("go_id", "description", "p_val", "phenotype"),
        name=("description",),
        genes=("genes",),
        term_id=("go_id",),
    ),
    TermColumns(
        "clusterProfiler",
        marks=("id", "description", "generatio|setsize"),
        name=("description",),
        genes=("geneid", "core_enrichment"),
        term_id=("id",),
    ),
)
# Such a table with columns deleted, or from another tool. Its cells must show what it is.
_ANY_TOOL = TermColumns(
    "an enrichment tool",
    marks=(),
    name=("term(_name)?", "pathway", "description", "gene_?set", "id"),
    genes=("genes|gene_?ids?|core_enrichment|intersections?|leading_?edge|lead_genes|members",),
    term_id=("(term_|go_)?id",),
)
# The first that most cells have parts the genes. ARG5,6 and PIP1;2 are symbols.
_SEPARATORS = (", ", "; ", "/", ";", ",", "|", " ")
_MOST_TITLE_ROWS = 20


def find_term_table(grid: Grid) -> tuple[Table, TermColumns] | None:
    for at, (_, header) in enumerate(grid.head[:_MOST_TITLE_ROWS]):
        # A list of genes with their classes may have been joined to such a table.
        if headings.ranked(header, ("gene", *headings.LABEL[:1])):
            return None
        for layout in LAYOUTS:
            if all(headings.ranked(header, (mark,)) for mark in layout.marks):
                return table_at(grid, at), layout
        if headings.ranked(header, _ANY_TOOL.name) and _gene_columns(header, _ANY_TOOL):
            table = table_at(grid, at)
            cells = table.column(_gene_columns(table.header, _ANY_TOOL)[0])
            n_lists = sum(len(re.findall("[,;/|]+", cell)) > 1 for cell in cells)
            return (table, _ANY_TOOL) if 2 * n_lists > len(cells) else None
    return None


def read_term_table(table: Table, layout: TermColumns, label_column: str | None) -> Listing:
    """The classes are the terms, unless `label_column` names another column."""
    place, header = table.grid.name, table.header
    if not (gene_columns := _gene_columns(header, layout)):
        raise InputError(
            f"{place}: is a table from {layout.tool} without the terms' genes. "
            f"{layout.to_get_genes}"
        )
    name = headings.find(place, header, layout.name, label_column, "label_column") or 0
    ids = headings.ranked(header, layout.term_id)
    term_id = ids[0] if ids and not label_column else name

    rows = _term_rows(table, name, gene_columns)
    separator = _separator([cells[i] for cells in rows for i in gene_columns])
    # KEGG and Reactome both have a Cell cycle.
    n_ids = Counter(term for term, _ in {(headings.fold(r[name]), r[term_id]) for r in rows})
    sets, descriptions = [], {}
    for cells in rows:
        term = cells[name]
        if term_id != name:
            if n_ids[headings.fold(term)] > 1:
                term = f"{term} ({cells[term_id]})"
            descriptions[term] = cells[term_id]
        sets.append((term, [gene for i in gene_columns for gene in _genes(cells[i], separator)]))
    listing = Listing.of_sets(place, sets)
    listing.descriptions = descriptions
    listing.remarks = table.remarks
    listing.remarks.notes.append(
        f"{Path(place).name} is a table from {layout.tool}: "
        f"{count(len(listing.members), 'class')} under {quoted(header[name])}, with their genes "
        f"under {quoted(header[gene_columns[0]])}."
    )
    return listing


def _gene_columns(header: list[str], layout: TermColumns) -> list[int]:
    """All the columns under the likeliest heading."""
    found = (headings.ranked(header, (pattern,)) for pattern in layout.genes)
    return next(filter(None, found), [])


def _term_rows(table: Table, name: int, gene_columns: list[int]) -> list[list[str]]:
    rows, width = [], len(table.header)
    for line, cells in table.grid.rows(table.start):
        cells = [*map(headings.tidy, cells)]
        # DAVID's clusters each have a title, and the header again.
        if cells[0].startswith("Annotation Cluster") or cells[:width] == table.header:
            continue
        is_short = bool(table.grid.delimiter) and len(cells) < width - 1
        cells += [""] * (width - len(cells))
        if any(cells[width:]) or (is_short and not any(cells[i] for i in gene_columns)):
            raise InputError(
                f"{table.grid.place(line)}: does not have the header's {width} cells. Quote the "
                "cells that hold the separator, and check that the file is whole."
            )
        if cells[name]:
            rows.append(cells)
    return rows


def _separator(cells: list[str]) -> str:
    return max(_SEPARATORS, key=lambda mark: sum(mark in cell for cell in cells))


def _genes(cell: str, separator: str) -> list[str]:
    """The cell may be a list as Python or R prints it."""
    bare = re.sub(r"^c?[\[(](.*)[\])]$", r"\1", cell)
    genes = (gene.strip(" '\",") for gene in bare.split(separator))
    return [gene for gene in genes if gene.lower() not in EMPTY]
