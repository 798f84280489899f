"""The functional support vector machine."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sfl._estimators.functional import SmoothingClassifier
from sfl._paper.baselines.svm import tuned_svc


class FunctionalSVM(SmoothingClassifier):
    """An RBF SVM under the L2 distance between smoothed curves (after Rossi and Villa, 2006).

    The distance is taken over the observed range of times. Arguments are as in `FLDA`; the tuned
    `SVC` is `model_`. It gives no probabilities.

    >>> rising = np.linspace(0, 1, 10)
    >>> X = [rising, 2 * rising, -rising, -2 * rising]
    >>> FunctionalSVM().fit(X, [0, 0, 1, 1]).predict([-1.5 * rising]).tolist()
    [1]
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        curves, codes = self._check_training(X, y)
        coefficients = self._fit_smoother(curves[codes >= 0])
        self.metric_ = self.bases_.metric()
        self.model_ = tuned_svc(coefficients @ self.metric_, codes[codes >= 0])
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        curves = self._check_curves(X, reset=False)
        return self.classes_[self.model_.predict(self._coefficients(curves) @ self.metric_)]
