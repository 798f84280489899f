"""The call rule: which curves are enough like the labeled ones to be given a class."""

import numpy as np
from scipy.stats import rankdata

from sfl._numerics.adaptive.gaussian import Conditioned, Gaussian, condition, fit_gaussian
from sfl._numerics.adaptive.rows import thin

NEARNESS, ORDER, CONTRAST = range(3)
_FOLDS, _MAX_CURVES = 5, 1500
_SIFTINGS, _SIFT_LIMIT = 3, 1.0
_NO_LIMIT = float(np.finfo(float).min)
_MIN_PROBABILITY, _MIN_LEAD = 1 / 3, 1.1


def likeness(
    curves: np.ndarray, seen: Conditioned, model: Gaussian, background: Gaussian | None
) -> np.ndarray:
    """Three scores for each curve, higher when it is more like the classes.

    `seen` is the curves under `model`, that of the classes. NEARNESS is minus the distance from
    it. ORDER and CONTRAST are its log likelihood ratios against white noise and `background`.
    """
    scores = np.zeros((len(curves), 3))
    scores[:, NEARNESS] = -seen.distance
    scores[:, ORDER] = seen.log_density - _log_density_as_noise(curves, model)
    if background is not None:
        scores[:, CONTRAST] = seen.log_density - condition(background, curves).log_density
    return scores


def find_outsiders(pool: np.ndarray, model: Gaussian, basis: np.ndarray) -> np.ndarray:
    """False for members of the classes in a background pool, which would blur the contrast."""
    outside = np.ones(len(pool), dtype=bool)
    own = condition(model, pool).log_density
    for _ in range(_SIFTINGS):
        rival = fit_gaussian(thin(pool[outside], _MAX_CURVES), basis)
        contrast = own - condition(rival, pool).log_density
        outside = contrast <= max(_SIFT_LIMIT, np.median(contrast))
    return outside


def choose_limits(
    members: np.ndarray, background: np.ndarray, outside: np.ndarray, basis: np.ndarray
) -> np.ndarray:
    """The least `likeness` that earns a call, from the scores of held-out curves."""
    members, background, outside = (thin(a, _MAX_CURVES) for a in (members, background, outside))
    own, others = _held_out(members, background, outside, basis)
    order, contrast = np.quantile(own[:, ORDER], 0.03), _NO_LIMIT
    # A pool that differs only a little, say in its mix of classes, is no reason to refuse calls.
    if len(others) and _share_above(own[:, CONTRAST], others[:, CONTRAST]) > 2 / 3:
        order = np.quantile(own[:, ORDER], 0.08)
        contrast = _contrast_limit(own[:, CONTRAST], others[:, CONTRAST])
    return np.array([4 * own[:, NEARNESS].min(), min(order, _ceiling(order)), contrast])


def _ceiling(low_score: float) -> float:
    """The most to ask of a log likelihood ratio. It leaves room for curves with fewer values."""
    return float(np.clip(low_score / 2, 0, 2))


def varies(curves: np.ndarray) -> np.ndarray:
    """Whether a curve has two different values, and so a shape."""
    return np.fmax.reduce(curves, axis=1) > np.fmin.reduce(curves, axis=1)


def is_sure(probabilities: np.ndarray) -> np.ndarray:
    second, first = np.partition(probabilities, -2, axis=1)[:, -2:].T
    return (first >= _MIN_PROBABILITY) & (first >= _MIN_LEAD * second)


def _log_density_as_noise(curves: np.ndarray, model: Gaussian) -> np.ndarray:
    """As a level like the model's plus white noise of any size, so blind to the order of times."""
    counts = (~np.isnan(curves)).sum(axis=1).clip(1)
    levels = np.nansum(curves, axis=1) / counts
    spreads = np.nansum((curves - levels[:, None]) ** 2, axis=1) / (counts - 1).clip(1) + 1e-12
    variances = model.covariance.mean() + spreads / counts
    level = np.log(2 * np.pi * counts * variances) + (levels - model.mean.mean()) ** 2 / variances
    # The last term is Schwarz's price for fitting the size.
    return -(level + (counts - 1) * np.log(2 * np.pi * np.e * spreads) + np.log(counts)) / 2


def _contrast_limit(own: np.ndarray, others: np.ndarray) -> float:
    """Refuse most of the pool, unless that takes too many of the classes' curves with it."""
    lost = np.linspace(0.02, 0.25, 24)
    options = np.quantile(own, lost)
    passed = (others >= options[:, None]).mean(axis=1)
    # A pool may hold many members of the classes, and then refusing it costs more than it saves.
    strictest = options[np.argmin(lost + 2 * passed)]
    return min(np.clip(np.quantile(others, 0.86), options[0], strictest), _ceiling(options[0]))


def _held_out(
    members: np.ndarray, background: np.ndarray, outside: np.ndarray, basis: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    curves = np.concatenate([members, background])
    is_member = np.arange(len(curves)) < len(members)
    folds = np.arange(len(curves)) % _FOLDS
    scores = np.empty((len(curves), 3))
    for fold in np.unique(folds):
        test = folds == fold
        model = fit_gaussian(curves[~test & is_member], basis)
        others = background[outside & ~test[~is_member]]
        rival = fit_gaussian(others, basis) if len(others) else None
        scores[test] = likeness(curves[test], condition(model, curves[test]), model, rival)
    return scores[is_member], scores[~is_member]


def _share_above(first: np.ndarray, second: np.ndarray) -> float:
    """The share of pairs in which the score from `first` is the higher."""
    ranks = rankdata(np.r_[first, second])[: len(first)]
    return float((ranks.mean() - (len(first) + 1) / 2) / len(second))
