"""Turn probabilities and scores into each row's class, call and reason."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.membership.model import best_passed


def store_classes(data: AnnData, classes: np.ndarray, probabilities: np.ndarray) -> None:
    names = [str(name) for name in classes]
    data.obs[fields.PREDICTED] = pd.Categorical.from_codes(probabilities.argmax(axis=1), names)
    data.obs[fields.CONFIDENCE] = probabilities.max(axis=1) if len(names) > 1 else np.nan
    # An array, not a table: HDF5 would read a column named M/G1 as a path.
    data.obsm[fields.PROBABILITIES] = probabilities


def store_calls(data: AnnData, scores: np.ndarray, limits: np.ndarray) -> None:
    names = fields.class_names(data)
    passed = scores >= limits
    calls = best_passed(scores, passed)
    nearest = np.where(calls >= 0, calls, scores.argmax(axis=1))
    reasons = np.array(
        [
            f"most like {name}, but its score is below that class's limit"
            if np.isfinite(limit)
            else f"most like {name}, a class that these data cannot find"
            for name, limit in zip(names, limits, strict=True)
        ],
        dtype=object,
    )[nearest]
    _store(data, calls, reasons, scores)
    data.obs[fields.SCORE] = scores[np.arange(len(scores)), nearest]
    is_new = ~fields.listed_classes(data, names) & ~fields.of_labeled_gene(data)[:, None]
    data.obsm[fields.CANDIDATES] = passed & is_new


def store_version_1_calls(data: AnnData, called: np.ndarray) -> None:
    """A model of format 1 has a rule for calls, and no scores."""
    calls = np.where(called, data.obs[fields.PREDICTED].cat.codes, -1)
    scores = np.full(data.obsm[fields.PROBABILITIES].shape, np.nan)
    _store(data, calls, "unlike the labeled genes, or between two classes", scores)
    data.obs[fields.SCORE] = np.nan


def _store(data: AnnData, calls: np.ndarray, reasons: np.ndarray | str, scores: np.ndarray) -> None:
    options = [*fields.class_names(data), fields.NO_CALL]
    data.obs[fields.CALL] = pd.Categorical.from_codes(calls % len(options), options)
    data.obs[fields.REASON] = pd.Categorical(np.where(calls >= 0, "", reasons))
    data.obsm[fields.SCORES] = scores
