"""Candidate priors for the coefficient functions, learned from curves without their labels.

A prior with covariance RR' is given by its root R: ridge regression on `curves @ R` is that model.
"""

from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.gaussian import tame


class Prior(NamedTuple):
    root: np.ndarray
    favour: float = 0.0  # The log of its weight before any label is seen.


def candidate_priors(
    kernel: np.ndarray, members: np.ndarray, background: np.ndarray | None
) -> list[Prior]:
    """Four beliefs about where the classes of `members` differ. `kernel` says what is smooth."""
    spread = covariance(members)
    if background is None:
        quiet = _column_weights(spread, len(members))
    else:
        quiet = _whitener(covariance(background), len(background), floor=1)
    signal = quiet @ spread @ quiet
    even = _whitener(spread, len(members), floor=3)
    return [
        Prior(quiet @ kernel @ signal, favour=1.0),  # Along the curves' main axes, smoothed.
        Prior(quiet @ signal),  # Along their main axes, however rough.
        Prior(quiet @ quiet @ power(kernel, 0.5)),  # In any smooth direction that is not noise.
        Prior(even @ even @ power(spread, 0.5)),  # Along any axis that stands above the noise.
    ]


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
