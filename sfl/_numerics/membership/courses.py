"""How much each course counts for each set.

Each course has its own density ratio, and with several there is one more for all of them together,
which sees how they differ. A set's score is a weighted mean of their logs. A weight is the evidence
of the set's held-out genes, less its standard error, so a course that says nothing costs little.
"""

import numpy as np

from sfl._numerics.layout import Layout
from sfl._numerics.membership.pairs import Pairs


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
    joint_is_best = totals.sum(axis=1).argmax() == len(totals) - 1
    return (
        _weights(totals, sizes, joint_is_best),
        _weights(totals_without, sizes[pairs.sets] - 2, joint_is_best),
    )


def _weights(totals: np.ndarray, sizes: np.ndarray, joint_is_best: bool) -> np.ndarray:
    """`joint_is_best` tells whether the courses together beat each alone, over all sets."""
    sizes = sizes.clip(1)
    # The floor makes the courses count alike where none has any evidence.
    evidence = (totals / sizes - np.sqrt(2 / sizes)).clip(1e-6)
    if len(evidence) == 1:
        return np.ones_like(evidence)
    of_courses, of_joint = evidence[:-1], evidence[-1]
    # Noise in one course blurs the joint ratio. So that gets half the weight if it helps, or none.
    helps = joint_is_best | (of_joint > of_courses.max(axis=0))
    joint_weight = np.where(helps, 0.5, 0)
    return np.vstack([(1 - joint_weight) * of_courses / of_courses.sum(axis=0), joint_weight])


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
