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
from sfl._estimators.gene_curves import check_gene_curves
from sfl._numerics.membership.fit import fit_membership
from sfl._numerics.membership.model import best_passed
from sfl._numerics.membership.state import AnyMembership, from_arrays, to_arrays


class MemberFinder(FlexibleClassifier):
    """Score every curve for membership of each class, and set a limit for each class.

    Unlabeled curves are not taken for non-members, only for the background that a class stands out
    from. One class is enough. docs/membership.md has the method. Its figures hold for genes like
    the labeled ones.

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
    level
        What a curve's mean is: "abundance", as in logs of counts, or "response", as in log ratios.
        "auto" tells from the values. It may also be a list, with an entry for each column.
    experiments
        The name of each column's experiment, where experiments on different scales are joined.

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
        `recall_low` to `recall_high`, `enrichment`, the `chance` that this is relative to, the
        `skill` by which it surely beats chance, and whether the known genes `rank_well` among like
        genes.
    course_weights_, course_aucs_ : ndarray
        A row for each course and, if there are several, one for all together; a column for each
        class. They say how much it counts in the scores, and how well it ranks the known genes.
    strata_ : ndarray
        For each training curve, a number that it shares with the curves of like abundance.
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
    course_weights_: np.ndarray
    course_aucs_: np.ndarray
    strata_: np.ndarray
    folds_: int
    converged_: bool

    def __init__(
        self,
        times: ArrayLike | None = None,
        courses: ArrayLike | None = None,
        recall: float | None = None,
        folds: int = 5,
        random_state: int | None = 0,
        level: str | ArrayLike = "auto",
        experiments: ArrayLike | None = None,
    ) -> None:
        self.times = times
        self.courses = courses
        self.recall = recall
        self.folds = folds
        self.random_state = random_state
        self.level = level
        self.experiments = experiments

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        groups: ArrayLike | None = None,
        abundance: ArrayLike | None = None,
    ) -> Self:
        """In `y`, -1, None or NaN marks an unlabeled curve.

        `groups` names each curve's gene. A gene's curves are held out together, and count once.
        `abundance` gives each curve's, if X has been centred and no longer shows it.
        """
        curves, codes = self._check_training(X, y)
        members = codes[:, None] == np.arange(len(self.classes_))
        return self._fit(curves, members, groups, abundance)

    def fit_sets(
        self,
        X: ArrayLike,
        members: pd.DataFrame,
        groups: ArrayLike | None = None,
        abundance: ArrayLike | None = None,
    ) -> Self:
        """As `fit`, for classes that overlap. `members` is curves x classes, true where known."""
        curves, table = self._check_curves(X, reset=True), pd.DataFrame(members)
        is_boolean = all(map(pd.api.types.is_bool_dtype, table.dtypes))
        if len(table) != len(curves) or table.empty or not (is_boolean and table.any().all()):
            raise InputError(
                f"members must hold True or False for each of the {len(curves)} curves of X, in a "
                "column for each class, and each class needs a member."
            )
        self.classes_ = table.columns.to_numpy()
        return self._fit(curves, table.to_numpy(dtype=bool), groups, abundance)

    def _fit(
        self,
        curves: np.ndarray,
        members: np.ndarray,
        groups: ArrayLike | None,
        abundance: ArrayLike | None,
    ) -> Self:
        if not (self.recall is None or (isinstance(self.recall, Real) and 0 < self.recall <= 1)):
            raise InputError(f"recall is {self.recall!r}; give a share such as 0.8, or None.")
        if not isinstance(self.folds, Integral) or self.folds < 2:
            raise InputError(f"folds is {self.folds!r}; give a whole number from 2.")
        layout = check_layout(self.times, self.courses, curves.shape[1])
        table = check_gene_curves(curves, layout, self.level, self.experiments, groups, abundance)
        # Threads would only wait for each other, and their number would change the rounding.
        with threadpool_limits(1):
            fitted = fit_membership(
                table, members, folds=self.folds, recall=self.recall, seed=self.random_state
            )
        self.probabilities_, self.scores_ = fitted.probabilities, fitted.scores
        figures = fitted.trust._asdict() | {"rank_well": np.isfinite(fitted.limits)}
        self.trust_ = pd.DataFrame(figures, index=self.classes_)
        self.course_weights_, self.course_aucs_ = fitted.model.scorer.weights, fitted.auc_by_basis
        self.strata_, self.folds_, self.converged_ = fitted.strata, fitted.folds, fitted.converged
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

    def _adopt(self, model: AnyMembership) -> Self:
        self.model_, self.limits_ = model, model.limits
        self.times_, self.courses_ = model.layout
        self.classifier_ = None
        if model.classifier is not None:
            self.classifier_ = AdaptiveSFLDA.of_membership(model, self.classes_)
        return self
