"""The three questions, as linear models: does a curve change, and do shapes or levels differ?

No one smoothness suits every course. So a question has several alternatives, with the first 1, 2,
4, ... cosines in the rank of time. None of them is learned from the values. Every model has the
design's blocks, covariates and weights, as the fit does.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sfl._numerics.change.alignment import aligned, common_curve, in_common_range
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
from sfl._numerics.change.effects import Effect, Hypothesis, Squares, plain_alternatives
from sfl._numerics.change.least_squares import Term
from sfl._numerics.change.subjects import (
    Variation,
    band_by_band,
    effect,
    own_curves,
    series,
    unlinked_courses,
    with_own_levels,
)

Question = Callable[[Design], Hypothesis]


class Split(NamedTuple):
    """Which groups of courses are compared. A grouping maps each course to its group."""

    tested: Mapping[str, str] | None = None  # None sets every course apart.
    known: Sequence[Mapping[str, str]] = ()  # Groupings whose differences are allowed for.

    def groups(self, design: Design) -> np.ndarray:
        """For each column, the number of its tested group."""
        return _groups(design, self.tested) if self.tested else numbered(design.courses)

    def curves(self, design: Design) -> np.ndarray:
        """Columns x the courses' common curve, and one for each known group."""
        curve = common_curve(design)
        terms = (Term(_groups(design, each), curve).spelled_out() for each in self.known)
        return np.hstack([curve, *terms])


EVERY_COURSE = Split()


def time_hypothesis(design: Design) -> Hypothesis:
    """Against flat courses: a curve for each course and, if there are several, one for all."""
    units, kinds = design.units(by_course=False), design.lasting_blocks
    flat = np.c_[indicators(design.linked_courses), design.covariates]
    blocks, most = with_own_levels(design, kinds), most_cosines(design, units)
    null, steps = units.model(flat, blocks), _doublings(max(most))
    if not steps:
        return Hypothesis(units, null, [])

    columns = [np.c_[flat, course_curves(design, np.minimum(k, most).tolist())] for k in steps]
    separate, joint = [units.model(each, blocks) for each in columns], []
    design = aligned(design)
    if len(most) > 1:
        levels = np.c_[flat, indicators(design.courses)]
        joint = [units.model(np.c_[levels, cosines(design.times, k)], blocks) for k in steps]

    alternatives = plain_alternatives(null, separate + joint)
    if curves := own_curves(design, units, separate[-1], columns[-1], kinds, steps):
        of_blocks = [each.of_blocks for each in curves]
        of_series = [each.of_series for each in curves]
        alternatives = band_by_band([null, *separate], of_blocks + of_series)
        alternatives += band_by_band([null, *joint], of_blocks)
    return Hypothesis(units, null, alternatives, _ramp(design))


def shape_hypothesis(design: Design, split: Split = EVERY_COURSE) -> Hypothesis:
    """Against parallel courses: each may leave their common curve by cosines of its own."""
    design = aligned(design)
    if not (compared := in_common_range(design)).any():
        return _untestable(design)
    ramp = _ramp(design) * (design.courses == design.courses[compared][-1])
    design = design.only(compared)
    units, groups = _compared_units(design), split.groups(design)
    curve = common_curve(design)
    parallel = np.c_[split.curves(design), indicators(design.linked_courses), design.covariates]
    kinds = [
        each
        for each in design.blocks
        if not (design.lie_in_one_time(each) and design.lie_in_one_course(each))
    ]
    blocks, steps = with_own_levels(design, kinds), _doublings(max(most_cosines(design, units)))
    null = units.model(parallel, blocks)
    columns = [np.c_[parallel, Term(groups, curve[:, : 1 + k]).spelled_out()] for k in steps]
    models = [units.model(each, blocks) for each in columns]

    alternatives = plain_alternatives(null, models)
    if steps and (curves := own_curves(design, units, models[-1], columns[-1], kinds, steps)):
        variations = [each.of_series for each in curves]
        variations += [each.of_blocks for each in curves if not each.cancel]
        alternatives = band_by_band([null, *models], variations)
    return Hypothesis(_among(compared, units), null, alternatives, ramp)


