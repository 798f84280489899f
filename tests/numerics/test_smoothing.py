import literal
import numpy as np
import pytest
from scipy.integrate import quad

from sfl._numerics.basis import GaussianBasis
from sfl._numerics.smoothing import smooth

ZETAS = np.logspace(-3, 2, 6)


def test_gram_is_the_integral_of_products():
    basis = GaussianBasis(7)
    for i, j in [(0, 0), (0, 1), (2, 5)]:
        integral = quad(lambda t, i=i, j=j: literal.basis([t], 7)[0, [i, j]].prod(), -3, 4)[0]
        assert basis.gram()[i, j] == pytest.approx(integral, abs=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_equals_the_literal_version_with_gaps_and_replicates(seed):
    rng = np.random.default_rng(seed)
    times = rng.permutation(np.r_[0, 1, 1, np.repeat(rng.uniform(size=9), 2), rng.uniform(size=9)])
    values = np.sin(7 * times) + rng.normal(0, 0.4, (8, len(times)))
    values[2:][rng.uniform(size=(6, len(times))) < 0.1] = np.nan
    for zeta in ZETAS:
        fast = smooth(GaussianBasis(8), times, values, np.array([zeta]))
        for row, curve in enumerate(values):
            omega, variance, gic = literal.smooth_curve(times, curve, 8, zeta)
            np.testing.assert_allclose(fast.coefficients[row], omega, atol=1e-7)
            assert (fast.variance[row], fast.gic[row]) == pytest.approx((variance, gic), rel=1e-6)
        assert fast.converged.all()


def test_each_real_gene_gets_the_literal_choice_of_zeta(cdc15):
    times = cdc15.var["time"].to_numpy()
    values = cdc15.X[::60]
    fast = smooth(GaussianBasis(14, 10, 290), times, values, ZETAS)
    gics = [[literal.smooth_curve((times - 10) / 280, x, 14, z)[2] for z in ZETAS] for x in values]
    np.testing.assert_array_equal(fast.zeta, ZETAS[np.argmin(gics, axis=1)])
    np.testing.assert_allclose(fast.gic, np.min(gics, axis=1), atol=1e-6)


def test_a_curve_is_smoothed_alike_alone_and_in_many_blocks():
    rng = np.random.default_rng(0)
    times = np.linspace(0, 1, 40)
    values = rng.normal(size=(2000, 40))
    values[rng.uniform(size=values.shape) < 0.03] = np.nan
    together = smooth(GaussianBasis(20), times, values, ZETAS).coefficients
    for row in range(0, 2000, 250):
        alone = smooth(GaussianBasis(20), times, values[[row]], ZETAS).coefficients
        np.testing.assert_allclose(alone[0], together[row], atol=1e-9)


@pytest.mark.parametrize("n_seen", range(13))
def test_sparse_curves_stay_near_their_points(n_seen):
    rng = np.random.default_rng(n_seen)
    times, basis = np.linspace(0, 1, 24), GaussianBasis(14)
    values = np.sin(6 * times) + rng.normal(0, 0.2, (50, 24))
    values[rng.uniform(size=values.shape).argsort(axis=1) >= n_seen] = np.nan
    curves = smooth(basis, times, values, ZETAS).coefficients @ basis(times).T
    assert np.isfinite(curves).all()
    seen = ~np.isnan(values)
    inside = np.maximum.accumulate(seen, axis=1) & np.maximum.accumulate(seen[:, ::-1], 1)[:, ::-1]
    assert np.abs(curves[inside]).max(initial=0) < 3
