"""Ways to look at a curve, and the classifier that adds up a linear map of each."""

from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.gaussian import typical
from sfl._numerics.adaptive.grid import TimeGrid

VALUES, DIRECTION, SHAPE, QUADRATIC = range(4)
_SOFTNESS = np.array([1.0, 0.3])


class Discriminant(NamedTuple):
    softness: np.ndarray  # Added to the squared lengths of the direction and the shape.
    weights: np.ndarray  # Views x times x classes.
    intercepts: np.ndarray
    axes: np.ndarray  # Times x axes: the main axes of the shapes.
    quadratic_weights: np.ndarray  # Of `quadratic` in the scores on those axes, by class.

    def logits(self, grid: TimeGrid, curves: np.ndarray, doubt: np.ndarray) -> np.ndarray:
        seen = views(grid, curves, doubt, self.softness)
        linear = sum(view @ weights for view, weights in zip(seen, self.weights, strict=True))
        curved = quadratic(seen[SHAPE] @ self.axes) @ self.quadratic_weights
        return linear + curved + self.intercepts

    def slopes(self, grid: TimeGrid, curves: np.ndarray) -> np.ndarray:
        """Classes x times: the change in each logit per unit of value, averaged over `curves`."""
        doubt, step = np.zeros(len(curves)), 1e-3 * np.sqrt(self.softness.min())
        changes = [
            self.logits(grid, curves + nudge, doubt) - self.logits(grid, curves - nudge, doubt)
            for nudge in step * np.eye(curves.shape[1])
        ]
        return np.mean(changes, axis=1).T / (2 * step)


def choose_softness(grid: TimeGrid, curves: np.ndarray) -> np.ndarray:
    """A share of the typical squared length, so that nearly flat curves are not blown up."""
    lengths = [(part**2).sum(axis=1) for part in (curves, grid.centre(curves))]
    return _SOFTNESS * [typical(length) for length in lengths]


def views(
    grid: TimeGrid, curves: np.ndarray, doubt: np.ndarray, softness: np.ndarray
) -> list[np.ndarray]:
    """The values; them at about unit length; and the same with each course's level removed.

    `doubt` is the squared length that filling gaps with their means took from each curve.
    """
    centred = grid.centre(curves)
    scaled = [
        part / np.sqrt(np.einsum("nt,nt->n", part, part) + doubt + soft)[:, None]
        for part, soft in zip((curves, centred), softness, strict=True)
    ]
    return [curves, *scaled]


def quadratic(scores: np.ndarray) -> np.ndarray:
    """The columns, then the product of each ordered pair of columns."""
    products = scores[:, :, None] * scores[:, None]
    return np.column_stack([scores, products.reshape(len(scores), scores.shape[1] ** 2)])
