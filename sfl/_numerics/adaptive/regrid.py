"""Carry a Gaussian model of curves over to other times."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from sfl._numerics.adaptive.gaussian import Gaussian


class Regridded(NamedTuple):
    model: Gaussian  # Of the values at the new times.
    back: np.ndarray  # Takes residuals at the new times to their expectation at the old.
    doubt: float  # The summed variance that this leaves at the old times.


def regrid(model: Gaussian, old: np.ndarray, new: np.ndarray) -> Regridded:
    """Treat a curve as a smooth part, which can be interpolated, plus noise, which cannot."""
    if np.array_equal(old, new) or len(old) == 1:
        return Regridded(model, np.eye(len(old)), 0.0)
    identity = np.eye(len(old))
    cubic = CubicSpline(old, identity, bc_type="natural")(new)
    linear = np.column_stack([np.interp(new, old, column) for column in identity])
    shared = (np.abs(new[:, None] - old) <= 1e-6 * np.diff(old).min()).astype(float)
    shared *= shared.cumsum(axis=0) == 1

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
