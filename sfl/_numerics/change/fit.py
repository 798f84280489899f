"""The model of one experiment: value = the course's curve at that time + blocks + covariates.

A curve has a free mean at each time if most times have replicates. Otherwise it has the finest
cosines that are tested, so that something is left to tell the noise and the covariates by.

The curves are fitted within the blocks. What the blocks hide there, such as the level of a course
that has subjects of its own, is then fitted between them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import orth

from sfl._numerics.change.design import (
    Design,
    Units,
    course_curves,
    group_means,
    indicators,
    linked,
    most_cosines,
    n_groups,
)
from sfl._numerics.change.least_squares import Solution
from sfl._numerics.change.moderation import Variances
from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.rows import blocks
from sfl._threads import for_each

_REPLICATED = 1.5  # Samples for each time, from which a course needs no smoothing.


class Curves(NamedTuple):
    """Each row's fit. Its places are the distinct courses and times, as in `Layout.distinct`."""

    adjusted: np.ndarray  # Rows x columns: the values, less their blocks and covariates.
    means: np.ndarray  # Rows x places: the mean of those; NaN at a place without a value.
    fitted: np.ndarray  # Likewise, the model's curve. With replicates it is the means.
    noise: Variances  # Of a sample of weight 1, about that curve. NaN if nothing is left.

    def only(self, rows: np.ndarray | slice) -> "Curves":
        noise = Variances(self.noise.values[rows], self.noise.df[rows])
        return Curves(self.adjusted[rows], self.means[rows], self.fitted[rows], noise)


class Stage:
    """Fits some columns beside blocks and covariates, which take all that could be either."""

    def __init__(
        self, design: Design, units: Units, columns: np.ndarray, blocks: Sequence[np.ndarray]
    ) -> None:
        self.basis = orth(units.rows(columns), rcond=1e-9)
        others = units.rows(np.c_[np.ones(len(columns)), design.covariates])
        # By Frisch and Waugh's theorem, the columns keep their coefficients once cleared.
        cleared = units.model_of_rows(others, blocks).fit(self.basis.T).residuals.T
        self.model = units.model_of_rows(np.c_[cleared, others], blocks)

    def part(self, solution: Solution) -> np.ndarray:
        """Rows x units: what the columns contribute to a solution of `model`, up to a constant."""
        return self.model.coefficients(solution)[:, : self.basis.shape[1]] @ self.basis.T

    def influences(self, contrasts: np.ndarray, seen: np.ndarray) -> np.ndarray:
        """Rows x units: the weight of each observation in that row's contrast of `part`."""
        return self.model.influences(contrasts @ self.basis, seen)


