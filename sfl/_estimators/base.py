"""What every estimator shares: checks on curves, and partly missing labels."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from sfl._errors import InputError


def is_labeled(y: np.ndarray) -> np.ndarray:
    """False where `y` is -1, None or NaN."""
    labeled = ~pd.isna(y)
    # The markers become text when they share a list or a file's column with class names.
    labeled[labeled] = ~pd.Index(y[labeled], dtype=object).isin([-1, "-1", "nan"])
    return labeled


class CurveEstimator(BaseEstimator):
    """An estimator of curves x samples, with NaN for a missing value."""

    def _check_curves(self, X: ArrayLike, *, reset: bool) -> np.ndarray:
        if not reset:
            check_is_fitted(self)
        curves = validate_data(self, X, reset=reset, dtype=np.float64, ensure_all_finite=False)
        infinite = np.isinf(curves)
        return np.where(infinite, np.nan, curves) if infinite.any() else curves

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


class CurveClassifier(ClassifierMixin, CurveEstimator):
    """A classifier of curves. In `y`, -1, None or NaN marks an unlabeled curve."""

    _fewest_classes = 2

    def _check_training(self, X: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Set `classes_`; return the curves and their class codes, -1 for unlabeled."""
        curves = self._check_curves(X, reset=True)
        labels = column_or_1d(None if y is None else np.asarray(y), warn=True)
        if len(labels) != len(curves):
            raise InputError(f"X has {len(curves)} curves but y has {len(labels)} labels.")
        labeled = is_labeled(labels)
        known = labels[labeled]
        if known.dtype == object:
            known = pd.Series(known).infer_objects().to_numpy()
        if known.dtype.kind == "f":
            check_classification_targets(known)
        codes = np.full(len(labels), -1)
        self.classes_, codes[labeled] = np.unique(known, return_inverse=True)
        if len(self.classes_) < self._fewest_classes:
            raise InputError(
                f"y has labeled curves of {'only one' if len(known) else 'no'} class; at least "
                f"{'two are' if self._fewest_classes > 1 else 'one is'} needed. Note that -1, None "
                "and NaN mean unlabeled."
            )
        return curves, codes

    def predict(self, X: ArrayLike) -> np.ndarray:
        """The likeliest class of each curve."""
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def score(self, X: ArrayLike, y: ArrayLike, sample_weight: Any = None) -> float:
        """Accuracy on the labeled curves."""
        labels = np.asarray(y)
        labeled = is_labeled(labels)
        if not labeled.any():
            return float("nan")
        predicted = self.predict(X)[labeled]
        weights = None if sample_weight is None else np.asarray(sample_weight)[labeled]
        return float(np.average(predicted == labels[labeled], weights=weights))
