"""One scheme of the study on one dataset: its splits, their gene lists, and their scores."""

from collections import defaultdict
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._fields import GENE, LISTED_IN, POOL, class_codes, known_members, rows_by_name
from sfl._paper.scoring import Curves, score_splits
from sfl._paper.smooth import stored_bases, stored_coefficients
from sfl._paper.splits import Split, check_codes, draw_splits
from sfl._preprocessing.samples import sample_layout
from sfl._progress import progress

_ROLES = ("labeled", "unlabeled", "test")


def is_splittable(data: AnnData) -> bool:
    """Whether `split_genes` would take these labels. Nothing is drawn."""
    try:
        check_codes(_genes(data)["code"].to_numpy())
    except InputError:
        return False
    return True


def _genes(data: AnnData) -> pd.DataFrame:
    """Each gene's class `code`, its usable `rows`, and whether it is in the `pool`.

    A gene with a labeled row is labeled, and its rows without a label are never used. A gene of
    several classes has no one right answer and is not unlabeled either, so it takes no part.
    The order follows the names of the rows, so the file's order changes no split.
    """
    order = rows_by_name(data, np.ones(data.n_obs, dtype=bool))
    gene, codes = _gene_numbers(data)[order], class_codes(data)[order]
    is_known = codes >= 0
    if LISTED_IN in data.obs:
        is_known = known_members(data)[order].sum(axis=1) > 0
    pool = data.obs[POOL].to_numpy()[order] & ~np.isin(gene, gene[is_known])
    rows = pd.DataFrame({"gene": gene, "code": codes, "pool": pool, "rows": order})
    rows = rows[pool | (codes >= 0)]
    rows_of: dict[int, list[int]] = defaultdict(list)  # Far quicker than lists from a groupby.
    for number, row in zip(rows["gene"].tolist(), rows["rows"].tolist(), strict=True):
        rows_of[number].append(row)
    genes = rows.drop_duplicates("gene")
    return genes.assign(rows=pd.Series(list(rows_of.values()), genes.index, dtype=object))


def _gene_numbers(data: AnnData) -> np.ndarray:
    return pd.factorize(data.obs.get(GENE, data.obs_names))[0]


def split_genes(
    data: AnnData,
    label_ratios: list[float],
    extra_label_ratios: list[float],
    n_unlabeled: int | None = None,
    **design: int,
) -> pd.DataFrame:
    """Each row's role in each fit. With `n_unlabeled`, the pool supplies the unlabeled genes.

    Sizes count genes, and a gene's rows share one role.
    """
    genes = _genes(data)
    pool = None if n_unlabeled is None else np.flatnonzero(genes["pool"])
    ratios = sorted({*label_ratios, *extra_label_ratios})
    splits = draw_splits(
        genes["code"].to_numpy(), ratios, pool=pool, n_unlabeled=n_unlabeled or 0, **design
    )
    rows = genes["rows"].to_numpy()
    table = pd.DataFrame(
        [
            (split.repeat, split.label_ratio, role, list(chain(*rows[getattr(split, role)])))
            for split in splits
            for role in _ROLES
            if len(getattr(split, role))
        ],
        columns=["repeat", "label_ratio", "role", "row"],
    )
    table = table.explode("row", ignore_index=True).astype({"row": int})
    return table.assign(gene=data.obs_names[table["row"]])


def score_genes(data: AnnData, gene_lists: pd.DataFrame, **fitting: Any) -> pd.DataFrame:
    """Fit and score every split in `gene_lists`; `fitting` is as for `score_splits`.

    `overlap` is the share of one split's test genes that another is expected to test too.
    """
    splits = [
        Split(*key, *(group.loc[group["role"] == role, "row"].to_numpy() for role in _ROLES))
        for key, group in gene_lists.groupby(["repeat", "label_ratio"])
    ]
    curves = Curves(
        sample_layout(data),
        np.asarray(data.X),
        stored_bases(data),
        stored_coefficients(data, slice(None)),
        class_codes(data),
        _gene_numbers(data),
    )
    scores = score_splits(curves, progress("Comparing methods", items=splits), **fitting)
    return scores.assign(overlap=scores["n_test"] / len(np.unique(curves.genes[curves.codes >= 0])))
