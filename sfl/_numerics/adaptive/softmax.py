"""Softmax regression with a Gaussian prior, and two measures of how well a fit predicts.

Logits are written in orthonormal contrasts, so that no class is a reference.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import helmert
from scipy.linalg.lapack import dposv, dpotri

from sfl._numerics.rows import blocks

_MAX_STEPS, _MAX_HALVINGS = 100, 40


class SoftmaxFit(NamedTuple):
    weights: np.ndarray  # Features x classes; each row sums to zero.
    log_evidence: float  # By Laplace's approximation.
    factor: np.ndarray  # Its upper triangle is the Hessian's Cholesky factor.
    converged: bool


def log_softmax(logits: np.ndarray) -> np.ndarray:
    # NumPy reduces along a short last axis slowly.
    by_class = logits.T.copy()
    by_class -= by_class.max(axis=0)
    return (by_class - np.log(np.exp(by_class).sum(axis=0))).T


class Softmax:
    """One regression of class `codes` on `features`, to be fitted under many priors."""

    def __init__(self, features: np.ndarray, codes: np.ndarray, n_classes: int) -> None:
        self.features = features
        self.targets = np.eye(n_classes)[codes]
        self.contrasts = helmert(n_classes)
        self.shape = (n_classes - 1, features.shape[1])
        self.blocks = list(blocks(len(codes), n_classes * features.shape[1] // 2))

    def fit(
        self, variances: np.ndarray, start: np.ndarray | None = None, tolerance: float = 0.01
    ) -> SoftmaxFit:
        """Newton's method, until a step would add less than `tolerance` to the log posterior."""
        weights = np.zeros(self.shape) if start is None else self.contrasts @ start.T
        precisions = np.tile(1 / variances, self.shape[0])
        value, shares = self._log_posterior(weights, variances)
        for _ in range(_MAX_STEPS):
            hessian = self._information(shares)
            hessian.flat[:: len(hessian) + 1] += precisions
            slope = self.contrasts @ (self.targets - shares).T @ self.features - weights / variances
            # LAPACK directly: at these sizes SciPy's checks cost as much as the solve.
            factor, step, _ = dposv(hessian.T, slope.ravel(), overwrite_a=True)
            step = step.reshape(self.shape)
            converged = bool((step * slope).sum() / 2 < tolerance)
            if converged:
                break
            for _ in range(_MAX_HALVINGS):
                trial = self._log_posterior(weights + step, variances)
                if trial[0] >= value:
                    break
                step /= 2
            else:
                break
            weights, (value, shares) = weights + step, trial
        occam = np.log(np.diag(factor)).sum() - np.log(precisions).sum() / 2
        return SoftmaxFit(weights.T @ self.contrasts, value - occam, factor, converged)

    def leave_one_out(self, fit: SoftmaxFit) -> np.ndarray:
        """Each curve's logits without it in the fit, by one Newton step from `fit`."""
        n_contrasts, width = self.shape
        inverse = np.triu(dpotri(fit.factor)[0])
        inverse += np.triu(inverse, 1).T
        inverse = inverse.reshape(n_contrasts, width, -1).transpose(1, 0, 2).reshape(width, -1)
        logits = self.features @ fit.weights
        for block in blocks(len(logits), inverse.shape[1]):
            features, shares = self.features[block], np.exp(log_softmax(logits[block]))
            half = (features @ inverse).reshape(len(features), -1, width)
            leverage = (half @ features[:, :, None]).reshape(-1, n_contrasts, n_contrasts)
            means = shares @ self.contrasts.T
            curvature = (shares[:, None] * self.contrasts) @ self.contrasts.T
            curvature -= means[:, :, None] * means[:, None]
            residuals = (self.targets[block] - shares) @ self.contrasts.T
            pull = np.linalg.solve(np.eye(n_contrasts) - curvature @ leverage, residuals[..., None])
            logits[block] -= (leverage @ pull)[..., 0] @ self.contrasts
        return logits

    def log_likelihood(self, logits: np.ndarray) -> float:
        return float((log_softmax(logits) * self.targets).sum())

    def _log_posterior(
        self, weights: np.ndarray, variances: np.ndarray
    ) -> tuple[float, np.ndarray]:
        logs = log_softmax(self.features @ (weights.T @ self.contrasts))
        return (logs * self.targets).sum() - (weights**2 / variances).sum() / 2, np.exp(logs)

    def _information(self, shares: np.ndarray) -> np.ndarray:
        """The sum over curves of (diag(p) - pp') in contrasts, Kronecker times zz'."""
        n_contrasts, width = self.shape
        size = n_contrasts * width
        by_class, outer = np.zeros(((n_contrasts + 1) * width, width)), np.zeros((size, size))
        for block in self.blocks:
            features = self.features[block]
            rows = len(features)
            by_class += (shares[block, :, None] * features[:, None]).reshape(rows, -1).T @ features
            means = shares[block] @ self.contrasts.T
            mixed = (means[:, :, None] * features[:, None]).reshape(rows, -1)
            outer += mixed.T @ mixed
        pairs = (self.contrasts[:, None] * self.contrasts).reshape(-1, n_contrasts + 1)
        diagonal = pairs @ by_class.reshape(n_contrasts + 1, -1)
        diagonal = diagonal.reshape(n_contrasts, n_contrasts, width, width).transpose(0, 2, 1, 3)
        return diagonal.reshape(size, size) - outer
