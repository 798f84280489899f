"""GIC and GBIC of the paper's section 4, for K* = I. Shapes are as in `logistic`."""

import numpy as np
from scipy.linalg import blas

from sfl._numerics.logistic import solve

CRITERIA = ("gic", "gbic")


def gic(
    design: np.ndarray, residuals: np.ndarray, deviance: float, pull: np.ndarray, root: np.ndarray
) -> float:
    """`residuals` is targets - probabilities, `pull` is lambda K beta, `root` factors n_1 R."""
    scores = (residuals[:, None] * design.T).reshape(len(root), -1)
    whitened = blas.dtrsm(1.0, root, scores.T, side=1, lower=1, trans_a=1).ravel(order="K")
    trace = whitened @ whitened - np.vdot(pull, solve(root, residuals @ design))
    return float(deviance + 2 * trace)


def gbic(
    n_labeled: int, weights: np.ndarray, deviance: float, lam: float, root: np.ndarray, d: int
) -> float:
    """The Laplace approximation when `d` is K's nullity, 1. The paper calls `d` its rank."""
    n_free, size = weights.shape
    log_determinant = 2 * np.log(root.diagonal()).sum() - weights.size * np.log(n_labeled)
    return float(
        deviance
        + n_labeled * lam * (weights[:, 1:] ** 2).sum()
        + log_determinant
        - n_free * ((size - d) * np.log(lam) + d * np.log(2 * np.pi / n_labeled))
    )
