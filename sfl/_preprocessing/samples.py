"""The samples of an AnnData, as the numerical code takes them."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._fields import BLOCK, COURSE, SHARED, TIME
from sfl._numerics.change.hypotheses import Design
from sfl._numerics.layout import Layout


def sample_layout(data: AnnData) -> Layout:
    return Layout.of(data.var[TIME], data.var.get(COURSE))


def distinct_samples(var: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The first column of each sample, and each column's sample: a shared start has several."""
    shared = var[SHARED] if SHARED in var else [""] * len(var)
    names = np.array([name or column for column, name in enumerate(shared)], dtype=object)
    samples = pd.factorize(names)[0]
    return np.unique(samples, return_index=True)[1], samples


def sample_design(var: pd.DataFrame, *, is_centred: bool = False) -> Design:
    """Of one experiment's columns."""
    blocks = pd.factorize(var[BLOCK])[0] if BLOCK in var else np.zeros(len(var), dtype=int)
    layout = Layout.of(var[TIME], var.get(COURSE))
    return Design(*layout, distinct_samples(var)[1], blocks, is_centred)
