"""An experiment on one dataset: its splits, their gene lists, and their scores."""

from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._fields import class_codes, rows_by_name
from sfl._paper.scoring import Curves, score_splits
from sfl._paper.smooth import sample_layout, stored_bases, stored_coefficients
from sfl._paper.splits import Split, draw_splits
from sfl._progress import progress

_ROLES = ("labeled", "unlabeled", "test")


def split_genes(
    data: AnnData,
    label_ratios: list[float],
    extra_label_ratios: list[float],
    n_unlabeled: int | None = None,
    **design: int,
) -> pd.DataFrame:
    """A row for each gene's role in each fit. With `n_unlabeled`, the pool supplies those."""
    order = rows_by_name(data, np.ones(data.n_obs, dtype=bool))
    pool = None if n_unlabeled is None else np.flatnonzero(data.obs["pool"].to_numpy()[order])
    ratios = sorted({*label_ratios, *extra_label_ratios})
    splits = draw_splits(
        class_codes(data)[order], ratios, pool=pool, n_unlabeled=n_unlabeled or 0, **design
    )
    groups = [(split, role, order[getattr(split, role)]) for split in splits for role in _ROLES]
    table = pd.DataFrame(
        [
            (split.repeat, split.label_ratio, role, rows)
            for split, role, rows in groups
            if len(rows)
        ],
        columns=["repeat", "label_ratio", "role", "row"],
    )
    table = table.explode("row", ignore_index=True).astype({"row": int})
    return table.assign(gene=data.obs_names[table["row"]])


def score_genes(data: AnnData, gene_lists: pd.DataFrame, **fitting: Any) -> pd.DataFrame:
    """Fit and score every split in `gene_lists`; `fitting` is as for `score_splits`."""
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
    )
    return score_splits(curves, progress("Comparing methods", items=splits), **fitting)
