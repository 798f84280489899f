"""Curves as points, placed so that near ones are likely to share a class. No labels enter."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from sfl._numerics.adaptive.gaussian import Gaussian, condition, fit_gaussian, typical
from sfl._numerics.adaptive.grid import Grid
from sfl._numerics.adaptive.regrid import regrid
from sfl._numerics.adaptive.rows import blocks
from sfl._numerics.layout import Layout

_SOFTNESS = 0.3
_MAX_VALUE = 1e30


class Describer(NamedTuple):
    scale: float
    mean: np.ndarray
    covariance: np.ndarray
    softness: float
    weights: np.ndarray

    @classmethod
    def fit(cls, means: np.ndarray, layout: Layout) -> Self:
        scale = float(np.nanmedian(np.abs(means))) or 1.0
        values = means.clip(-_MAX_VALUE * scale, _MAX_VALUE * scale) / scale
        model = fit_gaussian(values, Grid.of(layout))
        filled = condition(model, values).filled
        softness = _SOFTNESS * typical(filled.var(axis=1) * filled.shape[1])
        raw = _measure(filled, softness)
        weights = np.r_[np.ones(filled.shape[1]), 0.3 / (raw[:, -2:].std(axis=0) + 1e-9)]
        return cls(scale, *model, softness, weights)

    def points(self, curves: np.ndarray, fitted: Layout, layout: Layout) -> Iterator[np.ndarray]:
        model, back, _ = regrid(Gaussian(self.mean, self.covariance), fitted, layout)
        for block in blocks(len(curves), max(curves.shape[1], len(self.mean))):
            means = layout.average(curves[block])
            values = means.clip(-_MAX_VALUE * self.scale, _MAX_VALUE * self.scale) / self.scale
            filled = self.mean + (condition(model, values).filled - model.mean) @ back
            yield _measure(filled, self.softness) * self.weights


def _measure(curves: np.ndarray, softness: float) -> np.ndarray:
    levels = curves.mean(axis=1, keepdims=True)
    lengths = np.sqrt(((curves - levels) ** 2).sum(axis=1, keepdims=True) + softness)
    return np.hstack([(curves - levels) / lengths, levels, np.log(lengths)])
