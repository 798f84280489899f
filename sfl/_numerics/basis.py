"""The Gaussian basis of the paper's section 2, on times mapped to [0, 1]."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag

from sfl._numerics.layout import Layout

MIN_SIZE = 4


@dataclass(frozen=True)
class GaussianBasis:
    """`size` (m) equally spaced Gaussian bumps over the times from `start` to `stop`."""

    size: int
    start: float = 0.0
    stop: float = 1.0

    @property
    def centers(self) -> np.ndarray:
        return (np.arange(self.size) - 1) / (self.size - 3)

    @property
    def width(self) -> float:
        return 2 / (3 * (self.size - 3))

    def __call__(self, times: np.ndarray) -> np.ndarray:
        """Times x basis functions (Phi)."""
        unit = (np.asarray(times, dtype=float) - self.start) / (self.stop - self.start)
        return np.exp(-0.5 * ((unit[:, None] - self.centers) / self.width) ** 2)

    def gram(self) -> np.ndarray:
        """Inner products of the basis functions over the whole real line (J)."""
        gaps = self.centers[:, None] - self.centers
        return np.sqrt(np.pi) * self.width * np.exp(-((gaps / (2 * self.width)) ** 2))

    def metric(self) -> np.ndarray:
        """Maps coefficients to coordinates whose length is the L2 norm over the observed range.

        J would also count the basis functions' tails, where nothing was observed.
        """
        times = np.linspace(self.start, self.stop, 16 * self.size + 1)
        weights = np.r_[1, np.tile([4, 2], 8 * self.size)[:-1], 1]  # Simpson's rule.
        weighted = self(times) * np.sqrt(weights / weights.sum())[:, None]
        return np.linalg.cholesky(weighted.T @ weighted)

    def roughness(self) -> np.ndarray:
        """The second-difference penalty on coefficients (script K)."""
        differences = np.diff(np.eye(self.size), n=2, axis=0)
        return differences.T @ differences


@dataclass(frozen=True)
class JoinedBasis:
    """Each course's basis, side by side. Functions of different courses are orthogonal."""

    bases: dict[str, GaussianBasis]

    @classmethod
    def spanning(cls, layout: Layout, sizes: Iterable[int]) -> "JoinedBasis":
        """Bases of the given sizes, each over the times of a course."""
        grids = {name: layout.times[columns] for name, columns in layout.columns().items()}
        return cls(
            {
                name: GaussianBasis(int(size), times.min(), times.max())
                for (name, times), size in zip(grids.items(), sizes, strict=True)
            }
        )

    @property
    def size(self) -> int:
        return sum(basis.size for basis in self.bases.values())

    def __call__(self, layout: Layout) -> np.ndarray:
        """Samples x basis functions (Phi)."""
        design, own = np.zeros((len(layout.times), self.size)), self.layout().columns()
        for name, rows in layout.columns().items():
            design[rows[:, None], own[name]] = self.bases[name](layout.times[rows])
        return design

    def simplest(self) -> "GaussianBasis | JoinedBasis":
        """The only course's basis, or else all of them."""
        first, *others = self.bases.values()
        return self if others else first

    def layout(self, n_points: int | None = None) -> Layout:
        """Even times over each course: `n_points`, or else one for each coefficient."""
        grids = [np.linspace(b.start, b.stop, n_points or b.size) for b in self.bases.values()]
        return Layout(np.concatenate(grids), np.repeat(list(self.bases), list(map(len, grids))))

    def gram(self) -> np.ndarray:
        return block_diag(*(basis.gram() for basis in self.bases.values()))

    def metric(self) -> np.ndarray:
        return block_diag(*(basis.metric() for basis in self.bases.values()))

    def with_gaps(self, coefficients: np.ndarray, curves: np.ndarray, layout: Layout) -> np.ndarray:
        """`coefficients`, but NaN in any of several courses that a curve lacks altogether."""
        if len(self.bases) == 1:
            return coefficients
        lacking = [np.isnan(curves[..., part]).all(axis=-1) for part in layout.columns().values()]
        sizes = [basis.size for basis in self.bases.values()]
        return np.where(np.repeat(lacking, sizes, axis=0).T, np.nan, coefficients)