def level_hypothesis(design: Design, split: Split = EVERY_COURSE) -> Hypothesis:
    """Against one curve for all: each course may lie above or below it."""
    design = aligned(design)
    compared, untestable = in_common_range(design) & ~design.is_shared, _untestable(design)
    if design.is_centred or not compared.any():
        return untestable
    design = design.only(compared)
    units = _compared_units(design)
    if design.subjects and not units.lie_within(linked(*design.subjects)):
        return untestable
    effects = _level_effects(design, units, split)
    return Hypothesis(_among(compared, units), effects[0].signal.added[0], [effects])


def overall_questions(design: Design) -> list[Question]:
    """Those that together ask whether a row changes or differs at all."""
    if n_groups(design.courses) == 1:
        return [time_hypothesis]
    return [time_hypothesis, shape_hypothesis, level_hypothesis]


def _level_effects(design: Design, units: Units, split: Split) -> list[Effect]:
    """Courses with no block in common are compared between the blocks, and the rest within them.

    Those between come first, from the widest blocks to the narrowest, as from cages to mice.
    """
    shared, tested = np.c_[split.curves(design), design.covariates], split.groups(design)
    with_levels = np.c_[shared, indicators(tested)]
    with_curves = np.c_[with_levels, course_curves(design, most_cosines(design, units))]
    nested, beside = [], []
    for each in design.blocks:
        if n_groups(unlinked_courses(design, each)) == 1:
            beside.append(each)
        elif not design.lie_in_one_time(each):
            nested.append(each)
        elif not design.lie_in_one_course(each):
            beside.append(each)

    def against(signal: Squares, kinds: list[np.ndarray], *, needs_strata: bool) -> Effect:
        finest, variations = units.model(with_curves, beside), []
        for groups in filter(units.lie_within, kinds):
            squares = Squares.between(finest, units.model(with_curves, [*beside, groups]))
            levels = Term(numbered(groups), np.ones((len(groups), 1)))
            variations.append(Variation(squares, units.sparse_rows(levels)))
        return effect(signal, finest, variations, needs_strata=needs_strata)

    effects = []
    for blocks in sorted(nested, key=n_groups):
        apart = np.c_[shared, indicators(linked(tested, unlinked_courses(design, blocks)))]
        signal = Squares.between(units.model(shared, beside), units.model(apart, beside))
        effects.append(against(signal, [blocks], needs_strata=True))
        beside.append(blocks)
    if design.subjects:  # They leave nothing to compare within blocks.
        return effects

    null, full = units.model(shared, beside), units.model(with_levels, beside)
    if not design.lasting_blocks:
        return plain_alternatives(null, [full])[0]
    kinds = [series(design, each) for each in design.lasting_blocks]
    return [*effects, against(Squares.between(null, full), kinds, needs_strata=False)]


def block_hypothesis(design: Design, blocks: np.ndarray, beside: np.ndarray) -> Hypothesis:
    """Whether `blocks` explain more than each course and time, and the blocks `beside`, do."""
    units = Units(numbered(design.samples), design.weights)
    columns = np.c_[indicators(design.layout.places()), design.covariates]
    null, full = units.model(columns, [beside]), units.model(columns, [beside, blocks])
    return Hypothesis(units, null, plain_alternatives(null, [full]))


def _compared_units(design: Design) -> Units:
    """A batch of one time cancels between the courses that it holds, so its donors stay apart."""
    units, brief = design.units(by_course=True), design.brief_blocks
    if not brief or any(map(design.lie_in_one_course, brief)):
        return units
    return Units(numbered(units.codes, *design.lasting_blocks), units.weights)


def _groups(design: Design, grouping: Mapping[str, str]) -> np.ndarray:
    return numbered(np.array([grouping[name] for name in design.courses]))


def _ramp(design: Design) -> np.ndarray:
    """The first cosine, from 0 to 1."""
    return (1 - cosines(design.times, 1)[:, 0]) / 2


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
