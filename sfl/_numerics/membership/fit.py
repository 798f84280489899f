"""Fit the model of membership, and score every labeled gene as if it had no label."""

from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.model import AdaptiveModel, fit_model
from sfl._numerics.adaptive.rows import blocks, sort_keys
from sfl._numerics.layout import Layout
from sfl._numerics.membership.features import Describer
from sfl._numerics.membership.model import Membership, combine
from sfl._numerics.membership.ratio import fit_basis, fit_ratio
from sfl._numerics.membership.trust import Trust, by_gene, judge

_MAX_SAMPLE = 10_000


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
    genes: np.ndarray,
    *,
    folds: int = 5,
    recall: float | None = None,
    seed: int | None = 0,
    classifier: AdaptiveModel | None = None,
) -> Fitted:
    """`codes` counts classes from 0, and is -1 without a label. `genes` numbers each row's gene.

    A `classifier` already fitted to these curves spares fitting it again.
    """
    rng = np.random.default_rng(seed)
    order, genes = _shuffle(curves, codes, genes, rng)
    known = by_gene(codes[:, None] == np.arange(codes.max() + 1), genes)
    is_held = (known.sum(axis=1) > 0)[genes[order]]
    held, pool = order[is_held], order[~is_held][:_MAX_SAMPLE]

    means, distinct = layout.average(curves[order[:_MAX_SAMPLE]]), layout.distinct()
    describer = Describer.fit(means, layout)
    basis = fit_basis(np.concatenate([*describer.points(means, layout, distinct)]))
    points = np.concatenate([*describer.points(curves[held], layout, layout)])
    ratio, held_ratios = fit_ratio(basis, points, codes[held], genes[held])

    held_probabilities, converged = np.ones_like(held_ratios), True
    fold_of = _deal(known, folds)[genes[held]]
    if known.shape[1] > 1:
        rows = np.r_[held[codes[held] >= 0], pool]
        classifier = classifier or fit_model(curves[rows], layout, codes[rows])
        held_probabilities, converged = _cross_validate(
            layout.average(curves[held]),
            codes[held],
            fold_of,
            layout.average(curves[pool]),
            distinct,
        )
        converged &= classifier.converged

    shares = known.sum(axis=0) / known.sum()
    model = Membership(layout, classifier, describer, ratio, shares, np.empty(0))
    probabilities, scores = model.assess(curves, layout)
    probabilities[held] = held_probabilities
    scores[held] = combine(held_ratios, held_probabilities, shares)
    trust = judge(by_gene(scores, genes), known, recall, rng)
    model = model._replace(limits=trust.limit)
    return Fitted(model, probabilities, scores, trust, int(fold_of.max()) + 1, converged)


def _shuffle(
    curves: np.ndarray, codes: np.ndarray, genes: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """A random order of the rows, and the genes numbered in it. Neither follows the input's."""
    keys = np.concatenate([sort_keys(curves[block]) for block in blocks(*curves.shape)])
    order = rng.permutation(np.lexsort([codes, keys]))
    first = np.unique(genes[order], return_index=True)[1]
    return order, first.argsort().argsort()[genes]


def _deal(known: np.ndarray, folds: int) -> np.ndarray:
    """A fold for each gene. Dealing out the classes in turn spreads even the smallest."""
    turn = np.argsort(
        np.where(known.any(axis=1), known.argmax(axis=1), known.shape[1]), kind="stable"
    )
    return turn.argsort() % folds


def _cross_validate(
    curves: np.ndarray, codes: np.ndarray, fold_of: np.ndarray, pool: np.ndarray, layout: Layout
) -> tuple[np.ndarray, bool]:
    """The classifier's out-of-fold probabilities, and whether its fits converged."""
    probabilities, converged = np.zeros((len(curves), codes.max() + 1)), True
    for fold in np.unique(fold_of):
        test = fold_of == fold
        train = ~test & (codes >= 0)
        present, train_codes = np.unique(codes[train], return_inverse=True)
        if len(present) < 2:
            probabilities[test] = (
                np.eye(codes.max() + 1)[present] if len(present) else 1 / (codes.max() + 1)
            )
            continue
        model = fit_model(
            np.r_[curves[train], pool], layout, np.r_[train_codes, np.full(len(pool), -1)]
        )
        probabilities[np.ix_(test, present)] = model.probabilities(curves[test], layout)
        converged &= model.converged
    return probabilities, converged
