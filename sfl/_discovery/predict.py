"""A class for every gene: from all labels, and out of fold for the labeled genes."""

from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._estimators.adaptive import AdaptiveSFLDA
from sfl._fields import NO_CALL, class_codes, rows_by_name
from sfl._progress import progress
from sfl._storing.model import Model

_MAX_POOL = 100_000  # Spares a copy of the matrix; the estimator samples fewer still.


def add_predictions(data: AnnData, folds: int, seed: int) -> Model:
    """Fill in the prediction columns of `obs`; return the model fitted to all labels."""
    times, values, codes = data.var["time"].to_numpy(), np.asarray(data.X), class_codes(data)
    classes = data.obs["label"].cat.categories.to_numpy(dtype=str)
    rng = np.random.default_rng(seed)
    labeled = rng.permutation(rows_by_name(data, codes >= 0))
    pool = rng.permutation(rows_by_name(data, data.obs["pool"].to_numpy()))[:_MAX_POOL]

    def fit(rows: np.ndarray) -> AdaptiveSFLDA:
        rows = np.concatenate([rows, pool])
        return AdaptiveSFLDA(times).fit(values[rows], codes[rows])

    final = fit(labeled)
    probabilities, called = final.assess(values)
    converged = final.converged_
    # Dealing out each class in turn stratifies the folds, whatever the class sizes.
    dealt = labeled[np.argsort(codes[labeled], kind="stable")]
    folds = min(folds, len(dealt))
    for fold in progress("Cross-validating", items=range(folds)):
        test = dealt[fold::folds]
        train = np.delete(dealt, np.s_[fold::folds])
        present = np.unique(codes[train])
        shares, called[test] = np.ones((len(test), 1)), False
        if len(present) > 1:
            model = fit(train)
            shares, called[test] = model.assess(values[test])
            converged &= model.converged_
        probabilities[test] = 0
        probabilities[np.ix_(test, present)] = shares

    store_predictions(data, classes, probabilities, called)
    grid, drivers = final.coefficient_functions()
    confusion = pd.crosstab(data.obs["label"], data.obs["predicted"], dropna=False)
    counts = confusion.reindex(index=classes, columns=classes).to_numpy()
    data.uns["prediction"] = {
        "folds": folds,
        "confusion": counts,
        "accuracy": counts.trace() / counts.sum(),
        "pool_kind": final.pool_kind_,
        "times": grid,
        "coefficient_functions": drivers,
    }
    if not converged:
        data.uns["warnings"].append("The model behind the predictions did not converge.")
    named = AdaptiveSFLDA.from_state(final.get_state(), classes)
    return Model(named, _plain(data.uns["preparation"]), data.uns["time_unit"])


def _plain(settings: dict[str, Any]) -> dict[str, Any]:
    return {key: np.asarray(value).item() for key, value in settings.items()}


def store_predictions(
    data: AnnData, classes: np.ndarray, probabilities: np.ndarray, called: np.ndarray
) -> None:
    best = probabilities.argmax(axis=1)
    names = [str(name) for name in classes]
    data.obs["predicted"] = pd.Categorical.from_codes(best, names)
    data.obs["call"] = pd.Categorical.from_codes(
        np.where(called, best, len(names)), [*names, NO_CALL]
    )
    data.obs["confidence"] = probabilities.max(axis=1)
    # An array, not a table: HDF5 would read a column named M/G1 as a path.
    data.obsm["probabilities"] = probabilities


def prediction_table(data: AnnData) -> pd.DataFrame:
    table = data.obs[["label", "predicted", "call", "confidence"]]
    columns = [f"p_{name}" for name in data.obs["predicted"].cat.categories]
    shares = pd.DataFrame(data.obsm["probabilities"], data.obs_names, columns)
    return pd.concat([table, shares], axis=1).rename_axis("gene").reset_index()
