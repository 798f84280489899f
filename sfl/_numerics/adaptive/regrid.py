"""Carry a Gaussian model of curves over to other times, and to fewer courses."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from sfl._numerics.adaptive.gaussian import Gaussian
from sfl._numerics.layout import Layout


class Regridded(NamedTuple):
    model: Gaussian  # Of the values at the new times.
    back: np.ndarray  # Takes residuals at the new times to their expectation at the old.
    doubt: float  # The summed variance that this leaves at the old times.


def regrid(model: Gaussian, old: Layout, new: Layout) -> Regridded:
    """Treat a curve as a smooth part, which can be interpolated, plus noise, which cannot.

    Every course of `new` is one of `old`.
    """
    old, new = old.distinct(), new.distinct()
    if all(map(np.array_equal, old, new)) or len(old.times) == 1:
        return Regridded(model, np.eye(len(old.times)), 0.0)
    cubic, linear, shared = maps = np.zeros((3, len(new.times), len(old.times)))
    for name, rows in new.columns().items():
        columns = old.columns()[name]
        maps[:, rows[:, None], columns] = _interpolators(old.times[columns], new.times[rows])

    # Noise is what the other times cannot predict.
    noise = np.median(1 / np.diag(np.linalg.inv(model.covariance)))
    variances, axes = np.linalg.eigh(model.covariance)
    rough = (axes * np.minimum(variances, noise)) @ axes.T
    smooth = model.covariance - rough
    # Where two ways to interpolate disagree, neither is to be trusted.
    disagreement = cubic - linear
    error = ((disagreement @ smooth) * disagreement).sum(axis=1) + (disagreement @ model.mean) ** 2

    unshared = np.diag((1 - shared.sum(axis=1)) * (noise + error))
    covariance = cubic @ smooth @ cubic.T + shared @ rough @ shared.T + unshared
    cross = cubic @ smooth + shared @ rough
    back = np.linalg.solve(covariance, cross)
    doubt = max(np.trace(model.covariance) - (cross * back).sum(), 0.0)
    return Regridded(Gaussian(cubic @ model.mean, covariance), back, float(doubt))


def _interpolators(old: np.ndarray, new: np.ndarray) -> list[np.ndarray]:
    """Three maps, each new x old times: a cubic spline, straight lines, and equal times only."""
    identity = np.eye(len(old))
    cubic = CubicSpline(old, identity, bc_type="natural")(new)
    linear = np.column_stack([np.interp(new, old, column) for column in identity])
    shared = np.abs(new[:, None] - old) <= 1e-6 * np.diff(old).min()
    return [cubic, linear, shared & (shared.cumsum(axis=0) == 1)]
