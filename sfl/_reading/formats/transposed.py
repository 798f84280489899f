"""A row per sample and a column per gene."""

import numpy as np

from sfl._reading.options import SAMPLES_IN_ROWS, FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.body import Body
from sfl._reading.table.header import Table
from sfl._reading.table.numbers import is_missing
from sfl._reading.table.source import Rows, Source, check_shape
from sfl._reading.times import time_in
from sfl._wording import quoted

# Short words such as t, ct and rep name genes too.
_RECORDS = (*headings.TIME[:2], "replicate|batch|condition|treatment|genotype|tissue|group")


def is_transposed(table: Table, options: FormatOptions) -> bool:
    """The first column holds times or samples, and the headings are not times."""
    if options.orientation:
        return options.orientation == SAMPLES_IN_ROWS
    corner, across, down = table.header[0], table.header[1:], table.column(0)
    n_times = sum(bool(time_in(heading)) for heading in across[:200])
    if 2 * n_times >= len(across[:200]) or headings.is_a(corner, headings.GENE[:2]):
        return False
    if options.listed.isdisjoint(across) and 2 * len(options.listed.intersection(down)) > len(down):
        return True
    # Beside a sheet, `time_column` is the sheet's.
    clock = [] if options.has_sheet else headings.named(table.header, options.time_column or "")
    stated = headings.places(table.header, options.described_by)
    if (clock or (stated and headings.ranked(across, headings.TIME))) and not table.records:
        return True
    # Bare numbers are as likely to be gene ids, unless their heading says otherwise.
    headed = headings.is_a(corner, headings.TIME, headings.SAMPLE[:2])
    timed = all((time := time_in(name)) and (headed or time.unit in ("h", "min")) for name in down)
    return timed or bool((headed or not corner) and headings.ranked(across[:3], headings.TIME[:2]))


def read_transposed(table: Table, options: FormatOptions) -> Source:
    header = table.header
    described = [i for i in headings.ranked(header, _RECORDS) if i < 10]
    described += headings.named(header, options.time_column or "")
    described += headings.places(header, options.described_by)
    words = [i for i in range(len(header)) if i not in table.numeric and _has_words(table, i)]
    texts = list(dict.fromkeys([0, *described, *words]))
    genes = [i for i in range(len(header)) if i not in texts]
    chunks = []
    for chunk in (body := Body(table, texts, genes, options.decimal)):
        chunks.append(chunk)
        check_shape(table.grid.name, len(genes), sum(len(chunk.values) for chunk in chunks))
    values = np.vstack([chunk.values for chunk in chunks])
    columns = [
        [headings.tidy(cell) for chunk in chunks for cell in chunk.texts[i]]
        for i in range(len(texts))
    ]
    rows = Rows(table.grid.name, [header[i] for i in genes])
    return Source(
        table.grid.name,
        "table with samples in rows",
        columns[0],
        lambda positions, _: (rows, values[positions].T.copy(), body.remarks),
        table.remarks + Remarks([f"Samples are rows, named in column {quoted(header[0])}."]),
        {header[i]: column for i, column in zip(texts, columns, strict=True)},
    )


def _has_words(table: Table, column: int) -> bool:
    return not all(map(is_missing, table.column(column)))
