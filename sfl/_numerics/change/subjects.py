"""Hold each effect against the units that it was applied to.

A treatment is given to a subject, and time passes in a subject. So a level must differ by more
than the subjects' levels do, and a curve must bend by more than their own curves do. One subject in
one course is a *series*. A comparison of series holds whether or not "patient 1" is one person in
both courses.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sfl._numerics.change.design import (
    Design,
    Units,
    cosines,
    indicators,
    linked,
    n_groups,
    numbered,
)
from sfl._numerics.change.effects import Effect, Squares, Stratum
from sfl._numerics.change.least_squares import Model, Term


class Variation(NamedTuple):
    """How some units differ from each other in one respect."""

    squares: Squares
    columns: sparse.csr_array  # A row for each unit, and a column for each way to differ.


class OwnCurves(NamedTuple):
    """How the blocks of one kind differ in their curves: an entry for each band of cosines."""

    of_blocks: list[Variation]  # In all of a block's courses together.
    of_series: list[Variation]  # From course to course within a block.
    cancel: bool  # Whether the first cancel when courses are compared.


def series(design: Design, blocks: np.ndarray) -> np.ndarray:
    """A number for each block in each course. A shared start belongs to its first course."""
    samples = numbered(design.samples)
    return numbered(blocks, design.courses[np.unique(samples, return_index=True)[1]][samples])


def is_followed(design: Design, blocks: np.ndarray) -> bool:
    """Whether the blocks are followed through time, unlike batches that hold scattered samples.

    They are if each lies in one course; or meets every time; or gives one sample at most times.
    """
    if design.lie_in_one_time(blocks):
        return False
    if n_groups(design.courses) > 1 and design.lie_in_one_course(blocks):
        return True
    own, places = numbered(blocks, design.courses), design.layout.places()
    n_times = np.bincount(numbered(design.layout.distinct().courses))[numbered(design.courses)]
    could_meet = n_times[np.unique(own, return_index=True)[1]].sum()
    sizes = np.bincount(numbered(own, places))
    return len(sizes) == could_meet or (len(sizes) > could_meet / 2 and np.median(sizes) == 1)


def with_own_levels(design: Design, kinds: Sequence[np.ndarray]) -> list[np.ndarray]:
    """The kinds of block, with a level for each series of those that are followed."""
    courses = design.linked_courses
    return [numbered(each, courses) if is_followed(design, each) else each for each in kinds]


def unlinked_courses(design: Design, blocks: np.ndarray) -> np.ndarray:
    """A number that courses share if some chain of blocks joins them, apart from a shared start."""
    return linked(design.courses, np.where(design.is_shared, -1 - numbered(design.courses), blocks))


def own_curves(
    design: Design,
    units: Units,
    finest: Model,
    columns: np.ndarray,
    kinds: Sequence[np.ndarray],
    steps: Sequence[int],
) -> list[OwnCurves]:
    """For each of the `kinds` of block that is followed, if some course has several series.

    `finest` is the model of `columns` and those blocks. `steps` are the numbers of cosines.
    """
    levels, found = with_own_levels(design, kinds), []
    waves = cosines(design.times, max(steps))

    def ladder(place: int, groups: np.ndarray, constants: np.ndarray) -> list[Model]:
        others = [*levels[:place], *levels[place + 1 :]]
        terms = (Term(groups, np.c_[constants, waves[:, :k]]) for k in steps)
        return [finest, *(units.model(columns, [*others, term]) for term in terms)]

    def bands(models: list[Model], groups: np.ndarray) -> list[Variation]:
        return [
            Variation(Squares.between(*pair), units.sparse_rows(Term(groups, waves[:, low:high])))
            for pair, (low, high) in zip(pairwise(models), pairwise([0, *steps]), strict=True)
        ]

    for place, blocks in enumerate(map(numbered, kinds)):
        own = series(design, blocks)
        is_replicated = n_groups(own) > n_groups(design.courses)
        if not (is_replicated and is_followed(design, blocks) and units.lie_within(own)):
            continue
        is_crossed = n_groups(own) > n_groups(blocks)
        constants = indicators(design.linked_courses) if is_crossed else np.ones(len(own))
        of_blocks, of_series = bands(ladder(place, blocks, constants), blocks), []
        if is_crossed:
            in_all = bands(ladder(place, own, np.ones(len(own))), own)
            of_series = [
                whole._replace(squares=whole.squares.less(shared.squares))
                for whole, shared in zip(in_all, of_blocks, strict=True)
            ]
        cancel = n_groups(unlinked_courses(design, blocks)) == 1
        found.append(OwnCurves(of_blocks, of_series, cancel))
    return found


def band_by_band(
    models: Sequence[Model], variations: Sequence[Sequence[Variation]]
) -> list[list[Effect]]:
    """From a null model and ever larger ones, the alternatives. Each adds one band of cosines.

    Subjects may differ much in their slopes and little in quicker waves, so each band has its own
    noise. `variations` has a list of the bands for each way in which they may differ.
    """
    effects = [
        effect(Squares.between(*pair), pair[1], [each[band] for each in variations if each])
        for band, pair in enumerate(pairwise(models))
    ]
    return [
        [each._replace(residual=last.residual) for each in effects[: band + 1]]
        for band, last in enumerate(effects)
    ]


def effect(
    signal: Squares, model: Model, variations: Sequence[Variation], *, needs_strata: bool = False
) -> Effect:
    """`signal`, to be held against the `variations`, which are parts of what `model` leaves."""
    strata = tuple(
        Stratum(each.squares, _share(signal, each))
        for each in variations
        if each.squares.df > 0 and signal.df > 0
    )
    return Effect(signal, Squares((model,)), strata, needs_strata)


def _share(signal: Squares, variation: Variation) -> float:
    """The ratio of expected mean squares (Satterthwaite 1946), and never under 1."""
    own = variation.squares.mean_square(variation.columns)
    return max(signal.mean_square(variation.columns) / own, 1.0) if own > 1e-6 else 1.0
