"""Partly missing labels, in the containers and tools that users have."""

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import GridSearchCV, cross_val_score

import sfl
from sfl._estimators.folds import LabeledKFold


@pytest.mark.parametrize("marker", ["-1", -1, None])
@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_a_marker_is_no_class_in_any_kind_of_column(waves, dtype, marker):
    times, curves, codes = waves
    y = pd.Series([*np.array(["a", "b", "c"])[codes[:45]], *[marker] * 45], dtype=dtype)
    model = sfl.FLDA(times, 6).fit(curves, y)
    assert model.classes_.tolist() == ["a", "b", "c"]
    assert model.score(curves, y) == model.score(curves[:45], y[:45]) > 0.9


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scoring", [None, "balanced_accuracy", "roc_auc_ovr"])
def test_cross_validation_takes_the_labels_as_they_are_read(waves, scoring):
    times, curves, codes = waves
    y = pd.Series(pd.Categorical.from_codes(np.r_[codes[:45], [-1] * 45], ["S", "M/G1", "G1"]))
    folds = LabeledKFold(3)
    scores = cross_val_score(sfl.AdaptiveSFLDA(times), curves, y, cv=folds, scoring=scoring)
    assert scores.min() > 0.85
    search = GridSearchCV(
        sfl.FLDA(times, 6), {"lam": [1e6, 1e-3]}, cv=folds, scoring="neg_log_loss"
    )
    assert search.fit(curves, y).best_params_ == {"lam": 1e-3}


@pytest.mark.parametrize("seed", range(5))
def test_folds_test_each_label_once_and_keep_genes_whole(seed):
    rng = np.random.default_rng(seed)
    genes = rng.integers(0, 60, 200)
    y = np.where((genes < 40) & (rng.uniform(size=200) < 0.8), genes % 3, -1)
    folds = list(LabeledKFold(4, True, seed).split(np.zeros((200, 2)), y, genes.astype(str)))
    assert sorted(np.concatenate([test for _, test in folds])) == list(np.flatnonzero(y >= 0))
    for train, test in folds:
        assert set(train) == {row for row in range(200) if genes[row] not in genes[test]}
        assert set(y[test]) == {0, 1, 2}


def test_more_folds_than_labeled_genes_are_refused():
    with pytest.raises(sfl.InputError, match="fewer labeled genes than the 3 folds"):
        list(LabeledKFold(3).split(np.zeros((6, 2)), [0, 0, 0, 1, 1, 1], list("aaabbb")))
