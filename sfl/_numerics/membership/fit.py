"""Fit the model of membership for a few classes, and score every known gene as if it were not."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from sfl._numerics.adaptive.model import AdaptiveModel
from sfl._numerics.adaptive.pool import MAX_POOL_PER_LABEL
from sfl._numerics.change.f_tests import q_values
from sfl._numerics.membership.abundance import stratify
from sfl._numerics.membership.controls import Controls
from sfl._numerics.membership.learning import held_out_scores, learn
from sfl._numerics.membership.limits import best_limits, recall_limit
from sfl._numerics.membership.model import Membership, blend
from sfl._numerics.membership.trust import Trust, by_gene, measure
from sfl._numerics.membership.universe import GeneCurves, Universe
from sfl._numerics.membership.which_class import fit_which_class

_MAX_Q = 0.075  # The test is cautious: at this level under 5% of random labelings pass.
_NEARLY_ALL = 0.9


class Fitted(NamedTuple):
    model: Membership
    probabilities: np.ndarray  # Of the training rows; held out for those of known genes.
    scores: np.ndarray  # Likewise.
    trust: Trust
    limits: np.ndarray  # Finite if the known genes rank well, even if no list beats chance.
    auc_by_basis: np.ndarray  # Bases x classes.
    strata: np.ndarray  # Of each row's gene.
    folds: int
    converged: bool


def fit_membership(
    table: GeneCurves,
    members: np.ndarray,
    *,
    folds: int = 5,
    recall: float | None = None,
    seed: int | None = 0,
    classifier: AdaptiveModel | None = None,
) -> Fitted:
    """`members` is rows x classes, and true for the known ones. A row may be in several classes.

    With a `classifier`, already fitted to these curves, the probabilities are its own.
    """
    rng = np.random.default_rng(seed)
    known_rows = np.flatnonzero(members.any(axis=1))
    n_known = len(known_rows if table.genes is None else np.unique(table.genes[known_rows]))
    universe = Universe(table, n_known, rng)
    known = by_gene(members, universe.genes)
    is_known = known.sum(axis=1) > 0

    which = None
    if classifier is None and known.shape[1] > 1:
        which = fit_which_class(universe, members, folds)
        classifier = which.classifier
    # Where the pool is like the known genes, a class has only the other classes to stand out from.
    pool_is_alike = _pool_is_alike(classifier, is_known)
    controls = Controls(universe, is_known if pool_is_alike else None)
    learned = learn(universe, controls, sparse.coo_array(members))

    shares, vote = known.sum(axis=0) / known.sum(), which.vote if which else None
    model = Membership(table.layout, learned.scorer, shares, np.empty(0), classifier, vote)
    log_ratios = held_out_scores(universe, learned)
    scores = model.scores(table.curves, log_ratios)
    probabilities = model.probabilities(table.curves, table.layout, log_ratios)
    if which:
        probabilities[which.rows] = blend(which.probabilities, log_ratios[which.rows], which.votes)

    gene_scores = by_gene(scores, universe.genes)
    ranks_well = q_values(learned.p) <= _MAX_Q
    presumed = known.copy()
    if pool_is_alike and shares[ranks_well].sum() > _NEARLY_ALL:
        # The known genes fall into real classes, and the pool is like them: so it is members too.
        likeliest = probabilities[universe.main_rows].argmax(axis=1)
        presumed[~is_known, likeliest[~is_known]] = True

    codes = np.flatnonzero(ranks_well)
    if recall is None:
        decoy_ratios = learned.scorer.scores(universe.decoys, universe.columns.layout)
        decoy_scores = model.scores(universe.decoys, decoy_ratios)
        chosen = best_limits(
            gene_scores[:, codes], presumed[:, codes], decoy_scores[:, codes], rng, known[:, codes]
        )
    else:
        chosen = [recall_limit(gene_scores[:, code], known[:, code], recall) for code in codes]
    limits, hits = np.full(len(shares), np.inf), np.zeros(len(shares))
    limits[codes] = [limit.score for limit in chosen]
    hits[codes] = [limit.hits for limit in chosen]

    strata = stratify(universe.abundance, universe.measured)
    trust = measure(gene_scores, known, strata, limits, hits)
    return Fitted(
        model._replace(limits=trust.limit),
        probabilities,
        scores,
        trust,
        limits,
        learned.auc_by_basis,
        strata[universe.genes],
        folds=min(folds, n_known),
        converged=which is None or which.converged,
    )


def _pool_is_alike(classifier: AdaptiveModel | None, is_known: np.ndarray) -> bool:
    """The classifier saw only a sample of the pool, and so cannot tell a genome by its size."""
    if classifier is None or classifier.pool_kind != "classes":
        return False
    return bool((~is_known).sum() <= MAX_POOL_PER_LABEL * is_known.sum())
