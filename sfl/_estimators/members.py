"""Find the other members of classes of which a few genes are known."""

from numbers import Integral, Real
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted
from threadpoolctl import threadpool_limits

from sfl._errors import InputError
from sfl._estimators.adaptive import AdaptiveSFLDA
from sfl._estimators.columns import check_layout
from sfl._estimators.flexible import FlexibleClassifier
from sfl._numerics.membership.fit import fit_membership
from sfl._numerics.membership.model import Membership, best_passed
from sfl._numerics.membership.state import from_arrays, to_arrays


class MemberFinder(FlexibleClassifier):
    """Score every curve for membership of each class, and set a limit for each class.

    Unlabeled curves are not taken for non-members, only for the crowd that a class stands out
    from. One class is enough. docs/membership.md has the method. Its figures hold as far as the
    labeled curves are a fair sample of their class.

    Parameters
    ----------
    times, courses
        As in `AdaptiveSFLDA`.
    recall
        The share of each class's members that should pass its limit. None chooses the limits that
        make precision times recall greatest.
    folds
        Cross-validation folds, behind the labeled curves' scores.
    random_state
        A whole number that decides all randomness. The order of the rows decides none.

    Attributes
    ----------
    classes_, times_, courses_
    classifier_ : AdaptiveSFLDA or None
        Tells the classes apart; None if there is only one.
    limits_ : ndarray
        The least score that earns a call; infinite for a class that cannot be found.
    scores_, probabilities_ : ndarray of shape (n_curves, n_classes)
        Of the training curves. A labeled gene's are from fits without its label.
    trust_ : DataFrame
        A row for each class: `known`, `findable`, `limit`, held-out `recall` with its 95% interval
        `recall_low` to `recall_high`, and `enrichment`.
    folds_ : int
        The folds used: fewer than `folds` if there are fewer labeled genes.
    converged_ : bool

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> times = np.arange(0, 48, 4)
    >>> X = rng.normal(0, 0.3, (500, 12))
    >>> X[:50] += np.cos(times * np.pi / 12)
    >>> finder = MemberFinder(times).fit(X, ["rhythmic"] * 15 + [None] * 485)
    >>> finder.call(X[[30, 300]]).tolist()
    ['rhythmic', None]
    """

    _fewest_classes = 1
    probabilities_: np.ndarray
    scores_: np.ndarray
    trust_: pd.DataFrame
    folds_: int
    converged_: bool

    def __init__(
        self,
        times: ArrayLike | None = None,
        courses: ArrayLike | None = None,
        recall: float | None = None,
        folds: int = 5,
        random_state: int | None = 0,
    ) -> None:
        self.times = times
        self.courses = courses
        self.recall = recall
        self.folds = folds
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """In `y`, -1, None or NaN marks an unlabeled curve.

        `groups` names each curve's gene. A gene's curves are held out together, and count once.
        """
        if not (self.recall is None or (isinstance(self.recall, Real) and 0 < self.recall <= 1)):
            raise InputError(f"recall is {self.recall!r}; give a share such as 0.8, or None.")
        if not isinstance(self.folds, Integral) or self.folds < 2:
            raise InputError(f"folds is {self.folds!r}; give a whole number from 2.")
        curves, codes = self._check_training(X, y)
        # Threads would only wait for each other, and their number would change the rounding.
        with threadpool_limits(1):
            fitted = fit_membership(
                curves,
                check_layout(self.times, self.courses, curves.shape[1]),
                codes,
                _gene_numbers(groups, len(curves)),
                folds=self.folds,
                recall=self.recall,
                seed=self.random_state,
            )
        self.probabilities_, self.scores_ = fitted.probabilities, fitted.scores
        self.trust_ = pd.DataFrame(fitted.trust._asdict(), index=self.classes_)
        self.folds_, self.converged_ = fitted.folds, fitted.converged
        return self._adopt(fitted.model)

    def assess(
        self, X: ArrayLike, times: ArrayLike | None = None, courses: ArrayLike | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """`predict_proba` and `score_samples` in one pass."""
        curves, layout = self._check_new(X, times, courses)
        return self.model_.assess(curves, layout)

    def predict_proba(
        self, X: ArrayLike, times: ArrayLike | None = None, courses: ArrayLike | None = None
    ) -> np.ndarray:
        """Curves x classes: which class, supposing that the curve is in one."""
        return self.assess(X, times, courses)[0]

    def score_samples(
        self, X: ArrayLike, times: ArrayLike | None = None, courses: ArrayLike | None = None
    ) -> np.ndarray:
        """Curves x classes: the higher, the likelier a member."""
        return self.assess(X, times, courses)[1]

    def call(
        self, X: ArrayLike, times: ArrayLike | None = None, courses: ArrayLike | None = None
    ) -> np.ndarray:
        """For each curve the best class whose limit it passes, or None."""
        scores = self.score_samples(X, times, courses)
        return np.array([*self.classes_.tolist(), None])[
            best_passed(scores, scores >= self.limits_)
        ]

    def get_state(self) -> dict[str, np.ndarray]:
        """All that prediction needs but the class names, as arrays of numbers or text."""
        check_is_fitted(self)
        return to_arrays(self.model_)

    @classmethod
    def from_state(cls, state: dict[str, np.ndarray], classes: ArrayLike) -> Self:
        """The inverse of `get_state`. Raises ValueError for missing or inconsistent arrays."""
        finder = cls._restored(classes)
        return finder._adopt(from_arrays(state, len(finder.classes_)))._with_fitted_columns()

    def _adopt(self, model: Membership) -> Self:
        self.model_, self.limits_ = model, model.limits
        self.times_, self.courses_ = model.layout
        self.classifier_ = None
        if model.classifier is not None:
            self.classifier_ = AdaptiveSFLDA.from_state(to_arrays(model), self.classes_)
        return self


def _gene_numbers(groups: ArrayLike | None, n_curves: int) -> np.ndarray | None:
    if groups is None:
        return None
    names = np.asarray(groups)
    if names.shape != (n_curves,) or pd.isna(names).any():
        raise InputError(f"groups must name a gene for each of the {n_curves} curves of X.")
    return pd.factorize(names, sort=True)[0]
