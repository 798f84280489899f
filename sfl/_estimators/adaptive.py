"""A functional logistic model whose penalty is learned from the curves."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_array, check_is_fitted

from sfl._errors import InputError
from sfl._estimators.base import CurveClassifier, check_times
from sfl._numerics.adaptive.model import AdaptiveModel, fit_model
from sfl._numerics.adaptive.state import from_arrays, to_arrays


class AdaptiveSFLDA(CurveClassifier):
    """Functional logistic discrimination that learns its penalty from all the curves.

    The method is this project's own. It keeps the logistic model of Kawano and Konishi,
    "Semi-supervised logistic discrimination for functional data", and builds their penalty matrix
    K* from the curves' covariance. It tests whether the unlabeled curves are more of the classes or
    background, fits several penalties to the curves' values, directions and shapes, and averages
    the fits by evidence and leave-one-out likelihood. docs/adaptive.md has the equations.

    Unlabeled curves help most when labels are few. Class boundaries are linear in each view or
    quadratic in the main axes of the shapes, and curves are not aligned in time. Columns with the
    same time are averaged. The unit of the values does not matter, but their zero does.

    Parameters
    ----------
    times
        The time of each column, in any order and unit. Equal steps if None.
    use_unlabeled
        False ignores the unlabeled curves, which gives the method `adaptive_flda`.

    Attributes
    ----------
    classes_
        The class names, sorted.
    times_
        The time of each training column.
    pool_kind_
        "classes", "background", or "none" if there were too few curves to tell.
    converged_
        Whether every Newton fit in the average converged.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> times = np.arange(0, 48, 4)
    >>> peaks = np.tile([6, 18], 50)
    >>> X = np.cos((times - peaks[:, None]) * np.pi / 12) + rng.normal(0, 0.3, (100, 12))
    >>> y = ["day", "night"] * 5 + [None] * 90
    >>> model = AdaptiveSFLDA(times).fit(X, y)
    >>> model.pool_kind_
    'classes'
    >>> model.predict(X[-2:]).tolist()
    ['day', 'night']
    >>> model.call([X[-1], np.linspace(-1, 1, 12) ** 2]).tolist()
    [True, False]
    """

    def __init__(self, times: ArrayLike | None = None, use_unlabeled: bool = True) -> None:
        self.times = times
        self.use_unlabeled = use_unlabeled

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Fit to curves x samples. In `y`, -1, None or NaN marks an unlabeled curve."""
        curves, codes = self._check_training(X, y)
        times = check_times(self.times, curves.shape[1]).copy()
        if not self.use_unlabeled:
            curves, codes = curves[codes >= 0], codes[codes >= 0]
        return self._adopt(fit_model(curves, times, codes))

    def predict_proba(self, X: ArrayLike, times: ArrayLike | None = None) -> np.ndarray:
        """Curves x classes. With `times`, X is on another grid inside the fitted range."""
        curves, checked = self._check_new(X, times)
        return self.model_.assess(curves, checked, calls=False)[0]

    def predict(self, X: ArrayLike, times: ArrayLike | None = None) -> np.ndarray:
        """The likeliest class of each curve, whether or not it deserves a call."""
        best = self.predict_proba(X, times).argmax(axis=1)
        return self.classes_[best]

    def call(self, X: ArrayLike, times: ArrayLike | None = None) -> np.ndarray:
        """False for a curve that is unlike the labeled ones, or whose class is unsure."""
        return self.assess(X, times)[1]

    def assess(self, X: ArrayLike, times: ArrayLike | None = None) -> tuple[np.ndarray, np.ndarray]:
        """`predict_proba` and `call` in one pass."""
        curves, checked = self._check_new(X, times)
        return self.model_.assess(curves, checked, calls=True)

    def coefficient_functions(self) -> tuple[np.ndarray, np.ndarray]:
        """The distinct times, and classes x times of how much each drives each class.

        An entry is the change in a class's logit per unit of value, averaged over labeled curves.
        """
        check_is_fitted(self)
        return np.unique(self.times_), self.model_.slopes.copy()

    def get_state(self) -> dict[str, np.ndarray]:
        """All that prediction needs but the class names, as small numeric arrays."""
        check_is_fitted(self)
        return to_arrays(self.model_)

    @classmethod
    def from_state(cls, state: dict[str, np.ndarray], classes: ArrayLike) -> Self:
        """The inverse of `get_state`. Raises ValueError for missing or inconsistent arrays."""
        names = np.asarray(classes)
        if names.ndim != 1:
            raise ValueError("The model's classes must be a list of names.")
        model = from_arrays(state, len(names))
        estimator = cls(times=model.times)
        estimator.classes_, estimator.n_features_in_ = names, len(model.times)
        return estimator._adopt(model)

    def _adopt(self, model: AdaptiveModel) -> Self:
        self.model_, self.times_ = model, model.times
        self.pool_kind_, self.converged_ = model.pool_kind, model.converged
        return self

    def _check_new(self, X: ArrayLike, times: ArrayLike | None) -> tuple[np.ndarray, np.ndarray]:
        if times is None:
            return self._check_curves(X, reset=False), self.times_
        check_is_fitted(self)
        curves = check_array(X, dtype=np.float64, ensure_all_finite=False)
        new = check_times(times, curves.shape[1])
        first, last = self.times_.min(), self.times_.max()
        # Converting units can leave an end a rounding error outside.
        slack = 1e-9 * (last - first)
        if new.min() < first - slack or new.max() > last + slack:
            raise InputError(
                f"The times run from {new.min():g} to {new.max():g}, but the model was fitted from "
                f"{first:g} to {last:g} and does not extrapolate. Leave out the samples beyond "
                "that range, or check that both use the same unit."
            )
        return curves, new.clip(first, last)
