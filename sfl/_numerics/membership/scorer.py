"""The fitted density ratios of some sets, which score any curve."""

from typing import NamedTuple

import numpy as np

from sfl._numerics.layout import Layout
from sfl._numerics.membership.basis import Basis
from sfl._numerics.membership.courses import weights_for
from sfl._numerics.membership.kernel import MAX_LANDMARKS
from sfl._numerics.rows import blocks
from sfl._threads import for_each


class Scorer(NamedTuple):
    bases: list[Basis]  # As `columns_of_bases` lists them.
    coefficients: list[np.ndarray]  # For each basis, sets x landmarks.
    weights: np.ndarray  # Bases x sets.

    def scores(self, curves: np.ndarray, layout: Layout) -> np.ndarray:
        """Curves x sets: log2 of how much denser the set is there than all genes.

        `layout` may have other times and fewer courses than the model.
        """
        distinct = layout.distinct()
        courses = list(self.bases[-1].features.layout.columns())
        weights = weights_for(self.weights, np.isin(courses, distinct.courses))
        n_sets, precision = weights.shape[1], self.coefficients[0].dtype
        scores = np.zeros((len(curves), n_sets), precision)

        def fill(block: slice) -> None:
            means = layout.average(curves[block])
            for basis, coefficients, weight in zip(
                self.bases, self.coefficients, weights.astype(precision), strict=True
            ):
                if weight.any():
                    copies = basis.copies(basis.features.complete(means, distinct))
                    scores[block] += weight * log2_ratio(copies.best(coefficients))

        for_each(fill, blocks(len(curves), max(curves.shape[1], MAX_LANDMARKS)))
        return scores

    def only(self, sets: np.ndarray) -> "Scorer":
        coefficients = [part[sets] for part in self.coefficients]
        return Scorer(self.bases, coefficients, self.weights[:, sets])


def log2_ratio(estimates: np.ndarray) -> np.ndarray:
    """The log of a large estimate. Least squares also gives negative ones, which stay in order.

    This is arsinh in base 2, less 1. Written out, it is several times quicker than `np.arcsinh`.
    """
    logs = np.sqrt(estimates**2 + 1)
    logs += np.abs(estimates)
    np.log2(logs, out=logs)
    np.copysign(logs, estimates, out=logs)
    logs -= 1
    return logs
