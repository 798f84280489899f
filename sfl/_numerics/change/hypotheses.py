"""The three questions, as linear models: does a curve change, and do shapes or levels differ?

No one smoothness suits every course. So a question has several alternatives, with the first 1, 2,
4, ... cosines in the rank of time. None of them is learned from the values.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from sfl._numerics.change.least_squares import group_means


class Design(NamedTuple):
    """The columns of one experiment."""

    times: np.ndarray
    courses: np.ndarray
    samples: np.ndarray  # A number for each. A shared start has a column in each of its courses.
    blocks: np.ndarray  # A number for each subject or batch; all alike if there are none.
    is_centred: bool = False  # Whether each course has lost its level.

    def only(self, columns: np.ndarray) -> "Design":
        times, courses, samples, blocks = (part[columns] for part in self[:-1])
        return Design(times, courses, samples, blocks, self.is_centred)

    @property
    def blocks_lie_in_one_time(self) -> bool:
        return _lies_within(self.blocks, self.times)

    @property
    def blocks_lie_in_one_course(self) -> bool:
        """Apart from a shared start."""
        own = ~_is_shared(self)
        return len(set(self.blocks)) > 1 and _lies_within(self.blocks[own], self.courses[own])

    @property
    def follows_subjects(self) -> bool:
        """Whether each block goes through the times of one course.

        Courses must then differ by more than their subjects do, or any two donors would differ
        from any two others.
        """
        return self.blocks_lie_in_one_course and not self.blocks_lie_in_one_time


class Hypothesis(NamedTuple):
    """A null model, and alternatives that each add columns to it. They have a row for each unit."""

    units: np.ndarray  # For each column, the independent unit that it is averaged into, or -1.
    null: np.ndarray
    alternatives: list[np.ndarray]
    # For each, a still larger model. What that adds is the noise; without one, all that is left is.
    strata: list[np.ndarray] | None = None

    @property
    def noise_df(self) -> int:
        """The degrees of freedom that the finest alternative leaves."""
        ranks = [np.linalg.matrix_rank(model) for model in self.alternatives]
        return len(self.null) - int(max(ranks, default=len(self.null)))

    def observations(self, values: np.ndarray) -> np.ndarray:
        """Rows x units."""
        return group_means(values, self.units)


def time_hypothesis(design: Design) -> Hypothesis:
    """Against flat courses: a curve for each course and, if there are several, one for all."""
    # A block that never meets another time cannot be allowed for. It is one sample of its time.
    is_nested = design.blocks_lie_in_one_time
    units = _numbered(design.blocks if is_nested else design.samples)
    null = [_indicators(_linked_courses(design))]
    if not is_nested:
        null.append(_indicators(design.blocks))

    courses = _indicators(design.courses)
    finest = [_finest(design.times[own], units[own]) for own in courses.T]
    alternatives = []
    for k in _doublings(max(finest)):
        curves = [
            _cosines(design.times, min(k, most), own)
            for own, most in zip(courses.T, finest, strict=True)
        ]
        alternatives.append(np.hstack([courses, *curves]))
    if len(finest) > 1:
        alternatives += [np.c_[courses, _cosines(design.times, k)] for k in _doublings(max(finest))]
    return _for_units(units, np.hstack(null), alternatives)


def shape_hypothesis(design: Design) -> Hypothesis:
    """Against parallel courses: each may leave their common curve by cosines of its own."""
    compared = _in_common_range(design)
    if not compared.any():
        return _untestable(design)
    design = design.only(compared)
    units, times = _units_to_compare(design), design.times
    finest = max(_finest(times[own], units[own]) for own in _indicators(design.courses).T)

    def curves_of(groups: np.ndarray) -> list[np.ndarray]:
        curves = (np.c_[np.ones(len(times)), _cosines(times, k)] for k in _doublings(finest))
        return [
            np.hstack([own[:, None] * each for own in _indicators(groups).T]) for each in curves
        ]

    null = [_common_curve(design), _indicators(_linked_courses(design))]
    if not (design.blocks_lie_in_one_time and design.blocks_lie_in_one_course):
        null.append(_indicators(design.blocks))
    has_subjects = design.follows_subjects and len(set(design.blocks)) > len(set(design.courses))
    strata = curves_of(design.blocks) if has_subjects else None
    return _among(compared, _for_units(units, np.hstack(null), curves_of(design.courses), strata))


def level_hypothesis(design: Design) -> Hypothesis:
    """Against one curve for all: each course may lie above or below it."""
    compared = _in_common_range(design) & ~_is_shared(design)
    if design.is_centred or not compared.any():
        return _untestable(design)
    design = design.only(compared)
    null, blocks = _common_curve(design), _indicators(design.blocks)
    if not design.blocks_lie_in_one_course:
        null = np.c_[null, blocks]
    strata = [blocks] if design.follows_subjects else None
    courses = [_indicators(design.courses)]
    return _among(compared, _for_units(_units_to_compare(design), null, courses, strata))


def block_hypothesis(design: Design, beside: np.ndarray) -> Hypothesis:
    """Whether the blocks explain more than each course and time, and the blocks `beside`, do."""
    null = np.c_[_indicators(_numbered(design.courses, design.times)), _indicators(beside)]
    return _for_units(_numbered(design.samples), null, [_indicators(design.blocks)])


def n_hidden_contrasts(design: Design) -> int:
    """How many differences between times cannot be told from differences between blocks."""
    times, blocks = _indicators(design.times), _indicators(design.blocks)
    return int(
        times.shape[1] + blocks.shape[1] - 1 - np.linalg.matrix_rank(np.c_[times, blocks] * 1.0)
    )


def _units_to_compare(design: Design) -> np.ndarray:
    """The samples; or, of blocks that lie in one time, each one's samples of a course."""
    samples = _numbered(design.samples)
    if not design.blocks_lie_in_one_time:
        return samples
    first_courses = design.courses[np.unique(samples, return_index=True)[1]]
    return _numbered(design.blocks, first_courses[samples])


