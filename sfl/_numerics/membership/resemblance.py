"""Which known genes a candidate is most like."""

import numpy as np

from sfl._numerics.layout import Layout
from sfl._numerics.membership.kernel import kernel
from sfl._numerics.membership.scorer import Scorer
from sfl._numerics.rows import blocks


class Resemblance:
    """The kernel between curves, with the courses weighed as in each set's score.

    `known` are the rows of `curves` that any candidate will be compared with, in rising order.
    """

    def __init__(
        self, scorer: Scorer, curves: np.ndarray, layout: Layout, known: np.ndarray
    ) -> None:
        self._scorer, self._curves, self._layout, self._known = scorer, curves, layout, known
        self._known_points = self._points(known)

    def nearest(self, code: int, candidates: np.ndarray, known: np.ndarray, n: int) -> np.ndarray:
        """Candidates x up to `n` rows among `known`, the most alike first."""
        places, n = np.searchsorted(self._known, known), min(n, len(known))
        known_points = [points[places] for points in self._known_points]
        widths, weights = [basis.width for basis in self._scorer.bases], self._scorer.weights
        nearest = np.empty((len(candidates), n), dtype=int)
        for block in blocks(len(candidates), max(len(known), self._curves.shape[1])):
            likeness = np.zeros((len(candidates[block]), len(known)))
            for basis, points in enumerate(self._points(candidates[block])):
                values = kernel(points, known_points[basis], widths[basis], rounded=True)
                # A gene that lacks the course has NaN.
                likeness += weights[basis, code] * np.nan_to_num(values)
            best = np.argpartition(-likeness, n - 1, axis=1)[:, :n]
            order = np.argsort(-np.take_along_axis(likeness, best, axis=1), axis=1)
            nearest[block] = known[np.take_along_axis(best, order, axis=1)]
        return nearest

    def _points(self, rows: np.ndarray) -> list[np.ndarray]:
        """For each basis."""
        means, distinct = self._layout.average(self._curves[rows]), self._layout.distinct()
        features = [basis.features for basis in self._scorer.bases]
        return [each.points(each.complete(means, distinct)) for each in features]
