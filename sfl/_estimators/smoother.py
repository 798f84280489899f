"""Turn sampled curves into basis coefficients."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from sfl._errors import InputError
from sfl._estimators.base import CurveEstimator
from sfl._estimators.columns import check_layout
from sfl._numerics.layout import Layout
from sfl._numerics.smoothing import Smoothed
from sfl._numerics.smoothing_courses import CoursePlans
from sfl._wording import examples


class GaussianSmoother(ClassNamePrefixFeaturesOutMixin, TransformerMixin, CurveEstimator):
    """Gaussian basis smoothing with a second-difference penalty (Kawano and Konishi, section 2).

    Times may be uneven, unsorted or repeated, and values may be NaN. A curve seen at one time
    only becomes flat, and an empty one becomes zero.

    Parameters
    ----------
    times : array of shape (n_samples,), optional
        The time of each column. Equal steps by default.
    n_basis : int or "auto"
        The number of basis functions (m), at least 4. "auto" minimises GIC summed over the
        curves, up to 60% of the distinct times and at most 30.
    zeta : float or "auto"
        The smoothing parameter. "auto" chooses one of 13 for each curve by GIC.
    courses : array of shape (n_samples,), optional
        The name of each column's course. Each course is smoothed on its own, and their
        coefficients stand side by side.

    Attributes
    ----------
    n_basis_ : int
        The number of coefficients, over all courses.
    coefficient_times_, coefficient_courses_ : ndarray of shape (n_basis_,)
        The `times` and `courses` for a classifier that takes the coefficients as precomputed.
    n_basis_capped_ : bool
        Whether the automatic choice stopped at its cap in any course.
    zetas_ : ndarray
        The candidates for zeta; a row for each course, if there are several.
    gram_ : ndarray of shape (n_basis_, n_basis_)
        Inner products of the basis functions (J), with times mapped to [0, 1].

    Examples
    --------
    >>> times = np.linspace(0, 120, 25)
    >>> curves = np.sin(times / 20) + np.random.default_rng(0).normal(0, 0.1, (3, 25))
    >>> smoother = GaussianSmoother(times, n_basis=10)
    >>> coefficients = smoother.fit_transform(curves)
    >>> coefficients.shape
    (3, 10)
    >>> bool(np.abs(smoother.inverse_transform(coefficients) - np.sin(times / 20)).max() < 0.3)
    True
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

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Choose the basis size and the zeta grid. `y` is ignored."""
        curves = self._check_curves(X, reset=True)
        layout = check_layout(self.times, self.courses, curves.shape[1])
        self.plans_ = plans = CoursePlans.choose(layout, curves, self.n_basis, self.zeta)
        self.times_, self.courses_ = layout
        self.coefficient_times_, self.coefficient_courses_ = plans.basis.layout()
        self.n_basis_ = self._n_features_out = plans.basis.size
        self.n_basis_capped_, self.gram_ = bool(plans.capped.any()), plans.basis.gram()
        self.basis_ = plans.basis.simplest()
        self.zetas_ = plans.zetas if len(plans.zetas) > 1 else plans.zetas[0]
        return self

    def smooth(self, X: ArrayLike) -> Smoothed:
        """Each curve's `coefficients`, and `zeta`, `variance`, `gic` and `converged` by course."""
        curves = self._check_curves(X, reset=False)
        return self.plans_.smooth(curves)

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Curves x basis coefficients."""
        return self.smooth(X).coefficients

    def inverse_transform(
        self, X: ArrayLike, times: ArrayLike | None = None, courses: ArrayLike | None = None
    ) -> np.ndarray:
        """The smooth curves with coefficients `X`, at `times` or else at the fitted times.

        With several courses, `courses` names the course of each of `times`.
        """
        check_is_fitted(self)
        layout, known = self.plans_.layout, list(self.plans_.basis.bases)
        if times is not None:
            layout = Layout.of(times, courses if len(known) > 1 else known * np.size(times))
        if layout.courses.shape != layout.times.shape or not np.isin(layout.courses, known).all():
            raise InputError(f"courses must hold one of {examples(known)} for each of the times.")
        return np.asarray(X) @ self.plans_.basis(layout).T
