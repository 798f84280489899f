"""The RBF support vector machine, tuned by cross-validation."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist
from sklearn import config_context
from sklearn.svm import SVC

from sfl._numerics.tuning import best_cell, stratified_folds, typical_distance
from sfl._paper.baselines.pointwise import PointwiseClassifier

GAMMAS = np.array([0.01, 0.1, 1.0, 10.0])  # Over the median squared distance.
COSTS = np.array([0.3, 3.0, 30.0, 300.0])


def tuned_svc(vectors: np.ndarray, codes: np.ndarray) -> SVC:
    """The `SVC` with the best five-fold accuracy. Costs and folds share each kernel matrix."""
    distances = cdist(vectors, vectors, "sqeuclidean")
    gammas = GAMMAS / typical_distance(distances)
    hits = np.zeros((len(gammas), len(COSTS)))
    folds = stratified_folds(codes)
    with config_context(assume_finite=True, skip_parameter_validation=True):
        for row, gamma in enumerate(gammas):
            kernel = np.exp(-gamma * distances)
            for train, test in folds:
                inner, outer = kernel[np.ix_(train, train)], kernel[np.ix_(test, train)]
                for column, cost in enumerate(COSTS):
                    model = SVC(C=cost, kernel="precomputed").fit(inner, codes[train])
                    hits[row, column] += (model.predict(outer) == codes[test]).sum()
    row, column = best_cell(hits)
    return SVC(C=COSTS[column], gamma=gammas[row]).fit(vectors, codes)


class SVM(PointwiseClassifier):
    """scikit-learn's `SVC` on the labeled raw values, as `model_`. It gives no probabilities.

    >>> SVM().fit([[0, 1], [0, 2], [3, 0], [4, 0]], [0, 0, 1, 1]).predict([[4, 1]]).tolist()
    [1]
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self.model_ = tuned_svc(*self._training_vectors(X, y))
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        vectors = self._vectors(X)
        return self.classes_[self.model_.predict(vectors)]
