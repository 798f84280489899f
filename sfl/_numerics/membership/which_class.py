"""Tell the classes from each other, and cross-validate that on the known genes."""

from collections.abc import Callable
from functools import partial
from operator import call
from typing import Any, NamedTuple

import numpy as np

from sfl._numerics.adaptive.model import AdaptiveModel, fit_means
from sfl._numerics.adaptive.pool import MIN_POOL
from sfl._numerics.membership.kernel import Expansion, fit_vote
from sfl._numerics.membership.sampling import stratified_folds
from sfl._numerics.membership.trust import by_gene
from sfl._numerics.membership.universe import MAX_CONTROLS, Universe
from sfl._numerics.rows import varies
from sfl._progress import progress
from sfl._threads import in_threads


class WhichClass(NamedTuple):
    classifier: AdaptiveModel
    vote: Expansion
    rows: np.ndarray  # All rows of the known genes.
    probabilities: np.ndarray  # For those rows, the classifier's out of fold.
    votes: np.ndarray  # Likewise.
    converged: bool


def fit_which_class(
    universe: Universe, members: np.ndarray, folds: int, pool_kind: str
) -> WhichClass:
    """`members` is rows x classes. A row of several classes is an example of each."""
    layout, of_all_courses = universe.columns.layout, universe.bases[-1]
    width = of_all_courses.width
    known = by_gene(members, universe.genes)
    is_known = known.sum(axis=1)[universe.genes[universe.order]] > 0
    rows = universe.order[is_known]
    means = universe.means(rows)
    points = np.nan_to_num(of_all_courses.features.locate(means, layout))
    pool = universe.means(universe.order[~is_known][:MAX_CONTROLS])
    pool = pool[varies(pool)]
    pool_kind = pool_kind if len(pool) >= MIN_POOL else "none"

    examples, codes = members[rows].nonzero()
    fold_of = stratified_folds(known, folds)[universe.genes[rows]]
    probabilities, votes = np.zeros((2, len(rows), members.shape[1]))

    def hold_out(fold: int) -> bool:
        """Fill in the fold's rows. Returns whether its fit converged."""
        test = fold_of == fold
        train = examples[~test[examples]]
        present, train_codes = np.unique(codes[~test[examples]], return_inverse=True)
        cells = np.ix_(test, present)
        if len(present) < 2:
            probabilities[cells] = 1
            return True
        fitted = fit_means(means[train], train_codes, pool, layout, pool_kind)
        probabilities[cells] = fitted.probabilities(means[test], layout)
        votes[cells] = fit_vote(points[train], train_codes, width)(points[test])
        return fitted.converged

    fits: list[Callable[[], Any]] = [
        partial(fit_means, means[examples], codes, pool, universe.layout, pool_kind)
    ]
    fits += [partial(hold_out, fold) for fold in np.unique(fold_of)]
    classifier, *held_out = progress("Cross-validating", len(fits), in_threads(call, fits))
    vote = fit_vote(points[examples], codes, width)
    converged = classifier.converged and all(held_out)
    return WhichClass(classifier, vote, rows, probabilities, votes, converged)
