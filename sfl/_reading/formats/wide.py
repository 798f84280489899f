"""A row per gene and a column per sample."""

import re
from collections import Counter

import numpy as np

from sfl._errors import InputError
from sfl._reading import headings
from sfl._reading.formats.body import Body
from sfl._reading.formats.layout import Table
from sfl._reading.formats.source import Matrix, Source, check_shape
from sfl._reading.numbers import is_number, to_number
from sfl._reading.request import Request
from sfl._reading.samples.sample_names import read_names
from sfl._reading.samples.times import unit_in
from sfl._wording import count, examples, quoted, setting


def read_wide(table: Table, request: Request, format: str = "wide table") -> Source:
    grid, header = table.grid, table.header
    gene, label = gene_and_label(table, request)
    _refuse_headless(table, gene, request)
    described = {
        i
        for i, heading in enumerate(header)
        if i in table.numeric
        and (
            headings.is_a(heading, headings.ANNOTATION, headings.GENE, headings.LABEL)
            or (i < gene and not heading)
        )
    }
    if described:
        ignored = [header[i] for i in sorted(described)]
        request.notes.append(
            f"Ignored {count(len(ignored), 'column')} about genes: {examples(ignored)}."
        )
    columns = [i for i in range(len(header)) if i not in (gene, label) and i not in described]
    check_shape(grid.name, 1, len(columns))

    def load(positions: list[int]) -> Matrix:
        if grid.delimiter:
            check_shape(grid.name, grid.max_rows - 2, len(positions))
        texts = [gene] if label is None else [gene, label]
        # Pages that are never written cost nothing, so the bound on rows may be loose.
        values = np.empty((grid.max_rows if grid.delimiter else 0, len(positions)))
        names: list[list[str]] = [[] for _ in texts]
        for chunk in Body(table, texts, [columns[i] for i in positions], request):
            start, end = len(names[0]), len(names[0]) + len(chunk.values)
            if end > len(values):
                check_shape(grid.name, end, len(positions))
                values.resize((2 * end, len(positions)), refcheck=False)
            values[start:end] = chunk.values
            for gathered, more in zip(names, chunk.texts, strict=True):
                gathered += more
        values.resize((len(names[0]), len(positions)), refcheck=False)
        labels = None if label is None else list(zip(names[0], names[1], strict=True))
        return Matrix(names[0], values, labels)

    return Source(
        grid.name,
        format,
        [header[i] for i in columns],
        load,
        {heading: [cells[i] for i in columns] for heading, cells in table.traits.items()},
        {position for position, i in enumerate(columns) if i not in table.numeric},
        unit_in(header[gene]) if headings.is_a(header[gene], headings.TIME) else "",
    )


def gene_and_label(table: Table, request: Request) -> tuple[int, int | None]:
    place, header = table.grid.name, table.header
    gene, label = headings.gene_and_label(place, header, request)
    if gene is None:
        gene = _likeliest_gene_column(table, label)
    if gene == label:
        raise InputError(
            f"{place}: the column {quoted(header[gene])} cannot hold both genes and labels. "
            f"Set {setting('gene_column')}."
        )
    request.notes.append(f"Gene names are from column {gene + 1} ({quoted(header[gene])}).")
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
    if read_names([header[gene]], [])[0].certain:
        raise InputError(
            f"{table.grid.place(table.line)}: no column holds gene names, or their heading is "
            f"missing. Head the column of names gene, or set {setting('gene_column')}."
        )
    return gene


def _refuse_headless(table: Table, gene: int, request: Request) -> None:
    """Without a header, the first gene's values would pass for times."""
    corner = table.header[gene]
    cells = [table.header[i] for i in sorted(table.numeric - {gene})]
    values = [to_number(cell, "," if "," in cell else ".") for cell in cells]
    if None in values or not corner or headings.is_a(corner, headings.GENE, headings.TIME):
        return
    if request.gene_column and headings.named([corner], request.gene_column):
        return

    def shape(name: str) -> str:
        return re.sub(r"\d+", "0", name)

    numbers = [value for value in values if value is not None]
    alike = Counter(map(shape, table.column(gene)))[shape(corner)] > 0
    if not alike and any(
        headings.is_a(word, headings.GENE, headings.TIME[:2])
        for word in headings.key(corner).split("_")
    ):
        return
    if alike or is_number(corner) or not np.all(np.diff(numbers) >= 0):
        raise InputError(
            f"{table.grid.place(table.line)}: this row ({examples([corner, *cells], 4)}) looks "
            "like a gene, so the header seems to be missing. Add one; or, if this is the header, "
            "write gene in its first cell."
        )
    request.warnings.append(
        f"{table.grid.place(table.line)} ({examples([corner, *cells], 4)}) was read as the header. "
        "If it is a gene, add a header above it."
    )
