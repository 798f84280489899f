"""What smoothing chooses across curves: one basis size and one grid of zetas. No labels enter."""

from numbers import Integral, Real
from typing import NamedTuple

import numpy as np

from sfl._errors import InputError
from sfl._numerics.basis import MIN_SIZE, GaussianBasis
from sfl._numerics.smoothing import smooth

ZETA_GRID = np.logspace(-3, 3, 13)  # For curves of unit variance.
# Summed GIC keeps falling as the basis nears interpolation, so the size needs a cap.
_CAP_SHARE, _CAP = 0.6, 30
_SAMPLE, _ENOUGH_COMPLETE = 1000, 200


class SmoothingPlan(NamedTuple):
    basis: GaussianBasis
    zetas: np.ndarray
    capped: bool


def positive_or_auto(name: str, value: object) -> float | None:
    """A setting's number, or None for "auto"."""
    if isinstance(value, str) and value == "auto":
        return None
    if isinstance(value, Real) and 0 < float(value) < np.inf:
        return float(value)
    raise InputError(f'{name} is {value!r}; give a positive number or "auto".')


def plan_smoothing(
    times: np.ndarray, values: np.ndarray, n_basis: int | str, zeta: float | str
) -> SmoothingPlan:
    """Resolve "auto" settings from the curves; use given ones as they are."""
    n_times = len(np.unique(times))
    if n_times < 2:
        raise InputError(f"All {len(times)} feature(s) have the same time; smoothing needs two.")
    spread = _within_variance(values)
    given = positive_or_auto("zeta", zeta)
    if given is None:
        zetas = ZETA_GRID / (np.median(spread[spread > 0]) if spread.any() else 1)
    else:
        zetas = np.array([given])
    span = float(times.min()), float(times.max())
    if isinstance(n_basis, Integral) and int(n_basis) >= MIN_SIZE:
        return SmoothingPlan(GaussianBasis(int(n_basis), *span), zetas, capped=False)
    if n_basis != "auto":
        raise InputError(f'n_basis is {n_basis!r}; give a whole number from {MIN_SIZE} or "auto".')

    cap = int(np.clip(_CAP_SHARE * n_times, MIN_SIZE, _CAP))
    sample = values[_representatives(values, spread)]
    bases = [GaussianBasis(size, *span) for size in range(MIN_SIZE, cap + 1)]
    best = min(bases, key=lambda basis: smooth(basis, times, sample, zetas).gic.sum())
    return SmoothingPlan(best, zetas, capped=best.size == cap)


def _within_variance(values: np.ndarray) -> np.ndarray:
    """Each curve's variance over time: zero if flat or empty. In blocks, to spare memory."""
    parts = []
    for block in np.array_split(values, len(values) // 20_000 + 1):
        count = (~np.isnan(block)).sum(axis=1).clip(1)
        mean = np.nansum(block, axis=1) / count
        variance = np.nansum((block - mean[:, None]) ** 2, axis=1) / count
        parts.append(np.where(variance > 1e-24 * mean**2, variance, 0))
    return np.concatenate(parts)


def _representatives(values: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """Rows at even quantiles of variance, so that the choice does not depend on row order."""
    usable = spread > 0
    complete = usable & ~np.isnan(values).any(axis=1)
    rows = np.flatnonzero(complete if complete.sum() >= _ENOUGH_COMPLETE else usable)
    rows = rows[np.argsort(spread[rows])]
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), _SAMPLE)).round().astype(int)]
