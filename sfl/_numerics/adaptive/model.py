"""The whole fitted model: from raw curves to a fit, and from a fit to probabilities and calls."""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from sfl._numerics.adaptive.calls import choose_limits, find_outsiders, is_sure, likeness, varies
from sfl._numerics.adaptive.ensemble import fit_discriminant
from sfl._numerics.adaptive.gaussian import Gaussian, condition, fit_gaussian
from sfl._numerics.adaptive.grid import average_replicates, cosine_basis
from sfl._numerics.adaptive.pool import is_white, pool_kind
from sfl._numerics.adaptive.regrid import regrid
from sfl._numerics.adaptive.rows import blocks, sort_keys, thin
from sfl._numerics.adaptive.views import Discriminant

# More curves than this no longer change a covariance.
_MAX_CURVES = 10_000
_MAX_FOR_SLOPES = 100
# Far beyond any measurement, and safe to raise to the fourth power.
_MAX_VALUE = 1e30


class AdaptiveModel(NamedTuple):
    """Everything but `times` and `slopes` applies to values divided by `scale`."""

    times: np.ndarray  # Of the training columns.
    scale: float
    members: Gaussian  # Of the classes' curves.
    background: Gaussian  # Of the pool if it is background; otherwise `members` again.
    limits: np.ndarray
    discriminant: Discriminant
    slopes: np.ndarray
    pool_kind: str
    converged: bool

    def assess(
        self, curves: np.ndarray, times: np.ndarray, *, calls: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """Class probabilities, and who gets a call: nobody, unless `calls` asks for that work."""
        old, new = np.unique(self.times), np.unique(times)
        members, back, doubt = regrid(self.members, old, new)
        rival = regrid(self.background, old, new).model if self.pool_kind == "background" else None
        probabilities = np.empty((len(curves), len(self.discriminant.intercepts)))
        called = np.zeros(len(curves), dtype=bool)
        for block in blocks(len(curves), max(curves.shape[1], len(old))):
            values = _rescale(average_replicates(curves[block], times), self.scale)
            seen = condition(members, values)
            filled = self.members.mean + (seen.filled - members.mean) @ back
            shares = softmax(self.discriminant.logits(filled, seen.doubt + doubt), axis=1)
            probabilities[block] = shares
            if calls:
                alike = (likeness(values, seen, members, rival) >= self.limits).all(axis=1)
                called[block] = alike & varies(values) & is_sure(shares)
        return probabilities, called


def fit_model(curves: np.ndarray, times: np.ndarray, codes: np.ndarray) -> AdaptiveModel:
    """Fit to raw columns at `times`. `codes` counts classes from 0, and is -1 for the pool."""
    labeled, codes, pool = _gather(curves, times, codes)
    scale = _typical_deviation(thin(labeled, _MAX_CURVES))
    labeled, pool = _rescale(labeled, scale), _rescale(pool, scale)
    grid = np.unique(times)
    basis = cosine_basis(grid)

    kind = pool_kind(labeled, pool, basis)
    members = np.concatenate([labeled, pool]) if kind == "classes" else labeled
    background = pool if kind == "background" else pool[:0]
    own = fit_gaussian(thin(members, _MAX_CURVES), basis)
    seen = condition(own, members)
    rival, others, outside = own, None, np.empty(0, dtype=bool)
    if len(background):
        outside = find_outsiders(background, own, basis)
        rival = fit_gaussian(background[outside], basis)
        others = condition(rival, background)
        if is_white(others.filled):
            # Whitening by it would add nothing but its sampling error.
            others = None

    discriminant, converged = fit_discriminant(grid, seen, codes, others)
    slopes = discriminant.slopes(thin(seen.filled[: len(codes)], _MAX_FOR_SLOPES)) / scale
    limits = choose_limits(members, background, outside, basis)
    return AdaptiveModel(times, scale, own, rival, limits, discriminant, slopes, kind, converged)


def _gather(
    curves: np.ndarray, times: np.ndarray, codes: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The labeled curves, their codes, and a sample of the pool, in an order of their own."""
    keys, useful = np.empty(len(curves)), np.empty(len(curves), dtype=bool)
    for block in blocks(*curves.shape):
        values = average_replicates(curves[block], times)
        keys[block], useful[block] = sort_keys(values), varies(values)
    order = np.argsort(keys, kind="stable")
    known = order[codes[order] >= 0]
    pool = thin(order[((codes < 0) & useful)[order]], _MAX_CURVES)
    labeled = average_replicates(curves[known], times)
    return labeled, codes[known], average_replicates(curves[pool], times)


def _typical_deviation(curves: np.ndarray) -> float:
    """A robust spread between curves at one time; failing that, their size; failing that, 1."""
    seen = curves[:, ~np.isnan(curves).all(axis=0)]
    deviations = seen - np.nanmedian(seen, axis=0) if seen.size else seen
    for sizes in (np.abs(deviations), np.abs(seen)):
        # Differences from rounding are not spread.
        real = sizes[sizes > 1e-12 * np.abs(seen)]
        if real.size:
            return float(np.median(real))
    return 1.0


def _rescale(curves: np.ndarray, scale: float) -> np.ndarray:
    return curves.clip(-_MAX_VALUE * scale, _MAX_VALUE * scale) / scale
