"""Curves as points, placed so that near ones are likely to share a class. No labels enter."""

from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.gaussian import Gaussian, condition, fit_gaussian, typical
from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.adaptive.model import rescale, typical_deviation
from sfl._numerics.adaptive.priors import power
from sfl._numerics.adaptive.regrid import regrid
from sfl._numerics.layout import Layout
from sfl._numerics.membership.abundance import are_amounts
from sfl._numerics.membership.columns import Columns, experiment_levels

_SPREAD = 0.4  # How far the genes spread in each kind of feature, where in shape they spread by 1.
_SOFTNESS = 0.5  # In typical squared lengths.


class Features(NamedTuple):
    """A curve's shape; its values, responses and steps between times; its level and length."""

    layout: Layout
    experiments: np.ndarray  # This and the next three have an entry for each column.
    scale: np.ndarray  # What follows applies to the values divided by it.
    swings_about_level: np.ndarray  # True for amounts. Log ratios swing about zero.
    mean: np.ndarray  # With `covariance`, fills the gaps.
    covariance: np.ndarray
    whitener: np.ndarray  # Evens out the axes of shape by half: the main ones still count most.
    softness: float  # Added to squared lengths, so that nearly flat curves are not blown up.
    centres: np.ndarray  # This and the next two have an entry for each feature.
    deviations: np.ndarray
    weights: np.ndarray

    def complete(self, means: np.ndarray, layout: Layout) -> np.ndarray:
        """The curves in the model's scale and at its times, with their gaps filled.

        `means` has a column for each entry of `layout`, which may have other times and other
        courses. A curve with no value in the model's courses stays NaN.
        """
        scale_of = dict(zip(self.layout.courses, self.scale, strict=True))
        own = np.isin(layout.courses, self.layout.courses)
        if not own.any():
            return np.full((len(means), len(self.mean)), np.nan)
        layout = Layout(layout.times[own], layout.courses[own])
        values = rescale(means[:, own], np.array([scale_of[name] for name in layout.courses]))

        regridded, back, _ = regrid(Gaussian(self.mean, self.covariance), self.layout, layout)
        filled = condition(regridded, values).filled
        curves = self.mean + (filled - regridded.mean) @ back
        curves[np.isnan(values).all(axis=1)] = np.nan
        return curves

    def baselines(self, curves: np.ndarray) -> np.ndarray:
        """What each complete curve would be if the gene did not respond."""
        return np.where(self.swings_about_level, experiment_levels(curves, self.experiments), 0)

    def points(self, curves: np.ndarray) -> np.ndarray:
        """Complete curves x features."""
        raw = np.hstack(self._raw_features(curves))
        return self._standardise(raw) * self.weights

    def locate(self, curves: np.ndarray, layout: Layout) -> np.ndarray:
        """`points` for curves with replicates and gaps; NaN for one without these courses."""
        return self.points(self.complete(layout.average(curves), layout.distinct()))

    def _raw_features(self, curves: np.ndarray) -> list[np.ndarray]:
        levels = experiment_levels(curves, self.experiments)
        whitened = (curves - levels) @ self.whitener
        lengths = np.sqrt((whitened**2).sum(axis=1, keepdims=True) + self.softness)
        within_a_course = self.layout.courses[1:] == self.layout.courses[:-1]
        steps = np.diff(curves, axis=1)[:, within_a_course]
        one_for_each_experiment = np.unique(self.experiments, return_index=True)[1]
        sizes = [levels[:, one_for_each_experiment], np.log(lengths)]
        responses = curves - np.where(self.swings_about_level, levels, 0)
        return [whitened / lengths, curves, responses, steps, *sizes]

    def _standardise(self, raw: np.ndarray) -> np.ndarray:
        """All but shape and size become nearly ranks, so one wild sample cannot move a gene far."""
        points = (raw - self.centres) / (2 * self.deviations)
        n_sizes = len(np.unique(self.experiments)) + 1
        ranked, sizes = slice(len(self.mean), -n_sizes), slice(-n_sizes, None)
        points[:, ranked] = np.tanh(points[:, ranked])
        points[:, sizes] = np.arcsinh(points[:, sizes])
        return points


def n_features(layout: Layout, experiments: np.ndarray) -> int:
    n_times, n_courses = len(layout.times), len(layout.columns())
    return 3 * n_times + (n_times - n_courses) + len(np.unique(experiments)) + 1


def fit_features(sample: np.ndarray, columns: Columns) -> Features:
    """From a sample of all genes, with replicates averaged."""
    layout, experiments, is_abundance = columns
    n_times = len(layout.times)
    scale, swings_about_level = np.ones(n_times), is_abundance.copy()
    swings = sample - experiment_levels(sample, experiments)
    for experiment in np.unique(experiments):
        own = experiments == experiment
        scale[own] = typical_deviation(swings[:, own])
        swings_about_level[own] |= are_amounts(sample[:, own])

    values = rescale(sample, scale)
    gaussian = fit_gaussian(values, TimeGrid.of(layout))
    curves = condition(gaussian, values).filled

    centred = curves - experiment_levels(curves, experiments)
    directions = centred / (np.linalg.norm(centred, axis=1, keepdims=True) + 1e-9)
    moment = n_times * directions.T @ directions / len(directions)
    whitener = power(moment + np.eye(n_times) / 2, -0.25)
    softness = _SOFTNESS * typical(((centred @ whitener) ** 2).sum(axis=1))

    unset = np.empty(0)
    fitted = (layout, experiments, scale, swings_about_level, *gaussian, whitener, softness)
    return _balance(Features(*fitted, unset, unset, unset), curves)


def _balance(features: Features, curves: np.ndarray) -> Features:
    """Set the centres, deviations and weights that give each kind of feature its spread."""
    kinds = features._raw_features(curves)
    raw = np.hstack(kinds)
    centres = np.median(raw, axis=0)
    deviations = np.array([typical(column) for column in np.abs(raw - centres).T])
    deviations[: curves.shape[1]] = 1  # A shape is a direction, which stretching would bend.
    features = features._replace(centres=centres, deviations=deviations)

    kind_of = np.repeat(range(len(kinds)), [kind.shape[1] for kind in kinds])
    variances = np.bincount(kind_of, features._standardise(raw).var(axis=0))
    spreads = np.where(kind_of == 0, 1, _SPREAD)
    return features._replace(weights=spreads / np.sqrt(variances[kind_of] + 1e-6))
