"""The time axis: replicates, and what smooth means on uneven times."""

import numpy as np

from sfl._numerics.adaptive.rows import blocks

_WIDTH, _ROUGHNESS = 0.06, 0.2


def average_replicates(curves: np.ndarray, times: np.ndarray) -> np.ndarray:
    """A column for each distinct time, in order: the mean of its finite values, or NaN."""
    order = np.argsort(times, kind="stable")
    starts = np.unique(times[order], return_index=True)[1]
    means = np.full((len(curves), len(starts)), np.nan)
    for block in blocks(*curves.shape):
        values = curves[block][:, order]
        seen = np.isfinite(values)
        counts, sums = seen.astype(float), np.where(seen, values, 0)
        if len(starts) < len(times):
            counts, sums = (np.add.reduceat(part, starts, axis=1) for part in (counts, sums))
        np.divide(sums, counts, out=means[block], where=counts > 0)
    return means


def positions(grid: np.ndarray) -> np.ndarray:
    """Times on [0, 1], halfway between clock time and rank.

    Experiments sample densely where curves change quickly, so rank says as much as the clock.
    """
    return (np.linspace(0, 1, len(grid)) + (grid - grid[0]) / (np.ptp(grid) or 1)) / 2


def cosine_basis(grid: np.ndarray) -> np.ndarray:
    """Orthonormal columns from the constant to the roughest; cosines when times are even."""
    slopes = np.diff(np.eye(len(grid)), axis=0) / np.sqrt(np.diff(positions(grid)))[:, None]
    return np.linalg.eigh(slopes.T @ slopes)[1]


def smooth_kernel(grid: np.ndarray) -> np.ndarray:
    """The covariance of a smooth function plus a little white noise."""
    gaps = positions(grid)[:, None] - positions(grid)
    return np.exp(-0.5 * (gaps / _WIDTH) ** 2) + _ROUGHNESS * np.eye(len(grid))
