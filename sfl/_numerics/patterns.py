"""Cluster the curves of changing genes into patterns. Nothing here is random."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward
from scipy.stats import poisson
from sklearn.cluster import KMeans

from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.membership.columns import Columns
from sfl._numerics.pattern_features import as_points, completed
from sfl._numerics.rows import thin

MOST_PATTERNS, FEWEST_GENES = 16, 10  # The second is for each pattern, on average.
ALIKE = 0.95  # Patterns whose mean curves agree this well are one too many.
POOR_FIT = 0.5
_MOST_FOR_TREE = 3000


class Patterns(NamedTuple):
    codes: np.ndarray  # For each gene, from 0; or -1 if it fits its nearest pattern poorly.
    fits: np.ndarray  # The cosine between its curve and that pattern's.


def find_patterns(
    means: np.ndarray, noise: np.ndarray, q: np.ndarray, columns: Columns, n_patterns: int | None
) -> Patterns:
    """Cluster the fitted `means`. `noise` is each row's variance along the noisiest direction.

    `q` has their q-values. Without `n_patterns`, the number of patterns grows until two are alike.
    """
    levels = columns.abundances(means)
    responses = means - levels
    curves = completed(responses, columns)
    points = as_points(curves, columns, mean_levels(levels))
    some = thin(np.arange(len(points)), _MOST_FOR_TREE)
    tree = ward(points[some])

    def cluster(k: int) -> np.ndarray:
        """k-means, started from Ward's tree so that no seed decides it."""
        return _k_means(points, _centres(points[some], fcluster(tree, k, "maxclust")))

    most = min(n_patterns or MOST_PATTERNS, len(points) // FEWEST_GENES)
    codes = cluster(most if n_patterns else 1)
    for k in () if n_patterns else range(2, most + 1):
        finer = cluster(k)
        if _has_two_alike(curves, finer) or _parts_noise(responses, noise, finer):
            break
        codes = finer

    cosines = unit(curves) @ unit(_centres(curves, codes)).T
    is_doubtful = np.array([_may_be_false(q[codes == code], q) for code in np.unique(codes)])
    if not n_patterns and not is_doubtful.all():
        nearest_sure = np.where(is_doubtful, -np.inf, cosines).argmax(axis=1)
        codes = np.where(is_doubtful[codes], nearest_sure, codes)
    fits = cosines[np.arange(len(codes)), codes]
    return Patterns(np.where(fits >= POOR_FIT, codes, -1), fits)


def _may_be_false(own: np.ndarray, every: np.ndarray) -> bool:
    """Whether the false findings among all genes could well fill a pattern's surer half.

    `own` and `every` are q-values. False genes fit no true pattern, so k-means gathers them.
    """
    limit = np.median(own)
    expected = limit * (every <= limit).sum()
    return bool(poisson.ppf(0.95, expected) >= len(own) / 2)


def _has_two_alike(curves: np.ndarray, codes: np.ndarray) -> bool:
    directions = unit(_centres(curves, codes))
    return bool(np.triu(directions @ directions.T, 1).max() > ALIKE)


def _parts_noise(responses: np.ndarray, noise: np.ndarray, codes: np.ndarray) -> bool:
    """Whether two patterns are no further from one shape than the halves of a noisy one would be.

    k-means halves a pattern along the widest axis of its noise, whose variance Marchenko and
    Pastur give. The means of a normal's halves hold 2/pi of its variance.
    """
    centres = _centres(np.nan_to_num(responses), codes)
    for first, second in combinations(range(len(centres)), 2):
        pair, own = centres[[first, second]], noise[(codes == first) | (codes == second)]
        widest = own.mean() * (1 + np.sqrt(responses.shape[1] / len(own))) ** 2
        beside_one_shape = np.linalg.svd(pair, compute_uv=False)[-1] ** 2 / 2
        if pair[0] @ pair[1] > 0 and beside_one_shape < 2 / np.pi * widest:
            return True
    return False


def _k_means(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    labels = KMeans(len(centres), init=centres, n_init=1).fit_predict(points)
    return np.unique(labels, return_inverse=True)[1]


def _centres(rows: np.ndarray, labels: np.ndarray) -> np.ndarray:
    return np.array([rows[labels == label].mean(axis=0) for label in np.unique(labels)])


def unit(rows: np.ndarray) -> np.ndarray:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True).clip(1e-12)
