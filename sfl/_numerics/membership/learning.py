"""Learn sets of genes from the universe, and test them on held-out genes.

Learning a set takes a mean over its genes. Testing it takes their ranks, each without its label,
among controls of like abundance. `classify` does this for a few classes, and `scan` for thousands.
"""

from functools import reduce
from operator import iadd
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sfl._numerics.membership import chance
from sfl._numerics.membership.controls import Controls
from sfl._numerics.membership.courses import weigh_courses
from sfl._numerics.membership.held_out import SetRatios
from sfl._numerics.membership.pairs import Pairs
from sfl._numerics.membership.scorer import Scorer, log2_ratio
from sfl._numerics.membership.universe import Universe


class Learned(NamedTuple):
    """Some sets, and how their genes fare when held out. Abundance alone earns them nothing."""

    scorer: Scorer
    ratios: list[SetRatios]  # For each basis.
    pairs: Pairs
    held_out_weights: np.ndarray  # Bases x pairs.
    shares: np.ndarray  # For each pair, the share of like genes that outrank its gene.
    effective_sizes: np.ndarray  # This and what follows have an entry for each set.
    p: np.ndarray
    auc: np.ndarray
    auc_by_basis: np.ndarray  # Bases x sets.


def learn(
    universe: Universe,
    controls: Controls,
    members: sparse.sparray,
    kind: type[SetRatios] = SetRatios,
) -> Learned:
    """`members` is rows x sets. A gene counts once, however many of its rows are in a set."""
    member_rows, sets = members.nonzero()
    pairs = Pairs.of(universe.genes[member_rows], sets, members.shape[1])
    rows = universe.order[np.isin(universe.order, member_rows)]
    genes, means, layout = universe.genes[rows], universe.means(rows), universe.columns.layout
    ratios = [
        kind(basis, moment, pairs, genes, means, layout)
        for basis, moment in zip(universe.bases, universe.moments, strict=True)
    ]

    known = np.unique(pairs.genes)
    known_curves, control_curves = controls.levelled(known), controls.levelled(controls.genes)
    scores = np.array([log2_ratio(each.held_out(known_curves, known)) for each in ratios])
    control_scores = [each.log2_without(control_curves, controls.genes) for each in ratios]
    by_basis = [controls.rank(pairs, *both) for both in zip(scores, control_scores, strict=True)]
    shares_by_basis = np.array([ranks.shares for ranks in by_basis])

    weights, held_out_weights = weigh_courses(pairs, shares_by_basis)
    ranks = by_basis[0]
    if len(ratios) > 1:
        # In place, since these are the largest arrays of a scan.
        for weight, each in zip(weights, control_scores, strict=True):
            each *= weight.astype(each.dtype)
        combined = reduce(iadd, control_scores)
        ranks = controls.rank(pairs, (held_out_weights * scores).sum(axis=0), combined)

    sizes = chance.effective_sizes(pairs, ranks, controls.strata[pairs.genes])
    return Learned(
        Scorer(universe.bases, [each.coefficients for each in ratios], weights),
        ratios,
        pairs,
        held_out_weights,
        ranks.shares,
        sizes,
        p=chance.p_values(pairs, ranks, sizes),
        auc=1 - pairs.means(ranks.shares),
        auc_by_basis=np.array([1 - pairs.means(shares) for shares in shares_by_basis]),
    )


def held_out_scores(universe: Universe, learned: Learned) -> np.ndarray:
    """Rows x sets. The rows of a member get the score that they would have if it were none."""
    scores, pairs = learned.scorer.scores(universe.curves, universe.layout), learned.pairs
    rows = np.flatnonzero(np.isin(universe.genes, pairs.genes))
    means, genes = universe.means(rows), universe.genes[rows]
    in_other_sets = [each.log2_without(means, genes) for each in learned.ratios]
    scores[rows] = (learned.scorer.weights[:, None] * in_other_sets).sum(axis=0)

    by_basis = [log2_ratio(each.held_out(means, genes)) for each in learned.ratios]
    row_of, pair_of = pairs.of_genes(genes)
    weighted = learned.held_out_weights[:, pair_of] * by_basis
    scores[rows[row_of], pairs.sets[pair_of]] = weighted.sum(axis=0)
    return scores
