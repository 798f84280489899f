"""The model of membership in files of format 2. It is no longer fitted, but scores as it did.

It has one density ratio for all courses together, a second for a curve's size alone, and a term
from the classifier. The numbers here are part of the format, and must not change.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import softmax

from sfl._numerics.adaptive import state as classifier_state
from sfl._numerics.adaptive.gaussian import Gaussian, condition
from sfl._numerics.adaptive.model import AdaptiveModel, rescale
from sfl._numerics.adaptive.regrid import regrid
from sfl._numerics.arrays import State, checked_arrays, numbers, stored_layout
from sfl._numerics.layout import Layout
from sfl._numerics.membership.kernel import Expansion
from sfl._numerics.rows import blocks, varies

_PREFIX = "member_"
_SIZE = slice(-2, None)  # The features that hold a curve's level and its length.


class Version2Membership(NamedTuple):
    """It answers the same calls as `Membership`."""

    layout: Layout
    classifier: AdaptiveModel | None
    limits: np.ndarray
    arrays: dict[str, Any]

    @staticmethod
    def is_in(state: State) -> bool:
        return f"{_PREFIX}blends" in state

    @classmethod
    def from_arrays(cls, state: State, n_classes: int) -> Self:
        layout = stored_layout(state)
        n_times = len(layout.distinct().times)
        n_features = 3 * n_times - len(layout.columns()) + 2
        shapes: dict[str, tuple[int, ...]] = {
            **dict.fromkeys(["scale", "softness", "blends"], ()),
            "mean": (n_times,),
            **dict.fromkeys(["covariance", "whitener"], (n_times, n_times)),
            **dict.fromkeys(["centres", "deviations", "weights"], (n_features,)),
            **dict.fromkeys(["shares", "limits"], (n_classes,)),
        }
        for name, n_inputs, n_outputs in [
            ("ratio", n_features, n_classes),
            ("size_ratio", 2, 1),
            ("vote", n_features, n_classes),
        ]:
            n_landmarks = max(len(np.atleast_1d(numbers(state, f"{_PREFIX}{name}_landmarks"))), 1)
            shapes[f"{name}_landmarks"] = (n_landmarks, n_inputs)
            shapes[f"{name}_width"] = ()
            shapes[f"{name}_weights"] = (n_landmarks, n_outputs)
        arrays = checked_arrays(state, shapes, _PREFIX)
        classifier = classifier_state.from_arrays(state, n_classes)[0] if n_classes > 1 else None
        limits = np.where(arrays["limits"] < np.finfo(float).max, arrays["limits"], np.inf)
        return cls(layout, classifier, limits, arrays)

    def to_arrays(self) -> State:
        state = {_PREFIX + name: array.copy() for name, array in self.arrays.items()}
        if self.classifier is not None:
            state |= classifier_state.to_arrays(self.classifier, None)
        return state | {"times": self.layout.times.copy(), "courses": self.layout.courses.copy()}

    def probabilities(self, curves: np.ndarray, layout: Layout) -> np.ndarray:
        return self.assess(curves, layout)[0]

    def assess(self, curves: np.ndarray, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
        """Probabilities and scores, each curves x classes."""
        ratio, size_ratio, vote = map(self._expansion, ("ratio", "size_ratio", "vote"))
        parts = [
            (ratio(points), size_ratio(points[:, _SIZE]), vote(points))
            for points in self._points(curves, layout)
        ]
        ratios, size_ratios, votes = map(np.concatenate, zip(*parts, strict=True))
        log_ratios = np.arcsinh(ratios) - np.log(2)
        log_size_ratios = np.arcsinh(size_ratios) - np.log(2)

        probabilities, weight = np.ones_like(ratios), 0.25
        if self.classifier is not None:
            probabilities = self.classifier.probabilities(curves, layout)
            if self.classifier.pool_kind != "background":
                weight = 1
        scores = np.log(self.arrays["shares"]) + log_ratios + 0.25 * log_size_ratios
        scores += weight * np.log(probabilities + 0.01)
        if self.arrays["blends"]:
            logits = 0.7 * np.log(probabilities + 1e-4) + 0.4 * log_ratios + 1.2 * votes
            probabilities = softmax(logits, axis=1)
        return probabilities, np.where(varies(curves)[:, None], scores / np.log(2), -30.0)

    def _expansion(self, name: str) -> Expansion:
        return Expansion(*(self.arrays[f"{name}_{field}"] for field in Expansion._fields))

    def _points(self, curves: np.ndarray, layout: Layout) -> Iterator[np.ndarray]:
        """The features, a block of rows at a time."""
        stored, courses = self.arrays, self.layout.distinct().courses
        gaussian = Gaussian(stored["mean"], stored["covariance"])
        regridded, back, _ = regrid(gaussian, self.layout, layout)
        for block in blocks(len(curves), max(curves.shape[1], len(stored["weights"]))):
            seen = condition(regridded, rescale(layout.average(curves[block]), stored["scale"]))
            values = gaussian.mean + (seen.filled - regridded.mean) @ back
            levels = values.mean(axis=1, keepdims=True)
            whitened = (values - levels) @ stored["whitener"]
            lengths = np.sqrt((whitened**2).sum(axis=1, keepdims=True) + stored["softness"])
            steps = np.diff(values, axis=1)[:, courses[1:] == courses[:-1]]

            points = np.hstack([whitened / lengths, values, steps, levels, np.log(lengths)])
            points = (points - stored["centres"]) / (2 * stored["deviations"])
            values_and_steps = slice(len(courses), _SIZE.start)
            points[:, values_and_steps] = np.tanh(points[:, values_and_steps])
            points[:, _SIZE] = np.arcsinh(points[:, _SIZE])
            yield points * stored["weights"]
