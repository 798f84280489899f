"""Turn sampled curves into basis coefficients."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from sfl._estimators.base import CurveEstimator, check_times
from sfl._numerics.smoothing import Smoothed, smooth
from sfl._numerics.smoothing_plan import plan_smoothing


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

    Attributes
    ----------
    n_basis_ : int
    n_basis_capped_ : bool
        Whether the automatic choice stopped at its cap.
    zetas_ : ndarray
        The candidates for zeta.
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
    ) -> None:
        self.times = times
        self.n_basis = n_basis
        self.zeta = zeta

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Choose the basis size and the zeta grid. `y` is ignored."""
        curves = self._check_curves(X, reset=True)
        self.times_ = check_times(self.times, curves.shape[1])
        plan = plan_smoothing(self.times_, curves, self.n_basis, self.zeta)
        self.basis_, self.zetas_, self.n_basis_capped_ = plan
        self.n_basis_ = self._n_features_out = self.basis_.size
        self.gram_ = self.basis_.gram()
        return self

    def smooth(self, X: ArrayLike) -> Smoothed:
        """Each curve's `coefficients`, `zeta`, `variance`, `gic` and `converged`."""
        curves = self._check_curves(X, reset=False)
        return smooth(self.basis_, self.times_, curves, self.zetas_)

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Curves x basis coefficients."""
        return self.smooth(X).coefficients

    def inverse_transform(self, X: ArrayLike, times: ArrayLike | None = None) -> np.ndarray:
        """The smooth curves with coefficients `X`, at `times` or else at the fitted times."""
        check_is_fitted(self)
        return np.asarray(X) @ self.basis_(self.times_ if times is None else np.asarray(times)).T
