"""Each class's ranked list, gene by gene, and what held-out genes say of any length of it."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.membership.trust import by_gene, pool_of, recall_at

_CURVE_POINTS = 150


def add_lists(data: AnnData) -> None:
    """Store the candidates and the recall curves. A gene stands at the score of its best row."""
    names, scores = fields.class_names(data), np.asarray(data.obsm[fields.SCORES])
    genes = pd.factorize(data.obs[fields.GENE])[0]
    known = by_gene(fields.class_codes(data)[:, None] == np.arange(len(names)), genes)
    best = by_gene(scores, genes)
    pool = -np.sort(-best[pool_of(known)], axis=0)
    lengths = np.unique(np.geomspace(1, len(pool), _CURVE_POINTS).round().astype(int))

    tables, curves = [], []
    for code, name in enumerate(names):
        own = best[known[:, code], code]
        curves.append(recall_at(own, pool[lengths - 1, code]))
        rows = fields.rows_by_name(data, np.asarray(data.obsm[fields.CANDIDATES])[:, code])
        rows = rows[np.argsort(-scores[rows, code], kind="stable")]
        rows = rows[~pd.Index(genes[rows]).duplicated()]
        ranks = np.arange(1, len(rows) + 1)
        columns = {
            "class": name,
            "rank": ranks,
            "gene": data.obs[fields.GENE].iloc[rows].to_numpy(dtype=object),
            "score": scores[rows, code],
            "enrichment": recall_at(own, scores[rows, code]) / (ranks / len(pool)),
            "symbol": data.obs[fields.SYMBOL].iloc[rows].to_numpy(dtype=object),
            "row": data.obs_names[rows].to_numpy(dtype=object),
        }
        tables.append(pd.DataFrame(columns))
    candidates = pd.concat(tables, ignore_index=True)
    # HDF5 cannot tell that an empty column is text, unless it is categorical.
    text = dict.fromkeys(["class", "gene", "symbol", "row"], "category")
    fields.run(data)["candidates"] = candidates.astype(text)
    fields.run(data)["recall_curves"] = {"lengths": lengths, "recall": np.array(curves)}
