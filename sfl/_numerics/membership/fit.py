"""Fit the model of membership for a few classes, and score every known gene as if it were not."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from sfl._numerics.adaptive.model import AdaptiveModel
from sfl._numerics.change.f_tests import q_values
from sfl._numerics.membership.abundance import stratify
from sfl._numerics.membership.controls import Controls
from sfl._numerics.membership.learning import held_out_scores, learn
from sfl._numerics.membership.limits import best_limits, recall_limit
from sfl._numerics.membership.model import Membership, blend
from sfl._numerics.membership.pool import Pool, background_of, judge_pool, presume_members
from sfl._numerics.membership.rivals import RivalRatios
from sfl._numerics.membership.trust import Trust, by_gene, measure
from sfl._numerics.membership.universe import GeneCurves, Universe
from sfl._numerics.membership.which_class import fit_which_class

_MAX_Q = 0.075  # The test is cautious: at this level under 5% of random labelings pass.
# A whole genome. With a sample of it, the seed would decide whether a doubtful class gets a list.
_MAX_CONTROLS = 40_000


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
    is_known_row = members.sum(axis=1) > 0
    known_rows = np.flatnonzero(is_known_row)
    n_known = len(known_rows if table.genes is None else np.unique(table.genes[known_rows]))
    universe = Universe(table, n_known, rng, is_known=is_known_row)
    known = by_gene(members, universe.genes)
    is_known = known.sum(axis=1) > 0

    # One class has no others to stand out from, so its pool is always the background.
    pool = judge_pool(universe, is_known) if known.shape[1] > 1 else Pool("background", 0.0)
    which = None
    if classifier is None and known.shape[1] > 1:
        which = fit_which_class(universe, members, folds, pool.kind)
        classifier = which.classifier
    controls = Controls(universe, background_of(is_known, pool.likeness), _MAX_CONTROLS)
    learned = learn(universe, controls, sparse.coo_array(members), RivalRatios)

    shares, vote = known.sum(axis=0) / known.sum(), which.vote if which else None
    model = Membership(table.layout, learned.scorer, shares, np.empty(0), classifier, vote)
    log_ratios = held_out_scores(universe, learned)
    scores = model.scores(table.curves, log_ratios)
    probabilities = model.probabilities(table.curves, table.layout, log_ratios)
    if which:
        probabilities[which.rows] = blend(which.probabilities, log_ratios[which.rows], which.votes)

    gene_scores = by_gene(scores, universe.genes)
    ranks_well = q_values(learned.p) <= _MAX_Q

    codes = np.flatnonzero(ranks_well)
    if recall is None:
        # A pool that is like the known genes has as large a share in real classes as they have.
        share = pool.likeness * shares[ranks_well].sum()
        presumed = presume_members(known, gene_scores, probabilities[universe.main_rows], share)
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
