"""Ranked lists of candidates, as a table."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields


def best_first(data: AnnData, rows: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """`rows` in falling order of `scores`, then by name, with only the best row of each gene."""
    rows = fields.sorted_by_name(data, rows)
    rows = rows[np.argsort(-scores[rows], kind="stable")]
    return rows[~data.obs[fields.GENE].iloc[rows].duplicated().to_numpy()]


def candidate_table(
    data: AnnData, heading: str, names: list[str], lists: list[np.ndarray], scores: np.ndarray
) -> pd.DataFrame:
    """`lists` has the ranked rows for each of `names`, and `scores` are theirs, list after list."""
    lengths = [len(rows) for rows in lists]
    rows = np.concatenate([np.empty(0, dtype=int), *lists])
    columns = {
        heading: np.repeat(np.array(names, dtype=object), lengths),
        "rank": np.array([rank for length in lengths for rank in range(1, length + 1)], dtype=int),
        "gene": data.obs[fields.GENE].iloc[rows].to_numpy(dtype=object),
        "score": scores,
        "symbol": data.obs[fields.SYMBOL].iloc[rows].to_numpy(dtype=object),
        "row": data.obs_names[rows].to_numpy(dtype=object),
    }
    return pd.DataFrame(columns)


def with_categories(table: pd.DataFrame) -> pd.DataFrame:
    """HDF5 cannot tell that an empty column is text, unless it is categorical."""
    texts = table.columns.difference(table.select_dtypes(["number", "bool"]).columns)
    return table.astype(dict.fromkeys(texts, "category"))


def described_candidates(data: AnnData) -> pd.DataFrame:
    """With each one's class or set described, if any is."""
    uns = fields.uns_of(data)
    key, table = ("set", uns["sets"]) if "sets" in uns else ("class", uns["classes"])
    descriptions = dict(zip(table[key], table["description"], strict=True))
    if not any(descriptions.values()):
        return uns["candidates"]
    return uns["candidates"].assign(
        description=uns["candidates"][key].astype(object).map(descriptions)
    )
