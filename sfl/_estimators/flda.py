"""Supervised functional logistic discrimination."""

import warnings
from copy import copy
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from sfl._errors import InputError
from sfl._estimators.functional import SmoothingClassifier
from sfl._numerics.criteria import CRITERIA
from sfl._numerics.logistic import EM_TOLERANCE
from sfl._numerics.path import fit_path, lam_grid
from sfl._numerics.smoothing_plan import positive_or_auto


class FLDA(SmoothingClassifier):
    """Functional logistic discrimination (Kawano and Konishi, sections 3 and 4).

    The log-odds of each class against the last of `classes_` are an intercept plus the integral
    of the smoothed curve times a coefficient function. The penalty, and so the fit, depends on
    which class is last. Unlabeled curves (-1, None or NaN in `y`) are ignored.

    Parameters
    ----------
    times, n_basis, zeta, courses
        As in `GaussianSmoother`, which is fitted to the labeled curves. With
        `n_basis="precomputed"`, X holds a smoother's coefficients; for several courses, give its
        `coefficient_times_` and `coefficient_courses_` as `times` and `courses`.
    lam : float or "auto"
        The penalty (lambda), for times mapped to [0, 1]. "auto" chooses among 21 values.
    criterion : "gic" or "gbic"
    gbic_d : "nullity" or "rank"
        How GBIC's d is read. Only the nullity gives the Laplace approximation.
    em_tolerance : float
        `SFLDA` stops once an EM step changes its objective by less than this.

    Attributes
    ----------
    classes_, smoother_, n_basis_
    lam_, deviance_, gic_, gbic_ : float
    intercept_ : ndarray of shape (n_classes - 1,)
    coef_ : ndarray of shape (n_classes - 1, n_basis_)
    converged_ : bool
        Whether the fit converged at every penalty tried.
    lam_at_edge_ : bool
        Whether the automatic choice fell on an end of the grid.
    path_ : named tuple
        `lam`, `weights`, `deviance`, `gic`, `gbic`, `converged` and `em_steps` at every penalty.

    Examples
    --------
    >>> times = np.linspace(0, 6, 20)
    >>> waves = np.array([np.sin(times), np.cos(times)] * 10)
    >>> X = waves + np.random.default_rng(0).normal(0, 0.3, waves.shape)
    >>> FLDA(times).fit(X, ["early", "late"] * 10).predict([np.cos(times)]).tolist()
    ['late']
    """

    def __init__(
        self,
        times: ArrayLike | None = None,
        n_basis: int | str = "auto",
        zeta: float | str = "auto",
        lam: float | str = "auto",
        criterion: str = "gbic",
        gbic_d: str = "nullity",
        em_tolerance: float = EM_TOLERANCE,
        courses: ArrayLike | None = None,
    ) -> None:
        super().__init__(times, n_basis, zeta, courses)
        self.lam = lam
        self.criterion = criterion
        self.gbic_d = gbic_d
        self.em_tolerance = em_tolerance

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Fit the path of penalties and keep the best by `criterion`."""
        lam = positive_or_auto("lam", self.lam)
        if self.gbic_d not in ("nullity", "rank"):
            raise InputError(f'gbic_d is {self.gbic_d!r}; give "nullity" or "rank".')
        curves, codes = self._check_training(X, y)
        labeled = codes >= 0
        coefficients = self._fit_smoother(curves[labeled])
        gram = self.bases_.gram()
        lams = lam_grid(coefficients @ self.bases_.metric()) if lam is None else np.array([lam])
        pool = self._pool_features(curves[~labeled])
        self.path_ = fit_path(
            coefficients @ gram, codes[labeled], lams, pool, self.gbic_d, self.em_tolerance
        )
        self.converged_ = bool(self.path_.converged.all())
        if not self.converged_:
            warnings.warn("The fit did not converge; raise lam.", ConvergenceWarning, stacklevel=2)
        return self._select()

    def _pool_features(self, unlabeled: np.ndarray) -> np.ndarray | None:
        return None

    def _select(self) -> Self:
        if self.criterion not in CRITERIA:
            raise InputError(f'criterion is {self.criterion!r}; give "gic" or "gbic".')
        path = self.path_
        best = int(getattr(path, self.criterion).argmin())
        self.lam_, self.deviance_ = float(path.lam[best]), float(path.deviance[best])
        self.gic_, self.gbic_ = float(path.gic[best]), float(path.gbic[best])
        self.intercept_, self.coef_ = path.weights[best, :, 0], path.weights[best, :, 1:]
        self.lam_at_edge_ = len(path.lam) > 1 and best in (0, len(path.lam) - 1)
        return self

    def with_criterion(self, criterion: str) -> Self:
        """A fitted copy that takes its penalty from the same path by another criterion."""
        check_is_fitted(self)
        other = copy(self)
        other.criterion = criterion
        return other._select()

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """Curves x classes."""
        curves = self._check_curves(X, reset=False)
        logits = self._coefficients(curves) @ self.bases_.gram() @ self.coef_.T + self.intercept_
        return softmax(np.column_stack([logits, np.zeros(len(logits))]), axis=1)

    def coefficient_functions(self, n_points: int = 200) -> tuple[np.ndarray, np.ndarray]:
        """Times, and beta_k(t) there for every class; the last class's is zero.

        Each course has `n_points` times, and they follow one another in their order in `courses`.
        """
        check_is_fitted(self)
        layout = self.bases_.layout(n_points)
        functions = self.coef_ @ self.bases_(layout).T
        return layout.times, np.vstack([functions, np.zeros(len(layout.times))])
