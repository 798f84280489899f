"""Is the unlabeled pool more of the labeled classes, or something else?"""

from collections.abc import Iterator

import numpy as np
from scipy.stats import rankdata

from sfl._numerics.adaptive.gaussian import Gaussian, condition, fit_gaussian
from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.rows import thin

KINDS = ("none", "classes", "background")
_MIN_LABELED, MIN_POOL = 8, 10
_MAX_LABELED, _MAX_POOL = 100, 300
_MAX_POOL_PER_LABEL = 50
_SIFTINGS, _SIFT_LIMIT, _MAX_SIFTED = 3, 1.0, 1500


def pool_kind(labeled: np.ndarray, pool: np.ndarray, grid: TimeGrid) -> str:
    """One of `KINDS`, from the curves alone."""
    if len(pool) < MIN_POOL:
        return "none"
    if unlikeness(thin(labeled, _MAX_LABELED), thin(pool, _MAX_POOL), grid) > 1:
        return "background"
    return "classes" if can_tell(len(labeled), len(pool)) else "none"


def can_tell(n_labeled: int, n_pool: int) -> bool:
    """With few labeled curves the test often misses a background, which then does harm.

    And a pool that dwarfs them is far likelier to be a genome than to be more members.
    """
    return n_labeled >= max(_MIN_LABELED, n_pool / _MAX_POOL_PER_LABEL)


def unlikeness(labeled: np.ndarray, pool: np.ndarray, grid: TimeGrid) -> float:
    """Their discrepancy, over the most that chance is allowed to explain."""
    # A real difference grows with the sample, so larger samples can afford fewer false alarms.
    limit = 1.8 + min(len(labeled), len(pool), _MAX_LABELED) / 30
    return discrepancy(labeled, pool, grid) / limit


def find_outsiders(pool: np.ndarray, members: Gaussian, grid: TimeGrid) -> np.ndarray:
    """False for members of the classes in a background pool, which would pass for its noise."""
    outside = np.ones(len(pool), dtype=bool)
    own = condition(members, pool).log_density
    for _ in range(_SIFTINGS):
        rival = fit_gaussian(thin(pool[outside], _MAX_SIFTED), grid)
        contrast = own - condition(rival, pool).log_density
        outside = contrast <= max(_SIFT_LIMIT, np.median(contrast))
    return outside


def is_white(curves: np.ndarray) -> bool:
    """Whether complete curves pass for white noise, by John's test of sphericity."""
    n, size = curves.shape
    residuals = curves - curves.mean(axis=0)
    units = residuals / (np.linalg.norm(residuals, axis=1, keepdims=True) + 1e-9)
    departure = n * size * ((units.T @ units / n - np.eye(size) / size) ** 2).sum()
    # For white noise its mean is about `size`, and its standard deviation 2.
    return bool(departure < size + 10)


def discrepancy(first: np.ndarray, second: np.ndarray, grid: TimeGrid) -> float:
    """A kernel two-sample statistic: mean 0 and variance 1 if both have one distribution."""
    n, total = len(first), len(first) + len(second)
    kernel = np.zeros((total, total))
    for part in _kernels(np.concatenate([first, second]), grid):
        kernel += _standardise(part)
    kernel = _standardise(kernel)
    return float(kernel[:n, :n].sum() / np.sqrt(2 * n * (n - 1)) / (1 - n / total))


def _kernels(curves: np.ndarray, grid: TimeGrid) -> Iterator[np.ndarray]:
    """Similarity in direction, in axis and in size, for whitened and for plain curves."""
    model = fit_gaussian(curves, grid)
    seen = condition(model, curves)
    residuals = seen.filled - model.mean
    whitened = np.linalg.solve(np.linalg.cholesky(model.covariance), residuals.T).T
    centred = grid.centre(residuals)
    lengths = (centred**2).sum(axis=1) + seen.doubt
    for vectors, sizes in ((whitened, seen.distance), (centred, lengths)):
        units = vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-9)
        cosines, ranks = units @ units.T, rankdata(sizes) / len(sizes)
        yield from (cosines**2, cosines, np.outer(ranks, ranks))


def _standardise(kernel: np.ndarray) -> np.ndarray:
    """In place: no diagonal, rows that sum to zero, and entries of unit variance."""
    size = len(kernel)
    np.fill_diagonal(kernel, 0)
    sums = kernel.sum(axis=1)
    offsets = (sums - sums.sum() / (2 * (size - 1))) / (size - 2)
    kernel -= offsets
    kernel -= offsets[:, None]
    np.fill_diagonal(kernel, 0)
    kernel /= np.linalg.norm(kernel) / size + 1e-9
    return kernel
