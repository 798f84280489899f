"""A row per gene and a column per sample."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from sfl._errors import InputError
from sfl._reading.options import FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.body import Body
from sfl._reading.table.delimited import TextGrid, open_text
from sfl._reading.table.header import Table, table_at
from sfl._reading.table.numbers import is_number, to_number
from sfl._reading.table.source import Loaded, Rows, Source, Wanted, check_shape
from sfl._reading.times import time_in, unit_in
from sfl._wording import examples, quoted, setting


def read_wide(
    table: Table, options: FormatOptions, format: str = "wide table", ids: int | None = None
) -> Source:
    grid, header = table.grid, table.header
    gene, label = gene_and_label(table, options, ids)
    remarks = table.remarks + _check_header(table, gene, options)
    remarks.notes.append(f"Gene names are from column {gene + 1} ({quoted(header[gene])}).")
    textual = {
        i
        for i, heading in enumerate(header)
        if i not in table.numeric
        or headings.is_a(heading, headings.GENE, headings.LABEL)
        or (i < gene and not heading)
    }
    columns = [i for i in range(len(header)) if i not in (gene, label)]
    check_shape(grid.name, 1, len(columns))

    def load(positions: list[int], wanted: Wanted) -> Loaded:
        if grid.delimiter:
            check_shape(grid.name, grid.max_rows - 2, len(positions))
        numbers = [columns[i] for i in positions]
        chosen = set(numbers)
        about = [i for i in columns if wanted(header[i]) and i not in chosen]
        texts = [gene, *about, *([] if label is None else [label])]
        # Pages that are never written cost nothing, so the bound on rows may be loose.
        values = np.empty((grid.max_rows if grid.delimiter else 0, len(positions)))
        names: list[list[str]] = [[] for _ in texts]
        for chunk in (body := Body(table, texts, numbers, options.decimal)):
            start, end = len(names[0]), len(names[0]) + len(chunk.values)
            if end > len(values):
                check_shape(grid.name, end, len(positions))
                values.resize((2 * end, len(positions)), refcheck=False)
            values[start:end] = chunk.values
            for gathered, more in zip(names, chunk.texts, strict=True):
                gathered += more
        values.resize((len(names[0]), len(positions)), refcheck=False)
        labels = [] if label is None else list(zip(names[0], names[-1], strict=True))
        others = {header[i]: cells for i, cells in zip(about, names[1:], strict=False)}
        order = [] if label is None else table.categories.get(label, [])
        return Rows(grid.name, names[0], header[gene], others, labels, order), values, body.remarks

    return Source(
        grid.name,
        format,
        [header[i] for i in columns],
        load,
        remarks,
        {heading: [cells[i] for i in columns] for heading, cells in table.records.items()},
        {position for position, i in enumerate(columns) if i in textual},
        time_unit=unit_in(header[gene]) if headings.is_a(header[gene], headings.TIME) else "",
        may_be_transposed=len(table.body) < 200
        and not headings.is_a(header[gene], headings.GENE[:2]),
    )


def read_gct(path: Path, options: FormatOptions) -> Source:
    """Line 2 counts the columns that describe genes, and the rows that describe samples."""
    grid = TextGrid(open_text(path, options.encoding), 2)
    sizes = [int(cell) for cell in grid.head[0][1] if cell.isdecimal()] if grid.head else []
    n_columns, n_rows = sizes[2:] if len(sizes) == 4 else (1, 0)
    if len(sizes) not in (2, 4) or len(grid.head) < n_rows + 3:
        raise InputError(
            f"{path}: this GCT file lacks its line of sizes, or its rows. Save it again."
        )
    table = table_at(grid, 1)
    # Under the columns about genes stand only fillers, such as -666.
    blanks, rows = [""] * (n_columns + 1), [table.take_row() for _ in range(n_rows)]
    table.records = headings.as_dict((row[0], blanks + row[len(blanks) :]) for row in rows)
    table.numeric = set(range(n_columns + 1, len(table.header)))
    return read_wide(table, options, "GCT")


def gene_and_label(
    table: Table, options: FormatOptions, ids: int | None = None
) -> tuple[int, int | None]:
    """`ids` is the column in which the table's format has its gene names, if that is known."""
    place, header = table.grid.name, table.header
    gene, label = headings.gene_and_label(place, header, options)
    if gene is None:
        gene = _likeliest_gene_column(table, label) if ids is None else ids
    if gene == label:
        raise InputError(
            f"{place}: the column {quoted(header[gene])} cannot hold both genes and labels. "
            f"Set {setting('gene_column')}."
        )
    return gene, label


def _likeliest_gene_column(table: Table, label: int | None) -> int:
    header = table.header
    filled = [i for i in range(len(header)) if i != label and any(table.column(i))]
    text = [i for i in filled if i not in table.numeric]
    known = [i for i in headings.ranked(header, headings.GENE) if i in filled]
    first = filled[0] if filled else 0
    if headings.key(header[first]) == "gid" and table.body[0][first].startswith("GENE"):
        return first + 1  # the node names of a clustered (CDT) file
    # R and pandas write row numbers under an empty heading.
    numbered = not header[first] and all(cell.isdigit() for cell in table.column(first))
    if first in known or (not header[first] and not (numbered and (known or text))):
        return first
    gene = (known or text or [first])[0]
    if time_in(header[gene]):
        raise InputError(
            f"{table.grid.place(table.line)}: no column holds gene names, or their heading is "
            f"missing. Head the column of names gene, or set {setting('gene_column')}."
        )
    return gene


def _check_header(table: Table, gene: int, options: FormatOptions) -> Remarks:
    """Without a header, the first gene's values would pass for times."""
    corner = table.header[gene]
    cells = [table.header[i] for i in sorted(table.numeric - {gene})]
    values = [to_number(cell, "," if "," in cell else ".") for cell in cells]
    if None in values or not corner or headings.is_a(corner, headings.GENE, headings.TIME):
        return Remarks()
    if options.gene_column and headings.named([corner], options.gene_column):
        return Remarks()

    def shape(name: str) -> str:
        return re.sub(r"\d+", "0", name)

    numbers = [value for value in values if value is not None]
    alike = Counter(map(shape, table.column(gene)))[shape(corner)] > 0
    if not alike and any(
        headings.is_a(word, headings.GENE, headings.TIME[:2])
        for word in headings.key(corner).split("_")
    ):
        return Remarks()
    if alike or is_number(corner) or not np.all(np.diff(numbers) >= 0):
        raise InputError(
            f"{table.grid.place(table.line)}: this row ({examples([corner, *cells], 4)}) looks "
            "like a gene, so the header seems to be missing. Add one; or, if this is the header, "
            "write gene in its first cell."
        )
    warning = (
        f"{table.grid.place(table.line)} ({examples([corner, *cells], 4)}) was read as the header. "
        "If it is a gene, add a header above it."
    )
    return Remarks(warnings=[warning])
