"""Whether held-out results are better than chance.

Held-out genes are not independent: two that happen to be alike vouch for each other. At worst every
piece of evidence counts twice, so these tests halve it.
"""

import numpy as np
from scipy.special import gammaincc, ndtr

_LEVEL = 0.075  # The halving is cautious: under 5% of random labelings pass.


def findable(scores: np.ndarray, known: np.ndarray, *, pool_is_members: bool) -> np.ndarray:
    """For each class, whether its known genes outrank the others. Both are genes x classes.

    Fisher's combination of their ranks, with Benjamini and Hochberg's allowance for many classes.
    A pool full of members is hard to outrank, so then outranking the other classes will do too.
    """
    rivals = [np.full(len(known), True), *[known.any(axis=1)] * pool_is_members]
    tests = [list(map(_by_chance, scores[rows].T, known[rows].T)) for rows in rivals]
    chances = np.min(tests, axis=0) * len(tests)
    ordered = np.sort(chances)
    passed = ordered[ordered <= _LEVEL * np.arange(1, len(ordered) + 1) / len(ordered)]
    return chances <= passed.max(initial=-1)


def _by_chance(scores: np.ndarray, known: np.ndarray) -> float:
    own, others = scores[known], np.sort(scores[~known])
    if len(own) < 2:
        return 1.0
    shares = (len(others) - np.searchsorted(others, own) + 0.5) / (len(others) + 1)
    return float(gammaincc(len(own) / 2, -np.log(shares).sum() / 2))


def agreement_by_chance(probabilities: np.ndarray, codes: np.ndarray) -> float:
    """The chance that shuffled `codes` would be given as much probability as these are."""
    centred = probabilities - probabilities.mean(axis=0)
    truth = np.eye(probabilities.shape[1])[codes]
    truth -= truth.mean(axis=0)
    variance = ((centred.T @ centred) * (truth.T @ truth)).sum() / max(len(codes) - 1, 1)
    return float(ndtr(-(centred * truth).sum() / np.sqrt(2 * variance + 1e-20)))
