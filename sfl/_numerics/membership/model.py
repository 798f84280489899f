"""The fitted model of membership: from curves to probabilities, scores and calls."""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from sfl._numerics.adaptive.model import AdaptiveModel
from sfl._numerics.adaptive.rows import varies
from sfl._numerics.layout import Layout
from sfl._numerics.membership.features import SIZE, Describer
from sfl._numerics.membership.kernel import Expansion

# Of the classifier, the ratio and the vote in a probability. They draw on the same genes, so the
# two that could stand alone count for less than one each.
_BLEND = (0.7, 0.4, 1.2)
_SUPPORT = 0.25  # The weight, in a score, of the evidence besides the class's own ratio.
_NO_SHAPE = -30.0  # The score of a flat or empty curve: below any other.


class Evidence(NamedTuple):
    """A row for each curve."""

    ratios: np.ndarray  # Of each class's density to all genes'.
    size_ratios: np.ndarray  # One column: likewise for all classes together, by size alone.
    votes: np.ndarray
    probabilities: np.ndarray  # The classifier's.
    varies: np.ndarray

    def weigh(
        self, shares: np.ndarray, classifier: AdaptiveModel | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Probabilities and scores, given each class's share of the labeled genes."""
        ratios, sizes = _log_ratio(self.ratios), _log_ratio(self.size_ratios)
        opinions = np.log(self.probabilities + 1e-4), ratios, self.votes
        probabilities = softmax(np.tensordot(_BLEND, opinions, 1), axis=1)
        # Among genes that all are members, "which class" is the whole question.
        weight = 1 if pool_is_members(classifier) else _SUPPORT
        scores = np.log(shares) + ratios + _SUPPORT * sizes
        scores += weight * np.log(self.probabilities + 0.01)
        return probabilities, np.where(self.varies[:, None], scores / np.log(2), _NO_SHAPE)


class Membership(NamedTuple):
    layout: Layout  # Of the training columns.
    classifier: AdaptiveModel | None  # None for one class.
    describer: Describer
    ratio: Expansion
    size_ratio: Expansion
    vote: Expansion
    shares: np.ndarray
    limits: np.ndarray
    blends: bool = True  # False gives the classifier's own probabilities.

    def assess(self, curves: np.ndarray, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
        """Probabilities and scores, each curves x classes."""
        parts = [
            (self.ratio(points), self.size_ratio(points[:, SIZE]), self.vote(points))
            for points in self.describer.points(curves, self.layout, layout)
        ]
        ratios, sizes, votes = map(np.concatenate, zip(*parts, strict=True))
        probabilities = np.ones_like(ratios)
        if self.classifier is not None:
            probabilities = self.classifier.probabilities(curves, layout)
        evidence = Evidence(ratios, sizes, votes, probabilities, varies(curves))
        blended, scores = evidence.weigh(self.shares, self.classifier)
        return blended if self.blends else probabilities, scores


def pool_is_members(classifier: AdaptiveModel | None) -> bool:
    """True unless the unlabeled genes were shown to differ from those of several classes."""
    return classifier is not None and classifier.pool_kind != "background"


def _log_ratio(estimates: np.ndarray) -> np.ndarray:
    """The log of a large estimate. Least squares also gives negative ones, which stay in order."""
    return np.arcsinh(estimates) - np.log(2)


def best_passed(scores: np.ndarray, passed: np.ndarray) -> np.ndarray:
    """The class of the highest score among those `passed`, or -1."""
    return np.where(passed.any(axis=1), np.where(passed, scores, -np.inf).argmax(axis=1), -1)
