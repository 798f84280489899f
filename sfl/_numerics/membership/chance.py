"""Whether held-out results are better than chance.

Held-out genes are not independent. If two known genes happen to be alike, each raises the other's
score, and one accident is counted twice. So these tests count n genes as n / 2.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, ndtr

from sfl._numerics.membership.pairs import Pairs
from sfl._numerics.rows import blocks
from sfl._threads import for_each


class Ranks(NamedTuple):
    """Where each pair's gene stands among the control genes of its stratum."""

    shares: np.ndarray  # Of those that score higher. By chance it is uniform from 0 to 1.
    n_controls: np.ndarray


def rank_in_strata(
    pairs: Pairs,
    scores: np.ndarray,
    strata: np.ndarray,
    control_scores: np.ndarray,
    control_strata: np.ndarray,
) -> Ranks:
    """`scores` and `strata` are the pairs'. `control_scores` is controls x sets; NaN is skipped."""
    above, n_controls = np.zeros(len(scores)), np.zeros(len(scores))

    def rank(stratum: int) -> None:
        controls = np.ascontiguousarray(control_scores[control_strata == stratum].T)
        inside = np.flatnonzero(strata == stratum)
        n_controls[inside] = (~np.isnan(controls)).sum(axis=1)[pairs.sets[inside]]
        for block in blocks(len(inside), controls.shape[1]):
            some = inside[block]
            rivals, own = controls[pairs.sets[some]], scores[some, None]
            above[some] = (rivals > own).sum(axis=1) + (rivals == own).sum(axis=1) / 2

    for_each(rank, np.unique(strata))
    return Ranks((above + 0.5) / (n_controls + 1), n_controls)


def effective_sizes(pairs: Pairs, ranks: Ranks, strata: np.ndarray) -> np.ndarray:
    """For each set, the number of independent ranks that its genes are worth.

    Besides counting twice, genes of one stratum share the accidents of its controls.
    """
    cells = pairs.sets * (strata.max(initial=0) + 1) + strata
    _, cell_of, in_cell = np.unique(cells, return_inverse=True, return_counts=True)
    sharing = pairs.means(in_cell[cell_of] / (ranks.n_controls + 1))
    return pairs.sums().clip(1) / (2 + sharing)


def p_values(pairs: Pairs, ranks: Ranks, sizes: np.ndarray) -> np.ndarray:
    """For each set, Fisher's combination of its genes' ranks, at these effective `sizes`."""
    chances = gammaincc(sizes, sizes * pairs.means(-np.log(ranks.shares)))
    return np.where(pairs.sums() < 2, 1.0, chances)


def agreement_by_chance(probabilities: np.ndarray, codes: np.ndarray) -> float:
    """The chance that shuffled `codes` would be given as much probability as these are."""
    centred = probabilities - probabilities.mean(axis=0)
    truth = np.eye(probabilities.shape[1])[codes]
    truth -= truth.mean(axis=0)
    variance = ((centred.T @ centred) * (truth.T @ truth)).sum() / max(len(codes) - 1, 1)
    return float(ndtr(-(centred * truth).sum() / np.sqrt(2 * variance + 1e-20)))
