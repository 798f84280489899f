"""The fitted model of membership: from curves to probabilities, scores and calls."""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from sfl._numerics.adaptive.model import AdaptiveModel
from sfl._numerics.layout import Layout
from sfl._numerics.membership.kernel import Expansion
from sfl._numerics.membership.scorer import Scorer
from sfl._numerics.rows import blocks, varies
from sfl._threads import in_threads

# The weights in a probability. All three draw on the same genes, so the two that could stand alone
# count for less than one each.
_CLASSIFIER_WEIGHT, _RATIO_WEIGHT, _VOTE_WEIGHT = 0.7, 0.4, 1.2
_NO_SHAPE = -30.0  # The score of a flat or empty curve: below any other.


class Membership(NamedTuple):
    layout: Layout  # Of the training columns.
    scorer: Scorer
    shares: np.ndarray  # Each class's share of the known genes.
    limits: np.ndarray
    classifier: AdaptiveModel | None  # None for one class.
    vote: Expansion | None  # Without it, the probabilities are the classifier's own.

    def assess(self, curves: np.ndarray, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
        """Probabilities and scores, each curves x classes."""
        log_ratios = self.scorer.scores(curves, layout)
        probabilities = self.probabilities(curves, layout, log_ratios)
        return probabilities, self.scores(curves, log_ratios)

    def scores(self, curves: np.ndarray, log_ratios: np.ndarray) -> np.ndarray:
        """A larger class scores higher, so that scores can choose between classes."""
        return np.where(varies(curves)[:, None], log_ratios + np.log2(self.shares), _NO_SHAPE)

    def probabilities(
        self, curves: np.ndarray, layout: Layout, log_ratios: np.ndarray | None = None
    ) -> np.ndarray:
        """Which class, supposing that a curve is in one. `log_ratios` spares scoring again."""
        if self.classifier is None:
            return np.ones((len(curves), 1))
        probabilities = self.classifier.probabilities(curves, layout)
        if self.vote is None:
            return probabilities
        if log_ratios is None:
            log_ratios = self.scorer.scores(curves, layout)
        features, vote = self.scorer.bases[-1].features, self.vote

        def votes_of(block: slice) -> np.ndarray:
            return vote(np.nan_to_num(features.locate(curves[block], layout)))

        votes = list(in_threads(votes_of, blocks(*curves.shape)))
        return blend(probabilities, log_ratios, np.concatenate(votes))


def blend(probabilities: np.ndarray, log_ratios: np.ndarray, votes: np.ndarray) -> np.ndarray:
    """The classifier's probabilities, corrected by the density ratios and the kernel's votes."""
    logits = _CLASSIFIER_WEIGHT * np.log(probabilities + 1e-4)
    logits += _RATIO_WEIGHT * np.log(2) * log_ratios
    logits += _VOTE_WEIGHT * votes
    return softmax(logits, axis=1)


def best_passed(scores: np.ndarray, passed: np.ndarray) -> np.ndarray:
    """The class of the highest score among those `passed`, or -1."""
    best = np.where(passed, scores, -np.inf).argmax(axis=1)
    return np.where(passed.any(axis=1), best, -1)
