"""One prior at a rising series of strengths, each fit scored by how well it predicts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.gaussian import tame
from sfl._numerics.adaptive.priors import Prior
from sfl._numerics.adaptive.softmax import Softmax

_STRENGTHS = 2 * 4.0 ** np.arange(8)
_MAX_WEIGHTS, _MIN_AXES, _MAX_AXES = 600, 10, 100
_MAX_LENGTH = 30


class Candidate(NamedTuple):
    """The logits `weights[0] + (values - centre) @ projection @ weights[1:]`."""

    centre: np.ndarray
    projection: np.ndarray
    strength: float
    weights: np.ndarray
    score: float
    converged: bool

    def affine(self) -> tuple[np.ndarray, np.ndarray]:
        """The same logits as slopes and intercepts."""
        slopes = self.projection @ self.weights[1:]
        return slopes, self.weights[0] - self.centre @ slopes

    def refit(self, values: np.ndarray, codes: np.ndarray) -> "Candidate":
        """The same prior, fitted to other curves."""
        design = _design(values, self.centre, self.projection)
        problem = Softmax(design, codes, self.weights.shape[1])
        fit = problem.fit(_variances(self.strength, design.shape[1]), self.weights)
        return self._replace(weights=fit.weights, converged=fit.converged)


def strength_path(
    values: np.ndarray, codes: np.ndarray, centre: np.ndarray, prior: Prior, rival: float
) -> Iterator[Candidate]:
    """Fits under ever wider priors, until the score is past its peak or cannot reach `rival`.

    The prior is first rescaled, so that a strength is about the prior variance of a logit.
    """
    n_classes, root = codes.max() + 1, prior.root
    sizes, axes = np.linalg.svd((tame(values) - centre) @ root, full_matrices=False)[1:]
    total = np.linalg.norm(sizes) / np.sqrt(len(codes))
    # Variation at the level of rounding error must not be scaled up into a feature.
    factor = 1 / total if total > 1e-9 * np.linalg.norm(root) else 0.0
    n_axes = np.clip(_MAX_WEIGHTS // (n_classes - 1), _MIN_AXES, _MAX_AXES)
    projection, sizes = factor * root @ axes[:n_axes].T, factor * sizes[:n_axes]
    design = _design(values, centre, projection)

    weights, last = np.zeros((design.shape[1], n_classes)), -np.inf
    for step, strength in enumerate(_STRENGTHS):
        # Along the remaining axes the prior overwhelms the data, and the weights stay near zero.
        width = 1 + (strength * sizes**2 > 0.3).sum()
        problem = Softmax(design[:, :width], codes, n_classes)
        fit = problem.fit(_variances(strength, width), weights[:width])
        weights[:width] = fit.weights
        held_out = problem.log_likelihood(problem.leave_one_out(fit))
        # Evidence is steady but hard on a wide prior; leave-one-out is fair but noisy.
        score = (fit.log_evidence + held_out) / 2 + prior.favour
        yield Candidate(centre, projection, strength, weights.copy(), score, fit.converged)
        # Scores are close to concave, so the last gain bounds those to come.
        gain, last = score - last, score
        if gain < -1 or score + min(len(_STRENGTHS) - 1 - step, 4) * gain < rival - 4:
            return


def _design(values: np.ndarray, centre: np.ndarray, projection: np.ndarray) -> np.ndarray:
    features = (values - centre) @ projection
    # Lengths are about 1. One wild curve would otherwise swamp the Hessian.
    features /= np.maximum(np.linalg.norm(features, axis=1, keepdims=True) / _MAX_LENGTH, 1)
    return np.column_stack([np.ones(len(values)), features])


def _variances(strength: float, width: int) -> np.ndarray:
    """The intercept's, kept small because a few labels say little of class sizes, then the rest."""
    return np.r_[0.3 + 0.02 * strength, np.full(width - 1, strength)]
