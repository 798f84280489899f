"""The three questions, as linear models: does a curve change, and do shapes or levels differ?

No one smoothness suits every course. So a question has several alternatives, with the first 1, 2,
4, ... cosines in the rank of time. None of them is learned from the values. Every model has the
design's blocks, covariates and weights, as the fit does.
"""

from typing import NamedTuple

import numpy as np

from sfl._numerics.change.design import (
    Design,
    Units,
    cosines,
    course_curves,
    indicators,
    linked,
    most_cosines,
    n_groups,
    numbered,
)
from sfl._numerics.change.least_squares import Model, Term


class Hypothesis(NamedTuple):
    """A null model, and alternatives that each add to it. They have a row for each unit."""

    units: Units
    null: Model
    alternatives: list[Model]
    # For each, a still larger model. What that adds is the noise; without one, all that is left is.
    strata: list[Model] | None = None

    @property
    def noise_df(self) -> int:
        """The degrees of freedom that the finest alternative leaves."""
        ranks = [model.rank for model in self.alternatives]
        return self.null.n_samples - max(ranks, default=self.null.n_samples)


def time_hypothesis(design: Design) -> Hypothesis:
    """Against flat courses: a curve for each course and, if there are several, one for all."""
    units, blocks = design.units(by_course=False), design.lasting_blocks
    null = np.c_[indicators(_linked_courses(design)), design.covariates]

    finest = most_cosines(design, units)
    steps = _doublings(max(finest))
    additions = [course_curves(design, np.minimum(k, finest).tolist()) for k in steps]
    if len(finest) > 1:
        additions += [np.c_[indicators(design.courses), cosines(design.times, k)] for k in steps]
    alternatives = [units.model(np.c_[null, added], blocks) for added in additions]
    return Hypothesis(units, units.model(null, blocks), alternatives)


def shape_hypothesis(design: Design) -> Hypothesis:
    """Against parallel courses: each may leave their common curve by cosines of its own."""
    compared = _in_common_range(design)
    if not compared.any():
        return _untestable(design)
    design = design.only(compared)
    units, courses = _compared_units(design), numbered(design.courses)
    null = np.c_[_common_curve(design), indicators(_linked_courses(design)), design.covariates]
    blocks = [
        each
        for each in design.blocks
        if not (design.lie_in_one_time(each) and design.lie_in_one_course(each))
    ]
    steps = _doublings(max(most_cosines(design, units)))
    curves = [np.c_[np.ones(len(courses)), cosines(design.times, k)] for k in steps]
    of_courses = [np.c_[null, Term(courses, curve).spelled_out()] for curve in curves]
    alternatives = [units.model(columns, blocks) for columns in of_courses]

    strata = None
    if (subjects := _replicated_subjects(design)) is not None and units.lie_within(subjects):
        others = [each for each in blocks if not np.array_equal(numbered(each), subjects)]
        strata = [
            units.model(columns, [*others, Term(subjects, curve)])
            for columns, curve in zip(of_courses, curves, strict=True)
        ]
    return Hypothesis(_among(compared, units), units.model(null, blocks), alternatives, strata)


def level_hypothesis(design: Design) -> Hypothesis:
    """Against one curve for all: each course may lie above or below it."""
    compared = _in_common_range(design) & ~design.is_shared
    untestable = _untestable(design)
    if design.is_centred or not compared.any():
        return untestable
    design = design.only(compared)
    units = _compared_units(design)
    if design.subjects and not units.lie_within(linked(*design.subjects)):
        return untestable
    null = np.c_[_common_curve(design), design.covariates]
    crossed = [blocks for blocks in design.blocks if not design.lie_in_one_course(blocks)]
    with_courses = np.c_[null, indicators(design.courses)]
    strata = None
    if design.subjects:
        strata = [units.model(with_courses, [*crossed, linked(*design.subjects)])]
    alternatives = [units.model(with_courses, crossed)]
    return Hypothesis(_among(compared, units), units.model(null, crossed), alternatives, strata)


def block_hypothesis(design: Design, blocks: np.ndarray, beside: np.ndarray) -> Hypothesis:
    """Whether `blocks` explain more than each course and time, and the blocks `beside`, do."""
    units = Units(numbered(design.samples), design.weights)
    null = np.c_[indicators(design.layout.places()), design.covariates]
    return Hypothesis(units, units.model(null, [beside]), [units.model(null, [beside, blocks])])


def _compared_units(design: Design) -> Units:
    """A batch of one time cancels between the courses that it holds, so its donors stay apart."""
    units, brief = design.units(by_course=True), design.brief_blocks
    if not brief or any(map(design.lie_in_one_course, brief)):
        return units
    return Units(numbered(units.codes, *design.lasting_blocks), units.weights)


def _replicated_subjects(design: Design) -> np.ndarray | None:
    """The widest subjects, such as cages before mice, of which some course has several."""
    kinds = [linked(*design.subjects), *design.subjects] if design.subjects else []
    replicated = [each for each in kinds if n_groups(each) > n_groups(design.courses)]
    return numbered(replicated[0]) if replicated else None


def _common_curve(design: Design) -> np.ndarray:
    """As free as any one course could be. If all have the same times, each has its own mean."""
    most_times = max(n_groups(design.times[own]) for own in indicators(design.courses).T)
    return np.c_[np.ones(len(design.times)), cosines(design.times, most_times - 1)]


def _in_common_range(design: Design) -> np.ndarray:
    """The columns at whose time at least two courses are under way."""
    spans = [design.times[own] for own in indicators(design.courses).T]
    under_way = [(design.times >= span.min()) & (design.times <= span.max()) for span in spans]
    return np.sum(under_way, axis=0) > 1


def _linked_courses(design: Design) -> np.ndarray:
    """For each column, a number that courses with a shared start share: flat, they would be one."""
    return design.courses if design.is_centred else linked(design.courses, design.samples)


def _doublings(last: int) -> list[int]:
    """
    >>> _doublings(5), _doublings(8), _doublings(0)
    ([1, 2, 4, 5], [1, 2, 4, 8], [])
    """
    return sorted({min(2**power, last) for power in range(last.bit_length() + 1)} - {0})


def _among(chosen: np.ndarray, units: Units) -> Units:
    """From the units of the `chosen` columns, to units that leave the other columns out."""
    codes, weights = np.full(len(chosen), -1), np.ones(len(chosen))
    codes[chosen], weights[chosen] = units
    return Units(codes, weights)


def _untestable(design: Design) -> Hypothesis:
    units = Units(np.arange(len(design.times)), design.weights)
    return Hypothesis(units, units.model(np.ones((len(design.times), 1))), [])
