"""Fit the model of membership, and score every labeled gene as if it had no label."""

from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.model import AdaptiveModel, fit_means
from sfl._numerics.adaptive.rows import varies
from sfl._numerics.layout import Layout
from sfl._numerics.membership.chance import findable
from sfl._numerics.membership.features import SIZE, fit_describer
from sfl._numerics.membership.kernel import fit_vote
from sfl._numerics.membership.limits import best_limits, recall_limit
from sfl._numerics.membership.model import Evidence, Membership, pool_is_members
from sfl._numerics.membership.ratio import fit_basis, fit_ratio
from sfl._numerics.membership.sampling import deal, make_decoys, shuffle
from sfl._numerics.membership.trust import Trust, by_gene, measure

_MAX_SAMPLE = 10_000  # More genes than this no longer change what is usual.
_MAX_POOL = 4000  # Likewise for the classifier.
_LANDMARKS, _SIZE_LANDMARKS = 600, 60


class Fitted(NamedTuple):
    model: Membership
    probabilities: np.ndarray  # Of the training rows; held out for those of labeled genes.
    scores: np.ndarray  # Likewise.
    trust: Trust
    folds: int
    converged: bool


def fit_membership(
    curves: np.ndarray,
    layout: Layout,
    codes: np.ndarray,
    genes: np.ndarray | None = None,
    *,
    folds: int = 5,
    recall: float | None = None,
    seed: int | None = 0,
    classifier: AdaptiveModel | None = None,
) -> Fitted:
    """`codes` counts classes from 0, and is -1 without a label. `genes` numbers each row's gene.

    A `classifier` already fitted to these curves spares fitting it again.
    """
    rng, distinct = np.random.default_rng(seed), layout.distinct()
    order, genes = shuffle(curves, layout, codes, genes, rng)
    known = by_gene(codes[:, None] == np.arange(codes.max() + 1), genes)
    is_held = (known.sum(axis=1) > 0)[genes[order]]
    held = order[is_held]
    means, sample, pool = (
        layout.average(curves[rows])
        for rows in (held, order[:_MAX_SAMPLE], order[~is_held][:_MAX_POOL])
    )

    describer, decoys = fit_describer(sample, layout), make_decoys(sample, rng)
    crowd, points = (
        np.concatenate([*describer.points(rows, layout, distinct)])
        for rows in (np.r_[sample, decoys], means)
    )
    basis = fit_basis(crowd, _LANDMARKS, known.sum(), rng)
    ratio, ratios = fit_ratio(basis, points, codes[held], genes[held])
    size_basis = fit_basis(crowd[:, SIZE], _SIZE_LANDMARKS, known.sum(), rng)
    size_ratio, sizes = fit_ratio(size_basis, points[:, SIZE], codes[held].clip(max=0), genes[held])

    labeled, pool = codes[held] >= 0, pool[varies(pool)]
    vote = fit_vote(points[labeled], codes[held][labeled], basis.width)
    if classifier is None and known.shape[1] > 1:
        classifier = fit_means(means[labeled], codes[held][labeled], pool, layout)
    fold_of = deal(known, folds)[genes[held]]
    votes, opinions, converged = _cross_validate(
        means, points, codes[held], fold_of, pool, distinct, basis.width
    )
    converged &= classifier is None or classifier.converged

    shares = known.sum(axis=0) / known.sum()
    model = Membership(layout, classifier, describer, ratio, size_ratio, vote, shares, np.empty(0))
    probabilities, scores = model.assess(curves, layout)
    evidence = Evidence(ratios, sizes, votes, opinions, varies(curves[held]))
    probabilities[held], scores[held] = evidence.weigh(shares, classifier)

    best = by_gene(scores, genes)
    found = findable(best, known, pool_is_members=pool_is_members(classifier))
    if recall is None:
        decoy_scores = model.assess(decoys, distinct)[1]
        limits = best_limits(best[:, found], known[:, found], decoy_scores[:, found], rng)
    else:
        limits = [recall_limit(best[:, at], known[:, at], recall) for at in found.nonzero()[0]]
    trust = measure(best, known, found, limits)
    model = model._replace(limits=trust.limit)
    return Fitted(model, probabilities, scores, trust, int(fold_of.max()) + 1, converged)


def _cross_validate(
    means: np.ndarray,
    points: np.ndarray,
    codes: np.ndarray,
    fold_of: np.ndarray,
    pool: np.ndarray,
    layout: Layout,
    width: float,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Out-of-fold votes and classifier's probabilities, and whether its fits converged."""
    (votes, probabilities), converged = np.zeros((2, len(codes), codes.max() + 1)), True
    for fold in np.unique(fold_of):
        test = fold_of == fold
        train = ~test & (codes >= 0)
        present, train_codes = np.unique(codes[train], return_inverse=True)
        cells = np.ix_(test, present)
        if len(present) < 2:
            probabilities[cells] = 1
            continue
        votes[cells] = fit_vote(points[train], train_codes, width)(points[test])
        model = fit_means(means[train], train_codes, pool, layout)
        probabilities[cells] = model.probabilities(means[test], layout)
        converged &= model.converged
    return votes, probabilities, converged
