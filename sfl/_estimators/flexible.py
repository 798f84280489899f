"""The base of classifiers that can be saved, and applied at other times or to fewer courses."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_array, check_is_fitted

from sfl._estimators.base import CurveClassifier
from sfl._estimators.columns import check_new_layout
from sfl._numerics.layout import Layout


class FlexibleClassifier(CurveClassifier):
    """With `times`, X is on another grid inside the fitted range.

    With `courses`, it holds only those of the fitted courses. A model of one course takes one
    course of any name.
    """

    times_: np.ndarray
    courses_: np.ndarray

    def predict(
        self, X: ArrayLike, times: ArrayLike | None = None, courses: ArrayLike | None = None
    ) -> np.ndarray:
        """The likeliest class of each curve, whether or not it deserves a call."""
        best = self.predict_proba(X, times, courses).argmax(axis=1)
        return self.classes_[best]

    def _check_new(
        self, X: ArrayLike, times: ArrayLike | None, courses: ArrayLike | None
    ) -> tuple[np.ndarray, Layout]:
        check_is_fitted(self)
        fitted = Layout(self.times_, self.courses_)
        if times is None and courses is None:
            return self._check_curves(X, reset=False), fitted
        curves = check_array(X, dtype=np.float64, ensure_all_finite=False)
        return curves, check_new_layout(fitted, times, courses, curves.shape[1])

    @classmethod
    def _restored(cls, classes: ArrayLike) -> Self:
        estimator = cls()
        estimator.classes_ = np.asarray(classes)
        if estimator.classes_.ndim != 1 or not estimator.classes_.size:
            raise ValueError("The model's classes must be a list of names.")
        return estimator

    def _with_fitted_columns(self) -> Self:
        self.n_features_in_ = len(self.times_)
        courses = self.courses_ if any(self.courses_) else None
        return self.set_params(times=self.times_, courses=courses)
