"""Fit methods to splits and score them on the test curves."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sfl._numerics.basis import JoinedBasis
from sfl._numerics.layout import Layout
from sfl._paper.methods import METHODS, Method
from sfl._paper.splits import Split


class Curves(NamedTuple):
    """A dataset as arrays. `codes` is -1 for an unlabeled curve."""

    layout: Layout
    values: np.ndarray
    basis: JoinedBasis
    coefficients: np.ndarray
    codes: np.ndarray
    genes: np.ndarray  # A number for each row's gene.

    def seen_by(self, method: Method) -> tuple[np.ndarray, Layout]:
        if method.smoothed:
            return self.coefficients, self.basis.layout()
        return self.values, self.layout


def macro_precision(truth: np.ndarray, predicted: np.ndarray) -> float:
    """Mean precision over the classes present or predicted; zero for one never predicted."""
    size = max(truth.max(), predicted.max()) + 1
    hits = np.bincount(predicted[truth == predicted], minlength=size)
    precision = hits / np.bincount(predicted, minlength=size).clip(1)
    return float(precision[np.union1d(truth, predicted)].mean())


def score_splits(
    curves: Curves,
    splits: Iterable[Split],
    methods: list[str],
    criteria: list[str],
    **settings: Any,
) -> pd.DataFrame:
    """A row for each split, method and criterion. `settings` go to the methods that take them."""
    rows = []
    for split in splits:
        train = np.concatenate([split.labeled, split.unlabeled])
        y = np.concatenate([curves.codes[split.labeled], np.full(len(split.unlabeled), -1)])
        sizes = _sizes(split, curves.genes)
        for name in methods:
            X, layout = curves.seen_by(METHODS[name])
            model = METHODS[name].build(**layout._asdict(), **settings).fit(X[train], y)
            for criterion in criteria if hasattr(model, "with_criterion") else [""]:
                chosen = model.with_criterion(criterion) if criterion else model
                scores = _score(chosen, X[split.test], curves.codes[split.test])
                rows.append({"method": name, "criterion": criterion} | sizes | scores)
    return pd.DataFrame(rows)


def _sizes(split: Split, genes: np.ndarray) -> dict[str, Any]:
    return {
        "label_ratio": split.label_ratio,
        "repeat": split.repeat,
        "n_labeled": len(set(genes[split.labeled])),
        "n_unlabeled": len(set(genes[split.unlabeled])),
        "n_test": len(set(genes[split.test])),
    }


def _score(model: Any, X: np.ndarray, truth: np.ndarray) -> dict[str, Any]:
    predicted = model.predict(X)
    return {
        "lam": getattr(model, "lam_", np.nan),
        "accuracy": np.mean(predicted == truth),
        "error": np.mean(predicted != truth),
        "macro_precision": macro_precision(truth, predicted),
        "converged": getattr(model, "converged_", True),
        "lam_at_edge": getattr(model, "lam_at_edge_", False),
    }
