"""Candidate priors for the coefficient functions, learned from curves without their labels.

A prior with covariance RR' is given by its root R: ridge regression on `curves @ R` is that model.
"""

from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.gaussian import tame
from sfl._numerics.adaptive.grid import TimeGrid


class Prior(NamedTuple):
    root: np.ndarray
    favour: float = 0.0  # The log of its weight before any label is seen.


class Beliefs(NamedTuple):
    priors: list[Prior]
    mixture_root: np.ndarray  # The mixture model is fitted to `curves @ mixture_root`.
    n_backers: int  # So many of the first priors vouch for that model, by their share of the fits.


def learn_beliefs(grid: TimeGrid, members: np.ndarray, background: np.ndarray | None) -> Beliefs:
    """Four beliefs about where the classes of `members` differ."""
    spread = covariance(members)
    if background is None:
        quiet = quiet_within = _column_weights(spread, len(members))
    else:
        noise = covariance(background)
        quiet = _whitener(noise, len(background), floor=1)
        # What the background's courses have in common is biology, and may be the classes' own.
        quiet_within = _whitener(grid.within_courses(noise), len(background), floor=1)
    signal = quiet_within @ spread @ quiet_within
    smooth = mixture_root = power(grid.kernel, 0.5)
    kernel, n_backers = grid.kernel, 4
    if len(grid.parts) > 1:
        # A fixed kernel cannot say which courses matter, nor how quickly each one varies.
        # The spectrum of the main axes can.
        kernel = power(grid.stationary(signal @ signal), 0.5)
        mixture_root, n_backers = quiet_within @ kernel @ power(signal, 0.25), 1
    even = _whitener(spread, len(members), floor=3)
    priors = [
        Prior(quiet_within @ kernel @ signal, favour=1.0),  # Along the curves' main axes, smoothed.
        Prior(quiet @ (quiet @ spread @ quiet)),  # Along their main axes, however rough.
        Prior(quiet @ quiet @ smooth),  # In any smooth direction that is not noise.
        Prior(even @ even @ power(spread, 0.5)),  # Along any axis that stands above the noise.
    ]
    return Beliefs(priors, mixture_root, n_backers)


def covariance(curves: np.ndarray) -> np.ndarray:
    curves = tame(curves)
    centred = curves - curves.mean(axis=0)
    return centred.T @ centred / len(curves)


def power(matrix: np.ndarray, exponent: float) -> np.ndarray:
    """A power of a covariance, with its eigenvalues kept just above zero."""
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * values.clip(1e-12 * values[-1] + 1e-30) ** exponent) @ vectors.T


def _whitener(spread: np.ndarray, n_curves: int, floor: float) -> np.ndarray:
    """The inverse root of a covariance, after adding `floor` times its median eigenvalue."""
    size = len(spread)
    # Fewer curves than times put all the variance into the eigenvalues that are not zero.
    values = np.linalg.eigvalsh(spread)[-max(1, n_curves - 1) :]
    median = np.median(values) * min(1, n_curves / size)
    ridge = floor * median + 1e-8 * np.trace(spread) / size
    return power(spread + ridge * np.eye(size), -0.5)


def _column_weights(spread: np.ndarray, n_curves: int) -> np.ndarray:
    """A diagonal matrix, small for a time that the other times predict badly: a noisy array."""
    size = len(spread)
    ridge = (1 + size / n_curves) * np.trace(spread) / size + 1e-30
    return np.diag(np.diag(np.linalg.inv(spread / ridge + np.eye(size))))
