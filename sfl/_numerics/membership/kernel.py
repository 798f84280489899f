"""Functions of a point that are sums of a kernel around some landmarks."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from sfl._numerics.rows import blocks, thin_classes

MAX_LANDMARKS = 600
_VOTE_RIDGE = 0.1
_SAME_POINT = 1e-6  # A squared distance.


class Expansion(NamedTuple):
    landmarks: np.ndarray
    width: float
    weights: np.ndarray  # Landmarks x outputs.

    def __call__(self, points: np.ndarray) -> np.ndarray:
        parts = blocks(len(points), len(self.landmarks))
        return np.concatenate(
            [kernel(points[part], self.landmarks, self.width) @ self.weights for part in parts]
        )


def kernel(
    points: np.ndarray, landmarks: np.ndarray, width: float, *, rounded: bool = False
) -> np.ndarray:
    """exp(-distance / width), points x landmarks, in the precision of the landmarks.

    Its sharp peak and long tail serve tight and loose classes alike. `rounded` takes the root and
    the exponential in single precision, which is several times quicker. Unlike a sum in single
    precision, that gives a curve the same value whatever other curves come with it.
    """
    points = (points / width).astype(landmarks.dtype)
    landmarks = (landmarks / width).astype(landmarks.dtype)
    # |a - b|^2 = -2 a.b + |a|^2 + |b|^2, as one product. The steps after it work in place.
    left = np.c_[points, (points**2).sum(axis=1), np.ones(len(points), points.dtype)]
    right = np.c_[-2 * landmarks, np.ones(len(landmarks), points.dtype), (landmarks**2).sum(axis=1)]
    values = left @ right.T
    if rounded:
        values = values.astype(np.float32, copy=False)
    np.maximum(values, 0, out=values)
    np.sqrt(values, out=values)
    np.negative(values, out=values)
    np.exp(values, out=values)
    return values.astype(landmarks.dtype, copy=False)


def choose_landmarks(points: np.ndarray, most: int, rng: np.random.Generator) -> np.ndarray:
    """Points chosen as by k-means++, so that rare kinds of curve have some among them.

    Each point draws its random priority once, so a slight change in the data changes few choices.
    """
    priorities = 1 / rng.exponential(size=len(points))
    squares = (points**2).sum(axis=1)
    to_nearest = np.full(len(points), np.inf)  # Squared distances.
    chosen = [0]
    while len(chosen) < most:
        newest = chosen[-1]
        to_newest = squares - 2 * (points @ points[newest]) + squares[newest]
        to_nearest = np.minimum(to_nearest, to_newest)
        best = int((to_nearest * priorities).argmax())
        if to_nearest[best] < _SAME_POINT:
            break
        chosen.append(best)
    return points[chosen]


def add_landmarks(landmarks: np.ndarray, more: np.ndarray) -> np.ndarray:
    """Both, but none twice: that would make the kernel's matrix singular."""
    is_new = cdist(more, landmarks, "sqeuclidean").min(axis=1) >= _SAME_POINT
    return np.vstack([landmarks, more[is_new]])


def fit_vote(points: np.ndarray, codes: np.ndarray, width: float) -> Expansion:
    """Kernel ridge regression of class on the known genes alone: it follows curved boundaries."""
    rows = thin_classes(codes, MAX_LANDMARKS)
    gram = kernel(points[rows], points[rows], width) + _VOTE_RIDGE * np.eye(len(rows))
    targets = np.eye(codes.max() + 1)[codes[rows]]
    return Expansion(points[rows], width, np.linalg.solve(gram, targets))
