"""Inductive learning with local and global consistency."""

from collections.abc import Iterator
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from sfl._paper.baselines.graph import GraphClassifier, normalized_graph, rbf

RIDGE = 0.01


def _basis_weights(kernel: np.ndarray, seeds: np.ndarray, alphas: np.ndarray) -> list[np.ndarray]:
    spread = normalized_graph(kernel) @ kernel
    ridged = kernel + RIDGE * np.eye(len(kernel))
    return [np.linalg.solve(ridged - alpha * spread, seeds) for alpha in alphas]


class ILLGC(GraphClassifier):
    """LLGC's objective, minimised over sums of radial basis functions on the training curves.

    It stands in for Yu et al. (2004), whose text was not available, and may differ from it.
    With scores F = K A it minimises alpha F'(I - S)F + (1 - alpha)|F - Y|^2 + 0.01 A'KA, and
    scores a new curve by its kernel values times A (`weights_`). It gives no probabilities.

    >>> X = [[0, 0], [0, 1], [5, 5], [5, 6]]
    >>> ILLGC().fit(X, [0, -1, 1, -1]).predict([[5, 5.5]]).tolist()
    [1]
    """

    def _scores(
        self, kernel: np.ndarray, seeds: np.ndarray, alphas: np.ndarray
    ) -> Iterator[np.ndarray]:
        return (kernel @ weights for weights in _basis_weights(kernel, seeds, alphas))

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        kernel = self._tune(X, y)
        seeds = (1 - self.alpha_) * self.seeds_
        (self.weights_,) = _basis_weights(kernel, seeds, np.array([self.alpha_]))
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        distances = cdist(self._vectors(X), self.vectors_, "sqeuclidean")
        # Rescaling a row changes no class, and keeps a far curve's kernel values apart.
        kernel = rbf(distances - distances.min(axis=1, keepdims=True), self.gamma_)
        return self.classes_[(kernel @ self.weights_).argmax(axis=1)]