def _common_curve(design: Design) -> np.ndarray:
    """As free as any one course could be. If all have the same times, each has its own mean."""
    most_times = max(len(set(design.times[own])) for own in _indicators(design.courses).T)
    return np.c_[np.ones(len(design.times)), _cosines(design.times, most_times - 1)]


def _in_common_range(design: Design) -> np.ndarray:
    """The columns at whose time at least two courses are under way."""
    spans = [design.times[own] for own in _indicators(design.courses).T]
    under_way = [(design.times >= span.min()) & (design.times <= span.max()) for span in spans]
    return np.sum(under_way, axis=0) > 1


def _linked_courses(design: Design) -> np.ndarray:
    """For each column, a number that courses with a shared start share: flat, they would be one."""
    if design.is_centred:
        return design.courses
    samples, courses = _numbered(design.samples), _numbered(design.courses)
    holds = np.zeros((courses.max() + 1, samples.max() + 1))
    holds[courses, samples] = 1
    return connected_components(holds @ holds.T)[1][courses]


def _finest(times: np.ndarray, units: np.ndarray) -> int:
    """The most cosines for one course: they leave half its degrees of freedom for the noise."""
    return min(len(set(times)) - 1, (len(set(units)) - 1) // 2)


def _doublings(last: int) -> list[int]:
    """
    >>> _doublings(5), _doublings(8), _doublings(0)
    ([1, 2, 4, 5], [1, 2, 4, 8], [])
    """
    return sorted({min(2**power, last) for power in range(last.bit_length() + 1)} - {0})


def _cosines(times: np.ndarray, k: int, own: np.ndarray | slice = slice(None)) -> np.ndarray:
    """Columns x the first `k` cosines in the rank of the `own` times; zero elsewhere."""
    distinct, ranks = np.unique(times[own], return_inverse=True)
    cosines = np.zeros((len(times), k))
    cosines[own] = np.cos(np.pi * np.outer((ranks + 0.5) / len(distinct), np.arange(1, k + 1)))
    return cosines


def _for_units(
    units: np.ndarray,
    null: np.ndarray,
    additions: list[np.ndarray],
    strata: list[np.ndarray] | None = None,
) -> Hypothesis:
    """From what each model adds to the one before it, with a row for each column."""

    def whole(*parts: np.ndarray) -> np.ndarray:
        return group_means(np.hstack(parts).T.astype(float), units).T

    alternatives = [whole(null, added) for added in additions]
    larger = strata and [whole(null, *added) for added in zip(additions, strata, strict=True)]
    return Hypothesis(units, whole(null), alternatives, larger)


def _among(chosen: np.ndarray, hypothesis: Hypothesis) -> Hypothesis:
    """From a hypothesis about the `chosen` columns, to one that leaves the others out."""
    units = np.full(len(chosen), -1)
    units[chosen] = hypothesis.units
    return hypothesis._replace(units=units)


def _untestable(design: Design) -> Hypothesis:
    return Hypothesis(np.arange(len(design.times)), np.ones((len(design.times), 1)), [])


def _is_shared(design: Design) -> np.ndarray:
    return pd.Index(design.samples).duplicated(keep=False)


def _lies_within(groups: np.ndarray, others: np.ndarray) -> bool:
    return len(set(zip(groups, others, strict=True))) == len(set(groups))


def _numbered(*keys: np.ndarray) -> np.ndarray:
    """A number from 0 for each combination, in order of first appearance."""
    return pd.MultiIndex.from_arrays(keys).factorize()[0]


def _indicators(groups: np.ndarray) -> np.ndarray:
    return groups[:, None] == pd.unique(groups)
