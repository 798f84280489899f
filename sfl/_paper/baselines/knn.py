"""Nearest neighbours, tuned by leave-one-out."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.neighbors import KNeighborsClassifier, NearestNeighbors

from sfl._paper.baselines.pointwise import PointwiseClassifier

_MAX_NEIGHBORS = 25


class KNN(PointwiseClassifier):
    """scikit-learn's `KNeighborsClassifier` on the labeled raw values.

    `n_neighbors_` is the smallest k up to 25 with the fewest leave-one-out errors.

    >>> KNN().fit([[0, 1], [0, 2], [3, 0], [4, 0]], [0, 0, 1, 1]).predict([[5, 0]]).tolist()
    [1]
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        vectors, codes = self._training_vectors(X, y)
        # One query, which leaves each curve out of its own neighbours, serves every k.
        search = NearestNeighbors(n_neighbors=min(_MAX_NEIGHBORS, len(codes) - 1)).fit(vectors)
        neighbors = codes[search.kneighbors(return_distance=False)]
        votes = np.eye(len(self.classes_))[neighbors].cumsum(axis=1)
        self.n_neighbors_ = int((votes.argmax(axis=2) == codes[:, None]).sum(axis=0).argmax()) + 1
        self.model_ = KNeighborsClassifier(self.n_neighbors_).fit(vectors, codes)
        return self

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        vectors = self._vectors(X)
        return self.model_.predict_proba(vectors)
