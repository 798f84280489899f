import numpy as np
import pytest
from scipy.stats import multivariate_t

from sfl._numerics.adaptive.gaussian import Gaussian, condition, fit_gaussian
from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.adaptive.regrid import regrid
from sfl._numerics.layout import Layout, average_replicates

TIMES = np.arange(12.0)
LAYOUT = Layout.of(TIMES)


def process(times):
    smooth = np.exp(-0.5 * ((times[:, None] - times) / 3) ** 2)
    return Gaussian(np.sin(times / 3), smooth + 0.1 * np.eye(len(times)))


def draw(n, gaps, seed=0):
    rng = np.random.default_rng(seed)
    curves = rng.multivariate_normal(*process(TIMES), n)
    return np.where(rng.uniform(size=curves.shape) < gaps, np.nan, curves)


def test_conditioning_matches_the_textbook_curve_by_curve():
    (mean, covariance), curves = process(TIMES), draw(40, 0.25)
    found, scatter = condition(process(TIMES), curves), np.zeros((12, 12))
    for row, curve in enumerate(curves):
        gap = np.isnan(curve)
        inner, residual = covariance[~gap][:, ~gap], (curve - mean)[~gap]
        gain = covariance[:, ~gap] @ np.linalg.inv(inner)
        left = covariance - gain @ covariance[~gap]
        scatter += left
        density = multivariate_t(mean[~gap], inner * 10 / 12, df=12).logpdf(curve[~gap])
        np.testing.assert_allclose(found.filled[row], mean + gain @ residual)
        assert found.doubt[row] == pytest.approx(np.trace(left), abs=1e-9)
        assert found.distance[row] == pytest.approx(
            (residual * np.linalg.solve(inner, residual)).mean()
        )
        assert found.log_density[row] == pytest.approx(density)
    np.testing.assert_allclose(found.gap_scatter, scatter, atol=1e-9)


def test_an_empty_curve_is_the_mean_and_says_nothing():
    found = condition(process(TIMES), np.full((1, 12), np.nan))
    np.testing.assert_allclose(found.filled[0], process(TIMES).mean)
    assert found.log_density[0] == pytest.approx(0, abs=1e-9)


def test_the_fit_recovers_the_process_despite_gaps_and_a_wild_curve():
    curves = draw(4000, 0.3)
    curves[0] = 1e4
    fit = fit_gaussian(curves, TimeGrid.of(LAYOUT))
    np.testing.assert_allclose(fit.mean, process(TIMES).mean, atol=0.07)
    np.testing.assert_allclose(fit.covariance, process(TIMES).covariance, atol=0.12)


def test_with_few_curves_shrinkage_predicts_better_than_a_ridge():
    few, many = draw(10, 0), draw(500, 0, seed=1)
    fit = fit_gaussian(few, TimeGrid.of(LAYOUT))
    ridges = [Gaussian(fit.mean, np.cov(few.T) + ridge * np.eye(12)) for ridge in (0.01, 1)]
    best = max(condition(ridge, many).log_density.mean() for ridge in ridges)
    assert condition(fit, many).log_density.mean() > best


def test_a_coarser_grid_is_the_same_as_gaps():
    model, curves = process(TIMES), draw(5, 0)
    coarse, back, doubt = regrid(model, LAYOUT, Layout.of(TIMES[::3]))
    expected = condition(model, np.where(TIMES % 3 == 0, curves, np.nan))
    np.testing.assert_allclose(model.mean + (curves[:, ::3] - coarse.mean) @ back, expected.filled)
    np.testing.assert_allclose(doubt, expected.doubt)


def test_times_in_between_get_the_process_own_moments():
    new = np.arange(0.25, 11, 0.5)
    found = regrid(process(TIMES), LAYOUT, Layout.of(new)).model
    np.testing.assert_allclose(found.mean, process(new).mean, atol=0.01)
    np.testing.assert_allclose(found.covariance, process(new).covariance, atol=0.08)


def test_replicates_are_averaged_in_time_order():
    curves = np.array([[1, 5, 3, 7], [np.nan, np.inf, 4, 2]])
    means = average_replicates(curves, np.array([2, 9, 2, 0]))
    np.testing.assert_array_equal(means, [[7, 2, 5], [2, 4, np.nan]])
