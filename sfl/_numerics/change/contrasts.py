"""Any contrast of the fitted curves, with its standard error and its moderated t test."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from sfl._numerics.change.design import indicators, linked
from sfl._numerics.change.fit import CurveModel
from sfl._numerics.change.moderation import Variances, moderate
from sfl._numerics.rows import blocks

_ROUNDING = 1e-3  # A contrast that the samples cannot give is missed by far more.


class Contrast(NamedTuple):
    """An entry for each row. The error is NaN where the samples cannot give one."""

    estimate: np.ndarray
    error: np.ndarray
    df: np.ndarray

    @property
    def p(self) -> np.ndarray:
        """Two-sided."""
        return 2 * stdtr(self.df, -np.abs(self.estimate / self.error))


def contrast(
    model: CurveModel,
    weights: np.ndarray,
    values: np.ndarray,
    abundance: np.ndarray | None = None,
) -> Contrast:
    """The sum of each row's curves under `weights`, which has an entry for each place.

    Its variance is a sum over the noise within blocks and that between them, each moderated, and
    its degrees of freedom are Satterthwaite's. Without subjects, that is limma's moderated t.
    Blocks that lie in one time count as noise, also where they cancel between two courses: the
    error is then too large.
    """
    if not np.isclose(weights.sum(), 0):
        raise ValueError("The weights of a contrast add up to zero.")
    curves, observed = model.fit(values), model.units.observe(values)
    estimate = curves.fitted[:, weights != 0] @ weights[weights != 0]
    parts = (_scales(model, weights, ~np.isnan(observed[rows])) for rows in blocks(*values.shape))
    of_within, of_between = np.hstack([np.empty((2, 0)), *parts])
    if model.design.is_centred and not _is_within_courses(model, weights):
        of_within[:] = np.nan
    estimate[np.isnan(of_within)] = np.nan

    noise = moderate(curves.noise, abundance)
    variance, df = of_within * noise.values, noise.df
    if (needs := of_between > _ROUNDING**2 * of_within).any():
        between = moderate(_noise_between(model, observed), abundance)
        added = of_between * between.values
        joint_df = (variance + added) ** 2 / (variance**2 / df + added**2 / between.df)
        variance, df = np.where(needs, [variance + added, joint_df], [variance, df])
    return Contrast(estimate, np.where(np.isnan(estimate), np.nan, np.sqrt(variance)), df)


def _scales(model: CurveModel, weights: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """For each row, what the variances within and between blocks are multiplied by; or NaN."""
    wanted = np.broadcast_to(model.of_units(weights), seen.shape)
    between = model.between.influences(wanted, seen) if model.between else np.zeros(seen.shape)
    within = model.within.influences(wanted - between, seen)
    missed = np.linalg.norm((wanted - between - within) @ model.within.basis, axis=1)
    is_given = missed < _ROUNDING * np.linalg.norm(wanted, axis=1)
    return np.where(is_given, [(within**2).sum(axis=1), (between**2).sum(axis=1)], np.nan)


def _is_within_courses(model: CurveModel, weights: np.ndarray) -> bool:
    return np.allclose(weights @ indicators(model.design.layout.distinct().courses), 0)


def _noise_between(model: CurveModel, observed: np.ndarray) -> Variances:
    """The mean square of the blocks that hide something, beside the curves and all else."""
    columns, subjects = np.c_[model.columns, model.design.covariates], linked(*model.hiding)
    if not model.units.lie_within(subjects):
        return Variances(*np.full((2, len(observed)), np.nan))
    without = model.units.model(columns, model.crossed).fit(observed)
    beside = model.units.model(columns, [*model.crossed, subjects]).fit(observed)
    df = without.df - beside.df
    return Variances((without.squares - beside.squares) / np.where(df > 0, df, np.nan), df)
