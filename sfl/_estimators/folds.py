"""Cross-validation when only some curves have labels."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.model_selection import StratifiedGroupKFold
from sklearn.utils import check_random_state

from sfl._errors import InputError
from sfl._estimators.base import is_labeled


class LabeledKFold(StratifiedGroupKFold):
    """Folds that test on labeled curves only, and keep the unlabeled ones in every training set.

    Pass it as `cv` to scikit-learn's `cross_val_score`, `cross_validate` or `GridSearchCV`, whose
    own folds refuse missing labels. Folds are stratified by class. With `groups`, such as
    `obs["gene"]`, no row of a tested group is trained on, even without its label.

    Parameters
    ----------
    n_splits, shuffle, random_state
        As in scikit-learn's `StratifiedGroupKFold`.

    Examples
    --------
    >>> y = ["up", "down", "up", "down", None]
    >>> [(4 in train, len(test)) for train, test in LabeledKFold(2).split(np.zeros((5, 3)), y)]
    [(True, 2), (True, 2)]
    """

    def split(
        self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The training and the test rows of each fold. In `y`, -1, None or NaN is unlabeled."""
        labels = np.asarray(y)
        if labels.shape != np.shape(X)[:1] or (
            groups is not None and np.shape(groups) != labels.shape
        ):
            raise InputError("y and groups must each hold one entry for every row of X.")
        genes = np.arange(len(labels))
        if groups is not None:
            numbers = pd.factorize(np.asarray(groups, dtype=object))[0]
            # A row without a group stands alone.
            genes = np.where(numbers < 0, len(labels) + genes, numbers)
        labeled = np.flatnonzero(is_labeled(labels))
        codes = pd.factorize(labels[labeled])[0]
        if len(set(genes[labeled])) < self.n_splits:
            raise InputError(f"There are fewer labeled genes than the {self.n_splits} folds.")
        if self.shuffle:  # scikit-learn 1.6's own shuffling spoils the stratification.
            genes = check_random_state(self.random_state).permutation(genes.max() + 1)[genes]
        for _, test in StratifiedGroupKFold(self.n_splits).split(labeled, codes, genes[labeled]):
            yield np.flatnonzero(~np.isin(genes, genes[labeled[test]])), labeled[test]
