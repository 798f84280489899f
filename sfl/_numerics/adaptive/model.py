"""The whole fitted model: from raw curves to a fit, and from a fit to probabilities."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from sfl._numerics.adaptive.ensemble import fit_discriminant
from sfl._numerics.adaptive.gaussian import Conditioned, Gaussian, condition, fit_gaussian
from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.adaptive.pool import find_outsiders, is_white, pool_kind
from sfl._numerics.adaptive.regrid import regrid
from sfl._numerics.adaptive.views import Discriminant
from sfl._numerics.layout import Layout
from sfl._numerics.rows import blocks, sort_keys, thin, varies
from sfl._threads import in_threads

# More curves than this no longer change a covariance.
_MAX_CURVES = 10_000
_MAX_FOR_SLOPES = 100
# Far beyond any measurement, and safe to raise to the fourth power.
_MAX_VALUE = 1e30


class AdaptiveModel(NamedTuple):
    """Everything but `layout` and `slopes` applies to values divided by `scale`."""

    layout: Layout  # Of the training columns.
    scale: float
    members: Gaussian  # Of the classes' curves.
    discriminant: Discriminant
    slopes: np.ndarray
    pool_kind: str
    converged: bool

    def probabilities(self, curves: np.ndarray, layout: Layout) -> np.ndarray:
        """Curves x classes. `layout` may have other times and fewer courses than the model."""
        members, back, doubt = regrid(self.members, self.layout, layout)
        grid = TimeGrid.of(self.layout)

        def logits_of(block: slice) -> np.ndarray:
            seen = condition(members, self._scaled(curves[block], layout))
            filled = self.members.mean + (seen.filled - members.mean) @ back
            return self.discriminant.logits(grid, filled, seen.doubt + doubt)

        logits = list(in_threads(logits_of, self._blocks(curves)))
        return softmax(np.concatenate(logits), axis=1)

    def scaled_blocks(self, curves: np.ndarray, layout: Layout) -> Iterator[np.ndarray]:
        """The means of replicates in the model's unit, a block of rows at a time."""
        return (self._scaled(curves[block], layout) for block in self._blocks(curves))

    def _blocks(self, curves: np.ndarray) -> Iterator[slice]:
        return blocks(len(curves), max(curves.shape[1], len(self.members.mean)))

    def _scaled(self, curves: np.ndarray, layout: Layout) -> np.ndarray:
        return rescale(layout.average(curves), self.scale)


def fit_means(
    labeled: np.ndarray, codes: np.ndarray, pool: np.ndarray, layout: Layout, kind: str = ""
) -> AdaptiveModel:
    """Fit to the means of replicates. Any sample that it takes follows the order of the rows.

    `kind` is that of the pool, if it is already known.
    """
    scale = typical_deviation(thin(labeled, _MAX_CURVES))
    labeled, pool = rescale(labeled, scale), rescale(pool, scale)
    grid = TimeGrid.of(layout)

    kind = kind or pool_kind(labeled, pool, grid)
    members = np.concatenate([labeled, pool]) if kind == "classes" else labeled
    own = fit_gaussian(thin(members, _MAX_CURVES), grid)
    seen = condition(own, members)
    background = _background(pool, own, grid) if kind == "background" else None
    discriminant, converged = fit_discriminant(grid, seen, codes, background)
    slopes = discriminant.slopes(grid, thin(seen.filled[: len(codes)], _MAX_FOR_SLOPES)) / scale
    return AdaptiveModel(layout, scale, own, discriminant, slopes, kind, converged)


def _background(pool: np.ndarray, members: Gaussian, grid: TimeGrid) -> Conditioned | None:
    """The pool without gaps. None for white noise: whitening would add only sampling error."""
    seen = condition(fit_gaussian(pool[find_outsiders(pool, members, grid)], grid), pool)
    return None if is_white(seen.filled) else seen


def gather(
    curves: np.ndarray, layout: Layout, codes: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The labeled curves, their codes, and a sample of the pool, in an order of their own."""
    keys, useful = np.empty(len(curves)), np.empty(len(curves), dtype=bool)
    for block in blocks(*curves.shape):
        values = layout.average(curves[block])
        keys[block], useful[block] = sort_keys(values), varies(values)
    order = np.argsort(keys, kind="stable")
    known = order[codes[order] >= 0]
    pool = thin(order[((codes < 0) & useful)[order]], _MAX_CURVES)
    return layout.average(curves[known]), codes[known], layout.average(curves[pool])


def typical_deviation(curves: np.ndarray) -> float:
    """A robust spread between curves at one time; failing that, their size; failing that, 1."""
    seen = curves[:, ~np.isnan(curves).all(axis=0)]
    deviations = seen - np.nanmedian(seen, axis=0) if seen.size else seen
    for sizes in (np.abs(deviations), np.abs(seen)):
        # Differences from rounding are not spread.
        real = sizes[sizes > 1e-12 * np.abs(seen)]
        if real.size:
            return float(np.median(real))
    return 1.0


def rescale(curves: np.ndarray, scale: float | np.ndarray) -> np.ndarray:
    return curves.clip(-_MAX_VALUE * scale, _MAX_VALUE * scale) / scale
