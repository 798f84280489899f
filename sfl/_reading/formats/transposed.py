"""A row per sample and a column per gene."""

import numpy as np

from sfl._reading import headings
from sfl._reading.formats.body import Body
from sfl._reading.formats.layout import Table
from sfl._reading.formats.source import Matrix, Source, check_shape
from sfl._reading.numbers import is_missing
from sfl._reading.request import Request
from sfl._reading.samples.sample_names import read_names
from sfl._wording import quoted

# Short words such as t, ct and rep name genes too.
_TRAITS = (*headings.TIME[:2], "replicate|batch|condition|treatment|genotype|tissue|group")


def is_transposed(table: Table, request: Request) -> bool:
    """The first column holds times or samples, and the headings are not times."""
    if request.orientation:
        return request.orientation == "samples_by_genes"
    header = table.header
    if header[0] and not headings.is_a(header[0], headings.TIME, headings.SAMPLE[:2]):
        return False
    down, across = read_names(table.column(0), []), read_names(header[1:200], [])
    # Under an empty heading, bare numbers are as likely to be gene ids.
    timed = all(r.certain and r.time and (header[0] or r.time.unit in ("h", "min")) for r in down)
    timed = timed or bool(headings.ranked(header[1:4], headings.TIME[:2]))
    return timed and 2 * sum(reading.certain for reading in across) < len(across)


def read_transposed(table: Table, request: Request) -> Source:
    header = table.header
    described = [i for i in headings.ranked(header, _TRAITS) if i < 10]
    described += headings.named(header, request.time_column or "")
    words = [i for i in range(len(header)) if i not in table.numeric and _has_words(table, i)]
    texts = list(dict.fromkeys([0, *described, *words]))
    genes = [i for i in range(len(header)) if i not in texts]
    request.notes.append(f"Samples are rows, named in column {quoted(header[0])}.")
    chunks = []
    for chunk in Body(table, texts, genes, request):
        chunks.append(chunk)
        check_shape(table.grid.name, len(genes), sum(len(chunk.values) for chunk in chunks))
    values = np.vstack([chunk.values for chunk in chunks])
    columns = [
        [headings.tidy(cell) for chunk in chunks for cell in chunk.texts[i]]
        for i in range(len(texts))
    ]
    return Source(
        table.grid.name,
        "table with samples in rows",
        columns[0],
        lambda positions: Matrix([header[i] for i in genes], values[positions].T.copy()),
        {header[i]: column for i, column in zip(texts, columns, strict=True)},
    )


def _has_words(table: Table, column: int) -> bool:
    return not all(map(is_missing, table.column(column)))
