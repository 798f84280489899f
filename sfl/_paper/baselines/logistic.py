"""Plain logistic regression, the baseline that the paper leaves out."""

import warnings
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

from sfl._paper.baselines.pointwise import PointwiseClassifier


class Logistic(PointwiseClassifier):
    """scikit-learn's `LogisticRegression` at its default penalty, on the labeled raw values.

    The penalty is fixed, so the fit depends on the units. `converged_` records convergence.

    >>> Logistic().fit([[0, 1], [1, 0], [5, 5]], ["up", "down", None]).predict([[0, 2]]).tolist()
    ['up']
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        vectors, codes = self._training_vectors(X, y)
        self.model_ = LogisticRegression(max_iter=30, warm_start=True)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            self.model_.fit(vectors, codes)
        if self.model_.n_iter_.max() >= self.model_.max_iter:
            # L-BFGS crawls where all samples share a gene's level. Newton's steps do not.
            self.model_.set_params(solver="newton-cg", max_iter=200).fit(vectors, codes)
        self.converged_ = bool(self.model_.n_iter_.max() < self.model_.max_iter)
        return self

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        vectors = self._vectors(X)
        return self.model_.predict_proba(vectors)
