"""Each class's limit, with figures measured on genes that did not choose it."""

from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from sfl._numerics.membership.limits import Limit


class Trust(NamedTuple):
    """An entry for each class."""

    known: np.ndarray
    findable: np.ndarray
    limit: np.ndarray  # Infinite for a class that cannot be found.
    recall: np.ndarray
    recall_low: np.ndarray
    recall_high: np.ndarray
    enrichment: np.ndarray


def measure(scores: np.ndarray, known: np.ndarray, found: np.ndarray, chosen: list[Limit]) -> Trust:
    """From genes x classes of scores, and a limit for each class that was `found`."""
    sizes, limits, hits = known.sum(axis=0), np.full(len(found), np.inf), np.zeros(len(found))
    limits[found], hits[found] = np.reshape(chosen, (-1, 2)).T
    # Jeffreys' 95% interval.
    low, high = betaincinv(hits + 0.5, sizes - hits + 0.5, [[0.025], [0.975]]) * found
    low[hits == 0], high[hits == sizes] = 0, 1
    pool = scores[pool_of(known)]
    share = (pool >= limits).sum(axis=0).clip(1) / len(pool)
    enrichment = np.where(found, hits / sizes / share, np.nan)
    return Trust(sizes, found, limits, hits / sizes, low, high, enrichment)


def pool_of(known: np.ndarray) -> np.ndarray:
    """The genes that a list is drawn from: the unlabeled ones, or all if there are none."""
    unlabeled = known.sum(axis=1) == 0
    return unlabeled if unlabeled.any() else ~unlabeled


def recall_at(own: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """The share of the scores `own` that reach each limit."""
    return 1 - np.searchsorted(np.sort(own), limits) / len(own)


def by_gene(values: np.ndarray, genes: np.ndarray) -> np.ndarray:
    """The greatest of each gene's rows. `genes` counts them from 0."""
    order = np.argsort(genes, kind="stable")
    return np.maximum.reduceat(values[order], np.unique(genes[order], return_index=True)[1])
