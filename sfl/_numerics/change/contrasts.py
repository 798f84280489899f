"""Any contrast of the fitted curves, with its standard error and its moderated t test."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import stdtr

from sfl._numerics.change.design import indicators, numbered
from sfl._numerics.change.fit import CurveModel, Curves
from sfl._numerics.change.least_squares import Model, Term
from sfl._numerics.change.moderation import Variances, moderate, moderate_ratio, noisiest
from sfl._numerics.change.subjects import is_followed, with_own_levels
from sfl._numerics.rows import blocks

_ROUNDING = 1e-3  # A contrast that the samples cannot give is missed by far more.


class Contrast(NamedTuple):
    """An entry for each row. The error is NaN where the samples cannot give one."""

    estimate: np.ndarray
    error: np.ndarray
    p: np.ndarray  # Two-sided.


class Contrasts:
    """The contrasts of some rows' `curves`. Their weights have an entry for each place.

    Without subjects, the error is that of limma's moderated t. With them, it is held against how
    much the subjects differ in that very contrast, as the F tests are.
    """

    def __init__(
        self, model: CurveModel, values: np.ndarray, curves: Curves, abundance: np.ndarray | None
    ) -> None:
        self.model, self.curves, self._abundance = model, curves, abundance
        self._observed = model.units.observe(values)
        self._seen = ~np.isnan(self._observed)
        self._residuals: dict[Model, np.ndarray] = {}

    def estimate(self, weights: np.ndarray) -> np.ndarray:
        if not np.isclose(weights.sum(), 0):
            raise ValueError("The weights of a contrast add up to zero.")
        if self.model.design.is_centred and not self._is_within_courses(weights):
            return np.full(len(self._seen), np.nan)
        return self.curves.fitted[:, weights != 0] @ weights[weights != 0]

    def test(self, weights: np.ndarray) -> Contrast:
        scales = self._scales(weights)
        estimate = np.where(np.isnan(scales), np.nan, self.estimate(weights))
        noise = self._noise_of(weights)
        error = np.sqrt(np.where((scales > 0) & ~np.isnan(estimate), scales * noise.values, np.nan))
        return Contrast(estimate, error, 2 * stdtr(noise.df, -np.abs(estimate / error)))

    @cached_property
    def _noise(self) -> Variances:
        return moderate(self.curves.noise, self._abundance)

    @cached_property
    def _noise_within_series(self) -> Variances:
        """Less what one subject's levels in several courses add. That is held against it apart."""
        design = self.model.design
        levels = with_own_levels(design, design.lasting_blocks)
        model = self.model.units.model(np.c_[self.model.columns, design.covariates], levels)
        if model.rank == self.model.within.model.rank or not model.df:
            return self._noise
        fit = model.fit(self._observed)
        df = np.where(fit.df > 0, fit.df, np.nan)
        return moderate(Variances(fit.squares / df, df), self._abundance)

    @cached_property
    def _without_subjects(self) -> Model:
        columns = np.c_[self.model.columns, self.model.design.covariates]
        return self.model.units.model(columns, self.model.crossed)

    def _is_within_courses(self, weights: np.ndarray) -> bool:
        return np.allclose(weights @ indicators(self.model.design.layout.distinct().courses), 0)

    def _scales(self, weights: np.ndarray) -> np.ndarray:
        """For each row, the estimate's variance if a sample's is 1; NaN if it cannot be had."""
        complete = np.ones((1, self._seen.shape[1]), dtype=bool)
        scales = np.full(len(self._seen), (self._influences(weights, complete) ** 2).sum())
        rows = np.flatnonzero(~self._seen.all(axis=1))
        for block in blocks(len(rows), complete.size):
            influences = self._influences(weights, self._seen[rows[block]])
            scales[rows[block]] = (influences**2).sum(axis=1)
        return scales

    def _influences(self, weights: np.ndarray, seen: np.ndarray) -> np.ndarray:
        """Rows x units: the weight of each observation in the estimate."""
        model = self.model
        if not (model.design.adjusts or model.is_smooth):  # Each curve is plain means.
            places = np.flatnonzero(weights)
            means = model.of_units(np.eye(len(weights))[places])
            shares_seen = seen @ (means * model.units.roots).T
            return seen * ((weights[places] / np.where(shares_seen, shares_seen, np.nan)) @ means)
        wanted = np.broadcast_to(model.of_units(weights), seen.shape)
        between = model.between.influences(wanted, seen) if model.between else 0
        influences = between + model.within.influences(wanted - between, seen)
        missed = np.linalg.norm((wanted - influences) @ model.within.basis, axis=1)
        is_given = missed <= _ROUNDING * np.linalg.norm(wanted, axis=1) + 1e-12
        return np.where(is_given[:, None], influences, np.nan)

    def _noise_of(self, weights: np.ndarray) -> Variances:
        """The variance of a sample, raised by what the subjects add to this contrast."""
        design, units, candidates = self.model.design, self.model.units, []
        unknown = Variances(*np.full((2, len(self._seen)), np.nan))
        influences = self._influences(weights, np.ones((1, self._seen.shape[1]), dtype=bool))[0]
        if not np.abs(influences).max() > 0:
            return unknown
        for kind in design.lasting_blocks:
            levels = units.sparse_rows(Term(numbered(kind), np.ones((len(kind), 1))))
            # Within blocks, their own levels cancel in the estimate.
            is_between = np.abs(influences @ levels).max() > _ROUNDING * np.abs(influences).max()
            own = None
            if units.lie_within(kind) and (is_between or is_followed(design, kind)):
                own = self._spread(influences, levels, is_between=is_between)
            if own is not None:
                candidates.append(moderate_ratio(own, self._noise_within_series, self._abundance))
            elif is_between:
                return unknown
        return noisiest(candidates, self._noise)

    def _spread(
        self, influences: np.ndarray, levels: sparse.csr_array, *, is_between: bool
    ) -> Variances | None:
        """The variance among the blocks' own parts of a contrast, or None if there are too few.

        It is the cluster-robust variance, scaled to be unbiased, with Bell and McCaffrey's (2002)
        degrees of freedom. Both are worked out for the blocks' levels if those add to the estimate,
        and otherwise for independent noise.
        """
        model = self._without_subjects if is_between else self.model.within.model
        parts = (levels != 0).T * influences
        left, true = model.fit(parts.toarray()).residuals, influences @ influences
        if is_between:
            left, true = left @ levels, ((influences @ levels) ** 2).sum()
        products = left @ left.T
        if (share_left := products.trace() / true) < _ROUNDING**2:
            return None
        if model not in self._residuals:
            self._residuals[model] = model.fit(self._observed).residuals
        squares = ((self._residuals[model] @ parts.T) ** 2).sum(axis=1)
        whole = influences @ influences
        seen = self._seen @ influences**2 / whole  # The share that a row with gaps still has.
        seen = np.where((seen > _ROUNDING) & (squares > 0), seen, np.nan)
        df = products.trace() ** 2 / (products**2).sum()
        return Variances(squares / (share_left * seen * whole), (df * seen).clip(0.5))
