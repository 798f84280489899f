"""Curves as points, placed so that near ones are likely to share a class. No labels enter."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.gaussian import Gaussian, condition, fit_gaussian, typical
from sfl._numerics.adaptive.grid import Grid
from sfl._numerics.adaptive.model import rescale, typical_deviation
from sfl._numerics.adaptive.priors import power
from sfl._numerics.adaptive.regrid import regrid
from sfl._numerics.adaptive.rows import blocks
from sfl._numerics.layout import Layout

SIZE = slice(-2, None)  # The coordinates that hold a curve's level and its length.
# How far the genes spread in shape, in values, in steps, in level and in length.
_SPREADS = (1.0, 0.5, 0.4, 0.3, 0.3)
_SOFTNESS = 0.3


class Describer(NamedTuple):
    """Everything but `scale` applies to the means of replicates divided by it."""

    scale: float
    mean: np.ndarray  # With `covariance`, fills the gaps.
    covariance: np.ndarray
    whitener: np.ndarray  # Evens out the axes of shape by half: the main ones still count most.
    softness: float  # Added to squared lengths, so that nearly flat curves are not blown up.
    centres: np.ndarray  # An entry for each measure.
    deviations: np.ndarray
    weights: np.ndarray

    def points(self, curves: np.ndarray, fitted: Layout, layout: Layout) -> Iterator[np.ndarray]:
        """A block of rows at a time. `layout` may have other times and fewer courses."""
        model, back, _ = regrid(Gaussian(self.mean, self.covariance), fitted, layout)
        for block in blocks(len(curves), max(curves.shape[1], len(self.weights))):
            seen = condition(model, rescale(layout.average(curves[block]), self.scale))
            filled = self.mean + (seen.filled - model.mean) @ back
            measures = np.hstack(_measures(filled, fitted, self.whitener, self.softness))
            yield _standardise(measures - self.centres, self.deviations, fitted) * self.weights


def fit_describer(means: np.ndarray, layout: Layout) -> Describer:
    """From a sample of all genes, with replicates averaged."""
    scale = typical_deviation(means)
    values = rescale(means, scale)
    model = fit_gaussian(values, Grid.of(layout))
    filled = condition(model, values).filled

    centred = filled - filled.mean(axis=1, keepdims=True)
    units = centred / (np.linalg.norm(centred, axis=1, keepdims=True) + 1e-9)
    size = units.shape[1]
    whitener = power(size * units.T @ units / len(units) + np.eye(size) / 2, -0.25)
    softness = _SOFTNESS * typical(((centred @ whitener) ** 2).sum(axis=1))

    parts = _measures(filled, layout, whitener, softness)
    measures = np.hstack(parts)
    centres = np.median(measures, axis=0)
    deviations = np.array([typical(column) for column in np.abs(measures - centres).T])
    deviations[:size] = 1  # A shape is a direction, which stretching would bend.
    variances = _standardise(measures - centres, deviations, layout).var(axis=0)
    part_of = np.repeat(range(len(parts)), [part.shape[1] for part in parts])
    weights = (_SPREADS / np.sqrt(np.bincount(part_of, variances) + 1e-6))[part_of]
    return Describer(scale, *model, whitener, softness, centres, deviations, weights)


def n_coordinates(layout: Layout) -> int:
    return 3 * len(layout.distinct().times) - len(layout.columns()) + 2


def _measures(
    curves: np.ndarray, layout: Layout, whitener: np.ndarray, softness: float
) -> list[np.ndarray]:
    """Each curve's shape, values, steps from one time to the next, level and log length."""
    levels = curves.mean(axis=1, keepdims=True)
    centred = (curves - levels) @ whitener
    lengths = np.sqrt((centred**2).sum(axis=1, keepdims=True) + softness)
    courses = layout.distinct().courses
    steps = np.diff(curves, axis=1)[:, courses[1:] == courses[:-1]]
    return [centred / lengths, curves, steps, levels, np.log(lengths)]


def _standardise(residuals: np.ndarray, deviations: np.ndarray, layout: Layout) -> np.ndarray:
    """Values and steps become nearly ranks, so that one wild sample cannot move a gene far."""
    scores = residuals / (2 * deviations)
    ranked = slice(len(layout.distinct().times), SIZE.start)
    scores[:, ranked], scores[:, SIZE] = np.tanh(scores[:, ranked]), np.arcsinh(scores[:, SIZE])
    return scores
