"""The call rule that models of format version 1 were saved with. Nothing fits it any more."""

from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.gaussian import Gaussian, condition
from sfl._numerics.adaptive.model import AdaptiveModel
from sfl._numerics.adaptive.regrid import regrid
from sfl._numerics.layout import Layout
from sfl._numerics.rows import varies

_MIN_PROBABILITY, _MIN_LEAD = 1 / 3, 1.1


class Version1Rule(NamedTuple):
    background: Gaussian  # Of the pool; used only if the pool was a background.
    limits: np.ndarray  # The least of each score of `_likeness` that earns a call.

    def calls(
        self, model: AdaptiveModel, curves: np.ndarray, layout: Layout, probabilities: np.ndarray
    ) -> np.ndarray:
        """Whether each curve has a shape, is like the classes' curves, and has a clear class."""
        members, background = (
            regrid(each, model.layout, layout).model for each in (model.members, self.background)
        )
        rival = background if model.pool_kind == "background" else None
        alike = [
            varies(values) & (_likeness(values, members, rival) >= self.limits).all(axis=1)
            for values in model.scaled_blocks(curves, layout)
        ]
        second, first = np.partition(probabilities, -2, axis=1)[:, -2:].T
        return np.concatenate(alike) & (first >= _MIN_PROBABILITY) & (first >= _MIN_LEAD * second)


def _likeness(curves: np.ndarray, members: Gaussian, background: Gaussian | None) -> np.ndarray:
    """Minus the distance from `members`, and log likelihood ratios to noise and `background`."""
    seen = condition(members, curves)
    noise = _log_density_as_noise(curves, members)
    rival = seen if background is None else condition(background, curves)
    return np.column_stack(
        [-seen.distance, seen.log_density - noise, seen.log_density - rival.log_density]
    )


def _log_density_as_noise(curves: np.ndarray, model: Gaussian) -> np.ndarray:
    """As a level like the model's plus white noise of any size, so blind to the order of times."""
    counts = (~np.isnan(curves)).sum(axis=1).clip(1)
    levels = np.nansum(curves, axis=1) / counts
    spreads = np.nansum((curves - levels[:, None]) ** 2, axis=1) / (counts - 1).clip(1) + 1e-12
    variances = model.covariance.mean() + spreads / counts
    level = np.log(2 * np.pi * counts * variances) + (levels - model.mean.mean()) ** 2 / variances
    # The last term is Schwarz's price for fitting the size.
    return -(level + (counts - 1) * np.log(2 * np.pi * np.e * spreads) + np.log(counts)) / 2
