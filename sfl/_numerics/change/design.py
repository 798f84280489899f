"""What is known of one experiment's samples, and the parts that models of them are made of."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from sfl._numerics.change.least_squares import Model, Term
from sfl._numerics.layout import Layout, average_replicates


class Design(NamedTuple):
    """An entry for each column of one experiment."""

    times: np.ndarray
    courses: np.ndarray
    samples: np.ndarray  # A number for each. A shared start has a column in each of its courses.
    blocks: tuple[np.ndarray, ...]  # For each kind of block, such as donors and batches, numbers.
    covariates: np.ndarray  # Columns x standardised numbers, and indicators of categories.
    weights: np.ndarray  # In inverse proportion to each sample's variance.
    is_centred: bool = False  # Whether each course has lost its level.

    def only(self, columns: np.ndarray) -> "Design":
        return Design(
            self.times[columns],
            self.courses[columns],
            self.samples[columns],
            tuple(blocks[columns] for blocks in self.blocks),
            self.covariates[columns],
            self.weights[columns],
            self.is_centred,
        )

    @property
    def layout(self) -> Layout:
        return Layout(self.times, self.courses)

    @property
    def is_shared(self) -> np.ndarray:
        return pd.Index(self.samples).duplicated(keep=False)

    @property
    def linked_courses(self) -> np.ndarray:
        """A number that courses with a shared start share: flat, they would be one."""
        return numbered(self.courses) if self.is_centred else linked(self.courses, self.samples)

    def lie_in_one_time(self, blocks: np.ndarray) -> bool:
        return _lies_within(blocks, self.times)

    def lie_in_one_course(self, blocks: np.ndarray) -> bool:
        """Whether each of several blocks does, apart from a shared start."""
        own = ~self.is_shared
        return n_groups(blocks) > 1 and _lies_within(blocks[own], self.courses[own])

    @property
    def lasting_blocks(self) -> list[np.ndarray]:
        """The kinds of block that meet several times, and so can be told from time."""
        return [blocks for blocks in self.blocks if not self.lie_in_one_time(blocks)]

    @property
    def brief_blocks(self) -> list[np.ndarray]:
        """The other kinds, whose every block lies in one time."""
        return [blocks for blocks in self.blocks if self.lie_in_one_time(blocks)]

    @property
    def subjects(self) -> list[np.ndarray]:
        """The kinds of block that each go through the times of one course.

        Courses must then differ by more than their subjects do, or any two donors would differ
        from any two others.
        """
        return [blocks for blocks in self.lasting_blocks if self.lie_in_one_course(blocks)]

    @property
    def adjusts(self) -> bool:
        """Whether there is any block or covariate to take out of the values."""
        return bool(self.lasting_blocks or self.covariates.size)

    def units(self, *, by_course: bool) -> "Units":
        """The samples. But a block that never meets another time is one sample of its time.

        With `by_course`, it is one sample of each course that it holds.
        """
        samples, brief = numbered(self.samples), self.brief_blocks
        if not brief:
            return Units(samples, self.weights)
        first_courses = self.courses[np.unique(samples, return_index=True)[1]]
        parts = [linked(*brief), first_courses[samples]] if by_course else [linked(*brief)]
        return Units(numbered(*parts), self.weights)


class Units(NamedTuple):
    """The independent units that the columns are averaged into. A model has a row for each.

    Observations and models are multiplied by the root of each unit's weight, so that plain least
    squares on them is weighted least squares.
    """

    codes: np.ndarray  # For each column, the number of its unit, or -1 to leave it out.
    weights: np.ndarray  # Of each column.

    @property
    def roots(self) -> np.ndarray:
        """The square root of each unit's weight, which is the mean of its columns'."""
        return np.sqrt(group_means(self.weights[None], self.codes)[0])

    def lie_within(self, blocks: np.ndarray) -> bool:
        """Whether no unit is a mean over several `blocks`, whose differences it would hide."""
        return _lies_within(self.codes, blocks)

    def observe(self, values: np.ndarray) -> np.ndarray:
        """From rows x columns to rows x units."""
        means = group_means(values, self.codes, self.weights)
        return means if (self.weights == 1).all() else means * self.roots

    def rows(self, columns: np.ndarray) -> np.ndarray:
        """From a part of a model with a row for each column, to one with a row for each unit."""
        return self.observe(columns.T.astype(float)).T

    def sparse_rows(self, term: Term) -> sparse.csr_array:
        """As `rows`, for a term of many groups."""
        totals = np.bincount(self.codes, self.weights)
        shares = self.weights * (self.roots / totals)[self.codes]
        return sparse.csr_array((shares, (self.codes, np.arange(len(shares))))) @ term.by_group()

    def model(self, columns: np.ndarray, blocks: Sequence[np.ndarray | Term] = ()) -> Model:
        """The model of `columns` and of a level for each block, given for the design's columns."""
        return self.model_of_rows(self.rows(columns), blocks)

    def model_of_rows(self, rows: np.ndarray, blocks: Sequence[np.ndarray | Term] = ()) -> Model:
        """As `model`, with `rows` already given for the units."""
        terms, firsts = [], np.unique(self.codes, return_index=True)[1]
        for each in blocks:
            groups, own = each if isinstance(each, Term) else (each, np.ones((len(each), 1)))
            if self.lie_within(groups):
                terms.append(Term(numbered(groups[firsts]), self.rows(own)))
            else:
                rows = np.c_[rows, self.rows(Term(numbered(groups), own).spelled_out())]
        return Model(rows, terms)


