"""A scan's genes and their tests, for its page. assets/scanned_genes.js unpacks them."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._report.packing import MAX_GENES, MAX_NUMBERS, pack, pack_genes, pack_q
from sfl._report.sets import set_payload, wanted_rows
from sfl._request import Request
from sfl._results.gene_columns import Column, gene_columns
from sfl._scan.tables import OF_DIFFERENCE, OVER_TIME, Kind

_MOST_COURSES = 8  # With more, each course's own figures are only in genes.tsv.


def scan_payload(data: AnnData, request: Request, folder: Path) -> dict[str, Any]:
    rows, scan = _rows_that_fit(data), fields.uns_of(data)["gene_scan"]
    columns = gene_columns(data)
    if data.var[fields.COURSE].nunique() > _MOST_COURSES:
        columns = [column for column in columns if column.course is None]
    obs = data.obs.iloc[rows]
    payload = pack_genes(data, rows) | {
        "fdr": scan["fdr"],
        "references": scan["references"],
        "columns": _without_copies([_packed(column, obs) for column in columns]),
        "min_lfc": scan["min_lfc"],
        "patterns": [*_patterns(data, OVER_TIME), *_patterns(data, OF_DIFFERENCE)],
        "blocks": data.var[fields.BLOCK].tolist() if fields.BLOCK in data.var else [],
    }
    return payload | (set_payload(data, rows, request, folder) if "sets" in data.uns else {})


def _packed(column: Column, obs: pd.DataFrame) -> dict[str, Any]:
    """A column's declaration and its cells. The page has the genes' names already."""
    packed = column._asdict() | {"key": column.key}
    if column.format == "name":
        return packed
    cells = obs[column.key]
    if column.format == "category":
        return packed | {"cells": pack(cells.cat.codes, "<i2"), "levels": [*cells.cat.categories]}
    return packed | {"cells": (pack_q if column.format == "probability" else pack)(cells)}


def _without_copies(columns: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """With two courses, one course's own columns repeat the overall ones."""
    firsts: dict[str, int] = {}
    for number, column in enumerate(columns):
        if "cells" in column and (first := firsts.setdefault(column["cells"], number)) != number:
            column["cells"] = first
    return columns


def _patterns(data: AnnData, kind: Kind) -> list[dict[str, Any]]:
    """Each with the columns that name its genes, and that order them."""
    table = data.uns[kind.table][[fields.PATTERN, "genes", "name", "description", "clearest"]]
    return table.assign(column=kind.column, key=kind.q).to_dict("records")


def _rows_that_fit(data: AnnData) -> np.ndarray:
    """All rows or, of too many, those that the sets need, and then the surest."""
    wanted = [wanted_rows(data)] if "sets" in data.uns else []
    tests = data.obs.columns.intersection([fields.Q_TIME, fields.Q_DIFFERENCE])
    wanted.append(np.argsort(data.obs[tests].min(axis=1).to_numpy(), kind="stable"))
    return np.sort(pd.unique(np.concatenate(wanted))[: min(MAX_GENES, MAX_NUMBERS // data.n_vars)])
