"""A mean and covariance for curves with gaps: it fills the gaps and says how typical a curve is."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.rows import blocks

_EM_STEPS = 4
_TAIL_DEGREES = 12
_CLIP_RADII = 3.0
_MIN_SHRINKAGE = 0.02


class Gaussian(NamedTuple):
    mean: np.ndarray
    covariance: np.ndarray


class Conditioned(NamedTuple):
    """What a Gaussian makes of each curve's observed values."""

    filled: np.ndarray  # Gaps hold their conditional mean.
    doubt: np.ndarray  # The summed conditional variance of the gaps.
    distance: np.ndarray  # Squared Mahalanobis distance, per observed value.
    log_density: np.ndarray  # Under Student's t, since amplitudes vary widely between genes.
    gap_scatter: np.ndarray  # The conditional covariances, summed over curves.


def condition(model: Gaussian, curves: np.ndarray) -> Conditioned:
    """Condition on the values that are not NaN. Curves with equally many gaps form a batch."""
    size = len(model.mean)
    precision = np.linalg.inv(model.covariance)
    missing = np.isnan(curves)
    n_missing = missing.sum(axis=1)
    residuals = np.where(missing, 0, curves - model.mean)
    log_det = np.full(len(curves), np.linalg.slogdet(model.covariance)[1])
    doubt, scatter = np.zeros(len(curves)), np.zeros(size * size)
    for count in np.unique(n_missing[n_missing > 0]):
        batch = np.flatnonzero(n_missing == count)
        for block in blocks(len(batch), count * count + size):
            rows = batch[block]
            gaps = np.nonzero(missing[rows])[1].reshape(-1, count)
            cells = gaps[:, :, None] * size + gaps[:, None]
            spread = np.linalg.inv(precision.ravel()[cells])
            pull = np.take_along_axis(residuals[rows] @ precision, gaps, axis=1)
            residuals[rows[:, None], gaps] = -np.einsum("nij,nj->ni", spread, pull)
            log_det[rows] -= np.linalg.slogdet(spread)[1]
            doubt[rows] = np.einsum("nii->n", spread)
            scatter += np.bincount(cells.ravel(), spread.ravel(), size * size)

    seen, degrees = size - n_missing, _TAIL_DEGREES
    squared = np.einsum("nt,nt->n", residuals @ precision, residuals)
    # The t's scale is set so that its covariance is the model's.
    log_density = (
        gammaln((degrees + seen) / 2)
        - gammaln(degrees / 2)
        - (log_det + seen * np.log((degrees - 2) * np.pi)) / 2
        - (degrees + seen) / 2 * np.log1p(squared / (degrees - 2))
    )
    filled = np.where(missing, residuals + model.mean, curves)
    return Conditioned(
        filled, doubt, squared / seen.clip(1), log_density, scatter.reshape(size, size)
    )


def tame(curves: np.ndarray) -> np.ndarray:
    """Pull far curves toward the median curve, so that a few cannot decide a covariance."""
    # Sorting each time's values in a row of its own is several times quicker than np.median.
    ordered, n = np.sort(curves.T.copy()), len(curves)
    centre = (ordered[:, (n - 1) // 2] + ordered[:, n // 2]) / 2
    residuals = curves - centre
    radii = np.linalg.norm(residuals, axis=1, keepdims=True)
    limit = _CLIP_RADII * typical(radii)
    return centre + residuals * (limit / np.maximum(radii, limit))


def typical(sizes: np.ndarray) -> float:
    """The median of the sizes that are more than rounding error, or 1 if there are none."""
    real = sizes[sizes > 1e-12]
    return float(np.median(real)) if real.size else 1.0


def estimate(curves: np.ndarray, grid: TimeGrid, extra: np.ndarray | float = 0.0) -> Gaussian:
    """Moments of complete curves, plus `extra` covariance, with correlations of cosines shrunk.

    Cosines decorrelate any stationary process, so the target keeps the curves' own smoothness.
    The amount is Schäfer and Strimmer's: the correlations' variance over their summed squares.
    """
    (n, size), basis = curves.shape, grid.basis
    curves = tame(curves)
    mean = curves.mean(axis=0)
    scores = (curves - mean) @ basis
    covariance = scores.T @ scores / max(n - 1, 1) + basis.T @ np.dot(extra, basis)
    variances = np.diag(covariance) + 1e-9 * max(np.trace(covariance) / size, 1e-3)

    squares = scores**2 / variances
    correlations = covariance**2 / np.outer(variances, variances)
    off = ~np.eye(size, dtype=bool)
    noise = (squares.T @ squares / max(n - 1, 1))[off].sum() - correlations[off].sum()
    amount = noise / max(n - 1, 1) / (correlations[off].sum() + 1e-12)
    amount = np.clip(amount, max(_MIN_SHRINKAGE, 3 / (n + 1)), None).clip(max=1)

    target = np.empty(size)
    for part in grid.parts:
        own, level = variances[part], part.start
        # Few curves give erratic variances, so each borrows from the frequencies beside it.
        padded = np.pad(own, 1, mode="edge")
        target[part] = own + np.sqrt(padded[:-2] * padded[2:]) * (2 / n)
        # Centred curves have no variance in their level, which another grid or a gap would upset.
        covariance[level, level] = target[level] = max(target[level], np.median(own))
    covariance = (1 - amount) * covariance + amount * np.diag(target)
    return Gaussian(mean, basis @ covariance @ basis.T)


def fit_gaussian(curves: np.ndarray, grid: TimeGrid) -> Gaussian:
    """`estimate` for curves with gaps, by a few steps of EM."""
    missing = np.isnan(curves)
    if not missing.any():
        return estimate(curves, grid)
    # Start from a mean curve plus each curve's own level; a time never seen takes its neighbours'.
    seen = np.flatnonzero(~missing.all(axis=0))
    mean = np.zeros(curves.shape[1])
    if seen.size:
        mean = np.interp(np.arange(len(mean)), seen, np.nanmedian(curves[:, seen], axis=0))
    levels = np.nansum(curves - mean, axis=1) / (~missing).sum(axis=1).clip(1)
    model = estimate(np.where(missing, mean + levels[:, None], curves), grid)
    for _ in range(_EM_STEPS):
        expected = condition(model, curves)
        model = estimate(expected.filled, grid, expected.gap_scatter / len(curves))
    return model
