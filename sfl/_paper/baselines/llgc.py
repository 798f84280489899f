"""Learning with local and global consistency."""

from collections.abc import Iterator
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import cho_factor, cho_solve

from sfl._paper.baselines.graph import GraphClassifier, graph_distances, normalized_graph, rbf


class LLGC(GraphClassifier):
    """Label spreading on an RBF graph of raw curves (Zhou et al., 2004).

    The method is transductive. `predict` adds the new curves to the graph as unlabeled nodes, so
    a curve's class depends on the others in the call. The scores are the limit of
    scikit-learn's `LabelSpreading`, solved directly because its iteration is slow near alpha = 1.
    `gamma_` and `alpha_` are tuned on the training graph.

    >>> X = [[0, 0], [0, 1], [5, 5], [5, 6]]
    >>> LLGC().fit(X, [0, -1, 1, -1]).predict([[5, 7]]).tolist()
    [1]
    """

    def _scores(
        self, kernel: np.ndarray, seeds: np.ndarray, alphas: np.ndarray
    ) -> Iterator[np.ndarray]:
        graph, identity = normalized_graph(kernel), np.eye(len(kernel))
        for alpha in alphas:
            yield cho_solve(cho_factor(identity - alpha * graph, check_finite=False), seeds)

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self._tune(X, y)
        return self

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        new = self._vectors(X)
        kernel = rbf(graph_distances(np.vstack([self.vectors_, new])), self.gamma_)
        seeds = np.pad(self.seeds_, ((0, len(new)), (0, 0)))
        scores = next(self._scores(kernel, seeds, np.array([self.alpha_])))[-len(new) :]
        return scores / scores.sum(axis=1, keepdims=True)
