"""A second file that gives some genes a label."""

from pathlib import Path

from sfl._errors import InputError
from sfl._reading import headings
from sfl._reading.formats.body import read_texts
from sfl._reading.formats.containers import open_grid
from sfl._reading.formats.grid import Grid
from sfl._reading.formats.layout import Table, table_at
from sfl._reading.genes.labels import loose_name
from sfl._reading.genes.names import report_dates
from sfl._reading.request import Request
from sfl._wording import columns, count, examples, quoted, setting


def read_label_file(path: Path, genes: list[str], request: Request) -> list[tuple[str, str]]:
    """Pairs of gene and label. The table's `genes` help to tell which column is which."""
    known = set(map(loose_name, genes))
    grid = open_grid(
        path, request, lambda grid: _header_row(grid, known, request) is not None, "label"
    )
    table = _find_table(grid, known, request)
    place, header = grid.name, table.header
    label = headings.find(place, header, headings.LABEL, request.label_column, "label_column")
    filled = [i for i in range(len(header)) if i != label and any(table.column(i))]
    # The option may have named a column of the expression table instead.
    wanted = request.gene_column
    if wanted and (headings.named(header, wanted) or not request.table_has_gene_column):
        gene = headings.find(place, header, (), request.gene_column, "gene_column") or 0
    else:
        likely = [i for i in headings.ranked(header, headings.GENE) if i != label]
        gene = max(
            likely + filled or [0],
            key=lambda i: len(known.intersection(map(loose_name, table.column(i)))),
        )
    if label is None:
        rest = [i for i in filled if i != gene and (header[i] or len(filled) == 2)]
        rest = [i for i in rest if headings.is_a(header[i], headings.LOOSE_LABEL)] or rest
        label = rest[0] if len(rest) == 1 else None
    if label is None or label == gene:
        raise InputError(
            f"{place}: it is not clear which column holds the labels. It needs the columns gene "
            f"and label; or set {setting('label_column')} to one of {columns(header)}."
        )
    request.notes.append(
        f"Labels are from column {quoted(header[label])} of {path.name}, by {quoted(header[gene])}."
    )
    names, labels = (
        [*map(headings.tidy, texts)] for texts in read_texts(table, [gene, label], request)
    )
    pairs = list(zip(names, labels, strict=True))
    if nameless := [label for name, label in pairs if label and not name]:
        request.warnings.append(
            f"{path.name}: skipped {count(len(nameless), 'label')} without a gene name."
        )
    report_dates(path.name, names, request)
    pairs = [(name, label) for name, label in pairs if name]
    if not any(text for _, text in pairs):
        raise InputError(
            f"{place}: has no gene with a label in column {quoted(header[label])}. "
            "Add a row for each labeled gene."
        )
    classes = {text for text in labels if text}
    unlike = len(classes) > 20 or all(loose_name(c) in known and not c.isdigit() for c in classes)
    guessed = not request.label_column and not headings.is_a(header[label], headings.LABEL)
    if guessed and unlike and 2 * len(classes) > len(pairs):
        raise InputError(
            f"{place}: column {quoted(header[label])} ({examples(sorted(classes), 3)}) does not "
            "look like classes. Give each gene a row, under the headings gene and label, or set "
            f"{setting('label_column')} to one of {columns(header)}."
        )
    if not any(loose_name(name) in known for name in names):
        raise InputError(
            f"{place}: none of its genes ({examples([name for name, _ in pairs], 3)}) is in the "
            f"expression table ({examples(genes, 3)}). Use the same kind of name in both, or set "
            f"{setting('gene_column')}."
        )
    return pairs


def _header_row(grid: Grid, known: set[str], request: Request) -> int | None:
    """The first row with the headings that were asked for, or with a usual one."""
    rows = [(at, cells) for at, (_, cells) in enumerate(grid.head[:50]) if len(cells) > 1]
    for name in filter(None, (request.label_column, request.gene_column)):
        for at, cells in rows:
            if headings.named(cells, name):
                return at
    for at, cells in rows:
        if any(cells[1:]) and headings.is_a(cells[0], headings.GENE):
            return at
        # Beyond the first cell, a word such as protein may be a class; after a gene, any word may.
        if loose_name(cells[0]) in known:
            break
        if any(cells[1:]) and headings.ranked(cells, (*headings.GENE[:3], *headings.LABEL)):
            return at
    return None


def _find_table(grid: Grid, known: set[str], request: Request) -> Table:
    rows = [cells for _, cells in grid.head]
    at = _header_row(grid, known, request)
    if at is not None:
        return table_at(grid, at, request)
    at = next((at for at, cells in enumerate(rows) if sum(map(bool, cells)) > 1), 0)
    # A first row that names a gene, or a class that recurs below, is no header.
    recurs = any(cells[1:2] == rows[at][1:2] for cells in rows[at + 1 :]) and len(rows[at]) == 2
    if not recurs and known.isdisjoint(map(loose_name, rows[at][:2])):
        return table_at(grid, at, request)
    request.notes.append(f"{grid.name} has no header.")
    width = max(map(len, rows[at:]))
    header = [f"column {i + 1}" for i in range(width)]
    body = [(cells + [""] * width)[:width] for cells in rows[at:]]
    return Table(grid, 0, header, grid.head[at][0], body)
