"""How much denser a set is than all genes, at any curve: a least-squares density ratio.

The estimate is Kanamori, Hido and Sugiyama's, in a Nystroem basis. It is a mean over the set's
genes of a kernel that no label has shaped, so leaving a gene out is a subtraction.

A ratio falls to nothing where no known gene lies, so the strongest members would rank low. A curve
therefore gets the best ratio among its weaker copies: the same shape, at a smaller swing.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from sfl._numerics.adaptive.gaussian import typical
from sfl._numerics.membership.columns import Columns
from sfl._numerics.membership.features import Features, fit_features
from sfl._numerics.membership.kernel import MAX_LANDMARKS, add_landmarks, choose_landmarks, kernel
from sfl._numerics.rows import blocks, varies

_WIDTH = 2.0  # Of the kernel, in typical distances between genes.
_RIDGE = 0.12  # Over the number of known genes: more of them can draw a finer outline.
_WEAKEST = 0.65  # The swing of the weakest copies, in typical swings.


class Copies(NamedTuple):
    """The weaker copies of some curves. Each curve has at least one, and its own lie together."""

    values: np.ndarray  # Copies x landmarks: the kernel.
    starts: np.ndarray  # Each curve's first copy.
    counts: np.ndarray

    def best(self, coefficients: np.ndarray) -> np.ndarray:
        """Curves x sets: the greatest ratio among each curve's copies."""
        ratios = self.values @ coefficients.T
        best = ratios[self.starts]
        for step in range(1, self.counts.max()):
            stronger = np.flatnonzero(self.counts > step)
            best[stronger] = np.maximum(best[stronger], ratios[self.starts[stronger] + step])
        return best


class Moment(NamedTuple):
    """The kernel's second moment over all genes, with a ridge."""

    inverse: np.ndarray  # It turns a set's mean kernel into its ratio's coefficients.
    ridge: float


class Basis(NamedTuple):
    """The functions of which every set's ratio is a sum, for one course or for all together."""

    features: Features
    landmarks: np.ndarray
    width: float
    weakest: float  # The swing of a curve's weakest copy.

    def values(self, curves: np.ndarray) -> np.ndarray:
        """Complete curves x landmarks: the kernel. It is zero for a curve that was not measured."""
        values = kernel(self.features.points(curves), self.landmarks, self.width, rounded=True)
        values[np.isnan(curves[:, 0])] = 0
        return values

    def copies(self, curves: np.ndarray) -> Copies:
        """Each complete curve at the weakest swing, at twice that, and so on up to its own.

        All curves use the same swings, so a stronger curve has every copy that a weaker one has,
        and can never score lower. Between two swings the kernel is interpolated.
        """
        baselines = self.features.baselines(curves)
        responses = curves - baselines
        swings = np.nan_to_num(_swings(responses) / self.weakest)
        counts = 1 + np.ceil(np.log2(swings.clip(1))).astype(int)
        starts = counts.cumsum() - counts

        owners = np.repeat(np.arange(len(curves)), counts)
        doublings = np.arange(len(owners)) - starts[owners]
        factors = 2.0**doublings / swings[owners].clip(1e-9)
        values = self.values(baselines[owners] + factors[:, None] * responses[owners])

        # Each last copy overshoots. It is drawn back to the one before, or else towards zero.
        last = starts + counts - 1
        overshot = swings / 2.0 ** (counts - 1)
        share = np.where(counts > 1, 2 * overshot - 1, overshot).astype(values.dtype)
        values[last] *= share[:, None]
        several = counts > 1
        values[last[several]] += (1 - share[several, None]) * values[last[several] - 1]
        return Copies(values, starts, counts)


def fit_basis(
    sample: np.ndarray,
    decoys: np.ndarray,
    known: np.ndarray,
    columns: Columns,
    n_known: float,
    rng: np.random.Generator,
) -> tuple[Basis, Moment]:
    """The basis, and its moment.

    `sample` is of all genes, in random order, with replicates averaged. The `known` curves,
    if there are any, get up to half of the landmarks. An exact ratio has a peak at each of them,
    and the more times a course has, the less other landmarks can stand in.
    """
    sample = _with_a_shape(sample)
    features = fit_features(sample, columns)
    curves = features.complete(np.r_[sample, _with_a_shape(decoys)], columns.layout)
    curves = np.nan_to_num(curves)
    points = features.points(curves)

    width = _WIDTH * typical(np.linalg.norm(np.diff(points, axis=0), axis=1))
    known = known[varies(known)]
    n_free = MAX_LANDMARKS - min(len(known), MAX_LANDMARKS // 2)
    # Decoys lie far apart, and would otherwise take more than their share of the landmarks.
    landmarks = np.vstack(
        [
            choose_landmarks(part, n_free * len(part) // len(points), rng)
            for part in np.split(points, [len(sample)])
        ]
    )
    if len(known):
        known_points = features.points(features.complete(known, columns.layout))
        at_known = choose_landmarks(known_points, MAX_LANDMARKS - n_free, rng)
        landmarks = add_landmarks(landmarks, at_known)
    responses = curves - features.baselines(curves)
    weakest = _WEAKEST * typical(_swings(responses[: len(sample)]))
    basis = Basis(features, landmarks, width, weakest)
    return basis, fit_moment(points, landmarks, width, n_known)


def fit_moment(points: np.ndarray, landmarks: np.ndarray, width: float, n_known: float) -> Moment:
    moment = np.zeros((len(landmarks), len(landmarks)))
    for part in blocks(len(points), len(landmarks)):
        values = kernel(points[part], landmarks, width, rounded=True)
        moment += values.T @ values / len(points)
    # The second term keeps any one gene of a small table from deciding its own score.
    ridge = _RIDGE / n_known + 6 / len(points)
    identity = np.eye(len(landmarks))
    moment += ridge * kernel(landmarks, landmarks, width) + 1e-8 * identity
    return Moment(cho_solve(cho_factor(moment), identity), ridge)


def _swings(responses: np.ndarray) -> np.ndarray:
    return np.sqrt((responses**2).mean(axis=1))


def _with_a_shape(curves: np.ndarray) -> np.ndarray:
    """The curves that vary in these columns; or all, if none does."""
    varying = varies(curves)
    return curves[varying] if varying.any() else curves
