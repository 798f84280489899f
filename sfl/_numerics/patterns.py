"""Cluster the curves of changing genes into patterns. Nothing here is random.

The curves are points in the space where sets are scored, less whatever tells their abundance.
"""

from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward
from scipy.stats import rankdata
from sklearn.cluster import KMeans

from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.membership.columns import Columns
from sfl._numerics.membership.features import fit_features
from sfl._numerics.membership.universe import MAX_SAMPLE
from sfl._numerics.rows import blocks, thin

MOST_PATTERNS, FEWEST_GENES = 16, 10  # The second is for each pattern, on average.
ALIKE = 0.95  # Patterns whose mean curves agree this well are one too many.
POOR_FIT = 0.5
_MOST_FOR_TREE = 3000


class Patterns(NamedTuple):
    codes: np.ndarray  # For each gene, from 0; or -1 if it fits its nearest pattern poorly.
    fits: np.ndarray  # The cosine between its curve and that pattern's.


def find_patterns(means: np.ndarray, columns: Columns, n_patterns: int | None) -> Patterns:
    """`means` has the replicates averaged. Without `n_patterns`, they grow until two are alike."""
    levels = columns.abundances(means)
    curves, points = _curves_and_points(means - levels, columns, mean_levels(levels))
    some = thin(np.arange(len(points)), _MOST_FOR_TREE)
    tree = ward(points[some])

    def cluster(k: int) -> np.ndarray:
        """k-means, started from Ward's tree so that no seed decides it."""
        return _k_means(points, _centres(points[some], fcluster(tree, k, "maxclust")))

    most = min(n_patterns or MOST_PATTERNS, len(points) // FEWEST_GENES)
    codes = cluster(most if n_patterns else 1)
    for k in () if n_patterns else range(2, most + 1):
        finer = cluster(k)
        directions = unit(_centres(curves, finer))
        if np.triu(directions @ directions.T, 1).max() > ALIKE:
            break
        codes = finer

    fits = (unit(curves) * unit(_centres(curves, codes))[codes]).sum(axis=1)
    return Patterns(np.where(fits >= POOR_FIT, codes, -1), fits)


def _curves_and_points(
    responses: np.ndarray, columns: Columns, abundance: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The responses without gaps and on one scale, and their features."""
    features = fit_features(thin(responses, MAX_SAMPLE), columns)
    parts = blocks(*responses.shape)
    curves = np.vstack([features.complete(responses[part], columns.layout) for part in parts])
    points = features.points(curves)
    points[:, features.about_level(columns.is_abundance)] = 0
    # Faint genes must swing further to be seen, so strength counts only beside like genes.
    if columns.is_abundance.any():
        ranks = rankdata(np.nan_to_num(abundance)) / len(points)
        points[:, -1] -= np.polynomial.Polynomial.fit(ranks, points[:, -1], 3)(ranks)
    return curves, points


def _k_means(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    labels = KMeans(len(centres), init=centres, n_init=1).fit_predict(points)
    return np.unique(labels, return_inverse=True)[1]


def _centres(rows: np.ndarray, labels: np.ndarray) -> np.ndarray:
    return np.array([rows[labels == label].mean(axis=0) for label in np.unique(labels)])


def unit(rows: np.ndarray) -> np.ndarray:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True).clip(1e-12)