class CurveModel:
    """The model of a design, ready to be fitted to any rows.

    Attributes
    ----------
    within, between
        The two stages. There is none between the blocks unless they hide something.
    hiding, crossed
        The kinds of block that hide something, and the others.
    """

    def __init__(self, design: Design) -> None:
        self.design, self.units = design, design.units(by_course=True)
        self.places = design.layout.places()
        self.columns = curve_columns(design)
        self.is_smooth = is_smooth(design)
        self.within = Stage(design, self.units, self.columns, design.lasting_blocks)

        self.hiding, self.crossed, hidden = [], [], []
        for each in design.lasting_blocks:
            if n_groups(parts := _unlinked_parts(design, each)) > 1:
                self.hiding.append(each)
                hidden.append(indicators(parts))
            else:
                self.crossed.append(each)
        self.between = None
        if hidden:
            self.between = Stage(design, self.units, np.hstack(hidden), self.crossed)

    @property
    def is_free(self) -> np.ndarray:
        """For each place, whether its course has a free mean at each time."""
        courses = self.design.layout.distinct().columns().values()
        pairs = zip(courses, _n_cosines(self.design), strict=True)
        return np.concatenate([np.full(len(own), k == len(own) - 1) for own, k in pairs])

    @property
    def column_weights(self) -> np.ndarray:
        """What each column counts for in the mean of its place. A unit's columns count as one."""
        pairs = self.units.codes * len(self.places) + self.places
        _, which, sizes = np.unique(pairs, return_inverse=True, return_counts=True)
        return self.design.weights / sizes[which]

    def of_units(self, weights: np.ndarray) -> np.ndarray:
        """From contrasts of the places, one in each row, to the same contrasts of the units."""
        shares = self.column_weights / np.bincount(self.places, self.column_weights)[self.places]
        shared_out = sparse.csr_array((shares, (self.places, self.units.codes)))
        return weights @ shared_out / self.units.roots

    def widest_noise(self) -> float:
        """The variance of a complete curve along its noisiest direction, if a sample's is 1."""
        n_places = n_groups(self.places)
        swings = self.of_units(np.eye(n_places) - 1 / n_places)
        influences = self.within.influences(swings, np.ones(swings.shape, dtype=bool))
        return float(np.linalg.norm(influences, 2) ** 2)

    def fit(self, values: np.ndarray) -> Curves:
        """`values` is rows x columns, with NaN for a gap."""
        adjusted = np.empty(values.shape) if self.design.adjusts else values
        means = np.empty((len(values), n_groups(self.places)))
        fitted = np.empty(means.shape) if self.is_smooth else means
        variances, df = np.full((2, len(values)), np.nan)
        codes, roots, weights = self.units.codes, self.units.roots, self.column_weights

        def fit_block(rows: slice) -> None:
            # Gaps may leave a part of the model unseen, which is then put at zero.
            observed = self.units.observe(values[rows] - mean_levels(values[rows])[:, None])
            solution = self.within.model.fit(observed)
            if self.design.adjusts:
                effects = self._effects(observed, solution) / roots
                adjusted[rows] = values[rows] - effects[:, codes]
            means[rows] = group_means(adjusted[rows], self.places, weights)
            if self.is_smooth:
                on_curve = adjusted[rows] - (solution.residuals / roots)[:, codes]
                fitted[rows] = group_means(on_curve, self.places, weights)
            df[rows] = solution.df
            np.divide(solution.squares, solution.df, out=variances[rows], where=solution.df > 0)

        for_each(fit_block, blocks(*values.shape))
        return Curves(adjusted, means, fitted, Variances(variances, df))

    def _effects(self, observed: np.ndarray, solution: Solution) -> np.ndarray:
        """Rows x units: what the blocks and covariates add. Its mean is zero in each row."""
        left = observed - self.within.part(solution)
        if self.between:
            left -= self.between.part(self.between.model.fit(left))
        effects, roots = left - solution.residuals, self.units.roots
        weights = np.where(np.isnan(effects), np.nan, roots**2)
        return effects - (mean_levels(effects * roots) / mean_levels(weights))[:, None] * roots


def curve_columns(design: Design) -> np.ndarray:
    """The model's columns for the curves."""
    return course_curves(design, _n_cosines(design))


def is_smooth(design: Design) -> bool:
    """Whether some course has too few replicates for a free mean at each time."""
    return sum(1 + k for k in _n_cosines(design)) < n_groups(design.layout.places())


def _n_cosines(design: Design) -> list[int]:
    """For each course. A cosine for each later time frees every mean."""
    units, counts = design.units(by_course=True), []
    for own, most in zip(indicators(design.courses).T, most_cosines(design, units), strict=True):
        n_times = n_groups(design.times[own])
        is_replicated = n_groups(units.codes[own]) >= _REPLICATED * n_times
        counts.append(n_times - 1 if is_replicated or not most else most)
    return counts


def _unlinked_parts(design: Design, blocks: np.ndarray) -> np.ndarray:
    """Number the parts of the design that have no block in common, and so are compared between.

    If each part is one block, a step between times is taken for the blocks' own, as in the tests.
    """
    parts = linked(design.layout.places(), design.samples, blocks)
    if n_groups(parts) < n_groups(blocks):
        return parts
    return linked(design.courses, design.samples, blocks)
