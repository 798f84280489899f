"""Read an expression table, with its times and labels, into AnnData."""

import csv
import io
import re
from pathlib import Path
from typing import Any

import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._io.text import read_text


def _frame(path: str | Path, encoding: str | None, wanted: str | None = None) -> pd.DataFrame:
    text = read_text(path, encoding)
    rows = list(csv.reader(io.StringIO(text), delimiter="\t" if "\t" in text else ","))
    start = next((i for i, row in enumerate(rows) if wanted in row), 0)
    return pd.DataFrame(rows[start + 1 :], columns=rows[start])


def read_timecourse(
    path: str | Path, labels: str | Path | None = None, samples: None = None, **options: Any
) -> AnnData:
    """Read a wide table with times in its headers."""
    table = _frame(path, options.get("encoding"))
    course = options.get("course")
    pattern = re.compile((f"{re.escape(course)}_?" if course else r"\D*") + r"([\d.]+)")
    times = {name: float(match[1]) for name in table if (match := pattern.fullmatch(name))}
    if not times:
        raise InputError(f"{path}: no column has a time in its name.")
    var = pd.DataFrame({"time": times}).sort_values("time", kind="stable")
    obs = pd.DataFrame(index=table.iloc[:, 0].to_numpy())
    label_column = options.get("label_column") or "label"
    known = table.get(label_column, [None] * len(obs))
    if labels:
        sheet = _frame(labels, options.get("encoding"), label_column)
        genes = sheet[options.get("gene_column") or "gene"]
        known = obs.index.map(dict(zip(genes, sheet[label_column], strict=True)))
    obs["label"] = pd.Categorical([label or None for label in known])
    values = table[var.index].replace(["", "NA"], "nan").to_numpy(dtype=float)
    uns = {"time_unit": "", "format": "wide table", "notes": [], "warnings": []}
    return AnnData(values, obs=obs, var=var, uns=uns)
