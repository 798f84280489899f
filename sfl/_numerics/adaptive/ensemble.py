"""Fit every view under every prior, and average the fits by how well they predict."""

import numpy as np
from scipy.special import softmax

from sfl._numerics.adaptive.gaussian import Conditioned, tame
from sfl._numerics.adaptive.grid import Grid
from sfl._numerics.adaptive.mixture import mixture_discriminant
from sfl._numerics.adaptive.path import Candidate, strength_path
from sfl._numerics.adaptive.priors import Prior, candidate_priors, covariance, power
from sfl._numerics.adaptive.rows import thin, thin_classes
from sfl._numerics.adaptive.views import (
    QUADRATIC,
    SHAPE,
    Discriminant,
    choose_softness,
    quadratic,
    views,
)

_MAX_COMPARED, _MAX_MEMBERS = 1500, 10_000
_N_AXES = 6
_QUADRATIC_FAVOUR = -2.0
_MIXTURE_SHARE = 0.4


def fit_discriminant(
    grid: Grid, members: Conditioned, codes: np.ndarray, background: Conditioned | None
) -> tuple[Discriminant, bool]:
    """The averaged classifier, and whether its fits converged.

    `members` are curves of the classes: first the labeled ones, with `codes`, then any others.
    """
    sample = thin(np.arange(len(members.filled)), _MAX_MEMBERS)
    softness = choose_softness(grid, members.filled[sample])
    seen = views(grid, members.filled, members.doubt, softness)
    others = background and views(grid, background.filled, background.doubt, softness)
    priors = [
        candidate_priors(grid.kernel, values[sample], None if others is None else others[view])
        for view, values in enumerate(seen)
    ]
    axes = np.linalg.eigh(covariance(seen[SHAPE][sample]))[1][:, -_N_AXES:]
    seen.append(quadratic(seen[SHAPE] @ axes))
    priors.append([Prior(np.eye(seen[QUADRATIC].shape[1]), _QUADRATIC_FAVOUR)])
    centres = [tame(values[sample]).mean(axis=0) for values in seen]
    fits = _weighted_fits([values[: len(codes)] for values in seen], codes, centres, priors)

    weights = [np.zeros((values.shape[1], codes.max() + 1)) for values in seen]
    intercepts, view_shares = np.zeros(codes.max() + 1), np.zeros(len(seen))
    for view, share, fit in fits:
        slopes, offsets = fit.affine()
        weights[view] += share * slopes
        intercepts += share * offsets
        view_shares[view] += share
    linear = np.array(weights[:QUADRATIC])
    discriminant = Discriminant(softness, linear, intercepts, axes, weights[QUADRATIC])
    if len(members.filled) > len(codes):
        discriminant = _blend_mixture(discriminant, grid, members, seen, codes, view_shares)
    return discriminant, all(fit.converged for _, _, fit in fits)


def _weighted_fits(
    seen: list[np.ndarray], codes: np.ndarray, centres: list[np.ndarray], priors: list[list[Prior]]
) -> list[tuple[int, float, Candidate]]:
    """Each fit, after its view and its share of the average."""
    compared = thin_classes(codes, _MAX_COMPARED)
    fits: list[tuple[int, Candidate]] = []
    for view, values in enumerate(seen):
        for prior in priors[view]:
            best = max((fit.score for _, fit in fits), default=-np.inf)
            path = strength_path(values[compared], codes[compared], centres[view], prior, best)
            fits += [(view, fit) for fit in path]
    if len(compared) < len(codes):
        # A sample is enough to compare fits. Only the best are worth the cost of every curve.
        fits = sorted(fits, key=lambda pair: -pair[1].score)[:2]
        fits = [(view, fit.refit(seen[view], codes)) for view, fit in fits]
    shares = softmax([fit.score for _, fit in fits])
    return [(view, share, fit) for share, (view, fit) in zip(shares, fits, strict=True)]


def _blend_mixture(
    start: Discriminant,
    grid: Grid,
    members: Conditioned,
    seen: list[np.ndarray],
    codes: np.ndarray,
    view_shares: np.ndarray,
) -> Discriminant:
    """Move part of the way to a mixture model of each view: further, the more is unlabeled."""
    n = len(codes)
    logits = start.logits(grid, members.filled[n:], members.doubt[n:])
    trust = _MIXTURE_SHARE * len(logits) / len(members.filled) * view_shares[:QUADRATIC]
    kept = 1 - trust.sum()
    weights, intercepts = kept * start.weights, kept * start.intercepts
    smoother = power(grid.kernel, 0.5)
    for view, share in enumerate(trust):
        slopes, offsets = mixture_discriminant(tame(seen[view]) @ smoother, codes, logits)
        weights[view] += share * smoother @ slopes
        intercepts += share * offsets
    return start._replace(
        weights=weights, intercepts=intercepts, quadratic_weights=kept * start.quadratic_weights
    )
