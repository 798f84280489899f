import numpy as np
import pytest

import sfl


def test_reference_values(cdc15):
    smoother = sfl.GaussianSmoother(cdc15.var["time"], n_basis=10, zeta=0.01).fit(cdc15.X)
    assert smoother.gram_[0, :2] == pytest.approx([0.168805, 0.0961823], abs=1e-6)
    gene = smoother.smooth(cdc15[["YAL040C"]].X)
    assert gene.coefficients[0, :3] == pytest.approx([-0.031540, 0.565806, 0.048170], abs=1e-6)
    assert (gene.variance[0], gene.gic[0]) == pytest.approx((0.0448673, 6.70538), rel=1e-6)


def test_basis_size_minimises_summed_gic_and_reports_its_cap():
    times, rng = np.linspace(0, 1, 25), np.random.default_rng(0)
    curves = np.sin(22 * times) + rng.normal(0, 0.05, (30, 25))
    smoother = sfl.GaussianSmoother(times).fit(curves)
    sums = [
        sfl.GaussianSmoother(times, m).fit(curves).smooth(curves).gic.sum() for m in range(4, 16)
    ]
    assert smoother.n_basis_ == 4 + np.argmin(sums) == 15
    assert smoother.n_basis_capped_
    assert not sfl.GaussianSmoother(times, 15).fit(curves).n_basis_capped_


@pytest.mark.parametrize("n_times", [2, 3, 4, 5])
def test_very_short_courses_keep_their_trend(n_times):
    curves = np.outer([1, -2, 0], np.arange(n_times))
    smoother = sfl.GaussianSmoother().fit(curves)
    np.testing.assert_allclose(
        smoother.inverse_transform(smoother.transform(curves)), curves, atol=0.1
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"times": [1, 2]}, "each of the 16 columns"),
        ({"times": [3] * 16}, "same time"),
        ({"n_basis": 3}, "n_basis is 3"),
        ({"n_basis": 7.5}, "n_basis is 7.5"),
        ({"zeta": 0}, "zeta is 0"),
    ],
)
def test_bad_settings_are_named(waves, settings, message):
    with pytest.raises(sfl.InputError, match=message):
        sfl.GaussianSmoother(**settings).fit(waves[1])
