import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import norm
from sklearn.kernel_ridge import KernelRidge

from sfl._numerics.membership import ratio
from sfl._numerics.membership.kernel import fit_vote
from sfl._numerics.membership.ratio import fit_basis, fit_ratio


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_with_every_point_a_landmark_it_is_kernel_ridge_regression(rng):
    points, new = rng.normal(size=(2, 80, 3))
    basis = fit_basis(points, 80, 10, rng)
    fitted, _ = fit_ratio(basis, points[:10], np.zeros(10, dtype=int), np.arange(10))
    peer = KernelRidge(alpha=80 * ratio._RIDGE / 10 + 2, kernel="precomputed")
    peer.fit(np.exp(-cdist(points, points) / basis.width), (np.arange(80) < 10) * 80 / 10)
    expected = peer.predict(np.exp(-cdist(new, points) / basis.width))
    np.testing.assert_allclose(fitted(new)[:, 0], expected, atol=1e-4)


def test_it_approaches_the_true_ratio(rng):
    crowd, members = rng.normal(0, 1, (5000, 1)), rng.normal(0.5, 0.6, (2000, 1))
    basis = fit_basis(crowd, 60, 20, rng)
    fitted, _ = fit_ratio(basis, members, np.zeros(2000, dtype=int), np.arange(2000))
    grid = np.linspace(-2, 2, 9)
    truth = norm.pdf(grid, 0.5, 0.6) / norm.pdf(grid)
    np.testing.assert_allclose(fitted(grid[:, None])[:, 0], truth, atol=0.25)


def test_a_held_out_value_is_that_of_a_fit_without_the_gene(rng):
    crowd = rng.normal(size=(300, 4))
    basis, genes = fit_basis(crowd, 50, 12, rng), rng.integers(12, size=30)
    codes = np.where(np.arange(30) < 27, genes % 2, -1)
    points = crowd[:30]
    _, held_out = fit_ratio(basis, points, codes, genes)
    for gene in np.unique(genes):
        rest = genes != gene
        refitted, _ = fit_ratio(basis, points[rest], codes[rest], genes[rest])
        np.testing.assert_allclose(held_out[~rest], refitted(points[~rest]), atol=1e-8)


def test_a_rare_kind_of_curve_gets_landmarks(rng):
    points = np.r_[rng.normal(0, 0.1, (2000, 2)), rng.normal(5, 0.1, (4, 2))]
    assert (fit_basis(points, 20, 10, rng).landmarks[:, 0] > 3).any()


def test_the_vote_is_kernel_ridge_regression_of_the_classes(rng):
    (points, new), codes = rng.normal(size=(2, 30, 3)), np.arange(30) % 3
    peer = KernelRidge(alpha=0.1, kernel="precomputed")
    peer.fit(np.exp(-cdist(points, points) / 2), np.eye(3)[codes])
    expected = peer.predict(np.exp(-cdist(new, points) / 2))
    np.testing.assert_allclose(fit_vote(points, codes, 2)(new), expected, atol=1e-5)
