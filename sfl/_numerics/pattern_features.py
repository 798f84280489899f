"""The curves of changing genes as points, placed so that near ones share a pattern."""

from collections.abc import Callable

import numpy as np
from scipy.stats import rankdata

from sfl._numerics.adaptive.gaussian import condition, fit_gaussian, typical
from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.adaptive.model import rescale, typical_deviation
from sfl._numerics.adaptive.priors import power
from sfl._numerics.membership.columns import Columns, experiment_levels
from sfl._numerics.rows import blocks, thin

_MOST_TO_LEARN_FROM = 7000
_SPREAD = 0.4  # How far the genes spread in each other kind of feature, if in shape it is 1.
_SOFTNESS = 0.5  # In typical squared lengths. It keeps nearly flat curves from being blown up.


def completed(responses: np.ndarray, columns: Columns) -> np.ndarray:
    """The curves with every experiment on one scale, and their gaps filled from like genes."""
    sample, scales = thin(responses, _MOST_TO_LEARN_FROM), np.ones(responses.shape[1])
    swings = sample - experiment_levels(sample, columns.experiments)
    for experiment in np.unique(columns.experiments):
        own = columns.experiments == experiment
        scales[own] = typical_deviation(swings[:, own])
    usual = fit_gaussian(rescale(sample, scales), TimeGrid.of(columns.layout))
    parts = (rescale(responses[rows], scales) for rows in blocks(*responses.shape))
    return np.vstack([condition(usual, part).filled for part in parts])


def as_points(curves: np.ndarray, columns: Columns, abundance: np.ndarray) -> np.ndarray:
    """Complete curves x features: shape, responses, steps, strength and, of ratios, their level."""
    levels = experiment_levels(curves, columns.experiments)
    shapes, strengths = _shapes_and_strengths(curves - levels)
    strengths = _balanced(strengths, np.arcsinh)
    # Faint genes must swing further to be seen, so strength counts only beside like genes.
    if columns.is_abundance.any():
        ranks = rankdata(np.nan_to_num(abundance)) / len(curves)
        strengths -= np.polynomial.Polynomial.fit(ranks, strengths[:, 0], 3)(ranks)[:, None]

    responses = _balanced(curves - np.where(columns.is_abundance, levels, 0), np.tanh)
    within_a_course = columns.layout.courses[1:] == columns.layout.courses[:-1]
    steps = _balanced(np.diff(curves, axis=1)[:, within_a_course], np.tanh)
    # A ratio's own height is part of its response, and so counts again.
    firsts = np.unique(columns.experiments, return_index=True)[1]
    heights = responses[:, ~columns.is_abundance]
    mean_heights = _balanced(levels[:, firsts], np.arcsinh)[:, ~columns.is_abundance[firsts]]
    others = np.hstack([responses, steps, strengths, heights, mean_heights])
    return np.c_[_with_unit_spread(shapes / 2), _SPREAD * others]


def _shapes_and_strengths(swings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each curve's direction, with the axes evened out by half; and the log of its length."""
    sample, n_places = thin(swings, _MOST_TO_LEARN_FROM), swings.shape[1]
    directions = sample / (np.linalg.norm(sample, axis=1, keepdims=True) + 1e-9)
    moment = n_places * directions.T @ directions / len(directions)
    whitened = swings @ power(moment + np.eye(n_places) / 2, -0.25)
    squares = (whitened**2).sum(axis=1, keepdims=True)
    lengths = np.sqrt(squares + _SOFTNESS * typical(thin(squares[:, 0], _MOST_TO_LEARN_FROM)))
    return whitened / lengths, np.log(lengths)


def _balanced(features: np.ndarray, squash: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """The features nearly as ranks, so that one wild sample cannot move a gene far."""
    sample = thin(features, _MOST_TO_LEARN_FROM)
    centres = np.median(sample, axis=0)
    deviations = np.array([typical(column) for column in np.abs(sample - centres).T])
    return _with_unit_spread(squash((features - centres) / (2 * deviations)))


def _with_unit_spread(features: np.ndarray) -> np.ndarray:
    return features / np.sqrt(thin(features, _MOST_TO_LEARN_FROM).var(axis=0).sum() + 1e-6)
