"""A functional logistic model whose penalty is learned from the curves."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.linear_model import LogisticRegression
from sklearn.utils.validation import check_array, check_is_fitted

from sfl._errors import InputError
from sfl._estimators.base import CurveClassifier, check_times

_STATE = ("times", "mean", "weights", "intercepts", "precision", "limit")


class AdaptiveSFLDA(CurveClassifier):
    """Logistic regression with the curves' covariance as the prior of its coefficients."""

    def __init__(self, times: ArrayLike | None = None, use_unlabeled: bool = True) -> None:
        self.times = times
        self.use_unlabeled = use_unlabeled

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        curves, codes = self._check_training(X, y)
        self.times_ = check_times(self.times, curves.shape[1])
        known = curves[codes >= 0]
        self.mean_ = np.nansum(known, axis=0) / (~np.isnan(known)).sum(axis=0).clip(1)
        known = np.nan_to_num(known - self.mean_)
        used = np.nan_to_num(curves - self.mean_) if self.use_unlabeled else known
        self.pool_kind_ = "classes" if len(used) > len(known) else "none"
        scale = known.std() or 1.0
        prior = used.T @ used / len(used) / scale**2 + np.eye(len(self.mean_))
        root = np.linalg.cholesky(prior) / scale / np.trace(prior)
        model = LogisticRegression(C=10, max_iter=1000).fit(known @ root, codes[codes >= 0])
        signs = np.array([[-0.5], [0.5]]) if len(self.classes_) == 2 else np.ones((1, 1))
        self.weights_ = signs * (model.coef_ @ root.T)
        self.intercepts_ = signs[:, 0] * model.intercept_
        self.precision_ = np.linalg.inv(prior) / scale**2
        self.limit_ = np.array(2 * ((known @ self.precision_) * known).sum(axis=1).max())
        self.converged_ = bool(model.n_iter_.max() < 1000)
        return self

    def assess(self, X: ArrayLike, times: ArrayLike | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Class probabilities, and whether each curve deserves a call."""
        if times is None:
            curves = self._check_curves(X, reset=False)
        else:
            check_is_fitted(self)
            given = check_array(X, dtype=np.float64, ensure_all_finite=False)
            new, old = check_times(times, given.shape[1]), self.times_
            if new.min() < old.min() or new.max() > old.max():
                raise InputError(
                    f"Times {new.min():g} to {new.max():g} reach outside the fitted range, "
                    f"{old.min():g} to {old.max():g}."
                )
            curves = given[:, np.abs(new - old[:, None]).argmin(axis=1)]
        centred = np.nan_to_num(curves - self.mean_, posinf=0, neginf=0)
        probabilities = softmax(centred @ self.weights_.T + self.intercepts_, axis=1)
        near = ((centred @ self.precision_) * centred).sum(axis=1) <= self.limit_
        return probabilities, near & (probabilities.max(axis=1) >= 0.5)

    def predict_proba(self, X: ArrayLike, times: ArrayLike | None = None) -> np.ndarray:
        return self.assess(X, times)[0]

    def predict(self, X: ArrayLike, times: ArrayLike | None = None) -> np.ndarray:
        best = self.predict_proba(X, times).argmax(axis=1)
        return self.classes_[best]

    def call(self, X: ArrayLike, times: ArrayLike | None = None) -> np.ndarray:
        return self.assess(X, times)[1]

    def coefficient_functions(self) -> tuple[np.ndarray, np.ndarray]:
        grid = np.unique(self.times_)
        return grid, self.weights_ @ (self.times_[:, None] == grid)

    def get_state(self) -> dict[str, np.ndarray]:
        return {name: getattr(self, f"{name}_") for name in _STATE}

    @classmethod
    def from_state(cls, state: dict[str, np.ndarray], classes: ArrayLike) -> Self:
        if missing := [name for name in _STATE if name not in state]:
            raise ValueError(f"The model lacks the arrays {missing}.")
        model = cls(times=state["times"])
        for name in _STATE:
            setattr(model, f"{name}_", state[name])
        model.classes_, model.n_features_in_ = np.asarray(classes), len(model.times_)
        if model.weights_.shape != (len(model.classes_), len(model.times_)):
            raise ValueError("The model's weights do not match its classes and times.")
        return model
