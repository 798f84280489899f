import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import approx_fprime
from scipy.special import log_expit, log_softmax, softmax
from scipy.stats import norm
from sklearn.linear_model import LogisticRegression

from sfl._numerics import rows
from sfl._numerics.adaptive import softmax as module
from sfl._numerics.adaptive.softmax import Softmax


def problem(n, n_classes, width=3):
    rng = np.random.default_rng(n_classes)
    features = rng.normal(size=(n, width))
    logits = features @ rng.normal(size=(width, n_classes))
    return features, (logits + rng.gumbel(size=logits.shape)).argmax(axis=1)


@pytest.mark.parametrize("n_classes", [3, 6])
def test_the_fit_is_scikit_learns(n_classes):
    features, codes = problem(200, n_classes)
    variances = np.array([0.1, 2, 30])
    fit = Softmax(features, codes, n_classes).fit(variances, tolerance=1e-12)
    peer = LogisticRegression(fit_intercept=False, tol=1e-10, max_iter=5000)
    peer.fit(features * np.sqrt(variances), codes)
    assert fit.converged
    np.testing.assert_allclose(fit.weights.T, peer.coef_ * np.sqrt(variances), atol=1e-4)


def test_the_hessian_matches_finite_differences_in_any_block_size(monkeypatch):
    monkeypatch.setattr(rows, "_BLOCK_VALUES", 100)
    features, codes = problem(60, 4)
    model = Softmax(features, codes, 4)
    fit = model.fit(np.full(3, 2.0))

    def slope(flat):
        shares = softmax(features @ flat.reshape(3, 3).T @ model.contrasts, axis=1)
        return (model.contrasts @ (shares - np.eye(4)[codes]).T @ features).ravel() + flat / 2

    expected = approx_fprime((model.contrasts @ fit.weights.T).ravel(), slope)
    assert len(model.blocks) > 1
    np.testing.assert_allclose(np.triu(fit.factor).T @ np.triu(fit.factor), expected, atol=1e-4)


def test_the_evidence_is_close_to_the_integral():
    features, codes = problem(80, 2, width=1)
    fit = Softmax(features, codes, 2).fit(np.array([3.0]), tolerance=1e-10)
    signed = np.sqrt(2) * features[:, 0] * (2 * codes - 1)

    def density(weight):
        prior = norm.logpdf(weight, scale=np.sqrt(3))
        return np.exp(log_expit(weight * signed).sum() + prior - fit.log_evidence)

    assert quad(density, -10, 10, points=[-1, 0, 1])[0] == pytest.approx(1, abs=0.03)


def test_leave_one_out_is_close_to_refitting():
    features, codes = problem(60, 3)
    variances = np.full(3, 4.0)
    model = Softmax(features, codes, 3)
    fit = model.fit(variances, tolerance=1e-10)
    refits = [
        Softmax(np.delete(features, row, 0), np.delete(codes, row), 3).fit(variances, None, 1e-10)
        for row in range(60)
    ]
    exact = np.array([features[row] @ refit.weights for row, refit in enumerate(refits)])
    error = np.abs(model.leave_one_out(fit) - exact).mean()
    assert error < 0.1 * np.abs(features @ fit.weights - exact).mean()
    expected = log_softmax(exact, axis=1)[np.arange(60), codes].sum()
    assert model.log_likelihood(exact) == pytest.approx(expected)


def test_a_distant_start_converges_and_too_few_steps_are_reported(monkeypatch):
    features, codes = problem(50, 3)
    model, variances = Softmax(features, codes, 3), np.full(3, 1e3)
    start = np.outer([40, -40, 40], [1, 0, -1])
    expected = model.fit(variances, tolerance=1e-10).weights
    np.testing.assert_allclose(model.fit(variances, start, 1e-10).weights, expected, atol=1e-3)
    monkeypatch.setattr(module, "_MAX_STEPS", 1)
    assert not model.fit(variances, start).converged
