"""The classifiers that AdaptiveSFLDA is compared with, and the ways that an expert feeds them."""

import numpy as np
from skfda import FDataGrid
from skfda.ml.classification import KNeighborsClassifier, NearestCentroid
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, normalize
from sklearn.semi_supervised import LabelSpreading, SelfTrainingClassifier

from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.layout import Layout
from sfl._paper.baselines.svm import SVM

N_COMPONENTS = 5


def preparations(values: np.ndarray, layout: Layout) -> dict[str, np.ndarray]:
    """The curves as they are, and centred in each course at one length. No label is used."""
    means = layout.average(values)
    raw = np.where(np.isnan(means), np.nanmean(means, axis=0), means)
    # Values of about one suit the peers' default penalties.
    return {
        "raw": raw,
        "scaled": normalize(TimeGrid.of(layout).centre(raw)) * np.sqrt(raw.shape[1]),
    }


def supervised(
    layout: Layout, X: np.ndarray, y: np.ndarray, test: np.ndarray
) -> dict[str, np.ndarray]:
    """The predictions of the peers that take only labeled curves."""
    times = layout.distinct().times if len(layout.columns()) == 1 else np.arange(X.shape[1])
    as_functions = FunctionTransformer(lambda values: FDataGrid(values, times))
    peers = {
        "logistic": LogisticRegression(max_iter=2000),
        "SVC": SVM(),
        "centroid": make_pipeline(as_functions, NearestCentroid()),
        "neighbours": make_pipeline(as_functions, KNeighborsClassifier(n_neighbors=min(5, len(y)))),
    }
    if len(y) > len(set(y)):  # LDA cannot be fitted to one curve a class.
        peers["LDA"] = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
    components = PCA(min(N_COMPONENTS, len(y)))
    peers["PCA + logistic"] = make_pipeline(components, LogisticRegression(max_iter=2000))
    return {name: peer.fit(X, y).predict(test) for name, peer in peers.items()}


def semi_supervised(X: np.ndarray, y: np.ndarray, test: np.ndarray) -> dict[str, np.ndarray]:
    """The predictions of the peers that use the curves with `y` = -1."""
    peers = {
        "self-training": SelfTrainingClassifier(LogisticRegression(max_iter=2000)),
        "spreading": LabelSpreading(kernel="knn"),
    }
    predictions = {name: peer.fit(X, y).predict(test) for name, peer in peers.items()}
    components, labeled = PCA(N_COMPONENTS).fit(X), y >= 0
    logistic = LogisticRegression(max_iter=2000).fit(components.transform(X[labeled]), y[labeled])
    return predictions | {"pool PCA + logistic": logistic.predict(components.transform(test))}
