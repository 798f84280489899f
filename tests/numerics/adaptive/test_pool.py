import numpy as np
from scipy.special import softmax
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from sfl._numerics.adaptive import mixture
from sfl._numerics.adaptive.grid import TimeGrid
from sfl._numerics.adaptive.pool import discrepancy, is_white, pool_kind
from sfl._numerics.layout import Layout
from sfl._numerics.rows import thin_classes

GRID = TimeGrid.of(Layout.of(range(6)))


def test_the_discrepancy_is_standard_under_random_splits():
    rng = np.random.default_rng(0)
    curves = rng.standard_t(4, (50, 6)).cumsum(axis=1)
    found = [discrepancy(*np.split(rng.permutation(curves), [15]), GRID) for _ in range(300)]
    assert abs(np.mean(found)) < 0.2
    assert 0.8 < np.std(found) < 1.2
    assert discrepancy(3 * curves[:15], curves[15:], GRID) > 5


def test_a_handful_of_labeled_curves_can_show_a_background_but_not_rule_one_out():
    curves = np.random.default_rng(0).normal(size=(110, 6))
    assert pool_kind(curves[:8], curves[10:], GRID) == "classes"
    assert pool_kind(curves[:7], curves[10:], GRID) == "none"
    assert pool_kind(curves[:7] + 2 * np.arange(6), curves[10:], GRID) == "background"


def test_white_noise_is_told_from_correlated_noise():
    rng = np.random.default_rng(0)
    for size in (4, 24, 150):
        noise = 3 + rng.normal(size=(300, size)) * rng.lognormal(0, 0.5, (300, 1))
        assert is_white(noise)
        assert not is_white(noise + 0.5 * np.roll(noise, 1, axis=1))


def test_without_a_pool_or_a_ridge_the_mixture_is_lda(monkeypatch):
    monkeypatch.setattr(mixture, "_RIDGE", 0)
    rng = np.random.default_rng(0)
    codes = rng.choice(3, 5000, p=[0.6, 0.3, 0.1])
    values = (rng.normal(size=(5000, 4)) + np.eye(4)[codes]).cumsum(axis=1) + 5
    slopes, intercepts = mixture.mixture_discriminant(values, codes, np.empty((0, 3)))
    expected = LinearDiscriminantAnalysis().fit(values, codes).predict_proba(values)
    np.testing.assert_allclose(softmax(values @ slopes + intercepts, axis=1), expected, atol=0.01)


def test_the_mixture_moves_a_poor_boundary_into_the_gap():
    truth = np.arange(400) % 2
    values = np.random.default_rng(0).normal(size=(400, 2)) + np.outer(truth - 0.5, [5, 0])
    start = np.outer(values @ [1, 2], [-1, 1])
    slopes, intercepts = mixture.mixture_discriminant(values, truth[:2], start[2:])
    assert np.mean(start.argmax(axis=1) != truth) > 0.1
    assert np.mean((values @ slopes + intercepts).argmax(axis=1) != truth) < 0.02


def test_thinning_keeps_proportions_and_the_rarest_class():
    codes = np.repeat([0, 1, 2], [1, 2999, 7000])
    assert np.bincount(codes[thin_classes(codes, 100)]).tolist() == [1, 30, 70]
