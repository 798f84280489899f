"""The classifiers that AdaptiveSFLDA is compared with, on raw values."""

import numpy as np
from skfda import FDataGrid
from skfda.ml.classification import KNeighborsClassifier, NearestCentroid
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.semi_supervised import LabelSpreading, SelfTrainingClassifier

from sfl._estimators.svm import SVM


def supervised(
    times: np.ndarray, X: np.ndarray, y: np.ndarray, test: np.ndarray
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Each supervised peer's predictions, and LogisticRegression's probabilities."""
    logistic = LogisticRegression(max_iter=2000).fit(X, y)
    neighbours = KNeighborsClassifier(n_neighbors=min(5, len(y)))
    functions, test_functions = FDataGrid(X, times), FDataGrid(test, times)
    predictions = {
        "logistic": logistic.predict(test),
        "SVC": SVM().fit(X, y).predict(test),
        "centroid": NearestCentroid().fit(functions, y).predict(test_functions),
        "neighbours": neighbours.fit(functions, y).predict(test_functions),
    }
    if len(y) > len(logistic.classes_):  # LDA cannot be fitted to one curve a class.
        lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
        predictions["LDA"] = lda.fit(X, y).predict(test)
    return predictions, logistic.predict_proba(test)


def semi_supervised(X: np.ndarray, y: np.ndarray, test: np.ndarray) -> dict[str, np.ndarray]:
    """The predictions of the peers that use the curves with `y` = -1."""
    peers = {
        "self-training": SelfTrainingClassifier(LogisticRegression(max_iter=2000)),
        "spreading": LabelSpreading(kernel="knn"),
    }
    return {name: peer.fit(X, y).predict(test) for name, peer in peers.items()}
