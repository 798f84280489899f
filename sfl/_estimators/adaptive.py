"""A functional logistic model whose penalty is learned from the curves."""

from numbers import Integral
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from sfl._estimators.columns import check_layout
from sfl._estimators.flexible import FlexibleClassifier
from sfl._estimators.gene_curves import check_gene_curves
from sfl._numerics.adaptive import state as classifier_state
from sfl._numerics.adaptive.model import AdaptiveModel, fit_means, gather
from sfl._numerics.adaptive.version_1_calls import Version1Rule
from sfl._numerics.membership import state as membership_state
from sfl._numerics.membership.fit import fit_membership
from sfl._numerics.membership.model import best_passed
from sfl._numerics.membership.state import AnyMembership


class AdaptiveSFLDA(FlexibleClassifier):
    """Functional logistic discrimination that learns its penalty from all the curves.

    The method is this project's own. It keeps the logistic model of Kawano and Konishi,
    "Semi-supervised logistic discrimination for functional data", and builds their penalty matrix
    K* from the curves' covariance. It tests whether the unlabeled curves are more of the classes or
    background, fits several penalties to the curves' values, directions and shapes, and averages
    the fits by evidence and leave-one-out likelihood. docs/adaptive.md has the equations.

    Unlabeled curves help most when labels are few. Class boundaries are linear in each view or
    quadratic in the main axes of the shapes, and curves are not aligned in time. Columns with the
    same course and time are averaged. The unit of the values does not matter, but their zero does.

    Parameters
    ----------
    times
        The time of each column, in any order and unit. Equal steps if None.
    courses
        The name of each column's course; one course if None. Each has its own times, and a curve
        may lack a whole course. True or False in this place is taken for `use_unlabeled`.
    use_unlabeled
        False ignores the unlabeled curves, which gives the method `adaptive_flda`.

    Attributes
    ----------
    classes_
        The class names, sorted.
    times_, courses_
        The time and the course of each training column.
    pool_kind_
        "classes", "background", or "none" if there were too few curves to tell.
    converged_
        Whether every Newton fit in the average converged.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> times = np.arange(0, 48, 4)
    >>> peaks = np.tile([6, 18], 50)
    >>> X = np.cos((times - peaks[:, None]) * np.pi / 12) + rng.normal(0, 0.3, (100, 12))
    >>> y = ["day", "night"] * 5 + [None] * 90
    >>> model = AdaptiveSFLDA(times).fit(X, y)
    >>> model.pool_kind_
    'classes'
    >>> model.predict(X[-2:]).tolist()
    ['day', 'night']
    """

    def __init__(
        self,
        times: ArrayLike | None = None,
        courses: ArrayLike | None = None,
        use_unlabeled: bool = True,
    ) -> None:
        self.times = times
        # Programs written for version 0.1 pass `use_unlabeled` second.
        is_flag = isinstance(courses, Integral | np.bool_)
        self.courses = None if is_flag else courses
        self.use_unlabeled = bool(courses) if is_flag else use_unlabeled

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Fit to curves x samples. In `y`, -1, None or NaN marks an unlabeled curve."""
        curves, codes = self._check_training(X, y)
        layout = check_layout(self.times, self.courses, curves.shape[1])
        if not self.use_unlabeled:
            curves, codes = curves[codes >= 0], codes[codes >= 0]
        self._training = gather(curves, layout, codes)
        self._membership: AnyMembership | None = None
        return self._adopt(fit_means(*self._training, layout))

    def predict_proba(
        self, X: ArrayLike, times: ArrayLike | None = None, courses: ArrayLike | None = None
    ) -> np.ndarray:
        """Curves x classes.

        With `times`, X is on another grid inside the fitted range. With `courses`, it holds only
        those of the fitted courses. A model of one course takes one course of any name.
        """
        curves, layout = self._check_new(X, times, courses)
        return (self._membership or self.model_).probabilities(curves, layout)

    def call(
        self, X: ArrayLike, times: ArrayLike | None = None, courses: ArrayLike | None = None
    ) -> np.ndarray:
        """Whether each curve passes a class's limit. `MemberFinder` says which, and how surely."""
        return self.assess(X, times, courses)[1]

    def assess(
        self, X: ArrayLike, times: ArrayLike | None = None, courses: ArrayLike | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """`predict_proba` and `call` in one pass."""
        curves, layout = self._check_new(X, times, courses)
        if self.version_1_rule_ is None:
            membership = self._fit_membership()
            probabilities, scores = membership.assess(curves, layout)
            return probabilities, best_passed(scores, scores >= membership.limits) >= 0
        probabilities = self.model_.probabilities(curves, layout)
        return probabilities, self.version_1_rule_.calls(self.model_, curves, layout, probabilities)

    def coefficient_functions(self) -> tuple[np.ndarray, np.ndarray]:
        """The distinct times, and classes x times of how much each drives each class.

        An entry is the change in a class's logit per unit of value, averaged over labeled curves.
        Courses follow one another, in their order in `courses_`.
        """
        check_is_fitted(self)
        return self.model_.layout.distinct().times, self.model_.slopes.copy()

    def get_state(self) -> dict[str, np.ndarray]:
        """All that prediction needs but the class names, as small arrays of numbers or text."""
        check_is_fitted(self)
        if self.version_1_rule_ is None:
            return membership_state.to_arrays(self._fit_membership())
        return classifier_state.to_arrays(self.model_, self.version_1_rule_)

    @classmethod
    def from_state(cls, state: dict[str, np.ndarray], classes: ArrayLike) -> Self:
        """The inverse of `get_state`. Raises ValueError for missing or inconsistent arrays."""
        estimator = cls._restored(classes)
        model, rule = classifier_state.from_arrays(state, len(estimator.classes_))
        if rule is None:
            membership = membership_state.from_arrays(state, len(estimator.classes_))
            return cls.of_membership(membership, classes)
        estimator._membership = None
        return estimator._adopt(model, rule)._with_fitted_columns()

    @classmethod
    def of_membership(cls, membership: AnyMembership, classes: ArrayLike) -> Self:
        """The classifier inside a fitted model of several classes."""
        assert membership.classifier is not None
        estimator = cls._restored(classes)
        estimator._membership = membership
        return estimator._adopt(membership.classifier)._with_fitted_columns()

    def _adopt(self, model: AdaptiveModel, rule: Version1Rule | None = None) -> Self:
        self.model_, self.version_1_rule_ = model, rule
        self.times_, self.courses_ = model.layout
        self.pool_kind_, self.converged_ = model.pool_kind, model.converged
        return self

    def _fit_membership(self) -> AnyMembership:
        """Calls cost more than the fit and many programs never ask, so the first to ask pays."""
        if self._membership is None:
            labeled, codes, pool = self._training
            layout = self.model_.layout
            table = check_gene_curves(np.vstack([labeled, pool]), layout.distinct())
            members = np.zeros((len(table.curves), len(self.classes_)), dtype=bool)
            members[np.arange(len(codes)), codes] = True
            fitted = fit_membership(table, members, classifier=self.model_)
            # A call says that a curve is in some class, which holds even where that is no news.
            self._membership = fitted.model._replace(layout=layout, limits=fitted.limits)
        return self._membership
