"""Cluster the curves of changing genes into patterns. Nothing here is random."""

from collections.abc import Callable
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
_MOST_OF_DIFFERENCE = 8
_SOFTNESS = 2  # In median lengths. Longer differences count by their direction alone.
ALIKE = 0.95  # Patterns whose mean curves agree this well are one too many.
POOR_FIT = 0.5
_MOST_FOR_TREE = 3000


class Patterns(NamedTuple):
    codes: np.ndarray  # For each gene, from 0; or -1 if it fits its nearest pattern poorly.
    fits: np.ndarray  # The cosine between its curve and that pattern's.


class _Scatter(NamedTuple):
    responses: np.ndarray
    noise: np.ndarray  # Each row's variance.
    shared: np.ndarray  # Columns x further sources of noise, in its standard deviations.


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
    scatter = _Scatter(responses, noise, np.empty((responses.shape[1], 0)))
    cluster = _clustering(points)
    most = min(n_patterns or MOST_PATTERNS, len(points) // FEWEST_GENES)
    codes = cluster(most if n_patterns else 1)
    for k in () if n_patterns else range(2, most + 1):
        finer = cluster(k)
        if _most_alike(curves, finer) or _parts_noise(scatter, finer):
            break
        codes = finer
    return _assigned(curves, codes, None if n_patterns else q)


def find_difference_patterns(
    differences: np.ndarray, noise: np.ndarray, q: np.ndarray, shared: np.ndarray
) -> Patterns:
    """As `find_patterns`, for the differences from a reference. Their level counts too.

    `shared` is columns x further sources of noise, in standard deviations of `noise`.
    """
    curves = np.nan_to_num(differences)
    # The direction of a small difference is mostly noise, and a few huge ones must not decide all.
    lengths = np.linalg.norm(curves, axis=1, keepdims=True)
    points = curves / np.hypot(lengths, _SOFTNESS * np.median(lengths)).clip(1e-12)
    scatter = _Scatter(differences, noise, shared)
    cluster = _clustering(points)
    codes = cluster(1)
    for k in range(2, min(_MOST_OF_DIFFERENCE, len(points) // FEWEST_GENES) + 1):
        finer = cluster(k)
        while pair := _most_alike(curves, finer):  # The same difference, larger and smaller.
            finer = np.unique(np.where(finer == pair[1], pair[0], finer), return_inverse=True)[1]
        if not _parts_noise(scatter, finer):
            codes = finer
    return _assigned(curves, codes, q, FEWEST_GENES)


def _clustering(points: np.ndarray) -> Callable[[int], np.ndarray]:
    """k-means for any k, started from Ward's tree so that no seed decides it."""
    some = points[thin(np.arange(len(points)), _MOST_FOR_TREE)]
    tree = ward(some)
    return lambda k: _k_means(points, _centres(some, fcluster(tree, k, "maxclust")))


def _assigned(
    curves: np.ndarray, codes: np.ndarray, q: np.ndarray | None, fewest: int = 1
) -> Patterns:
    """Leave out the genes that fit poorly. Given `q`, dissolve small or doubtful patterns."""
    cosines = unit(curves) @ unit(_centres(curves, codes)).T
    if q is not None:
        is_doubtful = np.array([_may_be_false(q[codes == code], q) for code in np.unique(codes)])
        is_doubtful |= np.bincount(codes) < fewest
        if not is_doubtful.all():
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


def _most_alike(curves: np.ndarray, codes: np.ndarray) -> tuple[int, int] | None:
    """The two patterns whose mean curves agree best, if they are alike."""
    directions = unit(_centres(curves, codes))
    cosines = np.triu(directions @ directions.T, 1)
    return divmod(int(cosines.argmax()), len(cosines)) if cosines.max() > ALIKE else None


def _parts_noise(scatter: _Scatter, codes: np.ndarray) -> bool:
    """Whether two patterns are no further from one shape than the halves of a noisy one would be.

    k-means halves a pattern along the widest axis of its noise, whose variance Marchenko and
    Pastur give. The means of a normal's halves hold 2/pi of its variance.
    """
    responses, noise, shared = scatter
    centres = _centres(np.nan_to_num(responses), codes)
    for first, second in combinations(range(len(centres)), 2):
        pair, own = centres[[first, second]], noise[(codes == first) | (codes == second)]
        widest = own.mean() * (1 + np.sqrt(responses.shape[1] / len(own))) ** 2
        _, lengths, axes = np.linalg.svd(pair, full_matrices=False)
        widest *= 1 + ((axes[-1] @ shared) ** 2).sum()
        beside_one_shape = lengths[-1] ** 2 / 2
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
