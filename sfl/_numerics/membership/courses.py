"""How much each course counts for each set.

Each course has its own density ratio, and with several there is one more for all of them together,
which sees how they differ. A set's score is a weighted mean of their logs. A weight is the evidence
of the set's held-out genes, less its standard error, so a course that says nothing costs little.
"""

import numpy as np

from sfl._numerics.layout import Layout
from sfl._numerics.membership.pairs import Pairs

_BLURRED = 0.1  # The share of the best course's evidence that the joint ratio may lack.


def columns_of_bases(layout: Layout) -> list[np.ndarray]:
    """The columns that each basis sees: each course's, and then, if there are several, all."""
    courses = list(layout.columns().values())
    return courses if len(courses) == 1 else [*courses, np.arange(len(layout.times))]


def weigh_courses(pairs: Pairs, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Weights, bases x sets; and bases x pairs, as they would be without the pair's gene.

    `shares` is bases x pairs: the share of control genes that outrank the pair's gene.
    """
    evidence = -np.log(shares) - 1  # By chance its mean is 0, and its variance 1.
    totals = np.array([pairs.sums(row) for row in evidence])
    sizes = pairs.sums()
    # A gene adds its own evidence, and as much again to that of the others.
    totals_without = totals[:, pairs.sets] - 2 * evidence
    overall = _joint_merit(totals.sum(axis=1).clip(1e-6))
    return (
        _weights(totals, sizes, overall),
        _weights(totals_without, sizes[pairs.sets] - 2, overall),
    )


def _weights(totals: np.ndarray, sizes: np.ndarray, overall: np.ndarray) -> np.ndarray:
    """`overall` is the merit of the courses together, over all sets."""
    sizes = sizes.clip(1)
    # The floor makes the courses count alike where none has any evidence.
    evidence = (totals / sizes - np.sqrt(2 / sizes)).clip(1e-6)
    if len(evidence) == 1:
        return np.ones_like(evidence)
    of_courses = evidence[:-1]
    joint_weight = 0.5 * np.maximum(overall, _joint_merit(evidence))
    return np.vstack([(1 - joint_weight) * of_courses / of_courses.sum(axis=0), joint_weight])


def _joint_merit(evidence: np.ndarray) -> np.ndarray:
    """1 if the last basis is as good as any course, and 0 if noise in some course has blurred it.

    It falls gradually, so that a near tie does not switch half of a score on and off.
    """
    shortfall = 1 - evidence[-1] / evidence[:-1].max(axis=0, initial=1e-6)
    return (1 - shortfall / _BLURRED).clip(0, 1)


def weights_for(weights: np.ndarray, given: np.ndarray) -> np.ndarray:
    """The weights for a table that has only the `given` courses.

    They make up for the absent ones, but no further than the best course could.
    """
    if given.all():
        return weights
    of_courses = weights[:-1]
    kept = of_courses * given[:, None]
    total = np.maximum(kept.sum(axis=0), of_courses.max(axis=0))
    return np.vstack([kept / total, np.zeros_like(total)])
