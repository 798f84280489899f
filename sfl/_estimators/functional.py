"""The base of classifiers that work on smoothed curves."""

import numpy as np
from numpy.typing import ArrayLike

from sfl._errors import InputError
from sfl._estimators.base import CurveClassifier
from sfl._estimators.smoother import GaussianSmoother
from sfl._numerics.basis import MIN_SIZE, GaussianBasis


class SmoothingClassifier(CurveClassifier):
    """Smooths its input, unless `n_basis` is "precomputed" and X holds coefficients already."""

    def __init__(
        self,
        times: ArrayLike | None = None,
        n_basis: int | str = "auto",
        zeta: float | str = "auto",
    ) -> None:
        self.times = times
        self.n_basis = n_basis
        self.zeta = zeta

    def _fit_smoother(self, curves: np.ndarray) -> np.ndarray:
        """Set `smoother_`, `basis_` and `n_basis_`; return the coefficients of `curves`."""
        self.smoother_: GaussianSmoother | None = None
        if self.n_basis != "precomputed":
            smoother = GaussianSmoother(self.times, self.n_basis, self.zeta)
            self.smoother_ = smoother.set_output(transform="default").fit(curves)
            self.basis_ = smoother.basis_
        elif curves.shape[1] >= MIN_SIZE:
            span = (0, 1) if self.times is None else (np.min(self.times), np.max(self.times))
            self.basis_ = GaussianBasis(curves.shape[1], *span)
        else:
            raise InputError(f"Precomputed coefficients need at least {MIN_SIZE} columns.")
        self.n_basis_ = self.basis_.size
        return self._coefficients(curves)

    def _coefficients(self, curves: np.ndarray) -> np.ndarray:
        if self.smoother_ is None:
            if np.isnan(curves).any():
                raise InputError("Precomputed coefficients cannot be missing; pass raw curves.")
            return curves
        return self.smoother_.transform(curves) if len(curves) else np.empty((0, self.n_basis_))
