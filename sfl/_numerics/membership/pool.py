"""How much of the unlabeled pool may be presumed to be members of the classes.

Usually none of it: the pool is the background that a class stands out from. But in a table of
chosen curves, such as a panel of marker genes, the pool is like the known genes.
"""

from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.adaptive.model import rescale, typical_deviation
from sfl._numerics.adaptive.pool import MIN_POOL, can_tell, unlikeness
from sfl._numerics.membership.universe import Universe
from sfl._numerics.rows import sort_keys, thin, varies

# A larger pool is taken for a genome. A smaller one is compared whole, so no seed has a say.
_MAX_POOL, _MAX_KNOWN = 1000, 300


class Pool(NamedTuple):
    kind: str  # As the classifier names it.
    likeness: float  # From 0 to 1. It falls gradually, so that a near miss changes little.


def judge_pool(universe: Universe, is_known: np.ndarray) -> Pool:
    """`is_known` has an entry for each gene."""
    if (~is_known).sum() > _MAX_POOL:
        return Pool("background", 0.0)
    known, pool = (_in_own_order(universe, genes) for genes in (is_known, ~is_known))
    if len(pool) < MIN_POOL or not len(known):
        return Pool("none", 0.0)
    scale, grid = typical_deviation(known), TimeGrid.of(universe.columns.layout)
    unlike = unlikeness(rescale(thin(known, _MAX_KNOWN), scale), rescale(pool, scale), grid)
    if not can_tell(len(known), len(pool)):
        return Pool("background" if unlike > 1 else "none", 0.0)
    return Pool("background" if unlike > 1 else "classes", float(np.clip(2 - unlike, 0, 1)))


def background_of(is_known: np.ndarray, likeness: float) -> np.ndarray:
    """The genes that a class must outrank: the known ones, and the pool as far as it is unlike."""
    pool = np.flatnonzero(~is_known)  # The numbering is random.
    background = is_known.copy()
    background[pool[: round((1 - likeness) * len(pool))]] = True
    return background


def presume_members(
    known: np.ndarray, scores: np.ndarray, probabilities: np.ndarray, share: float
) -> np.ndarray:
    """`known`, with the best-scoring `share` of the pool added to their likeliest classes.

    All three arrays are genes x classes.
    """
    pool = np.flatnonzero(~known.any(axis=1))
    best_first = pool[np.argsort(-scores[pool].max(axis=1))]
    chosen = best_first[: round(share * len(pool))]
    presumed = known.copy()
    presumed[chosen, probabilities[chosen].argmax(axis=1)] = True
    return presumed


def _in_own_order(universe: Universe, genes: np.ndarray) -> np.ndarray:
    """The curves of these genes that have a shape, in an order that no seed changes."""
    means = universe.means(universe.main_rows[genes])
    means = means[varies(means)]
    return means[np.argsort(sort_keys(means), kind="stable")]
