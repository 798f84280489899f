"""Each class's ranked list, gene by gene, and what held-out genes say of any length of it."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.membership.trust import by_gene, like_known, pool_of, recall_at

_CURVE_POINTS = 150


def add_lists(data: AnnData, strata: np.ndarray) -> None:
    """Store the candidates and the recall curves. `strata` numbers the rows of like abundance."""
    scores, is_candidate = (
        np.asarray(data.obsm[key]) for key in (fields.SCORES, fields.CANDIDATES)
    )
    genes = pd.factorize(data.obs[fields.GENE])[0]
    known, strata = by_gene(fields.known_members(data), genes), by_gene(strata, genes)
    best, pool = by_gene(scores, genes), pool_of(known)
    lengths = np.unique(np.geomspace(1, pool.sum(), _CURVE_POINTS).round().astype(int))

    tables, recalls, chances = [], [], []
    for code, name in enumerate(fields.class_names(data)):
        own = best[known[:, code], code]
        order = np.argsort(-best[pool, code], kind="stable")
        ranked = best[pool, code][order]
        # The share of like genes that a list of each length holds; at least one gene's worth.
        chance = like_known(strata, known[:, code], pool)[order].cumsum().clip(1 / len(ranked))
        recalls.append(recall_at(own, ranked[lengths - 1]))
        chances.append(chance[lengths - 1])

        rows = best_first(data, np.flatnonzero(is_candidate[:, code]), scores[:, code])
        table = candidate_table(data, "class", [name], [rows], scores[rows, code])
        recall = recall_at(own, scores[rows, code])
        # Above the best known gene, nothing says how rich the list is.
        table.insert(4, "enrichment", np.where(recall > 0, recall / chance[: len(rows)], np.nan))
        tables.append(table)
    run = fields.run(data)
    run["candidates"] = storable(pd.concat(tables, ignore_index=True))
    run["recall_curves"] = {
        "lengths": lengths,
        "recall": np.array(recalls),
        "chance": np.array(chances),
    }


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


def storable(table: pd.DataFrame) -> pd.DataFrame:
    """HDF5 cannot tell that an empty column is text, unless it is categorical."""
    texts = table.columns.difference(table.select_dtypes(["number", "bool"]).columns)
    return table.astype(dict.fromkeys(texts, "category"))
