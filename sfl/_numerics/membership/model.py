"""The fitted model of membership: from curves to probabilities, scores and calls."""

from typing import NamedTuple

import numpy as np

from sfl._numerics.adaptive.model import AdaptiveModel
from sfl._numerics.layout import Layout
from sfl._numerics.membership.features import Describer
from sfl._numerics.membership.ratio import Ratio


class Membership(NamedTuple):
    layout: Layout  # Of the training columns.
    classifier: AdaptiveModel | None  # None for one class.
    describer: Describer
    ratio: Ratio
    shares: np.ndarray  # Of the classes, among the labeled genes.
    limits: np.ndarray

    def assess(self, curves: np.ndarray, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
        """Probabilities and scores, each curves x classes."""
        points = self.describer.points(curves, self.layout, layout)
        ratios = np.concatenate([self.ratio(block) for block in points])
        probabilities = np.ones_like(ratios)
        if self.classifier is not None:
            probabilities = self.classifier.probabilities(curves, layout)
        return probabilities, combine(ratios, probabilities, self.shares)


def combine(ratios: np.ndarray, probabilities: np.ndarray, shares: np.ndarray) -> np.ndarray:
    soft = (ratios + np.hypot(ratios, 1)) / 2
    return np.log2(soft * shares) + 0.3 * np.log2(probabilities + 0.01)


def best_passed(scores: np.ndarray, passed: np.ndarray) -> np.ndarray:
    """The class of the highest score among those `passed`, or -1."""
    return np.where(passed.any(axis=1), np.where(passed, scores, -np.inf).argmax(axis=1), -1)
