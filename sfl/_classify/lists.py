"""Each class's ranked list, gene by gene, and what held-out genes say of any length of it."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._estimators.members import MemberFinder
from sfl._numerics.membership.model import Membership
from sfl._numerics.membership.trust import by_gene, like_known, pool_of, recall_at
from sfl._results.candidates import best_first, candidate_table, with_categories
from sfl._results.resembles import resembles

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
    uns = fields.uns_of(data)
    uns["candidates"] = with_categories(pd.concat(tables, ignore_index=True))
    uns["recall_curves"] = {
        "lengths": lengths,
        "recall": np.array(recalls),
        "chance": np.array(chances),
    }


def add_resembles(data: AnnData, finder: MemberFinder) -> None:
    assert isinstance(finder.model_, Membership)
    table = fields.uns_of(data)["candidates"]
    rows = data.obs_names.get_indexer(table["row"])
    candidates = [rows[table["class"] == name] for name in fields.class_names(data)]
    known = [np.flatnonzero(column) for column in fields.known_members(data).T]
    table["resembles"] = pd.Categorical(resembles(data, finder.model_.scorer, candidates, known))
