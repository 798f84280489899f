"""Fit every view under every prior, and average the fits by how well they predict."""

import numpy as np
from scipy.special import softmax

from sfl._numerics.adaptive.gaussian import Conditioned, tame
from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.adaptive.mixture import blend_mixtures
from sfl._numerics.adaptive.path import Candidate, strength_path
from sfl._numerics.adaptive.priors import Prior, covariance, learn_beliefs
from sfl._numerics.adaptive.views import (
    QUADRATIC,
    SHAPE,
    Discriminant,
    choose_softness,
    quadratic,
    views,
)
from sfl._numerics.rows import thin, thin_classes

_MAX_COMPARED, _MAX_MEMBERS = 1500, 10_000
_FEW_CLASSES = 24
_N_AXES = 6
_QUADRATIC_FAVOUR = -2.0

_Place = tuple[int, int]  # A view, and one of its priors.


def fit_discriminant(
    grid: TimeGrid, members: Conditioned, codes: np.ndarray, background: Conditioned | None
) -> tuple[Discriminant, bool]:
    """The averaged classifier, and whether its fits converged.

    `members` are curves of the classes: first the labeled ones, with `codes`, then any others.
    """
    sample = thin(np.arange(len(members.filled)), _MAX_MEMBERS)
    softness = choose_softness(grid, members.filled[sample])
    seen = views(grid, members.filled, members.doubt, softness)
    others = background and views(grid, background.filled, background.doubt, softness)
    beliefs = [
        learn_beliefs(grid, values[sample], None if others is None else others[view])
        for view, values in enumerate(seen)
    ]
    axes = np.linalg.eigh(covariance(seen[SHAPE][sample]))[1][:, -_N_AXES:]
    seen.append(quadratic(seen[SHAPE] @ axes))
    priors = [belief.priors for belief in beliefs]
    priors.append([Prior(np.eye(seen[QUADRATIC].shape[1]), _QUADRATIC_FAVOUR)])
    centres = [tame(values[sample]).mean(axis=0) for values in seen]
    fits = _weighted_fits([values[: len(codes)] for values in seen], codes, centres, priors)

    weights = [np.zeros((values.shape[1], codes.max() + 1)) for values in seen]
    intercepts, prior_shares = np.zeros(codes.max() + 1), np.zeros((len(seen), len(priors[0])))
    for (view, prior), share, fit in fits:
        slopes, offsets = fit.affine()
        weights[view] += share * slopes
        intercepts += share * offsets
        prior_shares[view, prior] += share
    linear = np.array(weights[:QUADRATIC])
    discriminant = Discriminant(softness, linear, intercepts, axes, weights[QUADRATIC])
    roots = [belief.mixture_root for belief in beliefs]
    backing = prior_shares[:QUADRATIC, : beliefs[0].n_backers].sum(axis=1)
    discriminant = blend_mixtures(discriminant, grid, members, codes, roots, backing)
    return discriminant, all(fit.converged for _, _, fit in fits)


def _weighted_fits(
    seen: list[np.ndarray], codes: np.ndarray, centres: list[np.ndarray], priors: list[list[Prior]]
) -> list[tuple[_Place, float, Candidate]]:
    """Each fit, after its place and its share of the average."""
    # A curve costs at least the square of the number of classes, so with many, fewer are compared.
    cost = max((codes.max() + 1) / _FEW_CLASSES, 1) ** 2
    compared = thin_classes(codes, int(_MAX_COMPARED / cost))
    fits: list[tuple[_Place, Candidate]] = []
    for view, values in enumerate(seen):
        for number, prior in enumerate(priors[view]):
            best = max((fit.score for _, fit in fits), default=-np.inf)
            path = strength_path(values[compared], codes[compared], centres[view], prior, best)
            fits += [((view, number), fit) for fit in path]
    if len(compared) < len(codes):
        # A sample is enough to compare fits. Only the best are worth the cost of every curve.
        fits = sorted(fits, key=lambda pair: -pair[1].score)[:2]
        fits = [(place, fit.refit(seen[place[0]], codes)) for place, fit in fits]
    shares = softmax([fit.score for _, fit in fits])
    return [(place, share, fit) for share, (place, fit) in zip(shares, fits, strict=True)]
