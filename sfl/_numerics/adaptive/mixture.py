"""Linear discriminant analysis in which unlabeled curves count toward their likely classes."""

import numpy as np

from sfl._numerics.adaptive.gaussian import Conditioned, tame, typical
from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.adaptive.softmax import log_softmax
from sfl._numerics.adaptive.views import VALUES, Discriminant, views

_RIDGE, _SHARE = 0.3, 0.4
# Run to convergence, EM follows the shape of the pool even where that is not the classes'.
_STEPS = 3


def blend_mixtures(
    start: Discriminant,
    grid: TimeGrid,
    members: Conditioned,
    codes: np.ndarray,
    roots: list[np.ndarray],
    backing: np.ndarray,
) -> Discriminant:
    """Move part of the way to a mixture model of each view, fitted to `view @ root`.

    `backing` is each view's share of the fits whose prior looks where that root does. With one
    course the mixture is there for the pool's sake, and counts in proportion. Several courses have
    so many columns for each label that it steadies the fit even without a pool.
    """
    n, several = len(codes), len(grid.parts) > 1
    shares = _SHARE * (1 if several else 1 - n / len(members.filled)) * backing
    if not shares.any():
        return start
    logits = start.logits(grid, members.filled, members.doubt)
    kept = 1 - shares.sum()
    weights, intercepts = kept * start.weights, kept * start.intercepts
    for view, values in enumerate(views(grid, members.filled, members.doubt, start.softness)):
        features, share = tame(values) @ roots[view], shares[view]
        fitted = _shorten(features) if several and view != VALUES else features
        slopes, offsets = mixture_discriminant(fitted, codes, logits[n:])
        if several:
            # In many dimensions it is far too sure of itself, so it takes the logits' own spread.
            share *= logits.std() / ((features @ slopes + offsets).std() + 1e-9)
        weights[view] += share * roots[view] @ slopes
        intercepts += share * offsets
    return start._replace(
        weights=weights, intercepts=intercepts, quadratic_weights=kept * start.quadratic_weights
    )


def _shorten(features: np.ndarray) -> np.ndarray:
    """No longer than the median, for a view that is meant to ignore size."""
    lengths = np.linalg.norm(features, axis=1, keepdims=True)
    return features / np.maximum(lengths / typical(lengths), 1)


def mixture_discriminant(
    values: np.ndarray, codes: np.ndarray, pool_logits: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Slopes and intercepts, after a few steps of EM from `pool_logits`.

    The first rows of `values` are labeled with `codes`, which stay fixed; the rest are the pool.
    """
    centre = values.mean(axis=0)
    values = values - centre
    shrinkage = _RIDGE + values.shape[1] / len(values)
    total = values.T @ values / len(values)
    known = np.eye(pool_logits.shape[1])[codes]
    for _ in range(_STEPS):
        shares = np.concatenate([known, np.exp(log_softmax(pool_logits))])
        sizes = shares.sum(axis=0)
        means = values.T @ shares / sizes
        within = total - (means * sizes) @ means.T / len(values)
        ridge = (shrinkage * np.trace(within) + 1e-4 * np.trace(total)) / len(total) + 1e-20
        slopes = np.linalg.solve(within + ridge * np.eye(len(total)), means)
        intercepts = np.log(sizes) - (means * slopes).sum(axis=0) / 2
        pool_logits = values[len(codes) :] @ slopes + intercepts
    intercepts = intercepts - centre @ slopes
    return slopes - slopes.mean(axis=1, keepdims=True), intercepts - intercepts.mean()
