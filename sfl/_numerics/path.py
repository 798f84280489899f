"""Fits of the paper's model along a warm-started path of penalties, with their criteria."""

from typing import NamedTuple

import numpy as np

from sfl._numerics import criteria, logistic

LAM_GRID = np.logspace(0, -5, 21)
_LOG_RATIO_VARIANCE = 0.25  # The spread between curves for which LAM_GRID is used as it stands.


class Path(NamedTuple):
    """An entry for each penalty. `weights` is penalties x (L - 1) x (1 + m), intercept first."""

    lam: np.ndarray
    weights: np.ndarray
    deviance: np.ndarray
    gic: np.ndarray
    gbic: np.ndarray
    converged: np.ndarray
    em_steps: np.ndarray


def lam_grid(coordinates: np.ndarray) -> np.ndarray:
    """Falling penalties that follow the spread of the curves, given as L2 coordinates."""
    variance = coordinates.var(axis=0).sum()
    alike = variance <= 1e-24 * np.mean(coordinates**2)
    return LAM_GRID if alike else LAM_GRID * variance / _LOG_RATIO_VARIANCE


def fit_path(
    features: np.ndarray,
    codes: np.ndarray,
    lams: np.ndarray,
    unlabeled: np.ndarray | None = None,
    gbic_d: str = "nullity",
    em_tolerance: float = logistic.EM_TOLERANCE,
) -> Path:
    """Fit labeled `features` (w'J) at each of the falling `lams`; by EM if given `unlabeled`."""
    n, n_features = features.shape
    # The intercept is free, so centring changes no criterion, and it keeps R well conditioned.
    center = features.mean(axis=0)
    design = _with_intercept(features - center)
    pool = None if unlabeled is None else _with_intercept(unlabeled - center)
    counts = np.bincount(codes)
    targets = (codes == np.arange(len(counts) - 1)[:, None]).astype(float)
    penalized = np.r_[0, np.ones(n_features)]
    d = 1 if gbic_d == "nullity" else n_features

    start = np.zeros((len(targets), n_features + 1))
    start[:, 0] = np.log(counts[:-1] / counts[-1])
    rows = []
    for lam, following in zip(lams, [*lams[1:], lams[-1]], strict=True):
        penalty = n * lam * penalized
        weights, converged = logistic.fisher_scoring(design, targets, penalty, start)
        em_steps = 0
        if pool is not None:
            fit, em_steps = logistic.expectation_maximization(
                design, targets, pool, penalty, weights, em_tolerance
            )
            weights, converged = fit.weights, converged and fit.converged
        probabilities, log_likelihood = logistic.evaluate(design, targets, weights)
        root = logistic.information_root(design, probabilities, penalty)
        deviance, pull = -2 * log_likelihood, weights * penalty
        gic = criteria.gic(design, targets - probabilities, deviance, pull / n, root)
        gbic = criteria.gbic(n, weights, deviance, lam, root, d)
        rows.append((lam, weights, deviance, gic, gbic, converged, em_steps))
        # The path's tangent saves about one scoring step at the next penalty.
        start = weights + logistic.solve(root, pull) * np.log(lam / following)

    path = Path(*map(np.array, zip(*rows, strict=True)))
    path.weights[:, :, 0] -= path.weights[:, :, 1:] @ center
    return path


def _with_intercept(features: np.ndarray) -> np.ndarray:
    # Column-major, because the scoring steps run along curves.
    return np.asfortranarray(np.column_stack([np.ones(len(features)), features]))
