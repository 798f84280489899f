"""Fit one linear model to many rows, each on the values that it has."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import orth

from sfl._numerics.layout import average_replicates
from sfl._numerics.rows import blocks

_RIDGE = 1e-12  # Lets a system be solved even if the gaps leave a part of the model unseen.
_UNSEEN = 1e-9  # An eigenvalue below this stands for such a part.


class Residuals(NamedTuple):
    values: np.ndarray  # Zero in the gaps.
    df: np.ndarray  # Each row's degrees of freedom.

    @property
    def squares(self) -> np.ndarray:
        return np.einsum("nt,nt->n", self.values, self.values)


def residuals(values: np.ndarray, model: np.ndarray) -> Residuals:
    """`values` is rows x samples, with NaN for a gap. The columns of `model` may be redundant."""
    basis, missing = orth(model, rcond=1e-9), np.isnan(values)
    n_samples, rank = basis.shape
    values, n_missing = np.where(missing, 0, values), missing.sum(axis=1)
    coefficients, ranks = values @ basis, np.full(len(values), rank)
    for count in np.unique(n_missing[n_missing > 0]):
        batch = np.flatnonzero(n_missing == count)
        for block in blocks(len(batch), count * rank):
            rows = batch[block]
            unseen = basis[np.nonzero(missing[rows])[1].reshape(-1, count)]
            coefficients[rows], n_lost = _without(unseen, coefficients[rows])
            ranks[rows] -= n_lost
    values -= coefficients @ basis.T
    values[missing] = 0
    return Residuals(values, n_samples - n_missing - ranks)


def _without(unseen: np.ndarray, products: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Solve (I - U'U) b = `products`, where U is the basis in a row's gaps; and the rank lost.

    With fewer gaps than coefficients, Woodbury's identity makes the system as small as the gaps.
    """
    n_gaps, rank = unseen.shape[1:]
    is_dual = n_gaps < rank
    gram = unseen @ unseen.mT if is_dual else unseen.mT @ unseen
    system = (1 + _RIDGE) * np.eye(gram.shape[1]) - gram
    # No eigenvalue is above 1, so the determinant tells where one may be missing.
    n_lost, doubtful = np.zeros(len(system), dtype=int), np.linalg.det(system) < _UNSEEN
    n_lost[doubtful] = (np.linalg.eigvalsh(system[doubtful]) < _UNSEEN).sum(axis=1)
    target = products[:, :, None]
    if is_dual:
        solved = target + unseen.mT @ np.linalg.solve(system, unseen @ target)
    else:
        solved = np.linalg.solve(system, target)
    return solved[:, :, 0], n_lost


def group_means(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """A column for each number from 0 in `groups`: the mean of its finite values, or NaN."""
    if np.array_equal(groups, np.arange(values.shape[1])):
        return values
    return average_replicates(values[:, groups >= 0], groups[groups >= 0])
