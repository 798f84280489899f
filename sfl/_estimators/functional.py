"""The base of classifiers that work on smoothed curves."""

import numpy as np
from numpy.typing import ArrayLike

from sfl._errors import InputError
from sfl._estimators.base import CurveClassifier
from sfl._estimators.columns import check_layout
from sfl._estimators.smoother import GaussianSmoother
from sfl._numerics.adaptive.gaussian import condition, fit_gaussian
from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.basis import MIN_SIZE, GaussianBasis, JoinedBasis


class SmoothingClassifier(CurveClassifier):
    """Smooths its input, unless `n_basis` is "precomputed" and X holds coefficients already.

    The coefficients of a course that a curve lacks take their expectation given its other courses.
    """

    def __init__(
        self,
        times: ArrayLike | None = None,
        n_basis: int | str = "auto",
        zeta: float | str = "auto",
        courses: ArrayLike | None = None,
    ) -> None:
        self.times = times
        self.n_basis = n_basis
        self.zeta = zeta
        self.courses = courses

    def _fit_smoother(self, curves: np.ndarray) -> np.ndarray:
        """Set `smoother_`, `bases_` and `n_basis_`; return the coefficients of `curves`."""
        self.smoother_: GaussianSmoother | None = None
        if self.n_basis == "precomputed":
            self.bases_ = self._precomputed_bases(curves.shape[1])
        else:
            smoother = GaussianSmoother(self.times, self.n_basis, self.zeta, self.courses)
            self.smoother_ = smoother.set_output(transform="default").fit(curves)
            self.bases_ = smoother.plans_.basis
        self.basis_, self.n_basis_ = self.bases_.simplest(), self.bases_.size
        coefficients = self._with_gaps(curves)
        several = len(self.bases_.bases) > 1
        self.filler_ = (
            fit_gaussian(coefficients, TimeGrid.of(self.bases_.layout())) if several else None
        )
        return self._filled(coefficients)

    def _precomputed_bases(self, n_columns: int) -> JoinedBasis:
        if self.courses is None or len(set(np.ravel(self.courses))) == 1:
            span = (0, 1) if self.times is None else (np.min(self.times), np.max(self.times))
            joined = JoinedBasis({"": GaussianBasis(n_columns, *span)})
        else:
            layout = check_layout(self.times, self.courses, n_columns)
            joined = JoinedBasis.spanning(layout, map(len, layout.columns().values()))
            if (joined.layout().courses != layout.courses).any():
                raise InputError("Each course's precomputed coefficients must stand together.")
        if min(basis.size for basis in joined.bases.values()) < MIN_SIZE:
            raise InputError(f"Precomputed coefficients need at least {MIN_SIZE} columns a course.")
        return joined

    def _coefficients(self, curves: np.ndarray) -> np.ndarray:
        if not len(curves):
            return np.empty((0, self.n_basis_))
        return self._filled(self._with_gaps(curves))

    def _with_gaps(self, curves: np.ndarray) -> np.ndarray:
        if self.smoother_ is None:
            return curves
        coefficients = self.smoother_.transform(curves)
        return self.bases_.with_gaps(coefficients, curves, self.smoother_.plans_.layout)

    def _filled(self, coefficients: np.ndarray) -> np.ndarray:
        if not np.isnan(coefficients).any():
            return coefficients
        if self.filler_ is None:
            raise InputError("Precomputed coefficients cannot be missing; pass raw curves.")
        return condition(self.filler_, coefficients).filled
