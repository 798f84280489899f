"""Semi-supervised functional logistic discrimination, as printed."""

import numpy as np

from sfl._estimators.flda import FLDA


class SFLDA(FLDA):
    """FLDA followed by the EM steps of Kawano and Konishi's section 3.2.

    As printed, the algorithm returns FLDA's answer. It starts at the supervised optimum and
    gives each unlabeled curve the model's own probabilities as its label, so those curves add
    nothing to the gradient. The steps are run all the same; `path_.em_steps` counts them.
    `AdaptiveSFLDA` does learn from unlabeled curves.

    Parameters and attributes are those of `FLDA`.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(40, 12))
    >>> y = [0, 1] * 10 + [-1] * 20
    >>> np.allclose(SFLDA().fit(X, y).coef_, FLDA().fit(X, y).coef_)
    True
    """

    def _pool_features(self, unlabeled: np.ndarray) -> np.ndarray:
        return self._coefficients(unlabeled) @ self.bases_.gram()
