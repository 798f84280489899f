"""Linear discriminant analysis in which unlabeled curves count toward their likely classes."""

import numpy as np

from sfl._numerics.adaptive.softmax import log_softmax

_RIDGE = 0.3
# Run to convergence, EM follows the shape of the pool even where that is not the classes'.
_STEPS = 3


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
