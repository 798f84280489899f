"""The paper's equations, one curve and one matrix at a time: slow, and sharing no code with sfl."""

import numpy as np
from scipy.linalg import block_diag


def basis(t, m):
    knots = (np.arange(1, m + 5) - 4) / (m - 3)
    mu, eta = knots[2 : m + 2], (knots[2] - knots[0]) / 3
    return np.exp(-((np.asarray(t)[:, None] - mu) ** 2) / (2 * eta**2))


def smooth_curve(t, x, m, zeta):
    """omega, sigma^2 and GIC, for times on [0, 1]."""
    t, x = t[~np.isnan(x)], x[~np.isnan(x)]
    N, Phi = len(x), basis(t, m)
    D2 = np.diff(np.eye(m), 2, axis=0)
    K = D2.T @ D2
    s2 = np.mean((x - Phi @ np.linalg.lstsq(Phi, x)[0]) ** 2)
    for _ in range(20_000):
        w = np.linalg.solve(Phi.T @ Phi + N * zeta * s2 * K, Phi.T @ x)
        s2, before = np.mean((x - Phi @ w) ** 2), s2
        if abs(s2 - before) < 1e-12 * s2:
            break
    L, one, w = np.diag(x - Phi @ w), np.ones((N, 1)), w[:, None]
    q12 = Phi.T @ L**3 @ one / (2 * s2**2) - Phi.T @ L @ one / (2 * s2)
    q11 = Phi.T @ L**2 @ Phi / s2 - zeta * K @ w @ one.T @ L @ Phi
    Q = np.block([[q11, q12], [q12.T, one.T @ L**4 @ one / (4 * s2**3) - N / (4 * s2)]])
    r12 = Phi.T @ L @ one / s2
    R = np.block([[Phi.T @ Phi + N * zeta * s2 * K, r12], [r12.T, N / (2 * s2)]])
    return w[:, 0], s2, N * np.log(2 * np.pi * s2) + N + 2 * np.trace(Q @ np.linalg.inv(R))


def probabilities(Z, beta):
    odds = np.exp(Z @ beta.T)
    return odds / (1 + odds.sum(axis=1, keepdims=True))


def penalized_likelihood(Z, Y, beta, lam):
    fit = np.sum(Y * (Z @ beta.T)) - np.log1p(np.exp(Z @ beta.T).sum(axis=1)).sum()
    return fit - len(Z) * lam / 2 * np.sum(beta[:, 1:] ** 2)


def q_and_r(Z, Y, beta, lam):
    (n, p), pi = Z.shape, probabilities(Z, beta)
    A, B, C = np.tile(Z, len(beta)), np.repeat(Y, p, axis=1), np.repeat(pi, p, axis=1)
    D = block_diag(*[Z.T @ np.diag(column) @ Z for column in pi.T])
    E = block_diag(*[np.diag([0] + [1] * (p - 1))] * len(beta))
    Q = (((B - C) * A).T - lam * np.outer(E @ beta.ravel(), np.ones(n))) @ ((B - C) * A) / n
    return Q, -(C * A).T @ (C * A) / n + D / n + lam * E


def criteria(Z, Y, beta, lam, d=1):
    """GIC and GBIC."""
    (n, p), (Q, R) = Z.shape, q_and_r(Z, Y, beta, lam)
    deviance = -2 * penalized_likelihood(Z, Y, beta, 0)
    gbic = deviance + n * lam * np.sum(beta[:, 1:] ** 2) + np.linalg.slogdet(R)[1]
    gbic -= len(beta) * ((p - d) * np.log(lam) + d * np.log(2 * np.pi / n))
    return deviance + 2 * np.trace(Q @ np.linalg.inv(R)), gbic
