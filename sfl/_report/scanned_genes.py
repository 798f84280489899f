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

_OVERALL = (fields.Q_TIME, fields.LOG2_CHANGE, fields.Q_SHAPE, fields.Q_LEVEL, fields.Q_DIFFERENCE)
_MOST_COURSES = 8  # With more, each course's own figures are only in genes.tsv.


def scan_payload(data: AnnData, request: Request, folder: Path) -> dict[str, Any]:
    rows, scan = _rows_that_fit(data), fields.uns_of(data)["gene_scan"]
    obs, courses = data.obs.iloc[rows], data.var[fields.COURSE].unique()
    columns = list(_OVERALL)
    if len(courses) <= _MOST_COURSES:
        columns += [f"{key}_{name}" for name in courses for key in _OVERALL]
    columns = [column for column in obs if column in columns]
    payload = pack_genes(data, rows) | {
        "fdr": scan["fdr"],
        "references": scan["references"],
        "tests": {key: (pack_q if key.startswith("q_") else pack)(obs[key]) for key in columns},
        "patterns": _patterns(data),
        "pattern": pack(obs[fields.PATTERN].cat.codes, "i1"),
        "membership": pack(obs[fields.MEMBERSHIP]),
        "blocks": data.var[fields.BLOCK].tolist() if fields.BLOCK in data.var else [],
        "reasons": obs[fields.REASON].cat.categories.tolist(),
        "reason": pack(obs[fields.REASON].cat.codes, "u1"),
    }
    return payload | (set_payload(data, rows, request, folder) if "sets" in data.uns else {})


def _patterns(data: AnnData) -> list[dict[str, Any]]:
    table = fields.uns_of(data)["patterns"]
    return table[[fields.PATTERN, "genes", "name", "description", "clearest"]].to_dict("records")


def _rows_that_fit(data: AnnData) -> np.ndarray:
    """All rows or, of too many, those that the sets need, and then those that surely change."""
    wanted = [wanted_rows(data)] if "sets" in data.uns else []
    wanted.append(np.argsort(data.obs[fields.Q_TIME].to_numpy(), kind="stable"))
    return np.sort(pd.unique(np.concatenate(wanted))[: min(MAX_GENES, MAX_NUMBERS // data.n_vars)])
