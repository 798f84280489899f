"""Each class's limit, with figures measured on genes that did not choose it."""

from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv


class Trust(NamedTuple):
    """An entry for each class."""

    known: np.ndarray
    findable: np.ndarray
    limit: np.ndarray  # Infinite for a class that cannot be found.
    recall: np.ndarray
    recall_low: np.ndarray
    recall_high: np.ndarray
    enrichment: np.ndarray  # Recall over chance.
    chance: np.ndarray  # The share of genes like the known ones in abundance that pass the limit.
    skill: np.ndarray  # How far the list surely beats chance, from 0 to 1.


def measure(
    scores: np.ndarray, known: np.ndarray, strata: np.ndarray, limits: np.ndarray, hits: np.ndarray
) -> Trust:
    """From genes x classes of scores, and the held-out known genes that pass each limit.

    A list that does not surely beat chance is not given.
    """
    sizes = known.sum(axis=0)
    low, high = jeffreys_interval(hits, sizes)

    pool, chance = pool_of(known), np.empty(len(sizes))
    for code, limit in enumerate(limits):
        weights = like_known(strata, known[:, code], pool)
        # Even an empty list is charged one gene, so that its enrichment is finite.
        chance[code] = max(weights @ (scores[pool, code] >= limit), 1 / (len(weights) + 1))
    found = low > chance

    def if_found(values: np.ndarray, otherwise: float) -> np.ndarray:
        return np.where(found, values, otherwise)

    recall = hits / sizes
    return Trust(
        known=sizes,
        findable=found,
        limit=if_found(limits, np.inf),
        recall=if_found(recall, 0),
        recall_low=if_found(low, 0),
        recall_high=if_found(high, 0),
        enrichment=if_found(recall / chance, np.nan),
        chance=if_found(chance, np.nan),
        skill=if_found(skill(low, chance), np.nan),
    )


def jeffreys_interval(hits: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The 95% interval of a share."""
    low, high = betaincinv(hits + 0.5, sizes - hits + 0.5, [[0.025], [0.975]])
    return np.where(hits == 0, 0, low), np.where(hits == sizes, 1, high)


def skill(recall: np.ndarray, chance: np.ndarray) -> np.ndarray:
    """The log of a list's enrichment, as a share of the log of the most that it could have.

    A list that takes 1% of like genes can be at most 100 times richer than chance. If it is 10
    times richer, its skill is 0.5.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(recall / chance) / np.log(1 / chance)


def pool_of(known: np.ndarray) -> np.ndarray:
    """The genes that a list is drawn from: the unlabeled ones, or all if there are none."""
    unlabeled = known.sum(axis=1) == 0
    return unlabeled if unlabeled.any() else ~unlabeled


def like_known(strata: np.ndarray, known: np.ndarray, pool: np.ndarray) -> np.ndarray:
    """A weight for each gene of the `pool`, so that it fills the strata as the `known` genes do."""
    n_strata = strata.max() + 1
    wanted = np.bincount(strata[known], minlength=n_strata)
    present = np.bincount(strata[pool], minlength=n_strata)
    weights = (wanted / present.clip(1))[strata[pool]]
    return weights / weights.sum() if weights.any() else np.full(len(weights), 1 / len(weights))


def recall_at(own: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """The share of the scores `own` that reach each limit."""
    return 1 - np.searchsorted(np.sort(own), limits) / len(own)


def by_gene(values: np.ndarray, genes: np.ndarray) -> np.ndarray:
    """The greatest of each gene's rows. `genes` counts them from 0."""
    order = np.argsort(genes, kind="stable")
    starts = np.unique(genes[order], return_index=True)[1]
    if len(starts) == len(genes):
        return values[order]
    return np.maximum.reduceat(values[order], starts)
