"""Fit every view under every prior, and average the fits by how well they predict."""

import numpy as np
from scipy.special import softmax

from sfl._numerics.adaptive.gaussian import Conditioned, tame
from sfl._numerics.adaptive.grid import Grid
from sfl._numerics.adaptive.mixture import mixture_discriminant
from sfl._numerics.adaptive.path import Candidate, strength_path
from sfl._numerics.adaptive.priors import Prior, covariance, learn_beliefs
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
_MIXTURE_SHARE, _LEAST_MIXTURE_SHARE = 0.4, 0.2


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
    intercepts, view_shares = np.zeros(codes.max() + 1), np.zeros(len(seen))
    for view, share, fit in fits:
        slopes, offsets = fit.affine()
        weights[view] += share * slopes
        intercepts += share * offsets
        view_shares[view] += share
    linear = np.array(weights[:QUADRATIC])
    discriminant = Discriminant(softness, linear, intercepts, axes, weights[QUADRATIC])
    trust = _mixture_trust(grid, len(codes), len(members.filled))
    if trust:
        logits = discriminant.logits(
            grid, members.filled[len(codes) :], members.doubt[len(codes) :]
        )
        mixtures = [
            _mixture(seen[view], belief.mixture_root, codes, logits)
            for view, belief in enumerate(beliefs)
        ]
        discriminant = _blend(discriminant, mixtures, trust * view_shares[:QUADRATIC])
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


def _mixture_trust(grid: Grid, n_labeled: int, n_members: int) -> float:
    """More, the more is unlabeled. Several courses have so many columns that it always helps."""
    least = _LEAST_MIXTURE_SHARE if len(grid.parts) > 1 else 0.0
    return max(_MIXTURE_SHARE * (n_members - n_labeled) / n_members, least)


def _mixture(
    values: np.ndarray, root: np.ndarray, codes: np.ndarray, pool_logits: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The slopes and intercepts of a mixture model of `values @ root`."""
    slopes, intercepts = mixture_discriminant(tame(values) @ root, codes, pool_logits)
    return root @ slopes, intercepts


def _blend(
    start: Discriminant, mixtures: list[tuple[np.ndarray, np.ndarray]], shares: np.ndarray
) -> Discriminant:
    """Move part of the way to the mixture model of each linear view."""
    slopes, intercepts = map(np.array, zip(*mixtures, strict=True))
    kept = 1 - shares.sum()
    return start._replace(
        weights=kept * start.weights + shares[:, None, None] * slopes,
        intercepts=kept * start.intercepts + shares @ intercepts,
        quadratic_weights=kept * start.quadratic_weights,
    )
