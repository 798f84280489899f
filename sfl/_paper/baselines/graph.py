"""What LLGC and its inductive form share: the graph and its tuning."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from sfl._errors import InputError
from sfl._numerics.tuning import best_cell, stratified_folds, typical_distance
from sfl._paper.baselines.pointwise import PointwiseClassifier

GAMMAS = np.array([1.0, 3.0, 10.0, 30.0, 100.0])  # Over the median squared distance.
ALPHAS = np.array([0.1, 0.5, 0.9, 0.99])
MAX_NODES = 10_000


def graph_distances(vectors: np.ndarray) -> np.ndarray:
    if len(vectors) > MAX_NODES:
        raise InputError(
            f"llgc and illgc join every pair of curves, and take at most {MAX_NODES:,}, not "
            f"{len(vectors):,}. Use fewer curves or another method."
        )
    return cdist(vectors, vectors, "sqeuclidean")


def rbf(distances: np.ndarray, gamma: float) -> np.ndarray:
    # The bound keeps products clear of subnormal numbers, which are very slow.
    return np.exp(-np.minimum(gamma * distances, 150))


def normalized_graph(kernel: np.ndarray) -> np.ndarray:
    """S = D^-1/2 W D^-1/2, where W is the kernel without self-loops."""
    affinity = kernel - np.diag(kernel.diagonal())
    scale = affinity.sum(axis=1) ** -0.5
    return affinity * scale * scale[:, None]


class GraphClassifier(PointwiseClassifier):
    """A method whose scores are linear in the labels, so that one solve serves every fold."""

    def _scores(
        self, kernel: np.ndarray, seeds: np.ndarray, alphas: np.ndarray
    ) -> Iterator[np.ndarray]:
        """For each alpha, the scores of the graph's nodes, a column for each of `seeds`."""
        raise NotImplementedError

    def _tune(self, X: ArrayLike, y: ArrayLike) -> np.ndarray:
        """Set `gamma_` and `alpha_` by five-fold cross-validation; return the chosen kernel."""
        self.vectors_, codes = self._training_vectors(X, y, labeled_only=False)
        n_classes = len(self.classes_)
        self.seeds_ = (codes[:, None] == np.arange(n_classes)).astype(float)
        labeled = np.flatnonzero(codes >= 0)
        held_out = [labeled[test] for _, test in stratified_folds(codes[labeled])]
        seeds = np.repeat(self.seeds_[:, None], len(held_out), axis=1)
        for fold, rows in enumerate(held_out):
            seeds[rows, fold] = 0

        distances = graph_distances(self.vectors_)
        gammas = GAMMAS / typical_distance(distances)
        hits = np.zeros((len(gammas), len(ALPHAS)))
        for row, gamma in enumerate(gammas if held_out else []):
            grid = self._scores(rbf(distances, gamma), seeds.reshape(len(codes), -1), ALPHAS)
            for column, scores in enumerate(grid):
                guesses = scores.reshape(seeds.shape).argmax(axis=2)
                hits[row, column] = sum(
                    (guesses[rows, fold] == codes[rows]).sum() for fold, rows in enumerate(held_out)
                )
        row, column = best_cell(hits)
        self.gamma_, self.alpha_ = float(gammas[row]), float(ALPHAS[column])
        return rbf(distances, self.gamma_)
