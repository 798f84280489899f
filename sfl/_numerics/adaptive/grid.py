"""The time axis: what smooth means on uneven times, and where one course ends."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from sfl._numerics.layout import Layout

_WIDTH, _ROUGHNESS = 0.06, 0.2


class TimeGrid(NamedTuple):
    """The columns of `Layout.average`. Nothing is smooth from one course into the next."""

    parts: list[slice]  # Each course's columns.
    basis: np.ndarray  # Orthonormal: each course's cosines, from the constant to the roughest.
    kernel: np.ndarray  # The covariance of a smooth function plus a little white noise.

    @classmethod
    def of(cls, layout: Layout) -> "TimeGrid":
        distinct = layout.distinct()
        parts = [slice(columns[0], columns[-1] + 1) for columns in distinct.columns().values()]
        places = [_positions(distinct.times[part]) for part in parts]
        return cls(parts, block_diag(*map(_cosines, places)), block_diag(*map(_kernel, places)))

    def centre(self, curves: np.ndarray) -> np.ndarray:
        """Complete curves, less their mean in each course."""
        centred = curves.copy()
        for part in self.parts:
            centred[:, part] -= curves[:, part].mean(axis=1, keepdims=True)
        return centred

    def within_courses(self, covariance: np.ndarray) -> np.ndarray:
        """`covariance`, with none between courses."""
        return block_diag(*(covariance[part, part] for part in self.parts))

    def stationary(self, covariance: np.ndarray) -> np.ndarray:
        """The covariance with the same variance in every cosine, and none between them."""
        return (self.basis * np.diag(self.basis.T @ covariance @ self.basis)) @ self.basis.T


def _positions(times: np.ndarray) -> np.ndarray:
    """Times on [0, 1], halfway between clock time and rank.

    Experiments sample densely where curves change quickly, so rank says as much as the clock.
    """
    return (np.linspace(0, 1, len(times)) + (times - times[0]) / (np.ptp(times) or 1)) / 2


def _cosines(positions: np.ndarray) -> np.ndarray:
    """True cosines when the positions are even."""
    slopes = np.diff(np.eye(len(positions)), axis=0) / np.sqrt(np.diff(positions))[:, None]
    return np.linalg.eigh(slopes.T @ slopes)[1]


def _kernel(positions: np.ndarray) -> np.ndarray:
    gaps = positions[:, None] - positions
    return np.exp(-0.5 * (gaps / _WIDTH) ** 2) + _ROUGHNESS * np.eye(len(positions))
