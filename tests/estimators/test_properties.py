"""Seeded properties of the classifiers."""

import numpy as np
import pytest
from sklearn.utils.estimator_checks import check_estimator

import sfl


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["FLDA", "SFLDA", "AdaptiveSFLDA"])
def test_order_and_units_change_no_prediction(name, seed):
    rng = np.random.default_rng(seed)
    n_times, n_classes = rng.integers(6, 20), rng.integers(2, 5)
    times = rng.choice(40, n_times).astype(float)
    codes = np.arange(80) % n_classes
    X = np.sin(times / 5 + codes[:, None]) + rng.normal(0, 0.6, (80, n_times))
    X[rng.uniform(size=X.shape) < 0.05] = np.nan
    y = np.where(np.arange(80) < 40, codes, -1)
    expected = getattr(sfl, name)(times).fit(X, y).predict_proba(X)
    np.testing.assert_allclose(expected.sum(axis=1), 1)

    rows, columns = rng.permutation(80), rng.permutation(n_times)
    for scale in (1e-3, 1e3):
        changed = scale * X[:, columns]
        model = getattr(sfl, name)(60 * times[columns] + 7).fit(changed[rows], y[rows])
        np.testing.assert_allclose(model.predict_proba(changed), expected, atol=1e-5)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize("name", ["GaussianSmoother", "FLDA", "SFLDA", "AdaptiveSFLDA"])
def test_scikit_learns_own_checks(name):
    results = check_estimator(getattr(sfl, name)(), on_fail=None)
    failed = {result["check_name"] for result in results if result["status"] == "failed"}
    # The one exception uses -1 as a class, which here means unlabeled.
    assert failed <= {"check_classifiers_classes"}
