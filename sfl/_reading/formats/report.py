"""A tool's report with a row for each sample and peptide, which repeats its protein's value."""

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._reading import tools
from sfl._reading.formats.wide import gene_and_label
from sfl._reading.options import FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.body import Body
from sfl._reading.table.header import Table
from sfl._reading.table.source import Rows, Source, check_shape
from sfl._reading.tools import Tool, Values
from sfl._wording import count, examples, quoted


def read_report(
    table: Table, tool: Tool, values: Values, column: int, options: FormatOptions
) -> Source:
    place, header = table.grid.name, table.header
    gene, _ = gene_and_label(table, options, tools.column(header, *tool.ids))
    of_sample = [i for name in tool.sample_columns if (i := tools.column(header, name)) is not None]
    about = [i for i in headings.ranked(header, headings.GENE[:1]) if i != gene]
    body, rows, remarks = _sound_rows(table, tool, [gene, *of_sample, *about], column, options)
    if rows.empty:
        raise InputError(f"{place}: has only decoys and unsure proteins. Check the search.")

    rows["sample"] = rows[of_sample[0]]
    for i in (i for i in of_sample[1:] if len(rows[i].unique()) > 1):
        rows["sample"] += f" {header[i]}" + rows[i]
    if gene == tools.column(header, *tool.ids):
        _refuse_rival_values(place, rows, gene, header[column])
    rows = rows.drop_duplicates([gene, "sample"])

    genes, (codes, samples) = rows.drop_duplicates(gene), pd.factorize(rows["sample"])
    check_shape(place, len(genes), len(samples))
    matrix = np.full((len(genes), len(samples)), np.nan)
    matrix[pd.factorize(rows[gene])[0], codes] = rows["value"]
    named = Rows(place, list(genes[gene]), header[gene], {header[i]: list(genes[i]) for i in about})
    note = f"{tool.name} wrote this table. Values are from its column {quoted(header[column])}."
    return Source(
        place,
        tool.name,
        [*map(headings.tidy, samples)],
        lambda positions, _: (named, matrix.take(positions, axis=1), body.remarks),
        table.remarks + Remarks([note]) + remarks,
        quantities=dict.fromkeys(range(len(samples)), values.quantity) if values.quantity else {},
    )


def _sound_rows(
    table: Table, tool: Tool, texts: list[int], value: int, options: FormatOptions
) -> tuple[Body, pd.DataFrame, Remarks]:
    """The distinct rows that pass the tool's limits, with their `texts` and their value."""
    found = {tools.column(table.header, name): most for name, most in tool.at_most.items()}
    limits = {i: most for i, most in found.items() if i is not None and i in table.numeric}
    body, parts, n_failed = Body(table, texts, [value, *limits], options.decimal), [], 0
    for chunk in body:
        fails = (chunk.values[:, 1:] > [*limits.values()]).any(axis=1)
        part = pd.DataFrame(dict(zip(texts, chunk.texts, strict=True)))
        parts.append(part.assign(value=chunk.values[:, 0])[~fails].drop_duplicates())
        n_failed += int(fails.sum())
    rules = " or ".join(f"{quoted(table.header[i])} above {most:g}" for i, most in limits.items())
    notes = [f"Left out {count(n_failed, 'row')} with {rules}."] if n_failed else []
    return body, pd.concat(parts, ignore_index=True), Remarks(notes)


def _refuse_rival_values(place: str, rows: pd.DataFrame, gene: int, heading: str) -> None:
    """If most proteins have several values in a sample, it is really several samples."""
    n_values = rows[rows["value"] > 0].groupby([gene, "sample"])["value"].nunique()
    if (n_values > 1).mean() > 0.5:
        proteins = n_values[n_values > 1].index.unique(0)
        raise InputError(
            f"{place}: proteins such as {examples(proteins, 3)} have several values of "
            f"{quoted(heading)} in one run. Save a table with a column for each sample."
        )
