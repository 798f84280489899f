"""A scan's contrasts: each course against the reference, and each time against its start."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._results.comparisons import FOLD_CHANGE, Comparison, compare, shared_times, times_of
from sfl._results.fit import Fit
from sfl._results.gene_columns import ROW
from sfl._scan.gene_summary import TWOFOLD, passing

_COLUMNS = [*Comparison._fields, "tested", "up", "down", "file"]


class Table(NamedTuple):
    """The contrasts of one course, at all its times."""

    file: str
    comparisons: list[Comparison]
    results: list[pd.DataFrame]


def add_contrasts(data: AnnData, fits: Sequence[Fit]) -> list[Table]:
    """Store how many genes are up and down in each contrast. Returns the contrasts themselves."""
    tables: list[Table] = []
    for fit in fits:
        for name, comparisons in _standard(data, fit):
            results = [compare(fit, each) for each in comparisons]
            tables.append(Table(_file_name(name, tables), comparisons, results))
    rows = [
        [*comparison, *_counts(data, comparison, result), table.file]
        for table in tables
        for comparison, result in zip(table.comparisons, table.results, strict=True)
    ]
    fields.uns_of(data)["contrasts"] = pd.DataFrame(rows, columns=_COLUMNS)
    return tables


def against_reference(data: AnnData, fit: Fit) -> Iterator[list[Comparison]]:
    """For each other course of the fit, the comparisons at the times that they share."""
    references = fields.uns_of(data)["gene_scan"]["references"]
    for reference in (name for name in references if name in fit.courses):
        for course in (name for name in fit.courses if name != reference):
            if (pairs := shared_times(fit, course, reference)) and not fit.design.is_centred:
                yield [Comparison(course, own, reference, other) for own, other in pairs]


def _standard(data: AnnData, fit: Fit) -> Iterator[tuple[str, list[Comparison]]]:
    for each in against_reference(data, fit):
        yield f"{each[0].course}_vs_{each[0].reference}", each
    for course in fit.courses:
        start, *later = times_of(fit, course)
        if later:
            yield f"{course}_vs_start", [Comparison(course, time, course, start) for time in later]


def _file_name(name: str, earlier: list[Table]) -> str:
    """Safe on any system, and distinct even where the case of letters does not count."""
    stem = re.sub(r"[^\w.+-]+", "_", name).strip("_.-")
    stem = stem if len(stem) <= 60 else f"{stem[:40]}_{stem[-19:]}"
    taken, file, number = {table.file.casefold() for table in earlier}, f"{stem}.tsv", 1
    while file.casefold() in taken:
        file = f"{stem}_{(number := number + 1)}.tsv"
    return file


def _counts(data: AnnData, comparison: Comparison, result: pd.DataFrame) -> list[int]:
    """The genes that were tested, and that are up and down.

    Where no time can be tested alone, those count that pass the overall test and are twofold there.
    """
    scan, q = fields.uns_of(data)["gene_scan"], result["q"].to_numpy()
    passes, least = q <= scan["fdr"], scan["min_lfc"]
    if np.isnan(q).all():
        is_over_time = comparison.course == comparison.reference
        passes = passing(data, fields.Q_TIME if is_over_time else fields.Q_DIFFERENCE).to_numpy()
        least = least or TWOFOLD
    genes, sizes = pd.factorize(data.obs[fields.GENE])[0], result[FOLD_CHANGE].to_numpy()
    passes = passes & (np.abs(sizes) >= least)
    chosen = ~np.isnan(q), passes & (sizes > 0), passes & (sizes < 0)
    return [len(pd.unique(genes[rows])) for rows in chosen]


def side_by_side(data: AnnData, table: Table) -> pd.DataFrame:
    """A row for each gene that has a result, and four columns for each time."""
    parts = [
        result.add_suffix(f"_{comparison.time:z.10g}")
        for comparison, result in zip(table.comparisons, table.results, strict=True)
    ]
    figures = pd.concat(parts, axis=1)
    names = pd.DataFrame({ROW: data.obs_names, fields.SYMBOL: data.obs[fields.SYMBOL].to_numpy()})
    return pd.concat([names, figures], axis=1)[figures.notna().any(axis=1)]
