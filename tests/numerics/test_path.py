import literal
import numpy as np
import pytest
from scipy.optimize import approx_fprime, minimize
from sklearn.linear_model import LogisticRegression

from sfl._numerics import logistic
from sfl._numerics.path import fit_path

LAMS = np.logspace(0, -3, 4)


def problem(n_classes, seed=0):
    rng = np.random.default_rng(seed)
    codes = np.arange(60) % n_classes
    features = 2 + rng.normal(size=(n_classes, 4))[codes] + rng.normal(size=(60, 4))
    return features, codes, np.c_[np.ones(60), features], np.eye(n_classes)[codes, :-1]


def test_two_classes_match_scikit_learn():
    features, codes, _, _ = problem(2)
    for lam, weights in zip(LAMS, fit_path(features, codes, LAMS).weights, strict=True):
        peer = LogisticRegression(C=1 / (60 * lam), solver="newton-cholesky", tol=1e-12)
        peer.fit(features, codes == 0)
        np.testing.assert_allclose(weights[0], np.r_[peer.intercept_, peer.coef_[0]], atol=1e-7)


@pytest.mark.parametrize("n_classes", [2, 3, 5])
@pytest.mark.parametrize(("reading", "d"), [("nullity", 1), ("rank", 4)])
def test_path_equals_the_literal_version(n_classes, reading, d):
    features, codes, Z, Y = problem(n_classes, seed=n_classes)
    path = fit_path(features, codes, LAMS, gbic_d=reading)
    assert path.converged.all()
    for lam, beta, gic, gbic in zip(LAMS, path.weights, path.gic, path.gbic, strict=True):
        assert (gic, gbic) == pytest.approx(literal.criteria(Z, Y, beta, lam, d), rel=1e-9)
    best = minimize(
        lambda b: -literal.penalized_likelihood(Z, Y, b.reshape(-1, 5), LAMS[2]),
        np.zeros(5 * (n_classes - 1)),
    )
    np.testing.assert_allclose(path.weights[2].ravel(), best.x, atol=1e-3)


def test_information_is_the_objectives_curvature():
    _, _, Z, Y = problem(3)
    beta = np.random.default_rng(1).normal(0, 0.2, 10)

    def gradient(at):
        return approx_fprime(
            at, lambda b: literal.penalized_likelihood(Z, Y, b.reshape(2, 5), 1), 1e-5
        )

    pi = logistic.evaluate(Z, Y.T, beta.reshape(2, 5))[0]
    root = logistic.information_root(Z, pi, np.r_[0, np.full(4, 60.0)])
    np.testing.assert_allclose(root @ root.T, -approx_fprime(beta, gradient, 1e-5), atol=0.05)


def test_step_control_recovers_from_a_wild_start():
    features, codes, Z, Y = problem(3)
    fit = logistic.fisher_scoring(Z, Y.T, np.r_[0, np.full(4, 0.6)], np.full((2, 5), 1.5))
    assert fit.converged
    expected = fit_path(features, codes, np.array([0.01])).weights[0]
    np.testing.assert_allclose(fit.weights, expected, atol=1e-7)


def test_em_climbs_to_the_supervised_optimum_from_elsewhere():
    features, codes, Z, Y = problem(3)
    penalty = np.r_[0, np.full(4, 6.0)]
    fit, n_steps = logistic.expectation_maximization(
        Z, Y.T, Z[:20] * 0.9, penalty, np.zeros((2, 5))
    )
    assert fit.converged
    assert n_steps > 3
    expected = fit_path(features, codes, np.array([0.1])).weights[0]
    np.testing.assert_allclose(fit.weights, expected, atol=0.01)
