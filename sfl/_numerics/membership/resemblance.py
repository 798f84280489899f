"""Which known genes a candidate is most like."""

import numpy as np
from scipy.spatial.distance import cdist

from sfl._numerics.adaptive.rows import blocks
from sfl._numerics.layout import Layout
from sfl._numerics.membership.scorer import Scorer


class Resemblance:
    """The kernel between curves, with the courses weighed as in each set's score.

    `rows` are all the rows of `curves` that will be asked about, in rising order.
    """

    def __init__(
        self, scorer: Scorer, curves: np.ndarray, layout: Layout, rows: np.ndarray
    ) -> None:
        self._rows, self._weights = rows, scorer.weights
        self._points = [
            basis.features.locate(curves[rows], layout) / basis.width for basis in scorer.bases
        ]

    def nearest(self, code: int, candidates: np.ndarray, known: np.ndarray, n: int) -> np.ndarray:
        """Candidates x up to `n` rows among `known`, the most alike first."""
        own, theirs = np.searchsorted(self._rows, candidates), np.searchsorted(self._rows, known)
        nearest = np.empty((len(own), min(n, len(theirs))), dtype=int)
        for block in blocks(len(own), len(theirs)):
            likeness = np.zeros((len(own[block]), len(theirs)))
            for weight, points in zip(self._weights[:, code], self._points, strict=True):
                distances = cdist(points[own[block]], points[theirs])
                likeness += weight * np.nan_to_num(np.exp(-distances))  # NaN: a course is lacking.
            nearest[block] = known[np.argsort(-likeness, axis=1, kind="stable")[:, :n]]
        return nearest
