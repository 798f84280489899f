"""Functions of a point that are sums of a kernel around some landmarks."""

from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.rows import blocks, thin_classes

_MAX_VOTERS = 600
_VOTE_RIDGE = 0.1


class Expansion(NamedTuple):
    landmarks: np.ndarray
    width: float
    weights: np.ndarray  # Landmarks x outputs.

    def __call__(self, points: np.ndarray) -> np.ndarray:
        parts = blocks(len(points), len(self.landmarks))
        return np.concatenate(
            [kernel(points[part], self.landmarks, self.width) @ self.weights for part in parts]
        )


def kernel(points: np.ndarray, landmarks: np.ndarray, width: float) -> np.ndarray:
    """exp(-distance / width). Its sharp peak and long tail serve tight and loose classes alike."""
    points, landmarks = points / width, landmarks / width
    values = points @ (-2 * landmarks.T)
    values += (points**2).sum(axis=1, keepdims=True)
    values += (landmarks**2).sum(axis=1)
    np.sqrt(values.clip(0, out=values), out=values)
    return np.exp(np.negative(values, out=values), out=values)


def fit_vote(points: np.ndarray, codes: np.ndarray, width: float) -> Expansion:
    """Kernel ridge regression of class on the known genes alone: it follows curved boundaries."""
    rows = thin_classes(codes, _MAX_VOTERS)
    gram = kernel(points[rows], points[rows], width) + _VOTE_RIDGE * np.eye(len(rows))
    return Expansion(
        points[rows], width, np.linalg.solve(gram, np.eye(codes.max() + 1)[codes[rows]])
    )