def group_means(
    values: np.ndarray, groups: np.ndarray, weights: np.ndarray | None = None
) -> np.ndarray:
    """A column for each number from 0 in `groups`: the mean of its finite values, or NaN."""
    if np.array_equal(groups, np.arange(values.shape[1])):
        return values
    if weights is not None and (weights != 1).any():
        of_values = np.where(np.isnan(values), np.nan, weights)
        return group_means(values * weights, groups) / group_means(of_values, groups)
    return average_replicates(values[:, groups >= 0], groups[groups >= 0])


def cosines(times: np.ndarray, k: int, own: np.ndarray | slice = slice(None)) -> np.ndarray:
    """Columns x the first `k` cosines in the rank of the `own` times; zero elsewhere."""
    distinct, ranks = np.unique(times[own], return_inverse=True)
    waves = np.zeros((len(times), k))
    waves[own] = np.cos(np.pi * np.outer((ranks + 0.5) / len(distinct), np.arange(1, k + 1)))
    return waves


def course_curves(design: Design, n_cosines: Sequence[int]) -> np.ndarray:
    """Columns x a level for each course, and as many cosines of its own as `n_cosines` gives it."""
    courses = indicators(design.courses)
    waves = (cosines(design.times, k, own) for own, k in zip(courses.T, n_cosines, strict=True))
    return np.hstack([courses, *waves])


def most_cosines(design: Design, units: Units) -> list[int]:
    """For each course, as many cosines as leave half of its degrees of freedom for the noise."""
    return [
        min(n_groups(design.times[own]) - 1, (n_groups(units.codes[own]) - 1) // 2)
        for own in indicators(design.courses).T
    ]


def linked(*groupings: np.ndarray) -> np.ndarray:
    """A number from 0 for each column. Columns share it if any chain of groups joins them.

    >>> linked(np.array([0, 0, 1, 2]), np.array([0, 1, 1, 2])).tolist()
    [0, 0, 0, 1]
    """
    n_columns = len(groupings[0])
    firsts = [np.unique(own, return_index=True)[1][own] for own in map(numbered, groupings)]
    ends = np.tile(np.arange(n_columns), len(groupings)), np.concatenate(firsts)
    links = sparse.coo_array((np.ones(len(ends[0])), ends), (n_columns, n_columns))
    return connected_components(links, directed=False)[1]


def numbered(*keys: np.ndarray) -> np.ndarray:
    """A number from 0 for each combination, in order of first appearance."""
    return pd.factorize(keys[0] if len(keys) == 1 else pd.MultiIndex.from_arrays(keys))[0]


def indicators(groups: np.ndarray) -> np.ndarray:
    return groups[:, None] == pd.unique(groups)


def n_groups(groups: np.ndarray) -> int:
    return len(pd.unique(groups))


def _lies_within(groups: np.ndarray, others: np.ndarray) -> bool:
    return len(set(zip(groups.tolist(), others.tolist(), strict=True))) == n_groups(groups)
