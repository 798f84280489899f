"""How much denser each class is than all genes, at any point: a least-squares density ratio.

The estimate is Kanamori, Hido and Sugiyama's, in a Nystroem basis. It is a mean over the class's
known genes of a kernel that no label has shaped, so leaving a gene out is a subtraction.
"""

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from sfl._numerics.adaptive.gaussian import typical
from sfl._numerics.adaptive.rows import blocks
from sfl._numerics.membership.kernel import Expansion, kernel

_WIDTH = 1.25  # Of the kernel, in typical distances between genes.
_RIDGE = 0.15  # Over the number of known genes: more of them can draw a finer outline.


def fit_basis(
    points: np.ndarray, n_landmarks: int, n_known: int, rng: np.random.Generator
) -> Expansion:
    """Functions in which a class's ratio is the inner product with the class's mean.

    `points` are a sample of all genes, in random order.
    """
    width = _WIDTH * typical(np.linalg.norm(np.diff(points, axis=0), axis=1))
    landmarks = _spread_out(points, n_landmarks, rng)
    moment = np.zeros((len(landmarks), len(landmarks)))
    for part in blocks(len(points), len(landmarks)):
        values = kernel(points[part], landmarks, width)
        moment += values.T @ values / len(points)
    # The second term keeps any one gene of a small table from deciding its own score.
    ridge = _RIDGE / n_known + 2 / len(points)
    moment += ridge * kernel(landmarks, landmarks, width) + 1e-8 * np.eye(len(landmarks))
    inverse_root = solve_triangular(cholesky(moment), np.eye(len(landmarks)))
    return Expansion(landmarks, width, inverse_root)


def _spread_out(points: np.ndarray, most: int, rng: np.random.Generator) -> np.ndarray:
    """Points chosen as by k-means++, so that rare kinds of curve have some among them.

    Each point draws its luck once, so a slight change in the data changes few choices.
    """
    luck, squares = 1 / rng.exponential(size=len(points)), (points**2).sum(axis=1)
    gaps, chosen = np.full(len(points), np.inf), [0]
    while len(chosen) < most:
        gaps = np.minimum(gaps, squares - 2 * (points @ points[chosen[-1]]) + squares[chosen[-1]])
        best = int((gaps * luck).argmax())
        if gaps[best] < 1e-6:
            break
        chosen.append(best)
    return points[chosen]


def fit_ratio(
    basis: Expansion, points: np.ndarray, codes: np.ndarray, genes: np.ndarray
) -> tuple[Expansion, np.ndarray]:
    """Each class's ratio, and its value at `points` without the gene that each belongs to.

    `points` are all rows of the labeled genes. A gene counts once, however many rows it has.
    """
    _, genes = np.unique(genes, return_inverse=True)
    features = basis(points)
    means = np.zeros((features.shape[1], codes.max() + 1))
    held_out = np.zeros((len(points), codes.max() + 1))
    for code in range(codes.max() + 1):
        members, place, rows = np.unique(
            genes[codes == code], return_inverse=True, return_counts=True
        )
        own = np.zeros((len(members), features.shape[1]))
        np.add.at(own, place, features[codes == code] / rows[place, None])
        means[:, code] = own.mean(axis=0)
        held_out[:, code] = features @ means[:, code]
        inside = np.isin(genes, members)
        others = own.sum(axis=0) - own[np.searchsorted(members, genes[inside])]
        held_out[inside, code] = (features[inside] * others).sum(axis=1) / max(len(members) - 1, 1)
    return basis._replace(weights=basis.weights @ means), held_out
