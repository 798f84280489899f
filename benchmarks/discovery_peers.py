"""What an expert would run in place of sfl, to rank genes and to classify them."""

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import normalize, scale
from sklearn.svm import SVC

_FOREST_POOL, _SVC_POOL = 4000, 800


def prepare(means: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From normalised logs with replicates averaged: the values, and shape, level and length."""
    values = np.where(np.isnan(means), np.nanmean(means, axis=1, keepdims=True), means)
    levels = values.mean(axis=1, keepdims=True)
    squares = ((values - levels) ** 2).sum(axis=1, keepdims=True)
    shapes = (values - levels) / np.sqrt(squares + 0.3 * np.median(squares))
    # At full weight these two would drown the shape, and the SVC would do worse.
    return values, np.c_[shapes, 0.3 * scale(np.c_[levels, np.log(squares + 1e-9)])]


def rankings(
    values: np.ndarray, features: np.ndarray, codes: np.ndarray, seed: int
) -> dict[str, np.ndarray]:
    """Each peer's scores, genes x classes. `codes` is -1 for an unlabeled gene."""
    pool = np.random.default_rng(seed).permutation(np.flatnonzero(codes < 0))
    classes = range(codes.max() + 1)

    both, rows = np.c_[features, values], np.r_[np.flatnonzero(codes >= 0), pool[:_FOREST_POOL]]
    forest = ExtraTreesClassifier(150, min_samples_leaf=3, class_weight="balanced", bootstrap=True)
    forest.set_params(oob_score=True, random_state=seed).fit(both[rows], codes[rows])
    votes = forest.predict_proba(both)
    votes[rows] = forest.oob_decision_function_

    margins = []
    for code in classes:
        rows = np.r_[np.flatnonzero(codes == code), pool[:_SVC_POOL]]
        machine = SVC(C=0.3, class_weight="balanced").fit(features[rows], codes[rows] == code)
        margins.append(machine.decision_function(features))

    centred = values - values.mean(axis=1, keepdims=True)
    centres = [features[codes == code, :-2].mean(axis=0) for code in classes]
    correlations = normalize(centred) @ normalize(centres).T
    return {"forest": votes[:, 1:], "SVC": np.transpose(margins), "correlation": correlations}


def predictions(
    features: np.ndarray, codes: np.ndarray, test: np.ndarray, seed: int
) -> dict[str, np.ndarray]:
    """Each peer's class for the rows `test`, from the labeled genes alone."""
    peers = {
        "logistic": LogisticRegression(C=10, max_iter=2000),
        "LDA": LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto"),
        "SVC": SVC(C=3),
        "forest": ExtraTreesClassifier(150, random_state=seed),
    }
    X, y = features[codes >= 0], codes[codes >= 0]
    return {name: peer.fit(X, y).predict(features[test]) for name, peer in peers.items()}
