"""The base of comparison methods that see a curve as a plain vector of values."""

import numpy as np
from numpy.typing import ArrayLike

from sfl._estimators.base import CurveClassifier


class PointwiseClassifier(CurveClassifier):
    """Fills a missing value with its column's mean among the training curves."""

    def _training_vectors(
        self, X: ArrayLike, y: ArrayLike, *, labeled_only: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        curves, codes = self._check_training(X, y)
        if labeled_only:
            curves, codes = curves[codes >= 0], codes[codes >= 0]
        self.fill_ = np.nansum(curves, axis=0) / (~np.isnan(curves)).sum(axis=0).clip(1)
        return np.where(np.isnan(curves), self.fill_, curves), codes

    def _vectors(self, X: ArrayLike) -> np.ndarray:
        curves = self._check_curves(X, reset=False)
        return np.where(np.isnan(curves), self.fill_, curves)
