"""The Gaussian basis of the paper's section 2, on times mapped to [0, 1]."""

from dataclasses import dataclass

import numpy as np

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
