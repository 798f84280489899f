"""The paper's penalised multinomial logistic model: Fisher scoring and the EM of section 3.2.

`design` is curves x (1 + m), with a leading column of ones (Z). `targets` and `probabilities`
are (L - 1) x curves and `weights` is (L - 1) x (1 + m) (beta): the last class is the reference.
`penalty` is the diagonal of n_1 lambda K.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

EM_TOLERANCE = 1e-5
_MAX_STEPS, _MAX_HALVINGS, _MAX_EM_STEPS = 200, 40, 100
# A step this small leaves an error of about its square, so it is taken and ends the search.
_LAST_DECREMENT = 1e-9


class LogisticFit(NamedTuple):
    weights: np.ndarray
    converged: bool


def evaluate(
    design: np.ndarray, targets: np.ndarray | None, weights: np.ndarray
) -> tuple[np.ndarray, float]:
    """The probabilities, and the log-likelihood of `targets` (by default, of those same)."""
    logits = weights @ design.T
    top = logits.max(axis=0, initial=0)
    odds = np.exp(logits - top)
    total = odds.sum(axis=0) + np.exp(-top)
    odds /= total
    fitted = np.vdot(odds if targets is None else targets, logits)
    return odds, float(fitted - top.sum() - np.log(total).sum())


def information_root(
    design: np.ndarray, probabilities: np.ndarray, penalty: np.ndarray
) -> np.ndarray:
    """The lower Cholesky factor of the penalised Fisher information (n_1 R)."""
    n_free, size = len(probabilities), design.shape[1]
    weighted = (probabilities[:, None] * design.T).reshape(n_free * size, -1)
    information = -(weighted @ weighted.T)
    blocks = np.einsum("kakb->kab", information.reshape(n_free, size, n_free, size))
    blocks += (weighted @ design).reshape(n_free, size, size)
    np.einsum("kaa->ka", blocks)[:] += penalty
    root, failed = lapack.dpotrf(information, lower=True)
    # Saturated probabilities can round the matrix to singular; lift it just enough.
    lift = 1e-14
    while failed and lift < 1e3:
        scale = np.tile((design**2).sum(axis=0) + penalty, n_free)
        root, failed = lapack.dpotrf(information + np.diag(lift * scale), lower=True)
        lift *= 100
    return root


def solve(root: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The inverse information times an array shaped like `weights`."""
    return lapack.dpotrs(root, right.ravel(), lower=True)[0].reshape(right.shape)


def _objective(
    design: np.ndarray, targets: np.ndarray | None, weights: np.ndarray, penalty: np.ndarray
) -> tuple[np.ndarray, float]:
    probabilities, log_likelihood = evaluate(design, targets, weights)
    return probabilities, log_likelihood - 0.5 * float(np.vdot(weights * penalty, weights))


def fisher_scoring(
    design: np.ndarray, targets: np.ndarray, penalty: np.ndarray, weights: np.ndarray
) -> LogisticFit:
    """Maximise the penalised log-likelihood from `weights`, halving any step that lowers it."""
    probabilities, value = _objective(design, targets, weights, penalty)
    for _ in range(_MAX_STEPS):
        gradient = (targets - probabilities) @ design - weights * penalty
        step = solve(information_root(design, probabilities, penalty), gradient)
        if np.vdot(gradient, step) < _LAST_DECREMENT:
            return LogisticFit(weights + step, converged=True)
        for _ in range(_MAX_HALVINGS):
            probabilities, reached = _objective(design, targets, weights + step, penalty)
            if reached >= value - 1e-13 * abs(value):
                break
            step /= 2
        else:
            break
        weights, value = weights + step, reached
    return LogisticFit(weights, converged=False)


def expectation_maximization(
    design: np.ndarray,
    targets: np.ndarray,
    unlabeled: np.ndarray,
    penalty: np.ndarray,
    weights: np.ndarray,
    tolerance: float = EM_TOLERANCE,
) -> tuple[LogisticFit, int]:
    """Steps 2 to 5 from `weights`; returns the fit and the number of EM steps."""
    everyone = np.vstack([design, unlabeled])
    completed = np.hstack([targets, evaluate(unlabeled, None, weights)[0]])
    value = _objective(everyone, completed, weights, penalty)[1]
    for n_steps in range(1, _MAX_EM_STEPS + 1):
        weights, converged = fisher_scoring(everyone, completed, penalty, weights)
        probabilities, reached = _objective(everyone, completed, weights, penalty)
        if abs(reached - value) < tolerance:
            return LogisticFit(weights, converged), n_steps
        completed[:, len(design) :] = probabilities[:, len(design) :]
        value = reached
    return LogisticFit(weights, converged=False), _MAX_EM_STEPS
